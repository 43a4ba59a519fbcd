//! The walk over a syntax tree that emits its code.
//!
//! The order of evaluation and the line of each instruction follow the official compiler, since programs see both.
//! In particular an operator reads an operand that is a local of its own function only when it runs, and takes the
//! line of whatever was compiled last.

mod assignments;
mod calls;
mod conditions;
mod expressions;
mod statements;
mod tables;
mod variables;

use luauc_syntax::ast::{self, Chunk, LocalId, Span};

use self::variables::Storage;
use crate::{Capture, Context, Hint, Instruction, List, LoweredFunction, Op, Point, Register, Settings, Survey};

/// Gives `context` every function of a chunk. It recurses as deep as the syntax tree is.
pub fn lower<'a>(chunk: &'a Chunk, survey: &'a Survey<'a>, settings: Settings, context: &'a mut impl Context) {
    let mut lowerer = Lowerer {
        chunk,
        survey,
        settings,
        context,
        storage: vec![None; chunk.locals.len()],
        initial_function: vec![None; chunk.locals.len()],
        is_elided: vec![false; chunk.locals.len()],
        is_shareable: vec![false; chunk.functions.len()],
        exports: None,
        current: Draft::new(ast::FunctionId::MAIN, Vec::new()),
    };
    let captures = lowerer.captures_of(ast::FunctionId::MAIN);
    lowerer.function(ast::FunctionId::MAIN, captures, None, false);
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
struct Draft<H: Hint> {
    id: ast::FunctionId,
    captures: Vec<Capture>,
    /// The local that names this very closure.
    own_name: Option<LocalId>,
    code: Vec<Instruction<H>>,
    line: u32,
    span: Span,
    /// The registers below `scope` are locals, and those from there to `top` temporaries.
    scope: Register,
    top: Register,
    register_count: u32,
    /// The locals in scope that live in registers.
    active: Vec<(LocalId, Register)>,
    /// How many locals in scope are not constants.
    local_count: u32,
    loops: Vec<Loop>,
    block_depth: u32,
}

impl<H: Hint> Draft<H> {
    fn new(id: ast::FunctionId, captures: Vec<Capture>) -> Self {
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
            local_count: 0,
            loops: Vec::new(),
            block_depth: 0,
        }
    }
}

struct Lowerer<'a, C: Context> {
    chunk: &'a Chunk,
    survey: &'a Survey<'a>,
    settings: Settings,
    context: &'a mut C,
    /// For each local that has been declared, where it lives.
    storage: Vec<Option<Storage>>,
    /// For each local, the function expression that it is declared with.
    initial_function: Vec<Option<ast::FunctionId>>,
    /// For each local, whether the official compiler gives it no register, since its declaration has only constants.
    is_elided: Vec<bool>,
    /// For each function, [`LoweredFunction::is_shareable`].
    is_shareable: Vec<bool>,
    /// Where the table of exports lives, in a chunk that has one.
    exports: Option<Storage>,
    current: Draft<C::Hint>,
}

impl<C: Context> Lowerer<'_, C> {
    fn function(&mut self, id: ast::FunctionId, captures: Vec<Capture>, own_name: Option<LocalId>, is_constant: bool) {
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
            let results = if is_main { self.finish_exports() } else { List::of(Vec::new()) };
            self.emit(Op::Return(results));
        }

        let Draft { code, register_count, captures, .. } = std::mem::replace(&mut self.current, outer);
        let is_shareable = self.is_shareable[id.index()];
        self.context.add_function(id, LoweredFunction { code, register_count, captures, is_shareable, is_constant });
    }

    fn can_reach_here(&self) -> bool {
        let code = &self.current.code;
        code.last().is_none_or(|last| last.op.falls_through())
            || code.iter().any(|instruction| instruction.op.jump_target() == Some(self.here()))
    }

    fn here(&self) -> Point {
        self.current.code.len() as Point
    }

    fn emit(&mut self, op: Op<C::Hint>) {
        let Draft { line, span, scope, .. } = self.current;
        self.current.code.push(Instruction { op, line, span, scope });
    }

    fn emit_jump(&mut self, op: Op<C::Hint>) -> PendingJump {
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
                _ => unreachable!("only these jump forward"),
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
        let (scope, active, local_count) = (self.current.scope, self.current.active.len(), self.current.local_count);
        self.current.block_depth += 1;
        self.with_temporaries(work);
        self.current.block_depth -= 1;
        (self.current.scope, self.current.local_count) = (scope, local_count);
        self.current.active.truncate(active);
    }
}
