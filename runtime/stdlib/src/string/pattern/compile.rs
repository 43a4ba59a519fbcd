//! From the text of a pattern to its steps.

use luauc_core::{Error, Result};

use super::set::ByteSet;
use super::{Action, CaptureKind, Fault, MAX_CAPTURES, Pattern, Step};

type Parsed<T> = std::result::Result<T, Fault>;

/// Fails only for lack of memory. A fault becomes the last step.
#[inline(never)]
#[cold]
pub fn compile(source: &[u8]) -> Result<Pattern> {
    let mut parser = Parser { source, rest: source, captures: Vec::new() };
    let mut steps: Vec<Step> = Vec::new();
    while !parser.rest.is_empty() {
        let (action, set) = parser.step().unwrap_or_else(|fault| {
            parser.rest = &[];
            (Action::Fail(fault), ByteSet::ALL)
        });
        if let (Some(Step { action: Action::Literal { start, len }, .. }), Action::Literal { start: next, .. }) =
            (steps.last_mut(), action)
            && *start + *len == next
        {
            *len += 1;
            continue;
        }
        steps.try_reserve(1).map_err(|_| Error::out_of_memory())?;
        steps.push(Step { action, set, follow: ByteSet::ALL });
    }
    let first = link(&mut steps);
    let mut copy = Vec::new();
    copy.try_reserve_exact(source.len()).map_err(|_| Error::out_of_memory())?;
    copy.extend_from_slice(source);
    let (first_byte, leading_run, trailing_run) =
        (first.only_member(), leading_run(&steps), trailing_run(&steps, source));
    let needs_byte = |step: &Step| {
        use Action::{Balanced, Greedy, Literal, One};
        matches!(step.action, One | Literal { .. } | Balanced { .. } | Greedy { needs_one: true, .. })
    };
    let may_be_empty = !steps.iter().any(needs_byte);
    Ok(Pattern {
        source: copy,
        steps,
        captures: parser.captures,
        first,
        first_byte,
        may_be_empty,
        leading_run,
        trailing_run,
    })
}

fn trailing_run(steps: &[Step], source: &[u8]) -> Option<ByteSet> {
    let [before @ .., Step { action: Action::End, .. }] = steps else { return None };
    let widen = |held: ByteSet, step: &Step| match step.action {
        Action::Open(_) | Action::Close(_) | Action::Frontier | Action::Repeat(_) => held,
        Action::Literal { start, len } => {
            source[start as usize..][..len as usize].iter().copied().fold(held, ByteSet::with)
        }
        Action::Balanced { .. } => ByteSet::ALL,
        _ => held.union(step.set),
    };
    Some(before.iter().fold(ByteSet::EMPTY, widen)).filter(|&held| held != ByteSet::ALL)
}

/// A later start in the run would try the rest of the pattern at no new place. Only a back reference can tell where
/// the match started.
fn leading_run(steps: &[Step]) -> Option<ByteSet> {
    let first = steps.iter().find(|step| !matches!(step.action, Action::Open(_)))?;
    let refers_back = steps.iter().any(|step| matches!(step.action, Action::Repeat(_)));
    (matches!(first.action, Action::Greedy { .. }) && !refers_back).then_some(first.set)
}

/// Works out, from the last step back, what can follow each. Gives the bytes that a match can start with.
fn link(steps: &mut [Step]) -> ByteSet {
    let (mut follow, mut rest_cannot_fail) = (ByteSet::ALL, true);
    for step in steps.iter_mut().rev() {
        step.follow = follow;
        if let Action::Greedy { is_possessive, .. } | Action::Optional { is_possessive } = &mut step.action {
            *is_possessive = rest_cannot_fail || step.set.intersection(follow) == ByteSet::EMPTY;
        }
        match step.action {
            Action::Open(_) | Action::Close(_) => {}
            Action::Greedy { needs_one: false, .. } | Action::Optional { .. } | Action::Lazy => {
                follow = follow.union(step.set);
            }
            Action::Frontier => (follow, rest_cannot_fail) = (follow.intersection(step.set), false),
            _ => (follow, rest_cannot_fail) = (step.set, false),
        }
        if let Action::Literal { len: 1, .. } = step.action {
            step.action = Action::One;
        }
    }
    follow
}

struct Parser<'a> {
    source: &'a [u8],
    rest: &'a [u8],
    captures: Vec<CaptureKind>,
}

impl Parser<'_> {
    /// The next action, and the bytes at which it can match.
    fn step(&mut self) -> Parsed<(Action, ByteSet)> {
        let (len, action, set) = match *self.rest {
            [b'(', b')', ..] => (2, self.open(CaptureKind::Position)?, ByteSet::ALL),
            [b'(', ..] => (1, self.open(CaptureKind::Unfinished)?, ByteSet::ALL),
            [b')', ..] => (1, self.close()?, ByteSet::ALL),
            [b'$'] => (1, Action::End, ByteSet::EMPTY),
            [b'%', b'b', open, close, ..] => (4, Action::Balanced { open, close }, ByteSet::of(open)),
            [b'%', b'b', ..] => return Err(Fault::Message("malformed pattern (missing arguments to '%b')")),
            [b'%', b'f', b'[', ..] => {
                let (len, set) = bracketed(&self.rest[3..])?;
                (len + 3, Action::Frontier, set)
            }
            [b'%', b'f', ..] => return Err(Fault::Message("missing '[' after '%f' in pattern")),
            [b'%', digit @ b'0'..=b'9', ..] => (2, self.back_reference(digit - b'0')?, ByteSet::ALL),
            _ => self.repeatable()?,
        };
        self.rest = &self.rest[len..];
        Ok((action, set))
    }

    /// A byte or a class, with any suffix.
    fn repeatable(&self) -> Parsed<(usize, Action, ByteSet)> {
        let (len, set) = match *self.rest {
            [b'.', ..] => (1, ByteSet::ALL),
            [b'%', byte, ..] => (2, ByteSet::escaped(byte)),
            [b'[', ..] => bracketed(&self.rest[1..]).map(|(len, set)| (len + 1, set))?,
            [b'%'] | [] => return Err(Fault::Message("malformed pattern (ends with '%')")),
            [byte, ..] => (1, ByteSet::of(byte)),
        };
        let action = match self.rest.get(len) {
            Some(&suffix @ (b'*' | b'+')) => Action::Greedy { needs_one: suffix == b'+', is_possessive: false },
            Some(b'?') => Action::Optional { is_possessive: false },
            Some(b'-') => Action::Lazy,
            _ if len == 1 && self.rest[0] != b'.' => {
                let start = (self.source.len() - self.rest.len()) as u32;
                return Ok((len, Action::Literal { start, len: 1 }, set));
            }
            _ => return Ok((len, Action::One, set)),
        };
        Ok((len + 1, action, set))
    }

    fn open(&mut self, kind: CaptureKind) -> Parsed<Action> {
        if self.captures.len() == MAX_CAPTURES {
            return Err(Fault::Message("too many captures"));
        }
        self.captures.push(kind);
        Ok(Action::Open(self.captures.len() as u8 - 1))
    }

    fn close(&mut self) -> Parsed<Action> {
        let newest = self.captures.iter().rposition(|&kind| kind == CaptureKind::Unfinished);
        let index = newest.ok_or(Fault::Message("invalid pattern capture"))?;
        self.captures[index] = CaptureKind::Text;
        Ok(Action::Close(index as u8))
    }

    fn back_reference(&self, number: u8) -> Parsed<Action> {
        match self.captures.get(usize::from(number).wrapping_sub(1)) {
            None | Some(CaptureKind::Unfinished) => Err(Fault::CaptureIndex(number)),
            Some(_) => Ok(Action::Repeat(number - 1)),
        }
    }
}

/// The set that follows a `[`, and its length with the `]`.
fn bracketed(text: &[u8]) -> Parsed<(usize, ByteSet)> {
    let start = usize::from(text.first() == Some(&b'^'));
    let mut end = start;
    // A `]` that comes first is a member.
    while end == start || text.get(end) != Some(&b']') {
        end += match text.get(end) {
            Some(b'%') => 2,
            Some(_) => 1,
            None => return Err(Fault::Message("malformed pattern (missing ']')")),
        };
    }
    let (mut members, mut set) = (&text[start..end], ByteSet::EMPTY);
    loop {
        (set, members) = match members {
            [] => return Ok((end + 1, if start == 1 { set.complement() } else { set })),
            [b'%', byte, rest @ ..] => (set.union(ByteSet::escaped(*byte)), rest),
            // A range has taken the first half of `%%`, so the second half escapes the closing bracket.
            [b'%'] => (set.with(b']'), &[][..]),
            [low, b'-', high, rest @ ..] => (set.union(ByteSet::range(*low, *high)), rest),
            [byte, rest @ ..] => (set.with(*byte), rest),
        };
    }
}
