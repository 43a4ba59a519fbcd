//! `luauc check`, and the `--check` of `luauc build` and `luauc run`.

use std::path::{Path, PathBuf};

use crate::check::{self, Options};
use crate::diagnostic::Result;
use crate::modules::{Bundle, Checked, Define};

pub fn check(paths: &[PathBuf], defines: &[Define], library: Option<&Path>, options: Options) -> Result<()> {
    check::run(&Checked::read(paths, defines, library)?, defines, options)
}

pub fn check_bundle(Bundle { own_files, host, defines, .. }: &Bundle, library: Option<&Path>) -> Result<()> {
    check::run(&Checked { host, ..Checked::read(own_files, defines, library)? }, defines, Options::default())
}
