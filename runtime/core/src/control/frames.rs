//! Reading chains of frames: roots for the collector, and levels for errors and `debug.info`.

use std::io::Write;

use luauc_abi::Ptr;
use luauc_abi::frame::{Frame, Site};

use crate::function::source_of;
use crate::heap::Tracer;
use crate::{Function, FunctionDescription, Value, number};

/// The frame of a library function.
#[repr(C)]
pub(crate) struct NativeFrame {
    frame: Frame,
    function: Value,
    /// One more root.
    pub held: Value,
}

#[repr(C)]
struct NativeSite(Site, u32);

/// Stands for the function of a [`NativeFrame`], which its closure tells.
const FROM_CLOSURE: u32 = u32::MAX;
static NATIVE_SITE: NativeSite =
    NativeSite(Site { function: FROM_CLOSURE, line: 0, caller: 0, closure_slot: 0, flags: 0, live_words: 1 }, 0b11);

impl NativeFrame {
    #[inline(always)]
    pub fn new(parent: *mut Frame, function: Value) -> NativeFrame {
        let site = Ptr((&raw const NATIVE_SITE).cast_mut().cast());
        NativeFrame { frame: Frame { parent: Ptr(parent), site }, function, held: Value::NIL }
    }

    #[inline(always)]
    pub fn pointer(&mut self) -> *mut Frame {
        (&raw mut *self).cast()
    }
}

/// One active call.
#[derive(Clone, Copy)]
pub struct StackLevel {
    function_number: u32,
    line: u32,
    closure: Value,
}

impl StackLevel {
    /// The running closure. A compiled one is only kept in programs that name `debug`, `getfenv` or `setfenv`.
    pub fn function(&self) -> Option<Function> {
        self.closure.as_function()
    }

    /// With the line now running in place of the line of definition.
    pub fn describe(&self) -> FunctionDescription {
        let description = FunctionDescription::of(self.function_number, self.closure);
        FunctionDescription { line: description.line.map(|_| self.line), ..description }
    }

    /// `file:line: `, or nothing for a library function.
    pub fn position(&self) -> Vec<u8> {
        source_of(self.function_number, self.closure)
            .map_or_else(Vec::new, |source| [source.bytes(), format!(":{}: ", self.line).as_bytes()].concat())
    }

    /// Gives the pieces of its line in a traceback, the line break too.
    pub fn write_line<E>(&self, mut write: impl FnMut(&[u8]) -> Result<(), E>) -> Result<(), E> {
        let FunctionDescription { name, source, line, .. } = self.describe();
        write(&source)?;
        if let Some(line) = line {
            [b":", number::Text::new(line.into()).bytes()].into_iter().try_for_each(&mut write)?;
        }
        if !name.is_empty() {
            [b" function ", &name[..]].into_iter().try_for_each(&mut write)?;
        }
        write(b"\n")
    }

    /// A level is three values when it is stored in the heap.
    pub(crate) fn to_values(self) -> [Value; 3] {
        [self.function_number.into(), self.line.into(), self.closure]
    }

    pub(crate) fn from_values([function_number, line, closure]: [Value; 3]) -> StackLevel {
        let whole = |value: Value| value.as_number().unwrap_or(0.0) as u32;
        StackLevel { function_number: whole(function_number), line: whole(line), closure }
    }
}

/// The traceback of an uncaught error: past 20 levels, the first and last 10.
pub fn traceback(levels: &[StackLevel]) -> Vec<u8> {
    const SHOWN: usize = 10;
    let lines = |levels: &[StackLevel]| {
        let mut text = Vec::new();
        levels.iter().for_each(|level| _ = level.write_line(|piece| text.write_all(piece)));
        text
    };
    match levels.len().saturating_sub(2 * SHOWN) {
        0 => lines(levels),
        skipped => {
            let gap = format!("... (+{skipped} frames)\n").into_bytes();
            [lines(&levels[..SHOWN]), gap, lines(&levels[SHOWN + skipped..])].concat()
        }
    }
}

/// The frames of one coroutine, newest first, wherever its stack now lies.
#[derive(Clone, Copy)]
pub(crate) struct Chain {
    newest: *mut Frame,
    moved: Moved,
}

/// A part of a stack that has been copied elsewhere.
#[derive(Clone, Copy)]
pub(super) struct Moved {
    pub from: *mut u8,
    pub to: *mut u8,
    pub bytes: usize,
}

impl Chain {
    /// `newest` is null, or a live frame whose site is set.
    pub fn in_place(newest: *mut Frame) -> Chain {
        Chain::copied(newest, Moved { from: std::ptr::null_mut(), to: std::ptr::null_mut(), bytes: 0 })
    }

    /// As [`Chain::in_place`], where some of the frames have moved.
    pub(super) fn copied(newest: *mut Frame, moved: Moved) -> Chain {
        Chain { newest, moved }
    }

    fn locate<T>(self, address: *mut T) -> *mut T {
        let offset = (address as usize).wrapping_sub(self.moved.from as usize);
        if offset < self.moved.bytes { self.moved.to.wrapping_add(offset).cast() } else { address }
    }

    /// The site and the slots of each frame.
    fn frames(self) -> impl Iterator<Item = (*const Site, *const Value)> {
        let located = move |frame: *mut Frame| (!frame.is_null()).then(|| self.locate(frame));
        // SAFETY: each frame of a chain is live, and its site was set before it called the next.
        std::iter::successors(located(self.newest), move |&frame| located(unsafe { (*frame).parent.0 }))
            // SAFETY: as above.
            .map(move |frame| unsafe { (self.locate((*frame).site.0).cast_const(), frame.add(1).cast_const().cast()) })
    }

    pub fn levels(self) -> impl Iterator<Item = StackLevel> {
        self.frames().flat_map(|(site, slots)| {
            let caller = |site: &&Site| {
                // SAFETY: the compiler lays the site of an inlined call at the distance that `caller` gives.
                (site.caller != 0).then(|| unsafe { &*(&raw const **site).byte_sub(site.caller as usize) })
            };
            // SAFETY: a site is static data, or part of its frame.
            std::iter::successors(Some(unsafe { &*site }), caller).map(move |site| {
                let closure = match site.closure_slot {
                    Site::NO_CLOSURE => Value::NIL,
                    // SAFETY: the site says that this slot holds the closure.
                    slot => unsafe { *slots.add(slot as usize) },
                };
                let function_number = match closure.as_function() {
                    Some(function) if site.function == FROM_CLOSURE => function.number(),
                    _ => site.function,
                };
                StackLevel { function_number, line: site.line, closure }
            })
        })
    }

    pub fn trace(self, tracer: &mut impl Tracer) {
        for (site, slots) in self.frames() {
            // SAFETY: the bitmap follows the site, and tells which slots hold live values. The first slots of a
            // vararg function give the place and the number of its extra arguments.
            unsafe {
                let bitmap = std::slice::from_raw_parts(site.add(1).cast::<u32>(), (*site).live_words.into());
                for (word, mut bits) in bitmap.iter().copied().enumerate() {
                    while bits != 0 {
                        tracer.values(&[*slots.add(word * 32 + bits.trailing_zeros() as usize)]);
                        bits &= bits - 1;
                    }
                }
                if (*site).flags & Site::VARARGS != 0 {
                    let extra = self.locate(*slots.cast::<*mut Value>());
                    tracer.values(std::slice::from_raw_parts(extra, *slots.add(1).cast::<u32>() as usize));
                }
            }
        }
    }
}
