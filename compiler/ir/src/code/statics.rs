//! The statics that are set once, to a number that library functions and arithmetic make of constants.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Function, Op, Operand, Register, Results, Source};
use crate::constants::{Constant, Constants, StaticId};

/// A slot is listed even if it is set again. The code reads such a one without `known`.
pub(super) fn fixed_numbers(functions: &[Function], constants: &Constants) -> FxHashMap<StaticId, Constant> {
    let mut statics = FxHashMap::default();
    for Function { code, .. } in functions.iter().filter(|function| function.is_main) {
        let joins: FxHashSet<_> = code.iter().filter_map(|instruction| instruction.op.jump_target()).collect();
        let mut registers: FxHashMap<Register, f64> = FxHashMap::default();
        for (point, instruction) in (0..).zip(code) {
            if joins.contains(&point) {
                registers.clear();
            }
            let number = |operand: Operand| match operand.source {
                Source::Register(register) => registers.get(&register).copied(),
                Source::Constant(constant) => constant.as_number(),
            };
            let result = match instruction.op {
                Op::SetStatic { slot, value } => {
                    statics.extend(number(value).map(|fixed| (slot, Constant::number(fixed))));
                    None
                }
                Op::GetStatic { slot, known: Some(_), .. } => statics.get(&slot).and_then(|fixed| fixed.as_number()),
                Op::Move { value, .. } => number(value),
                Op::Arithmetic { operator, left, right, .. } if operator != super::Arithmetic::Pow => {
                    number(left).zip(number(right)).map(|(left, right)| operator.apply(left, right))
                }
                Op::Call { callee, ref arguments, results: Results::Fixed { count: 1, .. }, .. } => {
                    let name = match callee.constant().filter(|_| arguments.tail.is_none()) {
                        Some(Constant::Import(slot)) => constants.builtin(slot).map(|builtin| builtin.name),
                        _ => None,
                    };
                    match (name, &arguments.fixed[..]) {
                        (Some("string.byte"), [text]) => first_byte(*text, constants),
                        (Some(name), all) => all
                            .iter()
                            .map(|&each| number(each))
                            .collect::<Option<Vec<_>>>()
                            .and_then(|all| call(name, &all)),
                        _ => None,
                    }
                }
                _ => None,
            };
            instruction.op.written().for_each(|register| _ = registers.remove(&register));
            let result = result.filter(|number| !number.is_nan());
            registers.extend(result.map(|number| (instruction.op.written().start, number)));
        }
    }
    statics
}

fn first_byte(text: Operand, constants: &Constants) -> Option<f64> {
    let Constant::String(text) = text.constant()? else { return None };
    constants.string(text).first().map(|&byte| byte.into())
}

/// Leaves out the arguments that a function would first have to convert.
fn call(name: &str, arguments: &[f64]) -> Option<f64> {
    let bits = arguments.iter().map(|&number| Some(number as u32).filter(|&bits| f64::from(bits) == number));
    let bits: Vec<u32> = bits.collect::<Option<_>>().unwrap_or_default();
    Some(match (name, arguments, &bits[..]) {
        ("math.floor", [number], _) => number.floor(),
        ("math.ceil", [number], _) => number.ceil(),
        ("math.sqrt", [number], _) => number.sqrt(),
        ("bit32.bnot", _, [bits]) => (!bits).into(),
        ("bit32.lshift", _, &[bits, distance]) => bits.checked_shl(distance)?.into(),
        ("bit32.rshift", _, &[bits, distance]) => bits.checked_shr(distance)?.into(),
        ("bit32.band", _, [_, ..]) => bits.iter().fold(u32::MAX, |all, bits| all & bits).into(),
        ("bit32.bor", _, [_, ..]) => bits.iter().fold(0, |all, bits| all | bits).into(),
        _ => return None,
    })
}
