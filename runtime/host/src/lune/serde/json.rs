//! JSON, and JSON with comments.

use std::cell::Cell;
use std::fmt;

use jsonc_parser::ast;
use luauc_core::{Error, Table, Value};
use serde_core::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_core::ser::{self, Serialize, SerializeMap, Serializer};

use super::data::{Data, Fault, Outcome};
use crate::library::string;

pub fn encode(data: &Data, is_pretty: bool) -> Outcome<Vec<u8>> {
    if is_pretty { serde_json::to_vec_pretty(data) } else { serde_json::to_vec(data) }.map_err(Fault::invalid)
}

impl Serialize for Data {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Data::Null => serializer.serialize_unit(),
            Data::Boolean(boolean) => serializer.serialize_bool(*boolean),
            Data::Whole(number) => serializer.serialize_i64(*number),
            Data::Number(number) => serializer.serialize_f64(*number),
            Data::Text(text) => serializer.serialize_str(text),
            Data::List(items) => serializer.collect_seq(items),
            Data::Map(entries) => {
                let mut map = serializer.serialize_map(Some(entries.len()))?;
                for (key, value) in entries {
                    let Data::Text(name) = key else { return Err(ser::Error::custom("a key is not a string")) };
                    map.serialize_entry(name, value)?;
                }
                map.end()
            }
        }
    }
}

pub fn decode(text: &str) -> Outcome<Value> {
    let (mut parser, raised) = (serde_json::Deserializer::from_str(text), Cell::new(None));
    let outcome = Builder(&raised).deserialize(&mut parser).and_then(|value| parser.end().map(|()| value));
    outcome.map_err(|error| raised.take().map_or_else(|| Fault::invalid(error), Fault::Raised))
}

/// Makes values as the parser meets them. It leaves an error of the runtime in the cell.
#[derive(Clone, Copy)]
struct Builder<'a>(&'a Cell<Option<Error>>);

impl Builder<'_> {
    fn check<T, E: de::Error>(self, outcome: Result<T, Error>) -> Result<T, E> {
        outcome.map_err(|error| {
            self.0.set(Some(error));
            E::custom("")
        })
    }
}

impl<'de> DeserializeSeed<'de> for Builder<'_> {
    type Value = Value;

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<Value, D::Error> {
        parser.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Builder<'_> {
    type Value = Value;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a value")
    }

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::NIL)
    }

    fn visit_bool<E>(self, boolean: bool) -> Result<Value, E> {
        Ok(boolean.into())
    }

    fn visit_i64<E>(self, number: i64) -> Result<Value, E> {
        Ok((number as f64).into())
    }

    fn visit_u64<E>(self, number: u64) -> Result<Value, E> {
        Ok((number as f64).into())
    }

    fn visit_f64<E>(self, number: f64) -> Result<Value, E> {
        Ok(number.into())
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Value, E> {
        self.check(string(text))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut source: A) -> Result<Value, A::Error> {
        let mut items = Vec::new();
        while let Some(item) = source.next_element_seed(self)? {
            items.push(item);
        }
        self.check(Table::from_values(&items)).map(Value::from)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut source: A) -> Result<Value, A::Error> {
        let table = self.check(Table::new())?;
        while let Some((key, value)) = source.next_entry_seed(self, self)? {
            self.check(table.set(key, value))?;
        }
        Ok(table.into())
    }
}

/// The parser limits the depth.
pub fn decode_lenient(text: &str) -> Outcome<Value> {
    let tree = jsonc_parser::parse_to_ast(text, &Default::default(), &Default::default()).map_err(Fault::invalid)?;
    tree.value.as_ref().map_or(Ok(Value::NIL), convert)
}

fn convert(node: &ast::Value) -> Outcome<Value> {
    Ok(match node {
        ast::Value::NullKeyword(_) => Value::NIL,
        ast::Value::BooleanLit(boolean) => boolean.value.into(),
        ast::Value::NumberLit(number) => {
            luauc_core::number::parse(number.value.as_bytes()).ok_or_else(|| Fault::invalid("invalid number"))?.into()
        }
        ast::Value::StringLit(text) => string(&*text.value)?,
        ast::Value::Array(list) => {
            Table::from_values(&list.elements.iter().map(convert).collect::<Outcome<Vec<_>>>()?)?.into()
        }
        ast::Value::Object(object) => {
            let table = Table::new()?;
            for property in &object.properties {
                table.set_named(property.name.as_str(), convert(&property.value)?)?;
            }
            table.into()
        }
    })
}
