//! Draws a prompt on standard error, each time over what it drew before.

use luauc_stdlib::output;
use unicode_width::UnicodeWidthChar;

use crate::system::{streams, terminal};

const TAB_STOP: usize = 8;

#[derive(Clone, Copy)]
pub enum Ink {
    Bold,
    Grey,
    Green,
    Yellow,
    Magenta,
    Cyan,
}

/// All that a prompt shows at one moment.
#[derive(Default)]
pub struct Frame {
    text: Vec<u8>,
    /// An offset in the text. Without one the cursor is hidden.
    cursor: Option<usize>,
    has_colours: bool,
}

impl Frame {
    pub fn new() -> Frame {
        Frame { has_colours: streams::errors_want_colours(), ..Frame::default() }
    }

    pub fn asking(message: &[u8]) -> Frame {
        Frame::heading(Ink::Yellow, "?", message)
    }

    pub fn answered(message: &[u8], labels: &[Vec<u8>]) -> Frame {
        let mut frame = Frame::heading(Ink::Green, "✔", message);
        frame.ink(Ink::Grey, "·");
        for (index, label) in labels.iter().enumerate() {
            frame.plain(if index == 0 { " " } else { ", " }).ink(Ink::Green, label);
        }
        frame.plain("\n");
        frame
    }

    fn heading(ink: Ink, mark: &str, message: &[u8]) -> Frame {
        let mut frame = Frame::new();
        if !message.is_empty() {
            frame.ink(ink, mark).plain(" ").ink(Ink::Bold, message).plain(" ");
        }
        frame
    }

    pub fn plain(&mut self, text: impl AsRef<[u8]>) -> &mut Frame {
        self.text.extend_from_slice(text.as_ref());
        self
    }

    pub fn ink(&mut self, ink: Ink, text: impl AsRef<[u8]>) -> &mut Frame {
        let code = match ink {
            Ink::Bold => "1",
            Ink::Grey => "38;5;8",
            Ink::Green => "32",
            Ink::Yellow => "33",
            Ink::Magenta => "35",
            Ink::Cyan => "36",
        };
        if self.has_colours {
            self.plain(format!("\x1b[{code}m")).plain(text).plain("\x1b[0m")
        } else {
            self.plain(text)
        }
    }

    pub fn put_cursor(&mut self) -> &mut Frame {
        self.cursor = Some(self.text.len());
        self
    }

    fn before_cursor(&self) -> &[u8] {
        &self.text[..self.cursor.unwrap_or(self.text.len())]
    }
}

#[derive(Default)]
pub struct Screen {
    shown: Frame,
}

impl Screen {
    pub fn show(&mut self, frame: Frame) {
        let width = terminal::size().columns;
        let mut bytes = Vec::from(if frame.cursor.is_some() { "\x1b[?25h" } else { "\x1b[?25l" });
        // Only adding to the text spares what the program wrote earlier on the line.
        let is_at_end = self.shown.before_cursor().len() == self.shown.text.len();
        let added = frame.text.strip_prefix(&*self.shown.text).filter(|_| is_at_end).unwrap_or_else(|| {
            bytes.extend(movement(Place::after(self.shown.before_cursor(), width).wrapped(width).row, 0).bytes());
            bytes.extend(b"\x1b[J");
            &frame.text
        });
        bytes.extend(added);
        let end = Place::after(&frame.text, width);
        // A terminal keeps its cursor on a full row until more is written.
        if end.column == width && !added.is_empty() {
            bytes.push(b'\n');
        }
        if frame.before_cursor().len() < frame.text.len() {
            let cursor = Place::after(frame.before_cursor(), width).wrapped(width);
            bytes.extend(movement(end.wrapped(width).row - cursor.row, cursor.column).bytes());
        }
        output::write_error(&bytes);
        self.shown = frame;
    }
}

fn movement(rows_up: usize, column: usize) -> String {
    let up = if rows_up > 0 { format!("\x1b[{rows_up}A") } else { String::new() };
    format!("{up}\x1b[{}G", column + 1)
}

/// Counted from the start of a frame.
#[derive(Clone, Copy)]
struct Place {
    row: usize,
    column: usize,
}

impl Place {
    fn after(text: &[u8], width: usize) -> Place {
        let mut place = Place { row: 0, column: 0 };
        let text = String::from_utf8_lossy(text);
        let mut characters = text.chars();
        while let Some(character) = characters.next() {
            let cells = character.width().unwrap_or(0);
            match character {
                // A colour or a style, which ends with a letter.
                '\x1b' => _ = characters.find(char::is_ascii_alphabetic),
                '\n' => place = Place { row: place.row + 1, column: 0 },
                '\r' => place.column = 0,
                '\t' => place.column = (place.column + 1).next_multiple_of(TAB_STOP).min(width - 1),
                _ if place.column + cells > width => place = Place { row: place.row + 1, column: cells },
                _ => place.column += cells,
            }
        }
        place
    }

    /// Where the next character would go.
    fn wrapped(self, width: usize) -> Place {
        if self.column < width { self } else { Place { row: self.row + 1, column: 0 } }
    }
}
