//! The aliases that a folder's `.luaurc` or `.config.luau` defines.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use luauc_modules::Reason;

use super::{Runner, config_script, luaurc};
use crate::source::Source;

/// Names and values, as a file gives them.
pub type Definitions = Vec<(Vec<u8>, Vec<u8>)>;
/// By name in lower case.
pub type Aliases = BTreeMap<Vec<u8>, Vec<u8>>;

pub struct Configs<'a> {
    runner: Runner<'a>,
    by_folder: HashMap<PathBuf, Result<Rc<Aliases>, Fault>>,
    /// All that were read.
    pub files: Vec<PathBuf>,
}

#[derive(Clone)]
pub struct Fault {
    pub file: PathBuf,
    /// None if the folder has both kinds of file.
    message: Option<Reason>,
}

impl<'a> Configs<'a> {
    pub fn new(runner: Runner<'a>) -> Configs<'a> {
        Configs { runner, by_folder: HashMap::new(), files: Vec::new() }
    }

    pub fn aliases_in(&mut self, folder: &Path) -> Result<Rc<Aliases>, Fault> {
        if !self.by_folder.contains_key(folder) {
            let aliases = self.read(folder).map(Rc::new);
            self.by_folder.insert(folder.into(), aliases);
        }
        self.by_folder[folder].clone()
    }

    fn read(&mut self, folder: &Path) -> Result<Aliases, Fault> {
        let existing = |name| Some(folder.join(name)).filter(|file| file.is_file());
        let (file, is_script) = match (existing(".luaurc"), existing(".config.luau")) {
            (None, None) => return Ok(Aliases::new()),
            (Some(_), Some(file)) => return Err(Fault { file, message: None }),
            (Some(file), None) => (file, false),
            (None, Some(file)) => (file, true),
        };
        self.files.push(file.clone());
        let pairs = match Source::decode(&file) {
            Err(cause) => Err(format!("could not read the configuration file: {cause}").into()),
            Ok(source) if is_script => config_script::aliases(source, self.runner),
            Ok(source) => luaurc::aliases(&source.text),
        };
        pairs.and_then(checked).map_err(|message| Fault { file, message: Some(message) })
    }
}

impl Fault {
    pub fn reason(self, alias: &[u8]) -> Reason {
        self.message
            .unwrap_or_else(|| [b"could not resolve alias \"", alias, b"\" (ambiguous configuration file)"].concat())
    }
}

fn checked(pairs: Definitions) -> Result<Aliases, Reason> {
    let mut aliases = Aliases::new();
    for (name, value) in pairs {
        let letters = name.strip_prefix(b"@").unwrap_or(&name);
        let is_word = letters.iter().all(|byte| byte.is_ascii_alphanumeric() || b"-_.".contains(byte));
        if !is_word || matches!(&name[..], b"" | b"." | b"..") {
            return Err([b"Invalid alias ", &name[..]].concat());
        }
        aliases.entry(name.to_ascii_lowercase()).or_insert(value);
    }
    Ok(aliases)
}
