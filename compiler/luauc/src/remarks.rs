//! The words of `--remarks`.

use luauc_ir::remarks::{Allocation, Cause, Remark, remarks};
use luauc_ir::{OptLevel, Program, ValueKinds};

use crate::diagnostic::Diagnostic;
use crate::modules::Bundle;
use crate::source::Source;

/// Longer expressions are not quoted.
const MAX_QUOTED: usize = 40;

pub fn print(program: &Program, bundle: &Bundle) {
    if program.options.level == OptLevel::O0 {
        let title = "at -O0 every operation is dynamic, so there are no remarks";
        return Diagnostic::error(title).help("build with -O2").into_warning().print();
    }
    for remark in remarks(program, &bundle.modules) {
        let source = &bundle.sources[remark.module];
        let [what, why, advice] = explain(&remark, source);
        source.error(remark.span, what).note(why).help(advice).into_remark().print();
    }
}

/// What happens, why, and what would help.
fn explain(remark: &Remark, source: &Source) -> [String; 3] {
    let text =
        remark.subject.as_ref().map(|subject| &source.text[subject.span.start as usize..subject.span.end as usize]);
    let text = text.filter(|text| text.len() <= MAX_QUOTED && !text.contains(&b'\n')).map(String::from_utf8_lossy);
    let subject = text.as_ref().map_or("an operand".into(), |text| format!("`{text}`"));
    let dynamic = |why: String, advice: String| ["this operation stays dynamic in a loop".into(), why, advice];
    match remark.cause {
        Cause::Untyped { kinds, wanted } => {
            let (name, annotation) =
                if wanted == ValueKinds::TABLE { ("table", "{ ... }") } else { ("number", "number") };
            let advice = match (&text, remark.subject.as_ref().is_some_and(|subject| subject.can_be_annotated)) {
                (Some(text), true) => format!("if it is always a {name}, declare it as `{text}: {annotation}`"),
                (Some(text), false) => format!("if it is always a {name}, write `({text} :: {annotation})`"),
                (None, _) => format!("if it is always a {name}, cast it with `:: {annotation}`"),
            };
            dynamic(format!("{subject} {}", describe(kinds)), advice)
        }
        Cause::Metamethod(name) => {
            let advice = match name {
                "__index" => "make `__index` a table, or use `rawget` where the key is the table's own",
                "__newindex" => "use `rawset` where `__newindex` is not meant to run",
                "__len" => "use `rawlen`, or take the length before the loop",
                "__eq" => "use `rawequal` where identity is meant",
                _ => "call the metamethod's function by name, which can be inlined",
            };
            dynamic(format!("{subject} may be a table whose `{name}` is a function"), advice.into())
        }
        Cause::UnknownCallee => [
            "this call is indirect in a loop, and cannot be inlined".into(),
            "more than one function may be called here, or one that luauc cannot follow".into(),
            "call a `local function` by name, or give methods of different classes different names".into(),
        ],
        Cause::Iterator => [
            "this loop may call its iterator for each step".into(),
            "what it runs over is not known to be a table without `__iter`".into(),
            "use a numeric `for`, or name `ipairs` or `pairs` in the loop's head".into(),
        ],
        Cause::OpenArguments => [
            "this library function stays a call in a loop".into(),
            "its last argument may give any number of values".into(),
            "put that argument in parentheses, and it becomes an instruction".into(),
        ],
        Cause::Allocates(allocation) => {
            let [object, why, advice] = explain_allocation(allocation);
            [format!("this allocates {object} in a loop"), why.into(), advice.into()]
        }
        Cause::TooLong => [
            "this loop is not optimised".into(),
            "its function is too long to optimise in reasonable time".into(),
            "move the loop into a function of its own".into(),
        ],
    }
}

fn explain_allocation(allocation: Allocation) -> [&'static str; 3] {
    const BOXED: &str = "it goes in a new table or a closure, or to a function that is not known to take it";
    match allocation {
        Allocation::Table => [
            "a table",
            "each run of a constructor makes a new one",
            "unless it outlives the iteration, use locals or reuse one table",
        ],
        Allocation::Closure => [
            "a closure",
            "the function captures locals",
            "define it outside the loop, and pass what it needs as arguments",
        ],
        Allocation::Cell => [
            "a variable",
            "it is captured by a function, and also assigned",
            "let the function capture a local that is not assigned again",
        ],
        Allocation::String => [
            "a string",
            "strings cannot be changed in place",
            "join many parts with `table.concat`, write to a `buffer`, or compare bytes with `string.byte`",
        ],
        Allocation::Box(ValueKinds::VECTOR) => {
            ["a vector", BOXED, "keep it in a local until the loop ends, or in a `buffer`"]
        }
        Allocation::Box(_) => ["an `integer`", BOXED, "keep it in a local until the loop ends, or in a `buffer`"],
    }
}

fn describe(kinds: ValueKinds) -> String {
    const MAX_LISTED: usize = 3;
    let names: Vec<String> = (kinds - ValueKinds::NIL).iter().map(|kind| kind.to_string()).collect();
    match &names[..] {
        _ if names.is_empty() || names.len() > MAX_LISTED || kinds.contains(ValueKinds::OTHER) => {
            "comes from where luauc cannot follow it, and may be of any type".into()
        }
        names => format!("may be a {}", names.join(" or a ")),
    }
}
