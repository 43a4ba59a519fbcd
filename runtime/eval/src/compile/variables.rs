//! Where each variable lives, and how closures get theirs.

use luauc_core::{Result, Value};
use luauc_syntax::ast::{Expr, ExprKind, FunctionId, LocalId, Span};

use super::{Compiler, Draft, Place, string};
use crate::code::{Capture, List, Op, Register};

/// The official limits for one function.
const MAX_LOCALS: usize = 200;
const MAX_CAPTURES: usize = 200;

#[derive(Clone, Copy)]
pub(super) enum Storage {
    Constant(Value),
    /// Closures capture a copy, which needs it never to be assigned.
    Register(Register),
    /// The register holds a cell.
    Cell(Register),
    /// A field of the table of exports.
    Export,
}

impl Compiler<'_> {
    /// The local, unknown to the parser, that holds the table of exports.
    fn exports(&self) -> LocalId {
        LocalId(self.chunk.locals.len() as u32)
    }

    pub(super) fn is_own(&self, local: LocalId) -> bool {
        self.chunk.locals.get(local.index()).map_or(FunctionId::MAIN, |local| local.function) == self.current.id
    }

    pub(super) fn is_export(&self, local: LocalId) -> bool {
        matches!(self.storage[local.index()], Storage::Export)
    }

    /// The register that holds the value of a local, if one of this function does.
    pub(super) fn own_register(&self, local: LocalId) -> Option<Register> {
        match self.storage[local.index()] {
            Storage::Register(register) if self.is_own(local) => Some(register),
            _ => None,
        }
    }

    fn too_many(&self, what: &str, local: LocalId, limit: usize) -> luauc_core::Error {
        let (name, span) = match self.chunk.locals.get(local.index()) {
            Some(local) => (String::from_utf8_lossy(&local.name), local.span),
            None => ("the exports".into(), self.chunk.main().span),
        };
        self.refuse(span, &format!("Out of {what} registers when trying to allocate {name}: exceeded limit {limit}"))
    }

    /// Brings a local into scope, with the value that is in `register`.
    pub(super) fn bind(&mut self, id: LocalId, register: Register) -> Result<()> {
        if self.current.local_count == MAX_LOCALS {
            return Err(self.too_many("local", id, MAX_LOCALS));
        }
        self.current.local_count += 1;
        let local = &self.chunk.locals[id];
        self.storage[id.index()] = if local.is_captured && local.is_assigned {
            self.emit(Op::NewCell { register });
            Storage::Cell(register)
        } else {
            Storage::Register(register)
        };
        Ok(())
    }

    pub(super) fn bind_all(&mut self, locals: &[LocalId], first: Register) -> Result<()> {
        locals.iter().zip(first..).try_for_each(|(&local, register)| self.bind(local, register))
    }

    pub(super) fn declare(&mut self, locals: &[LocalId], values: &[Expr], span: Span) -> Result<()> {
        let chunk = self.chunk;
        let is_fixed = |local: LocalId| !chunk.locals[local].is_assigned && !chunk.locals[local].is_exported;
        if let (&[local], [value]) = (locals, values)
            && let ExprKind::Local(original) = value.unwrapped().kind
            && let Some(register) = self.own_register(original).filter(|_| is_fixed(local) && is_fixed(original))
        {
            return self.bind(local, register);
        }

        let (start, first) = (self.here(), self.current.top);
        let mut constants = self.push_list(values, locals.len(), span)?;
        constants
            .iter_mut()
            .zip(locals)
            .for_each(|(constant, &local)| *constant = constant.filter(|_| is_fixed(local)));
        let are_all_constant = values.len() <= locals.len() && constants.iter().all(Option::is_some);
        for ((&local, constant), register) in locals.iter().zip(constants).zip(first..) {
            if chunk.locals[local].is_exported {
                self.storage[local.index()] = Storage::Export;
                self.assign_local(local, Place::Register(register))?;
            } else if !are_all_constant {
                self.bind(local, register)?;
            }
            constant.inspect(|&value| self.storage[local.index()] = Storage::Constant(value));
        }
        if are_all_constant {
            self.rewind(start);
        }
        if are_all_constant || chunk.locals[locals[0]].is_exported {
            self.current.top = first;
        }
        for (&local, value) in locals.iter().zip(values) {
            if let ExprKind::Function(function) = value.kind {
                self.initial_function[local.index()] = Some(function);
            }
        }
        Ok(())
    }

    pub(super) fn declare_function(&mut self, local: LocalId, function: FunctionId, span: Span) -> Result<()> {
        let register = self.push_place(Place::Constant(Value::NIL), span)?;
        self.bind(local, register)?;
        if self.own_register(local).is_some() {
            self.initial_function[local.index()] = Some(function);
            return self.closure(function, Some(local), register);
        }
        self.closure(function, None, self.current.top)?;
        self.assign_local(local, Place::Register(self.current.top))
    }

    /// The index of a local among the captures of this function.
    fn capture(&mut self, local: LocalId) -> Result<u8> {
        let captures = &mut self.current.captures;
        let index = captures.iter().position(|&known| known == local).unwrap_or(captures.len());
        if index == MAX_CAPTURES {
            return Err(self.too_many("upvalue", local, MAX_CAPTURES));
        }
        captures.extend((index == captures.len()).then_some(local));
        Ok(index as u8)
    }

    /// The place of a local's value, which is put in `to` if it has to be loaded.
    pub(super) fn read_local(&mut self, local: LocalId, to: Register) -> Result<Place> {
        let op = match (self.storage[local.index()], self.is_own(local)) {
            (Storage::Constant(value), _) => return Ok(Place::Constant(value)),
            (Storage::Register(register), true) => return Ok(Place::Register(register)),
            (Storage::Cell(register), true) => return Ok(Place::Cell(register)),
            (Storage::Register(_), false) => Op::GetCapture { to, index: self.capture(local)? },
            (Storage::Cell(_), false) => Op::GetCapturedCell { to, index: self.capture(local)? },
            (Storage::Export, _) => {
                return self
                    .scoped(|this| this.export_field(local).and_then(|(table, key)| this.index(table, key, to)));
            }
        };
        self.emit(op);
        Ok(Place::Register(to))
    }

    pub(super) fn assign_local(&mut self, local: LocalId, value: Place) -> Result<()> {
        match (self.storage[local.index()], self.is_own(local)) {
            (Storage::Register(to), _) => self.move_to(to, value),
            (Storage::Cell(cell), true) => self.emit_with([value], |[value]| Op::SetCell { cell, value }).map(drop),
            (Storage::Cell(_), false) => {
                let index = self.capture(local)?;
                self.emit_with([value], |[value]| Op::SetCapturedCell { index, value }).map(drop)
            }
            (Storage::Export, _) => self.export(local, value),
            (Storage::Constant(_), _) => unreachable!("a constant is never assigned"),
        }
    }

    pub(super) fn read_global(&mut self, name: &[u8], to: Register) -> Result<Place> {
        let name = self.name(name)?;
        self.emit(Op::GetGlobal { to, name });
        Ok(Place::Register(to))
    }

    /// Compiles a function expression. `own_name` is the local that is about to hold it.
    pub(super) fn closure(&mut self, id: FunctionId, own_name: Option<LocalId>, to: Register) -> Result<()> {
        let outer = std::mem::replace(&mut self.current, Draft::new(id)?);
        self.function_body()?;
        let inner = std::mem::replace(&mut self.current, outer);

        let is_shared =
            !self.survey.names_setfenv && inner.captures.iter().all(|&local| self.allows_sharing(local, own_name));
        self.is_shared[id.index()] = is_shared;
        let template = self.finish(&inner, inner.captures.len() + usize::from(is_shared))?;
        let template = self.constant(template.into())?;
        self.emit(Op::Closure { to, template, capture_count: inner.captures.len() as u8, is_shared });
        for local in inner.captures {
            let capture = match self.storage[local.index()] {
                _ if own_name == Some(local) => Capture::Itself,
                Storage::Register(register) | Storage::Cell(register) if self.is_own(local) => {
                    Capture::Register(register)
                }
                _ => Capture::Inherited(self.capture(local)?),
            };
            self.emit(Op::Capture(capture));
        }
        Ok(())
    }

    /// Whether the official compiler expects a captured local to be the same whenever the closure is made.
    fn allows_sharing(&self, id: LocalId, own_name: Option<LocalId>) -> bool {
        self.chunk.locals.get(id.index()).is_some_and(|local| {
            let is_top_level = local.function == FunctionId::MAIN && local.loop_depth == 0;
            let holds_shared =
                self.initial_function[id.index()].is_some_and(|function| self.is_shared[function.index()]);
            !local.is_assigned && (is_top_level || own_name == Some(id) || holds_shared)
        })
    }

    fn has_exports(&self) -> bool {
        !self.chunk.exports.is_empty() || self.chunk.has_type_exports
    }

    pub(super) fn start_exports(&mut self) -> Result<()> {
        if self.has_exports() {
            let exports = self.exports();
            self.storage[exports.index()] = Storage::Register(self.table(&[], self.chunk.main().span)?);
        }
        Ok(())
    }

    /// The table and the key of an export. The table may take the next register.
    fn export_field(&mut self, local: LocalId) -> Result<(Place, Place)> {
        let table = self.read_local(self.exports(), self.current.top)?;
        self.take(usize::from(!self.is_own(local)));
        Ok((table, string(&self.chunk.locals[local].name)?))
    }

    fn export(&mut self, local: LocalId, value: Place) -> Result<()> {
        self.scoped(|this| this.export_field(local).and_then(|(table, key)| this.set_index(table, key, value)))
    }

    /// Ends a main chunk that has exports by returning them, frozen. Functions stay locals until then.
    pub(super) fn return_exports(&mut self) -> Result<()> {
        if !self.has_exports() {
            return Ok(());
        }
        for &local in &self.chunk.exports {
            self.own_register(local).map(|register| self.export(local, Place::Register(register))).transpose()?;
        }
        let (span, base) = (self.chunk.main().span, self.current.top);
        let library = self.read_global(b"table", base)?;
        self.take_one(span)?;
        self.index(library, string(b"freeze")?, base)?;
        let exports = self.read_local(self.exports(), base + 1)?;
        let first = self.push_place(exports, span)?;
        self.emit(Op::Call { arguments: List { first, count: 1, has_tail: false }, wanted: Some(1) });
        self.emit(Op::Return(List { first: base, count: 1, has_tail: false }));
        Ok(())
    }
}
