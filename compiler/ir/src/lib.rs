//! From syntax trees to a program that a back end can translate directly. It knows nothing of LLVM.
//!
//! Every function is lowered to register [`code`], which states the language's rules and becomes the function's
//! generic body. Above `-O0` most functions also get a fast body in [`ssa`] form, built from that code under guesses.
//! A guess that turns out wrong leaves the fast body for the same point of the generic one.

mod builtins;
pub mod code;
pub mod constants;
mod facts;
mod kinds;
mod passes;
mod print;
pub mod profile;
pub mod remarks;
pub mod ssa;

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::mem::ManuallyDrop;
use std::sync::LazyLock;

pub use builtins::is_predefined;
pub use kinds::ValueKinds;
use luauc_syntax::ast::Chunk;
pub use passes::{PASSES, Pass};

use crate::code::{FunctionId, Point};
use crate::constants::{Constants, StaticId, StringId};
use crate::profile::{Probed, Profiling};

pub struct Module {
    /// The chunk name, such as `./lib/init.luau`.
    pub name: Vec<u8>,
    pub chunk: Chunk,
    /// The index of the module that each constant path given to `require` leads to from this one.
    pub requires: BTreeMap<Vec<u8>, usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum OptLevel {
    /// Generic bodies only.
    O0,
    /// Fast bodies without inlining.
    O1,
    O2,
}

/// The globals that a program's host gives it. The default is that of the `luau` command.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Globals {
    /// Those that are defined beyond the standard library's.
    pub extra: &'static [&'static str],
    /// Those of the standard library that are not defined.
    pub absent: &'static [&'static str],
    /// A global that one module assigns is seen by all.
    pub are_shared: bool,
    /// Modules that are loaded at run time share them too, and may assign any but the predefined ones.
    pub are_open: bool,
    /// `require` may load modules at run time.
    pub loads_modules: bool,
    /// A module of the host does what `loadstring` does.
    pub loads_text: bool,
    /// `require` gives modules of the host, whose objects are not tables.
    pub has_host_modules: bool,
}

#[derive(Clone, Copy, Debug, Hash)]
pub struct Options {
    pub level: OptLevel,
    /// 3 or 4.
    pub vector_size: u8,
    pub globals: Globals,
}

pub struct Program {
    pub options: Options,
    pub traits: facts::Traits,
    pub constants: Constants,
    /// The name and the main function of each module. The first is the entry.
    pub modules: Vec<(StringId, FunctionId)>,
    /// Where [`Globals::are_open`], the name and the static of each global that has one.
    pub open_globals: Vec<(StringId, StaticId)>,
    pub hooks: Hooks,
    pub functions: Vec<code::Function>,
    /// By the number that a hint gives.
    accesses: Vec<code::FieldGuess>,
    /// The value of a static wherever it is read as one that is set only once.
    pub fixed_statics: rustc_hash::FxHashMap<StaticId, constants::Constant>,
    /// For each function, its fast body if it has one.
    pub fast_bodies: Vec<Option<ssa::Body>>,
    /// The functions whose direct entry some fast body calls.
    pub called_directly: BTreeSet<FunctionId>,
    pub box_owners: passes::boxes::Owners,
    /// For each function, the ways into its generic body other than its start.
    pub resumptions: Vec<Resumptions>,
    /// Empty unless the program records a profile. It then has one for each function.
    pub probed: Vec<Probed>,
}

/// The names `__index` and `__newindex`, which are fields of every program.
pub struct Hooks {
    pub index: StringId,
    pub new_index: StringId,
}

/// Where fast bodies continue in one generic body.
#[derive(Clone, Default)]
pub struct Resumptions {
    /// Instructions to start from.
    pub before: BTreeSet<Point>,
    /// Calls and operators that were inlined, whose callee is to be continued first.
    pub inside: BTreeSet<Point>,
}

impl Program {
    pub fn function_ids(&self) -> impl Iterator<Item = FunctionId> + use<> {
        (0..self.functions.len() as u32).map(FunctionId)
    }

    pub fn function(&self, id: FunctionId) -> &code::Function {
        &self.functions[id.index()]
    }

    /// For an access to a field by the instruction at a location.
    pub(crate) fn field_guess(&self, location: ssa::Location, name: StringId) -> code::FieldGuess {
        let function = self.function(location.function);
        let (code::Op::Index { object, .. } | code::Op::SetIndex { object, .. } | code::Op::Method { object, .. }) =
            function.code[location.point as usize].op
        else {
            return code::FieldGuess::default();
        };
        let guess = object.hint.access.map(|facts::AccessId(index)| self.accesses[index as usize]).unwrap_or_default();
        let seen = function.usage.as_ref().and_then(|usage| usage.slots.get(&location.point));
        seen.map_or(guess, |&slot| guess.seen_in(slot, name, &self.constants))
    }

    /// Whether the instruction at a location stores to what may be a table with `__newindex`.
    pub fn may_store_to_guarded(&self, location: ssa::Location) -> bool {
        let op = &self.function(location.function).code[location.point as usize].op;
        matches!(op, code::Op::SetIndex { object, .. } if object.hint.may_be_guarded)
    }

    pub fn fast_body(&self, id: FunctionId) -> Option<&ssa::Body> {
        self.fast_bodies[id.index()].as_ref()
    }

    /// Whether anything can run the function's generic body. A call with unexpected arguments does.
    pub fn has_generic_body(&self, id: FunctionId) -> bool {
        let Resumptions { before, inside } = &self.resumptions[id.index()];
        let expects_arguments = self.function(id).parameters.iter().any(|&kinds| kinds != ValueKinds::ANY);
        self.fast_body(id).is_none() || expects_arguments || !before.is_empty() || !inside.is_empty()
    }

    pub fn needs_evaluator(&self) -> bool {
        self.traits.names_loadstring
    }

    /// What debuggers and profilers call the function.
    pub fn name(&self, function: FunctionId) -> Cow<'_, str> {
        match self.function(function) {
            code::Function { name: Some(name), .. } => String::from_utf8_lossy(self.constants.string(*name)),
            code::Function { is_main: true, .. } => "main_chunk".into(),
            code::Function { line, .. } => format!("function_at_{line}").into(),
        }
    }

    /// A name for messages, such as `update@./game.luau:12`.
    pub fn describe(&self, id: FunctionId) -> String {
        let function = self.function(id);
        let module = String::from_utf8_lossy(self.constants.string(self.modules[function.module as usize].0));
        format!("{}@{module}:{}", self.name(id), function.line)
    }
}

thread_local! {
    /// It has no destructor, since registering one takes memory, and a report may be that there is none.
    static CURRENT_FUNCTION: ManuallyDrop<RefCell<Option<String>>> = const { ManuallyDrop::new(RefCell::new(None)) };
}

/// Lends the name of the function that this thread is compiling, for the report of a crash. It allocates nothing.
pub fn with_current_function<R>(action: impl FnOnce(Option<&str>) -> R) -> R {
    CURRENT_FUNCTION.with(|name| action(name.try_borrow().as_deref().ok().and_then(Option::as_deref)))
}

pub fn set_current_function(name: Option<String>) {
    CURRENT_FUNCTION.with(|current| current.replace(name));
}

/// Whether the compiler checks its own work after every step, as `LUAUC_VERIFY=1` and debug builds ask.
pub fn verifies() -> bool {
    static IS_ASKED: LazyLock<bool> =
        LazyLock::new(|| std::env::var_os("LUAUC_VERIFY").is_some_and(|value| value == "1"));
    cfg!(debug_assertions) || *IS_ASKED
}

/// Compiles a whole program, whose entry is the first module. It recurses as deep as the syntax trees are.
pub fn compile(modules: &[Module], options: Options, profiling: Profiling) -> Program {
    compile_with(modules, options, profiling, PASSES)
}

/// The text form of a program whose fast bodies have been through the passes up to `last`.
pub fn dump_after(modules: &[Module], options: Options, profiling: Profiling, last: &Pass) -> String {
    let later = PASSES.iter().rev().take_while(|pass| pass.name != last.name).count();
    compile_with(modules, options, profiling, &PASSES[..PASSES.len() - later]).to_string()
}

fn compile_with(modules: &[Module], options: Options, profiling: Profiling, passes: &[Pass]) -> Program {
    let survey = facts::survey(modules, options.globals);
    let guesses = if options.level == OptLevel::O0 { Default::default() } else { facts::guess(modules, &survey) };
    let mut program = code::lower(modules, &survey, &guesses, options);
    profile::prepare(&mut program, profiling);
    if program.options.level == OptLevel::O0 {
        return program;
    }
    for function in program.function_ids() {
        program.fast_bodies[function.index()] = build_body(&program, function);
    }
    if matches!(profiling, Profiling::Use(_)) {
        drop_idle_bodies(&mut program);
    }
    for function in program.function_ids() {
        let Some(mut body) = program.fast_bodies[function.index()].take() else { continue };
        set_current_function(Some(program.describe(function)));
        passes.iter().for_each(|pass| pass.apply(&mut body, &program));
        for exit in body.used_exits() {
            for (depth, frame) in exit.frames.iter().enumerate() {
                let resumptions = &mut program.resumptions[frame.function.index()];
                let is_innermost = depth + 1 == exit.frames.len();
                if is_innermost { &mut resumptions.before } else { &mut resumptions.inside }.insert(frame.point);
            }
        }
        program.called_directly.extend(body.direct_callees());
        program.box_owners.add(&body);
        program.fast_bodies[function.index()] = Some(body);
    }
    set_current_function(None);
    program
}

fn build_body(program: &Program, function: FunctionId) -> Option<ssa::Body> {
    program.function(function).is_worth_optimising().then(|| {
        set_current_function(Some(program.describe(function)));
        ssa::build(program, function)
    })
}

/// Drops the bodies that inlining has left with hardly any calls, and builds anew those that called them directly.
fn drop_idle_bodies(program: &mut Program) {
    profile::rank_bodies(program);
    for function in program.function_ids() {
        let is_cold = |function| program.function(function).is_cold();
        if program.fast_body(function).is_some_and(|body| is_cold(function) || body.direct_callees().any(is_cold)) {
            program.fast_bodies[function.index()] = build_body(program, function);
        }
    }
}
