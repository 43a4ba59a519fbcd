//! Very large sources, and programs that run out of memory or must stay within little of it.

use std::process::Command;

use crate::project::{Outcome, Project, run};

const HUNGRY: &str = include_str!("hungry.luau");

fn run_within(project: &Project, megabytes: u32, task: &str) -> Outcome {
    let script = format!("ulimit -v {} && exec ./app {task}", megabytes * 1024);
    run(Command::new("sh").args(["-c", &script]).current_dir(project.path(".")).env_remove("LUAUC_GC_STRESS"))
}

#[test]
fn a_shortage_of_memory_is_an_error_that_a_program_survives() {
    let project = Project::new(&[("app.luau", HUNGRY)]);
    assert_eq!(project.luauc("build app.luau").code, Some(0));
    for task in
        "list wide short_strings long_strings keys classes metatables weak_tables coroutines loadstring".split(' ')
    {
        run_within(&project, 300, task).prints(&format!("{task}\tfalse\tnot enough memory\t1000000\n"));
    }
    for task in ["garbage", "stubborn", "long_text"] {
        run_within(&project, 300, task).prints(&format!("{task}\ttrue\tnil\t1000000\n"));
    }
    run_within(&project, 2000, "million").prints("million\ttrue\t500000500000\t1000000\n");
}

#[test]
fn endless_nesting_is_refused() {
    let nested = |open: &str, close: &str| format!("local a print({}a{})", open.repeat(100_000), close.repeat(100_000));
    for (open, close) in [("(", ")"), ("{", "}"), ("a + ", ""), ("a .. ", ""), ("not ", ""), ("", ".a"), ("", "()")] {
        let project = Project::new(&[("app.luau", &nested(open, close))]);
        project.luauc("build app.luau").says(1, &["Exceeded allowed recursion depth"]);
    }
}

#[test]
fn large_constant_tables() {
    let (elements, fields): (String, String) = (0..100_000).map(|n| (format!("{n},"), format!("k{n}='v{n}',"))).unzip();
    let source = format!("local a, b = {{{elements}}}, {{{fields}}} print(#a, a[#a], b.k99999)");
    Project::new(&[("app.luau", &source)]).luauc("run app.luau").prints("100000\t99999\tv99999\n");
}

#[test]
fn one_function_of_half_a_megabyte() {
    let body: String = (0..11_000).map(|n| format!("if a > {n} then t.x += a * {n} else a += 1 end\n")).collect();
    let source = format!("local function f(a, t)\n{body}return a, t.x end print(f(5, {{ x = 1 }}))");
    assert!(source.len() > 500_000);
    Project::new(&[("app.luau", &source)]).luauc("run app.luau").prints("11000\t51\n");
}
