//! Sources that are too deep or that blow up must be checked soon, on a small stack, and without a false alarm.

use std::collections::BTreeMap;

use luauc_syntax::Mode;
use luauc_types::{Annotations, Module, Settings};

fn survives(text: &str) {
    assert_eq!(errors_in(text), [""; 0]);
}

/// A mistake before the hard part shows that the checker ran. Its error is left out.
fn errors_in(text: &str) -> Vec<String> {
    let text = format!("local _: number = 'a'\n{text}");
    let parser = std::thread::Builder::new().stack_size(luauc_syntax::STACK_BYTES * 8);
    let run = move || {
        let chunk = luauc_syntax::parse(text.as_bytes()).unwrap();
        let modules = [Module { chunk: &chunk, requires: &BTreeMap::new() }];
        let check = || {
            Annotations::resolve(&modules);
            luauc_types::check(&modules, &[Settings { mode: Mode::Strict, ..Settings::default() }]).concat()
        };
        let checker = std::thread::Builder::new().stack_size(luauc_types::STACK_BYTES);
        std::thread::scope(|scope| checker.spawn_scoped(scope, check).unwrap().join().unwrap())
    };
    let errors = parser.spawn(run).unwrap().join().unwrap();
    assert_eq!(errors.first().map(|error| error.span.first_line), Some(1), "{errors:?}");
    errors.into_iter().skip(1).map(|error| error.message).collect()
}

fn nest(open: &str, middle: &str, close: &str, depth: usize) -> String {
    [open.repeat(depth), middle.into(), close.repeat(depth)].concat()
}

fn lines(count: usize, line: impl Fn(usize, usize) -> String) -> String {
    (0..count).map(|previous| line(previous + 1, previous) + "\n").collect()
}

#[test]
fn deep_syntax() {
    survives(&format!("local _ = {}", nest("(", "1", ")", 900)));
    survives(&format!("local _: {} = {}", nest("{", "number", "}", 450), nest("{", "1", "}", 450)));
    survives(&format!("local _ = {}", nest("math.abs(", "1", ")", 450)));
    survives(&format!("local _ = {}", nest("pcall(function() return ", "1", " end)", 240)));
    survives(&format!("local a = ... local _ = a{}, a{}", ".b:c()".repeat(450), " and a.b or a".repeat(450)));
    survives(&nest("if math.random() then ", "late = 1", " end", 900));
    survives(&format!("local function f(): number {} end", nest("do ", "return 1", " end", 900)));
    survives(&format!("local _: {} = 1", nest("typeof(1 :: ", "number", ")", 240)));
}

#[test]
fn circular_types() {
    let aliases =
        "type A = A type B = C | D type C = B & B type D = { D } local function f(a: A, b: B): D return a end";
    assert_eq!(errors_in(aliases), ["Type contains a self-recursive construct that cannot be resolved"; 2]);
    survives("type T = typeof(nil :: T) local t: T = 1");
    survives("local t = {} t.__index = t t = setmetatable(t, t) t.__index = t local u: { x: number? } = t");
    let growing =
        "type G<T> = { x: G<{ T }> } type H<T> = { x: H<{ T }> } local function f(g: G<nil>): H<nil> return g end";
    assert_eq!(errors_in(growing), ["Recursive type being used with different parameters."; 2]);
    survives(
        "type G<T> = { x: H<{ T }> } type H<T> = { x: G<{ T }> } local function f(g: G<nil>): H<nil> return g end",
    );
    survives("type P<A...> = { x: P<number, A...> } type Q<A...> = { x: Q<nil, A...> } local _: Q<> = ... :: P<>");
}

#[test]
fn types_that_double() {
    let chain = |name| lines(60, |n, m| format!("type {name}{n}<T> = {{ a: {name}{m}<{{ T }}>, b: {name}{m}<T?> }}"));
    survives(&format!(
        "type A0<T> = T type B0<T> = T {}{} local _: B60<nil> = ... :: A60<nil>",
        chain("A"),
        chain("B")
    ));
    let products = lines(60, |n, m| format!("type I{n} = (I{m} | {{ a{n}: nil }}) & (I{m} | {{ b{n}: nil }})"));
    survives(&format!("type I0 = {{}} {products} local i: I60 = {{}} if i then i = i end"));
    let calls = lines(60, |n, m| format!("local function f{n}(x) return f{m}(f{m}({{ a = x, b = x }})) end"));
    survives(&format!("local function f0(x) return x end {calls} local _ = f60(1)"));
    let packs = lines(60, |n, m| format!("local function f{n}<A...>(...: A...) return f{m}(f{m}(1, ...)) end"));
    survives(&format!("local function f0<A...>(...: A...) return ... end {packs} f60()"));
}

#[test]
fn type_functions_that_nest_or_depend_on_themselves() {
    survives("type K = keyof<K> type I = index<{ a: I }, 'a'> type R = rawget<R, R> local a: K, b: I, c: R = 1, 2, 3");
    survives("type F<T> = index<{ a: F<T> }, keyof<{ a: F<T> }>> local _: F<nil> = 1");
    survives("type M = setmetatable<{ a: nil }, { __index: M }> local _: keyof<M> = 'a'");
    survives(&format!("type T = {{ a: T }} local _: {} = ...", nest("index<", "T", ", 'a'>", 240)));
    let sums = lines(3000, |n, m| format!("type S{n} = add<S{m}, S{m}> | mul<S{m}>"));
    survives(&format!("type S0 = number {sums} local _: S3000 = 1"));
    let (fields, uses) = (lines(3000, |n, _| format!("f{n}: nil,")), lines(3000, |n, _| format!("f('f{n}')")));
    survives(&format!("type T = {{ {fields} }} local function f(_: keyof<T>) end {uses}"));
}

#[test]
fn long_lists() {
    let names = lines(3000, |n, _| format!("'s{n}',"));
    let union = lines(900, |n, _| format!("| {{ tag: 's{n}' }}"));
    let arms = lines(900, |n, _| format!("elseif u.tag == 's{n}' then print(u)"));
    survives(&format!("local _ = {{ {names} }} type U = {union} local u: U = ... if false then {arms} end"));
    survives(&format!("local t = {{}} {}", lines(3000, |n, _| format!("t.f{n} = {n} if t.f{n} then t = t end"))));
}
