//! The error that parsing stops at.

use std::fmt;

use crate::ast::{Bytes, Span};

/// The first error in a source text. `loadstring` reports it as `chunk:LINE: MESSAGE`, where the
/// line is `span.first_line`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub span: Span,
    /// The message for people, with any bytes that are not UTF-8 replaced.
    pub message: String,
    /// The message for programs. It can quote a string literal, which need not be UTF-8.
    pub message_bytes: Bytes,
}

impl SyntaxError {
    pub(crate) fn new(span: Span, message: &[u8]) -> SyntaxError {
        SyntaxError { span, message: String::from_utf8_lossy(message).into_owned(), message_bytes: message.into() }
    }
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.span.first_line, self.message)
    }
}

impl std::error::Error for SyntaxError {}
