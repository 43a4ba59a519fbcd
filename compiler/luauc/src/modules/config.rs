//! Finds and reads the `.luaurc` or `.config.luau` of a folder.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use luauc_modules::{Config, Reason, Rules, luaurc};

use super::config_script;
use crate::source::Source;

const SCRIPT: &str = ".config.luau";

pub struct ConfigFile {
    pub path: PathBuf,
    pub config: Config,
}

#[derive(Default)]
pub struct Configs {
    by_file: RefCell<BTreeMap<PathBuf, Result<Rc<ConfigFile>, Fault>>>,
}

#[derive(Clone)]
pub struct Fault {
    pub file: PathBuf,
    /// None if the folder has both kinds of file.
    message: Option<Reason>,
}

impl Configs {
    pub fn of(&self, folder: &Path, rules: Rules) -> Result<Option<Rc<ConfigFile>>, Fault> {
        let existing = |name| Some(folder.join(name)).filter(|file| file.is_file());
        let file = match (existing(luaurc::FILE_NAME), existing(SCRIPT)) {
            (None, None) => return Ok(None),
            (Some(_), Some(file)) if !rules.prefers_luaurc => return Err(Fault { file, message: None }),
            (Some(file), _) | (None, Some(file)) => file,
        };
        self.by_file.borrow_mut().entry(file).or_insert_with_key(|file| read(file)).clone().map(Some)
    }

    /// All that were read.
    pub fn files(&self) -> Vec<PathBuf> {
        self.by_file.borrow().keys().cloned().collect()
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

fn read(file: &Path) -> Result<Rc<ConfigFile>, Fault> {
    let definitions = match Source::decode(file) {
        Err(cause) => Err(luaurc::unreadable(&cause)),
        Ok(source) if file.ends_with(SCRIPT) => config_script::read(&source.text),
        Ok(source) => luaurc::read(&source.text),
    };
    match definitions.and_then(Config::new) {
        Ok(config) => Ok(Rc::new(ConfigFile { path: file.into(), config })),
        Err(message) => Err(Fault { file: file.into(), message: Some(message) }),
    }
}
