//! `stdio.prompt` and output, on a terminal.

use std::os::unix::process::ExitStatusExt;

use rustix::process::Signal;

use crate::host::{tool, tool_or_lune};
use crate::terminal::Terminal;

const UP: &str = "\x1b[A";
const DOWN: &str = "\x1b[B";
const RIGHT: &str = "\x1b[C";
const LEFT: &str = "\x1b[D";

const ASKER: &str = r#"
local fs, process = require("@lune/fs"), require("@lune/process")
local stdio, task = require("@lune/stdio"), require("@lune/task")
local menu = { "tea", "milk", "rum" }
local function meanwhile(action)
    local asking = task.spawn(stdio.prompt, "select", "One", menu)
    repeat task.wait() until fs.isFile(process.args[1])
    action(asking)
end
local modes = {}
function modes.bare() print(stdio.prompt()) end
function modes.text() print(stdio.prompt("text", "Name", "no body")) end
function modes.confirm() print(stdio.prompt("confirm", "Sure"), stdio.prompt("confirm", "Really", true)) end
function modes.select() print(stdio.prompt("select", "One", menu)) end
function modes.paged() print(stdio.prompt("select", "One", ("abcdefghij"):split(""))) end
function modes.many()
    local chosen = stdio.prompt("multiselect", "Many", menu)
    print(chosen and "=" .. table.concat(chosen))
end
function modes.partial() stdio.write("no line break") repeat until fs.isFile("partial") end
function modes.exit() meanwhile(function() process.exit(3) end) end
function modes.close() meanwhile(coroutine.close) end
function modes.full() meanwhile(print) end
function modes.cancel() meanwhile(function(asking) task.cancel(asking) print(stdio.readLine()) end) end
modes[process.args[1]]()
"#;

const ONE: &str = "? One ›\n  tea\n  milk\n  rum";

#[test]
fn keys_and_screens_are_as_in_lune() {
    let project = tool_or_lune(ASKER);
    let converse = |arguments: &str, steps: &[(&[&str], &str)]| {
        let mut terminal = Terminal::run(&project, &format!("./tool {arguments}"));
        for (keys, screen) in steps {
            if !keys.is_empty() {
                terminal.press(&keys.concat());
            }
            terminal.shows(screen);
        }
        assert!(terminal.ends_restored().success());
    };
    converse("bare", &[(&[], "›"), (&["\r"], "·")]);
    converse("bare </dev/null", &[(&["é\t\x04", UP, "x"], "› éx"), (&["\r"], "· éx\néx")]);
    converse(
        "text",
        &[
            (&[], "? Name › no body"),
            (&[LEFT, LEFT, "\x7fa", RIGHT, "d"], "? Name › no baddy"),
            (&["\x1bb\x1bb\x1bfs\r"], "✔ Name · no sbaddy\nno sbaddy"),
        ],
    );
    converse(
        "confirm",
        &[
            (&[], "? Sure (y/n) ›"),
            (&["\rqN"], "✔ Sure · no\n? Really (y/n) › yes"),
            (&["\r"], "✔ Sure · no\n✔ Really · yes\nfalse true"),
        ],
    );
    converse(
        "select",
        &[
            (&[], ONE),
            (&["\r", DOWN, "j"], "? One ›\n  tea\n❯ milk\n  rum"),
            (&["k", UP], "? One ›\n  tea\n  milk\n❯ rum"),
            (&["\t\t\x1b[Z\r"], "✔ One · tea\n1"),
        ],
    );
    converse("select", &[(&[UP, " "], "✔ One · rum\n3")]);
    converse("select", &[(&["\x1b"], "nil")]);
    converse(
        "paged",
        &[
            (&[], "? One › [Page 1/3]\n  a\n  b\n  c\n  d"),
            (&[LEFT], "? One › [Page 3/3]\n❯ i\n  j"),
            (&[RIGHT, "l", UP, "\r"], "✔ One · d\n4"),
        ],
    );
    converse(
        "many",
        &[
            (&[], "? Many ›\n⬚ tea\n⬚ milk\n⬚ rum"),
            (&[UP, " "], "? Many ›\n⬚ tea\n⬚ milk\n✔ rum"),
            (&["a", UP, " \r"], "✔ Many · tea, rum\n=13"),
        ],
    );
    converse("many", &[(&["aa\r"], "✔ Many ·\n=")]);
    converse("many", &[(&[" q"], "nil")]);

    let mut terminal = Terminal::run(&project, "./tool partial");
    terminal.shows("no line break");
    project.write("partial", "");
    assert!(terminal.ends_restored().success());
}

#[test]
fn the_terminal_is_restored_however_a_prompt_ends() {
    let project = tool(ASKER);
    let asking = |arguments: &str| {
        let mut terminal = Terminal::run(&project, &format!("./tool {arguments}"));
        terminal.shows(ONE);
        project.write(arguments.split(' ').next().unwrap(), "");
        terminal
    };
    assert_eq!(asking("select").press("\x1a\x1c\x03").ends_restored().signal(), Some(Signal::INT.as_raw()));
    for signal in [Signal::TERM, Signal::HUP] {
        assert_eq!(asking("select").signal(signal).ends_restored().signal(), Some(signal.as_raw()));
    }
    assert_eq!(asking("exit").ends_restored().code(), Some(3));
    assert_eq!(asking("close").ends_restored().code(), Some(0));
    assert_eq!(asking("full >/dev/full").ends_restored().code(), Some(1));
    let mut cancelled = asking("cancel");
    cancelled.type_line("echoed").shows(&format!("{ONE}\nechoed\nechoed"));
    assert!(cancelled.ends_restored().success());

    let mut wrapped = Terminal::run(&project, "./tool text");
    wrapped.press(&"x".repeat(14)).shows("? Name › no bodyxxxxxxxxxxxxxx");
    wrapped.press(&["yz", LEFT, LEFT, LEFT].concat()).shows("? Name › no bodyxxxxxxxxxxxxxx\nyz");
    wrapped.press("\x7f").shows("? Name › no bodyxxxxxxxxxxxxxy\nz");
    wrapped.press("\x7f\x7f\r").shows("✔ Name · no bodyxxxxxxxxxxxyz\nno bodyxxxxxxxxxxxyz");
}
