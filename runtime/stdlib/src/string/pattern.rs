//! Patterns in compiled form.
//!
//! A pattern has no alternatives, so it is a list of steps. Each step knows the bytes at which the steps after it can
//! go on, which lets a search skip ahead and lets most repetitions do without backtracking.

mod cache;
mod compile;
mod matcher;
mod set;

pub use self::matcher::{Capture, Matcher};
use self::set::ByteSet;

pub const MAX_CAPTURES: usize = 32;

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

impl Fault {
    pub fn message(self) -> String {
        match self {
            Fault::Message(message) => message.into(),
            Fault::CaptureIndex(index) => format!("invalid capture index %{index}"),
        }
    }
}
