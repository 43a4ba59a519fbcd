//! The flow analysis of expressions other than calls.

use luauc_syntax::ast::{self, BinaryOp, Expr, ExprKind, TableItem, UnaryOp};

use super::Hint;
use super::calls::Flows;
use super::reach::Use;
use super::store::{Callee, Flow};
use super::walk::Walker;
use crate::kinds::{Metamethods, ValueKinds};

impl<'a> Walker<'a> {
    pub fn list(&mut self, exprs: &'a [Expr]) -> Flows {
        let mut flows = Flows::default();
        for (position, expr) in exprs.iter().enumerate() {
            if position + 1 == exprs.len() && expr.is_multi_valued() {
                let last = self.multiple(expr);
                self.note(expr, last.at(0));
                return flows.followed_by(last);
            }
            flows.fixed.push(self.expr(expr));
        }
        flows
    }

    fn note(&mut self, expr: &'a Expr, flow: Flow) {
        if self.guesses.is_some() {
            let hint = match &expr.kind {
                ExprKind::Field { object, name } => self.member_hint(object, &name.text, flow),
                _ => self.hint(flow),
            };
            let hint = Hint { builtin: self.builtin(expr), ..hint };
            self.guesses.as_mut().map(|guesses| guesses.values.insert(expr, hint));
        }
    }

    /// Comes after the operator's first operand has been noted.
    pub fn note_operator(&mut self, first: &'a Expr, name: &'static str, operands: [Flow; 2]) {
        if self.guesses.is_some()
            && let Callee::One(function) = self.metamethod(name.as_bytes(), &operands).callee
            && let Some(hint) = self.guesses.as_mut().and_then(|all| all.values.get_mut(&std::ptr::from_ref(first)))
        {
            hint.metamethod = Some(function);
        }
    }

    pub fn expr(&mut self, expr: &'a Expr) -> Flow {
        let flow = self.evaluate(expr);
        self.note(expr, flow);
        flow
    }

    fn evaluate(&mut self, expr: &'a Expr) -> Flow {
        match &expr.kind {
            ExprKind::Nil => Flow::of(ValueKinds::NIL),
            ExprKind::Boolean(_) => Flow::of(ValueKinds::BOOLEAN),
            ExprKind::Number(number) => {
                Flow { has_fractions: number.fract() != 0.0 || *number > 1e14, ..Flow::of(ValueKinds::NUMBER) }
            }
            ExprKind::Integer(_) => Flow::of(ValueKinds::OTHER),
            ExprKind::String(_) => Flow::of(ValueKinds::STRING),
            ExprKind::Interpolation { values, .. } => {
                values.iter().for_each(|value| _ = self.expr(value));
                Flow::of(ValueKinds::STRING)
            }
            ExprKind::Local(local) => self.local(*local),
            ExprKind::Global(name) => self.library_value(expr).unwrap_or_else(|| {
                let place = self.global(name);
                self.store.get(place).or_absent()
            }),
            ExprKind::Field { object, name } => {
                let object = self.expr(object);
                self.library_value(expr).unwrap_or_else(|| self.field(object, &name.text))
            }
            ExprKind::Index { object, key } => match (self.expr(object), self.expr(key), &key.kind) {
                (object, _, ExprKind::String(name)) => self.field(object, name),
                (object, key, _) => {
                    let flow = self.element(object, key);
                    self.through_index_metamethod(object, flow)
                }
            },
            ExprKind::Vararg | ExprKind::Call { .. } | ExprKind::MethodCall { .. } => self.multiple(expr).at(0),
            ExprKind::Function(function) => self.function(*function),
            ExprKind::Table(items) => self.table(expr, items),
            ExprKind::Unary { op, operand: inner } => match (op, self.expr(inner)) {
                (UnaryOp::Not, _) => Flow::of(ValueKinds::BOOLEAN),
                (UnaryOp::Length, _) => Flow::of(ValueKinds::NUMBER),
                (UnaryOp::Negate, operand) => {
                    self.note_operator(inner, "__unm", [operand; 2]);
                    self.arithmetic(b"__unm", operand, operand)
                }
            },
            ExprKind::Binary { op: op @ (BinaryOp::And | BinaryOp::Or), left, right } => {
                let (first, second) = (self.expr(left), self.guarded(left, *op == BinaryOp::And, right));
                self.binary(*op, first, second)
            }
            ExprKind::Binary { op, left: first, right } => {
                let (left, right) = (self.expr(first), self.expr(right));
                op.arithmetic().inspect(|operator| self.note_operator(first, operator.metamethod(), [left, right]));
                self.binary(*op, left, right)
            }
            ExprKind::If { arms, otherwise } => {
                let (outer, mut flow) = (self.narrowed.len(), Flow::default());
                for arm in arms {
                    self.expr(&arm.condition);
                    let value = self.guarded(&arm.condition, true, &arm.value);
                    flow = self.store.join(flow, value);
                    self.assume(&arm.condition, false);
                }
                let value = self.expr(otherwise);
                self.narrowed.truncate(outer);
                self.store.join(flow, value)
            }
            ExprKind::Cast { value, annotation } => {
                let flow = self.expr(value);
                self.annotated(flow, Some(annotation))
            }
            ExprKind::Group(value) | ExprKind::Instantiate { value, .. } => self.expr(value),
        }
    }

    /// An expression that is evaluated only where the condition has this truth.
    fn guarded(&mut self, condition: &'a Expr, truth: bool, expr: &'a Expr) -> Flow {
        let outer = self.narrowed.len();
        self.assume(condition, truth);
        let flow = self.expr(expr);
        self.narrowed.truncate(outer);
        flow
    }

    fn table(&mut self, expr: &'a Expr, items: &'a [TableItem]) -> Flow {
        let table = self.new_table(expr);
        for item in items {
            match item {
                TableItem::Positional(value) => {
                    let values = self.list(std::slice::from_ref(value));
                    self.assign_element(table, Flow::of(ValueKinds::NUMBER), values.at(0));
                    values.fixed.iter().skip(1).for_each(|&later| self.note_use(Use::Loses(later)));
                }
                TableItem::Named { name: ast::Name { text: name, .. }, value }
                | TableItem::Keyed { key: Expr { kind: ExprKind::String(name), .. }, value } => {
                    let value = self.expr(value);
                    self.assign_field(table, name, value);
                }
                TableItem::Keyed { key, value } => {
                    let (key, value) = (self.expr(key), self.expr(value));
                    self.assign_element(table, key, value);
                }
            }
        }
        table
    }

    pub fn binary(&mut self, op: BinaryOp, left: Flow, right: Flow) -> Flow {
        if let Some(operator) = op.arithmetic() {
            return self.arithmetic(operator.metamethod().as_bytes(), left, right);
        }
        match op {
            BinaryOp::Concat if (self.metamethods(left) | self.metamethods(right)).contains(Metamethods::CONCAT) => {
                let overloaded = self.call_metamethod(b"__concat", &[left, right]);
                self.store.join(overloaded, Flow::of(ValueKinds::STRING))
            }
            BinaryOp::Concat => Flow::of(ValueKinds::STRING),
            BinaryOp::And => {
                let falsy = Flow { may_be_absent: left.may_be_absent, ..Flow::of(left.kinds & ValueKinds::FALSY) };
                self.store.join(right, falsy)
            }
            BinaryOp::Or => {
                // In `a and b or c`, the boolean of the condition does not get through.
                let dropped = if left.kinds.is_within(ValueKinds::FALSY) { ValueKinds::NIL } else { ValueKinds::FALSY };
                self.store.join(Flow { kinds: left.kinds - dropped, may_be_absent: false, ..left }, right)
            }
            _ => Flow::of(ValueKinds::BOOLEAN),
        }
    }

    fn arithmetic(&mut self, metamethod: &'static [u8], left: Flow, right: Flow) -> Flow {
        let scalar = ValueKinds::NUMBER | ValueKinds::STRING;
        let is_overloaded = (self.metamethods(left) | self.metamethods(right)).contains(Metamethods::ARITHMETIC);
        // A metamethod that takes a number on either side seems to pass its own table operand to itself, but seldom does.
        let is_overloaded = is_overloaded
            && !((left.kinds & right.kinds).contains(ValueKinds::NUMBER)
                && self.metamethod(metamethod, &[left, right]).callee == Callee::One(self.function));
        let has = |kinds| (left.kinds.intersects(kinds), right.kinds.intersects(kinds));
        let has_vector = match (has(ValueKinds::VECTOR), metamethod) {
            ((left, right), b"__mul" | b"__div" | b"__idiv") => left || right,
            ((left, right), b"__add" | b"__sub" | b"__unm") => left && right,
            _ => false,
        };
        let mut flow = if is_overloaded { self.call_metamethod(metamethod, &[left, right]) } else { Flow::default() };
        let is_plain = !self.survey.traits.names_vector && self.all_metamethods.is_empty();
        flow.kinds |= if has_vector { ValueKinds::VECTOR } else { ValueKinds::empty() };
        flow.kinds |= if is_plain || has(scalar) == (true, true) { ValueKinds::NUMBER } else { ValueKinds::empty() };
        flow.has_fractions |= match metamethod {
            b"__div" => true,
            b"__idiv" => false,
            _ => left.has_fractions || right.has_fractions,
        };
        flow
    }
}
