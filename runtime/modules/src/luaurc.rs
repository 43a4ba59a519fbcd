//! Reads the settings in a `.luaurc`.
//!
//! No JSON parser will do. The format has `//` comments, either kind of quotes, trailing commas, and
//! strings whose backslashes stay as they are; and programs can see its error texts.

use crate::{Definitions, Reason};

pub const FILE_NAME: &str = ".luaurc";
/// Those of the checker and linter, whose values only `luauc check` looks at.
const OTHER_KEYS: [&[u8]; 5] = [b"languageMode", b"lint", b"lintErrors", b"typeErrors", b"globals"];

pub fn read(text: &[u8]) -> Result<Definitions, Reason> {
    let mut reader = Reader { text, token: 0..0, keys: Vec::new(), definitions: Vec::new() };
    reader.advance();
    reader.expect(b"{", "'{'")?;
    reader.members()?;
    reader.expect(b"", "end of file")?;
    Ok(reader.definitions)
}

pub fn unreadable(cause: &str) -> Reason {
    format!("could not read the configuration file: {cause}").into()
}

struct Reader<'a> {
    text: &'a [u8],
    /// Empty at the end.
    token: std::ops::Range<usize>,
    /// Those of the objects now open.
    keys: Vec<&'a [u8]>,
    definitions: Definitions,
}

impl<'a> Reader<'a> {
    /// Reads up to the brace that closes the outermost object.
    fn members(&mut self) -> Result<(), Reason> {
        loop {
            if self.accept(b"}") {
                if self.keys.is_empty() {
                    return Ok(());
                }
            } else {
                let key = self.string().ok_or_else(|| self.unexpected("field key"))?;
                self.keys.push(key);
                self.expect(b":", "':'")?;
                if self.accept(b"{") {
                    continue;
                }
                self.value()?;
            }
            self.keys.pop();
            self.comma_before(b"}", "',' or '}'")?;
        }
    }

    fn value(&mut self) -> Result<(), Reason> {
        if !self.accept(b"[") {
            let value = self.string().or_else(|| [&b"true"[..], b"false"].into_iter().find(|word| self.accept(word)));
            return self.setting(value.ok_or_else(|| self.unexpected("field value"))?);
        }
        while !self.accept(b"]") {
            let value = self.string().ok_or_else(|| self.unexpected("array element or ']'"))?;
            self.setting(value)?;
            self.comma_before(b"]", "',' or ']'")?;
        }
        Ok(())
    }

    fn setting(&mut self, value: &[u8]) -> Result<(), Reason> {
        let key = self.keys.join(&b'/');
        if !matches!(self.keys[..], [b"aliases", _]) && !OTHER_KEYS.contains(&self.keys[0]) {
            return Err([&b"Unknown key "[..], &key].concat());
        }
        self.definitions.push((key, value.into()));
        Ok(())
    }

    fn comma_before(&mut self, closer: &[u8], expected: &str) -> Result<(), Reason> {
        if self.current() == closer { Ok(()) } else { self.expect(b",", expected) }
    }

    fn string(&mut self) -> Option<&'a [u8]> {
        quoted(self.current()).inspect(|_| self.advance())
    }

    fn expect(&mut self, token: &[u8], expected: &str) -> Result<(), Reason> {
        if self.accept(token) { Ok(()) } else { Err(self.unexpected(expected)) }
    }

    fn accept(&mut self, token: &[u8]) -> bool {
        (self.current() == token).then(|| self.advance()).is_some()
    }

    fn unexpected(&self, expected: &str) -> Reason {
        let line = 1 + self.text[..self.token.start].iter().filter(|&&byte| byte == b'\n').count();
        let found = match (self.current(), quoted(self.current())) {
            (_, Some(contents)) => format!("\"{}\"", String::from_utf8_lossy(contents)),
            ([], _) => "<eof>".into(),
            ([b'"' | b'\'', ..], _) => "malformed string".into(),
            (b"-", _) if self.text[self.token.end..].starts_with(b"-") => "comment".into(),
            (other, _) => format!("'{}'", String::from_utf8_lossy(other)),
        };
        format!("Expected {expected} at line {line}, got {found} instead").into()
    }

    fn current(&self) -> &'a [u8] {
        &self.text[self.token.clone()]
    }

    fn advance(&mut self) {
        let mut rest = self.text[self.token.end..].trim_ascii_start();
        while rest.starts_with(b"//") {
            rest = rest[rest.iter().position(|&byte| byte == b'\n').unwrap_or(rest.len())..].trim_ascii_start();
        }
        let start = self.text.len() - rest.len();
        self.token = start..start + token_length(rest);
    }
}

fn quoted(token: &[u8]) -> Option<&[u8]> {
    match token {
        [open @ (b'"' | b'\''), contents @ .., close] if open == close => Some(contents),
        _ => None,
    }
}

fn token_length(text: &[u8]) -> usize {
    let Some(quote @ (b'"' | b'\'')) = text.first() else {
        let word = text.iter().take_while(|&&byte| byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii());
        return word.count().max(1).min(text.len());
    };
    let mut length = 1;
    loop {
        match text.get(length) {
            None | Some(b'\r' | b'\n') => return 1,
            Some(byte) if byte == quote => return length + 1,
            Some(byte) => length += if *byte == b'\\' { 2 } else { 1 },
        }
    }
}
