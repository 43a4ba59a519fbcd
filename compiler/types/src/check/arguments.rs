//! Checks the arguments of a call against one signature.

use luauc_syntax::Mode;
use luauc_syntax::ast::ExprKind;

use super::Checker;
use super::calls::Call;
use crate::messages::{count_mismatch, ordinal};
use crate::model::{Pack, Signature, Source, Tail, TypeId};

/// The libraries whose functions check their own arguments, so that a wrong one is an error in nonstrict mode too.
const SELF_CHECKING: [&str; 7] = ["bit32.", "buffer.", "integer.", "math.", "string.", "utf8.", "vector."];
/// Those of their functions that `luau-analyze` leaves out.
const UNCHECKED: [&str; 2] = ["string.gsub", "string.pack"];

impl<'a> Checker<'a, '_> {
    /// Gives the types of the arguments and of the results.
    pub(super) fn call_one(&mut self, signature: &Signature, call: &Call<'a>) -> (Pack, Pack) {
        let (given, instance) = match signature.generics[..] {
            [] => (self.plain_arguments(&signature.parameters, call), signature.clone()),
            _ => self.generic_arguments(signature, call),
        };
        let wanted = &instance.parameters;
        let least = self.required_count(wanted).max(counted_by_library(signature, call));
        let most = (wanted.tail == Tail::None).then_some(wanted.types.len());
        let count = if given.tail == Tail::None && given.types.len() < least {
            Some(given.types.len())
        } else {
            Some(call.sure_count())
                .filter(|&count| signature.source != Source::Definition && most.is_some_and(|most| count > most))
        };
        if self.mode != Mode::Strict {
            self.check_library_call(&instance, &given, count, call);
        } else if let Some(count) = count {
            let problem = count_mismatch("argument", least, most, count);
            self.report(call.callee_span, format!("Argument count mismatch. Function {problem}"));
        }
        (given, instance.results)
    }

    fn plain_arguments(&mut self, wanted: &Pack, call: &Call<'a>) -> Pack {
        for (position, &given) in call.implicit.iter().enumerate() {
            self.require(given, wanted.get(position).unwrap_or(TypeId::ANY), call.callee_span);
        }
        let written = self.checked_list(call.arguments, &wanted.after(call.implicit.len()));
        Pack { types: [&call.implicit[..], &written.types].concat(), tail: written.tail }
    }

    /// Literal functions and tables come last, so that the other arguments can tell them what to expect.
    fn generic_arguments(&mut self, signature: &Signature, call: &Call<'a>) -> (Pack, Signature) {
        let (mut given, mut literals) = (Pack::of(call.implicit.clone()), Vec::new());
        for (index, argument) in call.arguments.iter().enumerate() {
            if matches!(argument.kind, ExprKind::Function(_) | ExprKind::Table(_)) {
                literals.push((given.types.len(), argument));
                given.types.push(TypeId::NEVER);
            } else if index + 1 == call.arguments.len() {
                let rest = self.list(std::slice::from_ref(argument), &Pack::ANY);
                given.types.extend(rest.types);
                given.tail = rest.tail;
            } else {
                given.types.push(self.value(argument, TypeId::ANY));
            }
        }
        literals.sort_by_key(|(_, literal)| matches!(literal.kind, ExprKind::Function(_)));
        for (position, literal) in literals {
            let parameters = self.store.instance_for(signature, &given).parameters;
            let is_in_pack = position >= signature.parameters.types.len();
            let hint = parameters.get(position).filter(|&hint| !is_in_pack || hint != TypeId::NEVER);
            given.types[position] = self.value(literal, hint.unwrap_or(TypeId::ANY));
        }
        let instance = self.store.instance_for(signature, &given);
        self.require_pack(&given, &instance.parameters, |position| call.span_at(position));
        for (&result, &written) in instance.results.types.iter().zip(&signature.results.types) {
            if result != written {
                self.require_result(result, call.span);
            }
        }
        (given, instance)
    }

    /// Reports only what is wrong for every value that the arguments may have.
    fn check_library_call(&mut self, signature: &Signature, given: &Pack, wrong_count: Option<usize>, call: &Call) {
        let Source::Library(name) = signature.source else { return };
        let name = self.store.show_name(name);
        let is_checked = SELF_CHECKING.iter().any(|library| name.starts_with(library)) && !UNCHECKED.contains(&&*name);
        if call.receiver.is_some() || !is_checked {
            return;
        }
        for (position, &argument) in given.types.iter().enumerate().take(call.arguments.len()) {
            let wanted = signature.parameters.get(position).unwrap_or(TypeId::ANY);
            if !self.store.basic_types(argument).is_empty() && !self.store.overlaps(argument, wanted) {
                let (wanted, argument) = (self.store.show(wanted), self.store.show(argument));
                let nth = ordinal(position + 1);
                let message = format!(
                    "the function '{name}' expects to get a {wanted} as its {nth} argument, but is being given a {argument}"
                );
                self.report_in_any_mode(call.span_at(position), message);
            }
        }
        if let Some(count) = wrong_count.filter(|_| !call.is_open_ended()) {
            let expected = signature.parameters.types.len();
            let message = format!(
                "the function '{name}' will error at runtime if it is not called with {expected} arguments, but we \
                 are calling it here with {count} arguments"
            );
            self.report_in_any_mode(call.span, message);
        }
    }
}

/// How many arguments a library function needs. `tostring(nil)` is fine but `tostring()` is an error, so a parameter
/// that takes any value cannot be left out.
fn counted_by_library(signature: &Signature, call: &Call) -> usize {
    let takes_anything = |parameter: &TypeId| *parameter == TypeId::ANY || signature.generics.contains(parameter);
    match signature.source {
        Source::Library(_) if !call.is_open_ended() => {
            signature.parameters.types.iter().rposition(takes_anything).map_or(0, |last| last + 1)
        }
        _ => 0,
    }
}
