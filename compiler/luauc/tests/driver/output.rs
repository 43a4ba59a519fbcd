//! A build never loses a file, whether it succeeds, fails or is stopped.

use std::os::unix::fs::{FileTypeExt, symlink};
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};
use std::{fs, thread};

use crate::project::{HELLO, Project, names_in};

#[test]
fn no_input_is_overwritten() {
    let files = [("app", "require('@lib')"), ("lib.luau", "return 1"), (".luaurc", r#"{"aliases": {"lib": "./lib"}}"#)];
    let project = Project::new(&files);
    symlink("lib.luau", project.path("soft")).unwrap();
    fs::hard_link(project.path("app"), project.path("hard")).unwrap();
    project.luauc("build app").says(1, &["would overwrite the source file app", "-o"]);
    for output in ["./lib.luau", "../project/app", ".luaurc", "soft", "hard", "app --emit ir"] {
        project.luauc(&format!("build app -o {output}")).says(1, &["would overwrite"]);
    }
    files.iter().for_each(|(name, text)| assert_eq!(project.read(name), text.as_bytes()));
}

#[test]
fn an_impossible_output_is_named() {
    let project = Project::new(&[("app.luau", HELLO), ("app/notes", "")]);
    project.luauc("build app.luau").says(1, &["it is a folder", "-o"]);
    project.luauc("build app.luau -o absent/app").says(1, &["there is no folder absent"]);
}

#[test]
fn links_and_pipes_are_written_through() {
    let project = Project::new(&[("app.luau", HELLO), ("real", "old")]);
    symlink("real", project.path("link")).unwrap();
    project.luauc("build app.luau -o link").prints("");
    project.execute("real").prints("hello\n");

    let pipe = project.path("pipe");
    assert!(Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    let reader = thread::spawn(move || (fs::read(&pipe).unwrap(), pipe.metadata().unwrap().file_type().is_fifo()));
    project.luauc("build app.luau -o pipe").prints("");
    assert!(reader.join().unwrap() == (project.read("real"), true));
}

#[test]
fn a_running_program_can_be_replaced() {
    let project = Project::new(&[("app.luau", "while true do print('more') end")]);
    project.luauc("build app.luau").prints("");
    let mut running = Command::new(project.path("app")).stdout(Stdio::piped()).spawn().unwrap();
    project.write("app.luau", HELLO);
    let rebuilt = project.luauc("build app.luau");
    running.kill().and_then(|()| running.wait()).unwrap();
    rebuilt.prints("");
    project.execute("app").prints("hello\n");
}

#[test]
fn a_failed_or_interrupted_build_leaves_the_old_output_and_no_litter() {
    let project = Project::new(&[("app.luau", HELLO), ("app", "old")]);
    // The linker has begun its output, and waits for luauc to go.
    let interrupt =
        |signal| format!("echo half >\"$2\"; kill -{signal} $PPID; while kill -0 $PPID; do sleep 0.05; done");
    let failure = "echo half >\"$2\"; exit 1".into();
    for (script, code, signal) in
        [(failure, Some(1), None), (interrupt(15), None, Some(15)), (interrupt(6), Some(70), None)]
    {
        project.use_linker(&script);
        let status = project.command(&["build", "app.luau"]).output().unwrap().status;
        assert_eq!((status.code(), status.signal()), (code, signal));
        assert_eq!(project.read("app"), b"old");
        assert_eq!(names_in(&project.path(".")), ["app", "app.luau", "toolchain.toml", "tools"]);
        assert_eq!(names_in(&project.outside("temporary")), [""; 0]);
    }
}

#[test]
fn a_crash_is_owned_up_to() {
    let project = Project::hello();
    for signal in ["SEGV", "ABRT"] {
        project.use_linker(&format!("kill -{signal} $PPID; while kill -0 $PPID; do sleep 0.05; done"));
        project.luauc("build app.luau -O0").says(70, &["internal error", signal, "this is a bug in luauc"]);
    }
}
