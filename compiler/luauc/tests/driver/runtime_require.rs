//! `--runtime-require`, and how a program finds its folder.

use std::fs;
use std::process::Command;

use crate::project::{Project, contains, run};

const LOADER: &str = "
    local counter = require('@lib/counter')
    counter.count += 1
    for _, path in { ... } do print(pcall(require, path)) end
    print(counter.count)";

#[test]
fn what_is_not_bundled_is_loaded_from_beside_the_executable() {
    let project = Project::new(&[
        ("src/app.luau", LOADER),
        ("src/.luaurc", r#"{"aliases": {"lib": "./lib"}}"#),
        ("src/lib/counter.luau", "return { count = 0 }"),
        (
            "bin/plugins/adds.luau",
            "require('@lib/counter').count += 10 require('../lib/counter').count += 100 return 1",
        ),
        ("bin/plugins/.luaurc", r#"{"aliases": {"own": "./parts"}}"#),
        (
            "bin/plugins/parts/init.lua",
            "\u{feff}#!/bin/sh\r\nreturn math.floor(2.5) .. type(os.time) .. type(getfenv())",
        ),
        ("bin/plugins/aliased.luau", "return require('@own') .. debug.info(1, 's')"),
        ("bin/plugins/broken.luau", "\nlocal ="),
        ("bin/lib/counter.luau", "error('the bundled one comes first')"),
    ]);
    let load = |paths: &[&str]| run(Command::new(project.path("bin/app")).args(paths).current_dir("/"));
    project.luauc("build -O0 src/app.luau -o bin/app").says(0, &["warning", "--runtime-require"]);
    assert!(load(&["./plugins/adds"]).stdout.starts_with("false\terror requiring module"));
    assert!(!contains(&project.read("bin/app"), "Incomplete statement"), "the parser was linked");

    project.luauc("build -O0 src/app.luau -o bin/app --runtime-require").prints("");
    assert!(!contains(&project.read("bin/app"), &project.path("").to_string_lossy()));
    load(&["./plugins/adds", "./plugins/../plugins/adds"]).prints("true\t1\ntrue\t1\n111\n");
    load(&["./plugins/aliased"]).prints("true\t2functiontable./plugins/aliased.luau\n1\n");
    let failures = load(&["./plugins/broken", "./plugins/absent", "./plugins", "@own"]).stdout;
    for part in ["./plugins/broken.luau:2: Expected", "component \"absent\"", "no module present", "not a valid alias"]
    {
        assert!(failures.contains(part), "{failures}");
    }
    project.write("bin/plugins/wide.luau", "\0r\0e");
    assert!(load(&["./plugins/wide"]).stdout.contains("'./plugins/wide.luau': it looks like UTF-16"));
    project.write("bin/plugins/.luaurc", "{");
    assert!(load(&["./plugins/aliased"]).stdout.contains("plugins/.luaurc"));
}

#[test]
fn a_constant_path_may_be_missing_during_the_build() {
    let project = Project::new(&[("app.luau", "print(require('./settings').name, pcall(require, './optional'))")]);
    project.luauc("build -O0 app.luau").says(1, &["./settings"]);
    let built = project.luauc("build -O0 app.luau --runtime-require");
    built.says(0, &["warning", "./settings", "looked for on disk"]);
    assert!(!built.stderr.contains("\"./optional\""));
    project.write("settings.luau", "return { name = 'mine' }");
    project.write("optional.luau", "return 2");
    project.execute("app").prints("mine\ttrue\t2\n");
}

#[test]
fn compiled_code_stays_fast_and_copes_with_what_is_loaded() {
    let app = "
        function scaled(list) local sum = list[1] for index = 2, #list do sum += list[index] * 2 end return sum end
        print(scaled({ 1, 2 }), tostring(scaled(require(require('@lune/process').args[1]))))";
    let plugin = "assert(getfenv(0).scaled == scaled) return { vector.one, vector.one }";
    let project = Project::new(&[("src/app.luau", app), ("plugin.luau", plugin)]);
    assert!(project.luauc("build src/app.luau --emit ir --runtime-require").stdout.contains("fast f1 scaled"));
    project.luauc("run src/app.luau ../plugin").prints("5 3, 3, 3\n");
}

const RUNNER: &str = "
    local process = require('@lune/process')
    passed = 0
    function it(name, body) body() passed += 1 print(name) end
    local function report() return `{passed} {fromSpec} {_G.note}` end
    print(report())
    print(require(process.args[1]), require(process.args[1]), require(process.args[2]))
    print(report())";
const SPEC: &str = "
    it('waits', require('@lune/task').wait)
    passed += 10
    fromSpec, _G.note, own = 'shared', 'noted', 'kept'
    print(debug.info(1, 's') == require('@lune/process').cwd .. 'tests/first', loadstring('return own')())";

#[test]
fn run_gives_a_lune_program_its_source_folder_and_shared_globals() {
    let project = Project::new(&[
        ("tools/runner.luau", RUNNER),
        ("tests/first.luau", SPEC),
        ("tests/types.luau", "export type Id = number"),
    ]);
    for level in ["-O0", "-O2"] {
        let outcome = project.luauc(&format!("run {level} tools/runner.luau ../tests/first ../tests/types"));
        outcome.prints("0 nil nil\nwaits\ntrue kept\ntrue true true\n11 shared noted\n");
    }
}

#[test]
fn a_lune_script_finds_its_folder() {
    let app = "require('@lune/fs') print(debug.info(1, 's'), require('./lib'), debug.info(print, 's'))";
    let project = Project::new(&[("src/app.luau", app), ("src/lib/init.luau", "return debug.info(1, 's')")]);
    let expected = |folder: &str| {
        let folder = fs::canonicalize(project.path(folder)).unwrap();
        format!("{0}/app {0}/lib [C]\n", folder.display())
    };
    project.luauc("run -O0 src/app.luau").prints(&expected("src"));
    project.luauc("build -O0 src/app.luau -o tool").prints("");
    assert!(!contains(&project.read("tool"), &project.path("").to_string_lossy()));
    project.write("moved/.keep", "");
    fs::rename(project.path("tool"), project.path("moved/tool")).unwrap();
    std::os::unix::fs::symlink("moved/tool", project.path("link")).unwrap();
    project.execute("link").prints(&expected("moved"));
}
