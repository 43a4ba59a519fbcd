//! One walk over a module, for how it uses `require` and which globals it names.

use std::collections::BTreeSet;

use luauc_modules::Start;
use luauc_syntax::ast::{BinaryOp, Chunk, Expr, ExprKind, FunctionId, Span, Stat, StatKind};
use luauc_syntax::visit::{Visitor, walk_expr, walk_function, walk_stat};

use super::paths::{Constants, Pattern, is_member, patterns};

/// Of locals that stand for one another.
const MAX_ALIASES: usize = 8;

#[derive(Clone, Default)]
pub struct Uses {
    pub requests: Vec<Request>,
    /// The first place where it hands `require` to other code, or keeps it somewhere.
    pub passes_require: Option<Span>,
    /// Strings elsewhere in it that look like paths. They may reach a `require` whose argument is unknown.
    pub loose_paths: BTreeSet<Pattern>,
    pub globals: BTreeSet<Vec<u8>>,
}

/// One path that a call of `require` may be given.
#[derive(Clone)]
pub struct Request {
    pub path: Pattern,
    pub span: Span,
    /// It is reached whenever the module runs, and nothing in the module catches its error.
    pub always_runs: bool,
    /// A branch, a loop or a `pcall` encloses it, or an early `return` comes before it.
    pub is_guarded: bool,
    /// A cast or an alias hides it from the official type checker.
    pub is_hidden: bool,
}

impl Uses {
    pub fn computes_paths(&self) -> bool {
        self.passes_require.is_some() || self.requests.iter().any(|request| !request.path.is_whole)
    }

    /// Whether nothing is known of some path, not even its folder.
    pub fn has_unknown_path(&self) -> bool {
        self.passes_require.is_some()
            || self.requests.iter().any(|Request { path, .. }| !path.is_whole && path.folder().is_none())
    }
}

pub fn scan(chunk: &Chunk) -> Uses {
    let mut scanner = Scanner {
        chunk,
        uses: Uses::default(),
        constants: Constants::new(),
        not_passed: Vec::new(),
        is_sure: true,
        is_guarded: false,
        has_left: false,
    };
    walk_function(&mut scanner, chunk, FunctionId::MAIN);
    // A module's exports are returned through `table.freeze`.
    scanner.uses.globals.extend((!chunk.exports.is_empty() || chunk.has_type_exports).then(|| b"table".into()));
    scanner.uses
}

struct Scanner<'a> {
    chunk: &'a Chunk,
    uses: Uses,
    constants: Constants<'a>,
    /// Where `require` is only tested, or assigned to.
    not_passed: Vec<Span>,
    /// The walk is outside any branch, loop or function.
    is_sure: bool,
    /// It is inside a branch, a loop or the arguments of a `pcall`.
    is_guarded: bool,
    /// What came before may have ended the module, or replaced `require`.
    has_left: bool,
}

impl<'a> Scanner<'a> {
    fn is_global(&mut self, mut expr: &'a Expr, name: &[u8]) -> bool {
        for _ in 0..MAX_ALIASES {
            expr = match &expr.kind {
                ExprKind::Local(local) if self.constants.contains_key(local) => self.constants[local],
                ExprKind::Group(inner) | ExprKind::Cast { value: inner, .. } => inner,
                ExprKind::Global(own) if **own != *name => return false,
                _ if matches!(expr.kind, ExprKind::Global(_)) || is_member(expr, b"_G", name) => {
                    self.uses.globals.insert(name.into());
                    return true;
                }
                _ => return false,
            };
        }
        false
    }

    /// Whether it is a call of `require`, which is then done with.
    fn visit_require(&mut self, callee: &'a Expr, arguments: &'a [Expr]) -> bool {
        let (position, is_protected) = match arguments {
            _ if self.is_global(callee, b"require") => (0, false),
            [first, ..] if self.is_global(callee, b"pcall") && self.is_global(first, b"require") => (1, true),
            [first, ..] if self.is_global(callee, b"xpcall") && self.is_global(first, b"require") => (2, true),
            _ => return false,
        };
        for (index, argument) in arguments.iter().enumerate().skip(usize::from(is_protected)) {
            if index == position {
                let is_hidden = !matches!(callee.kind, ExprKind::Global(_));
                let paths = patterns(argument, &self.constants);
                let always_runs = self.is_sure && !self.has_left && !is_protected && paths.len() == 1;
                let is_guarded = self.is_guarded || self.has_left || is_protected || paths.len() > 1;
                self.uses.requests.extend(paths.into_iter().map(|path| Request {
                    path,
                    span: argument.span,
                    always_runs,
                    is_guarded,
                    is_hidden,
                }));
            }
            if !matches!(argument.kind, ExprKind::String(_)) {
                self.visit_expr(argument);
            }
        }
        true
    }

    /// It is `require`, or what a table of globals has under that name.
    fn may_be_require(&mut self, expr: &'a Expr) -> bool {
        let (object, name) = match &expr.unwrapped().kind {
            ExprKind::Field { object, name } => (object, &name.text),
            ExprKind::Index { object, key } => match &key.kind {
                ExprKind::String(name) => (object, name),
                _ => return false,
            },
            _ => return self.is_global(expr, b"require"),
        };
        **name == *b"require"
            && match &object.unwrapped().kind {
                ExprKind::Call { callee, .. } => self.is_global(callee, b"getfenv"),
                _ => self.is_global(object, b"_G"),
            }
    }

    fn is_type_test(&mut self, callee: &'a Expr) -> bool {
        self.is_global(callee, b"type") || self.is_global(callee, b"typeof")
    }

    fn not_passing(&mut self, exprs: impl IntoIterator<Item = &'a Expr>) {
        for expr in exprs {
            if self.may_be_require(expr) {
                self.not_passed.push(expr.unwrapped().span);
            }
        }
    }

    fn maybe(&mut self, walk: impl FnOnce(&mut Self)) {
        let before = (self.is_sure, self.is_guarded);
        (self.is_sure, self.is_guarded) = (false, true);
        walk(self);
        (self.is_sure, self.is_guarded) = before;
    }

    fn note_loose_paths(&mut self, expr: &Expr) {
        let paths = patterns(expr, &self.constants).into_iter();
        self.uses.loose_paths.extend(paths.filter(|path| Start::of(&path.start).is_some()));
    }
}

impl<'a> Visitor<'a> for Scanner<'a> {
    fn visit_function(&mut self, function: FunctionId) {
        let before = (self.is_sure, self.has_left);
        self.is_sure = false;
        walk_function(self, self.chunk, function);
        (self.is_sure, self.has_left) = before;
    }

    fn visit_stat(&mut self, stat: &'a Stat) {
        let is_require = |target: &Expr| matches!(&target.kind, ExprKind::Global(name) if &**name == b"require");
        match &stat.kind {
            StatKind::If { arms, .. } => self.not_passing(arms.iter().map(|arm| &arm.condition)),
            StatKind::Assign { targets, .. } => self.not_passing(targets),
            StatKind::Function { target, .. } => self.not_passing([&**target]),
            _ => {}
        }
        match &stat.kind {
            StatKind::Local { locals, values } => {
                for (index, value) in values.iter().enumerate() {
                    let local = locals.get(index).filter(|&&local| !self.chunk.locals[local].is_assigned);
                    if local.is_none() || !self.is_global(value, b"require") {
                        self.visit_expr(value);
                    }
                    self.constants.extend(local.map(|&local| (local, value)));
                }
            }
            StatKind::If { .. }
            | StatKind::While { .. }
            | StatKind::Repeat { .. }
            | StatKind::NumericFor { .. }
            | StatKind::GenericFor { .. } => self.maybe(|this| walk_stat(this, stat)),
            _ => walk_stat(self, stat),
        }
        self.has_left |= match &stat.kind {
            StatKind::Return(_) => true,
            StatKind::Assign { targets, .. } => targets.iter().any(is_require),
            StatKind::Function { target, .. } => is_require(target),
            _ => false,
        };
    }

    fn visit_expr(&mut self, expr: &'a Expr) {
        if self.may_be_require(expr) && !self.not_passed.contains(&expr.unwrapped().span) {
            self.uses.passes_require.get_or_insert(expr.span);
        }
        match &expr.kind {
            ExprKind::Call { callee, arguments } if self.is_type_test(callee) => self.not_passing(arguments),
            ExprKind::Binary { op: BinaryOp::Eq | BinaryOp::Ne, left, right } => self.not_passing([&**left, right]),
            ExprKind::Binary { op: BinaryOp::And, left: operand, .. } | ExprKind::Unary { operand, .. } => {
                self.not_passing([&**operand]);
            }
            ExprKind::If { arms, .. } => self.not_passing(arms.iter().map(|arm| &arm.condition)),
            _ => {}
        }
        match &expr.kind {
            ExprKind::Global(name) => {
                // Either can give the module another `require`.
                self.has_left |= matches!(&**name, b"getfenv" | b"setfenv");
                if !self.uses.globals.contains(&**name) {
                    self.uses.globals.insert(name.to_vec());
                }
            }
            ExprKind::Call { callee, arguments } if self.visit_require(callee, arguments) => return,
            ExprKind::Call { callee, .. } if self.is_global(callee, b"pcall") || self.is_global(callee, b"xpcall") => {
                return self.maybe(|this| walk_expr(this, expr));
            }
            ExprKind::String(_) | ExprKind::Interpolation { .. } | ExprKind::Binary { op: BinaryOp::Concat, .. } => {
                self.note_loose_paths(expr);
            }
            ExprKind::Binary { op: BinaryOp::And | BinaryOp::Or, left, right } => {
                self.visit_expr(left);
                return self.maybe(|this| this.visit_expr(right));
            }
            ExprKind::Cast { value, .. } => {
                let earlier = self.uses.requests.len();
                walk_expr(self, expr);
                if let ExprKind::Call { arguments, .. } = &value.unwrapped().kind {
                    for request in &mut self.uses.requests[earlier..] {
                        request.is_hidden |= arguments.first().is_some_and(|first| first.span == request.span);
                    }
                }
                return;
            }
            ExprKind::If { .. } => return self.maybe(|this| walk_expr(this, expr)),
            _ => {}
        }
        walk_expr(self, expr);
    }
}
