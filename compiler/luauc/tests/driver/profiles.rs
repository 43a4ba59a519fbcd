//! `--profile-generate` and `--profile-use`. The generator tries programs with profiles that mislead.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use luauc_profile::Profile;
use rustix::process::{Pid, Signal, kill_process};

use crate::project::{Outcome, Project, names_in, run};

const SHAPES: &str = "
local shapes = {}
function shapes.double(value) return value + value end
function shapes.describe(value) return `<{value}>` end
return shapes";

const APP: &str = "
local shapes = require('./shapes')
local kind = ...
local values = { number = 2, vector = vector.create(1, 2, 3), text = '21' }
local last
for _ = 1, 500 do
    last = shapes.double(values[kind])
    if kind == 'text' then
        last = shapes.describe(last)
    end
end
print(last)";

const ENDINGS: &str = "
local process = require('@lune/process')
local way = process.args[1]
if way == 'exit' then process.exit(3) elseif way == 'error' then error('stop') end
if way == 'signal' then require('@lune/stdio').ewrite('ready\\n') require('@lune/task').wait(60) end
if way == 'busy' then
    require('@lune/stdio').ewrite('ready\\n')
    while os.clock() < 60 do string.rep('x', 100000) end
end";

impl Project {
    fn train(&self, input: &str) -> Outcome {
        run(Command::new(self.path("training")).arg(input).current_dir(self.path(".")))
    }

    /// How often the function of this name has been called.
    fn calls_of(&self, name: &str, file: &str) -> u64 {
        let profile = Profile::parse(&self.read(file)).unwrap();
        let (_, record) = profile.functions.iter().find(|(key, _)| key.contains(&format!(":{name}:"))).unwrap();
        record.counts.first().copied().unwrap_or(0)
    }
}

fn has_fast_body(ir: &str, name: &str) -> bool {
    ir.lines().any(|line| line.starts_with("fast ") && line.contains(name))
}

fn trained() -> Project {
    let project = Project::new(&[("app.luau", APP), ("shapes.luau", SHAPES)]);
    project.luauc("build app.luau --profile-generate -o training").prints("");
    project.train("number").prints("4\n");
    project
}

#[test]
fn a_profile_shapes_the_code_and_never_the_results() {
    let project = trained();
    let ir = |options| project.luauc(&format!("build app.luau --emit ir{options}")).stdout;
    let (guessed, profiled) = (ir(""), ir(" --profile-use luauc.profile"));
    assert!(guessed.contains("any = Add") && has_fast_body(&guessed, "describe"), "{guessed}");
    assert!(!profiled.contains("any = Add") && !has_fast_body(&profiled, "describe"), "{profiled}");
    for (input, output) in [("number", "4\n"), ("vector", "2, 4, 6\n"), ("text", "<42>\n")] {
        project.luauc(&format!("run app.luau --profile-use luauc.profile {input}")).prints(output);
    }
    project.luauc("build app.luau --profile-use luauc.profile --emit obj --target armv7").prints("");
}

#[test]
fn a_profile_tells_the_slot_where_constructors_disagree() {
    let source = "local boxes = { { width = 1 }, { x = 0, width = 2 }, { y = 0, z = 0, width = 3 } }
local sum = 0
for _ = 1, 1000 do sum += boxes[tonumber(...)].width end
print(sum)";
    let project = Project::new(&[("app.luau", source)]);
    project.luauc("build app.luau --profile-generate -o training").prints("");
    project.train("3").prints("3000\n");
    let ir = |options| project.luauc(&format!("build app.luau --emit ir{options}")).stdout;
    assert!(!ir("").contains("likely slot") && ir(" --profile-use luauc.profile").contains("likely slot 2"));
    project.luauc("run app.luau --profile-use luauc.profile 2").prints("2000\n");
}

#[test]
fn a_function_whose_hot_calls_are_all_inlined_gets_no_fast_body() {
    let source = "local function absorbed(x) return x * 2 + 1 end
local function shared(x) return x * 3 + 1 end
local sum = absorbed(5)
for i = 1, 100000 do sum += absorbed(i) + shared(i) + select(2, pcall(shared, i)) end
print(sum, absorbed(... or 1))";
    let project = Project::new(&[("app.luau", source)]);
    project.luauc("build app.luau --profile-generate -o training").prints("");
    project.train("2").prints("40000700011\t5\n");
    let ir = project.luauc("build app.luau --emit ir --profile-use luauc.profile").stdout;
    assert!(!has_fast_body(&ir, "absorbed") && has_fast_body(&ir, "shared"), "{ir}");
    project.luauc("run app.luau --profile-use luauc.profile 0.5").prints("40000700011\t2\n");
}

#[test]
fn runs_add_up_even_at_once() {
    let project = trained();
    std::thread::scope(|scope| (0..6).for_each(|_| _ = scope.spawn(|| project.train("text").prints("<42>\n"))));
    assert_eq!(["double", "describe"].map(|name| project.calls_of(name, "luauc.profile")), [3500, 3000]);
    let mut elsewhere = Command::new(project.path("training"));
    run(elsewhere.arg("number").env("LUAUC_PROFILE_FILE", project.path("new/app.profile"))).prints("4\n");
    assert_eq!(project.calls_of("double", "new/app.profile"), 500);
    assert_eq!(names_in(&project.path(".")), ["app.luau", "luauc.profile", "new", "shapes.luau", "training"]);
}

#[test]
fn every_way_out_writes_the_profile() {
    let project = Project::new(&[("app.luau", ENDINGS)]);
    project.luauc("build app.luau --profile-generate -o training").prints("");
    for (way, code) in [("return", 0), ("exit", 3), ("error", 1)] {
        project.train(way).says(code, &[]);
    }
    // A busy program is often inside the allocator, which the writing of the profile needs too.
    for way in ["signal"].into_iter().chain(["busy"; 20]) {
        let mut command = Command::new("env");
        command.args(["--default-signal", "./training", way]).current_dir(project.path("."));
        let mut waiting = command.stderr(Stdio::piped()).spawn().unwrap();
        assert_eq!(BufReader::new(waiting.stderr.take().unwrap()).lines().next().unwrap().unwrap(), "ready");
        kill_process(Pid::from_child(&waiting), Signal::TERM).unwrap();
        assert_eq!(waiting.wait().unwrap().code(), None);
    }
    assert_eq!(project.calls_of("main_chunk", "luauc.profile"), 24);
}

#[test]
fn only_a_function_that_has_changed_is_stale() {
    let project = trained();
    let line = "run app.luau --profile-use luauc.profile number";
    project.write("app.luau", format!("-- A comment moves every line.\n{}", APP.replace("500", "700")));
    project.luauc(line).prints("4\n");
    project.write("shapes.luau", SHAPES.replace("value + value", "value + value + value"));
    for _ in 0..2 {
        let outcome = project.luauc(line);
        outcome.says(0, &["note: the profile is stale: it lacks 1 of 4 functions (double@./shapes.luau:3)"]);
        assert_eq!(outcome.stdout, "6\n");
    }
}

#[test]
fn a_damaged_profile_is_an_error_and_is_kept() {
    let project = trained();
    let build = || project.luauc("build app.luau --profile-use luauc.profile");
    project.luauc("build app.luau --profile-use luauc.profile -o luauc.profile").says(1, &["luauc.profile"]);
    let whole = project.read("luauc.profile");
    project.write("luauc.profile", &whole[..whole.len() - 4]);
    build().says(1, &["cannot use the profile luauc.profile: it is damaged: its end is missing"]);
    project.write("luauc.profile", "notes");
    build().says(1, &["it is not a profile"]);
    project.train("number").says(0, &["cannot add to the profile", "this run is in"]);
    assert_eq!(project.read("luauc.profile"), b"notes");
    project.luauc("build app.luau --profile-use absent").says(1, &["cannot read the profile absent"]);
}
