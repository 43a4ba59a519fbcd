//! The static records of one function: its sites and exits, as `luauc_abi::frame` lays them out.

use inkwell::module::Linkage;
use inkwell::types::BasicType;
use inkwell::values::{BasicValue, GlobalValue};
use luauc_abi::frame::{ExitFrame, ExitObject, ExitValue, Site};
use luauc_ir::code::{FunctionId, Point};
use rustc_hash::FxHashMap;

use crate::builder::{Builder, V};
use crate::symbols::Symbols;

/// The number by which a generic body knows one way into it.
pub fn resumption(point: Point, is_inside_call: bool) -> u32 {
    2 * point + u32::from(is_inside_call)
}

pub struct Level {
    pub function: FunctionId,
    pub line: u32,
    pub closure_slot: Option<u32>,
}

pub struct Records<'c> {
    /// Stands for the records until their size is known.
    placeholder: GlobalValue<'c>,
    words: Vec<u32>,
    offsets: FxHashMap<Vec<u32>, usize>,
}

impl<'c> Records<'c> {
    pub fn new(symbols: &Symbols<'c>) -> Self {
        let placeholder = symbols.module.add_global(symbols.types.i8.array_type(0), None, "");
        placeholder.set_linkage(Linkage::Private);
        Records { placeholder, words: Vec::new(), offsets: FxHashMap::default() }
    }

    /// The offset of these words, which are added unless they are there.
    fn add(&mut self, words: Vec<u32>) -> usize {
        *self.offsets.entry(words).or_insert_with_key(|words| {
            self.words.extend(words);
            4 * (self.words.len() - words.len())
        })
    }

    /// The levels are the function itself, and then the inlined ones.
    pub fn site(
        &mut self,
        builder: &Builder<'_, 'c>,
        levels: &[Level],
        has_varargs: bool,
        live: impl Iterator<Item = u32>,
    ) -> V<'c> {
        const SIZE: usize = size_of::<Site>();
        let mut bitmap = Vec::new();
        for slot in live {
            bitmap.resize(bitmap.len().max(slot as usize / 32 + 1), 0);
            bitmap[slot as usize / 32] |= 1 << (slot % 32);
        }
        let flags = if has_varargs { Site::VARARGS } else { 0 };
        let mut words = Vec::new();
        for (depth, level) in levels.iter().enumerate() {
            let caller = if depth == 0 { 0 } else { SIZE as u32 };
            let closure_slot = level.closure_slot.unwrap_or(Site::NO_CLOSURE);
            words.extend::<[u32; SIZE / 4]>([
                level.function.0,
                level.line,
                caller,
                closure_slot,
                u32::from(flags) | (bitmap.len() as u32) << 16,
            ]);
        }
        words.extend(bitmap);
        builder.offset(self.placeholder.as_basic_value_enum(), self.add(words) + (levels.len() - 1) * SIZE)
    }

    pub fn exit(
        &mut self,
        builder: &Builder<'_, 'c>,
        objects: Vec<(ExitObject, Vec<ExitValue>)>,
        frames: Vec<(ExitFrame, Vec<ExitValue>)>,
    ) -> V<'c> {
        let count = objects.len() as u32;
        let objects = objects.into_iter().map(|(object, values)| {
            ([object.target, object.source, object.slot_count, object.array_size, object.value_count], values)
        });
        let frames = frames.into_iter().map(|(frame, values)| {
            ([frame.function, frame.point, frame.line, frame.result_count, frame.value_count], values)
        });
        let words = objects.chain(frames).flat_map(|(head, values)| {
            let words = |value: ExitValue| [value.target, value.source as u32, value.operand[0], value.operand[1]];
            head.into_iter().chain(values.into_iter().flat_map(words))
        });
        builder.offset(self.placeholder.as_basic_value_enum(), self.add([count].into_iter().chain(words).collect()))
    }

    #[allow(unsafe_code)]
    pub fn finish(self, symbols: &Symbols<'c>) {
        let bytes: Vec<u8> = self.words.into_iter().flat_map(u32::to_le_bytes).collect();
        let records = symbols.define("", symbols.context.const_string(&bytes, false).into(), true);
        self.placeholder.as_pointer_value().replace_all_uses_with(records.as_pointer_value());
        // SAFETY: nothing refers to the placeholder any more, and its one handle ends here.
        unsafe { self.placeholder.delete() };
    }
}
