//! `luauc check` and `--check`: modes, configuration, formats and exit codes.

use serde_json::{Value, json};

use crate::project::{LUAUC, Project, run};
use crate::terminal::Terminal;

const WRONG: &str = "local size: number = 'big'\nprint(size)\n";
const MISMATCH: &str = "TypeError: Type 'string' could not be converted into 'number'";

#[track_caller]
fn assert_finds(project: &Project, arguments: &str, code: i32, starts: &[&str]) {
    let outcome = project.luauc(&format!("check --formatter plain {arguments}"));
    let lines: Vec<_> = outcome.stdout.lines().collect();
    let is_right = lines.len() == starts.len() && lines.iter().zip(starts).all(|(line, start)| line.starts_with(start));
    assert!(is_right && outcome.stderr.is_empty(), "{}{}", outcome.stdout, outcome.stderr);
    assert_eq!(outcome.code, Some(code));
}

#[test]
fn a_comment_outranks_the_configuration_and_that_the_option() {
    let project = Project::new(&[("app.luau", WRONG)]);
    let error = format!("app.luau(1,22): {MISMATCH}");
    assert_finds(&project, "app.luau", 0, &[]);
    assert_finds(&project, "--mode strict app.luau", 1, &[&error]);
    project.write(".luaurc", r#"{"languageMode": "strict"}"#);
    assert_finds(&project, "--mode nocheck app.luau", 1, &[&error]);
    project.write("app.luau", format!("--!nocheck\n{WRONG}"));
    assert_finds(&project, "app.luau", 0, &[]);
}

#[test]
fn lints_are_warnings_unless_configured() {
    let project = Project::new(&[("app.luau", "local unused = game\n")]);
    let both = ["app.luau(1,7): LocalUnused: ", "app.luau(1,16): UnknownGlobal: "];
    assert_finds(&project, "app.luau", 0, &both);
    project.write(".luaurc", r#"{"lintErrors": true, "globals": ["game"]}"#);
    assert_finds(&project, "app.luau", 1, &both[..1]);
    project.write(".luaurc", r#"{"lint": {"*": false, "UnknownGlobal": true}}"#);
    assert_finds(&project, "app.luau", 0, &both[1..]);
    project.write("app.luau", "--!nolint\nlocal unused = game\n");
    assert_finds(&project, "app.luau", 0, &[]);
    project.write(".luaurc", r#"{"languageMode": "lax"}"#);
    project.luauc("check app.luau").says(1, &[".luaurc", "Bad mode \"lax\""]);
}

#[test]
fn types_cross_modules_and_a_broken_file_stops_no_other() {
    let project = Project::new(&[
        (".luaurc", r#"{"languageMode": "strict", "aliases": {"lib": "./lib"}}"#),
        ("app.luau", "local shapes = require('@lib/shapes')\nlocal _: shapes.Side = 'long'\n"),
        ("broken.luau", "local = 1"),
        ("lib/shapes.luau", "export type Side = number\nreturn { area = require('./missing') }\n"),
    ]);
    let (app, shapes) =
        ("app.luau(2,24): TypeError: Type 'string'", "lib/shapes.luau(2,25): TypeError: Unknown require");
    assert_finds(&project, "app.luau", 1, &[app, shapes]);
    assert_finds(&project, "broken.luau app.luau lib", 1, &["broken.luau(1,7): SyntaxError: ", app, shapes]);
    project.write("lib/shapes.luau", "return { require('./missing') :: any, (require :: any)('./missing') }\n");
    assert_finds(&project, "lib", 0, &[]);
    project.luauc("check absent.luau").says(1, &["cannot read absent.luau"]);
}

#[test]
fn it_runs_nothing_that_the_project_names_and_needs_no_tools() {
    let config =
        "print('noise') return { luau = { languagemode = ('STRICT'):lower(), globals = { `n{math.abs(-1)}` } } }";
    let project = Project::new(&[("app.luau", &format!("{WRONG}print(n1)")), (".config.luau", config)]);
    project.use_linker("touch ran");
    let mut command = project.command(&["check", "--formatter", "plain", "app.luau"]);
    let outcome = run(command.env("PATH", "").env_remove("LUAUC_RUNTIME"));
    assert_eq!((&*outcome.stderr, outcome.stdout), ("", format!("app.luau(1,22): {MISMATCH}\n")));
    assert!(!project.path("ran").exists());
    project.write(".config.luau", "return require('@lune/process').exec('touch', { 'ran' })");
    project.luauc("check app.luau").says(1, &[".config.luau", "config:1: attempt to call a nil value"]);
}

#[test]
fn an_unsupported_module_has_the_types_that_the_alias_leads_to() {
    let app = "--!strict\nlocal roblox = require('@lune/roblox')\nlocal _: string = roblox.count()\n";
    let types = "local unused\nreturn { count = function(): number return nil :: any end }";
    let project = Project::new(&[("app.luau", app), (".lune/types/roblox.luau", types)]);
    assert_finds(&project, "app.luau", 0, &[]);
    for alias in [".lune/types/", "~/.lune/types/"] {
        project.write(".luaurc", format!(r#"{{"aliases": {{"lune": "{alias}"}}}}"#));
        let outcome = run(project.command(&["check", "app.luau"]).env("HOME", project.path("")));
        outcome.says(1, &["app.luau:3:", "found 1 error"]);
        assert!(!outcome.stderr.contains("unused"), "{}", outcome.stderr);
    }
}

#[test]
fn excerpts_and_json_give_the_same_place() {
    let project = Project::new(&[("app.luau", WRONG)]);
    let outcome = project.luauc("check --mode strict app.luau");
    outcome.says(1, &["error[TypeError]", "app.luau:1:22", "local size: number = 'big'", "^^^^^", "found 1 error"]);
    assert!(!outcome.stderr.contains('\x1b'));

    let outcome = project.luauc("check --mode strict --formatter json app.luau");
    let expected = json!([{
        "file": "app.luau", "line": 1, "column": 22, "endLine": 1, "endColumn": 27,
        "severity": "error", "code": "TypeError", "message": MISMATCH.strip_prefix("TypeError: "),
    }]);
    assert_eq!((outcome.code, serde_json::from_str::<Value>(&outcome.stdout).unwrap()), (Some(1), expected));
    project.luauc("check --formatter json app.luau").prints("[]\n");
}

#[test]
fn a_terminal_gets_colour_unless_no_color_is_set() {
    let project = Project::new(&[("app.luau", WRONG)]);
    for (no_color, has_colour) in [("", true), ("1", false)] {
        let line = format!("env NO_COLOR={no_color} '{LUAUC}' check --mode strict app.luau");
        let shown = Terminal::run(&project, &line).output_with("found 1 error");
        assert_eq!(shown.contains("\x1b[1m"), has_colour, "{shown}");
    }
}

#[test]
fn type_errors_stop_a_build_only_when_asked() {
    let project = Project::new(&[("app.luau", &format!("--!strict\n{WRONG}"))]);
    project.luauc("build --check -O0 app.luau").says(1, &["app.luau:2:22"]);
    assert!(!project.path("app").exists());
    project.luauc("run -O0 app.luau").prints("big\n");
    project.write("app.luau", "--!strict\nlocal unused = 1 print(2)");
    let outcome = project.luauc("run --check -O0 app.luau");
    outcome.says(0, &["warning[LocalUnused]"]);
    assert_eq!(outcome.stdout, "2\n");
}
