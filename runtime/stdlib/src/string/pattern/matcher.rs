//! Matching a compiled pattern against a subject.

use std::ops::Range;

use super::set::ByteSet;
use super::{Action, CaptureKind, Fault, MAX_CAPTURES, Pattern, Step};
use crate::string::plain::find_byte;

/// The most repetitions that may wait to backtrack at once. It bounds the recursion.
const MAX_DEPTH: u32 = 200;

pub enum Capture<'a> {
    Text(&'a [u8]),
    /// Counted from 1.
    Position(usize),
}

pub struct Matcher<'a> {
    pattern: &'a Pattern,
    subject: &'a [u8],
    /// Where each capture starts and ends. Every step of a match is passed, so those of failed tries need no undoing.
    spans: [[u32; 2]; MAX_CAPTURES],
    /// Once set, it ends the search as a match would.
    fault: Option<Fault>,
}

impl<'a> Matcher<'a> {
    #[inline(always)]
    pub fn new(pattern: &'a Pattern, subject: &'a [u8]) -> Matcher<'a> {
        Matcher { pattern, subject, spans: [[0; 2]; MAX_CAPTURES], fault: None }
    }

    /// The first match that starts at `start` or, unless anchored, after it.
    #[inline]
    pub fn search(&mut self, mut start: usize, is_anchored: bool) -> Result<Option<Range<usize>>, Fault> {
        let (pattern, subject) = (self.pattern, self.subject);
        if let (false, Some(held), Some(rest)) = (is_anchored, &pattern.trailing_run, subject.get(start..)) {
            start += rest.iter().rposition(|&byte| !held.contains(byte)).map_or(0, |other| other + 1);
        }
        while let Some(rest) = subject.get(start..) {
            if !is_anchored {
                start += match pattern.first_byte {
                    Some(byte) => find_byte(rest, byte),
                    None => rest.iter().position(|&byte| pattern.first.contains(byte)),
                }
                .unwrap_or(rest.len());
            }
            if subject.get(start).map_or(!pattern.may_be_empty, |&byte| !pattern.first.contains(byte)) {
                break;
            }
            match self.run(&pattern.steps, start, 0) {
                Some(end) => return self.fault.map_or(Ok(Some(start..end)), Err),
                None if is_anchored => break,
                None => start += pattern.leading_run.map_or(1, |set| run_length(&subject[start..], &set).max(1)),
            }
        }
        Ok(None)
    }

    #[inline]
    pub fn capture_count(&self) -> usize {
        self.pattern.captures.len()
    }

    /// A capture of the last match, which is `whole`. A pattern without captures has the whole match as its first.
    #[inline(always)]
    pub fn capture(&self, index: usize, whole: &Range<usize>) -> Result<Capture<'a>, Fault> {
        match self.pattern.captures.get(index) {
            Some(CaptureKind::Text) => Ok(Capture::Text(self.captured(index))),
            Some(CaptureKind::Position) => Ok(Capture::Position(self.spans[index][0] as usize + 1)),
            Some(CaptureKind::Unfinished) => Err(Fault::Message("unfinished capture")),
            None if index == 0 => Ok(Capture::Text(&self.subject[whole.clone()])),
            None => Err(Fault::Message("invalid capture index")),
        }
    }

    #[inline(always)]
    fn captured(&self, index: usize) -> &'a [u8] {
        let [start, end] = self.spans[index];
        &self.subject[start as usize..end as usize]
    }

    /// Where `steps` end, if they match at `at`.
    fn run(&mut self, mut steps: &[Step], mut at: usize, depth: u32) -> Option<usize> {
        let subject = self.subject;
        if depth == MAX_DEPTH {
            return self.fail(Fault::Message("pattern too complex"));
        }
        while let [step, later @ ..] = steps {
            steps = later;
            let is_member = |at: usize| subject.get(at).is_some_and(|&byte| step.set.contains(byte));
            let may_go_on = |at: usize| subject.get(at).is_none_or(|&byte| step.follow.contains(byte));
            match step.action {
                Action::One => at = is_member(at).then_some(at + 1)?,
                Action::Literal { start, len } => {
                    at = skip(subject, at, &self.pattern.source[start as usize..][..len as usize])?;
                }
                Action::Greedy { needs_one, is_possessive } => {
                    let shortest = at + usize::from(needs_one);
                    at += run_length(&subject[at..], &step.set);
                    if at < shortest {
                        return None;
                    }
                    while !is_possessive && at > shortest {
                        if may_go_on(at)
                            && let Some(end) = self.run(later, at, depth + 1)
                        {
                            return Some(end);
                        }
                        at -= 1;
                    }
                }
                Action::Optional { .. } if !is_member(at) => {}
                Action::Optional { is_possessive: true } => at += 1,
                Action::Optional { is_possessive: false } => {
                    if let Some(end) = self.run(later, at + 1, depth + 1) {
                        return Some(end);
                    }
                }
                Action::Lazy => {
                    while is_member(at) {
                        if may_go_on(at)
                            && let Some(end) = self.run(later, at, depth + 1)
                        {
                            return Some(end);
                        }
                        at += 1;
                    }
                }
                Action::Open(index) => self.spans[usize::from(index)][0] = at as u32,
                Action::Close(index) => self.spans[usize::from(index)][1] = at as u32,
                Action::Repeat(index) if self.pattern.captures[usize::from(index)] == CaptureKind::Text => {
                    at = skip(subject, at, self.captured(index.into()))?;
                }
                Action::Balanced { open, close } => at += balanced_length(&subject[at..], open, close)?,
                Action::Frontier => {
                    let is_inside = |at: usize| step.set.contains(subject.get(at).copied().unwrap_or(0));
                    if is_inside(at.wrapping_sub(1)) || !is_inside(at) {
                        return None;
                    }
                }
                Action::End if at == subject.len() => {}
                Action::End | Action::Repeat(_) => return None,
                Action::Fail(fault) => return self.fail(fault),
            }
        }
        Some(at)
    }

    #[cold]
    fn fail(&mut self, fault: Fault) -> Option<usize> {
        self.fault = Some(fault);
        Some(0)
    }
}

/// The position after `expected`, if it is at `at`. It is usually too short to be worth a call to `memcmp`.
#[inline(always)]
fn skip(subject: &[u8], at: usize, expected: &[u8]) -> Option<usize> {
    let end = at + expected.len();
    subject.get(at..end)?.iter().zip(expected).all(|(a, b)| a == b).then_some(end)
}

#[inline(always)]
fn run_length(text: &[u8], set: &ByteSet) -> usize {
    /// Only a run this long is worth asking whether the set allows a faster way.
    const SHORT: usize = 16;
    let scan = |text: &[u8]| text.iter().position(|&byte| !set.contains(byte));
    let (head, tail) = text.split_at(text.len().min(SHORT));
    scan(head).unwrap_or_else(|| {
        let stop = match set.complement() {
            _ if tail.is_empty() => None,
            ByteSet::EMPTY => None,
            others => others.only_member().map_or_else(|| scan(tail), |byte| memchr::memchr(byte, tail)),
        };
        head.len() + stop.unwrap_or(tail.len())
    })
}

fn balanced_length(text: &[u8], open: u8, close: u8) -> Option<usize> {
    let mut unclosed = 1u32;
    let closes = |&byte: &u8| {
        unclosed = if byte == close { unclosed - 1 } else { unclosed + u32::from(byte == open) };
        unclosed == 0
    };
    text.strip_prefix(&[open])?.iter().position(closes).map(|inner| inner + 2)
}
