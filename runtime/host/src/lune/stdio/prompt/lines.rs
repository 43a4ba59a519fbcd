//! Asks without a terminal: the question goes to standard error, and a line of standard input answers it.

use std::task::{Poll, ready};

use luauc_core::{Call, Result, Return, Value};
use luauc_stdlib::output;

use super::Question;
use crate::library::{list, string};
use crate::lune::stdio::take_input;
use crate::scheduler;
use crate::system::streams::Amount;

pub fn ask(call: &mut Call, message: &[u8], question: Question) -> Result<Return> {
    let shown = question.shown(message);
    output::write_error(&shown);
    scheduler::complete(call, move |call, context| {
        let answer = ready!(take_input(call, context, Amount::Line, |line| {
            if line.is_empty() {
                return Err(call.error("cannot prompt: standard input has ended"));
            }
            let line = line.strip_suffix(b"\n").unwrap_or(line);
            question.answer(line.strip_suffix(b"\r").unwrap_or(line))
        }))?;
        answer.map(|answer| Poll::Ready(Ok(answer.into()))).unwrap_or_else(|| {
            output::write_error(&shown);
            context.waker().wake_by_ref();
            Poll::Pending
        })
    })
}

impl Question {
    fn shown(&self, message: &[u8]) -> Vec<u8> {
        let menu = |options: &[Vec<u8>], request: &str| {
            let lines =
                options.iter().zip(1..).map(|(option, number)| [format!("\n  {number}. ").as_bytes(), option].concat());
            lines.flatten().chain(request.bytes()).collect()
        };
        let hint: Vec<u8> = match self {
            Question::Text(default) if default.is_empty() => Vec::new(),
            Question::Text(default) => [b" [", &default[..], b"]"].concat(),
            Question::Confirm(None) => " [y/n]".into(),
            Question::Confirm(Some(true)) => " [Y/n]".into(),
            Question::Confirm(Some(false)) => " [y/N]".into(),
            Question::Select(options) => menu(options, "\nA number [1], or q for none"),
            Question::SelectMany(options) => menu(options, "\nAny numbers, or q to cancel"),
        };
        [message, &hint, b" > "].concat().trim_ascii_start().into()
    }

    /// None if the question must be asked again.
    fn answer(&self, line: &[u8]) -> Result<Option<Value>> {
        let word = String::from_utf8_lossy(line).trim().to_ascii_lowercase();
        let index = |word: &str, count: usize| word.parse().ok().filter(|index| (1..=count).contains(index));
        Ok(match (self, &*word) {
            (Question::Text(default), _) => Some(string(if line.is_empty() { default } else { line })?),
            (Question::Confirm(default), "") => default.map(Value::from),
            (Question::Confirm(_), "y" | "yes") => Some(Value::TRUE),
            (Question::Confirm(_), "n" | "no") => Some(Value::FALSE),
            (Question::Confirm(_), _) => None,
            (_, "q") => Some(Value::NIL),
            (Question::Select(_), "") => Some(1.into()),
            (Question::Select(options), _) => index(&word, options.len()).map(Value::from),
            (Question::SelectMany(options), _) => {
                let words = word.split([' ', ',']).filter(|word| !word.is_empty());
                let Some(chosen) = words.map(|word| index(word, options.len())).collect::<Option<Vec<_>>>() else {
                    return Ok(None);
                };
                Some(
                    list((1..=options.len()).filter(|index| chosen.contains(index)).map(|index| Ok(index.into())))?
                        .into(),
                )
            }
        })
    }
}
