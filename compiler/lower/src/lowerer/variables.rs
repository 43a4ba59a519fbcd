//! Where each variable lives, and how closures get theirs.

use luauc_abi::operator::Comparison;
use luauc_syntax::ast::{self, Expr, ExprKind, LocalId};

use super::Lowerer;
use crate::{
    CLOSURE, Capture, Constant, Context, FunctionId, Global, Known, List, Op, Operand, Register, Results, ShapeId,
    StaticId,
};

#[derive(Clone, Copy)]
pub(super) enum Storage {
    Constant(Constant),
    /// Closures capture a copy, which needs it never to be assigned.
    Register(Register, Known),
    /// The register holds a cell.
    Cell(Register),
    /// A captured local of the main chunk outside any loop, of which there is only ever one.
    Static(StaticId, Option<Known>),
    /// A field of the module's exports.
    Export,
}

impl<'a, C: Context> Lowerer<'a, C> {
    fn storage(&self, local: LocalId) -> Storage {
        self.storage[local.index()].expect("a local is declared before it is used")
    }

    fn is_top_level(&self, local: LocalId) -> bool {
        let local = &self.chunk.locals[local];
        local.function == ast::FunctionId::MAIN && local.loop_depth == 0
    }

    fn is_static(&self, id: LocalId) -> bool {
        // A static lives for good, which a weak table could notice once the local's block has ended.
        let may_outlive_notice = self.settings.may_be_weak && self.current.block_depth > 0;
        self.settings.runs_once && self.chunk.locals[id].is_captured && self.is_top_level(id) && !may_outlive_notice
    }

    pub(super) fn count_local(&mut self, local: LocalId) {
        self.current.local_count += 1;
        self.context.note_local(local, self.current.local_count);
    }

    /// Brings a local into scope, with the value that is in `register`.
    pub(super) fn bind(&mut self, id: LocalId, register: Register, initial: Option<&Expr>) {
        let known = match initial.map(|expr| &expr.kind) {
            Some(ExprKind::Table(_)) => Known::Table,
            Some(ExprKind::Function(function)) => {
                self.initial_function[id.index()] = Some(*function);
                Known::Closure(self.context.function_number(*function))
            }
            _ => Known::Value,
        };
        let local = &self.chunk.locals[id];
        if local.is_exported {
            self.storage[id.index()] = Some(Storage::Export);
            return self.assign_local(id, register.into());
        }
        self.count_local(id);
        let storage = if self.is_static(id) {
            let slot = self.context.add_static();
            self.emit(Op::SetStatic { slot, value: register.into() });
            self.release(register);
            Storage::Static(slot, (!local.is_assigned).then_some(known))
        } else if local.is_captured && local.is_assigned {
            self.emit(Op::NewCell { to: register, value: register.into() });
            Storage::Cell(register)
        } else {
            self.current.active.push((id, register));
            Storage::Register(register, known)
        };
        self.storage[id.index()] = Some(storage);
    }

    /// Keeps a register that no longer stands for its local from holding the first value alive.
    fn release(&mut self, register: Register) {
        if self.settings.may_be_weak {
            self.emit(Op::Move { to: register, value: Constant::Nil.into() });
        }
    }

    /// Whether a local keeps its first value for good.
    pub(super) fn is_fixed(&self, local: LocalId) -> bool {
        !self.chunk.locals[local].is_assigned && !self.chunk.locals[local].is_exported
    }

    /// Makes a local stand for a constant, if it can.
    pub(super) fn bind_constant(&mut self, id: LocalId, constant: Constant) -> bool {
        let can = self.is_fixed(id);
        if can {
            self.storage[id.index()] = Some(Storage::Constant(constant));
        }
        can
    }

    /// Whether the official compiler expects every evaluation of a function expression to capture the same values.
    fn can_share(&self, function: ast::FunctionId, own_name: Option<LocalId>) -> bool {
        let holds_shared =
            |local: LocalId| self.initial_function[local.index()].is_some_and(|held| self.is_shareable[held.index()]);
        !self.settings.names_setfenv
            && self.survey.free_locals[function.index()].iter().all(|&local| match self.constant_of(local) {
                _ if self.chunk.locals[local].is_assigned => false,
                None | Some(Constant::Import(_)) => {
                    Some(local) == own_name || self.is_top_level(local) || holds_shared(local)
                }
                Some(_) => true,
            })
    }

    pub(super) fn captures_of(&self, function: ast::FunctionId) -> Vec<Capture> {
        let mut captures = Vec::from_iter(self.settings.has_environments.then_some(Capture::Environment));
        for &local in &self.survey.free_locals[function.index()] {
            match self.storage[local.index()] {
                Some(Storage::Register(..) | Storage::Cell(_)) => captures.push(Capture::Local(local)),
                Some(Storage::Export) if !self.settings.runs_once && !captures.contains(&Capture::Exports) => {
                    captures.push(Capture::Exports)
                }
                _ => {}
            }
        }
        captures
    }

    /// Lowers a function expression. `own_name` is a local that is not yet bound, and will always hold this closure.
    pub(super) fn closure(&mut self, id: ast::FunctionId, own_name: Option<LocalId>, to: Register) -> Operand<C::Hint> {
        let (function, captures, line) = (self.context.function_number(id), self.captures_of(id), self.current.line);
        self.is_shareable[id.index()] = self.can_share(id, own_name);
        let is_made_once = self.is_shareable[id.index()] && self.settings.runs_once;
        if is_made_once && captures.is_empty() {
            own_name
                .inspect(|local| self.storage[local.index()] = Some(Storage::Constant(Constant::Closure(function))));
            self.function(id, captures, None, true);
            self.current.line = line;
            return Constant::Closure(function).into();
        }
        let known = Known::Closure(function);
        let slot = own_name.filter(|&local| self.is_static(local)).map(|_| self.context.add_static());
        let storage = slot.map_or(Storage::Register(to, known), |slot| Storage::Static(slot, Some(known)));
        own_name.inspect(|local| self.storage[local.index()] = Some(storage));
        self.function(id, captures.clone(), own_name, false);
        self.current.line = line;

        let cache = is_made_once.then(|| self.context.add_static());
        let cached = cache.map(|slot| {
            self.emit(Op::GetStatic { to, slot, known: None });
            self.emit_jump(Op::Branch { value: to.into(), when: true, target: 0 })
        });
        self.with_temporaries(|this| {
            let captures = captures.iter().map(|&capture| this.capture(capture).into()).collect();
            this.emit(Op::NewClosure { to, function, captures });
        });
        cache.inspect(|&slot| self.emit(Op::SetStatic { slot, value: to.into() }));
        self.land(cached);
        slot.inspect(|&slot| self.emit(Op::SetStatic { slot, value: to.into() }));
        to.into()
    }

    /// A register with what a closure would capture.
    fn capture(&mut self, capture: Capture) -> Register {
        let known = match capture {
            Capture::Environment => None,
            Capture::Exports => match self.exports {
                Some(Storage::Register(register, _)) if self.current.id == ast::FunctionId::MAIN => return register,
                _ => Some(Known::Table),
            },
            Capture::Local(local) if self.current.own_name == Some(local) => return CLOSURE,
            Capture::Local(local) => match self.storage(local) {
                Storage::Register(register, _) | Storage::Cell(register) if self.is_own(local) => return register,
                Storage::Register(_, known) => Some(known),
                _ => Some(Known::Cell),
            },
        };
        let index = self.current.captures.iter().position(|&own| own == capture).expect("the survey saw each capture");
        let to = self.reserve(1);
        self.emit(Op::GetCapture { to, index: index as u32, known });
        to
    }

    pub(super) fn is_own(&self, local: LocalId) -> bool {
        self.chunk.locals[local].function == self.current.id
    }

    /// Whether the official compiler has a local in a register of this function.
    pub(super) fn has_own_register(&self, local: LocalId) -> bool {
        self.is_own(local) && !self.chunk.locals[local].is_exported && !self.is_elided[local.index()]
    }

    pub(super) fn constant_of(&self, local: LocalId) -> Option<Constant> {
        if let Some(Storage::Constant(constant)) = self.storage[local.index()] { Some(constant) } else { None }
    }

    /// The function whose closure an expression always gives.
    pub(super) fn certain_function(&self, expr: &Expr) -> Option<FunctionId> {
        let ExprKind::Local(local) = expr.kind else { return None };
        match self.storage[local.index()].filter(|_| !self.chunk.locals[local].is_assigned)? {
            Storage::Constant(Constant::Closure(function))
            | Storage::Register(_, Known::Closure(function))
            | Storage::Static(_, Some(Known::Closure(function))) => Some(function),
            _ => None,
        }
    }

    /// A local's value, which is put in `to` if it has to be loaded.
    pub(super) fn read_local(&mut self, local: LocalId, to: Register) -> Operand<C::Hint> {
        let op = match self.storage(local) {
            Storage::Constant(constant) => return constant.into(),
            Storage::Static(slot, known) => Op::GetStatic { to, slot, known },
            Storage::Register(..) => {
                match self.with_temporaries(|this| (this.here(), this.capture(Capture::Local(local)))) {
                    (before, register) if before == self.here() => return register.into(),
                    (_, register) => Op::Move { to, value: register.into() },
                }
            }
            Storage::Cell(_) => {
                Op::GetCell { to, cell: self.with_temporaries(|this| this.capture(Capture::Local(local))) }
            }
            Storage::Export => {
                let (object, key) = self.with_temporaries(|this| this.export_field(local));
                Op::Index { to, object, key }
            }
        };
        self.emit(op);
        to.into()
    }

    pub(super) fn assign_local(&mut self, local: LocalId, value: Operand<C::Hint>) {
        let op = self.with_temporaries(|this| match this.storage(local) {
            Storage::Register(to, _) => Op::Move { to, value },
            Storage::Cell(_) => Op::SetCell { cell: this.capture(Capture::Local(local)), value },
            Storage::Static(slot, _) => Op::SetStatic { slot, value },
            Storage::Export => {
                let (object, key) = this.export_field(local);
                Op::SetIndex { object, key, value }
            }
            Storage::Constant(_) => unreachable!("a constant is never assigned"),
        });
        self.emit(op);
    }

    pub(super) fn string(&mut self, bytes: &[u8]) -> Constant {
        Constant::String(self.context.intern(bytes))
    }

    fn environment_field(&mut self, name: &[u8]) -> (Operand<C::Hint>, Operand<C::Hint>) {
        (self.with_temporaries(|this| this.capture(Capture::Environment)).into(), self.string(name).into())
    }

    pub(super) fn read_global(&mut self, name: &[u8], to: Register) -> Operand<C::Hint> {
        match self.context.global(name) {
            Global::Constant(constant) => return constant.into(),
            Global::InEnvironment => {
                let (object, key) = self.environment_field(name);
                self.emit(Op::Index { to, object, key });
            }
            Global::Static { slot, inherited } => {
                self.emit(Op::GetStatic { to, slot, known: None });
                let Some(inherited) = inherited else { return to.into() };
                let (is_nil, right) = (self.with_temporaries(|this| this.reserve(1)), Constant::Nil.into());
                self.emit(Op::Compare { to: is_nil, comparison: Comparison::Equal, left: to.into(), right });
                let is_set = self.emit_jump(Op::Branch { value: is_nil.into(), when: false, target: 0 });
                self.emit(Op::Move { to, value: inherited.into() });
                self.land([is_set]);
            }
        }
        to.into()
    }

    pub(super) fn assign_global(&mut self, name: &[u8], value: Operand<C::Hint>) {
        let op = match self.context.global(name) {
            Global::Constant(_) => unreachable!("a global that is assigned is no constant"),
            Global::Static { slot, .. } => Op::SetStatic { slot, value },
            Global::InEnvironment => {
                let (object, key) = self.environment_field(name);
                Op::SetIndex { object, key, value }
            }
        };
        self.emit(op);
    }

    fn exports_table(&mut self) -> Operand<C::Hint> {
        let Some(Storage::Static(slot, known)) = self.exports else { return self.capture(Capture::Exports).into() };
        let to = self.reserve(1);
        self.emit(Op::GetStatic { to, slot, known });
        to.into()
    }

    fn export_field(&mut self, local: LocalId) -> (Operand<C::Hint>, Operand<C::Hint>) {
        (self.exports_table(), self.string(&self.chunk.locals[local].name).into())
    }

    pub(super) fn start_exports(&mut self) {
        if self.chunk.exports.is_empty() && !self.chunk.has_type_exports {
            return;
        }
        let (to, shape) = (self.reserve(1), ShapeId(0));
        self.emit(Op::NewTable { to, shape, slot_count: 0, array_size: 0, fields: vec![], elements: vec![] });
        self.exports = Some(if self.settings.runs_once {
            let slot = self.context.add_static();
            self.emit(Op::SetStatic { slot, value: to.into() });
            self.current.top = to;
            Storage::Static(slot, Some(Known::Table))
        } else {
            self.current.scope = self.current.top;
            Storage::Register(to, Known::Table)
        });
    }

    /// What the main chunk returns when it runs to its end.
    pub(super) fn finish_exports(&mut self) -> List<C::Hint> {
        if self.exports.is_none() {
            return List::of(Vec::new());
        }
        for &local in &self.chunk.exports {
            if !matches!(self.storage(local), Storage::Export) {
                self.with_temporaries(|this| {
                    let register = this.reserve(1);
                    let value = this.read_local(local, register);
                    let (object, key) = this.export_field(local);
                    this.emit(Op::SetIndex { object, key, value });
                });
            }
        }
        let (table, callee) = (self.exports_table(), self.context.library(b"table", Some(b"freeze")).into());
        self.emit_call(callee, None, List::of(vec![table]), Results::Fixed { first: 0, count: 0 });
        List::of(vec![table])
    }
}
