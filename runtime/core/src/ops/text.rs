//! Concatenation, interpolation and `tostring`.

use std::io::Write;

use luauc_abi::frame::Frame;
use luauc_abi::object::MAX_BYTES;

use super::{binary_metamethod, call_metamethod};
use crate::control::frames::Chain;
use crate::global::Global;
use crate::heap::stack;
use crate::{Error, Metamethod, Result, Str, Value, number};

/// The text of the numbers in one concatenation, each after its length.
static NUMBERS: Global<Vec<u8>> = Global::new(Vec::new());

fn is_text(value: &Value) -> bool {
    value.as_string().is_some() || value.as_number().is_some()
}

/// Concatenates strings and numbers; none if some part is neither.
#[inline]
fn join(parts: &[Value]) -> Result<Option<Str>> {
    let numbers = NUMBERS.get();
    numbers.clear();
    let mut len = 0usize;
    for part in parts {
        len = len.saturating_add(match (part.as_string(), part.as_number()) {
            (Some(string), _) => string.len(),
            (_, Some(number)) => {
                let text = number::Text::new(number);
                numbers.push(text.bytes().len() as u8);
                numbers.extend_from_slice(text.bytes());
                text.bytes().len()
            }
            _ => return Ok(None),
        });
    }
    if len > MAX_BYTES {
        return Err(Error::runtime("string length overflow"));
    }
    let fill = |mut target: &mut [u8]| {
        let mut numbers = &numbers[..];
        for part in parts {
            let string = part.as_string();
            let bytes = string.as_ref().map(Str::bytes).unwrap_or_else(|| {
                let text;
                (text, numbers) = numbers[1..].split_at(numbers[0].into());
                text
            });
            let filled;
            (filled, target) = target.split_at_mut(bytes.len());
            filled.copy_from_slice(bytes);
        }
    };
    Str::build(len, fill).map(Some)
}

/// Runs `work` on a copy of `values` that is kept alive meanwhile.
fn with_rooted<R>(values: &[Value], work: impl FnOnce(&mut [Value]) -> Result<R>) -> Result<R> {
    let base = stack().len;
    let rooted = stack().extend(values.len())?;
    rooted.copy_from_slice(values);
    let result = work(rooted);
    stack().len = base;
    result
}

/// Concatenates from the right, as the operator associates.
pub(crate) fn concat(frame: *mut Frame, parts: &[Value]) -> Result<Value> {
    if let Some(text) = join(parts)? {
        return Ok(text.into());
    }
    with_rooted(parts, |mut parts| {
        while let [.., a, b] = *parts {
            let run = parts.iter().rev().take_while(|part| is_text(part)).count().max(2);
            let start = parts.len() - run;
            parts[start] = match (join(&parts[start..])?, binary_metamethod(a, b, Metamethod::Concat)) {
                (Some(text), _) => text.into(),
                (None, Some(method)) => call_metamethod(frame, method, &[a, b])?,
                (None, None) => {
                    return Err(Error::runtime(format!(
                        "attempt to concatenate {} with {}",
                        a.type_name(),
                        b.type_name()
                    )));
                }
            };
            parts = &mut parts[..=start];
        }
        Ok(parts[0])
    })
}

pub(crate) fn interpolate(frame: *mut Frame, parts: &[Value]) -> Result<Value> {
    if let Some(text) = join(parts)? {
        return Ok(text.into());
    }
    with_rooted(parts, |parts| {
        let mut text = Vec::new();
        parts.iter().try_for_each(|&part| write_text(frame, part, &mut text))?;
        Str::new(text).map(Value::from)
    })
}

pub(crate) fn write_text(frame: *mut Frame, mut value: Value, text: &mut Vec<u8>) -> Result<()> {
    let method = if is_text(&value) { Value::NIL } else { value.metamethod(Metamethod::ToString) };
    if !method.is_nil() {
        value = call_metamethod(frame, method, &[value])?;
        if !is_text(&value) {
            // The newest level is a library function, or the Luau function that interpolates.
            let position =
                Chain::in_place(frame).levels().take(2).map(|level| level.position()).find(|at| !at.is_empty());
            let message = [position.unwrap_or_default(), b"'__tostring' must return a string".into()].concat();
            return Err(Error::with_value(Str::new(message)?));
        }
    }
    if let Some(string) = value.as_string() {
        text.try_reserve(string.len()).map_err(|_| Error::out_of_memory())?;
        text.extend_from_slice(string.bytes());
    } else if let Some(number) = value.as_number() {
        text.extend_from_slice(number::Text::new(number).bytes());
    } else if let Some(vector) = value.as_vector() {
        for (index, &lane) in vector.lanes().iter().enumerate() {
            text.extend_from_slice(if index == 0 { b"" } else { b", " });
            text.extend_from_slice(number::Text::new(lane.into()).bytes());
        }
    } else {
        // Writing to a vector cannot fail.
        let _ = match (value.as_boolean(), value.as_integer()) {
            (Some(boolean), _) => write!(text, "{boolean}"),
            (_, Some(integer)) => write!(text, "{integer}"),
            _ if value.is_nil() => write!(text, "nil"),
            _ => write!(text, "{}: 0x{:016x}", value.type_name(), value.identity()),
        };
    }
    Ok(())
}
