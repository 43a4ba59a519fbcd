//! `--remarks`: each one appears, and goes away when its advice is taken.

use crate::project::Project;

fn remarks(source: &str) -> String {
    let outcome = Project::new(&[("app.luau", source)]).luauc("build --remarks --emit ir app.luau");
    assert_eq!(outcome.code, Some(0), "{}", outcome.stderr);
    outcome.stderr
}

/// The source is slow with the first text in place of `@`, and has no remark with the second.
#[track_caller]
fn assert_advice_helps(source: &str, [slow, fast]: [&str; 2], parts: &[&str]) {
    let said = remarks(&source.replace('@', slow));
    parts.iter().for_each(|part| assert!(said.contains(part), "no `{part}` in:\n{said}"));
    assert_eq!(said.matches("remark: ").count(), 1, "{said}");
    assert_eq!(remarks(&source.replace('@', fast)), "");
}

#[test]
fn an_operand_of_several_types_is_named() {
    let source =
        "local function f(step@)\n\tfor i = 1, 9 do\n\t\tprint(i * step)\n\tend\nend\nf(({ 1, vector.one })[1])";
    let parts = ["app.luau:3:9", "^^^^^^^^", "`step` may be a number or a vector", "`step: number`"];
    assert_advice_helps(source, ["", ": number"], &parts);
    let source = "local t = { size = 1 } t.size = 'big' for i = 1, 9 do print(@ > t.size) end";
    assert_advice_helps(source, ["t.size", "(t.size :: number)"], &["`(t.size :: number)`"]);
}

#[test]
fn metamethods_are_named() {
    let source = "local t = setmetatable({}, { __index = @ }) for i = 1, 9 do print(t[i]) end";
    assert_advice_helps(source, ["function() end", "{}"], &["`t` may be a table whose `__index` is a function"]);
    let source = "local t = setmetatable({}, { __newindex = function() end }) for i = 1, 9 do @ end";
    assert_advice_helps(source, ["t[i] = 1", "rawset(t, i, 1)"], &["`t` may be a table whose `__newindex`"]);
}

#[test]
fn calls_that_cannot_be_inlined_are_shown() {
    let source = "local function a() end local all = { a, function() end, function() end } for i = 1, 2 do @() end";
    assert_advice_helps(source, ["all[i]", "a"], &["indirect"]);
    let source = "local function f(...) for i = 1, 9 do print(math.abs(@)) end end f(1)";
    assert_advice_helps(source, ["...", "(...)"], &["parentheses"]);
    let source = "local t = { 1 } for _ in @ do end";
    assert_advice_helps(source, ["string.gmatch('a', '.')", "ipairs(t)"], &["iterator"]);
}

#[test]
fn allocations_are_shown_only_inside_loops() {
    let source = "local function g(i) return @ end local kept = {} for i = 1, 9 do kept[i] = g(i) end";
    assert_advice_helps(source, ["{ i }", "i"], &["allocates a table", "app.luau:1:28"]);
    assert_advice_helps(source, ["function() return i end", "function() end"], &["allocates a closure"]);
    assert_advice_helps(source, ["'n' .. i", "'n'"], &["allocates a string"]);
    // A table may write a stored vector into the box that it has, but an unknown function needs a new one.
    let source = "local function g(i) return @ end for i = 1, 9 do print(g(i)) end";
    assert_advice_helps(source, ["vector.create(i, 0, 0)", "i"], &["allocates a vector"]);
}

#[test]
fn a_function_that_is_too_long_is_shown() {
    let source = format!("local n = 0\n{}@", "n = n * n + 1\n".repeat(6500));
    let loops = ["for i = 1, 9 do print(i) end", "print(function() for i = 1, 9 do print(i) end end)"];
    assert_advice_helps(&source, loops, &["too long", "app.luau:6502"]);
}

#[test]
fn remarks_come_also_when_the_program_is_in_the_cache() {
    let project = Project::new(&[("app.luau", "for i = 1, 2 do print(#{ i }) end")]);
    project.luauc("run app.luau").prints("1\n1\n");
    project.luauc("build --remarks app.luau").says(0, &["allocates a table"]);
    project.luauc("build --remarks -O0 app.luau").says(0, &["no remarks"]);
}
