//! A source file, read and decoded.

use std::path::{Path, PathBuf};

use luauc_syntax::{Chunk, Span, SyntaxError};

use crate::diagnostic::{Diagnostic, Result};

#[derive(Clone)]
pub struct Source {
    /// As messages name it.
    pub path: PathBuf,
    pub text: Vec<u8>,
}

impl Source {
    pub fn read(path: &Path) -> Result<Source> {
        let bytes = std::fs::read(path).map_err(|error| Diagnostic::io("read", path, error))?;
        let text = luauc_syntax::decode_source(&bytes)
            .map_err(|error| Diagnostic::error(format!("cannot read {}: {error}", path.display())))?;
        Ok(Source { path: path.into(), text: text.into_owned() })
    }

    pub fn parse(&self) -> Result<Chunk> {
        luauc_syntax::parse(&self.text).map_err(|error| self.syntax_error(&error))
    }

    pub fn syntax_error(&self, error: &SyntaxError) -> Diagnostic {
        self.error(error.span, &error.message)
    }

    pub fn error(&self, span: Span, title: impl Into<String>) -> Diagnostic {
        Diagnostic::error(title).at(&self.path, &self.text, span.start as usize..span.end as usize)
    }
}
