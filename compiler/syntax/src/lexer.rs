//! Cuts source bytes into tokens.
//!
//! It never fails. Bad text becomes a token too, because the message depends on what the parser
//! expected in that place.

use crate::ast::{BinaryOp, HotComment, Span};
use crate::literal::is_space;
use crate::token::{Brace, Kind, Token};

/// The tokens, of which the last and only the last is `Eof`, and the hot comments.
pub(crate) fn tokenize(source: &[u8]) -> (Vec<Token>, Vec<HotComment>) {
    let mut lexer = Lexer::new(source);
    let mut tokens = Vec::with_capacity(source.len() / 6);
    let mut hot_comments = Vec::new();
    loop {
        lexer.skip_space();
        let (start, first_line) = (lexer.at, lexer.line);
        let column = (start - lexer.line_start + 1) as u32;
        let kind = lexer.scan();
        let span = Span { start: start as u32, end: lexer.at as u32, first_line, last_line: lexer.line };
        if let Some(kind) = kind {
            tokens.push(Token { kind, span, column, open_brace: lexer.braces.last().copied() });
            if kind == Kind::Eof {
                return (tokens, hot_comments);
            }
        } else if let Some(text) = source[start..lexer.at].strip_prefix(b"--!") {
            let length = text.iter().rposition(|&byte| !is_space(byte)).map_or(0, |last| last + 1);
            hot_comments.push(HotComment { text: text[..length].into(), span, is_header: tokens.is_empty() });
        }
    }
}

/// The number of tokens and comments, which bounds the memory that parsing takes.
pub fn count_tokens(source: &[u8]) -> usize {
    let mut lexer = Lexer::new(source);
    let kinds = std::iter::repeat_with(|| {
        lexer.skip_space();
        lexer.scan()
    });
    kinds.take_while(|&kind| kind != Some(Kind::Eof)).count()
}

struct Lexer<'s> {
    source: &'s [u8],
    at: usize,
    line: u32,
    line_start: usize,
    /// The open braces from the outermost interpolation inward: they tell which `}` resumes a string.
    braces: Vec<Brace>,
}

fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

impl<'s> Lexer<'s> {
    fn new(source: &'s [u8]) -> Lexer<'s> {
        // The official VM takes a zero byte for the end of the text, wherever it is.
        let source = &source[..source.iter().position(|&byte| byte == 0).unwrap_or(source.len())];
        Lexer { source, at: 0, line: 1, line_start: 0, braces: Vec::new() }
    }

    fn rest(&self) -> &'s [u8] {
        &self.source[self.at..]
    }

    fn take(&mut self, length: usize, kind: Kind) -> Kind {
        self.at += length;
        kind
    }

    /// Passes one byte, which may be a line feed. A lone carriage return starts no line.
    fn step(&mut self) {
        let Some(&byte) = self.rest().first() else { return };
        self.at += 1;
        if byte == b'\n' {
            self.line += 1;
            self.line_start = self.at;
        }
    }

    fn skip_space(&mut self) {
        while self.rest().first().is_some_and(|&byte| is_space(byte)) {
            self.step();
        }
    }

    /// `wanted` must refuse line feeds.
    fn skip_while(&mut self, wanted: impl Fn(u8) -> bool) -> &'s [u8] {
        let rest = self.rest();
        let length = rest.iter().take_while(|&&byte| wanted(byte)).count();
        self.at += length;
        &rest[..length]
    }

    /// Passes one token, or a comment, for which it gives `None`.
    fn scan(&mut self) -> Option<Kind> {
        use BinaryOp::*;
        Some(match *self.rest() {
            [] => Kind::Eof,
            [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => Kind::of_word(self.skip_while(is_word_byte)),
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => self.number(),
            [b'-', b'-', ..] => return self.comment(),
            [quote @ (b'"' | b'\''), ..] => self.quoted_string(quote),
            [b'[', b'[' | b'=', ..] => match self.open_long_bracket() {
                Some(level) if self.close_long_bracket(level) => Kind::LongString,
                _ => Kind::BrokenString,
            },
            [b'`', ..] => self.interpolation_piece(Kind::InterpolationStart, Kind::InterpolationWhole),
            [b'{', ..] => {
                if !self.braces.is_empty() {
                    self.braces.push(Brace::Table);
                }
                self.take(1, Kind::Char(b'{'))
            }
            [b'}', ..] => match self.braces.pop() {
                Some(Brace::Interpolation) => {
                    self.interpolation_piece(Kind::InterpolationMiddle, Kind::InterpolationEnd)
                }
                _ => self.take(1, Kind::Char(b'}')),
            },
            [b'@', b'[', ..] => self.take(2, Kind::AttributeList),
            [b'@', b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => {
                self.at += 1;
                self.skip_while(is_word_byte);
                Kind::Attribute
            }
            [b'@', ..] => self.take(1, Kind::Attribute),
            [b'.', b'.', b'.', ..] => self.take(3, Kind::Ellipsis),
            [b'.', b'.', b'=', ..] => self.take(3, Kind::CompoundAssign(Concat)),
            [b'/', b'/', b'=', ..] => self.take(3, Kind::CompoundAssign(FloorDiv)),
            [b'+', b'=', ..] => self.take(2, Kind::CompoundAssign(Add)),
            [b'-', b'=', ..] => self.take(2, Kind::CompoundAssign(Sub)),
            [b'*', b'=', ..] => self.take(2, Kind::CompoundAssign(Mul)),
            [b'/', b'=', ..] => self.take(2, Kind::CompoundAssign(Div)),
            [b'%', b'=', ..] => self.take(2, Kind::CompoundAssign(Mod)),
            [b'^', b'=', ..] => self.take(2, Kind::CompoundAssign(Pow)),
            [b'.', b'.', ..] => self.take(2, Kind::Operator(Concat)),
            [b'/', b'/', ..] => self.take(2, Kind::Operator(FloorDiv)),
            [b'=', b'=', ..] => self.take(2, Kind::Operator(Eq)),
            [b'~', b'=', ..] => self.take(2, Kind::Operator(Ne)),
            [b'<', b'=', ..] => self.take(2, Kind::Operator(Le)),
            [b'>', b'=', ..] => self.take(2, Kind::Operator(Ge)),
            [b'-', b'>', ..] => self.take(2, Kind::Arrow),
            [b':', b':', ..] => self.take(2, Kind::DoubleColon),
            [lead @ 0xc0..=0xf7, ref tail @ ..] => {
                let wanted = lead.leading_ones() as usize - 1;
                let found = tail.iter().take(wanted).take_while(|&&byte| byte & 0xc0 == 0x80).count();
                self.take(1 + found, Kind::NotAscii)
            }
            [0x80..=0xff, ..] => self.take(1, Kind::NotAscii),
            [byte, ..] => self.take(1, Kind::Char(byte)),
        })
    }

    /// Takes all that looks like part of a number, so that `1x` is one bad number and not two tokens.
    fn number(&mut self) -> Kind {
        self.skip_while(|byte| matches!(byte, b'0'..=b'9' | b'.' | b'_'));
        if let [b'e' | b'E', b'+' | b'-', ..] = self.rest() {
            self.at += 2;
        }
        self.skip_while(is_word_byte);
        Kind::Number
    }

    fn comment(&mut self) -> Option<Kind> {
        self.at += 2;
        if self.rest().starts_with(b"[")
            && let Some(level) = self.open_long_bracket()
        {
            return (!self.close_long_bracket(level)).then_some(Kind::BrokenComment);
        }
        self.skip_while(|byte| !matches!(byte, b'\r' | b'\n'));
        None
    }

    /// Passes `[==[` and gives the number of equals signs, or `None` if the second bracket is missing.
    fn open_long_bracket(&mut self) -> Option<usize> {
        self.at += 1;
        let level = self.skip_while(|byte| byte == b'=').len();
        self.rest().starts_with(b"[").then(|| {
            self.at += 1;
            level
        })
    }

    fn close_long_bracket(&mut self, level: usize) -> bool {
        while let Some(&byte) = self.rest().first() {
            self.step();
            if byte == b']' && self.skip_while(|byte| byte == b'=').len() == level && self.rest().starts_with(b"]") {
                self.at += 1;
                return true;
            }
        }
        false
    }

    fn quoted_string(&mut self, quote: u8) -> Kind {
        self.at += 1;
        loop {
            match *self.rest() {
                [] | [b'\r' | b'\n', ..] => return Kind::BrokenString,
                [b'\\', ..] => self.escape(),
                [byte, ..] if byte == quote => return self.take(1, Kind::QuotedString),
                _ => self.at += 1,
            }
        }
    }

    fn interpolation_piece(&mut self, before_brace: Kind, before_backtick: Kind) -> Kind {
        self.at += 1;
        loop {
            match *self.rest() {
                [] | [b'\r' | b'\n', ..] => return Kind::BrokenString,
                [b'\\', b'u', b'{', ..] => self.at += 3,
                [b'\\', ..] => self.escape(),
                [b'`', ..] => return self.take(1, before_backtick),
                [b'{', ref tail @ ..] => {
                    self.braces.push(Brace::Interpolation);
                    return if tail.starts_with(b"{") {
                        self.take(2, Kind::DoubleBrace)
                    } else {
                        self.take(1, before_brace)
                    };
                }
                _ => self.at += 1,
            }
        }
    }

    /// Passes as much of an escape as could hide a delimiter or a line break.
    fn escape(&mut self) {
        self.at += 1;
        let escape = self.rest();
        self.step();
        match escape {
            [b'z', ..] => self.skip_space(),
            [b'\r', b'\n', ..] => self.step(),
            _ => {}
        }
    }
}
