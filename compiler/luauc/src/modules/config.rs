//! The aliases and the settings for the checker that a folder's `.luaurc` or `.config.luau` defines.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use luauc_modules::Reason;

use super::{Runner, config_script, luaurc};
use crate::source::Source;

/// Keys such as `aliases/lib` and `languageMode` with their values, as a file gives them.
pub type Definitions = Vec<(Vec<u8>, Vec<u8>)>;
/// By name in lower case.
pub type Aliases = BTreeMap<Vec<u8>, Vec<u8>>;

#[derive(Default)]
pub struct Config {
    pub file: PathBuf,
    pub aliases: Aliases,
    /// All the rest, unchecked.
    pub settings: Definitions,
}

pub struct Configs<'a> {
    runner: Runner<'a>,
    by_folder: HashMap<PathBuf, Result<Rc<Config>, Fault>>,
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

    pub fn of(&mut self, folder: &Path) -> Result<Rc<Config>, Fault> {
        if !self.by_folder.contains_key(folder) {
            let config = self.read(folder).map(Rc::new);
            self.by_folder.insert(folder.into(), config);
        }
        self.by_folder[folder].clone()
    }

    fn read(&mut self, folder: &Path) -> Result<Config, Fault> {
        let existing = |name| Some(folder.join(name)).filter(|file| file.is_file());
        let (file, is_script) = match (existing(".luaurc"), existing(".config.luau")) {
            (None, None) => return Ok(Config::default()),
            (Some(_), Some(file)) => return Err(Fault { file, message: None }),
            (Some(file), None) => (file, false),
            (None, Some(file)) => (file, true),
        };
        self.files.push(file.clone());
        let pairs = match Source::decode(&file) {
            Err(cause) => Err(format!("could not read the configuration file: {cause}").into()),
            Ok(source) if is_script => config_script::read(source, self.runner),
            Ok(source) => luaurc::read(&source.text),
        };
        pairs.and_then(|pairs| sorted(&file, pairs)).map_err(|message| Fault { file, message: Some(message) })
    }
}

impl Fault {
    pub fn cause(&self) -> String {
        let both = "its folder has both a .luaurc and a .config.luau";
        self.message.as_deref().map_or(both.into(), |message| String::from_utf8_lossy(message).into())
    }

    pub fn reason(self, alias: &[u8]) -> Reason {
        self.message
            .unwrap_or_else(|| [b"could not resolve alias \"", alias, b"\" (ambiguous configuration file)"].concat())
    }
}

fn sorted(file: &Path, pairs: Definitions) -> Result<Config, Reason> {
    let mut config = Config { file: file.into(), ..Config::default() };
    for (key, value) in pairs {
        let Some(name) = key.strip_prefix(b"aliases/") else {
            config.settings.push((key, value));
            continue;
        };
        let letters = name.strip_prefix(b"@").unwrap_or(name);
        let is_word = letters.iter().all(|byte| byte.is_ascii_alphanumeric() || b"-_.".contains(byte));
        if !is_word || matches!(name, b"" | b"." | b"..") {
            return Err([b"Invalid alias ", name].concat());
        }
        config.aliases.entry(name.to_ascii_lowercase()).or_insert(value);
    }
    Ok(config)
}
