//! The flow analysis of calls, method calls and generic loops.

use luauc_syntax::ast::{Expr, ExprKind, FunctionId as SyntaxId};

use super::sets::{Object, Set};
use super::store::{ContextId, Flags};
use super::value::{Flow, Flows, Natives};
use super::walk::Walker;
use crate::builtins;
use crate::code::FunctionId;
use crate::kinds::ValueKinds;

const CALLABLE: ValueKinds = ValueKinds::FUNCTION.union(ValueKinds::TABLE).union(ValueKinds::OTHER);

impl<'a> Walker<'a> {
    pub fn function_value(&mut self, function: FunctionId) -> Flow {
        Flow { functions: self.store.sets.of(&[Object(function.0)]), ..Flow::of(ValueKinds::FUNCTION) }
    }

    pub fn only_function(&self, flow: Flow) -> Option<FunctionId> {
        let [only] = *self.store.sets.members(flow.functions) else { return None };
        self.function_of(only)
    }

    /// The values of `...`, a call or a method call.
    pub fn multiple(&mut self, expr: &'a Expr) -> Flows {
        self.nesting += 1;
        let flows = match &expr.kind {
            ExprKind::Call { callee, arguments } => self.plain_call(expr, callee, arguments),
            ExprKind::MethodCall { object, name, arguments, .. } => {
                self.method_call(expr, object, &name.text, arguments)
            }
            _ => self.store.list(self.context(self.at.context).varargs),
        };
        self.nesting -= 1;
        flows
    }

    fn plain_call(&mut self, call: &'a Expr, callee: &'a Expr, arguments: &'a [Expr]) -> Flows {
        let path = self.library_path(callee);
        // Any other mention of `require` may lead to any module.
        let is_require = matches!((&callee.kind, path), (ExprKind::Global(_), Some((b"require", None))));
        let function = if is_require { Flow::default() } else { self.expr(callee) };
        let flows = self.list(arguments);
        if let Some(module) = self.required_module(callee, arguments) {
            return Flows::of([self.require(module)]);
        }
        let Some(path) = path else {
            let Some(builtin) = function.builtin() else { return self.call(function, &flows, Some(call)) };
            let own = self.call(Flow { is_opaque: false, ..function }, &flows, Some(call));
            let library = self.call_library(call, builtin.path(), &flows);
            return self.store.join_lists(own, library);
        };
        // A variable that is guessed to be the library's may have a stand-in of the program's own.
        self.call(Flow { functions: function.functions, ..Flow::default() }, &flows, None);
        self.call_library(call, path, &flows)
    }

    pub fn main_context(&self, module: usize) -> ContextId {
        ContextId(self.survey.modules[module].numbers[&SyntaxId::MAIN].0)
    }

    pub fn require(&mut self, module: usize) -> Flow {
        let main = self.main_context(module);
        let value = self.call_context(main, &Flows::repeating(Flow::of(ValueKinds::STRING))).at(0).without_nil();
        self.store.join(value, self.exports[module])
    }

    /// Each method gets only the receivers that have it.
    fn method_call(&mut self, call: &'a Expr, object: &'a Expr, name: &'a [u8], arguments: &'a [Expr]) -> Flows {
        let receiver = self.expr(object);
        let arguments = self.list(arguments);
        let may_be_string = receiver.may_be_name() && builtins::find(b"string", Some(name)).is_some();
        let field = self.names.intern(name);
        let tables = receiver.only_tables();
        let known = Flow { is_unsure: false, is_opaque: false, ..tables };
        let mut parts: Vec<Flow> =
            self.tables_of(receiver).into_iter().map(|table| self.store.table(table, known.kinds)).collect();
        if tables.may_be_unknown_table() && (!may_be_string || self.names.is_assigned(field)) {
            parts.push(Flow { tables: Set::EMPTY, ..tables });
        }
        let mut methods: Vec<[Flow; 2]> = Vec::new();
        for part in parts {
            let mut method = self.field(part, name);
            if part.kinds.contains(ValueKinds::OTHER) {
                let name = self.names.intern(b"__namecall");
                let handler = self.metamethod(part, name).only_functions();
                method = self.store.join(method, handler);
            }
            match methods.iter_mut().find(|[other, _]| *other == method) {
                Some([_, receivers]) => *receivers = self.store.join(*receivers, part),
                None => methods.push([method, part]),
            }
        }
        let all = self.store.join_all(methods.iter().map(|&[method, _]| method));
        let chosen = self.member(object, name, all);
        self.note_method(call, object, name, [receiver, chosen]);
        if chosen != all {
            methods = vec![[chosen, tables]];
        }
        let mut results = Flows::PENDING;
        for [method, receivers] in methods {
            let own = self.call(method, &Flows::of([receivers]).followed_by(arguments.clone()), Some(call));
            results = self.store.join_lists(results, own);
        }
        if may_be_string {
            let arguments = Flows::of([Flow::of(ValueKinds::STRING)]).followed_by(arguments);
            let own = self.call_library(call, (b"string", Some(name)), &arguments);
            results = self.store.join_lists(results, own);
        }
        results
    }

    /// Given the call's expression, a small function gets a context for it alone.
    pub fn call(&mut self, callee: Flow, arguments: &Flows, at: Option<&'a Expr>) -> Flows {
        let mut results = if callee.is_opaque && callee.kinds.intersects(CALLABLE) {
            arguments.all().for_each(|argument| self.escape(argument));
            Flows::repeating(self.opaque())
        } else if callee.is_unsure {
            arguments.all().for_each(|argument| self.lose(argument));
            Flows::repeating(Flow::unsure())
        } else {
            Flows::PENDING
        };
        let functions = self.store.sets.members(callee.functions);
        for &object in &*functions {
            let own = match self.function_of(object) {
                Some(function) => {
                    let context = self.context_for(function, at.filter(|_| functions.len() == 1));
                    self.call_context(context, arguments)
                }
                None => self.call_merger(object, arguments),
            };
            results = self.store.join_lists(results, own);
        }
        for native in callee.natives {
            let own = self.call_native(native, arguments);
            results = self.store.join_lists(results, own);
        }
        if !callee.tables.is_empty() {
            let (name, object) = (self.names.intern(b"__call"), callee.known_tables());
            let handler = self.metamethod(object, name).only_functions();
            let own = self.call(handler, &Flows::of([callee.only_tables()]).followed_by(arguments.clone()), at);
            results = self.store.join_lists(results, own);
        }
        results
    }

    pub fn call_merger(&mut self, object: Object, arguments: &Flows) -> Flows {
        self.store.flags(object);
        self.store.add_flags(object, Flags::CALLED);
        let [parameters, results] = self.store.lists_of(object);
        self.store.add_to_list(parameters, arguments);
        self.store.list(results)
    }

    /// The values that a generic loop over `values` gives its variables.
    pub fn iteration(&mut self, values: &'a [Expr]) -> Flows {
        let flows = self.list(values);
        let iterated = flows.at(0);
        let [iter, call] = ["__iter", "__call"].map(|name| self.names.intern(name.as_bytes()));
        let (mut all, mut plain) = (Flows::PENDING, Vec::new());
        let mut generators = vec![Flows::of([iterated.only_functions(), flows.at(1), flows.at(2)])];
        for table in self.tables_of(iterated) {
            let object = self.store.table(table, iterated.only_tables().kinds);
            let [iter, call] = [iter, call].map(|name| self.metamethod(object, name).only_functions());
            match [iter, call].map(|handler| handler.kinds.is_empty()) {
                [false, _] => generators.push(self.call(iter, &Flows::of([object]), Some(&values[0]))),
                [_, false] => generators.push(Flows::of([object, flows.at(1), flows.at(2)])),
                _ => {}
            }
            // One constructor may make both tables that have such a metatable and ones that do not.
            plain.extend((iter.kinds | call.kinds).is_empty().then_some(table));
            if !plain.contains(&table) {
                let [key, value] = self.entries(object);
                [key, value].into_iter().for_each(|flow| self.call_unseen(flow, None));
            }
        }
        let tables = Flow { tables: self.store.sets.of(&plain), ..iterated.only_tables() };
        if !plain.is_empty() || tables.may_be_unknown_table() {
            all = self.call_native(Natives::NEXT, &Flows::of([tables]));
        }
        if iterated.may_be_unknown(CALLABLE) {
            flows.skip(1).all().for_each(|flow| self.lose(flow));
        }
        for generator in generators {
            let [function, state, first] = [0, 1, 2].map(|position| generator.at(position));
            let control = self.call(function, &Flows::of([state, first]), None).at(0);
            let own = self.call(function, &Flows::of([state, control.without_nil()]), None);
            all = self.store.join_lists(all, own);
        }
        all
    }
}
