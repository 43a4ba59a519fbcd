//! What the operators give for operands of some types, by the language's own rules or by metamethods.

use luauc_abi::operator::Arithmetic::{self, Add, Div, FloorDiv, Mod, Mul, Pow, Sub};

use super::{BasicTypes, Pack, Signature, Store, Type, TypeId};

/// The operators that have a metamethod. `>` and `>=` count as `<` and `<=`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Arithmetic(Arithmetic),
    Concat,
    Equal,
    Less,
    LessEqual,
    Negate,
    Length,
}

impl Operator {
    pub(super) fn all() -> impl Iterator<Item = Operator> {
        use Operator::{Concat, Equal, Length, Less, LessEqual, Negate};
        let arithmetic = [Add, Sub, Mul, Div, FloorDiv, Mod, Pow].map(Operator::Arithmetic);
        arithmetic.into_iter().chain([Concat, Equal, Less, LessEqual, Negate, Length])
    }

    pub fn metamethod(self) -> &'static str {
        match self {
            Operator::Arithmetic(arithmetic) => arithmetic.metamethod(),
            Operator::Concat => "__concat",
            Operator::Equal => "__eq",
            Operator::Less => "__lt",
            Operator::LessEqual => "__le",
            Operator::Negate => "__unm",
            Operator::Length => "__len",
        }
    }

    /// The type of its result, where the operands make no difference to it.
    pub fn fixed_result(self) -> Option<TypeId> {
        match self {
            Operator::Equal | Operator::Less | Operator::LessEqual => Some(TypeId::BOOLEAN),
            Operator::Length => Some(TypeId::NUMBER),
            _ => None,
        }
    }
}

impl Store {
    /// None if the operator cannot be applied to these operands.
    pub fn operate(&mut self, operator: Operator, operands: &[TypeId]) -> Option<TypeId> {
        let result = self.built_in_result(operator, operands).or_else(|| self.metamethod_result(operator, operands))?;
        Some(operator.fixed_result().unwrap_or(result))
    }

    /// None unless the operands are such that no metamethod is needed.
    pub fn built_in_result(&mut self, operator: Operator, operands: &[TypeId]) -> Option<TypeId> {
        use BasicTypes as Basic;
        use Operator::*;
        let basic: Vec<_> = operands.iter().map(|&operand| self.basic_types(operand)).collect();
        match (operator, &basic[..]) {
            (Length, &[only]) => (Basic::STRING | Basic::TABLE).contains(only).then_some(TypeId::NUMBER),
            (Negate, &[only]) => (Basic::NUMBER | Basic::VECTOR).contains(only).then_some(operands[0]),
            // Any value may be tested for nil.
            (Equal, &[left, right]) => {
                (Basic::NIL.contains(left) || Basic::NIL.contains(right) || left.intersects(right))
                    .then_some(TypeId::BOOLEAN)
            }
            (Less | LessEqual, [Basic::NUMBER, Basic::NUMBER] | [Basic::STRING, Basic::STRING]) => {
                Some(TypeId::BOOLEAN)
            }
            (Less | LessEqual, _) => None,
            (Concat, &[left, right]) => {
                (Basic::STRING | Basic::NUMBER).contains(left | right).then_some(TypeId::STRING)
            }
            (_, [Basic::NUMBER, Basic::NUMBER]) => Some(TypeId::NUMBER),
            (Arithmetic(Add | Sub | Mul | Div | FloorDiv), [Basic::VECTOR, Basic::VECTOR]) => Some(TypeId::VECTOR),
            (Arithmetic(Mul | Div | FloorDiv), &[left, right]) if left | right == Basic::NUMBER | Basic::VECTOR => {
                Some(if basic.contains(&Basic::VECTOR) { TypeId::VECTOR } else { TypeId::ANY })
            }
            _ => None,
        }
    }

    /// It is `any` where too little is known of an operand.
    fn metamethod_result(&mut self, operator: Operator, operands: &[TypeId]) -> Option<TypeId> {
        if operator == Operator::Equal {
            return None;
        }
        let mut methods = Vec::new();
        for (position, &operand) in operands.iter().enumerate() {
            let members = self.members(operand);
            if members.is_empty() {
                return Some(TypeId::ANY);
            }
            for &member in &members {
                let method = self.metamethod(member, operator.metamethod().as_bytes());
                let is_unknown = method.is_some_and(|method| self.follow(method) == TypeId::ANY);
                if matches!(self.get(member), Type::Generic { .. }) || is_unknown {
                    return Some(TypeId::ANY);
                }
                methods.extend(method.map(|method| (method, position)));
            }
        }
        let &(method, owner) = methods.first()?;
        if methods.iter().any(|&(other, position)| other != method && position == owner) {
            return Some(TypeId::ANY);
        }
        // The method of a right operand is usually typed as if that came first, and `luau-analyze` takes it so.
        let swapped: Vec<_> = operands.iter().rev().copied().collect();
        self.call_result(method, operands).or_else(|| (owner == 1).then(|| self.call_result(method, &swapped))?)
    }

    /// The first result of the first overload that takes these arguments.
    pub fn call_result(&mut self, function: TypeId, arguments: &[TypeId]) -> Option<TypeId> {
        self.parts(function).into_iter().find_map(|overload| {
            let Type::Function(signature) = self[overload].clone() else { return Some(TypeId::ANY) };
            let Signature { parameters, results, .. } = self.instance_for(&signature, &Pack::of(arguments));
            let mut pairs = arguments.iter().enumerate().map(|(position, &given)| (given, parameters.get(position)));
            let all_fit = pairs.all(|(given, wanted)| self.fits(given, wanted.unwrap_or(TypeId::ANY)));
            all_fit.then(|| results.get(0).unwrap_or(TypeId::ANY))
        })
    }
}
