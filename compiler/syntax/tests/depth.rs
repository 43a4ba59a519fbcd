//! Nesting stops where it does in the official VM, and the deepest input fits the promised stack.

use luauc_syntax::{Chunk, MAX_TREE_DEPTH, STACK_BYTES, SyntaxError, parse};

/// Parses and frees on a stack of the promised size, and gives the tree's depth.
fn depth(source: String) -> Result<u32, SyntaxError> {
    let work = move || parse(source.as_bytes()).map(|chunk: Chunk| chunk.depth);
    std::thread::Builder::new().stack_size(STACK_BYTES).spawn(work).unwrap().join().unwrap()
}

#[test]
fn nesting_limits_are_the_official_ones() {
    // The start, the part repeated before the middle, the middle, the part repeated after it, the
    // most repeats that the official parser takes, and the construct that its message names.
    let cases = [
        ("x = ", "(", "1", ")", 998, "expression"),
        ("x = ", "{a = ", "1", "}", 998, "expression"),
        ("x = ", "not ", "1", "", 998, "expression"),
        ("x = 1", " + 1", "", "", 998, "expression"),
        ("x = a", ".b", "", "", 998, "expression"),
        ("x = ", "a:f(", "1", ")", 998, "expression"),
        ("x = ", "function() return ", "1", " end", 499, "block"),
        ("", "do ", "", "end ", 1000, "block"),
        ("", "local function f() ", "", "end ", 1000, "block"),
        ("", "for i = 1, 2 do ", "", "end ", 999, "expression"),
        ("if a then ", "elseif a then ", "end", "", 998, "expression"),
        ("type T = ", "{", "a", "}", 499, "type annotation"),
        ("type T = ", "A<", "a", ">", 998, "type annotation"),
        ("type T = ", "() -> ", "a", "", 498, "type annotation"),
    ];
    for (start, before, middle, after, most, construct) in cases {
        let source = |count| format!("{start}{}{middle}{}", before.repeat(count), after.repeat(count));
        assert!(depth(source(most)).is_ok(), "{before}");
        assert_eq!(
            depth(source(most + 1)).unwrap_err().message,
            format!("Exceeded allowed recursion depth; simplify your {construct} to make the code compile"),
            "{before}"
        );
    }
}

#[test]
fn stacked_chains_are_bounded_above_what_the_official_vm_takes() {
    for link in [" + 1", ".b", "()", ":m()", "[1]"] {
        let source = |chains| format!("x = {}a{}", "(".repeat(chains), (link.repeat(500) + ")").repeat(chains));
        assert!((25_000..=MAX_TREE_DEPTH).contains(&depth(source(50)).unwrap()), "{link}");
        assert!(depth(source(400)).unwrap_err().message.starts_with("Exceeded allowed recursion depth"), "{link}");
    }
}

#[test]
fn long_lists_are_not_deep() {
    let source = format!("x = {{{}}} {}", "f(a.b) + 1, ".repeat(40_000), "do f{} end ".repeat(40_000));
    assert!(depth(source).unwrap() < 10);
}

#[test]
fn a_union_has_at_most_a_thousand_members() {
    let source = |members: usize| format!("type T = a?{}", " | a".repeat(members - 1));
    assert!(depth(source(1000)).is_ok());
    assert!(depth(source(1001)).unwrap_err().message.starts_with("Exceeded allowed type length"));
}

#[test]
fn the_rule_with_the_largest_frames_fits_the_stack() {
    let source = format!("x = {}", "@[native {".repeat(3000));
    assert!(depth(source).unwrap_err().message.starts_with("Exceeded allowed recursion depth"));
}
