//! Patterns in compiled form, and the cache that saves compiling them again.
//!
//! A pattern has no alternatives, so it is a list of steps. Each step knows the bytes at which the steps after it can
//! go on, which lets a search skip ahead and lets most repetitions do without backtracking.

mod compile;
mod matcher;
mod set;

use std::cell::RefCell;
use std::mem::ManuallyDrop;
use std::rc::Rc;

use luauc_core::{Result, Str, Value, bytes};

pub use self::matcher::{Capture, Matcher};
use self::set::ByteSet;

pub const MAX_CAPTURES: usize = 32;

const CACHE_BITS: u32 = 7;
const MAX_CACHED_LEN: usize = 512;

type Cache = [Option<Rc<Pattern>>; 1 << CACHE_BITS];

thread_local! {
    static CACHE: RefCell<ManuallyDrop<Cache>> =
        const { RefCell::new(ManuallyDrop::new([const { None }; 1 << CACHE_BITS])) };
}

pub struct Pattern {
    source: Vec<u8>,
    steps: Vec<Step>,
    captures: Vec<CaptureKind>,
    /// The bytes that a match can start with.
    first: ByteSet,
    /// The only member of `first`, if it has just one.
    first_byte: Option<u8>,
    /// False if it fails at the end of any subject.
    may_be_empty: bool,
    /// The set of a leading `*` or `+`, if a match that fails at the start of a run of it fails all through that run.
    leading_run: Option<ByteSet>,
    /// In a pattern that ends with `$`, the bytes that a match can hold, unless those are all.
    trailing_run: Option<ByteSet>,
}

#[derive(Clone, Copy, PartialEq)]
enum CaptureKind {
    Unfinished,
    Text,
    Position,
}

struct Step {
    action: Action,
    /// What the action matches or repeats.
    set: ByteSet,
    /// The later steps fail at any other byte. They may succeed at the end of the subject.
    follow: ByteSet,
}

#[derive(Clone, Copy)]
enum Action {
    /// One byte of the set.
    One,
    /// These bytes of the source.
    Literal {
        start: u32,
        len: u32,
    },
    /// `*` and `+`. It is possessive if giving bytes back cannot help the later steps.
    Greedy {
        needs_one: bool,
        is_possessive: bool,
    },
    /// `?`
    Optional {
        is_possessive: bool,
    },
    /// `-`
    Lazy,
    /// The start of a capture, or a position capture.
    Open(u8),
    Close(u8),
    /// `%1`
    Repeat(u8),
    /// `%b`
    Balanced {
        open: u8,
        close: u8,
    },
    /// `%f`
    Frontier,
    /// `$`
    End,
    /// A fault in the pattern, which the official VM reports only if matching gets that far.
    Fail(Fault),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    Message(&'static str),
    CaptureIndex(u8),
}

impl Pattern {
    /// The pattern that `source` is after its first `skipped` bytes. A leading `^` means nothing here.
    #[inline(always)]
    pub fn get(source: Str, skipped: usize) -> Result<Rc<Pattern>> {
        let text = &source.bytes()[skipped..];
        // An address can be reused for another string, so it only picks the place.
        let place = ((Value::from(source).identity() >> 3) as u32).wrapping_mul(0x9E37_79B9) >> (32 - CACHE_BITS);
        let known = CACHE.with_borrow(|cache| cache[place as usize].clone());
        known.filter(|known| bytes::equal(&known.source, text)).map_or_else(|| Pattern::load(text, place as usize), Ok)
    }

    /// Brings a pattern to its place in the cache. The one that was there moves to the place beside it.
    #[inline(never)]
    fn load(text: &[u8], place: usize) -> Result<Rc<Pattern>> {
        if text.len() > MAX_CACHED_LEN {
            return compile::compile(text).map(Rc::new);
        }
        CACHE.with_borrow_mut(|cache| {
            cache.swap(place, place ^ 1);
            match &cache[place] {
                Some(known) if known.source == text => Ok(Rc::clone(known)),
                _ => Ok(Rc::clone(cache[place].insert(Rc::new(compile::compile(text)?)))),
            }
        })
    }
}

impl Fault {
    pub fn message(self) -> String {
        match self {
            Fault::Message(message) => message.into(),
            Fault::CaptureIndex(index) => format!("invalid capture index %{index}"),
        }
    }
}
