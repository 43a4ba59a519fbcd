//! The string functions with which programs test `_VERSION`, in a [trial](super::trial).

use luauc_modules::Literal;

use super::trial::Value;

/// The first result of a library function, if it can be told.
pub fn call(name: &[u8], arguments: &[Value]) -> Option<Value> {
    let (subject, rest) = arguments.split_first()?;
    let subject = subject.text()?;
    let number = |value: &Value| match value {
        Value::Literal(Literal::Number(number)) if *number >= 1.0 => Some(*number as usize),
        _ => None,
    };
    Some(match (name.strip_prefix(b"string.")?, rest) {
        (b"lower", []) => Value::string(subject.to_ascii_lowercase()),
        (b"upper", []) => Value::string(subject.to_ascii_uppercase()),
        (b"sub", [first, last]) => Value::string(subject.get(number(first)? - 1..number(last)?.min(subject.len()))?),
        (b"find" | b"match", [_, start, ..]) if number(start) != Some(1) => return None,
        (function @ (b"find" | b"match"), [pattern, options @ ..]) => {
            let is_plain = options.get(1).map_or(Some(false), Value::truth)?;
            let pattern = pattern.text()?;
            let (is_anchored, start, is_whole) = if is_plain { (false, pattern, true) } else { plain_start(pattern) };
            let mut windows = subject.windows(Some(start.len()).filter(|&length| length > 0)?);
            match windows.position(|window| window == start).filter(|&index| index == 0 || !is_anchored) {
                None => Value::NIL,
                Some(index) if function == b"find" => Value::Literal(Literal::Number(index as f64 + 1.0)),
                Some(_) if is_whole => Value::string(start),
                // The rest is there to take the version's number apart.
                Some(_) => Value::Something,
            }
        }
        _ => return None,
    })
}

/// Whether a pattern is anchored, the text that every match starts with, and whether that is all of it.
fn plain_start(pattern: &[u8]) -> (bool, &[u8], bool) {
    let body = pattern.strip_prefix(b"^").unwrap_or(pattern);
    let length = body.iter().position(|byte| b"$()%.[*+-?".contains(byte)).unwrap_or(body.len());
    let is_last_optional = body.get(length).is_some_and(|byte| b"*-?".contains(byte));
    (body.len() < pattern.len(), &body[..length.saturating_sub(is_last_optional.into())], length == body.len())
}
