//! The text form of register code.

use std::fmt;

use super::{Function, Known, List, Op, Results, Source, Tail};
use crate::ValueKinds;
use crate::constants::Constants;
use crate::facts::Hint;
use crate::print::joined;

pub(crate) fn print(function: &Function, constants: &Constants, out: &mut fmt::Formatter) -> fmt::Result {
    writeln!(out, "  {}", header(function))?;
    for (point, instruction) in function.code.iter().enumerate() {
        let op = &instruction.op;
        write!(out, "  {point:4}  ")?;
        let written: Vec<_> = op.written().map(|register| format!("r{register}")).collect();
        if !written.is_empty() {
            write!(out, "{} = ", written.join(", "))?;
        }
        out.write_str(&name(op, constants))?;
        for operand in op.operands() {
            match operand.source {
                Source::Register(register) => write!(out, " r{register}{}", guess(operand.hint))?,
                Source::Constant(constant) => write!(out, " {}", constants.show(constant))?,
            }
        }
        if let Op::Call { arguments: List { tail: Some(tail), .. }, .. }
        | Op::Return(List { tail: Some(tail), .. })
        | Op::SetList { tail, .. } = op
        {
            out.write_str(if *tail == Tail::Varargs { " ..." } else { "..." })?;
        }
        if let Some(target) = op.jump_target() {
            write!(out, " -> {target}")?;
        }
        writeln!(out, "  ; line {}", instruction.line)?;
    }
    Ok(())
}

fn header(function: &Function) -> String {
    let parameters =
        function.parameters.iter().map(ToString::to_string).chain(function.is_vararg.then(|| "...".into()));
    let notes = [
        Some(format!("registers {}", function.register_count)),
        function.result_count.map(|count| format!("results {count}")),
        function.is_shared.then(|| "shared".into()),
        function.is_setup.then(|| "setup".into()),
    ];
    let (parameters, notes) = (joined(parameters, ", ", |it| it), joined(notes.into_iter().flatten(), ", ", |it| it));
    format!("expects ({parameters}) -> {}  ; {notes}", function.expected_result)
}

/// As in `<table with index>`, or nothing if nothing is guessed.
fn guess(hint: Hint) -> String {
    let metamethods = joined(hint.metamethods.iter_names(), "|", |(name, _)| name.to_lowercase());
    let parts = [
        (hint.kinds != ValueKinds::ANY && !hint.kinds.is_empty()).then(|| hint.kinds.to_string()),
        (!metamethods.is_empty()).then(|| format!("with {metamethods}")),
        hint.function.map(|function| format!("{}{function}", if hint.is_sure { "" } else { "maybe " })),
        hint.builtin.map(|builtin| builtin.name.into()),
        (hint.gives_one_result && hint.kinds.contains(ValueKinds::FUNCTION)).then(|| "one result".into()),
    ];
    let text = joined(parts.into_iter().flatten(), " ", |part| part);
    if text.is_empty() { text } else { format!("<{text}>") }
}

fn certainty(known: Option<Known>) -> String {
    match known {
        Some(Known::Value) => "(is any)".into(),
        Some(Known::Table) => "(is table)".into(),
        Some(Known::Cell) => "(is cell)".into(),
        Some(Known::Closure(function)) => format!("(is {function})"),
        None => String::new(),
    }
}

fn name(op: &Op, constants: &Constants) -> String {
    match *op {
        Op::GetStatic { slot, known, .. } => format!("GetStatic{} s{}", certainty(known), slot.0),
        Op::SetStatic { slot, .. } => format!("SetStatic s{}", slot.0),
        Op::GetCapture { index, known, .. } => format!("GetCapture{} {index}", certainty(known)),
        Op::NewClosure { function, .. } => format!("NewClosure {function}"),
        Op::NewTable { shape, slot_count, array_size, ref fields, .. } => {
            let (shape, filled) = (constants.show_shape(shape), fields.len());
            format!("NewTable({shape}, slots {slot_count}, filled {filled}, array {array_size})")
        }
        Op::CopyTemplate { template, .. } => format!("CopyTemplate({})", constants.show_template(template)),
        Op::SetList { before, .. } => format!("SetList(after {before})"),
        Op::Arithmetic { operator, .. } => format!("{operator:?}"),
        Op::Compare { comparison, .. } => format!("{comparison:?}"),
        Op::Method { string_method: Some(method), .. } => format!("Method(of strings {})", constants.show(method)),
        Op::Call { certain, guess, results, .. } => {
            let name = if matches!(results, Results::All(_)) { "CallForAll" } else { "Call" };
            let likely = guess.map(|builtin| format!("(likely {})", constants.show(builtin))).unwrap_or_default();
            format!("{name}{}{likely}", certainty(certain.map(Known::Closure)))
        }
        Op::Branch { when, .. } => if when { "BranchIf" } else { "BranchUnless" }.into(),
        Op::LoopHead { end, is_outermost, ref expected } => {
            let expected = joined(expected, "", |(register, kinds)| format!(", r{register}<{kinds}>"));
            format!("LoopHead(until {end}{}{expected})", if is_outermost { ", outermost" } else { "" })
        }
        Op::IterStart { generator, .. } => format!("IterStart{}", guess(generator)),
        Op::IterNext { key, .. } => format!("IterNext(key {key})"),
        _ => format!("{op:?}").chars().take_while(char::is_ascii_alphabetic).collect(),
    }
}
