//! Concatenation, interpolation and `tostring`.

use std::cell::RefCell;
use std::ops::Range;

use luauc_abi::frame::Frame;
use luauc_abi::object::MAX_BYTES;

use super::{binary_metamethod, call_metamethod};
use crate::bytes::Packed;
use crate::control::frames::Chain;
use crate::global::{Global, transfer};
use crate::heap::{Root, stack};
use crate::{Error, Metamethod, Result, Str, Type, Value, bytes, number};

/// A concatenation up to this long is put together on the stack, in one pass.
const SHORT: usize = 128;

/// The text of the numbers in one long concatenation, each after its length.
static NUMBERS: Global<RefCell<Vec<u8>>> = Global::new(RefCell::new(Vec::new()));

fn is_text(value: &Value) -> bool {
    value.as_string().is_some() || value.as_number().is_some()
}

/// Concatenates strings and numbers; none if some part is neither.
#[inline]
fn join(parts: &[Value]) -> Result<Option<Str>> {
    if let &[first, second] = parts
        && let Some((first, second)) = first.as_string().zip(second.as_string())
        && (first.is_empty() || second.is_empty())
    {
        return Ok(Some(if first.is_empty() { second } else { first }));
    }
    let pack = |part: &Value| match part.as_string() {
        Some(string) => Packed::of(string.bytes()),
        None => number::packed_text(f64::from_bits(part.bits())),
    };
    match parts.iter().try_fold(Packed::default(), |text, part| text.followed_by(pack(part)?)) {
        Some(text) => Str::unpack(text).map(Some),
        None => join_on_stack(parts),
    }
}

#[inline(never)]
fn join_on_stack(parts: &[Value]) -> Result<Option<Str>> {
    let (mut text, mut len) = ([0; SHORT], 0);
    for part in parts {
        len += match (part.as_string(), part.as_number()) {
            (Some(string), _) if string.len() <= SHORT - len => bytes::copy(&mut text[len..], string.bytes()),
            (_, Some(number)) if number::Text::MAX_LEN <= SHORT - len => {
                bytes::copy(&mut text[len..], number::Text::new(number).bytes())
            }
            (None, None) => return Ok(None),
            _ => return join_long(parts),
        };
    }
    Str::new(&text[..len]).map(Some)
}

#[inline(never)]
fn join_long(parts: &[Value]) -> Result<Option<Str>> {
    let numbers = &mut *NUMBERS.borrow_mut();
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
            let piece = string.as_ref().map(Str::bytes).unwrap_or_else(|| {
                let text;
                (text, numbers) = numbers[1..].split_at(numbers[0].into());
                text
            });
            let filled;
            (filled, target) = target.split_at_mut(piece.len());
            bytes::copy(filled, piece);
        }
    };
    Str::build(len, fill).map(Some)
}

/// Runs `work` on a copy of the first `count` values of the transfer area, given its place on the value stack. A borrow
/// of either must not last across a call, which may write the one and have the collector read the other.
fn with_rooted(count: usize, work: impl FnOnce(Range<usize>) -> Result<Value>) -> Result<Value> {
    let base = stack().len;
    stack().extend(count)?.copy_from_slice(&transfer()[..count]);
    let result = work(base..base + count);
    stack().len = base;
    result
}

/// Concatenates the first `count` values of the transfer area from the right, as the operator associates.
pub(crate) fn concat(frame: *mut Frame, count: usize) -> Result<Value> {
    if let Some(text) = join(&transfer()[..count])? {
        return Ok(text.into());
    }
    with_rooted(count, |Range { start: first, mut end }| {
        while let [.., a, b] = stack().values[first..end] {
            let start = end - stack().values[first..end].iter().rev().take_while(|part| is_text(part)).count().max(2);
            let joined = match (join(&stack().values[start..end])?, binary_metamethod(a, b, Metamethod::Concat)) {
                (Some(text), _) => text.into(),
                (None, Some(method)) => call_metamethod(frame, method, &[a, b])?,
                (None, None) => {
                    let (a, b) = (a.type_name(), b.type_name());
                    return Err(Error::runtime(format!("attempt to concatenate {a} with {b}")));
                }
            };
            (stack().values[start], end) = (joined, start + 1);
        }
        Ok(stack().values[first])
    })
}

/// Joins what `tostring` gives for the first `count` values of the transfer area.
pub(crate) fn interpolate(frame: *mut Frame, count: usize) -> Result<Value> {
    if let Some(text) = join(&transfer()[..count])? {
        return Ok(text.into());
    }
    with_rooted(count, |parts| {
        for at in parts.clone().filter(|&at| !is_text(&stack().values[at])) {
            let text = to_text(frame, stack().values[at])?;
            stack().values[at] = text.into();
        }
        join(&stack().values[parts]).map(Value::from)
    })
}

/// `tostring`
#[inline]
pub(crate) fn to_text(frame: *mut Frame, value: Value) -> Result<Str> {
    static BOOLEANS: [Root; 2] = [const { Root::new() }; 2];
    if let Some(boolean) = value.as_boolean() {
        let known = &BOOLEANS[usize::from(boolean)];
        let make = || Str::new(boolean.to_string()).inspect(|&text| known.set(text));
        return known.get().as_string().map_or_else(make, Ok);
    }
    value.to_str()?.map_or_else(|| other_to_text(frame, value), Ok)
}

#[inline(never)]
fn other_to_text(frame: *mut Frame, value: Value) -> Result<Str> {
    let method = value.metamethod(Metamethod::ToString);
    if !method.is_nil() {
        if let Some(text) = call_metamethod(frame, method, &[value])?.to_str()? {
            return Ok(text);
        }
        // The newest level is a library function, or the Luau function that interpolates.
        let position = Chain::in_place(frame).levels().take(2).map(|level| level.position()).find(|at| !at.is_empty());
        let message = [position.unwrap_or_default(), b"'__tostring' must return a string".into()].concat();
        return Err(Error::with_text(message));
    }
    match (value.as_vector(), value.as_integer()) {
        (Some(vector), _) => {
            let components = vector.0.map(|component| number::Text::new(component.into()));
            Str::new(components.each_ref().map(number::Text::bytes)[..vector.components().len()].join(&b", "[..]))
        }
        (_, Some(integer)) => Str::new(itoa::Buffer::new().format(integer)),
        _ if value.is_nil() => Ok(Type::Nil.name_string()),
        _ => Str::new(format!("{}: 0x{:016x}", value.type_name(), value.identity())),
    }
}
