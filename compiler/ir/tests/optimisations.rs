//! Shows that each optimisation fires, on the text form of fast bodies. `tests/cases/guesses` has the programs in which
//! their guesses are wrong.

use luauc_ir::{Module, OptLevel, Options, Program, compile, ssa};

fn program(source: &str, level: OptLevel) -> Program {
    let chunk = luauc_syntax::parse(source.as_bytes()).expect("the source parses");
    let program = compile(
        &[Module { name: b"test".into(), chunk, requires: Default::default() }],
        Options { level, vector_size: 3, host: Default::default() },
    );
    program.fast_bodies.iter().flatten().for_each(|body| ssa::verify(body).expect("the body is sound"));
    program
}

/// The fast body of the function `f`, without its exits and lines.
fn fast_at(source: &str, level: OptLevel) -> String {
    let text = program(source, level).to_string();
    let lines = text.lines().skip_while(|line| !(line.starts_with("fast ") && line.contains(" f@"))).skip(1);
    let body: Vec<_> = lines.take_while(|line| !line.is_empty()).filter_map(|line| line.split("  ;").next()).collect();
    assert!(!body.is_empty(), "f has no fast body in\n{text}");
    body.join("\n")
}

fn fast(source: &str) -> String {
    fast_at(source, OptLevel::O2)
}

/// The first block of the innermost loop of `f`.
fn loop_start(source: &str) -> String {
    let body = fast(source);
    let (_, rest) = body.rsplit_once("  loop b").expect("f has a loop");
    rest.lines().skip(1).take_while(|line| line.starts_with("    ")).collect::<Vec<_>>().join("\n")
}

#[track_caller]
fn assert_counts(text: &str, counts: &[(&str, usize)]) {
    for &(part, count) in counts {
        assert_eq!(text.matches(part).count(), count, "for `{part}` in\n{text}");
    }
}

#[test]
fn the_lowest_level_has_only_generic_bodies() {
    assert!(
        program("local function f(x) return x + 1 end print(f(1))", OptLevel::O0)
            .fast_bodies
            .iter()
            .all(Option::is_none)
    );
}

#[test]
fn annotated_and_inferred_parameters_arrive_unboxed() {
    for source in
        ["local function f(x: number) return x * x end return f", "local function f(x) return x * x end print(f(2))"]
    {
        assert_counts(&fast(source), &[("f64 = Parameter(1)", 1), ("f64 = Mul", 1), ("Guard", 0)]);
    }
}

#[test]
fn an_operand_that_may_have_a_metamethod_is_not_guarded() {
    let body = fast(
        "local m = { __add = function() return 1 end } local function f(x) return x + 1 end f(setmetatable({}, m)) f(1)",
    );
    assert_counts(&body, &[("any = Add", 1), ("Guard", 0)]);
}

#[test]
fn loop_counters_and_counts_are_integers() {
    let body = loop_start("local function f() local n = 0 for i = 1, 100 do n += i % 3 end return n end return f");
    assert_counts(&body, &[("int 1..100 = Phi", 1), ("int 0..2 = Mod", 1), ("f64", 0)]);
}

#[test]
fn a_product_that_may_be_negative_zero_stays_a_number() {
    assert_counts(
        &loop_start("local function f(t) for i = -1, 1 do t[1] = i * 0 end end return f"),
        &[("f64 = Mul", 1)],
    );
}

#[test]
fn library_functions_are_instructions_also_through_variables() {
    let source = "local band if bit32 then band = bit32.band end
        local function f(b, x) return band(buffer.readu8(b, 1), math.floor(x)) end return f";
    assert_counts(&fast(source), &[("Read(U8)", 1), ("Math(Floor)", 1), ("Bit(And)", 1), ("Call", 0)]);
}

#[test]
fn vectors_and_integers_are_boxed_only_at_the_end() {
    let vectors = "local function f(a: vector, b: vector) return vector.cross(a + b, a * 2) end return f";
    let integers = "local function f(a, b) return integer.mul(integer.add(a, b), 3i) end return f";
    [vectors, integers].into_iter().for_each(|source| assert_counts(&fast(source), &[("= Box", 1), ("Call", 0)]));
}

#[test]
fn known_callees_are_called_directly_or_inlined() {
    let source = "local function g(x) return x + 1 end local function f(x) return g(x) * 2 end print(f(1))";
    assert_counts(&fast_at(source, OptLevel::O1), &[("Call(Direct", 1)]);
    assert_counts(&fast(source), &[("Call", 0), ("Add", 1)]);
}

#[test]
fn methods_are_inlined_behind_one_check() {
    let source = "local C = {} C.__index = C function C:area() return self.side * self.side end
        local function f(s) return s:area() end print(f(setmetatable({ side = 2 }, C)))";
    assert_counts(&fast(source), &[("GetMethod", 1), ("GetField", 1), ("Call", 0)]);
}

#[test]
fn a_read_is_reused_until_something_may_change_it() {
    assert_counts(&fast("local function f(t) t.y = t.x + t.x return t.x + t.y end return f"), &[("GetField", 1)]);
    assert_counts(&fast("local function f(t, g) local a = t.x g() return a + t.x end return f"), &[("GetField", 2)]);
}

#[test]
fn an_update_in_place_cannot_reshape_its_table() {
    assert_counts(
        &fast("local function f(t, i: number) t.x += 1 t[i] += 1 end return f"),
        &[("ReplaceField", 1), ("ReplaceIndex", 1)],
    );
}

#[test]
fn invariant_checks_and_reads_leave_the_loop() {
    let source =
        "local function f(t) local sum = 0 for i = 1, 9 do sum += t.scale * t.items[i] end return sum end return f";
    assert_counts(&loop_start(source), &[("GetField", 0), ("= Get", 1)]);
}

#[test]
fn a_tight_loop_has_a_version_that_checks_its_bounds_once() {
    let source =
        "local function f(a, b, base: number) for i = 1, #a do a[i] = b[base + i] * 2 end end f({ 1 }, { 2 }, 0)";
    let counts = [("loop b", 2), ("GetWithin", 1), ("SetWithin", 1), ("GetIndex", 1), ("SetIndex", 1)];
    assert_counts(&fast(source), &counts);
    assert_counts(&fast_at(source, OptLevel::O1), &[("loop b", 1)]);
}

#[test]
fn a_loop_that_may_grow_a_table_has_one_version() {
    let source = "local function f(a, b) for i = 1, #a do b[a[i]] = i end end f({ 1 }, { 2 })";
    assert_counts(&fast(source), &[("loop b", 1), ("Within", 0)]);
}

#[test]
fn a_tight_loop_checks_the_shape_of_a_record_once() {
    let source = "local function f(all) for _, p in ipairs(all) do p.x += p.speed end end f({ { x = 0, speed = 1 } })";
    assert_counts(&fast(source), &[("HasShape", 1), ("GetSlot", 2), ("SetSlot", 1)]);
}

#[test]
fn results_are_counted_and_unboxed_through_recursion() {
    let source = "local function f(n) if n < 1 then return 0 end return f(f(n - 1)) end print(f(3))";
    assert_counts(&fast_at(source, OptLevel::O1), &[("Call(Direct", 2), ("= ResultCount", 0), ("= Box", 0)]);
}

#[test]
fn loops_over_tables_call_no_iterator() {
    for iterated in ["ipairs(t)", "pairs(t)", "next, t", "t"] {
        let source = format!("local function f(t) for _, v in {iterated} do t.last = v end end f({{ 1 }})");
        assert_counts(&fast(&source), &[("Call", 0), ("IterNext", 0)]);
    }
}

#[test]
fn varargs_are_read_in_place() {
    assert_counts(
        &fast("local function f(...) return select('#', ...), (select(2, ...)) end return f"),
        &[("Call", 0), ("LoadVarargs", 0)],
    );
}

#[test]
fn a_main_chunk_is_optimised_only_in_its_loops() {
    let text =
        program("local t = { 1, 2 } print(#t) for i = 1, 2 do t[i] += 1 end print(t[1])", OptLevel::O2).to_string();
    let (_, body) = text.split_once("fast f0").expect("the chunk has a fast body");
    // The loop has an unchecked version too.
    assert_counts(body, &[("loop b", 2), ("NewTable", 0), ("Call", 0)]);
}

#[test]
fn the_verifier_refuses_a_use_before_its_definition() {
    let mut body = program("local function f(x: number) return -x * 2 end return f", OptLevel::O2)
        .fast_bodies
        .swap_remove(1)
        .unwrap();
    body[ssa::ENTRY].nodes.reverse();
    assert!(ssa::verify(&body).unwrap_err().contains("before it is defined"));
}
