//! What the modules share: building tables and objects, and reading arguments.

use std::fmt::Display;
use std::io;

use luauc_core::{Call, Error, Function, Native, Result, Return, Root, Str, Table, Userdata, Value};

use crate::system::is_out_of_descriptors;

pub type Functions = [(&'static str, Native)];

/// A frozen table of functions and other fields.
pub fn module(functions: &Functions, fields: &[(&str, Value)]) -> Result<Table> {
    let table = Table::new()?;
    functions.iter().try_for_each(|&(name, body)| table.set_named(name, Function::native(name, body)?))?;
    fields.iter().try_for_each(|&(name, value)| table.set_named(name, value))?;
    table.freeze();
    Ok(table)
}

pub fn record(fields: &[(&str, Value)]) -> Result<Value> {
    module(&[], fields).map(Value::from)
}

pub fn string(bytes: impl AsRef<[u8]>) -> Result<Value> {
    Str::new(bytes).map(Value::from)
}

pub fn returned(bytes: impl AsRef<[u8]>) -> Result<Return> {
    string(bytes).map(Return::from)
}

pub fn list(items: impl IntoIterator<Item = Result<Value>>) -> Result<Table> {
    Table::from_values(&items.into_iter().collect::<Result<Vec<_>>>()?)
}

/// `cannot ACTION 'SUBJECT': CAUSE`
pub fn failure(call: &Call, action: &str, subject: &[u8], cause: impl Display) -> Error {
    call.error([format!("cannot {action} '").as_bytes(), subject, format!("': {cause}").as_bytes()].concat())
}

/// May collect garbage: tries again after that if descriptors have run out, since objects that are garbage may hold some.
pub fn with_descriptors<T>(call: &mut Call, mut open: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    open().or_else(|error| {
        if !is_out_of_descriptors(&error) {
            return Err(error);
        }
        call.collect_garbage();
        open()
    })
}

/// The bytes of a string, a number or a buffer.
pub fn bytes_of(value: Value) -> Result<Option<Str>> {
    match value.as_buffer() {
        Some(buffer) => buffer.with_bytes(|bytes| Str::new(bytes)).map(Some),
        None => value.to_str(),
    }
}

pub fn bytes_argument(call: &Call, position: usize) -> Result<Str> {
    bytes_of(call.argument(position))?.ok_or_else(|| call.type_error(position, "string or buffer"))
}

pub fn text_argument(call: &Call, position: usize) -> Result<String> {
    String::from_utf8(call.string(position)?.bytes().into()).map_err(|_| call.argument_error(position, "invalid UTF-8"))
}

/// The most bytes that a read gives.
pub fn size_argument(call: &Call, position: usize) -> Result<usize> {
    const DEFAULT: f64 = 1024.0;
    let most = call.optional(position, Call::number)?.unwrap_or(DEFAULT);
    call.check(most >= 0.0, position, "size must not be negative").map(|()| most as usize)
}

/// Runs Luau code: a field of a table of options, which is kept alive.
pub fn option(call: &mut Call, options: Table, name: &str) -> Result<Value> {
    let value = call.index(options, string(name)?)?;
    call.keep(value)
}

pub fn invalid_option(call: &Call, name: &str, expected: &str, value: Value) -> Error {
    call.error(format!("invalid option '{name}' ({expected} expected, got {})", value.type_name()))
}

/// What a name stands for, whatever its case and the spaces around it.
pub fn choose<T: Copy>(call: &Call, what: &str, name: Str, choices: &[(&str, T)]) -> Result<T> {
    let found = choices.iter().find(|(own, _)| own.as_bytes().eq_ignore_ascii_case(name.bytes().trim_ascii()));
    found.map(|&(_, choice)| choice).ok_or_else(|| {
        let names: Vec<_> = choices.iter().map(|&(name, _)| name).collect();
        let name = String::from_utf8_lossy(name.bytes());
        call.error(format!("unknown {what} '{name}'; expected one of {}", names.join(", ")))
    })
}

/// A kind of userdata.
pub struct Class {
    pub name: &'static str,
    pub metatable: Root,
    pub methods: &'static Functions,
    pub metamethods: &'static Functions,
    /// Gives a field of the object with this payload.
    pub field: fn(Value, &[u8]) -> Result<Value>,
}

impl Class {
    /// `index` is a function that calls [`Class::index`] on this class.
    pub fn open(&self, index: Native) -> Result<()> {
        let index = Function::native("", index)?.with_captures(&[module(self.methods, &[])?.into()])?;
        let fields = [("__index", index.into()), ("__type", string(self.name)?), ("__metatable", Value::FALSE)];
        module(self.metamethods, &fields).map(|metatable| self.metatable.set(metatable))
    }

    pub fn index(&self, call: &Call) -> Result<Return> {
        let method = call.function().capture(0).as_table().expect("`open` set the capture").get(call.argument(2));
        match call.argument(2).as_string() {
            Some(name) if method.is_nil() => (self.field)(self.payload(call, 1)?, name.bytes()).map(Return::from),
            _ => Ok(method.into()),
        }
    }

    pub fn instance(&self, payload: impl Into<Value>) -> Result<Value> {
        Userdata::new(self.name, self.metatable.get().as_table(), payload.into()).map(Value::from)
    }

    pub fn payload(&self, call: &Call, position: usize) -> Result<Value> {
        let object = call.argument(position).as_userdata().filter(|object| object.type_name() == self.name);
        object.map(Userdata::payload).ok_or_else(|| call.type_error(position, self.name))
    }
}

/// An `integer`, or a number that one can stand for, which -0 is not.
pub fn whole_number(value: Value) -> Option<i64> {
    let exact = |number: f64| {
        Some(number as i64).filter(|&whole| whole != i64::MAX && (whole as f64).to_bits() == number.to_bits())
    };
    value.as_number().map_or_else(|| value.as_integer(), exact)
}
