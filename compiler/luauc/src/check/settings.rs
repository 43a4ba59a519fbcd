//! What the command line, the configuration files and a file's own comments say about checking it.

use luauc_lint::LintSet;
use luauc_syntax::Mode;

use crate::diagnostic::{Diagnostic, Result};
use crate::modules::CheckedFile;

pub struct Settings {
    pub mode: Mode,
    /// Whether each sort of finding is an error, and not a warning.
    pub types_fail: bool,
    pub lints_fail: bool,
    lints: LintSet,
    globals: Vec<String>,
}

impl Settings {
    /// A nearer configuration overrides those above it, and adds to their globals.
    pub fn of(file: &CheckedFile, mode: Mode, globals: Vec<String>) -> Result<Settings> {
        let mut settings = Settings { mode, types_fail: true, lints_fail: false, lints: LintSet::ALL, globals };
        for config in &file.configs {
            for (key, value) in &config.config.settings {
                let applied = settings.apply(&String::from_utf8_lossy(key), &String::from_utf8_lossy(value));
                applied.map_err(|cause| Diagnostic::error(format!("cannot use {}: {cause}", config.path.display())))?;
            }
        }
        Ok(Settings { mode: Mode::of(file.chunk()).unwrap_or(settings.mode), ..settings })
    }

    pub fn for_types(&self) -> luauc_types::Settings {
        luauc_types::Settings {
            mode: self.mode,
            globals: self.globals.iter().map(|name| name.clone().into()).collect(),
        }
    }

    pub fn for_lints(&self) -> luauc_lint::Settings {
        luauc_lint::Settings {
            globals: self.globals.clone(),
            enabled: self.lints,
            mode: self.mode,
            warns_of_nonstrict_globals: true,
        }
    }

    fn apply(&mut self, key: &str, value: &str) -> std::result::Result<(), String> {
        let switch = || value.parse().map_err(|_| format!("Bad setting '{value}'.  Valid options are true and false"));
        match (key, key.strip_prefix("lint/")) {
            ("languageMode", _) => {
                let bad = || format!("Bad mode \"{value}\".  Valid options are nocheck, nonstrict, and strict");
                self.mode = Mode::named(value.as_bytes()).ok_or_else(bad)?;
            }
            ("typeErrors", _) => self.types_fail = switch()?,
            ("lintErrors", _) => self.lints_fail = switch()?,
            ("globals", _) => self.globals.push(value.into()),
            (_, Some(lint)) => self.lints.configure(lint, switch()?).map_err(|unknown| unknown.to_string())?,
            _ => return Err(format!("Unknown key {key}")),
        }
        Ok(())
    }
}
