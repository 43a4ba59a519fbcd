//! Contexts: which functions are walked, for which calls, and in what order.
//!
//! A function is walked once something reaches it, and again whenever a place that it has read changes. A small one gets
//! a context of its own for each call, so that a generic helper gives each caller back what that caller put in.

use luauc_syntax::ast::{self, Chunk, Expr, LocalId};
use luauc_syntax::visit::{Visitor, walk_expr, walk_function};
use rustc_hash::FxHashMap;

use super::sets::Object;
use super::store::{ContextId, Flags, List, Place, Store};
use super::value::{Flow, Flows};
use super::walk::{Position, Walker};
use crate::code::FunctionId;

/// The most expressions in a function that gets more than one context.
const MAX_SMALL_SIZE: usize = 48;
/// How many calls in a row may each have a context of their own.
const MAX_DEPTH: u32 = 3;
/// Such contexts together may have this many expressions for each of the program's, and the second besides.
const GROWTH: [usize; 2] = [2, 20_000];
/// A context that is still changing after this many walks is left as it is. So is what has been lost.
const MAX_WALKS: u32 = 100;
/// A callee that waits is walked before its caller goes on, this often, and while the syntax is nested less than this.
const EAGER_WALKS: u32 = 3;
const MAX_EAGER_NESTING: u32 = 64;

pub(super) struct Definition {
    pub module: usize,
    pub id: ast::FunctionId,
    /// The number of its expressions.
    size: usize,
    has_closures: bool,
}

pub(super) struct Context {
    pub function: FunctionId,
    /// Zero for the one that serves all other calls. It has the number of its function.
    depth: u32,
    /// Empty at depth zero, where locals have the places that closures see too.
    locals: FxHashMap<LocalId, Place>,
    pub varargs: List,
    pub results: List,
    pub is_reached: bool,
    is_active: bool,
}

pub(super) struct Contexts {
    pub definitions: Vec<Definition>,
    pub all: Vec<Context>,
    by_call: FxHashMap<(ContextId, *const Expr, FunctionId), ContextId>,
    budget: usize,
}

impl Definition {
    pub fn new(chunk: &Chunk, module: usize, id: ast::FunctionId) -> Definition {
        let mut definition = Definition { module, id, size: 0, has_closures: false };
        walk_function(&mut definition, chunk, id);
        definition
    }
}

impl<'a> Visitor<'a> for Definition {
    fn visit_function(&mut self, _: ast::FunctionId) {
        self.has_closures = true;
    }

    fn visit_expr(&mut self, expr: &'a Expr) {
        self.size += 1;
        walk_expr(self, expr);
    }
}

impl Contexts {
    /// The functions become the first objects and the first contexts.
    pub fn new(definitions: Vec<Definition>, store: &mut Store) -> Contexts {
        let budget = definitions.iter().map(|each| each.size).sum::<usize>() * GROWTH[0] + GROWTH[1];
        let mut contexts = Contexts { definitions, all: Vec::new(), by_call: FxHashMap::default(), budget };
        for function in (0..contexts.definitions.len() as u32).map(FunctionId) {
            store.sets.new_object(None);
            contexts.add(function, 0, store);
        }
        contexts
    }

    fn add(&mut self, function: FunctionId, depth: u32, store: &mut Store) -> ContextId {
        let (varargs, results, locals) = (store.new_list(), store.new_list(), FxHashMap::default());
        self.all.push(Context { function, depth, locals, varargs, results, is_reached: false, is_active: false });
        store.new_context()
    }
}

impl<'a> Walker<'a> {
    pub fn context(&self, id: ContextId) -> &Context {
        &self.contexts.all[id.0 as usize]
    }

    /// None for a merger.
    pub fn function_of(&self, object: Object) -> Option<FunctionId> {
        (object.0 < self.survey.function_count).then_some(FunctionId(object.0))
    }

    pub fn syntax(&self, function: FunctionId) -> &'a ast::Function {
        let Definition { module, id, .. } = self.contexts.definitions[function.index()];
        &self.modules[module].chunk.functions[id]
    }

    pub fn local_place(&mut self, id: ContextId, local: LocalId) -> Place {
        let context = &mut self.contexts.all[id.0 as usize];
        let Definition { module, id, .. } = self.contexts.definitions[context.function.index()];
        if context.depth > 0 && self.modules[module].chunk.locals[local].function == id {
            *context.locals.entry(local).or_insert_with(|| self.store.new_place())
        } else {
            self.locals[module][local.index()]
        }
    }

    /// The context for a call from the current one.
    pub fn context_for(&mut self, function: FunctionId, call: Option<&Expr>) -> ContextId {
        let (shared, caller) = (ContextId(function.0), self.context(self.at.context));
        let Definition { size, has_closures, id, .. } = self.contexts.definitions[function.index()];
        let is_small = size <= MAX_SMALL_SIZE && !has_closures && id != ast::FunctionId::MAIN;
        let Some(call) = call.filter(|_| is_small && caller.depth < MAX_DEPTH && caller.function != function) else {
            return shared;
        };
        let (key, depth) = ((self.at.context, std::ptr::from_ref(call), function), caller.depth + 1);
        if let Some(&known) = self.contexts.by_call.get(&key) {
            return known;
        }
        let Some(left) = self.contexts.budget.checked_sub(size + 1).filter(|_| !self.store.is_frozen) else {
            return shared;
        };
        let context = self.contexts.add(function, depth, &mut self.store);
        self.contexts.budget = left;
        self.contexts.by_call.insert(key, context);
        context
    }

    pub fn reach(&mut self, id: ContextId) {
        if !self.store.is_frozen && !std::mem::replace(&mut self.contexts.all[id.0 as usize].is_reached, true) {
            self.store.wake(id);
        }
    }

    pub fn pass_arguments(&mut self, id: ContextId, arguments: &Flows) {
        let function = self.syntax(self.context(id).function);
        for (position, &parameter) in function.parameters.iter().enumerate() {
            let place = self.local_place(id, parameter);
            self.store.add(place, arguments.at(position));
        }
        if function.is_vararg {
            self.store.add_to_list(self.context(id).varargs, &arguments.skip(function.parameters.len()));
        }
        self.reach(id);
    }

    pub fn call_context(&mut self, id: ContextId, arguments: &Flows) -> Flows {
        self.pass_arguments(id, arguments);
        let is_eager = self.nesting < MAX_EAGER_NESTING && !self.context(id).is_active && !self.store.is_frozen;
        if is_eager && self.store.waits(id).is_some_and(|walks| walks <= EAGER_WALKS) {
            self.walk(id);
        }
        self.store.list(self.context(id).results)
    }

    pub fn walk(&mut self, id: ContextId) {
        let reader = self.store.begin_walk(id);
        let Context { function, depth, results, .. } = *self.context(id);
        // The calls of a merger that the function is part of are calls of its shared context.
        let merger = Some(self.store.sets.find(Object(function.0)))
            .filter(|&object| depth == 0 && self.store.flags(object).contains(Flags::CALLED))
            .map(|object| self.store.lists_of(object));
        if let Some([arguments, _]) = merger {
            let arguments = self.store.list(arguments);
            self.pass_arguments(id, &arguments);
        }
        if self.context(id).is_reached {
            let outer =
                std::mem::replace(&mut self.at, Position::new(id, &self.contexts.definitions[function.index()]));
            self.contexts.all[id.0 as usize].is_active = true;
            self.function_body(function);
            self.contexts.all[id.0 as usize].is_active = false;
            self.at = outer;
        }
        if let Some([_, all_results]) = merger {
            let own = self.store.list(results);
            self.store.add_to_list(all_results, &own);
        }
        self.store.reader = reader;
    }

    /// Walks until nothing changes. False if it gave up on something.
    pub fn settle(&mut self) -> bool {
        let mut has_settled = true;
        for _ in 0..MAX_WALKS {
            self.follow_losses();
            let mut has_walked = false;
            while let Some((id, walks)) = self.store.next_waiting() {
                has_settled &= walks < MAX_WALKS;
                if walks < MAX_WALKS {
                    self.walk(id);
                    has_walked = true;
                }
            }
            if !has_walked {
                return has_settled;
            }
        }
        false
    }

    /// Tells whether some context of each function is reached.
    pub fn reached_functions(&self) -> Vec<bool> {
        let mut reached = vec![false; self.contexts.definitions.len()];
        self.contexts.all.iter().for_each(|context| reached[context.function.index()] |= context.is_reached);
        reached
    }

    /// Takes each function that nothing is seen to call as one that is called from out of sight.
    pub fn reach_all(&mut self) {
        for (id, _) in (0..).map(ContextId).zip(self.reached_functions()).filter(|&(_, is_reached)| !is_reached) {
            self.call_from_outside(id, Flow::unsure());
        }
    }

    pub fn call_from_outside(&mut self, id: ContextId, argument: Flow) {
        let count = self.syntax(self.context(id).function).parameters.len();
        self.pass_arguments(id, &Flows::of(vec![argument; count]).followed_by(Flows::repeating(argument)));
    }
}
