//! `-g`, as gdb and the symbol table show it.

use std::process::Command;

use object::{Object, ObjectSymbol};

use crate::project::{Project, run};

const APP: &str = "local shapes = require('./shapes')

local function describe(side)
	local area = shapes.area(side)
	return `{side}: {area}`
end

local function report(count)
	local lines = {}
	for side = 1, count do
		local line = describe(side)
		table.insert(lines, line)
	end
	print(table.concat(lines, ', '))
end

report(3)
";

const SHAPES: &str = "local shapes = {}
function shapes.area(side)
	print('measuring')
	return side * side
end
return shapes
";

fn debuggable(level: &str) -> Project {
    let project = Project::new(&[("app.luau", APP), ("shapes.luau", SHAPES)]);
    project.luauc(&format!("build -g {level} app.luau")).prints("");
    project
}

#[track_caller]
fn assert_session(project: &Project, commands: &[&str], expected: &[&str]) {
    let mut gdb = Command::new("gdb");
    gdb.args(["--batch", "--nx"]).args(commands.iter().flat_map(|command| ["-ex", command]));
    let outcome = run(gdb.arg(project.path("app")).current_dir("/"));
    let mut rest = &*outcome.stdout;
    for part in expected {
        let found = rest.split_once(part);
        rest = found.unwrap_or_else(|| panic!("no `{part}` in its turn in:\n{}{}", outcome.stdout, outcome.stderr)).1;
    }
}

#[test]
fn gdb_stops_at_a_line_and_steps_over_and_into_calls() {
    assert_session(
        &debuggable("-O0"),
        &["break app.luau:12", "run", "next", "next", "step", "next", "step", "next", "backtrace"],
        &[
            "report () at app.luau:12",
            "table.insert(lines, line)",
            "for side = 1, count do",
            "local line = describe(side)",
            "describe () at app.luau:3",
            "local area = shapes.area(side)",
            "#0  area () at ",
            "shapes.luau:3",
            "describe () at app.luau:4",
            "report () at app.luau:11",
            "main_chunk () at app.luau:17",
        ],
    );
}

#[test]
fn a_backtrace_of_optimised_code_shows_inlined_calls() {
    assert_session(
        &debuggable("-O2"),
        &["break shapes.luau:3", "break app.luau:12", "run", "backtrace", "continue"],
        &["#0  area () at ", "describe () at app.luau:4", "report () at app.luau:11", "report () at app.luau:12"],
    );
}

#[test]
fn a_backtrace_passes_through_the_library() {
    let source =
        "local function less(a, b)\n\treturn a < b\nend\npcall(function()\n\ttable.sort({ 2, 1 }, less)\nend)\n";
    let project = Project::new(&[("app.luau", source)]);
    project.luauc("build -g -O0 app.luau").prints("");
    assert_session(
        &project,
        &["break less", "run", "backtrace"],
        &["#0  less () at ", "function_at_4 () at app.luau:5", "main_chunk () at app.luau:4"],
    );
}

#[test]
fn symbols_name_the_functions_for_profilers_and_the_program_is_the_same() {
    let project = debuggable("-O2");
    project.execute("app").prints("measuring\nmeasuring\nmeasuring\n1: 1, 2: 4, 3: 9\n");
    let has_symbol = |bytes: Vec<u8>| {
        let file = object::File::parse(&*bytes).unwrap();
        file.symbols().any(|symbol| symbol.name().is_ok_and(|name| name.contains(".report")) && symbol.size() > 0)
    };
    assert!(has_symbol(project.read("app")));
    project.luauc("build app.luau").prints("");
    assert!(!has_symbol(project.read("app")));
}
