//! Where each variable lives, and how closures get theirs.

use luauc_syntax::ast::{self, Expr, ExprKind, LocalId};

use super::Lowerer;
use crate::code::{CLOSURE, Comparison, FunctionId, Known, List, Op, Operand, Register, Results};
use crate::constants::{Constant, Import, ShapeId, StaticId};
use crate::{ValueKinds, builtins};

const UNKNOWN: Known = Known::Kinds(ValueKinds::ANY);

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

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Capture {
    Environment,
    Local(LocalId),
}

impl<'a> Lowerer<'a> {
    fn is_top_level(&self, local: LocalId) -> bool {
        let local = &self.chunk.locals[local];
        local.function == ast::FunctionId::MAIN && local.loop_depth == 0 && !self.facts.runs_again
    }

    fn is_static(&self, id: LocalId) -> bool {
        // A static lives for good, which a weak table could notice once the local's block has ended.
        let may_outlive_notice = self.traits.may_be_weak && self.current.block_depth > 0;
        self.chunk.locals[id].is_captured && self.is_top_level(id) && !may_outlive_notice
    }

    /// Brings a local into scope, with the value that is in `register`.
    pub(super) fn bind(&mut self, id: LocalId, register: Register, initial: Option<&Expr>) {
        let known = match initial.map(|expr| &expr.kind) {
            Some(ExprKind::Table(_)) => Known::Kinds(ValueKinds::TABLE),
            Some(ExprKind::Function(function)) => Known::Closure(self.number(*function)),
            _ => UNKNOWN,
        };
        let local = &self.chunk.locals[id];
        let storage = if local.is_exported {
            self.storage.insert(id, Storage::Export);
            return self.assign_local(id, register.into());
        } else if self.is_static(id) {
            let slot = self.constants.add_static();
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
        self.storage.insert(id, storage);
    }

    /// Keeps a register that no longer stands for its local from holding the first value alive.
    fn release(&mut self, register: Register) {
        if self.traits.may_be_weak {
            self.emit(Op::Move { to: register, value: Constant::Nil.into() });
        }
    }

    /// Makes a local stand for a constant, if it can.
    pub(super) fn bind_constant(&mut self, id: LocalId, constant: Constant) -> bool {
        let local = &self.chunk.locals[id];
        let can = !local.is_assigned && !local.is_exported;
        if can {
            self.storage.insert(id, Storage::Constant(constant));
        }
        can
    }

    /// Whether the official compiler gives every evaluation of a function expression the same closure.
    fn is_shareable(&self, function: ast::FunctionId, own_name: Option<LocalId>) -> bool {
        !self.traits.names_setfenv
            && !self.facts.runs_again
            && self.facts.free_locals[&function].iter().all(|&local| match self.storage.get(&local) {
                _ if self.chunk.locals[local].is_assigned => false,
                _ if Some(local) == own_name => true,
                Some(Storage::Constant(Constant::Import(_))) => self.is_top_level(local),
                Some(Storage::Constant(_)) => true,
                _ => self.is_top_level(local),
            })
    }

    pub(super) fn captures_of(&self, function: ast::FunctionId) -> Vec<Capture> {
        let locals = self.facts.free_locals[&function].iter().copied();
        let locals =
            locals.filter(|local| matches!(self.storage.get(local), Some(Storage::Register(..) | Storage::Cell(_))));
        self.traits
            .has_environments
            .then_some(Capture::Environment)
            .into_iter()
            .chain(locals.map(Capture::Local))
            .collect()
    }

    /// Lowers a function expression. `own_name` is a local that is not yet bound, and will always hold this closure.
    pub(super) fn closure(&mut self, id: ast::FunctionId, own_name: Option<LocalId>, to: Register) -> Operand {
        let (function, captures, line) = (self.number(id), self.captures_of(id), self.current.line);
        let is_shareable = self.is_shareable(id, own_name);
        if is_shareable && captures.is_empty() {
            self.storage.extend(own_name.map(|local| (local, Storage::Constant(Constant::Closure(function)))));
            self.function(id, captures, true);
            return Constant::Closure(function).into();
        }
        let known = Known::Closure(function);
        let slot = own_name.filter(|&local| self.is_static(local)).map(|_| self.constants.add_static());
        let storage = slot.map_or(Storage::Register(to, known), |slot| Storage::Static(slot, Some(known)));
        self.storage.extend(own_name.map(|local| (local, storage)));
        self.named_function(id, captures.clone(), false, own_name);
        self.current.line = line;

        let cache = is_shareable.then(|| self.constants.add_static());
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

    /// A register with the environment, or with a local's value or cell.
    fn capture(&mut self, capture: Capture) -> Register {
        let known = match capture {
            Capture::Environment => None,
            Capture::Local(local) if self.current.own_name == Some(local) => return CLOSURE,
            Capture::Local(local) => match self.storage[&local] {
                Storage::Register(register, _) | Storage::Cell(register) if self.is_own(local) => return register,
                Storage::Register(_, known) => Some(known),
                _ => Some(Known::Kinds(ValueKinds::OTHER)),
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

    pub(super) fn constant_of(&self, local: LocalId) -> Option<Constant> {
        if let Some(&Storage::Constant(constant)) = self.storage.get(&local) { Some(constant) } else { None }
    }

    /// The function whose closure an expression always gives.
    pub(super) fn certain_function(&self, expr: &Expr) -> Option<FunctionId> {
        let ExprKind::Local(local) = expr.kind else { return None };
        match *self.storage.get(&local).filter(|_| !self.chunk.locals[local].is_assigned)? {
            Storage::Constant(Constant::Closure(function))
            | Storage::Register(_, Known::Closure(function))
            | Storage::Static(_, Some(Known::Closure(function))) => Some(function),
            _ => None,
        }
    }

    /// A local's value, which is put in `to` if it has to be loaded.
    pub(super) fn read_local(&mut self, local: LocalId, to: Register) -> Operand {
        let op = match self.storage[&local] {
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

    pub(super) fn assign_local(&mut self, local: LocalId, value: Operand) {
        let op = self.with_temporaries(|this| match this.storage[&local] {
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
        Constant::String(self.constants.intern(bytes))
    }

    pub(super) fn library(&mut self, global: &[u8], member: Option<&[u8]>) -> Constant {
        let import =
            Import { global: self.constants.intern(global), member: member.map(|name| self.constants.intern(name)) };
        self.constants.import(import)
    }

    /// The value of a global that this module cannot change.
    pub(super) fn constant_global(&mut self, name: &[u8]) -> Option<Constant> {
        let is_fixed = !self.traits.has_environments && !self.facts.assigned_globals.contains(name);
        is_fixed.then(|| {
            if builtins::is_predefined(name, self.traits.globals) { self.library(name, None) } else { Constant::Nil }
        })
    }

    fn global_key(&mut self, name: &[u8]) -> Operand {
        let name = self.constants.intern(name);
        self.constants.add_field(name);
        Constant::String(name).into()
    }

    fn global_slot(&mut self, name: &'a [u8]) -> StaticId {
        *self.globals.entry(name.into()).or_insert_with(|| self.constants.add_static())
    }

    pub(super) fn read_global(&mut self, name: &'a [u8], to: Register) -> Operand {
        if let Some(constant) = self.constant_global(name) {
            return constant.into();
        }
        if self.traits.has_environments {
            let object = self.with_temporaries(|this| this.capture(Capture::Environment)).into();
            let key = self.global_key(name);
            self.emit(Op::Index { to, object, key });
            return to.into();
        }
        let slot = self.global_slot(name);
        self.emit(Op::GetStatic { to, slot, known: None });
        if builtins::is_predefined(name, self.traits.globals) {
            // A module's globals inherit from the library, which shows wherever they are `nil`.
            let is_nil = self.with_temporaries(|this| this.reserve(1));
            self.emit(Op::Compare {
                to: is_nil,
                comparison: Comparison::Equal,
                left: to.into(),
                right: Constant::Nil.into(),
            });
            let is_set = self.emit_jump(Op::Branch { value: is_nil.into(), when: false, target: 0 });
            let value = self.library(name, None).into();
            self.emit(Op::Move { to, value });
            self.land([is_set]);
        }
        to.into()
    }

    pub(super) fn assign_global(&mut self, name: &'a [u8], value: Operand) {
        let op = if self.traits.has_environments {
            let object = self.with_temporaries(|this| this.capture(Capture::Environment)).into();
            Op::SetIndex { object, key: self.global_key(name), value }
        } else {
            Op::SetStatic { slot: self.global_slot(name), value }
        };
        self.emit(op);
    }

    fn exports_table(&mut self) -> Operand {
        let (to, slot) = (self.reserve(1), self.exports.expect("the module has exports"));
        self.emit(Op::GetStatic { to, slot, known: Some(Known::Kinds(ValueKinds::TABLE)) });
        to.into()
    }

    fn export_field(&mut self, local: LocalId) -> (Operand, Operand) {
        (self.exports_table(), self.string(&self.chunk.locals[local].name).into())
    }

    pub(super) fn start_exports(&mut self) {
        if self.chunk.exports.is_empty() && !self.chunk.has_type_exports {
            return;
        }
        let slot = *self.exports.insert(self.constants.add_static());
        let to = self.with_temporaries(|this| this.reserve(1));
        self.emit(Op::NewTable {
            to,
            shape: ShapeId(0),
            slot_count: 0,
            array_size: 0,
            fields: vec![],
            elements: vec![],
        });
        self.emit(Op::SetStatic { slot, value: to.into() });
    }

    /// What the main chunk returns when it runs to its end.
    pub(super) fn finish_exports(&mut self) -> List {
        if self.exports.is_none() {
            return List::default();
        }
        for &local in &self.chunk.exports {
            if !matches!(self.storage[&local], Storage::Export) {
                self.with_temporaries(|this| {
                    let register = this.reserve(1);
                    let value = this.read_local(local, register);
                    let (object, key) = this.export_field(local);
                    this.emit(Op::SetIndex { object, key, value });
                });
            }
        }
        let (table, callee) = (self.exports_table(), self.library(b"table", Some(b"freeze")).into());
        let arguments = List { fixed: vec![table], tail: None };
        self.emit_call(callee, None, arguments, Results::Fixed { first: 0, count: 0 });
        List { fixed: vec![table], tail: None }
    }
}
