//! Very large sources, and programs that run out of memory or must stay within little of it.

use std::fs::File;
use std::process::Command;

use crate::project::{LUAUC, Outcome, Project, run};

const HUNGRY: &str = include_str!("hungry.luau");

fn run_within(project: &Project, megabytes: u32, line: &str) -> Outcome {
    run_limited(project, &format!("-v {}", megabytes * 1024), line)
}

/// Also limits it to a minute of processor time.
fn run_limited(project: &Project, limit: &str, line: &str) -> Outcome {
    let script = format!("ulimit {limit} && ulimit -t 60 && exec {line}");
    let mut command = Command::new("sh");
    command.args(["-c", &script, LUAUC]).current_dir(project.path(".")).env_remove("LUAUC_GC_STRESS");
    // Each further arena of the C library's allocator would take 64 MB of addresses.
    run(command.env("MALLOC_ARENA_MAX", "1"))
}

fn build_within(project: &Project, megabytes: u32) -> Outcome {
    run_within(project, megabytes, "\"$0\" build app.luau --no-cache")
}

fn long_function(lines: u32) -> String {
    let body: String = (0..lines).map(|n| format!("if a > {n} then t.x += a * {n} else a += 1 end\n")).collect();
    format!("local function f(a, t)\n{body}return a, t.x end print(f(5, {{ x = 1 }}))")
}

#[test]
fn a_shortage_of_memory_is_an_error_that_a_program_survives() {
    let project = Project::new(&[("app.luau", HUNGRY)]);
    assert_eq!(project.luauc("build app.luau").code, Some(0));
    for task in
        "list wide short_strings long_strings keys classes metatables weak_tables coroutines loadstring".split(' ')
    {
        run_within(&project, 300, &format!("./app {task}"))
            .prints(&format!("{task}\tfalse\tnot enough memory\t1000000\n"));
    }
    for task in ["garbage", "stubborn", "long_text"] {
        run_within(&project, 300, &format!("./app {task}")).prints(&format!("{task}\ttrue\tnil\t1000000\n"));
    }
    run_within(&project, 2000, "./app million").prints("million\ttrue\t500000500000\t1000000\n");
}

#[test]
fn stacks_take_little_memory_and_give_it_back() {
    let project = Project::new(&[("app.luau", include_str!("stacks.luau"))]);
    project.luauc("build app.luau").prints("");
    // A limit on data counts all writable memory, touched or not, as a system without overcommit does.
    for (task, megabytes) in [("buffers", 520), ("overflows", 160), ("abandoned", 400), ("million", 600)] {
        run_limited(&project, &format!("-d {}", megabytes * 1024), &format!("./app {task}")).prints("done\n");
    }
}

#[test]
fn frames_larger_than_a_segment_recur_in_a_crowd() {
    // LLVM gives each of these calls places of its own in the frame, and the numbers outlive them all.
    let numbers: String = (0..180).map(|n| format!("local n{n} = depth + {n}\n")).collect();
    let calls: String = (0..900).map(|n| format!("t.x = math.max(t.x, t[{n}] or 0, select(1, depth))\n")).collect();
    let sum: String = (0..180).map(|n| format!(" + n{n}")).collect();
    let source = format!(
        "local function f(depth, t) {numbers} {calls}
            return (if depth == 0 then coroutine.yield() else f(depth - 1, t)) {sum}
        end
        local threads, total = {{}}, 0
        for i = 1, 300 do threads[i] = coroutine.wrap(f) threads[i](3, {{ x = 0 }}) end
        for i = 1, 300 do total += threads[i](i) end
        print(total)"
    );
    let project = Project::new(&[("app.luau", &source)]);
    for level in ["-O0", "-O2"] {
        project.luauc(&format!("run app.luau {level}")).prints("19701150\n");
    }
}

#[test]
fn the_stack_of_the_process_may_be_small() {
    let source = "require('@lune/task')
        local function r(n) if n == 0 then return 0 end return r(n - 1) + 1 end
        error(setmetatable({}, { __tostring = function() return 'depth ' .. r(19000) end }))";
    let project = Project::new(&[("app.luau", source)]);
    project.luauc("build app.luau").prints("");
    run_limited(&project, "-s 128", "./app").says(1, &["depth 19000"]);
}

#[test]
fn endless_nesting_is_refused() {
    let nested = |open: &str, close: &str| format!("local a print({}a{})", open.repeat(100_000), close.repeat(100_000));
    for (open, close) in [("(", ")"), ("{", "}"), ("a + ", ""), ("a .. ", ""), ("not ", ""), ("", ".a"), ("", "()")] {
        let project = Project::new(&[("app.luau", &nested(open, close))]);
        build_within(&project, 2000).says(1, &["Exceeded allowed recursion depth"]);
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
    let source = long_function(11_000);
    assert!(source.len() > 500_000);
    Project::new(&[("app.luau", &source)]).luauc("run app.luau").prints("11000\t51\n");
}

#[test]
fn a_huge_source_gives_a_result_or_a_refusal() {
    let text = "some text\n".repeat(2_000_000);
    let project = Project::new(&[("app.luau", &format!("--[[{text}]] print(#[[{text}]])"))]);
    build_within(&project, 2000).prints("");
    project.execute("app").prints("20000000\n");

    // In turn these are too much for LLVM, for the estimate of what it needs, and for the parser.
    for (lines, limit, refusal) in
        [(25_000, 750, "while compiling f@"), (110_000, 2000, "to compile f@"), (600_000, 750, "")]
    {
        project.write("app.luau", long_function(lines));
        build_within(&project, limit)
            .says(1, &[format!("error: not enough memory {refusal}").trim_end(), "split very long"]);
    }
    File::create(project.path("app.luau")).unwrap().set_len(5 << 30).unwrap();
    build_within(&project, 2000).says(1, &["over the limit of 4 GiB"]);
}
