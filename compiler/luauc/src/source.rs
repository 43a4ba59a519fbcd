//! A source file, read and decoded.

use std::path::{Path, PathBuf};

use luauc_syntax::{Chunk, Span, SyntaxError};

use crate::diagnostic::{self, Diagnostic, Result};

const ZERO_BYTE: &str = "a zero byte ends the source here, and the rest is ignored";
const BARE_LINE_ENDS: &str = "a carriage return alone does not count as a line end; save the file with LF or CRLF";

#[derive(Clone)]
pub struct Source {
    /// As messages name it.
    pub path: PathBuf,
    pub text: Vec<u8>,
}

impl Source {
    pub fn read(path: &Path) -> Result<Source> {
        Source::decode(path).map_err(|cause| Diagnostic::error(format!("cannot read {}: {cause}", path.display())))
    }

    /// As [`Source::read`], with an error that does not name the file.
    pub fn decode(path: &Path) -> std::result::Result<Source, String> {
        if path.metadata().is_ok_and(|file| file.len() >= u32::MAX.into()) {
            return Err("it is over the limit of 4 GiB".into());
        }
        let bytes = std::fs::read(path).map_err(|error| diagnostic::cause(&error))?;
        let text = luauc_syntax::decode_source(&bytes).map_err(|error| error.to_string())?;
        Ok(Source { path: path.into(), text: text.into_owned() })
    }

    pub fn parse(&self) -> Result<Chunk> {
        luauc_syntax::parse(&self.text).map_err(|error| self.syntax_error(&error))
    }

    /// For a text that parsed, and that the official VM reads without a word in a way that can hardly be meant.
    pub fn misreading(&self) -> Option<Diagnostic> {
        let end = self.text.iter().position(|&byte| byte == 0);
        let end = end.filter(|&end| self.text[end..].iter().any(u8::is_ascii_graphic));
        let (offset, title) = end.zip(Some(ZERO_BYTE)).or_else(|| self.bare_line_end().zip(Some(BARE_LINE_ENDS)))?;
        Some(Diagnostic::error(title).at(&self.path, &self.text, offset..offset + 1))
    }

    /// The first carriage return, if most lines end with only that.
    fn bare_line_end(&self) -> Option<usize> {
        let count = |wanted| self.text.iter().filter(|&&byte| byte == wanted).count();
        self.text.iter().position(|&byte| byte == b'\r').filter(|_| count(b'\r') > 2 * count(b'\n') + 1)
    }

    pub fn syntax_error(&self, error: &SyntaxError) -> Diagnostic {
        let cause = likely_cause(&self.text, error.span.start as usize);
        let cause = cause.or_else(|| self.bare_line_end().and(Some(BARE_LINE_ENDS)));
        cause.into_iter().fold(self.error(error.span, &error.message), Diagnostic::help)
    }

    pub fn error(&self, span: Span, title: impl Into<String>) -> Diagnostic {
        Diagnostic::error(title).at(&self.path, &self.text, span.start as usize..span.end as usize)
    }
}

/// Names what editors and word processors put into text unseen.
pub fn likely_cause(text: &[u8], offset: usize) -> Option<&'static str> {
    let rest = text.get(offset..)?;
    Some(match rest.utf8_chunks().next()?.valid().chars().next() {
        Some('\u{2018}'..='\u{201f}') => "this is a curly quote; type a straight one, \" or '",
        Some('\u{a0}' | '\u{2007}' | '\u{202f}') => "this is a non-breaking space; type a plain one",
        Some('\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}') => "this is an invisible character; delete it",
        Some('\u{2010}'..='\u{2015}' | '\u{2212}') => "this is a typographic dash; type a plain -",
        Some('\x1b') => "this starts a terminal's colour code; delete it",
        Some('\0') => ZERO_BYTE,
        // These bytes are the same characters in Windows-1252.
        None if matches!(rest[0], 0x91..=0x94) => "this is a curly quote; type a straight one, \" or '",
        None if rest[0] == 0xa0 => "this is a non-breaking space; type a plain one",
        _ => return None,
    })
}

/// Why a name in a path may look like that of a file and yet differ.
pub fn odd_spelling(name: &[u8]) -> Option<&'static str> {
    let Ok(name) = str::from_utf8(name) else {
        return Some("the name is not UTF-8; the file that gives it may be in a code page such as Windows-1252");
    };
    name.contains(|letter| matches!(letter, '\u{300}'..='\u{36f}'))
        .then_some("the name has an accent as a separate character, as macOS writes it; type the letter again")
}
