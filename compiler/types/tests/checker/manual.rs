//! The examples in the manual's first chapter, with the results that it states.

use std::collections::BTreeMap;

use luauc_syntax::Mode;
use luauc_types::{Module, Settings};

const INFERRED: &str = "function ispositive(x)
    return x > 0
end

print(ispositive(1))
print(ispositive(\"2\"))
";

const ANSWERS: &str = "    if x > 0 then
        return \"yes\"
    else
        return \"no\"
    end";

fn annotated(returned: &str, body: &str, result: &str) -> String {
    format!(
        "--!strict\n\nfunction ispositive(x : number) : {returned}\n{body}\nend\n\nlocal result : {result}\n\
         result = ispositive(1)\n"
    )
}

fn errors(text: &str) -> Vec<String> {
    let chunk = luauc_syntax::parse(text.as_bytes()).unwrap();
    let settings = Settings { mode: Mode::of(&chunk).unwrap_or_default(), ..Settings::default() };
    let found = luauc_types::check(&[Module { chunk: &chunk, requires: &BTreeMap::new() }], &[settings]).concat();
    let column = |start: u32| text[..start as usize].rsplit('\n').next().unwrap().len() + 1;
    found.iter().map(|it| format!("({},{}): {}", it.span.first_line, column(it.span.start), it.message)).collect()
}

#[test]
fn nonstrict_mode_allows_what_may_work() {
    let rest = "\nfunction isfoo(a)\n    return a == \"foo\"\nend\n\nprint(isfoo(\"bar\"))\nprint(isfoo(1))\n";
    assert_eq!(errors(&format!("{INFERRED}{rest}")), [""; 0]);
}

/// The manual's line 7 counts no blank line after the comment.
#[test]
fn strict_mode_infers_a_parameter() {
    let expected = "(7,18): Type 'string' could not be converted into 'number'";
    assert_eq!(errors(&format!("--!strict\n{INFERRED}")), [expected]);
}

#[test]
fn right_annotations_pass() {
    assert_eq!(errors(&annotated("boolean", "    return x > 0", "boolean")), [""; 0]);
    assert_eq!(errors(&annotated("string", ANSWERS, "string")), [""; 0]);
}

#[test]
fn wrong_results_are_flagged_in_the_body() {
    let expected = [5, 7].map(|line| format!("({line},9): Type 'string' could not be converted into 'boolean'"));
    assert_eq!(errors(&annotated("boolean", ANSWERS, "boolean")), expected);
}

#[test]
fn a_wrong_local_is_flagged_at_the_call() {
    let expected = "(12,10): Type 'string' could not be converted into 'boolean'";
    assert_eq!(errors(&annotated("string", ANSWERS, "boolean")), [expected]);
}
