//! `stdio.prompt`: a question on standard error, answered by a line of standard input.

use std::time::Instant;

use luauc_core::{Call, Result, Return, Value};
use luauc_stdlib::output;

use super::take_input;
use crate::library::{choose, list, string};
use crate::scheduler::{self, Step};
use crate::system::events::Interest;
use crate::system::streams::Amount;

type ReadQuestion = fn(&Call) -> Result<Question>;

const KINDS: &[(&str, ReadQuestion)] = &[
    ("text", text),
    ("confirm", |call| call.string(2).and_then(|_| call.optional(3, Call::boolean)).map(Question::Confirm)),
    ("select", |call| options(call).map(Question::Select)),
    ("multiselect", |call| options(call).map(Question::SelectMany)),
];

/// With its default answer or its options.
enum Question {
    Text(Vec<u8>),
    Confirm(Option<bool>),
    Select(Vec<Vec<u8>>),
    SelectMany(Vec<Vec<u8>>),
}

pub fn prompt(call: &mut Call) -> Result<Return> {
    let kind = call.optional(1, Call::string)?.map(|name| choose(call, "prompt kind", name, KINDS)).transpose()?;
    let question = kind.unwrap_or(text)(call)?;
    let message = call.optional(2, Call::string)?;
    let shown = question.shown(message.as_ref().map_or(&[], |message| message.bytes()));
    output::write_error(&shown);
    scheduler::complete(call, move |call| {
        take_input(call, Amount::Line, |line| {
            if line.is_empty() {
                return Err(call.error("cannot prompt: standard input has ended"));
            }
            let line = line.strip_suffix(b"\n").unwrap_or(line);
            let answer = question.answer(line.strip_suffix(b"\r").unwrap_or(line))?;
            Ok(answer.map(|answer| Step::Done(answer.into())).unwrap_or_else(|| {
                output::write_error(&shown);
                Step::Blocked(Interest::time(Instant::now()))
            }))
        })
    })
}

fn text(call: &Call) -> Result<Question> {
    Ok(Question::Text(call.optional(3, Call::string)?.map(|default| default.bytes().into()).unwrap_or_default()))
}

fn options(call: &Call) -> Result<Vec<Vec<u8>>> {
    let options = call.table(3)?;
    call.check(!options.is_empty(), 3, "there are no options")?;
    let option =
        |index| options.get_at(index).to_str()?.ok_or_else(|| call.argument_error(3, "list of strings expected"));
    (1..=options.len() as i64).map(|index| Ok(option(index)?.bytes().into())).collect()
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
