//! The NaN-boxed value.

use std::marker::PhantomData;

use luauc_abi::object::{Header, Kind};
use luauc_abi::value::{self as bits, ADDRESS_MASK, TAG_SHIFT, Tag};

use crate::{Buffer, Function, Result, Str, Table, Thread, Userdata, Vector, boxed, number};

#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Value(u64, PhantomData<*const ()>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    Nil,
    Boolean,
    Number,
    Integer,
    Vector,
    String,
    Table,
    Function,
    Userdata,
    Thread,
    Buffer,
}

impl Type {
    /// For a number, for each tag in order, and for `nil`.
    pub(crate) const BY_TAG: [Type; 9] = {
        use Type::{Boolean, Buffer, Function, Nil, Number, String, Table, Userdata, Vector};
        [Number, Userdata, Vector, String, Buffer, Function, Table, Boolean, Nil]
    };

    pub(crate) const NAMES: [&'static str; 11] = [
        "nil", "boolean", "number", "integer", "vector", "string", "table", "function", "userdata", "thread", "buffer",
    ];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }
}

impl Value {
    pub const NIL: Value = Value::from_bits(bits::NIL);
    pub const FALSE: Value = Value::from_bits(bits::FALSE);
    pub const TRUE: Value = Value::from_bits(bits::TRUE);
    pub(crate) const MISS: Value = Value::from_bits(bits::MISS);

    #[inline(always)]
    pub(crate) const fn from_bits(bits: u64) -> Value {
        Value(bits, PhantomData)
    }

    #[inline(always)]
    pub(crate) const fn bits(self) -> u64 {
        self.0
    }

    #[inline(always)]
    pub(crate) fn from_object<T>(tag: Tag, object: *mut T) -> Value {
        Value::from_bits(tag.bits() | object as usize as u64)
    }

    /// A NaN keeps only its sign, since its payload could pass for a tag.
    #[inline(always)]
    pub const fn number(number: f64) -> Value {
        Value::from_bits(if number.is_nan() {
            number.to_bits() & 1 << 63 | bits::CANONICAL_NAN
        } else {
            number.to_bits()
        })
    }

    /// A value of Luau's `integer` type.
    pub fn integer(value: i64) -> Result<Value> {
        boxed::new_integer(value)
    }

    #[inline(always)]
    pub(crate) fn has_tag(self, tag: Tag) -> bool {
        self.0 >> TAG_SHIFT == tag as u64
    }

    #[inline(always)]
    pub(crate) fn has_same_tag(self, other: Value) -> bool {
        (self.0 ^ other.0) >> TAG_SHIFT == 0
    }

    #[inline(always)]
    pub(crate) fn address<T>(self) -> *mut T {
        (self.0 & ADDRESS_MASK) as usize as *mut T
    }

    #[inline(always)]
    pub(crate) fn is_object(self) -> bool {
        self.0.wrapping_sub(bits::NUMBER_LIMIT) < Tag::Constant.bits() - bits::NUMBER_LIMIT
    }

    /// Whether it is a buffer, a function or a table. Those equal only themselves, as threads and userdata also do.
    #[inline(always)]
    pub(crate) fn has_identity(self) -> bool {
        (Tag::Buffer.bits()..Tag::Constant.bits()).contains(&self.0)
    }

    #[inline]
    pub(crate) fn other<T>(self, kind: Kind) -> Option<*mut T> {
        // SAFETY: a value with this tag points at a live object.
        (self.has_tag(Tag::Other) && unsafe { (*self.address::<Header>()).kind } == kind as u8).then(|| self.address())
    }

    #[inline(always)]
    pub(crate) fn is(self, other: Value) -> bool {
        self.0 == other.0
    }

    #[inline(always)]
    pub fn is_nil(self) -> bool {
        self.0 == bits::NIL
    }

    #[inline(always)]
    pub fn is_truthy(self) -> bool {
        self.0 < bits::FALSE
    }

    #[inline(always)]
    pub fn as_number(self) -> Option<f64> {
        (self.0 < bits::NUMBER_LIMIT).then(|| f64::from_bits(self.0))
    }

    #[inline]
    pub fn as_boolean(self) -> Option<bool> {
        (self.0 == bits::TRUE || self.0 == bits::FALSE).then_some(self.0 == bits::TRUE)
    }

    #[inline(always)]
    pub fn as_string(self) -> Option<Str> {
        self.has_tag(Tag::String).then(|| Str::at(self.address()))
    }

    #[inline(always)]
    pub fn as_table(self) -> Option<Table> {
        self.has_tag(Tag::Table).then(|| Table::at(self.address()))
    }

    #[inline(always)]
    pub fn as_function(self) -> Option<Function> {
        self.has_tag(Tag::Function).then(|| Function::at(self.address()))
    }

    #[inline(always)]
    pub fn as_buffer(self) -> Option<Buffer> {
        self.has_tag(Tag::Buffer).then(|| Buffer::at(self.address()))
    }

    #[inline]
    pub fn as_vector(self) -> Option<Vector> {
        Vector::unbox(self)
    }

    #[inline]
    pub fn as_integer(self) -> Option<i64> {
        boxed::integer_value(self)
    }

    #[inline]
    pub fn as_thread(self) -> Option<Thread> {
        self.other(Kind::Thread).map(Thread::at)
    }

    #[inline]
    pub fn as_userdata(self) -> Option<Userdata> {
        self.other(Kind::Userdata).map(Userdata::at)
    }

    /// A number, or a string that reads as one.
    #[inline]
    pub fn to_number(self) -> Option<f64> {
        self.as_number().or_else(|| number::parse(self.as_string()?.bytes()))
    }

    /// A string, or a number as one.
    #[inline]
    pub fn to_str(self) -> Result<Option<Str>> {
        match self.as_number() {
            Some(number) => match number::packed_text(number) {
                Some(digits) => Str::unpack(digits).map(Some),
                None => Str::new(number::Text::new(number).bytes()).map(Some),
            },
            None => Ok(self.as_string()),
        }
    }

    #[inline]
    pub fn type_of(self) -> Type {
        // Callers see values of any type in any order, so a table does better than branches.
        let tag = ((self.0 >> TAG_SHIFT) as usize).saturating_sub(Tag::Other as usize - 1);
        match Type::BY_TAG[tag + usize::from(self.is_nil())] {
            Type::Userdata if self.as_thread().is_some() => Type::Thread,
            Type::Userdata if self.as_integer().is_some() => Type::Integer,
            other => other,
        }
    }

    /// What `typeof` gives, and error messages use.
    pub fn type_name(self) -> &'static str {
        self.as_userdata().map_or_else(|| self.type_of().name(), Userdata::type_name)
    }

    /// As [`Value::type_name`]. It allocates nothing.
    #[inline]
    pub fn type_string(self) -> Str {
        self.as_userdata().map_or_else(|| self.type_of().name_string(), Userdata::type_string)
    }

    /// The address that `tostring` shows for an object.
    pub fn identity(self) -> u64 {
        self.0 & ADDRESS_MASK
    }

    /// Equality without `__eq`.
    #[inline]
    pub fn raw_equals(self, other: Value) -> bool {
        if let Some(number) = self.as_number() {
            return number == f64::from_bits(other.0);
        }
        if self.0 >= Tag::Buffer.bits() || !self.has_same_tag(other) {
            return self.is(other);
        }
        if let (Some(a), Some(b)) = (self.as_string(), other.as_string()) {
            return a == b;
        }
        if let Some(vector) = self.as_vector() {
            return Some(vector) == other.as_vector();
        }
        self.is(other) || self.as_integer().is_some_and(|integer| Some(integer) == other.as_integer())
    }

    /// Whether only a value with the same bits is raw-equal to this one.
    pub fn has_one_encoding(self) -> bool {
        match (self.as_number(), self.as_string()) {
            (Some(number), _) => number.abs() > 0.0,
            (_, Some(string)) => string.is_short(),
            _ => !self.has_tag(Tag::Vector) && self.as_integer().is_none(),
        }
    }

    /// The position of the first of `values` that is `nil` or raw-equal to this one.
    #[inline]
    pub fn position_before_nil(self, values: &[Value]) -> Option<usize> {
        if self.has_one_encoding() {
            values.iter().position(|value| value.is(self) || value.is_nil())
        } else {
            values.iter().position(|&value| value.is_nil() || self.raw_equals(value))
        }
    }
}

impl From<f64> for Value {
    #[inline(always)]
    fn from(number: f64) -> Value {
        Value::number(number)
    }
}

impl From<bool> for Value {
    #[inline(always)]
    fn from(value: bool) -> Value {
        if value { Value::TRUE } else { Value::FALSE }
    }
}

impl<T: Into<Value>> From<Option<T>> for Value {
    #[inline(always)]
    fn from(value: Option<T>) -> Value {
        value.map_or(Value::NIL, Into::into)
    }
}

macro_rules! numbers_from {
    ($($integer:ty),*) => {$(
        impl From<$integer> for Value {
            #[inline(always)]
            fn from(number: $integer) -> Value {
                Value::from_bits((number as f64).to_bits())
            }
        }
    )*};
}

numbers_from!(u8, i32, u32, usize);

/// Defines a handle: a copyable pointer to a live heap object, which converts to a [`Value`].
macro_rules! handle {
    ($(#[$attribute:meta])* $name:ident, $object:ty, $tag:ident) => {
        $(#[$attribute])*
        #[derive(Clone, Copy)]
        #[repr(transparent)]
        pub struct $name(std::ptr::NonNull<$object>);

        impl $name {
            /// `object` is a live object of this kind.
            #[inline(always)]
            pub(crate) fn at(object: *mut $object) -> Self {
                // SAFETY: an object is not at address zero.
                $name(unsafe { std::ptr::NonNull::new_unchecked(object) })
            }

            #[inline(always)]
            pub(crate) fn pointer(self) -> *mut $object {
                self.0.as_ptr()
            }

            /// The borrow must end before anything else touches the object.
            #[inline(always)]
            pub(crate) fn raw<'a>(self) -> &'a mut $object {
                // SAFETY: the object is live by the rule for handles, and callers keep the borrow short.
                unsafe { &mut *self.pointer() }
            }
        }

        impl From<$name> for $crate::Value {
            #[inline(always)]
            fn from(handle: $name) -> Self {
                Self::from_object(luauc_abi::value::Tag::$tag, handle.pointer())
            }
        }
    };
}
pub(crate) use handle;
