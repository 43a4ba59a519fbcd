//! The text form of a fast body, which `docs/contributing.md` describes.

use std::fmt;

use luauc_abi::state::SPARE;

use super::{BlockId, Body, Callee, End, ExitId, LocationId, Op, SiteId, Type, Value};
use crate::constants::{Constant, Constants};
use crate::print::joined;

pub(crate) fn print(body: &Body, constants: &Constants, out: &mut fmt::Formatter) -> fmt::Result {
    if !body.reentries.is_empty() {
        writeln!(out, "  reentries {}", joined(&body.reentries, " ", ToString::to_string))?;
    }
    if body.frame.home_count > 0 {
        writeln!(out, "  homes {}", body.frame.home_count)?;
    }
    let printer = Printer { body, constants };
    body.order.iter().try_for_each(|&block| printer.block(block, out))
}

struct Printer<'a> {
    body: &'a Body,
    constants: &'a Constants,
}

impl Printer<'_> {
    fn block(&self, id: BlockId, out: &mut fmt::Formatter) -> fmt::Result {
        let (block, as_loop) = (&self.body[id], self.body.loops.iter().find(|each| each.header == id));
        write!(out, "  {}b{}:", if as_loop.is_some() { "loop " } else { "" }, id.0)?;
        if !block.predecessors.is_empty() {
            write!(out, " from {}", joined(&block.predecessors, " ", |from| format!("b{}", from.0)))?;
        }
        if let Some(each) = as_loop {
            write!(out, "  ; hoisted checks exit to {}", self.exit(each.exit))?;
        }
        writeln!(out)?;
        for (position, &value) in block.nodes.iter().enumerate() {
            self.spills(id, position, out)?;
            self.node(value, out)?;
        }
        self.spills(id, block.nodes.len(), out)?;
        writeln!(out, "        {}", self.end(block.end))
    }

    fn spills(&self, block: BlockId, position: usize, out: &mut fmt::Formatter) -> fmt::Result {
        let frame = &self.body.frame;
        let mut spilled = frame.spills.get(&(block, position)).into_iter().flatten();
        spilled.try_for_each(|value| writeln!(out, "        Spill v{} to home {}", value.0, frame.homes[value]))
    }

    fn node(&self, value: Value, out: &mut fmt::Formatter) -> fmt::Result {
        let node = &self.body[value];
        write!(out, "  {:>4}  ", node.location.map(|location| self.location(location)).unwrap_or_default())?;
        if node.ty != Type::None {
            write!(out, "v{}: {} = ", value.0, node.ty)?;
        }
        out.write_str(&self.op(node.op))?;
        node.inputs.iter().try_for_each(|&input| write!(out, " {}", self.value(input)))?;
        if let Some(guess) = self.body.field_guesses.get(&value) {
            write!(out, "{guess}")?;
        }
        if let Some(exit) = node.exit {
            write!(out, "  ; else {}", self.exit(exit))?;
        }
        if let Some(site) = node.site {
            write!(out, "  ; site {}", self.site(site))?;
        }
        if let Some(roots) = self.body.frame.roots.get(&value).filter(|roots| !roots.is_empty()) {
            write!(out, "  ; roots {}", self.values(roots))?;
        }
        writeln!(out)
    }

    fn end(&self, end: End) -> String {
        match end {
            End::Unreachable => "Unreachable".into(),
            End::Jump(target) => format!("Jump b{}", target.0),
            End::Branch(value, then, otherwise) => format!("Branch {} b{} b{}", self.value(value), then.0, otherwise.0),
            End::Return(value) => format!("Return {}", self.value(value)),
            End::Leave(exit) => format!("Leave {}", self.exit(exit)),
        }
    }

    /// A constant shows how it is held: `2` in a machine integer, `2.0` as a number, or `box(2)`.
    fn value(&self, value: Value) -> String {
        match (self.body[value].op, self.body[value].ty) {
            (Op::Constant(Constant::Number(bits)), Type::Number) => format!("{:?}", f64::from_bits(bits)),
            (Op::Constant(plain @ (Constant::Number(_) | Constant::Boolean(_) | Constant::Integer(_))), ty)
                if ty.is_boxed() =>
            {
                format!("box({})", self.constants.show(plain))
            }
            (Op::Constant(constant), _) => self.constants.show(constant),
            _ => format!("v{}", value.0),
        }
    }

    fn values(&self, values: &[Value]) -> String {
        joined(values, " ", |&value| self.value(value))
    }

    /// The point in the register code, after those of the calls that it is inlined at.
    fn location(&self, id: LocationId) -> String {
        let location = self.body[id];
        match location.caller {
            Some(caller) => format!("{}>{}:{}", self.location(caller), location.function, location.point),
            None => location.point.to_string(),
        }
    }

    fn exit(&self, id: ExitId) -> String {
        let exit = &self.body[id];
        let frames = joined(&exit.frames, " > ", |frame| {
            let registers = joined(&frame.registers, "", |&(index, value)| format!(" r{index}={}", self.value(value)));
            format!("{}:{}{registers}", frame.function, frame.point)
        });
        let objects = joined(&exit.objects, "", |object| {
            let holders = joined(&object.holders, "", |(depth, register)| format!("{depth}.r{register}="));
            let metatable = object.metatable.map(|value| format!(" with {}", self.value(value))).unwrap_or_default();
            format!(" {holders}new({}{metatable})", self.values(&object.contents))
        });
        let frames = frames + &objects;
        match &exit.results {
            Some(results) => format!("{frames} results ({})", self.values(results)),
            None => frames,
        }
    }

    fn site(&self, id: SiteId) -> String {
        let site = &self.body[id];
        let levels = joined(&site.levels, " > ", |level| {
            let closure = level.closure.map(|closure| format!(" closure {}", self.value(closure)));
            format!("{} line {}{}", level.function, level.line, closure.unwrap_or_default())
        });
        if site.kept.is_empty() { levels } else { format!("{levels} keeps {}", self.values(&site.kept)) }
    }

    /// What has no form of its own here is shown by `Debug`, so that no part of an operation is left out.
    fn op(&self, op: Op) -> String {
        let constants = self.constants;
        let quoted = |name| constants.show(Constant::String(name));
        match op {
            Op::ReboxField(name) => format!("ReboxField {}", quoted(name)),
            Op::GetField(name) => format!("GetField {}", quoted(name)),
            Op::GetOwn(name) => format!("GetOwn {}", quoted(name)),
            Op::GetMetamethod(name) => format!("GetMetamethod {}", quoted(name)),
            Op::GetMethod(name) => format!("GetMethod {}", quoted(name)),
            Op::SetField(name) => format!("SetField {}", quoted(name)),
            Op::ReplaceField(name) => format!("ReplaceField {}", quoted(name)),
            Op::GetSlot(name, slot) => format!("GetSlot({slot}) {}", quoted(name)),
            Op::Get(index) if index >= SPARE as u32 => format!("Get(spare + {})", index - SPARE as u32),
            Op::Is(ty) => format!("Is({ty})"),
            Op::Arithmetic(operator) => format!("{operator:?}"),
            Op::Compare(comparison) => format!("{comparison:?}"),
            Op::GetStatic(slot) => format!("GetStatic s{}", slot.0),
            Op::SetStatic(slot) => format!("SetStatic s{}", slot.0),
            Op::GetCapture { index, is_fixed } => {
                format!("GetCapture({index}{})", if is_fixed { ", fixed" } else { "" })
            }
            Op::NewClosure(function) => format!("NewClosure {function}"),
            Op::NewTable { shape, slot_count, field_count, array_size } => {
                let shape = constants.show_shape(shape);
                format!("NewTable({shape}, slots {slot_count}, filled {field_count}, array {array_size})")
            }
            Op::CopyTemplate(template) => format!("CopyTemplate({})", constants.show_template(template)),
            Op::HasShape(shape) => format!("HasShape({})", constants.show_shape(shape)),
            Op::Call(Callee::Uniform(function)) => format!("Call(Uniform {function})"),
            Op::Call(Callee::Direct(function)) => format!("Call(Direct {function})"),
            _ => format!("{op:?}"),
        }
    }
}
