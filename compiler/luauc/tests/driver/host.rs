//! Which host a program gets, and how one on Lune's API behaves among other Unix tools.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};

use crate::project::{Outcome, Project, contains, run};

/// Each mode is a function of one program, so that it is built once.
const TOOL: &str = r#"
local fs, process = require("@lune/fs"), require("@lune/process")
local stdio, task = require("@lune/stdio"), require("@lune/task")
local DateTime = require("@lune/datetime")
local modes = {}
function modes.buffered()
    print("held")
    process.exit(fs.metadata("out").size)
end
function modes.order()
    stdio.write("1") stdio.ewrite("2") stdio.write("3")
    process.exec("printf", { "4" }, { stdio = "forward" })
    stdio.write("5")
    process.exec("sh", { "-c", "printf 6 >&2; printf lost" }, { stdio = { stdout = "none", stderr = "forward" } })
    task.delay(0, stdio.write, "7")
end
function modes.together()
    task.defer(fs.writeFile, "turn", "")
    print(process.exec("until [ -e turn ]; do sleep 0.01; done", nil, { shell = true }).ok)
end
function modes.relay() process.exec("yes", nil, { stdio = "inherit" }) end
function modes.missing() process.exec("./no-such-program") end
function modes.zone()
    for _, seconds in { 1704067200, 1719792000 } do
        local time = DateTime.fromUnixTimestamp(seconds)
        local fields = time:toLocalTime()
        print(time:formatLocalTime("%d %B %H %z", "fr"), fields.hour, DateTime.fromLocalTime(fields) == time)
    end
end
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
function modes.waiters()
    local child, ended, read = process.create("cat"), 0, 0
    for _ = 1, 1100 do
        task.spawn(function() child:status() ended += 1 end)
        task.spawn(function() local byte = child.stdout:read(1) read += #byte end)
    end
    child.stdin:write(string.rep("x", 1100))
    repeat task.wait() until read == 1100
    child.stdin:close()
    repeat task.wait() until ended == 1100
    print("all", ended, read)
end
function modes.abandoned()
    -- Each `cat` ends only once its input has been closed, which here takes a finaliser.
    for _ = 1, 200 do process.create("cat") end
    print(#fs.readFile("tool.luau") > 0)
    local reader = task.spawn(stdio.readLine)
    coroutine.close(reader)
end
function modes.busy()
    print("step 1 done")
    -- Unlike reading or writing a file, this does not flush.
    fs.writeDir("busy")
    while true do end
end
function modes.flood()
    for line = 1, math.huge do
        print(line)
        if line == 1000 then fs.writeDir("busy") end
    end
end
function modes.closed()
    local child = process.create("cat")
    print("log line") stdio.ewrite("")
    child.stdin:write("data" .. stdio.readToEnd()) child.stdin:close()
    fs.writeFile("got", child.stdout:readToEnd())
end
modes[process.args[1]]()
"#;

fn shell(project: &Project, line: &str) -> Outcome {
    run(Command::new("sh").args(["-c", line]).current_dir(project.path(".")))
}

/// A project in which `./tool` is this program.
pub fn tool(source: &str) -> Project {
    let project = Project::new(&[("tool.luau", source)]);
    project.luauc("build -O0 tool.luau").prints("");
    project
}

/// If `LUAUC_TEST_LUNE` names a `lune` command, `./tool` runs on that instead, which checks the test itself.
pub fn tool_or_lune(source: &str) -> Project {
    tool_or_lune_with(source, &[])
}

fn tool_or_lune_with(source: &str, others: &[(&str, &str)]) -> Project {
    let project = Project::new(&[&[("tool.luau", source)], others].concat());
    let Ok(lune) = std::env::var("LUAUC_TEST_LUNE") else {
        project.luauc("build -O0 tool.luau").says(0, &[]);
        return project;
    };
    fs::rename(project.path("tool.luau"), project.path("program.luau")).unwrap();
    project.write("tool", format!("#!/bin/sh\nexec '{lune}' run ./program.luau \"$@\"\n"));
    fs::set_permissions(project.path("tool"), fs::Permissions::from_mode(0o755)).unwrap();
    project
}

#[test]
fn streams_and_zones_are_as_in_lune() {
    let project = tool_or_lune(TOOL);
    let shell = |line| shell(&project, line);
    shell("./tool order 2>&1 | cat").prints("1234567");
    shell("./tool together").prints("true\n");
    shell("./tool exit; echo $?").prints("pending7\n");
    shell("(printf a; until [ -e waiting ]; do sleep 0.01; done; printf '\\nb\\r\\nc') | ./tool lines")
        .prints("a\nb\r\n|c\n");
    shell("TZ=EST5EDT,M3.2.0,M11.1.0 ./tool zone").prints("31 décembre 19 -0500 19 true\n30 juin 20 -0400 20 true\n");
}

#[test]
fn it_is_a_unix_tool() {
    let project = tool(TOOL);
    let shell = |line| shell(&project, line);
    shell("./tool buffered >out && cat out").prints("held\n");
    shell("./tool endless | head -1; ./tool relay | head -1").prints("line\ny\n");
    for line in ["./tool exit >/dev/full", "./tool endless >/dev/full", "./tool zone >/dev/full"] {
        shell(line).says(1, &["No space left"]);
    }
    shell("./tool missing").says(1, &["'./no-such-program': No such file"]);
    shell("./tool lines </").says(1, &["cannot read standard input: Is a directory"]);
    let failed = shell("./tool fail");
    failed.says(1, &["reason = \"first\"", "second"]);
    assert_eq!(failed.stdout, "pending goes on\n");
    shell("x=$(printf '\\377'); printf $x | ODD=$x ./tool bytes $x | od -An -tx1; test -f $x").prints(" ff ff\n");
    let asked = shell("printf 'hi\\r\\n\\nmaybe\\nY\\n9\\n2\\n3, 1\\n' | ./tool ask");
    asked.says(1, &["Name [nobody] > Sure [y/n] > Sure [y/n] > ", "  2. milk\n", "standard input has ended"]);
    assert_eq!(asked.stdout, "hi nobody true\n2 13\n");
    shell("ulimit -n 40; CLICOLOR_FORCE=1 ./tool children | tr '\\033' E")
        .prints("E[2m{E[0m\n    E[33mtrueE[0mE[2m,E[0m\nE[2m}E[0m\n");
}

#[test]
fn tasks_and_children_are_not_limited_by_descriptors() {
    let project = tool(TOOL);
    shell(&project, "ulimit -n 40; ./tool waiters").prints("all 1100 1100\n");
    shell(&project, "ulimit -n 40; mkfifo silent; ./tool abandoned 0<>silent").prints("true\n");
}

#[test]
fn a_signal_loses_no_printed_line() {
    let project = tool(TOOL);
    let interrupt = |mode, signal| {
        let mut command = Command::new("env");
        command.args(["--default-signal", "./tool", mode]).current_dir(project.path("."));
        let running = command.stdout(Stdio::piped()).spawn().unwrap();
        while fs::remove_dir(project.path("busy")).is_err() {
            std::thread::sleep(Duration::from_millis(5));
        }
        kill_process(Pid::from_child(&running), signal).unwrap();
        running
    };
    let printed = |mode, signal: Signal| {
        let output = interrupt(mode, signal).wait_with_output().unwrap();
        assert_eq!(output.status.signal(), Some(signal.as_raw()));
        String::from_utf8(output.stdout).unwrap()
    };
    for signal in [Signal::INT, Signal::TERM, Signal::HUP] {
        assert_eq!(printed("busy", signal), "step 1 done\n");
        // Here the signal may come in the middle of a write, and nothing must be sent twice or in part.
        let lines = printed("flood", signal);
        let count = lines.lines().count().max(1000);
        assert!(lines == (1..=count).map(|line| format!("{line}\n")).collect::<String>());
    }
    let mut unread = interrupt("flood", Signal::TERM);
    assert_eq!(unread.wait().unwrap().signal(), Some(Signal::TERM.as_raw()));
}

#[test]
fn closed_streams_are_not_reused() {
    let project = tool(TOOL);
    for closed in ["<&- >&-", "<&- 2>&- >/dev/null", "<&- >&- 2>&-"] {
        shell(&project, &format!("./tool closed {closed} && cat got && rm got")).prints("data");
    }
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
fn paths_are_as_in_lune() {
    let project = tool_or_lune_with(
        "require('@lune/fs') print(require('./parts/user'), pcall(require, './broken') or (pcall(require, './both')))",
        &[
            (".luaurc", r#"{"aliases": {"lib": "./lib"}}"#),
            (".config.luau", "error('only for other tools')"),
            ("parts/.config.luau", "return { luau = { aliases = { lib = './absent' } } }"),
            ("parts/inner/.luaurc", r#"{"aliases": {"bare": "lib/", "self": "../../lib"}}"#),
            ("parts/inner/deep.luau", "return require('@bare/part') .. require('@self/part')"),
            ("parts/user.luau", "return `{require('@lib')} {require('./inner/deep')} {type(require('./.config'))}`"),
            ("lib.luau", "return require('@self/part') .. '!', 'dropped'"),
            ("lib/part.lua", "return 'part'"),
            ("broken.luau", "local ="),
            ("both.luau", "return 1"),
            ("both/init.luau", "return 2"),
        ],
    );
    assert_eq!(shell(&project, "./tool").stdout, "part! partpart table false\n");
}

#[test]
fn an_unsupported_module_is_an_error_only_if_reached() {
    let project = Project::new(&[
        (".luaurc", r#"{"aliases": {"lune": "./types"}}"#),
        ("types/roblox.luau", "return {}"),
        ("sure.luau", "print(1, 2) require('@lune/roblox')"),
        ("unknown.luau", "require('@lune/nothing')"),
        ("maybe.luau", "require('@LUNE/Task') print(pcall(require, '@lune/roblox'))"),
    ]);
    project.luauc("build unknown.luau").says(1, &["@lune/nothing", "no such Lune module"]);
    project.luauc("build -O0 sure.luau").says(0, &["warning", "@lune/roblox", "not supported"]);
    let reached = project.execute("sure");
    reached.says(1, &["@lune/roblox", "not supported"]);
    assert_eq!(reached.stdout, "1 2\n");
    project.luauc("build -O0 maybe.luau").says(0, &["warning", "@lune/roblox", "not supported"]);
    assert!(project.execute("maybe").stdout.contains("not supported"));
    assert!(!contains(&project.read("maybe"), "hash algorithm"), "a module that is not required was linked");
}
