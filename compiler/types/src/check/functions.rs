//! Function definitions: their parameters, their `return`s, and the signature inferred from both.

use std::rc::Rc;

use luauc_syntax::ast::{Expr, FunctionId, Span};

use super::Checker;
use super::loops::Loop;
use crate::model::{BasicTypes, Pack, Sealing, Signature, Source, Tail, Type, TypeId};

/// The function that is being checked.
#[derive(Default)]
pub struct FunctionContext {
    pub varargs: Pack,
    pub loops: Vec<Loop>,
    /// Its constructors, which are sealed when it ends.
    pub tables: Vec<TypeId>,
    declared_results: Option<Pack>,
    hinted_results: Pack,
    /// What its `return`s so far have in common.
    results: Option<Pack>,
}

impl<'a> Checker<'a, '_> {
    /// The type of a function as far as its annotations give it. Checking its body completes it in place.
    pub(super) fn declare_ahead(&mut self, id: FunctionId) -> TypeId {
        if let Some(&declared) = self.declared_ahead.get(&id) {
            return declared;
        }
        let (function, header) = (&self.chunk.functions[id], self.resolved.functions[id.index()].clone());
        let annotations = function.parameters.iter().map(|&local| self.chunk.locals[local].annotation.as_ref());
        let types = annotations.map(|written| written.map_or(TypeId::ANY, |it| self.resolved.at(it.span))).collect();
        let tail = if function.is_vararg { header.varargs.unwrap_or(Pack::ANY).tail } else { Tail::None };
        let (parameters, results) = (Pack { types, tail }, header.results.unwrap_or(Pack::ANY));
        let declared = self.store.function(Signature {
            generics: header.generics,
            parameters,
            results,
            source: Source::Definition,
        });
        self.declared_ahead.insert(id, declared);
        declared
    }

    /// Checks a definition. The hint is the type that is wanted of it, which fills in for missing annotations.
    pub(super) fn function(&mut self, id: FunctionId, hint: TypeId) -> TypeId {
        let (function, own) = (&self.chunk.functions[id], self.declare_ahead(id));
        let Type::Function(declared) = self.store[own].clone() else { return own };
        let (mut signature, hinted) = ((*declared).clone(), self.hinted_signature(hint));
        self.set_rigid(&declared.generics, true);
        let inferred = self.bind_parameters(id, &mut signature.parameters, hinted.as_ref());
        for pack in function.vararg_annotation.iter().chain(&function.return_annotation) {
            self.settle_typeofs(pack.span);
        }
        let context = FunctionContext {
            varargs: signature.parameters.after(function.parameters.len()),
            declared_results: function.return_annotation.as_ref().map(|_| declared.results.clone()),
            hinted_results: hinted.map(|hinted| hinted.results).unwrap_or_default(),
            ..FunctionContext::default()
        };
        let outer = std::mem::replace(&mut self.current, context);
        let reaches_end = self.assuming(&Vec::new(), |this| this.block(&function.body));
        let context = std::mem::replace(&mut self.current, outer);
        self.set_rigid(&declared.generics, false);

        match context.declared_results {
            Some(results) if reaches_end => self.check_silent_end(&results, function.span),
            Some(_) => {}
            None if reaches_end => signature.results = context.results.unwrap_or_default(),
            None => signature.results = context.results.unwrap_or(Pack::ANY),
        }
        for table in context.tables {
            self.store.table_mut(table).into_iter().for_each(|table| table.sealing = Sealing::Sealed);
        }
        for position in inferred {
            let generic = signature.parameters.types[position];
            match self.uses.remove(&generic).flatten() {
                Some(needed) => signature.parameters.types[position] = needed,
                None => signature.generics.push(generic),
            }
        }
        self.store[own] = Type::Function(Rc::new(signature));
        own
    }

    /// Lets the first use of an unannotated parameter decide its type.
    pub(super) fn note_use(&mut self, given: TypeId, needed: TypeId) {
        if self.uses.get(&given) == Some(&None) && !self.store.basic_types(needed).is_all() {
            self.uses.insert(given, Some(needed));
        }
    }

    pub(super) fn give_results(&mut self, values: &'a [Expr], span: Span) {
        if let Some(wanted) = self.current.declared_results.clone() {
            return self.check_results(values, &wanted, span);
        }
        let given = self.list(values, &self.current.hinted_results.clone());
        let joined = match self.current.results.take() {
            None => given,
            Some(earlier) => {
                let count = earlier.types.len().max(given.types.len());
                let at = |pack: &Pack, position| pack.get(position).unwrap_or(TypeId::ANY);
                let types = (0..count).map(|position| self.store.join(at(&earlier, position), at(&given, position)));
                Pack {
                    types: types.collect(),
                    tail: if earlier.tail == given.tail { given.tail } else { Pack::ANY.tail },
                }
            }
        };
        self.current.results = Some(joined);
    }

    fn check_results(&mut self, values: &'a [Expr], wanted: &Pack, span: Span) {
        let first_error = self.resolved.errors.len();
        let given = self.checked_list(values, wanted);
        // The examples in the Luau manual underline the `return` too.
        for error in &mut self.resolved.errors[first_error..] {
            if values.first().is_some_and(|first| first.span == error.span) {
                error.span = span.to(error.span);
            }
        }
        let lacks_some =
            given.tail == Tail::None && wanted.after(given.types.len()).types.iter().any(|&it| !self.store.is_any(it));
        let written = values.len() - usize::from(values.last().is_some_and(Expr::is_multi_valued));
        let is_vague = given.types.iter().chain(&wanted.types).any(|&each| self.store.is_any(each));
        if lacks_some || wanted.tail == Tail::None && written > wanted.types.len() && !is_vague {
            let (wanted, given) = (self.store.show_pack(wanted), self.store.show_pack(&given));
            self.report(span, format!("Type pack '({given})' could not be converted into '({wanted})'"));
        }
    }

    fn check_silent_end(&mut self, results: &Pack, function: Span) {
        if !results.types.is_empty() {
            let end = Span { start: function.end - "end".len() as u32, first_line: function.last_line, ..function };
            self.report(end, format!("Not all codepaths in this function return '{}'.", self.store.show_pack(results)));
        }
    }

    /// Gives the positions of those whose types are left to their uses.
    fn bind_parameters(&mut self, id: FunctionId, parameters: &mut Pack, hinted: Option<&Signature>) -> Vec<usize> {
        let (function, mut inferred) = (&self.chunk.functions[id], Vec::new());
        for (position, &local) in function.parameters.iter().enumerate() {
            let hint = hinted.map(|hinted| hinted.parameters.get(position).unwrap_or(TypeId::ANY));
            let known = self.annotation_of(local).or(hint);
            parameters.types[position] = known.unwrap_or_else(|| {
                let name = self.store.name(&[b'a' + (inferred.len() % 26) as u8]);
                let generic = self.store.add(Type::Generic { name, is_rigid: false });
                inferred.push(position);
                self.uses.insert(generic, None);
                generic
            });
            self.locals[local.index()] = parameters.types[position];
        }
        inferred
    }

    fn hinted_signature(&mut self, hint: TypeId) -> Option<Signature> {
        let mut functions = self.store.members(hint);
        functions.retain(|&member| self.store.basic_types(member) == BasicTypes::FUNCTION);
        match (self.store.get(*functions.first()?), functions.len()) {
            (Type::Function(signature), 1) => Some(self.store.erase_generics(&signature)),
            _ => Some(Signature::default()),
        }
    }

    fn set_rigid(&mut self, generics: &[TypeId], rigid: bool) {
        for &generic in generics {
            if let Type::Generic { is_rigid, .. } = &mut self.store[generic] {
                *is_rigid = rigid;
            }
        }
    }
}
