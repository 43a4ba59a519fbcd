//! What can be told, without running anything, of the strings that an expression may give.

use std::collections::HashMap;

use luauc_modules::{Start, is_separator};
use luauc_syntax::ast::{BinaryOp, Expr, ExprKind, LocalId};

/// Bounds the work for one expression, since locals can double a string at each step.
const MAX_STEPS: u32 = 200;
const MAX_ALTERNATIVES: usize = 32;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Pattern {
    pub start: Vec<u8>,
    /// Nothing follows `start`.
    pub is_whole: bool,
    /// A constant piece after the unknown ones has a part that starts with a dot, as `..` and hidden names do.
    pub has_later_dot: bool,
}

impl Pattern {
    pub fn whole(text: &[u8]) -> Pattern {
        Pattern { start: text.into(), is_whole: true, has_later_dot: false }
    }

    /// The constant folder at the start of a computed path, and how the names in it must start.
    pub fn folder(&self) -> Option<(&[u8], &[u8])> {
        Start::of(&self.start)?;
        Some(self.start.split_at(self.start.iter().rposition(is_separator)? + 1))
    }
}

/// The value of each local that is never assigned again.
pub type Constants<'a> = HashMap<LocalId, &'a Expr>;

/// None at all if the value is clearly for another host's `require`, as `script.Parent.Name` is.
pub fn patterns(expr: &Expr, constants: &Constants) -> Vec<Pattern> {
    Folder { constants, steps: 0 }.fold(expr)
}

struct Folder<'a> {
    constants: &'a Constants<'a>,
    steps: u32,
}

impl Folder<'_> {
    fn fold(&mut self, expr: &Expr) -> Vec<Pattern> {
        self.steps += 1;
        match &expr.kind {
            _ if self.steps > MAX_STEPS => unknown(),
            ExprKind::String(text) => whole(text),
            ExprKind::Local(local) => self.constants.get(local).map_or_else(unknown, |value| self.fold(value)),
            ExprKind::Group(inner) | ExprKind::Cast { value: inner, .. } => self.fold(inner),
            ExprKind::Binary { op: BinaryOp::Concat, left, right } => joined(self.fold(left), self.fold(right)),
            ExprKind::Binary { op: BinaryOp::And, right, .. } => self.fold(right),
            ExprKind::Binary { op: BinaryOp::Or, left, right } => [self.fold(left), self.fold(right)].concat(),
            ExprKind::If { arms, otherwise } => {
                arms.iter().map(|arm| &arm.value).chain([&**otherwise]).flat_map(|value| self.fold(value)).collect()
            }
            ExprKind::Interpolation { strings, values } => {
                let pieces = values.iter().zip(&strings[1..]);
                pieces.fold(whole(&strings[0]), |start, (value, text)| {
                    joined(joined(start, self.fold(value)), whole(text))
                })
            }
            ExprKind::MethodCall { object, name, .. } if &*name.text == b"format" => self.format(object),
            ExprKind::Call { callee, arguments } if is_member(callee, b"string", b"format") => {
                arguments.first().map_or_else(unknown, |format| self.format(format))
            }
            ExprKind::Global(name) if matches!(&**name, b"script" | b"game" | b"workspace") => Vec::new(),
            ExprKind::Field { object, .. } | ExprKind::Index { object, .. } | ExprKind::MethodCall { object, .. } => {
                if self.fold(object).is_empty() {
                    Vec::new()
                } else {
                    unknown()
                }
            }
            _ => unknown(),
        }
    }

    fn format(&mut self, format: &Expr) -> Vec<Pattern> {
        let before_percent = |Pattern { start, has_later_dot, .. }| {
            let (start, rest) = start.split_at(start.iter().position(|&byte| byte == b'%').unwrap_or(start.len()));
            Pattern { start: start.into(), is_whole: false, has_later_dot: has_later_dot || has_dotted_part(rest) }
        };
        self.fold(format).into_iter().map(before_percent).collect()
    }
}

/// Whether it is `global.member`.
pub fn is_member(expr: &Expr, global: &[u8], member: &[u8]) -> bool {
    let ExprKind::Field { object, name } = &expr.kind else { return false };
    *name.text == *member && matches!(&object.kind, ExprKind::Global(own) if **own == *global)
}

fn whole(text: &[u8]) -> Vec<Pattern> {
    vec![Pattern::whole(text)]
}

fn unknown() -> Vec<Pattern> {
    vec![Pattern { start: Vec::new(), is_whole: false, has_later_dot: false }]
}

fn has_dotted_part(text: &[u8]) -> bool {
    text.windows(2).any(|pair| is_separator(&pair[0]) && pair[1] == b'.')
}

fn joined(lefts: Vec<Pattern>, mut rights: Vec<Pattern>) -> Vec<Pattern> {
    if rights.is_empty() || lefts.len() * rights.len() > MAX_ALTERNATIVES {
        rights = unknown();
    }
    let extend = |left: Pattern| match left.is_whole {
        true => {
            rights.iter().map(|right| Pattern { start: [&left.start[..], &right.start].concat(), ..*right }).collect()
        }
        false => {
            let has_dot = rights.iter().any(|right| right.has_later_dot || has_dotted_part(&right.start));
            vec![Pattern { has_later_dot: left.has_later_dot || has_dot, ..left }]
        }
    };
    lefts.into_iter().flat_map(extend).collect()
}
