//! String literals and interpolated strings.

use super::cursor::error;
use super::{Parsed, Parser};
use crate::ast::{Bytes, Expr, ExprKind};
use crate::literal;
use crate::token::{Brace, Kind};

pub(super) const UNFINISHED: &str = "Malformed string; did you forget to finish it?";
pub(super) const DOUBLE_BRACES: &str =
    r"Double braces are not permitted within interpolated strings; did you mean '\{'?";
const NO_BACKTICK: &str = "Malformed interpolated string; did you forget to add a '`'?";

impl Parser<'_> {
    /// The value of the current token, which is a string or a piece of an interpolated one.
    pub(super) fn string_value(&self) -> Parsed<Bytes> {
        let contents = self.token().contents(self.source);
        if self.is(Kind::LongString) {
            return Ok(literal::long_string(contents));
        }
        literal::quoted_string(contents)
            .ok_or_else(|| self.error_here("String literal contains malformed escape sequence"))
    }

    pub(super) fn interpolation(&mut self) -> Parsed<Box<Expr>> {
        let first = self.at;
        let (mut strings, mut values) = (Vec::new(), Vec::new());
        while self.interpolation_piece(first, &mut strings)? {
            let piece = self.at - 1;
            values.push(*self.expression()?);
            if !self.is_at_next_piece(piece)? {
                strings.push(Bytes::default());
                break;
            }
        }
        self.node(first, ExprKind::Interpolation { strings, values })
    }

    /// Passes one piece of text, and tells whether an expression follows.
    #[inline(never)]
    fn interpolation_piece(&mut self, first: usize, strings: &mut Vec<Bytes>) -> Parsed<bool> {
        let piece = *self.token();
        let Ok(text) = self.string_value() else {
            return Err(error(
                self.tokens[first].span.to(piece.span),
                "Interpolated string literal contains malformed escape sequence",
            ));
        };
        strings.push(text);
        self.advance();
        match (piece.kind, self.kind()) {
            (Kind::InterpolationEnd | Kind::InterpolationWhole, _) => Ok(false),
            (_, Kind::InterpolationMiddle | Kind::InterpolationEnd) => {
                Err(error(piece.span, "Malformed interpolated string, expected expression inside '{}'"))
            }
            (_, Kind::BrokenString) => Err(error(piece.span, NO_BACKTICK)),
            _ => Ok(true),
        }
    }

    /// Checks what comes after the expression that follows token `piece`.
    #[inline(never)]
    fn is_at_next_piece(&mut self, piece: usize) -> Parsed<bool> {
        let piece = self.tokens[piece].span;
        match self.kind() {
            Kind::InterpolationStart | Kind::InterpolationMiddle | Kind::InterpolationEnd => Ok(true),
            Kind::DoubleBrace => Err(error(piece, DOUBLE_BRACES)),
            Kind::BrokenString | Kind::Eof => {
                self.eat(Kind::BrokenString);
                match self.token().open_brace {
                    None => Err(error(self.previous_span(), NO_BACKTICK)),
                    Some(Brace::Interpolation) => {
                        Err(error(self.previous_span(), "Malformed interpolated string; did you forget to add a '}'?"))
                    }
                    // The official parser leaves the complaint to the table around the string.
                    Some(Brace::Table) => Ok(false),
                }
            }
            _ => Err(self.unexpected_at(piece, "Malformed interpolated string, got ", "")),
        }
    }
}
