//! Arithmetic, concatenation, comparison and length.

use luauc_syntax::ast::{BinaryOp, Span, UnaryOp};

use super::Checker;
use super::problems::DeferredError;
use crate::model::{Alias, BasicTypes, Operator, Type, TypeId};

pub struct Operation {
    symbol: &'static str,
    operator: Operator,
    operands: Vec<TypeId>,
}

impl Checker<'_, '_> {
    pub(super) fn unary(&mut self, op: UnaryOp, operand: TypeId, span: Span) -> TypeId {
        let (symbol, operator) = if op == UnaryOp::Length { ("#", Operator::Length) } else { ("-", Operator::Negate) };
        self.operate(Operation { symbol, operator, operands: vec![operand] }, span)
    }

    /// For all but `and` and `or`.
    pub(super) fn binary(&mut self, op: BinaryOp, operands: [TypeId; 2], span: Span) -> TypeId {
        let Some((symbol, operator)) = spelling(op) else { return TypeId::ANY };
        if let Some(result) = self.store.built_in_result(operator, &operands) {
            return result;
        }
        self.note_operand_use(operator, operands[0], operands[1]);
        self.note_operand_use(operator, operands[1], operands[0]);
        self.operate(Operation { symbol, operator, operands: operands.into() }, span)
    }

    /// Reports operands that the operator does not take. A metatable that may yet gain the method is judged later.
    pub(super) fn operate(&mut self, operation: Operation, span: Span) -> TypeId {
        let Operation { symbol, operator, ref operands } = operation;
        self.store.missed_in_open_table = false;
        let result = self.store.operate(operator, operands);
        let otherwise = operator.fixed_result().unwrap_or(TypeId::ANY);
        if self.store.missed_in_open_table {
            self.defer(span, DeferredError::Operation(operation));
        } else if result.is_none() {
            let [left, right] = [0, operands.len() - 1].map(|position| self.store.show(operands[position]));
            let message = match operator {
                Operator::Equal => format!("Cannot compare unrelated types '{left}' and '{right}' with '{symbol}'"),
                Operator::Less | Operator::LessEqual => {
                    format!("Types '{left}' and '{right}' cannot be compared with relational operator {symbol}")
                }
                Operator::Negate | Operator::Length => refusal(symbol, &format!("operand of type {left}"), operator),
                _ => refusal(symbol, &format!("operands of types {left} and {right}"), operator),
            };
            self.report(span, message);
        }
        result.unwrap_or(otherwise)
    }

    /// Lets the other operand tell what an unannotated parameter is.
    fn note_operand_use(&mut self, operator: Operator, operand: TypeId, other: TypeId) {
        let other = self.store.basic_types(other);
        if self.uses.get(&operand) != Some(&None) || other != BasicTypes::NUMBER && other != BasicTypes::STRING {
            return;
        }
        let (name, second) = match operator {
            Operator::Less | Operator::LessEqual => {
                let same = self.store.intern(Type::Primitive(other));
                return self.note_use(operand, same);
            }
            Operator::Concat => (&b"string"[..], TypeId::STRING),
            _ => (&b"number"[..], TypeId::VECTOR),
        };
        // Messages name the usual type, but whatever may overload the operator will do too.
        let object = self.store.any_value_of(BasicTypes::TABLE);
        let (name, body) = (self.store.name(name), self.store.union([TypeId::NUMBER, second, object]));
        let alias = self.store.add_alias(Alias { name, parameters: Vec::new(), body, is_modelled: true });
        let needed = self.store.add(Type::Applied(alias, [].into()));
        self.note_use(operand, needed);
    }
}

fn refusal(symbol: &str, operands: &str, operator: Operator) -> String {
    let metamethod = operator.metamethod();
    format!(
        "Operator '{symbol}' could not be applied to {operands}; there is no corresponding overload for {metamethod}"
    )
}

fn spelling(op: BinaryOp) -> Option<(&'static str, Operator)> {
    Some(match op {
        BinaryOp::Concat => ("..", Operator::Concat),
        BinaryOp::Eq => ("==", Operator::Equal),
        BinaryOp::Ne => ("~=", Operator::Equal),
        BinaryOp::Lt => ("<", Operator::Less),
        BinaryOp::Le => ("<=", Operator::LessEqual),
        BinaryOp::Gt => (">", Operator::Less),
        BinaryOp::Ge => (">=", Operator::LessEqual),
        _ => {
            let arithmetic = op.arithmetic()?;
            (["+", "-", "*", "/", "//", "%", "^"][arithmetic as usize], Operator::Arithmetic(arithmetic))
        }
    })
}
