//! Finds and parses all the modules of a program.

use std::path::{Path, PathBuf};

use luauc_ir::Module;

use crate::diagnostic::Result;
use crate::source::Source;

pub struct Bundle {
    /// The entry is first.
    pub modules: Vec<Module>,
    /// The text of each module.
    pub sources: Vec<Source>,
    /// Other files that the build read.
    pub configurations: Vec<PathBuf>,
    /// What `require` needs at run time. Empty if the program cannot call it.
    pub manifest: Vec<u8>,
}

pub fn bundle(entry: &Path, _includes: &[PathBuf]) -> Result<Bundle> {
    let source = Source::read(entry)?;
    let name = [b"./", entry.file_name().unwrap_or_default().as_encoded_bytes()].concat();
    let modules = vec![Module { name, chunk: source.parse()? }];
    Ok(Bundle { modules, sources: vec![source], configurations: Vec::new(), manifest: Vec::new() })
}
