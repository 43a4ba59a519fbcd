//! Moves over the tokens, and reports those that are not what the grammar asks for.

use super::{Parsed, Parser};
use crate::SyntaxError;
use crate::ast::{Name, Span};
use crate::token::{Kind, Token};

/// A bracket or keyword that something later has to close.
#[derive(Clone, Copy)]
pub(super) struct Opener {
    pub kind: Kind,
    pub line: u32,
    pub column: u32,
}

#[cold]
pub(super) fn error(span: Span, message: &str) -> Box<SyntaxError> {
    Box::new(SyntaxError::new(span, message.as_bytes()))
}

/// An error whose message quotes some source bytes.
#[cold]
pub(super) fn error_about(span: Span, before: &str, subject: &[u8], after: &str) -> Box<SyntaxError> {
    Box::new(SyntaxError::new(span, &[before.as_bytes(), subject, after.as_bytes()].concat()))
}

impl<'s> Parser<'s> {
    pub(super) fn token(&self) -> &Token {
        &self.tokens[self.at]
    }

    pub(super) fn ahead(&self, distance: usize) -> &Token {
        &self.tokens[(self.at + distance).min(self.tokens.len() - 1)]
    }

    pub(super) fn kind(&self) -> Kind {
        self.token().kind
    }

    pub(super) fn span(&self) -> Span {
        self.token().span
    }

    pub(super) fn text(&self) -> &'s [u8] {
        self.token().text(self.source)
    }

    pub(super) fn previous_span(&self) -> Span {
        match self.at.checked_sub(1) {
            Some(previous) => self.tokens[previous].span,
            None => Span { start: 0, end: 0, first_line: 1, last_line: 1 },
        }
    }

    /// From the token with index `first` to the last one passed.
    pub(super) fn span_from(&self, first: usize) -> Span {
        self.tokens[first].span.to(self.previous_span())
    }

    /// The empty span just after the last token passed.
    pub(super) fn after_previous(&self) -> Span {
        let previous = self.previous_span();
        Span { start: previous.end, first_line: previous.last_line, ..previous }
    }

    pub(super) fn is(&self, kind: Kind) -> bool {
        self.kind() == kind
    }

    pub(super) fn is_char(&self, byte: u8) -> bool {
        self.is(Kind::Char(byte))
    }

    /// Whether this is a name that only some places treat as a keyword.
    pub(super) fn is_word(&self, word: &str) -> bool {
        self.is(Kind::Name) && self.text() == word.as_bytes()
    }

    pub(super) fn is_name_before(&self, next: Kind) -> bool {
        self.is(Kind::Name) && self.ahead(1).kind == next
    }

    pub(super) fn advance(&mut self) {
        self.at = (self.at + 1).min(self.tokens.len() - 1);
    }

    pub(super) fn eat(&mut self, kind: Kind) -> bool {
        let found = self.is(kind);
        if found {
            self.advance();
        }
        found
    }

    pub(super) fn eat_char(&mut self, byte: u8) -> bool {
        self.eat(Kind::Char(byte))
    }

    pub(super) fn expect(&mut self, kind: Kind, construct: &str) -> Parsed<()> {
        if self.eat(kind) { Ok(()) } else { Err(self.missing(&kind.expected(), construct)) }
    }

    /// Passes a name. `construct` is for the message, and may be empty.
    pub(super) fn word(&mut self, construct: &str) -> Parsed<&'s [u8]> {
        let text = self.text();
        if self.eat(Kind::Name) { Ok(text) } else { Err(self.missing("identifier", construct)) }
    }

    pub(super) fn name(&mut self, construct: &str) -> Parsed<Name> {
        let span = self.span();
        Ok(Name { text: self.word(construct)?.into(), span })
    }

    /// Passes the current token, which opens something.
    pub(super) fn open(&mut self) -> Opener {
        let Token { kind, span, column, .. } = *self.token();
        self.advance();
        Opener { kind, line: span.first_line, column }
    }

    pub(super) fn expect_open(&mut self, kind: Kind, construct: &str) -> Parsed<Opener> {
        if self.is(kind) { Ok(self.open()) } else { Err(self.missing(&kind.expected(), construct)) }
    }

    pub(super) fn close(&mut self, bracket: u8, opener: Opener) -> Parsed<()> {
        if self.eat_char(bracket) { Ok(()) } else { Err(self.unclosed(Kind::Char(bracket), opener, "")) }
    }

    /// Passes the `end` or `until` of a block.
    #[inline(never)]
    pub(super) fn close_block(&mut self, closer: Kind, opener: Opener) -> Parsed<()> {
        if !self.is(closer) {
            let hint = self
                .misindented
                .filter(|inner| inner.line > opener.line)
                .map(|inner| format!("; did you forget to close {} at line {}?", inner.kind.expected(), inner.line));
            return Err(self.unclosed(closer, opener, &hint.unwrap_or_default()));
        }
        let is_aligned = self.span().first_line == opener.line || self.token().column == opener.column;
        if !is_aligned && self.misindented.is_none_or(|earlier| earlier.line < opener.line) {
            self.misindented = Some(opener);
        }
        self.advance();
        Ok(())
    }

    #[cold]
    pub(super) fn error_here(&self, message: &str) -> Box<SyntaxError> {
        error(self.span(), message)
    }

    /// An error at the current token, whose message names that token.
    #[cold]
    pub(super) fn unexpected(&self, before: &str, after: &str) -> Box<SyntaxError> {
        self.unexpected_at(self.span(), before, after)
    }

    #[cold]
    pub(super) fn unexpected_at(&self, span: Span, before: &str, after: &str) -> Box<SyntaxError> {
        error_about(span, before, &self.token().describe(self.source), after)
    }

    #[cold]
    fn missing(&self, wanted: &str, construct: &str) -> Box<SyntaxError> {
        let joint = if construct.is_empty() { "" } else { " when parsing " };
        self.unexpected(&format!("Expected {wanted}{joint}{construct}, got "), "")
    }

    #[cold]
    pub(super) fn unclosed(&self, closer: Kind, opener: Opener, hint: &str) -> Box<SyntaxError> {
        let (unit, place) =
            if self.span().first_line == opener.line { ("column", opener.column) } else { ("line", opener.line) };
        let (closer, opener) = (closer.expected(), opener.kind.expected());
        self.unexpected(&format!("Expected {closer} (to close {opener} at {unit} {place}), got "), hint)
    }
}
