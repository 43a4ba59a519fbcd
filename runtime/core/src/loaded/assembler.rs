//! Puts instructions together into a function. Its buffer holds the signature, the instructions, their lists and then
//! their sites.

use luauc_abi::frame::{REGISTER_ARGUMENTS, Site};

use super::closure::{LoadedFunction, Signature};
use super::code::{Constant, Instruction, Op, Operand, Register};
use super::entry::entry_for;
use crate::function::LOADED;
use crate::{Buffer, Metamethod, Result, Str, Table, Value};

/// How many extra arguments a frame should have room for.
const VARARG_ROOM: u16 = 6;

/// A place in the code. The user of the assembler numbers them.
#[derive(Clone, Copy)]
pub struct Label(pub u32);

/// What is said about a function besides its code.
pub struct Definition {
    pub name: Option<Str>,
    pub source: Str,
    pub line: u32,
    pub parameters: u16,
    pub is_vararg: bool,
    pub reads_varargs: bool,
    pub capture_count: usize,
    pub environment: Table,
}

#[derive(Clone, Copy)]
enum Link {
    None,
    Jump(Label),
    /// An index in `Assembler::lists`.
    List(usize),
}

struct Position {
    line: u32,
    /// Its range in `Assembler::bitmaps`.
    live: std::ops::Range<usize>,
}

/// Nothing may collect while one is in use, since the constants have no root until the function is finished.
pub struct Assembler {
    definition: Definition,
    /// Each with the index of its position.
    code: Vec<(Op, Link, usize)>,
    lists: Vec<Operand>,
    positions: Vec<Position>,
    bitmaps: Vec<u32>,
    /// For each label, the index of its instruction.
    labels: Vec<usize>,
    kept: Vec<Value>,
    slot_count: u16,
}

impl Assembler {
    /// `live` are the registers whose values on entry are needed.
    pub fn new(definition: Definition, live: &mut dyn Iterator<Item = u32>) -> Assembler {
        let (line, parameters) = (definition.line, definition.parameters);
        let mut assembler = Assembler {
            kept: vec![definition.name.into(), definition.source.into()],
            definition,
            code: Vec::new(),
            lists: Vec::new(),
            positions: Vec::new(),
            bitmaps: Vec::new(),
            labels: Vec::new(),
            slot_count: 0,
        };
        assembler.registers(0, 1 + u32::from(parameters).max(REGISTER_ARGUMENTS as u32));
        assembler.set_position(line, &mut live.filter(|&register| register <= parameters.into()));
        // The place of `Op::Start`.
        assembler.emit(Op::Jump);
        assembler
    }

    /// The first of `count` registers from this number.
    pub fn registers(&mut self, first: u32, count: u32) -> Register {
        let end = u32::from(Register::CLOSURE.0) + first + count;
        assert!(end <= u32::from(u16::MAX - VARARG_ROOM));
        self.slot_count = self.slot_count.max(end as u16);
        Register::CLOSURE.plus(first as u16)
    }

    pub fn constant(&mut self, value: impl Into<Value>) -> Constant {
        let value = value.into();
        self.kept.extend(value.is_object().then_some(value));
        Constant(value)
    }

    /// A constant that is used as a name, and its field number. That is zero if instructions cannot hold it.
    pub fn name(&mut self, name: Str) -> (Constant, u16) {
        (self.constant(name), name.number_as_field().try_into().unwrap_or(0))
    }

    /// The value of a global that the environment inherits from a frozen table through a frozen metatable, after the
    /// class that [`Op::Import`] checks.
    pub fn inherited_global(&mut self, name: Str) -> Option<(Operand, Value)> {
        u16::try_from(name.number_as_field()).ok()?;
        let environment = self.definition.environment;
        let metatable = environment.metatable().filter(|metatable| metatable.is_frozen())?;
        let parent = environment.metamethod(Metamethod::Index).as_table().filter(|parent| parent.is_frozen())?;
        // A class keeps its number for as long as its metatable lives.
        self.constant(metatable);
        Some((Operand(environment.class_number().into()), parent.get(name))).filter(|(_, value)| !value.is_nil())
    }

    /// Gives the next instructions a line, and the numbers of the registers that keep their values if they collect.
    pub fn set_position(&mut self, line: u32, live: &mut dyn Iterator<Item = u32>) {
        let start = self.bitmaps.len();
        for register in std::iter::once(0).chain(live) {
            let slot = usize::from(self.registers(register, 1).0);
            self.bitmaps.resize(self.bitmaps.len().max(start + slot / 32 + 1), 0);
            self.bitmaps[start + slot / 32] |= 1 << (slot % 32);
        }
        let is_same = |last: &Position| last.line == line && self.bitmaps[last.live.clone()] == self.bitmaps[start..];
        if self.positions.last().is_some_and(is_same) {
            self.bitmaps.truncate(start);
        } else {
            self.positions.push(Position { line, live: start..self.bitmaps.len() });
        }
    }

    /// Makes a label stand for the next instruction.
    pub fn place(&mut self, Label(label): Label) {
        self.labels.resize(self.labels.len().max(label as usize + 1), usize::MAX);
        self.labels[label as usize] = self.code.len();
    }

    #[inline(never)]
    fn push(&mut self, op: Op, link: Link) {
        self.code.push((op, link, self.positions.len() - 1));
    }

    pub fn emit(&mut self, op: Op) {
        self.push(op, Link::None);
    }

    pub fn emit_jump(&mut self, op: Op, target: Label) {
        self.push(op, Link::Jump(target));
    }

    pub fn emit_with_list(&mut self, op: Op, list: &[Operand]) {
        self.push(op, Link::List(self.lists.len()));
        self.lists.push(Operand(list.len() as u64));
        self.lists.extend_from_slice(list);
    }

    /// The function's first closure, whose captures are `nil`.
    pub fn finish(mut self) -> Result<LoadedFunction> {
        let Definition { line, parameters, is_vararg, reads_varargs, capture_count, environment, .. } = self.definition;
        let needed = self.slot_count + if reads_varargs { VARARG_ROOM } else { 0 };
        let (entry, stack_slots) = entry_for(needed);
        let slot_count = stack_slots.unwrap_or(needed);
        let (spare, room) = (Register(self.slot_count), slot_count - self.slot_count);
        self.code[0].0 = Op::Start { keeps_varargs: reads_varargs, parameters, spare, room };
        let needs_start = reads_varargs || usize::from(parameters) > REGISTER_ARGUMENTS || stack_slots.is_none();
        let skipped = usize::from(!needs_start);

        let instruction_at = |index: usize| size_of::<Signature>() + (index - skipped) * size_of::<Instruction>();
        let lists_at = instruction_at(self.code.len());
        let sites_at = lists_at + size_of_val(&self.lists[..]);
        let site_at = |index: usize, words_before: usize| sites_at + index * size_of::<Site>() + words_before * 4;
        let buffer = Buffer::new(site_at(self.positions.len(), self.bitmaps.len()))?;
        let bytes = buffer.pointer().wrapping_add(1).cast::<u8>();
        let always_live = u32::from(reads_varargs) << Register::VARARG_TABLE.0
            | u32::from(stack_slots.is_none()) << Register::FRAME_BUFFER.0;

        // SAFETY: the buffer has room for each part at its offset, which suits its alignment.
        unsafe {
            bytes.cast::<Signature>().write(Signature { line, parameters, slot_count, is_vararg });
            for (index, &(op, link, position)) in self.code.iter().enumerate().skip(skipped) {
                let here = instruction_at(index);
                let target = match link {
                    Link::None => here,
                    Link::Jump(Label(label)) => instruction_at(self.labels[label as usize].min(self.code.len() - 1)),
                    Link::List(start) => lists_at + start * size_of::<Operand>(),
                };
                let site = (site_at(position, self.positions[position].live.start) - here) as u32;
                bytes.add(here).cast::<Instruction>().write(Instruction {
                    op,
                    site,
                    link: target as i32 - here as i32,
                });
            }
            bytes.add(lists_at).cast::<Operand>().copy_from_nonoverlapping(self.lists.as_ptr(), self.lists.len());
            for (index, Position { line, live }) in self.positions.iter().enumerate() {
                let site = bytes.add(site_at(index, live.start)).cast::<Site>();
                site.write(Site {
                    function: LOADED,
                    line: *line,
                    caller: 0,
                    closure_slot: Register::CLOSURE.0.into(),
                    flags: if reads_varargs { Site::VARARGS } else { 0 },
                    live_words: live.len() as u16,
                });
                self.bitmaps[live.start] |= always_live;
                site.add(1).cast::<u32>().copy_from_nonoverlapping(self.bitmaps[live.clone()].as_ptr(), live.len());
            }
        }
        LoadedFunction::new(entry, environment, buffer, Table::from_values(&self.kept)?, capture_count)
    }
}
