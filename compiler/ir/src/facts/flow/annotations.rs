//! What annotations claim: of locals, casts and results, and through those of fields and elements.

use luauc_syntax::ast::{Expr, ExprKind, LocalId};
use luauc_types::{Annotations, BasicTypes, Declared};
use rustc_hash::FxHashMap;

use super::names::constant_key;
use super::value::Flow;
use super::walk::Walker;
use crate::{Module, ValueKinds};

const KINDS: [(BasicTypes, ValueKinds); 9] = [
    (BasicTypes::NIL, ValueKinds::NIL),
    (BasicTypes::BOOLEAN, ValueKinds::BOOLEAN),
    (BasicTypes::NUMBER, ValueKinds::NUMBER),
    (BasicTypes::STRING, ValueKinds::STRING),
    (BasicTypes::TABLE, ValueKinds::TABLE),
    (BasicTypes::FUNCTION, ValueKinds::FUNCTION),
    (BasicTypes::VECTOR, ValueKinds::VECTOR),
    (BasicTypes::BUFFER, ValueKinds::BUFFER),
    // These have no kinds of their own here, so they claim nothing.
    (BasicTypes::INTEGER.union(BasicTypes::THREAD).union(BasicTypes::USERDATA), ValueKinds::ANY),
];

pub(super) struct Claims {
    pub annotations: Annotations,
    /// For a local with no annotation that is never assigned again, the type of what it was given.
    locals: FxHashMap<(usize, LocalId), Declared>,
    of_exprs: FxHashMap<*const Expr, Option<Declared>>,
    kinds: FxHashMap<Declared, ValueKinds>,
}

impl Claims {
    pub fn of(modules: &[Module]) -> Claims {
        let each = modules.iter().map(|Module { chunk, requires, .. }| luauc_types::Module { chunk, requires });
        let (locals, of_exprs, kinds) = Default::default();
        Claims { annotations: Annotations::resolve(&each.collect::<Vec<_>>()), locals, of_exprs, kinds }
    }

    fn kinds(&mut self, declared: Declared) -> ValueKinds {
        *self.kinds.entry(declared).or_insert_with(|| {
            let claimed = self.annotations.basic_types(declared);
            let kinds: ValueKinds =
                KINDS.iter().filter(|(own, _)| claimed.intersects(*own)).map(|&(_, kinds)| kinds).collect();
            // Programs cast to `never` to silence the checker.
            if kinds.is_empty() { ValueKinds::ANY } else { kinds }
        })
    }
}

impl<'a> Walker<'a> {
    pub fn declared_local(&self, local: LocalId) -> Option<Declared> {
        match &self.chunk().locals[local].annotation {
            Some(annotation) => self.claims.annotations.written(self.at.module, annotation),
            None => self.claims.locals.get(&(self.at.module, local)).copied(),
        }
    }

    pub fn infer_local(&mut self, local: LocalId, declared: Option<Declared>) {
        let declared = declared.filter(|_| !self.chunk().locals[local].is_assigned);
        self.claims.locals.extend(declared.map(|declared| ((self.at.module, local), declared)));
    }

    /// The type that annotations give an expression, with no inference beyond following its keys.
    pub fn declared(&mut self, expr: &'a Expr) -> Option<Declared> {
        let object = match &expr.kind {
            ExprKind::Local(local) => return self.declared_local(*local),
            ExprKind::Cast { annotation, .. } => return self.claims.annotations.written(self.at.module, annotation),
            ExprKind::Group(inner) => return self.declared(inner),
            ExprKind::Field { object, .. } | ExprKind::Index { object, .. } => object,
            _ => return None,
        };
        if let Some(&known) = self.claims.of_exprs.get(&std::ptr::from_ref(expr)) {
            return known;
        }
        let declared = self.declared(object).and_then(|table| match constant_key(expr) {
            Some((_, name)) => self.claims.annotations.field(table, name),
            None => self.claims.annotations.entry(table).map(|[_, value]| value),
        });
        self.claims.of_exprs.insert(expr, declared);
        declared
    }

    /// The types of the first two variables of a generic loop.
    pub fn declared_entry(&mut self, iterated: &'a Expr) -> Option<[Declared; 2]> {
        let table = match &iterated.kind {
            ExprKind::Call { callee, arguments } => {
                arguments.first().filter(|_| matches!(self.library_path(callee), Some((b"pairs" | b"ipairs", None))))?
            }
            _ => iterated,
        };
        let table = self.declared(table)?;
        self.claims.annotations.entry(table)
    }

    /// Lets an annotation settle what the flow leaves open.
    pub fn annotated(&mut self, flow: Flow, declared: Option<Declared>) -> Flow {
        let claimed = declared.map_or(ValueKinds::ANY, |declared| self.claims.kinds(declared));
        let present = flow.kinds - ValueKinds::NIL;
        let kinds = match claimed {
            ValueKinds::ANY => return flow,
            _ if flow.is_unsure && present.is_empty() => claimed,
            // What flows in contradicts the annotation, which is then the worse guess.
            _ if !present.intersects(claimed) => return flow,
            _ if flow.is_unsure => claimed,
            _ => flow.kinds & claimed,
        };
        Flow { kinds, may_be_absent: flow.may_be_absent && claimed.contains(ValueKinds::NIL), ..flow }
    }

    /// As [`Walker::annotated`] for a field or an element, which is often absent whatever its type says.
    pub fn annotated_entry(&mut self, flow: Flow, expr: &'a Expr) -> Flow {
        let declared = self.declared(expr);
        let claimed = self.annotated(flow, declared);
        Flow { kinds: claimed.kinds - ValueKinds::NIL, may_be_absent: flow.may_be_absent, ..claimed }
    }
}
