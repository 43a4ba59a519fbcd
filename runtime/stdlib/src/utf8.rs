//! The `utf8` library.

use luauc_core::shortcut::{Results, Shortcut, size};
use luauc_core::{Call, Function, Result, Return, Str, Table, Value, number};

use crate::builder::Builder;
use crate::library::{Functions, add_library, check_slice_fits, from_start, int_or};

const CHARACTER_PATTERN: &[u8] = b"[\0-\x7F\xC2-\xF4][\x80-\xBF]*";
const MAX_CODE: u32 = 0x10FFFF;

const FUNCTIONS: &Functions = &[("char", char), ("codepoint", codepoint), ("len", len), ("offset", offset)];

pub fn open(globals: Table) -> Result<()> {
    let library = add_library(globals, "utf8", FUNCTIONS)?;
    library.set_named("charpattern", Str::new(CHARACTER_PATTERN)?)?;
    let iterator = Function::native("", next_code)?.with_shortcut::<NextCode>();
    library.set_named("codes", Function::native("codes", codes)?.with_captures(&[iterator.into()])?)
}

#[inline]
fn continues_at(text: &[u8], at: usize) -> bool {
    text.get(at).is_some_and(|byte| byte & 0xC0 == 0x80)
}

/// The code that starts at `at`, and where it ends. None for a surrogate, or a form that is too long or cut short.
#[inline]
fn decode(text: &[u8], at: usize) -> Option<(u32, usize)> {
    let lead = *text.get(at)?;
    if lead.is_ascii() {
        return Some((lead.into(), at + 1));
    }
    let len = lead.leading_ones() as usize;
    let tail = text.get(at + 1..at + len).filter(|_| (2..=4).contains(&len))?;
    let append = |code: u32, &byte: &u8| (byte & 0xC0 == 0x80).then(|| code << 6 | u32::from(byte & 0x3F));
    let code = tail.iter().try_fold(u32::from(lead & 0x7F >> len), append)?;
    (char::from_u32(code)?.len_utf8() == len).then_some((code, at + len))
}

/// Surrogates are allowed, so `char` cannot do this.
fn encode(code: u32, text: &mut Builder) -> Result<()> {
    let tail = |shift: u32| 0x80 | (code >> shift) as u8 & 0x3F;
    match code {
        ..0x80 => text.push_byte(code as u8),
        0x80..0x800 => text.push(&[0xC0 | (code >> 6) as u8, tail(0)]),
        0x800..0x10000 => text.push(&[0xE0 | (code >> 12) as u8, tail(6), tail(0)]),
        _ => text.push(&[0xF0 | (code >> 18) as u8, tail(12), tail(6), tail(0)]),
    }
}

/// The start of the character after the one at `at`.
#[inline]
fn next_start(text: &[u8], mut at: usize) -> usize {
    at += 1;
    while continues_at(text, at) {
        at += 1;
    }
    at
}

/// The start of the character that `at` is in.
fn own_start(text: &[u8], mut at: usize) -> usize {
    while at > 0 && continues_at(text, at) {
        at -= 1;
    }
    at
}

fn char(call: &mut Call) -> Result<Return> {
    let mut text = Builder::new();
    for position in 1..=call.count() {
        let code = call.int(position)? as u32;
        call.check(code <= MAX_CODE, position, "value out of range")?;
        encode(code, &mut text)?;
    }
    Ok(text.finish()?.into())
}

fn codepoint(call: &mut Call) -> Result<Return> {
    let text = call.string(1)?;
    let first = from_start(int_or(call, 2, 1)?, text.len());
    let last = call.optional(3, Call::int)?.map_or(first, |last| from_start(last, text.len()));
    call.check(first >= 1, 2, "out of range")?;
    call.check(last <= text.len(), 3, "out of range")?;
    let (mut at, mut count) = (first - 1, 0);
    check_slice_fits(call, last.saturating_sub(at))?;
    while at < last {
        let (code, end) = decode(text.bytes(), at).ok_or_else(|| call.error("invalid UTF-8 code"))?;
        call.push(code)?;
        (at, count) = (end, count + 1);
    }
    Ok(Return::Pushed(count))
}

fn len(call: &mut Call) -> Result<Return> {
    let text = call.string(1)?;
    let (first, last) = (from_start(int_or(call, 2, 1)?, text.len()), from_start(int_or(call, 3, -1)?, text.len()));
    call.check((1..=text.len() + 1).contains(&first), 2, "initial position out of string")?;
    call.check(last <= text.len(), 3, "final position out of string")?;
    let (text, mut at, mut count) = (text.bytes(), first - 1, 0usize);
    while at < last {
        if let Some(word) = text[at..last].first_chunk::<8>().filter(|word| word.is_ascii()) {
            (at, count) = (at + word.len(), count + word.len());
            continue;
        }
        let Some((_, end)) = decode(text, at) else { return call.results([Value::NIL, (at + 1).into()]) };
        (at, count) = (end, count + 1);
    }
    Ok(count.into())
}

fn offset(call: &mut Call) -> Result<Return> {
    let (text, count) = (call.string(1)?, call.int(2)?);
    let text = text.bytes();
    let start = from_start(int_or(call, 3, if count < 0 { text.len() as i32 + 1 } else { 1 })?, text.len());
    call.check((1..=text.len() + 1).contains(&start), 3, "position out of range")?;
    let at = start - 1;
    let found = match count {
        0 => Some(own_start(text, at)),
        _ if continues_at(text, at) => return Err(call.error("initial position is a continuation byte")),
        ..0 => (count..0).try_fold(at, |at, _| Some(own_start(text, at.checked_sub(1)?))),
        _ => (1..count).try_fold(at, |at, _| (at < text.len()).then(|| next_start(text, at))),
    };
    Ok(found.map(|at| at + 1).into())
}

fn codes(call: &mut Call) -> Result<Return> {
    call.results([call.function().capture(0), call.string(1)?.into(), 0.into()])
}

/// The position and the code of the character after the one at `previous`, which count from 1. None if it is invalid.
#[inline(always)]
fn code_after(text: &[u8], previous: usize) -> Option<Results> {
    let at = previous.checked_sub(1).map_or(0, |at| next_start(text, at));
    if at >= text.len() {
        return Some(Results::Nothing);
    }
    let (code, end) = decode(text, at)?;
    (!continues_at(text, end)).then(|| Results::Two((at as u32 + 1).into(), code.into()))
}

fn next_code(call: &mut Call) -> Result<Return> {
    let (text, previous) = (call.string(1)?, call.argument(2).to_number().map_or(0, number::to_i32));
    match code_after(text.bytes(), previous.max(0) as usize) {
        Some(Results::Two(position, code)) => call.results([position, code]),
        Some(_) => Ok(Return::NONE),
        None => Err(call.error("invalid UTF-8 code")),
    }
}

struct NextCode;

impl Shortcut for NextCode {
    #[inline(always)]
    fn apply(_: u32, [text, previous, ..]: [Value; 4]) -> Option<Results> {
        code_after(text.as_string()?.bytes(), size(previous)?)
    }
}
