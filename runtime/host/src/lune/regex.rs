//! `@lune/regex`.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::error::Error;
use std::rc::Rc;

use luauc_core::{Call, Result, Return, Root, Str, Table, Value};
use regex_automata::meta::Regex;
use regex_automata::util::interpolate;
use regex_automata::{PatternID, Span};

use crate::library::{Class, list, module, returned, string, text_argument};

/// An object holds only its pattern, since nothing tells when it dies. This many are kept compiled.
const MAX_COMPILED: usize = 512;

thread_local! {
    static COMPILED: RefCell<BTreeMap<Vec<u8>, Rc<Regex>>> = const { RefCell::new(BTreeMap::new()) };
}

static REGEX: Class = Class {
    name: "Regex",
    metatable: Root::new(),
    methods: &[
        ("captures", captures),
        ("find", find),
        ("isMatch", |call| Ok(this_regex(call)?.is_match(call.string(2)?.bytes()).into())),
        ("replace", |call| replace(call, 1)),
        ("replaceAll", |call| replace(call, usize::MAX)),
        ("split", split),
    ],
    metamethods: &[("__tostring", |call| REGEX.payload(call, 1).map(Return::from))],
    field: |_, _| Ok(Value::NIL),
};
/// Its payload lists the text, and where in the subject that starts.
static MATCH: Class = Class {
    name: "RegexMatch",
    metatable: Root::new(),
    methods: &[],
    metamethods: &[
        ("__len", |call| match_field(MATCH.payload(call, 1)?, b"len").map(Return::from)),
        ("__tostring", |call| match_field(MATCH.payload(call, 1)?, b"text").map(Return::from)),
    ],
    field: match_field,
};
/// Its payload lists the pattern, and then each group's match or `false`.
static CAPTURES: Class = Class {
    name: "RegexCaptures",
    metatable: Root::new(),
    methods: &[("format", format), ("get", get), ("group", group)],
    metamethods: &[
        ("__len", |call| Ok((groups(call)?.len() - 2).into())),
        ("__tostring", |call| returned((groups(call)?.len() - 2).to_string())),
    ],
    field: |_, _| Ok(Value::NIL),
};

pub fn open() -> Result<Table> {
    REGEX.open(|call| REGEX.index(call))?;
    MATCH.open(|call| MATCH.index(call))?;
    CAPTURES.open(|call| CAPTURES.index(call))?;
    module(&[("new", new)], &[])
}

fn new(call: &mut Call) -> Result<Return> {
    let pattern = string(text_argument(call, 1)?)?;
    compiled(call, pattern)?;
    REGEX.instance(pattern).map(Return::from)
}

fn compiled(call: &Call, pattern: Value) -> Result<Rc<Regex>> {
    let pattern = pattern.as_string().expect("a pattern is a string");
    COMPILED.with_borrow_mut(|known| {
        if let Some(regex) = known.get(pattern.bytes()) {
            return Ok(regex.clone());
        }
        let regex = Regex::new(&String::from_utf8_lossy(pattern.bytes()))
            .map_err(|error| call.error(error.source().map_or_else(|| error.to_string(), |cause| cause.to_string())))?;
        if known.len() == MAX_COMPILED {
            known.clear();
        }
        Ok(known.entry(pattern.bytes().into()).or_insert(Rc::new(regex)).clone())
    })
}

fn this_regex(call: &Call) -> Result<Rc<Regex>> {
    compiled(call, REGEX.payload(call, 1)?)
}

fn new_match(subject: Str, span: Span) -> Result<Value> {
    MATCH.instance(Table::from_values(&[string(&subject.bytes()[span])?, span.start.into()])?)
}

fn match_parts(payload: Value) -> (Str, usize) {
    let parts = payload
        .as_table()
        .and_then(|parts| Some((parts.get_at(1).as_string()?, parts.get_at(2).as_number()? as usize)));
    parts.expect("`new_match` made the payload")
}

fn match_field(payload: Value, name: &[u8]) -> Result<Value> {
    let (text, start) = match_parts(payload);
    Ok(match name {
        b"start" => (start + 1).into(),
        b"finish" => (start + text.len()).into(),
        b"len" => text.len().into(),
        b"text" => text.into(),
        _ => Value::NIL,
    })
}

fn find(call: &mut Call) -> Result<Return> {
    let (regex, subject) = (this_regex(call)?, call.string(2)?);
    Ok(regex.find(subject.bytes()).map(|found| new_match(subject, found.span())).transpose()?.into())
}

fn split(call: &mut Call) -> Result<Return> {
    let (regex, subject) = (this_regex(call)?, call.string(2)?);
    list(regex.split(subject.bytes()).map(|span| string(&subject.bytes()[span]))).map(Return::from)
}

fn replace(call: &Call, limit: usize) -> Result<Return> {
    let (regex, subject, template) = (this_regex(call)?, call.string(2)?, call.string(3)?);
    let (subject, template, mut result, mut done) = (subject.bytes(), template.bytes(), Vec::new(), 0);
    for groups in regex.captures_iter(subject).take(limit) {
        let whole = groups.get_match().expect("the iterator gives only matches");
        result.extend_from_slice(&subject[done..whole.start()]);
        groups.interpolate_bytes_into(subject, template, &mut result);
        done = whole.end();
        if result.len() > luauc_core::MAX_BYTES {
            return Err(luauc_core::Error::too_big());
        }
    }
    result.extend_from_slice(&subject[done..]);
    returned(result)
}

fn captures(call: &mut Call) -> Result<Return> {
    let (regex, subject) = (this_regex(call)?, call.string(2)?);
    let mut groups = regex.create_captures();
    regex.captures(subject.bytes(), &mut groups);
    if !groups.is_match() {
        return Ok(Value::NIL.into());
    }
    let matches = groups.iter().map(|span| span.map_or(Ok(Value::FALSE), |span| new_match(subject, span)));
    CAPTURES.instance(list([REGEX.payload(call, 1)].into_iter().chain(matches))?).map(Return::from)
}

fn groups(call: &Call) -> Result<Table> {
    Ok(CAPTURES.payload(call, 1)?.as_table().expect("`captures` made the payload"))
}

fn group_at(groups: Table, index: usize) -> Option<Value> {
    Some(groups.get(index as f64 + 2.0)).filter(|group| group.is_truthy())
}

fn get(call: &mut Call) -> Result<Return> {
    let (groups, index) = (groups(call)?, call.number(2)?);
    call.check(index >= 0.0, 2, "index must not be negative")?;
    Ok(group_at(groups, index as usize).into())
}

fn group(call: &mut Call) -> Result<Return> {
    let (groups, name) = (groups(call)?, text_argument(call, 2)?);
    let index = compiled(call, groups.get_at(1))?.group_info().to_index(PatternID::ZERO, &name);
    Ok(index.and_then(|index| group_at(groups, index)).into())
}

fn format(call: &mut Call) -> Result<Return> {
    let (groups, template) = (groups(call)?, call.string(2)?);
    let (regex, mut result) = (compiled(call, groups.get_at(1))?, Vec::new());
    let append = |index, result: &mut Vec<u8>| {
        if let Some(group) = group_at(groups, index).and_then(Value::as_userdata) {
            result.extend_from_slice(match_parts(group.payload()).0.bytes());
        }
    };
    interpolate::bytes(
        template.bytes(),
        append,
        |name| regex.group_info().to_index(PatternID::ZERO, name),
        &mut result,
    );
    returned(result)
}
