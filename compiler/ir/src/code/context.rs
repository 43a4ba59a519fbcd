//! Lowers a whole program, and tells the lowering what is certain and what is guessed about each module.

use luauc_lower::{Context, Global, LoweredFunction, Settings};
use luauc_syntax::ast::{self, Chunk, Expr, LocalId};
use rustc_hash::FxHashMap;

use super::{FieldGuess, Function, FunctionId, MAX_OPTIMISED_LENGTH, Op, Operand};
use crate::builtins::{self, Builtin};
use crate::constants::{Constant, Constants, Import, ShapeId, StaticId, StringId, Template, TemplateId};
use crate::facts::{Guesses, Hint, ModuleSurvey, Survey, Traits};
use crate::{Module, OptLevel, Options, Program, ValueKinds};

pub(crate) fn lower(modules: &[Module], survey: &Survey, guesses: &Guesses, options: Options) -> Program {
    let mut constants = Constants::default();
    let [index, new_index] = ["__index", "__newindex"].map(|name| constants.intern(name.as_bytes()));
    [index, new_index].into_iter().for_each(|name| _ = constants.add_field(name));
    let mut fields: Vec<_> = survey.fields.iter().collect();
    fields.sort_by_key(|&(_, &uses)| std::cmp::Reverse(uses));
    for (name, _) in fields {
        let name = constants.intern(name);
        constants.add_field(name);
    }
    let count = survey.function_count as usize;
    let mut functions: Vec<Function> = std::iter::repeat_with(Function::default).take(count).collect();
    let (mut mains, mut shapes) = (Vec::new(), FxHashMap::default());
    let mut shared_globals: FxHashMap<Vec<u8>, StaticId> = FxHashMap::default();
    for (index, (module, facts)) in modules.iter().zip(&survey.modules).enumerate() {
        mains.push((constants.intern(&module.name), facts.numbers[&ast::FunctionId::MAIN]));
        let mut context = ModuleContext {
            chunk: &module.chunk,
            module: index,
            facts,
            traits: survey.traits,
            guesses,
            constants: &mut constants,
            functions: &mut functions,
            shapes: &mut shapes,
            globals: std::mem::take(&mut shared_globals),
        };
        let Traits { has_environments, names_setfenv, may_be_weak, .. } = survey.traits;
        let settings = Settings { has_environments, names_setfenv, may_be_weak, runs_once: !facts.runs_again };
        luauc_lower::lower(&module.chunk, &facts.variables, settings, &mut context);
        if options.globals.are_shared {
            shared_globals = context.globals;
        }
    }
    if survey.traits.names_loadstring || options.globals.loads_modules {
        constants.expect_loaded_code();
    }
    count_callers(&mut functions);
    let may_be_fast =
        |function: &&mut Function| options.level > OptLevel::O0 && function.code.len() <= MAX_OPTIMISED_LENGTH;
    functions.iter_mut().filter(may_be_fast).for_each(|function| function.find_whole_uses(&constants));
    super::results::count_results(&mut functions);
    let mut open: Vec<_> = shared_globals.into_iter().filter(|_| options.globals.are_open).collect();
    open.sort_by_key(|&(_, slot)| slot.0);
    let open_globals = open.into_iter().map(|(name, slot)| (constants.intern(&name), slot)).collect();
    Program {
        hooks: crate::Hooks { index, new_index },
        fixed_statics: super::statics::fixed_numbers(&functions, &constants),
        accesses: guesses.accesses.iter().map(|access| FieldGuess::of(access, &shapes, &constants)).collect(),
        options,
        traits: survey.traits,
        constants,
        modules: mains,
        open_globals,
        functions,
        fast_bodies: std::iter::repeat_with(|| None).take(count).collect(),
        called_directly: Default::default(),
        probed: Vec::new(),
        box_owners: Default::default(),
        resumptions: vec![Default::default(); count],
    }
}

fn count_callers(functions: &mut [Function]) {
    let calls =
        functions.iter().filter(|function| !function.is_unreached).flat_map(|function| &function.code).filter_map(
            |instruction| match instruction.op {
                Op::Call { callee, .. } => callee.hint.function,
                Op::Arithmetic { left: first, .. } | Op::Negate { value: first, .. } => first.hint.metamethod,
                _ => None,
            },
        );
    calls.collect::<Vec<_>>().into_iter().for_each(|callee| functions[callee.index()].caller_count += 1);
}

impl luauc_lower::Hint for Hint {
    type Kinds = ValueKinds;

    const NONE: Hint = Hint::NONE;
    const ANY_KIND: ValueKinds = ValueKinds::ANY;
}

struct ModuleContext<'a> {
    chunk: &'a Chunk,
    module: usize,
    facts: &'a ModuleSurvey<'a>,
    traits: Traits,
    guesses: &'a Guesses,
    constants: &'a mut Constants,
    functions: &'a mut Vec<Function>,
    /// By the address of the constructor.
    shapes: &'a mut FxHashMap<*const Expr, ShapeId>,
    globals: FxHashMap<Vec<u8>, StaticId>,
}

impl ModuleContext<'_> {
    fn builtin(&self, constant: Constant) -> Option<&'static Builtin> {
        if let Constant::Import(slot) = constant { self.constants.builtin(slot) } else { None }
    }
}

impl Context for ModuleContext<'_> {
    type Hint = Hint;

    fn intern(&mut self, bytes: &[u8]) -> StringId {
        self.constants.intern(bytes)
    }

    fn string(&self, id: StringId) -> &[u8] {
        self.constants.string(id)
    }

    fn function_number(&self, function: ast::FunctionId) -> FunctionId {
        self.facts.numbers[&function]
    }

    fn add_function(&mut self, id: ast::FunctionId, lowered: LoweredFunction<Hint>) {
        let (definition, number) = (&self.chunk.functions[id], self.function_number(id));
        let is_main = id == ast::FunctionId::MAIN;
        let mut function = Function {
            name: definition.debug_name.as_ref().map(|name| self.constants.intern(name)),
            module: self.module as u32,
            line: if is_main { 1 } else { definition.span.first_line },
            is_main,
            is_unreached: self.guesses.is_unreached(number),
            parameters: definition.parameters.iter().map(|&local| self.guess_local(local)).collect(),
            expected_result: self.guesses.first_result(number),
            is_vararg: definition.is_vararg,
            reads_varargs: lowered.code.iter().any(|instruction| instruction.op.reads_varargs()),
            is_shared: lowered.is_constant,
            register_count: lowered.register_count,
            code: lowered.code,
            ..Function::default()
        };
        function.measure();
        function.compute_liveness(self.traits);
        self.functions[number.index()] = function;
    }

    fn add_shape(&mut self, names: &[StringId], room: u32) -> (ShapeId, u32) {
        let shape = self.constants.add_shape(names, room);
        (shape, self.constants.shape(shape).fields.len() as u32)
    }

    fn note_constructor(&mut self, constructor: &Expr, shape: ShapeId) {
        self.shapes.insert(constructor, shape);
    }

    fn add_template(&mut self, template: Template) -> TemplateId {
        self.constants.templates.push(template);
        TemplateId(self.constants.templates.len() as u32 - 1)
    }

    fn add_static(&mut self) -> StaticId {
        self.constants.add_static()
    }

    fn library(&mut self, global: &[u8], member: Option<&[u8]>) -> Constant {
        let import = Import { global: self.intern(global), member: member.map(|name| self.intern(name)) };
        self.constants.import(import)
    }

    fn global(&mut self, name: &[u8]) -> Global {
        if self.traits.has_environments {
            let name = self.intern(name);
            self.constants.add_field(name);
            return Global::InEnvironment;
        }
        let inherited = builtins::is_predefined(name, self.traits.globals).then(|| self.library(name, None));
        if !self.facts.assigned_globals.contains(name) {
            return Global::Constant(inherited.unwrap_or(Constant::Nil));
        }
        let slot = *self.globals.entry(name.into()).or_insert_with(|| self.constants.add_static());
        Global::Static { slot, inherited }
    }

    fn note_integer(&mut self, value: i64) {
        self.constants.integers.insert(value);
    }

    fn member(&mut self, library: Constant, member: &[u8]) -> Option<Constant> {
        let Constant::Import(slot) = library else { return None };
        let Import { global, member: None } = self.constants.imports[&slot] else { return None };
        let global = self.constants.string(global).to_vec();
        let number = builtins::number_constant(&global, member).map(Constant::number);
        builtins::is_library(&global).then(|| number.unwrap_or_else(|| self.library(&global, Some(member))))
    }

    fn string_method(&mut self, name: &[u8]) -> Option<Constant> {
        builtins::find(b"string", Some(name)).map(|_| self.library(b"string", Some(name)))
    }

    fn truthiness(&self, constant: Constant) -> Option<bool> {
        let Constant::Import(slot) = constant else { return constant.truthiness() };
        (self.constants.imports[&slot].member.is_none() || self.builtin(constant).is_some()).then_some(true)
    }

    fn gives_one_result(&self, callee: Constant) -> bool {
        self.builtin(callee).is_some_and(|builtin| builtin.is_single)
    }

    fn is_setmetatable(&self, callee: Constant) -> bool {
        self.builtin(callee).is_some_and(|builtin| builtin.name == "setmetatable")
    }

    fn guess_value(&self, expr: &Expr) -> Hint {
        self.guesses.value(expr)
    }

    fn guess_method(&self, call: &Expr) -> Hint {
        self.guesses.method(call)
    }

    fn guess_local(&self, local: LocalId) -> ValueKinds {
        self.guesses.local(self.module, local)
    }

    fn guess_builtin(&mut self, callee: Operand) -> Option<Constant> {
        let builtin = callee.hint.builtin.filter(|builtin| builtin.lowering != builtins::Lowering::Error)?;
        callee.constant().is_none().then(|| self.library(builtin.path().0, builtin.path().1))
    }
}
