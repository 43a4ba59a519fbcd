//! Guesses at what each expression gives, from how values flow through the whole program and from annotations.
//!
//! The analysis ignores the order of statements and is not sound. It only decides which guards are worth placing.

mod annotations;
mod calls;
mod expressions;
mod narrowing;
mod reach;
mod store;
mod walk;

use luauc_syntax::ast::{Expr, LocalId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Survey;
use crate::Module;
use crate::builtins::Builtin;
use crate::code::FunctionId;
use crate::kinds::{Metamethods, ValueKinds};

/// Values reach a function's callees one walk later, so this bounds the depth of calls that guesses pass through.
const MAX_WALKS: usize = 24;

/// A guess about one value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hint {
    /// Leaves out the `nil` of a key that is absent.
    pub kinds: ValueKinds,
    /// The metamethods that it may have.
    pub metamethods: Metamethods,
    /// The function that it probably is.
    pub function: Option<FunctionId>,
    /// Nothing suggests that it is ever another function.
    pub is_sure: bool,
    /// Calling it gives exactly one result.
    pub gives_one_result: bool,
    /// The library function that it probably is.
    pub builtin: Option<&'static Builtin>,
    pub numbers: Numbers,
    /// For the first operand of arithmetic, the metamethod that the operator probably calls.
    pub metamethod: Option<FunctionId>,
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
        function: None,
        is_sure: false,
        gives_one_result: false,
        builtin: None,
        numbers: Numbers::Unknown,
        metamethod: None,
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
    numbers: FxHashSet<(usize, LocalId)>,
    vectors: FxHashSet<(usize, LocalId)>,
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
        match (self.numbers.contains(&(module, local)), self.vectors.contains(&(module, local))) {
            (true, _) => ValueKinds::NUMBER,
            (_, true) => ValueKinds::VECTOR,
            _ => ValueKinds::ANY,
        }
    }
}

pub fn guess(modules: &[Module], survey: &Survey) -> Guesses {
    let mut walker = walk::Walker::new(modules, survey);
    for _ in 0..MAX_WALKS {
        if !walker.walk_program() {
            break;
        }
    }
    walker.record()
}
