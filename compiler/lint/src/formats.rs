//! The small languages that library functions take in strings. Each reader gives the first fault in a text.

pub(crate) type Checked<T = ()> = Result<T, &'static str>;

const UNFINISHED_CLASS: &str = "unfinished character class";
const SET_IN_RANGE: &str = "character range can't include character sets";

/// For `string.format`.
pub(crate) fn format(text: &[u8]) -> Checked {
    let mut rest = text;
    while let Some(percent) = rest.iter().position(|&byte| byte == b'%') {
        rest = &rest[percent + 1..];
        if !rest.starts_with(b"%") {
            take(&mut rest, usize::MAX, |byte| b"-+ #0".contains(byte));
            take(&mut rest, 2, u8::is_ascii_digit);
            if !take(&mut rest, 1, |&byte| byte == b'.').is_empty() {
                take(&mut rest, 2, u8::is_ascii_digit);
            }
            if !b"*EGXcdefgioqsux".contains(rest.first().ok_or("unfinished format specifier")?) {
                return Err("invalid format specifier: must be a string format specifier or %");
            }
        }
        rest = &rest[1..];
    }
    Ok(())
}

/// For `string.pack` and `unpack`, or for `packsize` if it `needs_fixed_size`.
pub(crate) fn pack(mut text: &[u8], needs_fixed_size: bool) -> Checked {
    while let Some(option) = text.split_off_first() {
        match option {
            b's' | b'z' if needs_fixed_size => return Err("pack specifier must be fixed-size"),
            b'X' if text.first().is_none_or(|next| b" !<=>Xz".contains(next)) => {
                return Err("X must be followed by a size specifier");
            }
            b'c' => _ = size(&mut text)?.ok_or("fixed-sized string format must specify the size")?,
            b'!' | b'I' | b'i' | b's' => {
                if let Some(0 | 17..) = size(&mut text)? {
                    return Err("integer size must be in range [1,16]");
                }
            }
            _ if b" <=>BHJLTXbdfhjlnxz".contains(option) => {}
            _ => return Err("unexpected character; must be a pack specifier or space"),
        }
    }
    Ok(())
}

fn size(text: &mut &[u8]) -> Checked<Option<u32>> {
    const LARGEST: u32 = 2_147_483_639;
    let digits = take(text, usize::MAX, u8::is_ascii_digit);
    match digits.iter().fold(0u32, |size, digit| size.saturating_mul(10).saturating_add(u32::from(digit - b'0'))) {
        size @ ..=LARGEST => Ok((!digits.is_empty()).then_some(size)),
        _ => Err("size specifier is too large"),
    }
}

/// For `find`, `match`, `gmatch` and `gsub`. Gives the number of captures.
pub(crate) fn pattern(mut text: &[u8]) -> Checked<usize> {
    let mut is_closed = Vec::new();
    loop {
        text = match text {
            [] if is_closed.contains(&false) => return Err("expected ) at the end of the string to close a capture"),
            [] => return Ok(is_closed.len()),
            [b'(', rest @ ..] => {
                is_closed.push(false);
                rest
            }
            [b')', rest @ ..] => {
                *is_closed.iter_mut().rfind(|closed| !**closed).ok_or("unexpected ) without a matching (")? = true;
                rest
            }
            [b'[', rest @ ..] | [b'%', b'f', b'[', rest @ ..] => after_set(rest)?,
            [b'%'] => return Err(UNFINISHED_CLASS),
            [b'%', b'f', ..] => return Err("missing set after a frontier pattern"),
            [b'%', b'b', rest @ ..] => rest.get(2..).ok_or("missing brace characters for balanced match")?,
            [b'%', b'0', ..] => return Err("invalid capture reference, must be 1-9"),
            [b'%', digit @ b'1'..=b'9', rest @ ..] => match is_closed.get(usize::from(digit - b'1')) {
                None => return Err("invalid capture reference, must refer to a valid capture"),
                Some(false) => return Err("invalid capture reference, must refer to a closed capture"),
                Some(true) => rest,
            },
            [b'%', escaped, rest @ ..] => class(*escaped).map(|()| rest)?,
            [_, rest @ ..] => rest,
        }
    }
}

/// Reads what follows a `[`, and gives what follows its `]`. A set that is not closed has no other fault.
fn after_set(text: &[u8]) -> Checked<&[u8]> {
    let mut members = text.strip_prefix(b"^").unwrap_or(text);
    members = members.strip_prefix(b"]").unwrap_or(members);
    let mut verdict = Ok(());
    loop {
        let (member, rest) = match members {
            [] => return Err("expected ] at the end of the string to close a set"),
            [b']', rest @ ..] => return verdict.map(|()| rest),
            [b'%', b'0'..=b'9', rest @ ..] => (Err("sets can not contain capture references"), rest),
            [b'%', escaped, b'-', rest @ ..] => (class(*escaped).and(Err(SET_IN_RANGE)), rest),
            [b'%', escaped, rest @ ..] => (class(*escaped), rest),
            [b'-', b'%', ..] => (Err(SET_IN_RANGE), &members[1..]),
            [_, rest @ ..] => (Ok(()), rest),
        };
        (verdict, members) = (verdict.and(member), rest);
    }
}

/// A `%` before other punctuation is legal, but is usually a mistake.
fn class(escaped: u8) -> Checked {
    match escaped.to_ascii_lowercase() {
        known if b"acdglpsuwxz$%()*+-.?[]^".contains(&known) => Ok(()),
        b'a'..=b'z' => Err("invalid character class, must refer to a defined class or its inverse"),
        _ => Err("expected a magic character after %"),
    }
}

/// For `gsub`, with the number of captures in its pattern if that is known.
pub(crate) fn replacement(text: &[u8], captures: Option<usize>) -> Checked {
    each_character(text, |byte, is_escaped| match byte {
        _ if !is_escaped => Ok(()),
        b'0'..=b'9' if captures.is_some_and(|count| usize::from(byte - b'0') > count) => {
            Err("invalid capture index, must refer to pattern capture")
        }
        b'0'..=b'9' | b'%' => Ok(()),
        _ => Err("unexpected replacement character; must be a digit or %"),
    })
}

/// For `os.date`.
pub(crate) fn date(text: &[u8]) -> Checked {
    each_character(text, |byte, is_escaped| match byte {
        0 => Err("date format can not contain null characters"),
        _ if !is_escaped || b"%ABHIMSUWXYZabcdjmpwxyz".contains(&byte) => Ok(()),
        _ => Err("unexpected replacement character; must be a date format specifier or %"),
    })
}

/// Gives `check` each character, and whether a `%` escapes it.
fn each_character(text: &[u8], check: impl Fn(u8, bool) -> Checked) -> Checked {
    let mut bytes = text.iter();
    while let Some(&byte) = bytes.next() {
        match byte {
            b'%' => check(*bytes.next().ok_or("unfinished replacement")?, true)?,
            _ => check(byte, false)?,
        }
    }
    Ok(())
}

/// Removes up to `most` wanted bytes from the front.
fn take<'t>(text: &mut &'t [u8], most: usize, is_wanted: impl Fn(&u8) -> bool) -> &'t [u8] {
    let taken;
    (taken, *text) = text.split_at(text.iter().take(most).take_while(|byte| is_wanted(byte)).count());
    taken
}
