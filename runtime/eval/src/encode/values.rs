//! Variables, indexing and arithmetic.

use luauc_abi::operator::{Arithmetic, Exponent};
use luauc_core::loaded::Op;
use luauc_core::{Result, Str};
use luauc_lower::{self as lower, Constant, Source};

use super::{Encoder, Operand};

impl Encoder<'_> {
    /// The key, if it is a constant string.
    fn name(&self, key: Operand) -> Option<Str> {
        if let Constant::String(id) = key.constant()? { Some(self.constants.string(id)) } else { None }
    }

    fn global_name(&self, key: Operand) -> Str {
        self.name(key).expect("a global has a name")
    }

    /// The environment is indexed at once, or else captured, which the evaluator does unasked.
    pub(super) fn use_environment(&mut self) -> Result<()> {
        match self.code[self.point + 1].op {
            lower::Op::Index { to, key, .. } => {
                self.advance();
                self.get_global(to, self.global_name(key));
            }
            lower::Op::SetIndex { key, value, .. } => {
                self.advance();
                let (value, (name, field)) = (self.read(value)?, self.out.name(self.global_name(key)));
                self.out.emit(Op::SetGlobal { value, field, name });
            }
            _ => {}
        }
        Ok(())
    }

    fn get_global(&mut self, to: lower::Register, key: Str) {
        let (name, field) = self.out.name(key);
        let Some((class, global)) = self.out.inherited_global(key) else {
            let op = Op::GetGlobal { to: self.destination(to), field, name };
            return self.out.emit(op);
        };
        // What a frozen library has under a name is as certain as the library.
        let library = global.as_table().filter(|library| library.is_frozen() && library.metatable().is_none());
        if let Some(&lower::Op::Index { to: last, object, key }) = self.sole_user(to)
            && object.source == Source::Register(to)
            && let Some((library, member)) = library.zip(self.name(key))
        {
            let field_point = self.point + 1;
            self.point = field_point;
            let (to, value) = (self.destination(last), self.out.constant(library.get(member)));
            self.out.emit_with_list(Op::Import { skips_next: true, to, field, name }, &[class, value.into()]);
            self.set_position(field_point);
            let (name, field) = self.out.name(member);
            self.out.emit(Op::Field { to, object: to, field, name });
        } else {
            let (to, value) = (self.destination(to), self.out.constant(global));
            self.out.emit_with_list(Op::Import { skips_next: false, to, field, name }, &[class, value.into()]);
        }
    }

    pub(super) fn use_capture(&mut self, capture: lower::Register, index: u16) -> Result<Op> {
        Ok(match self.sole_user(capture) {
            Some(&lower::Op::GetCell { to, cell }) if cell == capture => {
                self.point += 1;
                Op::GetCapturedCell { to: self.destination(to), index }
            }
            Some(&lower::Op::SetCell { cell, value }) if cell == capture => {
                self.point += 1;
                Op::SetCapturedCell { index, value: self.read(value)? }
            }
            _ => Op::GetCapture { to: self.destination(capture), index },
        })
    }

    pub(super) fn index(&mut self, to: lower::Register, object: Operand, key: Operand) -> Result<Op> {
        let object = self.read(object)?;
        let index = key.number().map(|number| (number as u16, number));
        Ok(
            match (
                self.name(key).map(|name| self.out.name(name)),
                index.filter(|&(index, number)| index > 0 && f64::from(index) == number),
            ) {
                (Some((name, field)), _) => Op::Field { object, field, name, to: self.destination(to) },
                (_, Some((index, _))) => {
                    Op::Element { object, position: u32::from(index) - 1, to: self.destination(to) }
                }
                _ => Op::Index { object, key: self.read(key)?, to: self.destination(to) },
            },
        )
    }

    pub(super) fn set_index(&mut self, object: Operand, key: Operand, value: Operand) -> Result<Op> {
        let (object, value) = (self.read(object)?, self.read(value)?);
        Ok(match self.name(key).map(|name| self.out.name(name)) {
            Some((name, field)) => Op::SetField { object, value, field, name },
            None => Op::SetIndex { object, key: self.read(key)?, value },
        })
    }

    pub(super) fn arithmetic(
        &mut self,
        to: lower::Register,
        operator: Arithmetic,
        left: Operand,
        right: Operand,
    ) -> Result<Op> {
        let is_reversed = left.number().is_some() && matches!(operator, Arithmetic::Add | Arithmetic::Mul);
        let (left, right) = if is_reversed { (right, left) } else { (left, right) };
        let (left, to) = (self.read(left)?, self.destination(to));
        Ok(match (operator, right.number(), Exponent::of(operator, right.number())) {
            (_, Some(right), Some(exponent)) => Op::Raise { exponent, to, left, right },
            (Arithmetic::Add, Some(right), _) => Op::AddNumber { is_reversed, to, left, right },
            (Arithmetic::Mul, Some(right), _) => Op::MulNumber { is_reversed, to, left, right },
            (Arithmetic::Sub, Some(right), _) => Op::SubNumber { to, left, right },
            (Arithmetic::Div, Some(right), _) => Op::DivNumber { to, left, right },
            (Arithmetic::Mod, Some(right), _) => Op::ModNumber { to, left, right },
            _ => match (operator, self.read(right)?) {
                (Arithmetic::Add, right) => Op::Add { to, left, right },
                (Arithmetic::Sub, right) => Op::Sub { to, left, right },
                (Arithmetic::Mul, right) => Op::Mul { to, left, right },
                (Arithmetic::Div, right) => Op::Div { to, left, right },
                (operator, right) => Op::Arithmetic { operator, to, left, right },
            },
        })
    }
}
