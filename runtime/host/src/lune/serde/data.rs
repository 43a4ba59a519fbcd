//! What the text formats have in common: the tree that a value is encoded from, and the faults.

use std::cmp::Ordering;
use std::fmt::Display;

use luauc_core::{Call, Error, Table, Value};

use crate::library::whole_number;

/// The most tables that may enclose a value.
pub const MAX_DEPTH: usize = 128;

pub enum Fault {
    Invalid(String),
    /// Such as a lack of memory.
    Raised(Error),
}

pub type Outcome<T> = Result<T, Fault>;

impl From<Error> for Fault {
    fn from(error: Error) -> Fault {
        Fault::Raised(error)
    }
}

impl Fault {
    pub fn invalid(reason: impl Display) -> Fault {
        Fault::Invalid(reason.to_string())
    }

    pub fn too_deep() -> Fault {
        Fault::invalid(format!("nested more than {MAX_DEPTH} deep"))
    }

    pub fn into_error(self, call: &Call, action: &str, format: &str) -> Error {
        match self {
            Fault::Invalid(reason) => call.error(format!("cannot {action} {format}: {}", reason.trim_end())),
            Fault::Raised(error) => error,
        }
    }
}

/// Keys sort in the order of these variants.
#[derive(PartialEq, PartialOrd)]
pub enum Data {
    Null,
    Boolean(bool),
    Whole(i64),
    Number(f64),
    Text(String),
    List(Vec<Data>),
    /// Sorted by key.
    Map(Vec<(Data, Data)>),
}

impl Data {
    pub fn of(value: Value) -> Outcome<Data> {
        Data::inside(&mut Vec::new(), value)
    }

    /// A key of a format that has only strings as keys.
    pub fn name(&self) -> Outcome<&str> {
        if let Data::Text(name) = self { Ok(name) } else { Err(Fault::invalid("a key is not a string")) }
    }

    fn inside(parents: &mut Vec<Table>, value: Value) -> Outcome<Data> {
        Ok(if let Some(text) = value.as_string() {
            Data::Text(String::from_utf8(text.bytes().into()).map_err(|_| Fault::invalid("a string is not UTF-8"))?)
        } else if let Some(number) = whole_number(value) {
            Data::Whole(number)
        } else if let Some(number) = value.as_number() {
            Data::Number(number)
        } else if let Some(boolean) = value.as_boolean() {
            Data::Boolean(boolean)
        } else if let Some(vector) = value.as_vector() {
            Data::List(vector.components().iter().map(|&component| Data::Number(component.into())).collect())
        } else if let Some(table) = value.as_table() {
            if parents.len() == MAX_DEPTH {
                return Err(Fault::too_deep());
            }
            if parents.contains(&table) {
                return Err(Fault::invalid("a table contains itself"));
            }
            parents.push(table);
            let data = Data::of_table(parents, table)?;
            parents.pop();
            data
        } else if value.is_nil() {
            Data::Null
        } else {
            return Err(Fault::invalid(format!("unsupported type '{}'", value.type_name())));
        })
    }

    /// As in Lune, a table with a length is a list, and its other keys are left out.
    fn of_table(parents: &mut Vec<Table>, table: Table) -> Outcome<Data> {
        let mut convert = |value| Data::inside(parents, value);
        if !table.is_empty() {
            return (1..=table.len() as i64)
                .map(|index| convert(table.get_at(index)))
                .collect::<Outcome<_>>()
                .map(Data::List);
        }
        let mut entries =
            table.entries().map(|(key, value)| Ok((convert(key)?, convert(value)?))).collect::<Outcome<Vec<_>>>()?;
        if entries.iter().any(|(key, _)| matches!(key, Data::List(_) | Data::Map(_))) {
            return Err(Fault::invalid("a key is a table or a vector"));
        }
        entries.sort_unstable_by(|(a, _), (b, _)| a.partial_cmp(b).unwrap_or(Ordering::Equal));
        Ok(Data::Map(entries))
    }
}
