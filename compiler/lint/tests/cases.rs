//! Each program in `cases` gets the warnings in its `.out` file, which holds those of `luau-analyze` 0.735.
//!
//! With `LUAUC_TEST_ANALYZE` set to the path of that command, the test first rewrites the files from it.

use std::fs;
use std::path::Path;
use std::process::Command;

use luauc_lint::{Lint, Settings, lint};
use luauc_syntax::{Mode, parse};

fn report(source: &str, settings: &Settings) -> String {
    let chunk = parse(source.as_bytes()).unwrap();
    let lines = lint(&chunk, source.as_bytes(), settings).into_iter().map(|warning| {
        let column = source[..warning.span.start as usize].rsplit('\n').next().unwrap().len() + 1;
        format!("({},{column}): {}: {}\n", warning.span.first_line, warning.lint, warning.message)
    });
    lines.collect()
}

fn official_report(analyzer: &Path, case: &Path) -> String {
    let printed = String::from_utf8(Command::new(analyzer).arg(case).output().unwrap().stderr).unwrap();
    let lines = printed.lines().filter_map(|line| Some(line.split_once(".luau(")?.1));
    lines.filter(|line| !line.contains("): TypeError: ")).map(|line| format!("({line}\n")).collect()
}

#[test]
fn warnings_are_the_official_ones() {
    let mut all = String::new();
    for entry in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases")).unwrap() {
        let case = entry.unwrap().path();
        if case.extension() != Some("luau".as_ref()) {
            continue;
        }
        if let Some(analyzer) = std::env::var_os("LUAUC_TEST_ANALYZE") {
            fs::write(case.with_extension("out"), official_report(analyzer.as_ref(), &case)).unwrap();
        }
        let expected = fs::read_to_string(case.with_extension("out")).unwrap();
        let source = fs::read_to_string(&case).unwrap();
        for source in [source.replace('\n', "\r\n"), source] {
            let found = report(&source, &Settings::default());
            assert!(found == expected, "{} should give\n{expected}but gives\n{found}", case.display());
        }
        all += &expected;
    }
    let untested: Vec<_> = Lint::ALL.iter().filter(|lint| !all.contains(&format!("): {lint}: "))).collect();
    assert_eq!(untested, [&Lint::DeprecatedGlobal]);
}

#[test]
fn settings_choose_globals_and_lints() {
    let source = "local unused = warn\n";
    let names = |settings: &Settings| -> Vec<_> {
        report(source, settings).lines().map(|line| line.split(": ").nth(1).unwrap().to_owned()).collect()
    };
    let mut settings = Settings::default();
    assert_eq!(names(&settings), ["LocalUnused"]);
    settings.mode = Mode::NoCheck;
    assert_eq!(names(&settings), ["LocalUnused", "UnknownGlobal"]);
    settings.enabled.configure("*", false).unwrap();
    settings.enabled.configure("UnknownGlobal", true).unwrap();
    assert_eq!(names(&settings), ["UnknownGlobal"]);
    settings.globals.push("warn".into());
    assert!(names(&settings).is_empty());
    assert_eq!(settings.enabled.configure("Unused", true).unwrap_err().to_string(), "Unknown lint Unused");
}

#[test]
fn the_deepest_trees_fit_the_stack_of_the_parser() {
    let chain = (0..25).fold("x".to_owned(), |head, _| format!("({head}){}", ".x".repeat(900)));
    let blocks = format!("local function _() {} return 1 {} end", "if x then ".repeat(900), "end ".repeat(900));
    let source = format!("{blocks}\nreturn {chain}\n or {chain}");
    let thread = std::thread::Builder::new().stack_size(luauc_syntax::STACK_BYTES);
    let found = thread.spawn(move || report(&source, &Settings::default())).unwrap().join().unwrap();
    assert!(found.contains("ImplicitReturn") && found.contains("DuplicateCondition"), "{found}");
}
