//! `stdio.prompt`: reads the question from the arguments, and chooses how to ask it.

mod forms;
mod lines;
mod screen;

use std::task::Poll;

use luauc_core::{Call, Result, Return};
use luauc_stdlib::output;

use self::screen::{Frame, Screen};
use super::with_input;
use crate::library::choose;
use crate::scheduler;
use crate::system::streams::Reader;
use crate::system::terminal::Keyboard;

type ReadQuestion = fn(&Call) -> Result<Question>;

const KINDS: &[(&str, ReadQuestion)] = &[
    ("text", text),
    ("confirm", |call| call.string(2).map(|_| Question::Confirm(call.argument(3).as_boolean()))),
    ("select", |call| options(call).map(Question::Select)),
    ("multiselect", |call| options(call).map(Question::SelectMany)),
];

/// With its default answer or its options. As in Lune, a default that suits another kind counts as none.
enum Question {
    Text(Vec<u8>),
    Confirm(Option<bool>),
    Select(Vec<Vec<u8>>),
    SelectMany(Vec<Vec<u8>>),
}

pub fn prompt(call: &mut Call) -> Result<Return> {
    let kind = call.optional(1, Call::string)?.map(|name| choose(call, "prompt kind", name, KINDS)).transpose()?;
    let question = kind.unwrap_or(text)(call)?;
    let message = call.optional(2, Call::string)?.map(|message| message.bytes().to_vec()).unwrap_or_default();
    output::flush();
    match Keyboard::open(|| with_input(Reader::is_spent)).map_err(|error| failure(call, error))? {
        Some(keyboard) => ask_by_keys(call, message, question, keyboard),
        None => lines::ask(call, &message, question),
    }
}

fn text(call: &Call) -> Result<Question> {
    Ok(Question::Text(call.argument(3).to_str()?.map(|default| default.bytes().into()).unwrap_or_default()))
}

fn options(call: &Call) -> Result<Vec<Vec<u8>>> {
    let options = call.table(3)?;
    call.check(!options.is_empty(), 3, "there are no options")?;
    let option =
        |index| options.get_at(index).to_str()?.ok_or_else(|| call.argument_error(3, "list of strings expected"));
    (1..=options.len() as i64).map(|index| Ok(option(index)?.bytes().into())).collect()
}

fn ask_by_keys(call: &mut Call, message: Vec<u8>, question: Question, mut keyboard: Keyboard) -> Result<Return> {
    let (mut form, mut screen) = (forms::for_question(question), Screen::default());
    // The task may be woken although no key has come.
    let mut is_drawn = false;
    scheduler::complete(call, move |call, context| {
        while let Poll::Ready(key) = keyboard.key(context).map_err(|error| failure(call, error))? {
            is_drawn = false;
            if let Some(answer) = form.press(key)? {
                screen.show(answer.labels.map_or_else(Frame::new, |labels| Frame::answered(&message, &labels)));
                return Poll::Ready(Ok(answer.value.into()));
            }
        }
        if !std::mem::replace(&mut is_drawn, true) {
            let mut frame = Frame::asking(&message);
            form.draw(&mut frame);
            screen.show(frame);
        }
        Poll::Pending
    })
}

fn failure(call: &Call, cause: std::io::Error) -> luauc_core::Error {
    call.error(format!("cannot prompt: {cause}"))
}
