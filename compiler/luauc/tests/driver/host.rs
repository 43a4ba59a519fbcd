//! Which host a program gets, and how one on Lune's API behaves among other Unix tools.

use std::process::Command;

use crate::project::{Outcome, Project, contains, run};

/// Each mode is a function of one program, so that it is built once.
const TOOL: &str = r#"
local fs, process = require("@lune/fs"), require("@lune/process")
local stdio, task = require("@lune/stdio"), require("@lune/task")
local modes = {}
function modes.endless() while true do print("line") end end
function modes.exit() stdio.write("pending") process.exit(7) end
function modes.fail()
    task.defer(print, "goes on")
    task.spawn(error, { reason = "first" })
    stdio.write("pending ")
    error("second")
end
function modes.lines()
    task.defer(fs.writeFile, "waiting", "")
    print(stdio.readLine() .. stdio.readLine() .. "|" .. stdio.readToEnd())
end
function modes.bytes()
    fs.writeFile(process.args[2], stdio.readToEnd())
    stdio.write(process.exec("cat", { process.args[2] }).stdout .. process.env.ODD)
end
function modes.ask()
    print(stdio.prompt(), stdio.prompt("text", "Name", "nobody"), stdio.prompt("confirm", "Sure"))
    local menu = { "tea", "milk", "rum" }
    print(stdio.prompt("select", "One", menu), table.concat(stdio.prompt("multiselect", "Many", menu)))
    stdio.prompt()
end
function modes.children()
    for _ = 1, 60 do process.create("true"):status() end
    print({ true })
end
modes[process.args[1]]()
"#;

fn shell(project: &Project, line: &str) -> Outcome {
    run(Command::new("sh").args(["-c", line]).current_dir(project.path(".")))
}

#[test]
fn it_is_a_unix_tool() {
    let project = Project::new(&[("tool.luau", TOOL)]);
    project.luauc("build -O0 tool.luau").prints("");
    let shell = |line| shell(&project, line);
    shell("./tool endless | head -1").prints("line\n");
    shell("./tool exit >/dev/full").says(1, &["No space left"]);
    shell("./tool exit; echo $?").prints("pending7\n");
    let failed = shell("./tool fail");
    failed.says(1, &["reason = \"first\"", "second"]);
    assert_eq!(failed.stdout, "pending goes on\n");
    shell("(printf a; until [ -e waiting ]; do sleep 0.01; done; printf '\\nb\\r\\nc') | ./tool lines")
        .prints("a\nb\r\n|c\n");
    shell("x=$(printf '\\377'); printf $x | ODD=$x ./tool bytes $x | od -An -tx1; test -f $x").prints(" ff ff\n");
    let asked = shell("printf 'hi\\r\\n\\nmaybe\\nY\\n9\\n2\\n3, 1\\n' | ./tool ask");
    asked.says(1, &["Name [nobody] > Sure [y/n] > Sure [y/n] > ", "  2. milk\n", "standard input has ended"]);
    assert_eq!(asked.stdout, "hi nobody true\n2 13\n");
    shell("ulimit -n 40; CLICOLOR_FORCE=1 ./tool children | tr '\\033' E")
        .prints("E[2m{E[0m\n    E[33mtrueE[0mE[2m,E[0m\nE[2m}E[0m\n");
}

#[test]
fn the_host_follows_the_requires_unless_it_is_named() {
    let project = Project::new(&[
        (".luaurc", r#"{"aliases": {"lune": "./types"}}"#),
        ("types/task.luau", "return {}"),
        ("app.luau", "print(require('@lune/task').wait() > 0, type(warn))"),
        ("probe.luau", "print((pcall(function() return require('@lune/fs') end)), type(warn))"),
        ("lazy.luau", "local function main() print(require('@lune/process').os, 1) end main()"),
    ]);
    project.luauc("run -O0 app.luau").prints("true function\n");
    project.luauc("run -O0 --host luau app.luau").prints("true\tnil\n");
    project.luauc("run -O0 lazy.luau").prints("linux 1\n");
    project.luauc("run -O0 --host lune probe.luau").prints("true function\n");
    let probed = project.luauc("run -O0 probe.luau");
    probed.says(0, &["warning", "--host lune"]);
    assert_eq!(probed.stdout, "false\tnil\n");
}

#[test]
fn only_lune_follows_an_alias_that_starts_with_a_name() {
    let project = Project::new(&[
        (".luaurc", r#"{"aliases": {"lib": "src/"}}"#),
        ("app.luau", "print(require('@lib/system'))"),
        ("src/system.luau", "return require('@lune/process').os"),
    ]);
    project.luauc("run -O0 app.luau").prints("linux\n");
    project.write("src/system.luau", "return 1");
    project.luauc("build app.luau").says(1, &["could not jump to alias"]);
}

#[test]
fn unsupported_modules_are_unresolvable() {
    let project = Project::new(&[
        ("sure.luau", "require('@lune/net')"),
        ("maybe.luau", "require('@lune/task') print(pcall(require, '@lune/roblox'))"),
    ]);
    project.luauc("build sure.luau").says(1, &["@lune/net", "not supported"]);
    project.luauc("build -O0 maybe.luau").says(0, &["warning", "@lune/roblox", "not supported"]);
    assert!(project.execute("maybe").stdout.contains("not supported"));
    assert!(!contains(&project.read("maybe"), "hash algorithm"), "a module that is not required was linked");
}
