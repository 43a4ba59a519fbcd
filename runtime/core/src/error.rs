//! Errors as library code sees them: a token in a `Result`, for a value that waits here until it is thrown or taken.

use std::cell::Cell;

use crate::global::Global;
use crate::{Str, Value};

/// The sign that an error is pending. Making another error replaces the first.
#[derive(Debug)]
pub struct Error(());

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stage {
    /// A message that gets the file and line if Luau code, not a library function, was running.
    NeedsPosition,
    Raised,
    /// The handler or traceback has seen it, and it is on its way out through library functions.
    Unwinding,
}

pub(crate) struct Pending {
    pub value: Cell<Value>,
    pub stage: Cell<Stage>,
    /// Made in advance, for when nothing more can be.
    pub out_of_memory: Cell<Value>,
}

pub(crate) static PENDING: Global<Pending> = Global::new(Pending {
    value: Cell::new(Value::NIL),
    stage: Cell::new(Stage::Raised),
    out_of_memory: Cell::new(Value::NIL),
});

impl Error {
    fn at_stage(value: Value, stage: Stage) -> Error {
        PENDING.value.set(value);
        PENDING.stage.set(stage);
        Error(())
    }

    /// An error whose value is exactly `value`.
    #[cold]
    pub fn with_value(value: impl Into<Value>) -> Error {
        Error::at_stage(value.into(), Stage::Raised)
    }

    /// An error whose value is exactly this string.
    #[cold]
    pub fn with_text(text: impl AsRef<[u8]>) -> Error {
        Str::new(text).map_or_else(|error| error, Error::with_value)
    }

    /// A failure of a language operation. [`Call::error`](crate::Call::error) is for those of library functions.
    #[cold]
    pub fn runtime(message: impl AsRef<[u8]>) -> Error {
        match Str::new(message.as_ref()) {
            Ok(message) => Error::at_stage(message.into(), Stage::NeedsPosition),
            Err(error) => error,
        }
    }

    #[cold]
    pub fn out_of_memory() -> Error {
        crate::heap::note_shortage();
        Error::with_value(PENDING.out_of_memory.get())
    }

    /// Whether this is the value of [`Error::out_of_memory`].
    pub fn is_out_of_memory(value: Value) -> bool {
        value.is(PENDING.out_of_memory.get())
    }

    #[cold]
    pub fn too_big() -> Error {
        Error::runtime("memory allocation error: block too big")
    }

    /// The error that a protected call has just caught.
    pub(crate) fn pending() -> Error {
        Error(())
    }

    /// Ends the error, and gives its value.
    pub fn into_value(self) -> Value {
        PENDING.value.replace(Value::NIL)
    }
}
