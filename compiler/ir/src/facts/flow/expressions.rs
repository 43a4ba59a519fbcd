//! The flow analysis of expressions other than calls.

use luauc_syntax::ast::{BinaryOp, Expr, ExprKind, TableItem, UnaryOp};

use super::names::constant_key;
use super::tables::{Key, field_name};
use super::value::{Flow, Flows};
use super::walk::Walker;
use crate::kinds::ValueKinds;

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

    pub fn expr(&mut self, expr: &'a Expr) -> Flow {
        self.nesting += 1;
        let flow = self.evaluate(expr);
        self.nesting -= 1;
        self.note(expr, flow);
        flow
    }

    pub fn key(&mut self, key: &'a Expr, flow: Flow) -> Key {
        if let ExprKind::String(name) = &key.kind { Key::Name(self.names.intern(name)) } else { Key::Computed(flow) }
    }

    /// A variable, with the library value that it is guessed to be.
    fn aliased(&mut self, expr: &'a Expr, own: Flow) -> Flow {
        let is_function = self.builtin(expr).is_some();
        match self.library_value(expr) {
            Some(library) if is_function || own == Flow::default() => Flow { functions: own.functions, ..library },
            _ => own,
        }
    }

    fn entry(&mut self, expr: &'a Expr, object: &'a Expr, key: Option<&'a Expr>) -> Flow {
        let table = self.expr(object);
        let key = key.map(|key| self.expr(key));
        if let Some(library) = self.library_value(expr) {
            return library;
        }
        let flow = match constant_key(expr) {
            Some((_, name)) => {
                self.note_access(object, table, name);
                let flow = self.field(table, name);
                let flow = self.library_member(table, name, flow);
                self.member(object, name, flow)
            }
            None => self.index(table, Key::Computed(key.unwrap_or_default()), Some(expr)),
        };
        self.annotated_entry(flow, expr)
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
            ExprKind::Global(name) => {
                let own = self.global(name);
                self.aliased(expr, own)
            }
            ExprKind::Field { object, .. } => self.entry(expr, object, None),
            ExprKind::Index { object, key } => self.entry(expr, object, Some(key)),
            ExprKind::Vararg | ExprKind::Call { .. } | ExprKind::MethodCall { .. } => self.multiple(expr).at(0),
            ExprKind::Function(function) => self.closure(*function),
            ExprKind::Table(items) => self.table(expr, items),
            ExprKind::Unary { op, operand: inner } => match (op, self.expr(inner)) {
                (UnaryOp::Not, _) => Flow::of(ValueKinds::BOOLEAN),
                (UnaryOp::Length, _) => Flow::of(ValueKinds::NUMBER),
                (UnaryOp::Negate, operand) => self.arithmetic("__unm", inner, [operand; 2]),
            },
            ExprKind::Binary { op: op @ (BinaryOp::And | BinaryOp::Or), left, right } => {
                let (first, second) = (self.expr(left), self.guarded(left, *op == BinaryOp::And, right));
                self.binary(*op, left, [first, second])
            }
            ExprKind::Binary { op, left: first, right } => {
                let operands = [self.expr(first), self.expr(right)];
                self.binary(*op, first, operands)
            }
            ExprKind::If { arms, otherwise } => {
                let (outer, mut flow) = (self.at.narrowed.len(), Flow::default());
                for arm in arms {
                    self.expr(&arm.condition);
                    let value = self.guarded(&arm.condition, true, &arm.value);
                    flow = self.store.join(flow, value);
                    self.assume(&arm.condition, false);
                }
                let value = self.expr(otherwise);
                self.at.narrowed.truncate(outer);
                self.store.join(flow, value)
            }
            ExprKind::Cast { value, .. } => {
                let (flow, declared) = (self.expr(value), self.declared(expr));
                self.annotated(flow, declared)
            }
            ExprKind::Group(value) | ExprKind::Instantiate { value, .. } => self.expr(value),
        }
    }

    /// An expression that is evaluated only where the condition has this truth.
    fn guarded(&mut self, condition: &'a Expr, truth: bool, expr: &'a Expr) -> Flow {
        let outer = self.at.narrowed.len();
        self.assume(condition, truth);
        let flow = self.expr(expr);
        self.at.narrowed.truncate(outer);
        flow
    }

    fn table(&mut self, expr: &'a Expr, items: &'a [TableItem]) -> Flow {
        let table = self.new_table(expr);
        for (position, item) in items.iter().enumerate() {
            let (key, value) = match (item, field_name(item)) {
                (TableItem::Named { value, .. } | TableItem::Keyed { value, .. }, Some(name)) => {
                    (Key::Name(self.names.intern(name)), self.expr(value))
                }
                (TableItem::Keyed { key, value }, _) => (Key::Computed(self.expr(key)), self.expr(value)),
                (TableItem::Positional(value) | TableItem::Named { value, .. }, _) => {
                    let values = match position + 1 == items.len() {
                        true => self.list(std::slice::from_ref(value)),
                        false => Flows::of([self.expr(value)]),
                    };
                    (Key::Computed(Flow::of(ValueKinds::NUMBER)), self.store.join_all(values.all()))
                }
            };
            self.assign_raw(table, key, value);
        }
        table
    }

    /// `first` is the expression of the left operand.
    pub fn binary(&mut self, op: BinaryOp, first: &'a Expr, [left, right]: [Flow; 2]) -> Flow {
        if let Some(operator) = op.arithmetic() {
            return self.arithmetic(operator.metamethod(), first, [left, right]);
        }
        match op {
            BinaryOp::Concat => {
                let name = self.names.intern(b"__concat");
                let overloaded = self.call_metamethod(name, &[left, right], None);
                self.store.join(overloaded, Flow::of(ValueKinds::STRING))
            }
            BinaryOp::And => {
                let falsy = Flow { may_be_absent: left.may_be_absent, ..Flow::of(left.kinds & ValueKinds::FALSY) };
                self.store.join(right, falsy)
            }
            BinaryOp::Or => {
                // In `a and b or c`, the boolean of the condition does not get through.
                let is_condition = matches!(first.unwrapped().kind, ExprKind::Binary { op: BinaryOp::And, .. });
                let is_flag = !is_condition && left.kinds.is_within(ValueKinds::FALSY);
                let dropped = if is_flag { ValueKinds::NIL } else { ValueKinds::FALSY };
                let kept = Flow { kinds: left.kinds - dropped, may_be_absent: false, ..left };
                self.store.join(kept, right)
            }
            _ => Flow::of(ValueKinds::BOOLEAN),
        }
    }

    fn arithmetic(&mut self, metamethod: &'static str, first: &'a Expr, [left, right]: [Flow; 2]) -> Flow {
        let name = self.names.intern(metamethod.as_bytes());
        let [own, other] = [left, right].map(|operand| self.metamethod(operand, name).only_functions());
        // That of the right operand is called only if the left has none.
        let is_decided = !own.kinds.is_empty() && left.kinds.is_within(ValueKinds::TABLE | ValueKinds::NIL);
        let handler = if is_decided { own } else { self.store.join(own, other) };
        self.note_operator(first, handler);
        // A metamethod that takes a number on either side seems to pass its own table operand to itself, but seldom does.
        let is_own = (left.kinds & right.kinds).contains(ValueKinds::NUMBER)
            && self.only_function(handler) == Some(self.context(self.at.context).function);
        let mut flow = if is_own { Flow::default() } else { self.call(handler, &Flows::of([left, right]), None).at(0) };

        let has = |kinds| (left.kinds.intersects(kinds), right.kinds.intersects(kinds));
        let scales = matches!(metamethod, "__mul" | "__div" | "__idiv");
        let has_vector = match (has(ValueKinds::VECTOR), metamethod) {
            ((left, right), _) if scales => left || right,
            ((true, true), "__add" | "__sub" | "__unm") => true,
            ((is_left, is_right), "__add" | "__sub") => is_left && right.is_unsure || is_right && left.is_unsure,
            _ => false,
        };
        let is_blank = |operand: Flow| operand.is_unsure && operand.kinds.is_empty();
        let may_be_vector = self.survey.traits.names_vector && (scales || [left, right].into_iter().all(is_blank));
        let is_scalar = |operand: Flow| {
            operand.kinds.intersects(ValueKinds::NUMBER | ValueKinds::STRING) || is_blank(operand) && !may_be_vector
        };
        flow.kinds |= if has_vector { ValueKinds::VECTOR } else { ValueKinds::empty() };
        flow.kinds |= if is_scalar(left) && is_scalar(right) { ValueKinds::NUMBER } else { ValueKinds::empty() };
        flow.is_unsure |= may_be_vector && (is_blank(left) || is_blank(right));
        flow.has_fractions |= match metamethod {
            "__div" => true,
            "__idiv" => false,
            _ => left.has_fractions || right.has_fractions,
        };
        flow
    }
}
