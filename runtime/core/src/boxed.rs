//! The simple heap objects: vectors, integers, buffers, userdata and cells.

use std::ops::Range;

use luauc_abi::object::{self, Header, Kind, MAX_BYTES};
use luauc_abi::value::Tag;

use crate::loans::{self, Access};
use crate::value::handle;
use crate::{Error, Result, Str, Table, Value, heap, program};

/// The components of a vector. The fourth is zero unless the program has 4-wide vectors.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Vector(pub [f32; 4]);

impl Vector {
    /// The components that the program sees.
    pub fn components(&self) -> &[f32] {
        &self.0[..program::vector_size()]
    }

    #[inline]
    pub fn map(self, operation: impl Fn(f32) -> f32) -> Vector {
        Vector(self.0.map(operation)).trimmed()
    }

    #[inline]
    pub fn zip(self, other: Vector, operation: impl Fn(f32, f32) -> f32) -> Vector {
        Vector(std::array::from_fn(|component| operation(self.0[component], other.0[component]))).trimmed()
    }

    #[inline]
    fn trimmed(mut self) -> Vector {
        if program::vector_size() == 3 {
            self.0[3] = 0.0;
        }
        self
    }

    /// The component that a field name such as `x` or `Y` selects.
    pub fn component_named(self, name: &[u8]) -> Option<f64> {
        let [letter] = name else { return None };
        let component = b"xyzw".iter().position(|&known| known == letter.to_ascii_lowercase())?;
        self.components().get(component).map(|&value| value.into())
    }

    #[inline]
    pub fn boxed(self) -> Result<Value> {
        let vector: *mut object::Vector = heap::allocate(Header::new(Kind::Vector, 0), size_of::<object::Vector>())?;
        // Compiled code widens components to numbers unchecked, so their NaNs are canonical too.
        let canonical = |component: f32| if component.is_nan() { f32::NAN.copysign(component) } else { component };
        // SAFETY: the object was just allocated with this layout.
        unsafe { (*vector).components = self.0.map(canonical) };
        Ok(Value::from_object(Tag::Vector, vector))
    }

    #[inline]
    pub(crate) fn unbox(value: Value) -> Option<Vector> {
        // SAFETY: a value with this tag points at a live vector.
        value.has_tag(Tag::Vector).then(|| Vector(unsafe { (*value.address::<object::Vector>()).components }).trimmed())
    }
}

#[inline]
pub(crate) fn new_integer(value: i64) -> Result<Value> {
    let integer: *mut object::Integer = heap::allocate(Header::new(Kind::Integer, 0), size_of::<object::Integer>())?;
    // SAFETY: the object was just allocated with this layout.
    unsafe { (*integer).value = value };
    Ok(Value::from_object(Tag::Other, integer))
}

#[inline]
pub(crate) fn integer_value(value: Value) -> Option<i64> {
    // SAFETY: `other` has checked the kind of the live object.
    value.other::<object::Integer>(Kind::Integer).map(|integer| unsafe { (*integer).value })
}

pub(crate) fn new_cell(value: Value) -> Result<Value> {
    let cell: *mut object::Cell = heap::allocate(Header::new(Kind::Cell, 0), size_of::<object::Cell>())?;
    // SAFETY: the object was just allocated with this layout.
    unsafe { (*cell).value = value.bits() };
    Ok(Value::from_object(Tag::Other, cell))
}

handle!(
    /// A mutable block of bytes of fixed size.
    Buffer, object::Buffer, Buffer
);

impl Buffer {
    /// A buffer of zeros.
    pub fn new(len: usize) -> Result<Buffer> {
        if len > MAX_BYTES {
            return Err(Error::too_big());
        }
        let buffer = Buffer::at(heap::allocate(Header::new(Kind::Buffer, 0), size_of::<object::Buffer>() + len)?);
        buffer.raw().len = len as u32;
        buffer.with_bytes(|bytes| bytes.fill(0));
        Ok(buffer)
    }

    #[inline]
    pub fn len(self) -> usize {
        self.raw().len as usize
    }

    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// Lends the bytes to `action`. No handle is `Send`, so that cannot hold this buffer or run Luau code:
    ///
    /// ```compile_fail,E0277
    /// fn alias(buffer: luauc_core::Buffer) {
    ///     buffer.with_bytes(|outer| buffer.with_bytes(|inner| inner[0] = outer[0]));
    /// }
    /// ```
    #[inline]
    pub fn with_bytes<R>(self, action: impl FnOnce(&mut [u8]) -> R + Send) -> R {
        // SAFETY: nothing else borrows the bytes during the action, by the rules for loans.
        loans::lend(self.pointer().cast(), Access::Write, || action(unsafe { &mut *self.bytes() }))
    }

    #[inline(always)]
    fn bytes(self) -> *mut [u8] {
        std::ptr::slice_from_raw_parts_mut(self.pointer().wrapping_add(1).cast(), self.len())
    }

    /// Copies a range of `source`, which may be this buffer, to the offset `to`. Panics unless both ranges fit.
    #[inline]
    pub fn copy_from(self, to: usize, source: Buffer, from: Range<usize>) {
        assert!(
            from.end <= source.len() && from.start <= from.end && to <= self.len() && from.len() <= self.len() - to
        );
        // SAFETY: both ranges are within live buffers.
        unsafe { self.bytes().cast::<u8>().add(to).copy_from(source.bytes().cast::<u8>().add(from.start), from.len()) };
    }
}

impl PartialEq for Buffer {
    fn eq(&self, other: &Buffer) -> bool {
        self.0 == other.0
    }
}

#[repr(C)]
pub(crate) struct UserdataObject {
    header: Header,
    pub metatable: Option<Table>,
    pub payload: Value,
    type_name: &'static str,
    type_string: Str,
}

handle!(
    /// An opaque object with a fixed metatable, and one value that only library code can see.
    Userdata, UserdataObject, Other
);

impl Userdata {
    /// `type_name` is what `typeof` gives.
    pub fn new(type_name: &'static str, metatable: Option<Table>, payload: Value) -> Result<Userdata> {
        let (header, type_string) = (Header::new(Kind::Userdata, 0), Str::new(type_name)?);
        let object: *mut UserdataObject = heap::allocate(header, size_of::<UserdataObject>())?;
        // SAFETY: the object was just allocated with this layout.
        unsafe { object.write(UserdataObject { header, metatable, payload, type_name, type_string }) };
        Ok(Userdata::at(object))
    }

    pub fn metatable(self) -> Option<Table> {
        self.raw().metatable
    }

    pub fn payload(self) -> Value {
        self.raw().payload
    }

    pub fn type_name(self) -> &'static str {
        self.raw().type_name
    }

    pub(crate) fn type_string(self) -> Str {
        self.raw().type_string
    }
}
