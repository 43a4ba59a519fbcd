//! `luauc check`, and the `--check` of `luauc build` and `luauc run`.

use std::path::PathBuf;

use crate::check::{self, Options};
use crate::diagnostic::Result;
use crate::modules::{Bundle, Checked, Define};

pub fn check(paths: &[PathBuf], defines: &[Define], options: Options) -> Result<()> {
    check::run(&Checked::read(paths, defines)?, defines, options)
}

pub fn check_bundle(Bundle { sources, host, defines, .. }: &Bundle) -> Result<()> {
    let paths: Vec<_> = sources.iter().map(|source| source.path.clone()).collect();
    check::run(&Checked { host, ..Checked::read(&paths, defines)? }, defines, Options::default())
}
