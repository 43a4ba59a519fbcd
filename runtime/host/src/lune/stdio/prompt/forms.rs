//! The kinds of prompt on a terminal: what each key does, and what is shown.

use luauc_core::{Result, Value};

use super::Question;
use super::screen::{Frame, Ink};
use crate::library::{list, string};
use crate::system::terminal::{self, Key};

/// The rows that a menu leaves for its heading and the cursor.
const MENU_MARGIN: usize = 2;

pub trait Form {
    /// Gives the answer if the key ends the prompt.
    fn press(&mut self, key: Key) -> Result<Option<Answer>>;

    /// Adds what follows the message.
    fn draw(&self, frame: &mut Frame);
}

pub struct Answer {
    pub value: Value,
    /// What stays on the screen. None if the user declined to answer.
    pub labels: Option<Vec<Vec<u8>>>,
}

pub(super) fn for_question(question: Question) -> Box<dyn Form> {
    match question {
        Question::Text(default) => {
            let text: Vec<_> = String::from_utf8_lossy(&default).chars().collect();
            Box::new(Editor { cursor: text.len(), text })
        }
        Question::Confirm(default) => Box::new(Confirmation { default }),
        Question::Select(options) => Box::new(Menu { options, current: None, ticks: None }),
        Question::SelectMany(options) => {
            Box::new(Menu { ticks: Some(vec![false; options.len()]), options, current: Some(0) })
        }
    }
}

fn answer(value: Value, labels: Vec<Vec<u8>>) -> Result<Option<Answer>> {
    Ok(Some(Answer { value, labels: Some(labels) }))
}

struct Editor {
    text: Vec<char>,
    cursor: usize,
}

impl Form for Editor {
    fn press(&mut self, key: Key) -> Result<Option<Answer>> {
        let Editor { text, cursor } = self;
        let starts_word = |&at: &usize| text[at - 1].is_whitespace() && !text[at].is_whitespace();
        match key {
            Key::Enter => {
                let text = String::from_iter(&*text);
                return answer(string(&text)?, vec![text.into()]);
            }
            Key::Character(character) => {
                text.insert(*cursor, character);
                *cursor += 1;
            }
            Key::Backspace if *cursor > 0 => {
                *cursor -= 1;
                text.remove(*cursor);
            }
            Key::Left => *cursor = cursor.saturating_sub(1),
            Key::Right => *cursor = text.len().min(*cursor + 1),
            Key::Alt(b'b') => *cursor = (1..*cursor).rfind(starts_word).unwrap_or(0),
            Key::Alt(b'f') => *cursor = (*cursor + 1..text.len()).find(starts_word).unwrap_or(text.len()),
            _ => {}
        }
        Ok(None)
    }

    fn draw(&self, frame: &mut Frame) {
        let (before, after) = self.text.split_at(self.cursor);
        frame
            .ink(Ink::Grey, "›")
            .plain(" ")
            .plain(String::from_iter(before))
            .put_cursor()
            .plain(String::from_iter(after));
    }
}

struct Confirmation {
    default: Option<bool>,
}

impl Form for Confirmation {
    fn press(&mut self, key: Key) -> Result<Option<Answer>> {
        let choice = match key {
            Key::Character('y' | 'Y') => Some(true),
            Key::Character('n' | 'N') => Some(false),
            Key::Enter => self.default,
            _ => None,
        };
        choice.map_or(Ok(None), |choice| answer(choice.into(), vec![yes_or_no(choice).into()]))
    }

    fn draw(&self, frame: &mut Frame) {
        frame.ink(Ink::Grey, "(y/n) ›");
        if let Some(default) = self.default {
            frame.plain(" ").ink(Ink::Cyan, yes_or_no(default));
        }
    }
}

fn yes_or_no(choice: bool) -> &'static str {
    if choice { "yes" } else { "no" }
}

struct Menu {
    options: Vec<Vec<u8>>,
    /// A menu for one choice starts on no option.
    current: Option<usize>,
    /// None in a menu for one choice.
    ticks: Option<Vec<bool>>,
}

struct Paging {
    length: usize,
    current: usize,
    count: usize,
}

impl Menu {
    /// It follows the terminal's size.
    fn paging(&self) -> Paging {
        let length = terminal::size().rows.saturating_sub(MENU_MARGIN).max(1);
        Paging { length, current: self.current.unwrap_or(0) / length, count: self.options.len().div_ceil(length) }
    }

    /// The option that a key moves to. Every move wraps around.
    fn destination(&self, key: Key) -> Option<usize> {
        let (count, pages) = (self.options.len(), self.paging());
        let turn = |by: usize| (pages.count > 1).then_some((pages.current + by) % pages.count * pages.length);
        match key {
            Key::Down | Key::Tab | Key::Character('j') => Some(self.current.map_or(0, |at| (at + 1) % count)),
            Key::Up | Key::BackTab | Key::Character('k') => Some((self.current.unwrap_or(0) + count - 1) % count),
            Key::Right | Key::Character('l') => turn(1),
            Key::Left | Key::Character('h') => turn(pages.count - 1),
            _ => None,
        }
    }
}

impl Form for Menu {
    fn press(&mut self, key: Key) -> Result<Option<Answer>> {
        match (key, &mut self.ticks, self.current) {
            (Key::Escape | Key::Character('q'), ..) => return Ok(Some(Answer { value: Value::NIL, labels: None })),
            (Key::Enter | Key::Character(' '), None, Some(at)) => {
                return answer((at + 1).into(), vec![self.options[at].clone()]);
            }
            (Key::Enter, Some(ticks), _) => {
                let chosen = (0..ticks.len()).filter(|&at| ticks[at]);
                let indices = list(chosen.clone().map(|at| Ok((at + 1).into())))?;
                return answer(indices.into(), chosen.map(|at| self.options[at].clone()).collect());
            }
            (Key::Character(' '), Some(ticks), Some(at)) => ticks[at] = !ticks[at],
            (Key::Character('a'), Some(ticks), _) => *ticks = vec![ticks.contains(&false); ticks.len()],
            _ => self.current = self.destination(key).or(self.current),
        }
        Ok(None)
    }

    fn draw(&self, frame: &mut Frame) {
        let pages = self.paging();
        frame.ink(Ink::Grey, "›");
        if pages.count > 1 {
            frame.plain(format!(" [Page {}/{}]", pages.current + 1, pages.count));
        }
        frame.plain("\n");
        for (at, option) in self.options.iter().enumerate().skip(pages.current * pages.length).take(pages.length) {
            let is_current = self.current == Some(at);
            match &self.ticks {
                Some(ticks) if ticks[at] => frame.ink(Ink::Green, "✔"),
                Some(_) => frame.ink(Ink::Magenta, "⬚"),
                None if is_current => frame.ink(Ink::Green, "❯"),
                None => frame.plain(" "),
            };
            frame.plain(" ");
            if is_current { frame.ink(Ink::Cyan, option) } else { frame.plain(option) }.plain("\n");
        }
    }
}
