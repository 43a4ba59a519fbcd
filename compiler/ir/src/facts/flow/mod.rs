//! Guesses at what each expression gives, from how values flow through the whole program and from annotations.
//!
//! It is a points-to analysis: a value names the functions and the allocation sites that it may come from, and each site
//! has fields, elements and a metatable of its own. It ignores the order of statements and is not sound. It only decides
//! which guards are worth placing, and which functions are worth optimising.

mod annotations;
mod calls;
mod contexts;
mod expressions;
mod hints;
mod library;
mod losses;
mod names;
mod narrowing;
mod sets;
mod store;
mod tables;
mod value;
mod walk;

use luauc_syntax::ast::{Expr, LocalId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Survey;
use crate::Module;
use crate::builtins::Builtin;
use crate::code::FunctionId;
use crate::kinds::{Metamethods, ValueKinds};

/// A guess about one value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hint {
    /// Leaves out the `nil` of a key that is absent.
    pub kinds: ValueKinds,
    /// The metamethods that it may have.
    pub metamethods: Metamethods,
    /// It may have `__newindex`, even if a profile has not seen that run.
    pub may_be_guarded: bool,
    /// The function that it probably is.
    pub function: Option<FunctionId>,
    /// The only other one that it seems to be.
    pub rival: Option<FunctionId>,
    /// Nothing suggests that it is ever another function.
    pub is_sure: bool,
    /// Calling it gives exactly one result.
    pub gives_one_result: bool,
    /// The library function that it probably is.
    pub builtin: Option<&'static Builtin>,
    pub numbers: Numbers,
    /// For the first operand of arithmetic, the metamethod that the operator probably calls.
    pub metamethod: Option<FunctionId>,
    /// For a table whose field is read or assigned.
    pub access: Option<AccessId>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct AccessId(pub u32);

/// The tables that reach one access to a field.
#[derive(Default)]
pub struct Access {
    pub name: Box<[u8]>,
    /// The constructors, each with the number of fields that its tables are ever given, unless they get other keys too.
    pub records: Vec<(*const Expr, Option<usize>)>,
    /// Some come from elsewhere.
    pub has_others: bool,
    /// The field is given `nil` in some.
    pub may_be_nil: bool,
    /// Some have a metatable.
    pub may_inherit: bool,
}

/// Which numbers a value is thought to be.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Numbers {
    Unknown,
    /// A profile has seen only whole ones, of up to 48 bits.
    Integers,
    /// Some have a fraction or are huge.
    Others,
}

impl Hint {
    pub const NONE: Hint = Hint {
        kinds: ValueKinds::ANY,
        metamethods: Metamethods::empty(),
        may_be_guarded: false,
        function: None,
        rival: None,
        is_sure: false,
        gives_one_result: false,
        builtin: None,
        numbers: Numbers::Unknown,
        metamethod: None,
        access: None,
    };

    /// Whether it is of these kinds whenever it is not `nil`.
    pub fn is_only(self, kinds: ValueKinds) -> bool {
        self.kinds.intersects(kinds) && self.kinds.is_within(kinds | ValueKinds::NIL)
    }
}

#[derive(Default)]
pub struct Guesses {
    /// By the address of the expression.
    values: FxHashMap<*const Expr, Hint>,
    /// For a method call, the method.
    methods: FxHashMap<*const Expr, Hint>,
    /// By module and local.
    locals: FxHashMap<(usize, LocalId), ValueKinds>,
    pub accesses: Vec<Access>,
    give_numbers: FxHashSet<FunctionId>,
    unreached: FxHashSet<FunctionId>,
}

impl Guesses {
    pub fn value(&self, expr: &Expr) -> Hint {
        self.values.get(&std::ptr::from_ref(expr)).copied().unwrap_or(Hint::NONE)
    }

    pub fn method(&self, call: &Expr) -> Hint {
        self.methods.get(&std::ptr::from_ref(call)).copied().unwrap_or(Hint::NONE)
    }

    /// Whether nothing in the program seems to call the function.
    pub fn is_unreached(&self, function: FunctionId) -> bool {
        self.unreached.contains(&function)
    }

    /// The one kind that a function's first result is expected to have; otherwise any.
    pub fn first_result(&self, function: FunctionId) -> ValueKinds {
        if self.give_numbers.contains(&function) { ValueKinds::NUMBER } else { ValueKinds::ANY }
    }

    /// The one kind that a local is expected to have, even where its uses do not demand it; otherwise any.
    pub fn local(&self, module: usize, local: LocalId) -> ValueKinds {
        self.locals.get(&(module, local)).copied().unwrap_or(ValueKinds::ANY)
    }
}

pub fn guess(modules: &[Module], survey: &Survey) -> Guesses {
    let (mut walker, traits) = (walk::Walker::new(modules, survey), survey.traits);
    // Code that is loaded at run time, or that has a table of the globals, may call anything.
    if !walker.settle() || traits.has_environments || traits.globals.are_open || traits.globals.loads_modules {
        walker.reach_all();
        walker.settle();
    }
    walker.record()
}
