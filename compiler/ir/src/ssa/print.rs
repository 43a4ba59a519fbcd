//! The text form of a fast body.

use std::fmt;

use super::{Body, End, ExitId, Op, Type, Value};
use crate::constants::{Constant, Constants};

pub(crate) fn print(body: &Body, constants: &Constants, out: &mut fmt::Formatter) -> fmt::Result {
    let show = |value: Value| match body[value].op {
        Op::Constant(constant) => constants.show(constant),
        _ => format!("v{}", value.0),
    };
    let show_exit = |exit: ExitId| {
        let frames = body[exit].frames.iter().map(|frame| {
            let registers = frame.registers.iter().map(|&(register, value)| format!(" r{register}={}", show(value)));
            format!("{}:{}{}", frame.function, frame.point, registers.collect::<String>())
        });
        frames.collect::<Vec<_>>().join(" > ")
    };
    for &block in &body.order {
        let from: String = body[block].predecessors.iter().map(|from| format!(" b{}", from.0)).collect();
        let sort = if body.loops.iter().any(|each| each.header == block) { "loop " } else { "" };
        writeln!(out, "  {sort}b{}:{}{from}", block.0, if from.is_empty() { "" } else { " from" })?;
        for &value in &body[block].nodes {
            let node = &body[value];
            out.write_str("    ")?;
            if node.ty != Type::None {
                write!(out, "v{}: {} = ", value.0, node.ty)?;
            }
            out.write_str(&name(node.op, constants))?;
            node.inputs.iter().try_for_each(|&input| write!(out, " {}", show(input)))?;
            if let Some(exit) = node.exit {
                write!(out, "  ; else {}", show_exit(exit))?;
            }
            if let Some(level) = node.site.and_then(|site| body[site].levels.last()) {
                write!(out, "  ; line {}", level.line)?;
            }
            writeln!(out)?;
        }
        match body[block].end {
            End::Unreachable => writeln!(out, "    Unreachable"),
            End::Jump(target) => writeln!(out, "    Jump b{}", target.0),
            End::Branch(value, then, otherwise) => {
                writeln!(out, "    Branch {} b{} b{}", show(value), then.0, otherwise.0)
            }
            End::Return(value) => writeln!(out, "    Return {}", show(value)),
            End::Leave(exit) => writeln!(out, "    Leave {}", show_exit(exit)),
        }?;
    }
    Ok(())
}

fn name(op: Op, constants: &Constants) -> String {
    let named = |op, name| format!("{op} {}", constants.show(Constant::String(name)));
    match op {
        Op::GetField(name) => named("GetField", name),
        Op::GetMethod(name) => named("GetMethod", name),
        Op::SetField(name) => named("SetField", name),
        Op::ReplaceField(name) => named("ReplaceField", name),
        Op::GetSlot(name, _) => named("GetSlot", name),
        Op::Is(ty) => format!("Is({ty})"),
        Op::Arithmetic(operator) => format!("{operator:?}"),
        Op::Compare(comparison) => format!("{comparison:?}"),
        Op::GetStatic(slot) => format!("GetStatic s{}", slot.0),
        Op::SetStatic(slot) => format!("SetStatic s{}", slot.0),
        Op::GetCapture { index, .. } => format!("GetCapture {index}"),
        Op::NewClosure(function) => format!("NewClosure {function}"),
        Op::NewTable { .. } => "NewTable".into(),
        _ => format!("{op:?}"),
    }
}
