//! Runs the files in `passes`, each of which holds a program and what its IR must be after some passes.
//!
//! `docs/contributing.md` describes their directives. `tests/cases/guesses` has the programs in which guesses are
//! wrong.

use std::fs;
use std::path::Path;
use std::process::ExitCode;

use libtest_mimic::{Arguments, Failed, Trial};
use luauc_ir::{Module, OptLevel, Options, PASSES, Pass, dump_after};

/// A directive's name and argument.
type Directive<'a> = (&'a str, &'a str);

fn main() -> ExitCode {
    let (mut trials, mut all_sources) = (Vec::new(), String::new());
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/passes")).unwrap() {
        let path = entry.unwrap().path();
        let source = fs::read_to_string(&path).unwrap();
        all_sources += &source;
        trials.push(Trial::test(path.file_stem().unwrap().to_string_lossy(), move || run(&source)));
    }
    trials.sort_by(|a, b| a.name().cmp(b.name()));
    trials.push(Trial::test("every_pass_has_a_test", move || {
        let is_tested = |pass: &&Pass| {
            directives(&all_sources).any(|(name, text)| name == "after" && text.split(' ').next() == Some(pass.name))
        };
        PASSES
            .iter()
            .find(|pass| !is_tested(pass))
            .map_or(Ok(()), |pass| Err(format!("`{}` has none", pass.name).into()))
    }));
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

fn directives(source: &str) -> impl Iterator<Item = Directive<'_>> {
    source.lines().filter_map(|line| line.strip_prefix("--# ")).map(|line| line.split_once(": ").unwrap_or((line, "")))
}

fn run(source: &str) -> Result<(), Failed> {
    let all: Vec<_> = directives(source).collect();
    if all.is_empty() {
        return Err("the file has no directives".into());
    }
    for section in all.chunk_by(|_, next| next.0 != "after") {
        let [("after", request), expected @ ..] = section else { return Err("`after` must come first".into()) };
        if expected.is_empty() {
            return Err(format!("nothing is expected after {request}").into());
        }
        let text = dump(source, request)?;
        check(&text, expected).map_err(|fault| format!("after {request}, {fault} in\n{text}"))?;
    }
    Ok(())
}

/// The text that `PASS [-O0|-O1] [generic] [FUNCTION]` asks for. It is empty if the function has no such body.
fn dump(source: &str, request: &str) -> Result<String, Failed> {
    let mut words = request.split(' ');
    let pass = words.next().and_then(Pass::named).ok_or_else(|| format!("`{request}` names no pass"))?;
    let (mut level, mut form, mut function) = (OptLevel::O2, "fast", "f");
    for word in words {
        match word {
            "-O0" => level = OptLevel::O0,
            "-O1" => level = OptLevel::O1,
            "generic" => form = word,
            _ => function = word,
        }
    }
    let chunk = luauc_syntax::parse(source.as_bytes()).map_err(|error| format!("{error:?}"))?;
    let module = Module { name: b"test".into(), chunk, requires: Default::default() };
    let program =
        dump_after(&[module], Options { level, vector_size: 3, globals: Default::default() }, Default::default(), pass);
    let name = format!(" {function}@");
    if !program.contains(&name) {
        return Err(format!("there is no function `{function}`").into());
    }
    let mut rest = program.lines().skip_while(|line| !(line.starts_with(form) && line.contains(&name)));
    let lines = rest.next().into_iter().chain(rest.take_while(|line| line.starts_with(' ')));
    Ok(lines.collect::<Vec<_>>().join("\n"))
}

fn check(text: &str, expected: &[Directive]) -> Result<(), String> {
    let (mut rest, mut forbidden) = (&text.lines().collect::<Vec<_>>()[..], Vec::new());
    if rest.is_empty() != (expected == [("absent", "")]) {
        return Err(if rest.is_empty() { "there is no such body" } else { "there is a body" }.into());
    }
    for &(name, pattern) in expected {
        match name {
            "check" | "next" => {
                let found =
                    rest.iter().position(|line| matches(line, pattern)).filter(|&at| name == "check" || at == 0);
                let at = found.ok_or_else(|| format!("`{name}: {pattern}` is not met"))?;
                forbid(&rest[..at], forbidden.drain(..))?;
                rest = &rest[at + 1..];
            }
            "not" => forbidden.push(pattern),
            "absent" if text.is_empty() => {}
            _ => {
                let wanted = name.strip_prefix("count ").and_then(|count| count.parse::<usize>().ok());
                let wanted = wanted.ok_or_else(|| format!("`{name}` is no directive"))?;
                let count = text.lines().filter(|line| matches(line, pattern)).count();
                if count != wanted {
                    return Err(format!("`{name}: {pattern}` finds {count}"));
                }
            }
        }
    }
    forbid(rest, forbidden)
}

fn forbid<'a>(lines: &[&str], patterns: impl IntoIterator<Item = &'a str>) -> Result<(), String> {
    let found = patterns.into_iter().find(|pattern| lines.iter().any(|line| matches(line, pattern)));
    found.map_or(Ok(()), |pattern| Err(format!("`not: {pattern}` is not met")))
}

/// Whether the line contains the pattern, in which `*` stands for any text.
fn matches(line: &str, pattern: &str) -> bool {
    pattern.split('*').try_fold(line, |rest, part| Some(rest.split_once(part)?.1)).is_some()
}
