//! Leaving the message of an `assert` to be made only when that fails.

use super::Builder;
use super::builtins::PLAIN;
use super::calls::Pack;
use super::state::Argument;
use crate::ValueKinds;
use crate::builtins::Lowering;
use crate::code::{self, List, Operand, Register, Results, Source, Tail};
use crate::constants::{Constant, EMPTY_STRING};
use crate::ssa::Type;

const TEXT: ValueKinds = ValueKinds::STRING.union(ValueKinds::NUMBER);

/// For each value that a format takes, the kinds with which it can neither fail nor run code. None for a rare format.
fn kinds_in_format(format: &[u8]) -> Option<Vec<ValueKinds>> {
    let (mut bytes, mut kinds) = (format.iter(), Vec::new());
    while bytes.any(|&byte| byte == b'%') {
        match bytes.next()? {
            b'%' => {}
            b's' | b'q' => kinds.push(TEXT),
            b'd' | b'i' | b'f' | b'g' | b'x' => kinds.push(ValueKinds::NUMBER),
            b'*' => kinds.push(PLAIN),
            _ => return None,
        }
    }
    Some(kinds)
}

impl Builder<'_> {
    /// Does the whole of the current instruction, if all that it does is make a text for an `assert` that comes next.
    /// The condition is then checked here, and the generic body makes the text if that fails.
    pub(super) fn skip_message(&mut self, op: &code::Op) -> bool {
        let results = match *op {
            code::Op::Concat { to, .. } | code::Op::Interpolate { to, .. } => Results::Fixed { first: to, count: 1 },
            code::Op::Call { results, .. } if results.registers().len() == 1 => results,
            _ => return false,
        };
        let Some((condition, parts)) = self.asserted_with(results).and_then(|next| Some((next, self.parts_of(op)?)))
        else {
            return false;
        };
        if !parts.iter().all(|&(part, kinds)| self.is_likely(part, kinds)) {
            return false;
        }
        parts.into_iter().for_each(|(part, kinds)| _ = self.guard(part.value, Type::Boxed(kinds)));
        let condition = self.read(condition).value;
        let is_truthy = self.is_truthy(condition);
        self.check(is_truthy);
        let unused = self.constant(Constant::String(EMPTY_STRING));
        self.deliver(Pack::Known(vec![unused]), results);
        true
    }

    /// The condition of the next instruction, if that is an `assert` and the only use of these results.
    fn asserted_with(&mut self, message: Results) -> Option<Operand> {
        let (function, next, register) = (self.scope().function, self.scope().point + 1, message.registers().start);
        let code::Op::Call {
            callee,
            arguments: List { ref fixed, tail },
            results: Results::Fixed { count: ..2, .. },
            ..
        } = function.code.get(next as usize)?.op
        else {
            return None;
        };
        let holds = |operand: Operand, register: Register| operand.source == Source::Register(register);
        let condition = match (&fixed[..], tail, message) {
            (&[condition, last], None, Results::Fixed { .. }) if holds(last, register) => condition,
            (&[condition], Some(Tail::Results(_)), Results::All(_)) => condition,
            _ => return None,
        };
        if holds(condition, register)
            || holds(callee, register)
            || function.live_across(next).contains(register as usize)
        {
            return None;
        }
        let callee = self.read(callee).value;
        (self.builtin_of(callee)?.lowering == Lowering::Assert).then_some(condition)
    }

    /// The values that an instruction makes a text of, each with the kinds for which it does no more than that.
    fn parts_of(&mut self, op: &code::Op) -> Option<Vec<(Argument, ValueKinds)>> {
        let operands: Vec<Argument> = op.operands().into_iter().map(|operand| self.read(operand)).collect();
        let (parts, kinds) = match (op, &operands[..]) {
            (code::Op::Concat { .. }, parts) => (parts, vec![TEXT; parts.len()]),
            (code::Op::Interpolate { .. }, parts) => (parts, vec![PLAIN; parts.len()]),
            (code::Op::Call { arguments: List { tail: None, .. }, .. }, [callee, format, parts @ ..]) => {
                self.builtin_of(callee.value).filter(|builtin| builtin.name == "string.format")?;
                let Constant::String(format) = self.constant_of(format.value)? else { return None };
                (parts, kinds_in_format(self.program.constants.string(format))?)
            }
            _ => return None,
        };
        (kinds.len() <= parts.len()).then(|| parts.iter().copied().zip(kinds).collect())
    }
}
