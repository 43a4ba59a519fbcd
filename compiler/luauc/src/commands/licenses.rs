//! `luauc licenses`.

use luauc_embedded::notices;

use crate::diagnostic::Result;
use crate::output;
use crate::toolchain::{CLibrary, Toolchain};

const OPENING: &str = "\
This program was built with luauc. Depending on its target and on the libraries
that it uses, it contains some of the following works.

";

/// With no names, for what every short name now means.
pub fn print(toolchain: &Toolchain, names: &[String], is_dynamic: bool) -> Result<()> {
    let every = || toolchain.all().map(|target| target.short_name().into()).collect();
    let names: Vec<String> = if names.is_empty() { every() } else { names.into() };
    let libraries = names.iter().map(|name| Ok(toolchain.target(Some(name), is_dynamic)?.c_library()));
    let libraries = libraries.collect::<Result<Vec<_>>>()?;
    let all = [(CLibrary::Musl, notices::MUSL), (CLibrary::Mingw, notices::MINGW), (CLibrary::Glibc, notices::GLIBC)];
    let used = all.iter().filter(|(library, _)| libraries.contains(library)).flat_map(|&(_, notice)| ["\n", notice]);
    let text: String = [OPENING, notices::RUNTIME].into_iter().chain(used).chain([notices::CRATES]).collect();
    output::print(text.as_bytes())
}
