//! The functions that take a pattern: `find`, `match`, `gmatch` and `gsub`.

use std::ops::Range;

use luauc_core::{Call, Function, Result, Return, Str, Table, Value};

use super::pattern::{Capture, Fault, MAX_CAPTURES, Matcher, Pattern};
use super::plain;
use crate::builder::Builder;
use crate::library::{from_start, int_or};

#[inline(always)]
fn or_error<T>(call: &Call, outcome: std::result::Result<T, Fault>) -> Result<T> {
    outcome.map_err(|fault| call.error(fault.message()))
}

#[inline(always)]
fn capture_value(call: &Call, matcher: &Matcher, index: usize, whole: &Range<usize>) -> Result<Value> {
    match or_error(call, matcher.capture(index, whole))? {
        Capture::Text(text) => Str::new(text).map(Value::from),
        Capture::Position(position) => Ok(position.into()),
    }
}

#[inline]
fn push_captures(call: &mut Call, matcher: &Matcher, whole: &Range<usize>) -> Result<usize> {
    for index in 0..matcher.capture_count() {
        call.push(capture_value(call, matcher, index, whole)?)?;
    }
    Ok(matcher.capture_count())
}

/// The captures, or else the whole match.
#[inline]
fn return_captures(call: &mut Call, matcher: &Matcher, whole: &Range<usize>) -> Result<Return> {
    match matcher.capture_count() {
        0 | 1 => capture_value(call, matcher, 0, whole).map(Return::One),
        _ => push_captures(call, matcher, whole).map(Return::Pushed),
    }
}

fn is_anchored(pattern: Str) -> bool {
    pattern.bytes().starts_with(b"^")
}

/// The subject, the pattern, and where to start, counted from zero.
#[inline(always)]
fn search_arguments(call: &Call) -> Result<(Str, Str, usize)> {
    let (subject, pattern) = (call.string(1)?, call.string(2)?);
    Ok((subject, pattern, from_start(int_or(call, 3, 1)?, subject.len()).saturating_sub(1)))
}

pub fn find(call: &mut Call) -> Result<Return> {
    let (subject, source, start) = search_arguments(call)?;
    let is_special = |byte: &u8| matches!(byte, b'^' | b'$' | b'*' | b'+' | b'?' | b'.' | b'(' | b'[' | b'%' | b'-');
    if call.argument(4).is_truthy() || !source.bytes().iter().any(is_special) {
        return match subject.bytes().get(start..).and_then(|rest| plain::find(rest, source.bytes())) {
            Some(at) => call.results([(start + at + 1).into(), (start + at + source.len()).into()]),
            None => Ok(Value::NIL.into()),
        };
    }
    let pattern = Pattern::get(source, is_anchored(source).into())?;
    let mut matcher = Matcher::new(&pattern, subject.bytes());
    let Some(whole) = or_error(call, matcher.search(start, is_anchored(source)))? else { return Ok(Value::NIL.into()) };
    call.push_all(&[(whole.start + 1).into(), whole.end.into()])?;
    push_captures(call, &matcher, &whole).map(|count| Return::Pushed(2 + count))
}

pub fn match_(call: &mut Call) -> Result<Return> {
    let (subject, source, start) = search_arguments(call)?;
    let pattern = Pattern::get(source, is_anchored(source).into())?;
    let mut matcher = Matcher::new(&pattern, subject.bytes());
    match or_error(call, matcher.search(start, is_anchored(source)))? {
        Some(whole) => return_captures(call, &matcher, &whole),
        None => Ok(Value::NIL.into()),
    }
}

/// `gmatch`, which captures the function that its iterators are closures of.
pub fn gmatch_function() -> Result<Function> {
    Function::native("gmatch", gmatch)?.with_captures(&[Function::native("", next_match)?.into()])
}

fn gmatch(call: &mut Call) -> Result<Return> {
    let iterator = call.function().capture(0).as_function().expect("`gmatch` captures a function");
    Ok(iterator.with_captures(&[call.string(1)?.into(), call.string(2)?.into(), 0.into()])?.into())
}

fn next_match(call: &mut Call) -> Result<Return> {
    let this = call.function();
    let (Some(subject), Some(source), Some(start)) =
        (this.capture(0).as_string(), this.capture(1).as_string(), this.capture(2).as_number())
    else {
        unreachable!("`gmatch` sets the captures")
    };
    let pattern = Pattern::get(source, 0)?;
    let mut matcher = Matcher::new(&pattern, subject.bytes());
    let Some(whole) = or_error(call, matcher.search(start as u32 as usize, false))? else { return Ok(Return::NONE) };
    this.set_capture(2, (resume_after(&whole) as u32).into());
    return_captures(call, &matcher, &whole)
}

/// An empty match moves the search on by one byte.
fn resume_after(whole: &Range<usize>) -> usize {
    whole.end.max(whole.start + 1)
}

#[derive(Clone, Copy)]
enum Replacement {
    /// A string without `%`.
    Plain(Str),
    Template(Str),
    Lookup(Table),
    Callback(Function),
}

impl Replacement {
    fn read(call: &Call) -> Result<Replacement> {
        let value = call.argument(3);
        if value.as_string().is_some() || value.as_number().is_some() {
            let text = call.string(3)?;
            return Ok(if text.bytes().contains(&b'%') {
                Replacement::Template(text)
            } else {
                Replacement::Plain(text)
            });
        }
        let other = value.as_table().map(Replacement::Lookup).or(value.as_function().map(Replacement::Callback));
        other.ok_or_else(|| call.type_error(3, "string/function/table"))
    }
}

pub fn gsub(call: &mut Call) -> Result<Return> {
    let (subject, source) = (call.string(1)?, call.string(2)?);
    let limit = int_or(call, 4, i32::MAX)?.min(if is_anchored(source) { 1 } else { i32::MAX });
    let replacement = Replacement::read(call)?;
    let pattern = Pattern::get(source, is_anchored(source).into())?;
    let bytes = subject.bytes();
    let mut matcher = Matcher::new(&pattern, bytes);
    let mut found = if limit > 0 { or_error(call, matcher.search(0, is_anchored(source)))? } else { None };
    if found.is_none() {
        return call.results([subject.into(), 0.into()]);
    }
    let (mut text, mut count, mut copied) = (Builder::new(), 0, 0);
    while let Some(whole) = found {
        text.push(&bytes[copied..whole.start])?;
        let matched = &bytes[whole.clone()];
        match replacement {
            Replacement::Plain(plain) => text.push(plain.bytes())?,
            Replacement::Template(template) => expand(call, template.bytes(), &matcher, &whole, matched, &mut text)?,
            Replacement::Lookup(table) => {
                let value = call.index(table, capture_value(call, &matcher, 0, &whole)?)?;
                substitute(call, value, matched, &mut text)?;
            }
            Replacement::Callback(function) => {
                let value = call_with_captures(call, function, &matcher, &whole)?;
                substitute(call, value, matched, &mut text)?;
            }
        }
        (count, copied) = (count + 1, whole.end);
        found = if count < limit { or_error(call, matcher.search(resume_after(&whole), false))? } else { None };
    }
    text.push(&bytes[copied..])?;
    call.results([text.finish()?.into(), count.into()])
}

fn call_with_captures(call: &mut Call, function: Function, matcher: &Matcher, whole: &Range<usize>) -> Result<Value> {
    if matcher.capture_count() <= 1 {
        return call.call(function, &[capture_value(call, matcher, 0, whole)?]);
    }
    let arguments = &mut [Value::NIL; MAX_CAPTURES][..matcher.capture_count()];
    for (index, argument) in arguments.iter_mut().enumerate() {
        *argument = capture_value(call, matcher, index, whole)?;
    }
    call.call(function, arguments)
}

#[inline]
fn substitute(call: &Call, value: Value, matched: &[u8], text: &mut Builder) -> Result<()> {
    match text.push_plain(value)? {
        true => Ok(()),
        false if !value.is_truthy() => text.push(matched),
        false => Err(call.error(format!("invalid replacement value (a {})", value.type_name()))),
    }
}

fn expand(
    call: &Call,
    mut template: &[u8],
    matcher: &Matcher,
    whole: &Range<usize>,
    matched: &[u8],
    text: &mut Builder,
) -> Result<()> {
    while let Some(escape) = plain::find_byte(template, b'%') {
        text.push(&template[..escape])?;
        match template.get(escape + 1) {
            Some(b'%') => text.push_byte(b'%')?,
            Some(b'0') => text.push(matched)?,
            Some(digit @ b'1'..=b'9') => match or_error(call, matcher.capture(usize::from(digit - b'1'), whole))? {
                Capture::Text(captured) => text.push(captured)?,
                Capture::Position(position) => text.push(itoa::Buffer::new().format(position).as_bytes())?,
            },
            _ => return Err(call.error("invalid use of '%' in replacement string")),
        }
        template = &template[escape + 2..];
    }
    text.push(template)
}
