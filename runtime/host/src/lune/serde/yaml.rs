//! YAML. It is written in Lune's layout, with each value on a line of its own.

use std::collections::BTreeMap;

use luauc_core::{Table, Value};
use yaml_rust2::Yaml;
use yaml_rust2::parser::{Event, Parser};
use yaml_rust2::scanner::TScalarStyle;

use super::data::{Data, Fault, MAX_DEPTH, Outcome};
use crate::library::string;

/// A list or a map that has started and not ended. A map's keys and values alternate.
struct Open {
    anchor: usize,
    items: Vec<Value>,
}

/// Gives the first document. An alias is the very table that its anchor is.
pub fn decode(text: &str) -> Outcome<Value> {
    let (mut parser, mut open, mut anchors) = (Parser::new_from_str(text), Vec::<Open>::new(), BTreeMap::new());
    loop {
        let (anchor, value) = match parser.next_token().map_err(Fault::invalid)?.0 {
            Event::Nothing | Event::StreamStart | Event::DocumentStart | Event::DocumentEnd => continue,
            Event::StreamEnd => return Ok(Value::NIL),
            Event::SequenceStart(..) | Event::MappingStart(..) if open.len() == MAX_DEPTH => {
                return Err(Fault::too_deep());
            }
            Event::SequenceStart(anchor, _) | Event::MappingStart(anchor, _) => {
                open.push(Open { anchor, items: Vec::new() });
                continue;
            }
            Event::Alias(anchor) => {
                (0, *anchors.get(&anchor).ok_or_else(|| Fault::invalid("a value contains itself"))?)
            }
            Event::Scalar(text, style, anchor, tag) => {
                let is_text = style != TScalarStyle::Plain || tag.is_some_and(|tag| tag.suffix == "str");
                (anchor, if is_text { string(text)? } else { plain_scalar(&text)? })
            }
            end @ (Event::SequenceEnd | Event::MappingEnd) => {
                let Open { anchor, items } = open.pop().ok_or_else(|| Fault::invalid("nothing to end"))?;
                (anchor, if end == Event::SequenceEnd { Table::from_values(&items)? } else { map(&items)? }.into())
            }
        };
        anchors.insert(anchor, value);
        match open.last_mut() {
            Some(parent) => parent.items.push(value),
            // This finds whatever should not follow the value.
            None => return parser.next_token().map(|_| value).map_err(Fault::invalid),
        }
    }
}

fn plain_scalar(text: &str) -> Outcome<Value> {
    Ok(match Yaml::from_str(text) {
        Yaml::Null => Value::NIL,
        Yaml::Boolean(boolean) => boolean.into(),
        Yaml::Integer(number) => (number as f64).into(),
        real @ Yaml::Real(_) => real.as_f64().into(),
        _ if matches!(text, "Null" | "NULL") => Value::NIL,
        _ => string(text)?,
    })
}

fn map(items: &[Value]) -> Outcome<Table> {
    let table = Table::new()?;
    for [key, value] in items.as_chunks().0 {
        if key.is_nil() || key.as_number().is_some_and(f64::is_nan) {
            return Err(Fault::invalid("a key is null or NaN"));
        }
        table.set(*key, *value)?;
    }
    Ok(table)
}

pub fn encode(data: &Data, _is_pretty: bool) -> Outcome<Vec<u8>> {
    let mut text = String::new();
    write(&mut text, data, 0);
    Ok(text.into())
}

fn write(text: &mut String, data: &Data, level: usize) {
    match data {
        Data::Null => *text += "~",
        Data::Boolean(boolean) => *text += &boolean.to_string(),
        Data::Whole(number) => *text += &number.to_string(),
        Data::Number(number) if number.is_nan() => *text += ".nan",
        Data::Number(number) => *text += &number.to_string().replace("inf", ".inf"),
        Data::Text(lines) if fits_block(lines) => {
            *text += "|-";
            for line in lines.lines() {
                new_line(text, level + 1);
                *text += line;
            }
        }
        Data::Text(string) => *text += &quoted(string),
        Data::List(items) => items.iter().for_each(|item| write_under(text, "- ", item, level)),
        Data::Map(entries) if entries.is_empty() => *text += "{}",
        Data::Map(entries) => {
            for (key, value) in entries {
                if let Data::Text(name) = key {
                    *text += &quoted(name)
                } else {
                    write(text, key, level)
                }
                write_under(text, ":", value, level);
            }
        }
    }
}

fn write_under(text: &mut String, mark: &str, data: &Data, level: usize) {
    *text += mark;
    new_line(text, level + 1);
    write(text, data, level + 1);
    new_line(text, level);
}

fn new_line(text: &mut String, level: usize) {
    text.push('\n');
    if level > 0 {
        text.extend(std::iter::repeat_n(' ', level + 1));
    }
}

/// Whether it has several lines, and would read back the same from a block.
fn fits_block(string: &str) -> bool {
    let is_plain = string.chars().all(|character| character == '\n' || !character.is_control());
    string.contains('\n') && is_plain && !string.starts_with([' ', '\n']) && !string.ends_with('\n')
}

fn quoted(string: &str) -> String {
    if string.chars().any(|character| character != '\t' && character.is_control()) {
        serde_json::to_string(string).expect("any string can be JSON")
    } else {
        format!("'{}'", string.replace('\'', "''"))
    }
}
