//! Lowers syntax trees to register code.
//!
//! The order of evaluation and the line of each instruction follow the official compiler, since programs see both.
//! In particular an operator reads an operand that is a local of its own function only when it runs, and takes the
//! line of whatever was compiled last.

mod calls;
mod expressions;
mod statements;
mod tables;
mod variables;

use luauc_syntax::ast::{self, Chunk, LocalId, Span};
use rustc_hash::FxHashMap;

use self::variables::{Capture, Storage};
use super::{Function, FunctionId, Instruction, List, Op, Point, Register};
use crate::constants::{Constants, StaticId};
use crate::facts::{Guesses, ModuleSurvey, Survey, Traits};
use crate::{Module, Options, Program};

pub(crate) fn lower(modules: &[Module], survey: &Survey, guesses: &Guesses, options: Options) -> Program {
    let mut constants = Constants::default();
    let mut fields: Vec<_> = survey.fields.iter().collect();
    fields.sort_by_key(|&(_, &uses)| std::cmp::Reverse(uses));
    for (name, _) in fields {
        let name = constants.intern(name);
        constants.add_field(name);
    }
    let count = survey.function_count as usize;
    let mut functions: Vec<Function> = std::iter::repeat_with(Function::default).take(count).collect();
    let mut mains = Vec::new();
    let mut shared_globals: FxHashMap<Vec<u8>, StaticId> = FxHashMap::default();
    for (index, (module, facts)) in modules.iter().zip(&survey.modules).enumerate() {
        mains.push((constants.intern(&module.name), facts.numbers[&ast::FunctionId::MAIN]));
        let mut lowerer = Lowerer {
            chunk: &module.chunk,
            module: index,
            facts,
            traits: survey.traits,
            guesses,
            constants: &mut constants,
            functions: &mut functions,
            storage: FxHashMap::default(),
            globals: std::mem::take(&mut shared_globals),
            exports: None,
            current: Draft::new(ast::FunctionId::MAIN, Vec::new()),
        };
        let captures = lowerer.captures_of(ast::FunctionId::MAIN);
        lowerer.function(ast::FunctionId::MAIN, captures, false);
        if options.globals.are_shared {
            shared_globals = lowerer.globals;
        }
    }
    let mut open: Vec<_> = shared_globals.into_iter().filter(|_| options.globals.are_open).collect();
    open.sort_by_key(|&(_, slot)| slot.0);
    let open_globals = open.into_iter().map(|(name, slot)| (constants.intern(&name), slot)).collect();
    count_callers(&mut functions);
    super::results::count_results(&mut functions);
    Program {
        options,
        traits: survey.traits,
        constants,
        modules: mains,
        open_globals,
        functions,
        fast_bodies: std::iter::repeat_with(|| None).take(count).collect(),
        called_directly: Default::default(),
        resumptions: vec![Default::default(); count],
    }
}

fn count_callers(functions: &mut [Function]) {
    let calls = functions.iter().flat_map(|function| &function.code).filter_map(|instruction| match instruction.op {
        Op::Call { callee, .. } => callee.hint.function,
        _ => None,
    });
    calls.collect::<Vec<_>>().into_iter().for_each(|callee| functions[callee.index()].caller_count += 1);
}

/// A jump whose target is not yet known.
#[must_use]
struct PendingJump(Point);

#[derive(Default)]
struct Loop {
    breaks: Vec<PendingJump>,
    continues: Vec<PendingJump>,
}

/// The function being lowered.
struct Draft {
    id: ast::FunctionId,
    captures: Vec<Capture>,
    /// The local that names this very closure.
    own_name: Option<LocalId>,
    code: Vec<Instruction>,
    line: u32,
    span: Span,
    /// The registers below `scope` are locals, and those from there to `top` temporaries.
    scope: Register,
    top: Register,
    register_count: u32,
    /// The locals in scope that live in registers.
    active: Vec<(LocalId, Register)>,
    loops: Vec<Loop>,
    block_depth: u32,
}

impl Draft {
    fn new(id: ast::FunctionId, captures: Vec<Capture>) -> Draft {
        Draft {
            id,
            captures,
            own_name: None,
            code: Vec::new(),
            line: 0,
            span: Span::default(),
            scope: 1,
            top: 1,
            register_count: 1,
            active: Vec::new(),
            loops: Vec::new(),
            block_depth: 0,
        }
    }
}

struct Lowerer<'a> {
    chunk: &'a Chunk,
    module: usize,
    facts: &'a ModuleSurvey<'a>,
    traits: Traits,
    guesses: &'a Guesses,
    constants: &'a mut Constants,
    functions: &'a mut Vec<Function>,
    storage: FxHashMap<LocalId, Storage>,
    globals: FxHashMap<Vec<u8>, StaticId>,
    /// The table of a module that has exports.
    exports: Option<StaticId>,
    current: Draft,
}

impl Lowerer<'_> {
    fn number(&self, function: ast::FunctionId) -> FunctionId {
        self.facts.numbers[&function]
    }

    fn function(&mut self, id: ast::FunctionId, captures: Vec<Capture>, is_shared: bool) {
        self.named_function(id, captures, is_shared, None);
    }

    fn named_function(
        &mut self,
        id: ast::FunctionId,
        captures: Vec<Capture>,
        is_shared: bool,
        own_name: Option<LocalId>,
    ) {
        let definition = &self.chunk.functions[id];
        let is_main = id == ast::FunctionId::MAIN;
        let outer = std::mem::replace(&mut self.current, Draft { own_name, ..Draft::new(id, captures) });
        self.current.line = definition.span.first_line;
        let first = self.reserve(definition.parameters.len() as u32);
        self.current.scope = self.current.top;
        for (&parameter, register) in definition.parameters.iter().zip(first..) {
            self.bind(parameter, register, None);
        }
        if is_main {
            self.start_exports();
        }
        self.statements(&definition.body.stats);
        if self.can_reach_here() {
            self.current.line = definition.span.last_line;
            let results = if is_main { self.finish_exports() } else { List::default() };
            self.emit(Op::Return(results));
        }

        let draft = std::mem::replace(&mut self.current, outer);
        let mut function = Function {
            name: definition.debug_name.as_ref().map(|name| self.constants.intern(name)),
            module: self.module as u32,
            line: if is_main { 1 } else { definition.span.first_line },
            is_main,
            parameters: definition.parameters.iter().map(|&local| self.guesses.local(self.module, local)).collect(),
            expected_result: self.guesses.first_result(self.number(id)),
            is_vararg: definition.is_vararg,
            reads_varargs: draft.code.iter().any(|instruction| instruction.op.reads_varargs()),
            is_shared,
            register_count: draft.register_count,
            code: draft.code,
            ..Function::default()
        };
        function.measure();
        function.compute_liveness(self.traits);
        let number = self.number(id);
        self.functions[number.index()] = function;
    }

    fn can_reach_here(&self) -> bool {
        let code = &self.current.code;
        code.last().is_none_or(|last| last.op.falls_through())
            || code.iter().any(|instruction| instruction.op.jump_target() == Some(self.here()))
    }

    fn here(&self) -> Point {
        self.current.code.len() as Point
    }

    fn emit(&mut self, op: Op) {
        let Draft { line, span, scope, .. } = self.current;
        self.current.code.push(Instruction { op, line, span, scope });
    }

    fn emit_jump(&mut self, op: Op) -> PendingJump {
        self.emit(op);
        PendingJump(self.here() - 1)
    }

    fn jump(&mut self) -> PendingJump {
        self.emit_jump(Op::Jump(0))
    }

    fn land_at(&mut self, jumps: impl IntoIterator<Item = PendingJump>, point: Point) {
        for PendingJump(from) in jumps {
            match &mut self.current.code[from as usize].op {
                Op::Jump(target)
                | Op::Branch { target, .. }
                | Op::ForStart { exit: target, .. }
                | Op::IterNext { exit: target, .. }
                | Op::LoopHead { end: target, .. } => *target = point,
                op => unreachable!("{op:?} is not a forward jump"),
            }
        }
    }

    fn land(&mut self, jumps: impl IntoIterator<Item = PendingJump>) {
        self.land_at(jumps, self.here());
    }

    fn reserve(&mut self, count: u32) -> Register {
        let draft = &mut self.current;
        draft.top += count;
        draft.register_count = draft.register_count.max(draft.top);
        draft.top - count
    }

    /// Frees afterwards the temporaries that `work` reserves.
    fn with_temporaries<R>(&mut self, work: impl FnOnce(&mut Self) -> R) -> R {
        let top = self.current.top;
        let result = work(self);
        self.current.top = top;
        result
    }

    /// Marks the instructions that `work` emits as those of a part of the source.
    fn within<R>(&mut self, span: Span, work: impl FnOnce(&mut Self) -> R) -> R {
        let outer = std::mem::replace(&mut self.current.span, span);
        let result = work(self);
        self.current.span = outer;
        result
    }

    /// Ends afterwards the locals that `work` declares.
    fn with_scope(&mut self, work: impl FnOnce(&mut Self)) {
        let (scope, active) = (self.current.scope, self.current.active.len());
        self.current.block_depth += 1;
        self.with_temporaries(work);
        self.current.block_depth -= 1;
        self.current.scope = scope;
        self.current.active.truncate(active);
    }
}
