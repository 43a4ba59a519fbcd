//! The format of `toolchain.toml`. Every key is optional, so that one file can be laid over another.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use toml::Spanned;

use crate::diagnostic::{self, Diagnostic, Result};
use crate::source::{self, Source};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct File {
    pub llvm: Option<Spanned<u32>>,
    #[serde(default)]
    pub target: BTreeMap<Spanned<String>, TargetKeys>,
}

pub const TARGET_KEYS: [&str; 8] = ["aliases", "cpu", "features", "linker", "flags", "sysroot", "emulator", "packages"];

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct TargetKeys {
    pub aliases: Option<Vec<String>>,
    pub cpu: Option<String>,
    pub features: Option<String>,
    pub linker: Option<PathBuf>,
    pub flags: Option<Vec<String>>,
    pub sysroot: Option<PathBuf>,
    pub emulator: Option<Words>,
    pub packages: Option<Vec<String>>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a command: a string, or a list of the program and its arguments")]
pub enum Words {
    Line(String),
    List(Vec<String>),
}

impl File {
    pub fn parse(source: &Source) -> Result<File> {
        let text = str::from_utf8(&source.text).map_err(|error| {
            let place = error.valid_up_to()..error.valid_up_to() + 1;
            let title = "this is not UTF-8, which TOML must be; the file may be in a code page such as Windows-1252";
            Diagnostic::error(title).at(&source.path, &source.text, place).help("save the file as UTF-8")
        })?;
        toml::from_str(text).map_err(|error| {
            let title = error.message().replace("unknown field", "unknown key");
            let span = error.span().unwrap_or_default();
            let line_start = diagnostic::line_start(&source.text, span.start);
            let cause = text
                .char_indices()
                .map(|(at, _)| at)
                .filter(|at| (line_start..=span.end).contains(at))
                .find_map(|offset| source::likely_cause(&source.text, offset));
            cause.into_iter().fold(Diagnostic::error(title).at(&source.path, &source.text, span), Diagnostic::help)
        })
    }
}

impl Words {
    pub fn into_list(self) -> Vec<String> {
        match self {
            Words::Line(line) => line.split_whitespace().map(String::from).collect(),
            Words::List(list) => list,
        }
    }
}

/// A bare name is for the `PATH`. Any other is relative to the folder of the file that gives it.
pub fn command_in(folder: &Path, command: &Path) -> PathBuf {
    if command.components().count() > 1 { folder.join(command) } else { command.into() }
}
