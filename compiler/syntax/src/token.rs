//! Tokens, and the words that error messages use for them.

use crate::ast::{BinaryOp, Span};
use crate::confusables;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub kind: Kind,
    pub span: Span,
    /// The 1-based byte column of its start.
    pub column: u32,
    /// The innermost brace still open after it, when that is within an interpolated string.
    pub open_brace: Option<Brace>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Brace {
    Interpolation,
    Table,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Eof,
    /// Any ASCII character that starts no other token.
    Char(u8),
    Name,
    Number,
    QuotedString,
    LongString,
    /// `` `text` ``
    InterpolationWhole,
    /// `` `text{ ``
    InterpolationStart,
    /// `}text{`
    InterpolationMiddle,
    /// `` }text` ``
    InterpolationEnd,
    /// `@name`
    Attribute,
    /// `@[`
    AttributeList,
    /// An operator of several characters, other than a compound assignment.
    Operator(BinaryOp),
    CompoundAssign(BinaryOp),
    Arrow,
    DoubleColon,
    Ellipsis,
    Keyword(Keyword),
    BrokenString,
    BrokenComment,
    DoubleBrace,
    /// One UTF-8 sequence, or as much of one as there is.
    NotAscii,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Keyword {
    And,
    Break,
    Do,
    Else,
    Elseif,
    End,
    False,
    For,
    Function,
    If,
    In,
    Local,
    Nil,
    Not,
    Or,
    Repeat,
    Return,
    Then,
    True,
    Until,
    While,
}

const KEYWORDS: [(&str, Keyword); 21] = [
    ("and", Keyword::And),
    ("break", Keyword::Break),
    ("do", Keyword::Do),
    ("else", Keyword::Else),
    ("elseif", Keyword::Elseif),
    ("end", Keyword::End),
    ("false", Keyword::False),
    ("for", Keyword::For),
    ("function", Keyword::Function),
    ("if", Keyword::If),
    ("in", Keyword::In),
    ("local", Keyword::Local),
    ("nil", Keyword::Nil),
    ("not", Keyword::Not),
    ("or", Keyword::Or),
    ("repeat", Keyword::Repeat),
    ("return", Keyword::Return),
    ("then", Keyword::Then),
    ("true", Keyword::True),
    ("until", Keyword::Until),
    ("while", Keyword::While),
];

impl Kind {
    pub fn of_word(word: &[u8]) -> Kind {
        KEYWORDS.iter().find(|(text, _)| text.as_bytes() == word).map_or(Kind::Name, |&(_, found)| Kind::Keyword(found))
    }

    pub fn is_string(self) -> bool {
        matches!(self, Kind::QuotedString | Kind::LongString)
    }

    /// How a message names a token that the grammar asks for.
    pub fn expected(self) -> String {
        match self {
            Kind::Char(byte) => format!("'{}'", char::from(byte)),
            Kind::Keyword(keyword) => format!("'{}'", KEYWORDS[keyword as usize].0),
            Kind::Arrow => "'->'".into(),
            Kind::AttributeList => "'@['".into(),
            Kind::Eof => "<eof>".into(),
            _ => "token".into(),
        }
    }
}

impl Token {
    pub fn text(self, source: &[u8]) -> &[u8] {
        &source[self.span.start as usize..self.span.end as usize]
    }

    /// What is between the delimiters of a string or of one piece of an interpolated string.
    pub fn contents(self, source: &[u8]) -> &[u8] {
        let text = self.text(source);
        let delimiter = match self.kind {
            Kind::LongString => 2 + text[1..].iter().take_while(|&&byte| byte == b'=').count(),
            _ => 1,
        };
        &text[delimiter..text.len() - delimiter]
    }

    /// How a message names a token that was found.
    pub fn describe(self, source: &[u8]) -> Vec<u8> {
        let text = self.text(source);
        match self.kind {
            Kind::Eof => b"<eof>".into(),
            Kind::QuotedString | Kind::LongString => [b"\"", self.contents(source), b"\""].concat(),
            Kind::InterpolationWhole
            | Kind::InterpolationStart
            | Kind::InterpolationMiddle
            | Kind::InterpolationEnd => text.into(),
            Kind::Attribute => [b"'", &text[1..], b"'"].concat(),
            Kind::BrokenString => b"malformed string".into(),
            Kind::BrokenComment => b"unfinished comment".into(),
            Kind::DoubleBrace => br"'{{', which is invalid (did you mean '\{'?)".into(),
            Kind::NotAscii => describe_not_ascii(text).into(),
            _ => [b"'", text, b"'"].concat(),
        }
    }
}

/// Overlong forms and surrogates count as characters here, as they do in the official messages.
fn describe_not_ascii(sequence: &[u8]) -> String {
    let length = sequence[0].leading_ones() as usize;
    let code = if length > 1 && length == sequence.len() {
        sequence[1..]
            .iter()
            .fold(u32::from(sequence[0] & (0x7f >> length)), |code, byte| code << 6 | u32::from(byte & 0x3f))
    } else {
        0
    };
    match (code, confusables::ascii_lookalike(code)) {
        (0, _) => "invalid UTF-8 sequence".into(),
        (_, Some(lookalike)) => format!("Unicode character U+{code:x} (did you mean '{lookalike}'?)"),
        (_, None) => format!("Unicode character U+{code:x}"),
    }
}
