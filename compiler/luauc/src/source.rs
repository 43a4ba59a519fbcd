//! A source file, read and decoded.

use std::path::{Path, PathBuf};

use luauc_syntax::{Chunk, Span, SyntaxError};

use crate::diagnostic::{self, Diagnostic, Result};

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
        let bytes = std::fs::read(path).map_err(|error| diagnostic::cause(&error))?;
        // The parser takes a zero byte for the end, so such a file would pass for an empty program or a baffling one.
        if matches!(bytes[..], [0, 1..=0x7f, ..] | [1..=0x7f, 0, _, 0, ..]) {
            return Err("it looks like UTF-16 without a byte-order mark; save it as UTF-8".into());
        }
        if bytes.starts_with(b"\x7fELF") {
            return Err("it is an executable, not Luau source".into());
        }
        let text = luauc_syntax::decode_source(&bytes).map_err(|error| error.to_string())?;
        Ok(Source { path: path.into(), text: text.into_owned() })
    }

    pub fn parse(&self) -> Result<Chunk> {
        luauc_syntax::parse(&self.text).map_err(|error| self.syntax_error(&error))
    }

    /// For a text that parsed. As officially, a zero byte ends it without a word.
    pub fn ignored_end(&self) -> Option<Diagnostic> {
        let end = self.text.iter().position(|&byte| byte == 0)?;
        let warning = Diagnostic::error("a zero byte ends the source here, and the rest is ignored");
        self.text[end..].iter().any(u8::is_ascii_graphic).then(|| warning.at(&self.path, &self.text, end..end + 1))
    }

    pub fn syntax_error(&self, error: &SyntaxError) -> Diagnostic {
        let diagnostic = self.error(error.span, &error.message);
        match likely_cause(&self.text, error.span.start as usize) {
            Some(cause) => diagnostic.help(cause),
            None => diagnostic,
        }
    }

    pub fn error(&self, span: Span, title: impl Into<String>) -> Diagnostic {
        Diagnostic::error(title).at(&self.path, &self.text, span.start as usize..span.end as usize)
    }
}

/// Names what editors and word processors put into text unseen.
fn likely_cause(text: &[u8], offset: usize) -> Option<&'static str> {
    let rest = text.get(offset..)?;
    Some(match rest.utf8_chunks().next()?.valid().chars().next() {
        Some('\u{2018}'..='\u{201f}') => "this is a curly quote; type a straight one, \" or '",
        Some('\u{a0}' | '\u{2007}' | '\u{202f}') => "this is a non-breaking space; type a plain one",
        Some('\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}') => "this is an invisible character; delete it",
        Some('\u{2010}'..='\u{2015}' | '\u{2212}') => "this is a typographic dash; type a plain -",
        // These bytes are the same characters in Windows-1252.
        None if matches!(rest[0], 0x91..=0x94) => "this is a curly quote; type a straight one, \" or '",
        None if rest[0] == 0xa0 => "this is a non-breaking space; type a plain one",
        _ => return None,
    })
}
