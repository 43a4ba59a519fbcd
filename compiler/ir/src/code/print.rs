//! The text form of register code.

use std::fmt;

use super::{Function, List, Op, Results, Source, Tail};
use crate::constants::Constants;

pub(crate) fn print(function: &Function, constants: &Constants, out: &mut fmt::Formatter) -> fmt::Result {
    for (point, instruction) in function.code.iter().enumerate() {
        let op = &instruction.op;
        write!(out, "  {point:4}  ")?;
        let written: Vec<_> = op.written().map(|register| format!("r{register}")).collect();
        if !written.is_empty() {
            write!(out, "{} = ", written.join(", "))?;
        }
        out.write_str(&name(op))?;
        for operand in op.operands() {
            match operand.source {
                Source::Register(register) => write!(out, " r{register}")?,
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

fn name(op: &Op) -> String {
    match op {
        Op::GetStatic { slot, .. } => format!("GetStatic s{}", slot.0),
        Op::SetStatic { slot, .. } => format!("SetStatic s{}", slot.0),
        Op::GetCapture { index, .. } => format!("GetCapture {index}"),
        Op::NewClosure { function, .. } => format!("NewClosure {function}"),
        Op::Arithmetic { operator, .. } => format!("{operator:?}"),
        Op::Compare { comparison, .. } => format!("{comparison:?}"),
        Op::Call { results: Results::All(_), .. } => "CallForAll".into(),
        Op::Branch { when, .. } => if *when { "BranchIf" } else { "BranchUnless" }.into(),
        _ => format!("{op:?}").chars().take_while(char::is_ascii_alphabetic).collect(),
    }
}
