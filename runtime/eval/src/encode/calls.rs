//! Calls and returns.

use luauc_core::Result;
use luauc_core::loaded::{Op, Register};
use luauc_lower::{self as lower, Constant, List, Results, StringId, Tail};

use super::{Encoder, Operand};

impl Encoder<'_> {
    /// Makes a tail the pending results, and gives the register of the first.
    pub(super) fn first_of(&mut self, tail: Tail) -> Register {
        match tail {
            Tail::Results(first) => self.register(first),
            Tail::Varargs => {
                let first = self.scratch();
                self.out.emit(Op::LoadVarargs { first });
                first
            }
        }
    }

    pub(super) fn method(
        &mut self,
        to: lower::Register,
        object: Operand,
        name: StringId,
        string_method: Option<Constant>,
        pending: Option<lower::Register>,
    ) -> Result<()> {
        let (name, field) = self.out.name(self.constants.string(name));
        let (to, object) = (self.register(to), self.read(object)?);
        let list = [string_method.unwrap_or(Constant::Nil).into(), pending.map_or(Constant::Nil.into(), Operand::from)];
        self.emit_with_list(Op::Method { keeps_results: pending.is_some(), to, object, field, name }, &list)
    }

    /// Puts `count` results in the registers from `first`. `produce` makes them pending, given a register for the first.
    pub(super) fn take_results(
        &mut self,
        first: lower::Register,
        count: u32,
        produce: impl FnOnce(&mut Self, Register) -> Result<()>,
    ) -> Result<()> {
        let first = match count {
            0 => self.scratch(),
            1 => self.destination(first),
            _ => self.out.registers(first, count),
        };
        produce(self, first)?;
        if count > 1 {
            self.out.emit(Op::TakeResults { first, count: count as u16 });
        }
        Ok(())
    }

    pub(super) fn call(&mut self, callee: Operand, List { fixed, tail }: &List<()>, results: Results) -> Result<()> {
        let (callee, registers) = (self.read(callee)?, results.registers());
        self.take_results(registers.start, registers.len() as u32, |this, to| {
            let mut arguments = [Register::NIL; 3];
            let op = match *tail {
                Some(tail) => Op::CallWithResults { to, callee, first: this.first_of(tail) },
                None if fixed.len() > arguments.len() => Op::CallWithList { to, callee },
                None => {
                    for (register, &operand) in arguments.iter_mut().zip(fixed) {
                        *register = this.read(operand)?;
                    }
                    this.out.emit(Op::Call { count: fixed.len() as u8, to, callee, arguments });
                    return Ok(());
                }
            };
            this.emit_with_list(op, fixed)
        })
    }

    pub(super) fn give_results(&mut self, List { fixed, tail }: &List<()>) -> Result<()> {
        let op = match (*tail, &fixed[..]) {
            (Some(tail), _) => Op::ReturnWithResults { first: self.first_of(tail) },
            (None, &[value]) => {
                let value = self.read(value)?;
                self.out.emit(Op::Return { value });
                return Ok(());
            }
            (None, _) => Op::ReturnList,
        };
        self.emit_with_list(op, fixed)
    }
}
