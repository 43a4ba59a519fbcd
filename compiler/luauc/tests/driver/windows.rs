//! What the cases cannot show of a Windows executable, in Wine. `windows.luau` is the program.

use std::process::Command;

use rustix::process::Signal;

use crate::project::{Project, run};
use crate::terminal::Terminal;

fn built() -> Project {
    let project = Project::new(&[("app.luau", include_str!("windows.luau"))]);
    project.luauc("build app.luau --target windows -O0").prints("");
    project
}

fn wine(project: &Project, task: &str) -> Command {
    let mut command = Command::new("wine");
    command.args(["app.exe", task]).current_dir(project.path("."));
    command
}

#[test]
#[ignore = "scripts/test-cross runs it"]
fn names_are_utf8_and_bytes_pass_unchanged() {
    let project = built();
    run(wine(&project, "files").arg("é 😀").env("WORD", "日本"))
        .prints("windows é 😀 日本\nß.txt é true 7\nfalse 7 false\nfalse true\n");
    assert_eq!(project.read("日本/é/😀.txt"), b"a\r\nb\n\x1ac");
    let output = wine(&project, "bytes").output().unwrap();
    assert_eq!((&*output.stdout, &*output.stderr), (&b"one\ntwo\r\n\x1a\0\xff\xc3\xa9\n"[..], &b"\n\xff"[..]));
}

#[test]
#[ignore = "scripts/test-cross runs it"]
fn children_get_their_arguments_and_streams() {
    run(&mut wine(&built(), "children"))
        .prints("true\n日本 földer\ntrue true 7 false\n3\nfalse\nanother task runs meanwhile\ntrue\n9\n");
}

#[test]
#[ignore = "scripts/test-cross runs it"]
fn the_console_takes_prompts_and_interruptions() {
    let project = built();
    let mut terminal = Terminal::run(&project, "wine app.exe prompts");
    for (shown, keys) in [("Name", "añ日x\x7f\r"), ("blue", "\x1b[B\x1b[B\x1b[B\x1b[A\r")] {
        terminal.output_with(shown);
        terminal.press(keys);
    }
    terminal.output_with("!");
    assert_eq!(project.read("answers"), "añ日 2".as_bytes());

    let mut terminal = Terminal::run(&project, "wine app.exe interrupted >printed");
    terminal.output_with("started");
    terminal.signal(Signal::INT).ends();
    assert_eq!(project.read("printed"), b"printed\nbuffered\n");
}
