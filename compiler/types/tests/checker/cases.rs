//! Checks the files in `cases` as one program. A line ends with `-- error: TEXT` if it has an error that says `TEXT`.
//!
//! With `LUAUC_TEST_ANALYZE` naming the official `luau-analyze`, that must find errors on the same lines. `-- official
//! only` marks a line where only it does, and a file that starts with `-- no-oracle: REASON` is left out.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::process::Command;

use luauc_syntax::Mode;
use luauc_types::{Module, Settings};

fn cases() -> Vec<(PathBuf, String)> {
    let entries = std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases")).unwrap();
    let paths: BTreeSet<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.into_iter().map(|path| (path.clone(), std::fs::read_to_string(path).unwrap())).collect()
}

#[test]
fn errors_are_those_marked() {
    let cases = cases();
    let chunks: Vec<_> = cases.iter().map(|(_, text)| luauc_syntax::parse(text.as_bytes()).unwrap()).collect();
    let names = cases.iter().map(|(path, _)| format!("./{}", path.file_stem().unwrap().display()).into_bytes());
    let all: BTreeMap<_, _> = names.zip(0..).collect();
    let named_in = |text: &str| {
        let mut requires = all.clone();
        requires.retain(|path, _| text.contains(&format!("require(\"{}\")", path.escape_ascii())));
        requires
    };
    let requires: Vec<_> = cases.iter().map(|(_, text)| named_in(text)).collect();
    let modules: Vec<_> = chunks.iter().zip(&requires).map(|(chunk, requires)| Module { chunk, requires }).collect();
    let settings = chunks.iter().map(|chunk| Settings { mode: Mode::of(chunk).unwrap_or_default(), globals: vec![] });

    let mut faults = Vec::new();
    for ((path, text), errors) in cases.iter().zip(luauc_types::check(&modules, &settings.collect::<Vec<_>>())) {
        for (line, number) in text.lines().zip(1..) {
            let found: Vec<_> = errors.iter().filter(|it| it.span.first_line == number).map(|it| &it.message).collect();
            let is_right = match line.split_once("-- error: ") {
                Some((_, expected)) => found.iter().any(|message| message.contains(expected)),
                None => found.is_empty(),
            };
            faults.extend(
                (!is_right).then(|| format!("{}:{number}: {}\n    found {found:?}", path.display(), line.trim())),
            );
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
#[ignore = "needs LUAUC_TEST_ANALYZE"]
fn marks_are_those_of_the_official_checker() {
    let analyze = std::env::var_os("LUAUC_TEST_ANALYZE").expect("LUAUC_TEST_ANALYZE names luau-analyze");
    let mut faults = Vec::new();
    for (path, text) in cases().iter().filter(|(_, text)| !text.starts_with("-- no-oracle: ")) {
        let report = String::from_utf8(Command::new(&analyze).arg(path).output().unwrap().stderr).unwrap();
        for (line, number) in text.lines().zip(1..) {
            let place = format!("/{}({number},", path.file_name().unwrap().display());
            let found = report.lines().find(|error| error.contains(&place) && error.contains("): TypeError: "));
            if found.is_some() != (line.contains("-- error: ") || line.ends_with("-- official only")) {
                faults.push(format!("{place} {}\n    found {found:?}", line.trim()));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
