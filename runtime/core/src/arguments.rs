//! The arguments of a library function, with the official checks, coercions and messages. They count from 1.

use crate::heap::stack;
use crate::{Buffer, Call, Error, Function, Result, Str, Table, Thread, Value, Vector, number};

/// Defines the methods that give an argument of one type, with no coercion.
macro_rules! typed_arguments {
    ($($method:ident: $convert:ident -> $type:ty, $name:literal;)*) => {$(
        #[inline]
        pub fn $method(&self, position: usize) -> Result<$type> {
            self.argument(position).$convert().ok_or_else(|| self.type_error(position, $name))
        }
    )*};
}

impl Call {
    #[inline(always)]
    pub fn count(&self) -> usize {
        self.count
    }

    #[inline(always)]
    pub fn arguments(&self) -> &[Value] {
        &stack().values[self.base..self.base + self.count]
    }

    /// `nil` if there are not that many.
    #[inline(always)]
    pub fn argument(&self, position: usize) -> Value {
        if position.wrapping_sub(1) < self.count { stack().values[self.base + position - 1] } else { Value::NIL }
    }

    /// An argument that must be there, even if as `nil`.
    #[inline]
    pub fn any(&self, position: usize) -> Result<Value> {
        if position > self.count {
            return Err(self.error(format!("missing argument #{position}")));
        }
        Ok(self.argument(position))
    }

    /// None for an argument that is `nil` or absent, and otherwise what `read`, such as `Call::number`, makes of it.
    #[inline]
    pub fn optional<T>(&self, position: usize, read: impl FnOnce(&Call, usize) -> Result<T>) -> Result<Option<T>> {
        if self.argument(position).is_nil() { Ok(None) } else { read(self, position).map(Some) }
    }

    typed_arguments! {
        number: to_number -> f64, "number";
        boolean: as_boolean -> bool, "boolean";
        integer: as_integer -> i64, "integer";
        vector: as_vector -> Vector, "vector";
        table: as_table -> Table, "table";
        callback: as_function -> Function, "function";
        thread: as_thread -> Thread, "thread";
        buffer: as_buffer -> Buffer, "buffer";
    }

    /// A number, truncated as by [`number::to_i32`].
    #[inline]
    pub fn int(&self, position: usize) -> Result<i32> {
        self.number(position).map(number::to_i32)
    }

    /// A number, wrapped as by [`number::to_u32`].
    #[inline]
    pub fn unsigned(&self, position: usize) -> Result<u32> {
        self.number(position).map(number::to_u32)
    }

    /// A string, or a number as one. Either way it is kept alive.
    #[inline]
    pub fn string(&self, position: usize) -> Result<Str> {
        self.argument(position).as_string().map_or_else(|| self.coerce_to_string(position), Ok)
    }

    #[cold]
    fn coerce_to_string(&self, position: usize) -> Result<Str> {
        let text = self.argument(position).to_str()?.ok_or_else(|| self.type_error(position, "string"))?;
        stack().values[self.base + position - 1] = text.into();
        Ok(text)
    }

    fn complaint(&self, adjective: &str, position: usize, reason: &[u8]) -> Error {
        let subject = match self.function().native_info().name {
            "" => format!("{adjective} argument #{position} ("),
            name => format!("{adjective} argument #{position} to '{name}' ("),
        };
        self.error([subject.as_bytes(), reason, b")"].concat())
    }

    /// `invalid argument #1 to 'name' (reason)`
    #[cold]
    pub fn argument_error(&self, position: usize, reason: impl AsRef<[u8]>) -> Error {
        self.complaint("invalid", position, reason.as_ref())
    }

    /// Fails with [`Call::argument_error`] unless the condition holds.
    #[inline]
    pub fn check(&self, condition: bool, position: usize, reason: &str) -> Result<()> {
        if condition { Ok(()) } else { Err(self.argument_error(position, reason)) }
    }

    #[cold]
    pub fn type_error(&self, position: usize, expected: &str) -> Error {
        if position > self.count {
            return self.complaint("missing", position, format!("{expected} expected").as_bytes());
        }
        self.argument_error(position, format!("{expected} expected, got {}", self.argument(position).type_name()))
    }
}
