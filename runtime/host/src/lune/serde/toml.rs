//! TOML.

use luauc_core::{Table, Value};
use toml::de::{DeTable, DeValue};
use toml_writer::{ToTomlKey, ToTomlValue};

use super::data::{Data, Fault, MAX_DEPTH, Outcome};
use crate::library::string;

/// In Lune, a date is a table with its text under this key.
const DATE_KEY: &str = "$__toml_private_datetime";

type Entries = [(Data, Data)];

pub fn decode(text: &str) -> Outcome<Value> {
    // Line breaks in multi-line strings would otherwise keep their carriage returns.
    let text = text.replace("\r\n", "\n");
    convert(&DeValue::Table(DeTable::parse(&text).map_err(Fault::invalid)?.into_inner()), 0)
}

fn convert(node: &DeValue, depth: usize) -> Outcome<Value> {
    if depth > MAX_DEPTH {
        return Err(Fault::too_deep());
    }
    Ok(match node {
        DeValue::Boolean(boolean) => (*boolean).into(),
        DeValue::Integer(number) => {
            (i64::from_str_radix(number.as_str(), number.radix()).map_err(Fault::invalid)? as f64).into()
        }
        DeValue::Float(number) => number.as_str().parse::<f64>().map_err(Fault::invalid)?.into(),
        DeValue::String(text) => string(&**text)?,
        DeValue::Datetime(date) => {
            let table = Table::new()?;
            table.set_named(DATE_KEY, string(date.to_string())?).map(|()| table)?.into()
        }
        DeValue::Array(items) => {
            let items = items.iter().map(|item| convert(item.get_ref(), depth + 1)).collect::<Outcome<Vec<_>>>()?;
            Table::from_values(&items)?.into()
        }
        DeValue::Table(entries) => {
            let table = Table::new()?;
            for (key, value) in entries {
                table.set_named(key.get_ref(), convert(value.get_ref(), depth + 1)?)?;
            }
            table.into()
        }
    })
}

pub fn encode(data: &Data, is_pretty: bool) -> Outcome<Vec<u8>> {
    let entries = as_table(data).ok_or_else(|| Fault::invalid("the value must be a table with names as its keys"))?;
    let mut writer = Writer { text: String::new(), is_pretty };
    writer.table("", false, entries).map(|()| writer.text.into())
}

fn as_date(entries: &Entries) -> Option<&str> {
    match entries {
        [(Data::Text(key), Data::Text(date))] if key == DATE_KEY && is_date(date) => Some(date),
        _ => None,
    }
}

fn is_date(text: &str) -> bool {
    DeValue::parse(text).is_ok_and(|value| value.get_ref().is_datetime())
}

fn as_table(data: &Data) -> Option<&Entries> {
    match data {
        Data::Map(entries) if as_date(entries).is_none() => Some(entries),
        _ => None,
    }
}

/// The tables that a value is written as under headers. None if it is written after an equals sign.
fn sections(data: &Data) -> Option<Vec<&Entries>> {
    match data {
        Data::List(items) => items.iter().map(as_table).collect(),
        _ => as_table(data).map(|entries| vec![entries]),
    }
}

struct Writer {
    text: String,
    is_pretty: bool,
}

impl Writer {
    fn table(&mut self, path: &str, is_in_list: bool, entries: &Entries) -> Outcome<()> {
        let plain: Vec<_> = entries.iter().filter(|(_, value)| sections(value).is_none()).collect();
        // The headers of its parts imply a table that has nothing else.
        if !path.is_empty() && (is_in_list || entries.is_empty() || !plain.is_empty()) {
            let gap = if self.text.is_empty() { "" } else { "\n" };
            self.text += &if is_in_list { format!("{gap}[[{path}]]\n") } else { format!("{gap}[{path}]\n") };
        }
        for (key, value) in plain {
            self.entry(key, value)?;
            self.text += "\n";
        }
        for (key, value) in entries {
            for section in sections(value).unwrap_or_default() {
                let dot = if path.is_empty() { "" } else { "." };
                self.table(
                    &format!("{path}{dot}{}", key.name()?.to_toml_key()),
                    matches!(value, Data::List(_)),
                    section,
                )?;
            }
        }
        Ok(())
    }

    fn entry(&mut self, key: &Data, value: &Data) -> Outcome<()> {
        self.text += &key.name()?.to_toml_key();
        self.text += " = ";
        self.value(value)
    }

    fn value(&mut self, data: &Data) -> Outcome<()> {
        match data {
            Data::Null => return Err(Fault::invalid("a list holds nil")),
            Data::Boolean(boolean) => self.text += &boolean.to_toml_value(),
            Data::Whole(number) => self.text += &number.to_toml_value(),
            Data::Number(number) => self.text += &if number.is_nan() { "nan".into() } else { number.to_toml_value() },
            Data::Text(text) => self.text += &text.to_toml_value(),
            Data::List(items) => {
                let is_tall = self.is_pretty && items.len() > 1;
                let [open, between, close] = if is_tall { ["[\n    ", ",\n    ", ",\n]"] } else { ["[", ", ", "]"] };
                for (index, item) in items.iter().enumerate() {
                    self.text += if index == 0 { open } else { between };
                    self.value(item)?;
                }
                self.text += close;
            }
            Data::Map(entries) => match as_date(entries) {
                Some(date) => self.text += date,
                None => {
                    for (index, (key, value)) in entries.iter().enumerate() {
                        self.text += if index == 0 { "{ " } else { ", " };
                        self.entry(key, value)?;
                    }
                    self.text += if entries.is_empty() { "{}" } else { " }" };
                }
            },
        }
        Ok(())
    }
}
