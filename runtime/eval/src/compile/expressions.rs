//! Expressions, with the folding of constants.

use luauc_core::{Arithmetic, Result, Value};
use luauc_syntax::ast::{BinaryOp, Bytes, Expr, ExprKind, Span, UnaryOp};

use super::{Compiler, Place, string};
use crate::code::{List, Op, Register};

/// Folding longer strings would let a short text ask for any amount of memory.
const MAX_FOLDED_STRING: usize = 4096;

pub(super) fn arithmetic_operator(op: BinaryOp) -> Option<Arithmetic> {
    Some(match op {
        BinaryOp::Add => Arithmetic::Add,
        BinaryOp::Sub => Arithmetic::Sub,
        BinaryOp::Mul => Arithmetic::Mul,
        BinaryOp::Div => Arithmetic::Div,
        BinaryOp::FloorDiv => Arithmetic::FloorDiv,
        BinaryOp::Mod => Arithmetic::Mod,
        BinaryOp::Pow => Arithmetic::Pow,
        _ => return None,
    })
}

impl Place {
    pub(super) fn constant(self) -> Option<Value> {
        if let Place::Constant(value) = self { Some(value) } else { None }
    }

    pub(super) fn number(self) -> Option<f64> {
        self.constant()?.as_number()
    }
}

impl Compiler<'_> {
    /// The place of an expression's value. If it has to be computed, it takes the next register.
    pub(super) fn place(&mut self, expr: &Expr) -> Result<Place> {
        let (line, top) = (self.current.line, self.current.top);
        let place = self.evaluate(expr, top)?;
        match place {
            Place::Register(register) if register == top => drop(self.take_one(expr.span)?),
            Place::Register(_) | Place::Cell(_) if matches!(expr.unwrapped().kind, ExprKind::Local(_)) => {
                self.current.line = line;
            }
            Place::Register(_) | Place::Cell(_) => return self.push_place(place, expr.span).map(Place::Register),
            Place::Constant(_) => {}
        }
        Ok(place)
    }

    /// Puts the value of an expression in the next register, and takes that. Gives where it came from.
    pub(super) fn push(&mut self, expr: &Expr) -> Result<Place> {
        let place = self.evaluate(expr, self.current.top)?;
        self.push_place(place, expr.span).map(|_| place)
    }

    pub(super) fn push_place(&mut self, place: Place, span: Span) -> Result<Register> {
        self.move_to(self.current.top, place)?;
        self.take_one(span)
    }

    pub(super) fn evaluate_into(&mut self, expr: &Expr, to: Register) -> Result<()> {
        let place = self.evaluate(expr, to)?;
        self.move_to(to, place)
    }

    /// The place of an expression's value, with no register taken. If it has to be computed, that is the next register
    /// or `to`, which is written last of all.
    pub(super) fn evaluate(&mut self, expr: &Expr, to: Register) -> Result<Place> {
        self.current.line = expr.span.first_line;
        let top = self.current.top;
        let place = self.compute(expr, to)?;
        self.current.top = top;
        if place.constant().is_some() {
            self.current.line = expr.span.first_line;
        }
        Ok(place)
    }

    fn compute(&mut self, expr: &Expr, to: Register) -> Result<Place> {
        match &expr.kind {
            ExprKind::Nil => Ok(Place::Constant(Value::NIL)),
            ExprKind::Boolean(value) => Ok(Place::Constant((*value).into())),
            ExprKind::Number(value) => Ok(Place::Constant((*value).into())),
            ExprKind::Integer(value) => Value::integer(*value).map(Place::Constant),
            ExprKind::String(text) => string(text),
            ExprKind::Interpolation { strings, values } => self.interpolation(strings, values, expr.span),
            ExprKind::Local(local) => self.read_local(*local, to),
            ExprKind::Global(name) => self.read_global(name, to),
            ExprKind::Function(function) => self.closure(*function, None, to).map(|()| Place::Register(to)),
            ExprKind::Table(items) => self.table(items, expr.span).map(Place::Register),
            ExprKind::Group(inner)
            | ExprKind::Cast { value: inner, .. }
            | ExprKind::Instantiate { value: inner, .. } => self.evaluate(inner, to),
            ExprKind::Vararg | ExprKind::Call { .. } | ExprKind::MethodCall { .. } => {
                self.values(expr, Some(1)).map(|()| Place::Register(self.current.top))
            }
            ExprKind::Field { object, name } => {
                let line = if self.survey.is_import(object) { expr.span.first_line } else { name.span.first_line };
                let object = self.place(object)?;
                self.current.line = line;
                self.index(object, string(&name.text)?, to)
            }
            ExprKind::Index { object, key } => {
                let (object, key) = (self.place(object)?, self.place(key)?);
                self.index(object, key, to)
            }
            ExprKind::Unary { op, operand } => self.unary(*op, operand, to),
            ExprKind::Binary { op: op @ (BinaryOp::And | BinaryOp::Or), left, right } => {
                self.logical(*op == BinaryOp::Or, left, right, false)
            }
            ExprKind::Binary { op: BinaryOp::Concat, .. } => self.concat(None, expr, expr.span, to),
            ExprKind::Binary { op, left, right } => match arithmetic_operator(*op) {
                Some(operator) => self.place(left).and_then(|left| self.arithmetic(operator, left, right, to)),
                None => self.comparison(expr, to),
            },
            ExprKind::If { arms, otherwise } => self.if_expression(arms, otherwise),
        }
    }

    pub(super) fn index(&mut self, object: Place, key: Place, to: Register) -> Result<Place> {
        self.emit_with([object, key], |[object, key]| Op::Index { to, object, key }).map(|_| Place::Register(to))
    }

    fn unary(&mut self, op: UnaryOp, operand: &Expr, to: Register) -> Result<Place> {
        if let (UnaryOp::Negate, ExprKind::Integer(value)) = (op, &operand.kind) {
            return Value::integer(value.wrapping_neg()).map(Place::Constant);
        }
        let place = self.place(operand)?;
        let folded = place.constant().and_then(|value| match op {
            UnaryOp::Not => Some((!value.is_truthy()).into()),
            UnaryOp::Negate => value.as_number().map(|number| (-number).into()),
            UnaryOp::Length => value.as_string().map(|string| string.len().into()),
        });
        if let Some(value) = folded {
            return Ok(Place::Constant(value));
        }
        self.emit_with([place], |[value]| match op {
            UnaryOp::Not => Op::Not { to, value },
            UnaryOp::Negate => Op::Negate { to, value },
            UnaryOp::Length => Op::Length { to, value },
        })?;
        Ok(Place::Register(to))
    }

    pub(super) fn arithmetic(
        &mut self,
        operator: Arithmetic,
        left: Place,
        right: &Expr,
        to: Register,
    ) -> Result<Place> {
        let line = self.current.line;
        let right = self.place(right)?;
        match (left.number(), right.number()) {
            (Some(left), Some(right)) => return Ok(Place::Constant(operator.apply(left, right).into())),
            (None, Some(_)) => self.current.line = line,
            (_, None) => {}
        }
        self.emit_with([left, right], |[left, right]| match operator {
            Arithmetic::Add => Op::Add { to, left, right },
            Arithmetic::Sub => Op::Sub { to, left, right },
            Arithmetic::Mul => Op::Mul { to, left, right },
            Arithmetic::Div => Op::Div { to, left, right },
            Arithmetic::FloorDiv => Op::FloorDiv { to, left, right },
            Arithmetic::Mod => Op::Mod { to, left, right },
            Arithmetic::Pow => Op::Pow { to, left, right },
            Arithmetic::Negate => Op::Negate { to, value: left },
        })?;
        Ok(Place::Register(to))
    }

    /// Concatenates the operands of `rest`, after the value in the last register taken if that is given as `head`.
    pub(super) fn concat(
        &mut self,
        head: Option<Register>,
        mut rest: &Expr,
        span: Span,
        to: Register,
    ) -> Result<Place> {
        let mut parts = Vec::new();
        while let ExprKind::Binary { op: BinaryOp::Concat, left, right } = &rest.kind {
            parts.push(&**left);
            rest = right;
        }
        parts.push(rest);

        let (start, first) = (self.here(), head.unwrap_or(self.current.top));
        let count = parts.len() + usize::from(head.is_some());
        let fits = usize::from(first) + count <= super::MAX_REGISTERS;
        let mut folded = head.is_none().then(Vec::new);
        for part in parts {
            let place = if fits { self.push(part)? } else { self.evaluate(part, self.current.top)? };
            folded = folded.zip(place.constant().and_then(Value::as_string)).and_then(|(mut text, part)| {
                (text.len() + part.len() <= MAX_FOLDED_STRING).then(|| text.extend(part.bytes())).map(|()| text)
            });
        }
        match folded {
            Some(text) => {
                self.rewind(start);
                string(&text)
            }
            None if fits => {
                self.emit(Op::Concat { to, first, count: count as u8 });
                Ok(Place::Register(to))
            }
            None => Err(self.out_of_registers(count, span)),
        }
    }

    /// An interpolated string is a call of `format`, as tracebacks show.
    fn interpolation(&mut self, strings: &[Bytes], values: &[Expr], span: Span) -> Result<Place> {
        let start = self.here();
        let first = self.push_place(Place::Constant(Value::NIL), span)?;
        let (mut text, mut format, mut count) = (Vec::new(), Vec::new(), 1);
        let mut add_text = |format: &mut Vec<u8>, piece: &[u8]| {
            text.extend_from_slice(piece);
            format.extend(piece.iter().flat_map(|&byte| std::iter::repeat_n(byte, 1 + usize::from(byte == b'%'))));
        };
        for (piece, value) in strings.iter().zip(values) {
            add_text(&mut format, piece);
            let place = self.evaluate(value, self.current.top)?;
            if let Some(piece) = place.constant().and_then(Value::as_string) {
                add_text(&mut format, piece.bytes());
                continue;
            }
            format.extend(b"%*");
            count += 1;
            if usize::from(first) + count < super::MAX_REGISTERS {
                self.push_place(place, value.span)?;
            }
        }
        add_text(&mut format, &strings[values.len()]);
        if count == 1 && text.len() <= MAX_FOLDED_STRING {
            self.rewind(start);
            return string(&text);
        }
        if usize::from(first) + count >= super::MAX_REGISTERS {
            return Err(self.out_of_registers(count, span));
        }
        self.move_to(first, string(&format)?)?;
        let (name, arguments) = (self.name(b"format")?, List { first, count: count as u8, has_tail: false });
        self.emit(Op::CallMethod { name, arguments, wanted: Some(1) });
        Ok(Place::Register(first))
    }
}
