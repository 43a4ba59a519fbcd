//! Calls: finding what is called, and choosing among overloads.

use std::rc::Rc;

use luauc_syntax::ast::{Expr, ExprKind, Span, TypeOrPack};

use super::Checker;
use super::problems::DeferredError;
use crate::model::{BasicTypes, Pack, Signature, Source, Tail, Type, TypeId};
use crate::resolve::{required_path, span_of};

pub struct Call<'a> {
    pub span: Span,
    pub callee_span: Span,
    /// What comes before the written arguments: the object of a method call, or one that is called itself.
    pub implicit: Vec<TypeId>,
    pub arguments: &'a [Expr],
    /// The object of a method call.
    pub receiver: Option<&'a Expr>,
}

impl<'a> Call<'a> {
    /// The expression for an argument, counting the receiver.
    pub fn argument(&self, position: usize) -> Option<&'a Expr> {
        position.checked_sub(self.implicit.len()).map_or(self.receiver, |written| self.arguments.get(written))
    }

    pub fn span_at(&self, position: usize) -> Span {
        self.argument(position).or(self.arguments.last()).map_or(self.span, |argument| argument.span)
    }

    /// How many arguments it has at least.
    pub fn sure_count(&self) -> usize {
        self.implicit.len() + self.arguments.len() - usize::from(self.is_open_ended())
    }

    pub fn is_open_ended(&self) -> bool {
        self.arguments.last().is_some_and(Expr::is_multi_valued)
    }
}

impl<'a> Checker<'a, '_> {
    pub(super) fn call(&mut self, expr: &'a Expr) -> Pack {
        let has_one_argument = matches!(&expr.kind, ExprKind::Call { arguments, .. } if arguments.len() == 1);
        if let Some(module) = required_path(expr).filter(|_| has_one_argument).and_then(|path| self.imports.get(path)) {
            return Pack::of([module.value]);
        }
        let mut call =
            Call { span: expr.span, callee_span: expr.span, implicit: vec![], arguments: &[], receiver: None };
        let callee = match &expr.kind {
            ExprKind::Call { callee, arguments } => {
                (call.callee_span, call.arguments) = (callee.span, arguments);
                self.value(callee, TypeId::ANY)
            }
            ExprKind::MethodCall { object, name, type_arguments, arguments } => {
                let owner = self.object(object);
                (call.callee_span, call.arguments) = (object.span.to(name.span), arguments);
                (call.implicit, call.receiver) = (vec![owner], Some(&**object));
                let method = self.member(object, owner, &name.text, call.callee_span);
                self.with_type_arguments(method, type_arguments)
            }
            _ => return Pack::ANY,
        };
        let overloads = self.overloads(callee, &mut call);
        let mut possible = overloads.clone();
        possible.retain(|signature| self.takes_count(signature, &call));
        // A generic may stand for nil, but an overload that gets a value for each is the one that is meant.
        let is_complete = |signature: &Rc<Signature>| {
            let left_out = signature.parameters.after(call.sure_count() + usize::from(call.is_open_ended()));
            !left_out.types.iter().any(|parameter| signature.generics.contains(parameter))
        };
        if possible.iter().any(is_complete) {
            possible.retain(is_complete);
        }
        match (&overloads[..], &possible[..]) {
            ([], _) => self.call_any_member(callee, &call),
            ([only], _) | (_, [only]) => self.call_builtin(only, &call).unwrap_or_else(|| self.call_one(only, &call).1),
            _ => self.call_overloaded(&possible, &call),
        }
    }

    /// `function<<arguments>>`.
    pub(super) fn with_type_arguments(&mut self, function: TypeId, arguments: &[TypeOrPack]) -> TypeId {
        if arguments.is_empty() {
            return function;
        }
        arguments.iter().for_each(|argument| self.settle_typeofs(span_of(argument)));
        let Type::Function(signature) = self.store.get(function) else { return TypeId::ANY };
        if let Source::Library(_) = signature.source {
            // The library's generics are not the official ones, so their order means nothing.
            let erased = self.store.erase_generics(&signature);
            return self.store.function(erased);
        }
        let given = arguments.iter().map(|argument| self.resolved.at(span_of(argument)));
        let instance = self.store.instantiate(&signature, &signature.generics.iter().copied().zip(given).collect());
        self.store.function(instance)
    }

    /// What a call would give, with nothing checked.
    pub(super) fn results_for(&mut self, signature: &Signature, arguments: &Pack) -> Pack {
        self.store.instance_for(signature, arguments).results
    }

    /// Empty where the call is not to be checked.
    fn overloads(&mut self, callee: TypeId, call: &mut Call) -> Vec<Rc<Signature>> {
        if self.uses.contains_key(&callee) {
            let callable = self.store.any_value_of(BasicTypes::FUNCTION);
            self.note_use(callee, callable);
        }
        let callee = self.present(callee, call.callee_span);
        let members = self.store.members(callee);
        members.iter().for_each(|&member| self.require_callable(member, call.callee_span));
        let [mut function] = members[..] else { return Vec::new() };
        if self.store.basic_types(function) == BasicTypes::TABLE {
            call.implicit.insert(0, function);
            function = self.store.metamethod(function, b"__call").unwrap_or(TypeId::ANY);
        }
        let mut signatures = Vec::new();
        for part in self.store.parts(function) {
            match &self.store[part] {
                Type::Function(signature) => signatures.push(signature.clone()),
                Type::Table(_) => {}
                _ => return Vec::new(),
            }
        }
        signatures
    }

    /// For a type that is no union.
    pub(super) fn require_callable(&mut self, callee: TypeId, span: Span) {
        if self.store.basic_types(callee).contains(BasicTypes::FUNCTION) && self.store.follow(callee) != TypeId::UNKNOWN
        {
            return;
        }
        self.store.missed_in_open_table = false;
        if self.store.metamethod(callee, b"__call").is_none() {
            self.report(span, format!("Cannot call a value of type {}", self.store.show(callee)));
        } else if self.store.missed_in_open_table {
            self.defer(span, DeferredError::Call(callee));
        }
    }

    /// For a callee with no one signature. The arguments must suit each function in a union.
    fn call_any_member(&mut self, callee: TypeId, call: &Call<'a>) -> Pack {
        let written = self.list(call.arguments, &Pack::ANY);
        for member in self.store.members(callee).into_iter().filter(|_| call.implicit.is_empty()) {
            if let Type::Function(signature) = self.store.get(member)
                && signature.source == Source::Annotation
            {
                let wanted = self.store.erase_generics(&signature).parameters;
                self.require_pack(&written, &wanted, |position| call.span_at(position));
            }
        }
        Pack::ANY
    }

    fn takes_count(&mut self, signature: &Signature, call: &Call) -> bool {
        let (parameters, count) = (&signature.parameters, call.sure_count());
        (parameters.tail != Tail::None || count <= parameters.types.len())
            && (call.is_open_ended() || count >= self.required_count(parameters))
    }

    fn call_overloaded(&mut self, possible: &[Rc<Signature>], call: &Call<'a>) -> Pack {
        let written = self.list(call.arguments, &Pack::ANY);
        let given = Pack { types: [&call.implicit[..], &written.types].concat(), tail: written.tail };
        let is_vague = given.tail != Tail::None || given.types.iter().any(|&argument| self.store.is_any(argument));
        let mut results = Vec::new();
        self.store.missed_in_open_table = false;
        for signature in possible {
            let instance = self.store.instance_for(signature, &given);
            let fits_at = |position| match (given.get(position), instance.parameters.get(position)) {
                (Some(_), Some(_)) if position >= given.types.len() => true,
                (given, Some(wanted)) => self.store.fits(given.unwrap_or(TypeId::NIL), wanted),
                (_, None) => true,
            };
            if (0..given.types.len().max(instance.parameters.types.len())).all(fits_at) {
                results.push(instance.results);
            }
        }
        if results.is_empty() && !self.store.missed_in_open_table {
            let count = given.types.len();
            let message = match possible {
                [] => format!("No overload for function accepts {count} arguments."),
                _ => format!("None of the overloads for function that accept {count} arguments are compatible."),
            };
            self.report(call.span, message);
        }
        let is_settled = !is_vague || results.iter().all(|each| *each == results[0]);
        results.into_iter().next().filter(|_| is_settled).unwrap_or(Pack::ANY)
    }
}
