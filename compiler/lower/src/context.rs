//! What the lowering asks of its user, and what it hands back.

use std::fmt::Debug;

use luauc_syntax::ast::{self, Expr, LocalId};

use crate::{Constant, FunctionId, Instruction, Operand, ShapeId, StaticId, StringId, Template, TemplateId};

/// A guess about a value, which the code carries for an optimiser. It never changes what the code means.
pub trait Hint: Copy + Debug {
    /// A guess about the type of a variable.
    type Kinds: Copy + Debug + PartialEq;

    const NONE: Self;
    const ANY_KIND: Self::Kinds;
}

impl Hint for () {
    type Kinds = ();

    const NONE: () = ();
    const ANY_KIND: () = ();
}

/// What is certain about the program that a chunk is part of.
#[derive(Clone, Copy)]
pub struct Settings {
    /// Each closure has its table of globals as its first capture.
    pub has_environments: bool,
    /// This stops the sharing of closures.
    pub names_setfenv: bool,
    /// The program can tell when an object dies.
    pub may_be_weak: bool,
    /// The main function runs at most once, so what it makes only once can live in static slots.
    pub runs_once: bool,
}

/// Where a global is found.
pub enum Global {
    Constant(Constant),
    /// `inherited` shows wherever the slot holds `nil`.
    Static {
        slot: StaticId,
        inherited: Option<Constant>,
    },
    InEnvironment,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Capture {
    Environment,
    /// The table of the chunk's exports.
    Exports,
    /// Its value, or its cell if it is assigned.
    Local(LocalId),
}

pub struct LoweredFunction<H: Hint> {
    pub code: Vec<Instruction<H>>,
    pub register_count: u32,
    pub captures: Vec<Capture>,
    /// The official VM reuses its first closure for as long as the captures agree. Under [`Settings::runs_once`] they
    /// always do, and the code sees to that itself.
    pub is_shareable: bool,
    /// Its one closure is a [`Constant::Closure`].
    pub is_constant: bool,
}

/// The surroundings of a chunk. The methods that have a default only serve optimisations.
pub trait Context {
    type Hint: Hint;

    fn intern(&mut self, bytes: &[u8]) -> StringId;

    fn string(&self, id: StringId) -> &[u8];

    fn function_number(&self, function: ast::FunctionId) -> FunctionId;

    /// Takes each function when it is complete, so inner ones first.
    fn add_function(&mut self, function: ast::FunctionId, lowered: LoweredFunction<Self::Hint>);

    /// The layout of new tables with these distinct names, and how many of the first names it has fields for. `room` is
    /// the size of their hash part on the official VM.
    fn add_shape(&mut self, names: &[StringId], room: u32) -> (ShapeId, u32);

    /// Tells which shape the tables of a constructor start with.
    fn note_constructor(&mut self, _constructor: &Expr, _shape: ShapeId) {}

    fn add_template(&mut self, template: Template) -> TemplateId;

    /// Called only under [`Settings::runs_once`].
    fn add_static(&mut self) -> StaticId;

    /// `global` or `global.member` as the standard library has it.
    fn library(&mut self, global: &[u8], member: Option<&[u8]>) -> Constant;

    fn global(&mut self, name: &[u8]) -> Global;

    /// Tells of an `integer` that becomes a constant.
    fn note_integer(&mut self, _value: i64) {}

    /// Tells of a local that needs a place, and how many such its function then has in scope.
    fn note_local(&mut self, _local: LocalId, _in_scope: u32) {}

    /// The value of a field of a constant, if that is certain.
    fn member(&mut self, _object: Constant, _name: &[u8]) -> Option<Constant> {
        None
    }

    /// What every string has under this name.
    fn string_method(&mut self, _name: &[u8]) -> Option<Constant> {
        None
    }

    fn truthiness(&self, constant: Constant) -> Option<bool> {
        constant.truthiness()
    }

    fn gives_one_result(&self, _callee: Constant) -> bool {
        false
    }

    fn is_setmetatable(&self, _callee: Constant) -> bool {
        false
    }

    fn guess_value(&self, _expr: &Expr) -> Self::Hint {
        Hint::NONE
    }

    fn guess_method(&self, _call: &Expr) -> Self::Hint {
        Hint::NONE
    }

    fn guess_local(&self, _local: LocalId) -> <Self::Hint as Hint>::Kinds {
        Self::Hint::ANY_KIND
    }

    /// The library function that a callee likely is.
    fn guess_builtin(&mut self, _callee: Operand<Self::Hint>) -> Option<Constant> {
        None
    }
}
