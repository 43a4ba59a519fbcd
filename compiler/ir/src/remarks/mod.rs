//! Remarks for users: the operations in loops that stayed dynamic or that allocate, read off the fast bodies.

mod causes;
mod subjects;

use std::collections::BTreeMap;

use luauc_syntax::Span;

pub use self::causes::{Allocation, Cause};
pub use self::subjects::Subject;
use crate::code::{Function, Op};
use crate::ssa::Graph;
use crate::{Module, Program};

#[derive(Debug)]
pub struct Remark {
    pub module: usize,
    pub span: Span,
    pub cause: Cause,
    /// The operand that is to blame.
    pub subject: Option<Subject>,
}

/// In the order of the source. An operation that is in several fast bodies has one remark.
pub fn remarks(program: &Program, modules: &[Module]) -> Vec<Remark> {
    let mut found = BTreeMap::new();
    let mut add = |function: &Function, span: Span, cause, operand| {
        found.entry((function.module as usize, span.start, span.end)).or_insert((span, cause, operand));
    };
    for id in program.function_ids() {
        let Some(body) = program.fast_body(id) else {
            let function = program.function(id);
            let head = function.code.iter().find(|instruction| matches!(instruction.op, Op::LoopHead { .. }));
            head.filter(|_| !function.is_cold()).inspect(|head| add(function, head.span, Cause::TooLong, None));
            continue;
        };
        let graph = Graph::of(body);
        let in_loops = body.order.iter().filter(|&&block| graph.loops_around(block).next().is_some());
        for node in in_loops.flat_map(|&block| &body[block].nodes).map(|&value| &body[value]) {
            let Some(location) = node.location.filter(|_| node.site.is_some()).map(|location| body[location]) else {
                continue;
            };
            let function = program.function(location.function);
            let instruction = &function.code[location.point as usize];
            if let Some((cause, operand)) = causes::of(body, node, &instruction.op, program) {
                add(function, instruction.span, cause, operand);
            }
        }
    }
    let mut operands = BTreeMap::new();
    let remark = |((module, ..), (span, cause, operand)): ((usize, _, _), (Span, Cause, Option<usize>))| {
        let chunk = &modules[module].chunk;
        let operands = operands.entry(module).or_insert_with(|| subjects::Operands::of(chunk));
        Remark { module, span, cause, subject: operand.and_then(|position| operands.subject(span, position)) }
    };
    found.into_iter().map(remark).collect()
}
