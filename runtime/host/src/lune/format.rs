//! Values as Lune's `print` shows them.

use std::cmp::Ordering;
use std::sync::LazyLock;

use luauc_core::{Call, Result, Str, Table, Type, Value};

use crate::held::Held;
use crate::library::whole_number;
use crate::system::streams;

const MAX_DEPTH: usize = 4;
const INDENT: &str = "    ";

/// Each is its number in an escape sequence.
#[derive(Clone, Copy)]
pub enum Style {
    Dim = 2,
    Green = 32,
    Yellow = 33,
    Magenta = 35,
    Cyan = 36,
}

pub struct Formatter {
    text: Vec<u8>,
    has_colours: bool,
    /// The tables that enclose the value being written.
    parents: Vec<Table>,
}

impl Formatter {
    pub fn plain() -> Formatter {
        Formatter { text: Vec::with_capacity(128), has_colours: false, parents: Vec::new() }
    }

    pub fn for_output() -> Formatter {
        static HAS_COLOURS: LazyLock<bool> = LazyLock::new(streams::output_wants_colours);
        Formatter { has_colours: *HAS_COLOURS, ..Formatter::plain() }
    }

    /// Runs Luau code: adds values that are rooted, and gives all the text.
    pub fn values(mut self, call: &mut Call, values: &[Value]) -> Result<Vec<u8>> {
        for (index, &value) in values.iter().enumerate() {
            if index > 0 {
                self.add(" ");
            }
            self.value(call, value)?;
        }
        Ok(self.text)
    }

    pub fn add(&mut self, text: impl AsRef<[u8]>) {
        self.text.extend_from_slice(text.as_ref());
    }

    pub fn styled(&mut self, style: Style, text: impl AsRef<[u8]>) {
        if self.has_colours {
            self.add([format!("\x1b[{}m", style as u8).as_bytes(), text.as_ref(), b"\x1b[0m"].concat());
        } else {
            self.add(text);
        }
    }

    fn value(&mut self, call: &mut Call, value: Value) -> Result<()> {
        if let Some(string) = value.as_string() {
            if self.parents.is_empty() { self.add(string) } else { self.styled(Style::Green, quoted(string.bytes())) }
        } else if let Some(number) = whole_number(value) {
            self.styled(Style::Cyan, number.to_string());
        } else if let Some(number) = value.as_number() {
            self.styled(Style::Cyan, number.to_string());
        } else if let Some(table) = value.as_table() {
            match description(call, value)? {
                (None, None) => self.table(call, table)?,
                (None, Some(text)) => self.add(text),
                (name, text) => self.add(label(name, text)),
            }
        } else {
            match value.type_of() {
                Type::Nil => self.styled(Style::Yellow, "nil"),
                Type::Boolean => self.styled(Style::Yellow, if value.is_truthy() { "true" } else { "false" }),
                // The metatable of a `newproxy` is the program's own, and Lune does not read it.
                Type::Userdata if value.type_name() != "userdata" => {
                    let (name, text) = description(call, value)?;
                    self.styled(Style::Magenta, label(name, text));
                }
                other => self.styled(Style::Magenta, format!("<{}>", other.name())),
            }
        }
        Ok(())
    }

    fn table(&mut self, call: &mut Call, table: Table) -> Result<()> {
        let depth = self.parents.len();
        if depth == MAX_DEPTH || self.parents.contains(&table) {
            self.styled(Style::Dim, if depth == MAX_DEPTH { "{ ... }" } else { "{ recursive }" });
            return Ok(());
        }
        let mut entries: Vec<_> = table.entries().collect();
        entries.sort_by(|&(a, _), &(b, _)| key_order(a, b));
        // A `__tostring` may take entries out of the table.
        let _kept = Held::new(Table::from_values(&entries.iter().flat_map(|&(k, v)| [k, v]).collect::<Vec<_>>())?)?;
        let is_list = entries.iter().zip(1..).all(|(&(key, _), index)| whole_number(key) == Some(index));
        self.styled(Style::Dim, "{");
        self.parents.push(table);
        for &(key, value) in &entries {
            self.new_line(depth + 1);
            if !is_list {
                self.key(call, key)?;
            }
            self.value(call, value)?;
            self.styled(Style::Dim, ",");
        }
        self.parents.pop();
        if entries.is_empty() {
            self.add(" ")
        } else {
            self.new_line(depth)
        }
        self.styled(Style::Dim, "}");
        Ok(())
    }

    fn key(&mut self, call: &mut Call, key: Value) -> Result<()> {
        if let Some(name) = key.as_string().filter(|name| is_name(name.bytes())) {
            self.add(name);
        } else {
            self.styled(Style::Dim, "[");
            self.value(call, key)?;
            self.styled(Style::Dim, "]");
        }
        self.add(" ");
        self.styled(Style::Dim, "=");
        self.add(" ");
        Ok(())
    }

    fn new_line(&mut self, depth: usize) {
        self.add("\n");
        (0..depth).for_each(|_| self.add(INDENT));
    }
}

type Text = Option<Vec<u8>>;

/// Runs Luau code: the `__type` and what `__tostring` gives. One that fails counts as none.
fn description(call: &mut Call, value: Value) -> Result<(Text, Text)> {
    let Some(metatable) = value.metatable() else { return Ok((None, None)) };
    let owned = |text: Option<Str>| text.map(|text| text.bytes().to_vec());
    let name = owned(metatable.get_named("__type")?.as_string());
    let method = metatable.get_named("__tostring")?;
    if method.as_function().is_none() {
        return Ok((name, owned(method.as_string())));
    }
    let count = call.try_call_and_push(method, &[value]).map_err(|error| error.into_value()).unwrap_or(0);
    let first = (0..count).fold(Value::NIL, |_, _| call.pop());
    Ok((name, owned(first.to_str()?)))
}

fn label(name: Text, text: Text) -> Vec<u8> {
    let text = text.map(|text| [b"(", &text[..], b")"].concat());
    [b"<", &name.unwrap_or_default()[..], &text.unwrap_or_default(), b">"].concat()
}

fn quoted(bytes: &[u8]) -> Vec<u8> {
    let mut text = vec![b'"'];
    for &byte in bytes {
        match byte {
            b'"' | b'\t' | b'\r' | b'\n' => text.extend(byte.escape_ascii()),
            _ => text.push(byte),
        }
    }
    text.push(b'"');
    text
}

fn is_name(bytes: &[u8]) -> bool {
    bytes.first().is_some_and(u8::is_ascii_alphabetic)
        && bytes.iter().all(|&byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

/// Whole numbers, then keys that have no order, then strings, then fractions.
fn key_order(a: Value, b: Value) -> Ordering {
    let rank = |key: Value| match key.type_of() {
        _ if whole_number(key).is_some() => 0,
        Type::String => 2,
        Type::Number => 3,
        _ => 1,
    };
    match (rank(a), rank(b), a.as_string(), b.as_string()) {
        (.., Some(a), Some(b)) => a.bytes().cmp(b.bytes()),
        (0, 0, ..) => whole_number(a).cmp(&whole_number(b)),
        (3, 3, ..) => a.as_number().partial_cmp(&b.as_number()).unwrap_or(Ordering::Equal),
        (a, b, ..) => a.cmp(&b),
    }
}
