//! The types that literal formats and patterns imply.

use luauc_syntax::ast::ExprKind;

use super::Checker;
use super::calls::Call;
use crate::messages::count_mismatch;
use crate::model::{Pack, Signature, Tail, Type, TypeId};

impl Checker<'_, '_> {
    pub(super) fn check_format(&mut self, given: &Pack, call: &Call) {
        let Some(conversions) = literal_at(call, 0).map(conversions) else { return };
        for (position, &conversion) in (1..given.types.len()).zip(&conversions) {
            let wanted = match conversion {
                b'q' | b's' => TypeId::STRING,
                b'*' => TypeId::ANY,
                _ if self.store.basic_types(given.types[position]) == crate::BasicTypes::INTEGER => TypeId::ANY,
                _ => TypeId::NUMBER,
            };
            self.require(given.types[position], wanted, call.span_at(position));
        }
        let (count, needed) = (call.sure_count(), conversions.len() + 1);
        if count > needed || given.tail == Tail::None && given.types.len() < needed {
            let problem = count_mismatch("argument", needed, Some(needed), count.max(given.types.len()));
            self.report(call.span, format!("Argument count mismatch. Function {problem}"));
        }
    }

    /// The results of `string.find`, `gmatch` or `match` with a literal pattern.
    pub(super) fn matches(&mut self, function: &[u8], subject: TypeId, call: &Call) -> Option<Pack> {
        let mut types = captures(literal_at(call, 1)?);
        // `luau-analyze` does not look at the pattern of a method call on a variable that was given a literal.
        if call.receiver.is_some() && matches!(self.store.get(subject), Type::Literal(_)) {
            return None;
        }
        match function {
            b"string.find" if call.argument(3).is_some() => return None,
            b"string.find" => _ = types.splice(..0, [TypeId::NUMBER; 2]),
            _ if types.is_empty() => types.push(TypeId::STRING),
            _ => {}
        }
        if function == b"string.gmatch" {
            let results = Pack { types, ..Pack::ANY };
            return Some(Pack::of([self.store.function(Signature { results, ..Signature::default() })]));
        }
        Some(Pack { types: types.into_iter().map(|each| self.store.union([each, TypeId::NIL])).collect(), ..Pack::ANY })
    }
}

fn literal_at<'a>(call: &Call<'a>, position: usize) -> Option<&'a [u8]> {
    if let ExprKind::String(text) = &call.argument(position)?.ungrouped().kind { Some(text) } else { None }
}

/// The last character of each specifier that takes a value.
fn conversions(format: &[u8]) -> Vec<u8> {
    let (mut bytes, mut found) = (format.iter().copied(), Vec::new());
    while bytes.any(|byte| byte == b'%') {
        let last = bytes.find(|&byte| byte.is_ascii_alphabetic() || byte == b'*' || byte == b'%');
        found.extend(last.filter(|&last| last != b'%'));
    }
    found
}

fn captures(mut pattern: &[u8]) -> Vec<TypeId> {
    let (mut found, mut is_in_set) = (Vec::new(), false);
    loop {
        pattern = match pattern {
            [] => return found,
            [b'%', b'b', _, _, rest @ ..] if !is_in_set => rest,
            [b'%', _, rest @ ..] => rest,
            [b'[', b'^', b']', rest @ ..] | [b'[', b']', rest @ ..] | [b'[', rest @ ..] if !is_in_set => {
                is_in_set = true;
                rest
            }
            [b'(', rest @ ..] if !is_in_set => {
                found.push(if rest.starts_with(b")") { TypeId::NUMBER } else { TypeId::STRING });
                rest
            }
            [byte, rest @ ..] => {
                is_in_set &= *byte != b']';
                rest
            }
        };
    }
}
