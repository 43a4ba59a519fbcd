//! The one kind of message that users get: a title, perhaps a place in a file, and what to do.

use std::io::{self, IsTerminal, Write};
use std::ops::Range;
use std::path::Path;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use crate::failure::{During, OUR_BUG, REPORT_IT};
use crate::progress;

pub type Result<T> = std::result::Result<T, Diagnostic>;

#[derive(Clone, Debug)]
pub struct Diagnostic(Box<Parts>);

#[derive(Clone, Debug, Default)]
struct Parts {
    severity: Severity,
    code: Option<&'static str>,
    title: String,
    place: Option<Place>,
    notes: Vec<String>,
    help: Option<String>,
}

#[derive(Clone, Copy, Debug, Default)]
enum Severity {
    #[default]
    Error,
    Warning,
    Remark,
    Note,
}

#[derive(Clone, Debug)]
struct Place {
    file: String,
    line_number: usize,
    line: String,
    /// Within `line`.
    marked: Range<usize>,
}

impl Diagnostic {
    pub fn error(title: impl Into<String>) -> Diagnostic {
        Diagnostic(Box::new(Parts { title: title.into(), ..Parts::default() }))
    }

    /// `action` completes "cannot".
    pub fn io(action: &str, path: &Path, error: io::Error) -> Diagnostic {
        Diagnostic::error(format!("cannot {action} {}: {}", path.display(), cause(&error)))
    }

    pub fn internal(cause: impl std::fmt::Display) -> Diagnostic {
        Diagnostic::error(format!("internal error{During}: {cause}")).note(OUR_BUG).help(REPORT_IT)
    }

    /// A failure whose causes have been shown already. It prints nothing.
    pub fn silent() -> Diagnostic {
        Diagnostic::error("")
    }

    /// A name to show before the title, as in `warning[LocalUnused]`.
    pub fn code(mut self, code: &'static str) -> Diagnostic {
        self.0.code = Some(code);
        self
    }

    pub fn into_warning(mut self) -> Diagnostic {
        self.0.severity = Severity::Warning;
        self
    }

    pub fn into_remark(mut self) -> Diagnostic {
        self.0.severity = Severity::Remark;
        self
    }

    pub fn into_note(mut self) -> Diagnostic {
        self.0.severity = Severity::Note;
        self
    }

    /// Shows the line of `text` on which `span` starts.
    pub fn at(mut self, file: &Path, text: &[u8], span: Range<usize>) -> Diagnostic {
        let start = span.start.min(text.len());
        let line_start = line_start(text, start);
        let rest = text[start..].split(|&byte| byte == b'\n' || byte == b'\r').next().unwrap_or_default();
        let (marked, after) = rest.split_at(span.len().min(rest.len()));
        let [before, marked, after] = [&text[line_start..start], marked, after].map(String::from_utf8_lossy);
        self.0.place = Some(Place {
            file: file.display().to_string(),
            line_number: 1 + text[..line_start].iter().filter(|&&byte| byte == b'\n').count(),
            marked: before.len()..before.len() + marked.len(),
            line: [before, marked, after].concat(),
        });
        self
    }

    pub fn note(mut self, note: impl Into<String>) -> Diagnostic {
        self.0.notes.push(note.into());
        self
    }

    pub fn help(mut self, help: impl Into<String>) -> Diagnostic {
        self.0.help = Some(help.into());
        self
    }

    pub fn title(&self) -> &str {
        &self.0.title
    }

    pub fn suggestion(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    pub fn print(&self) {
        if self.title().is_empty() {
            return;
        }
        let has_colour = io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|set| set.is_empty());
        let text = self.render(&if has_colour { Renderer::styled() } else { Renderer::plain() });
        let mut stderr = io::stderr().lock();
        progress::erase(&mut stderr);
        // There is nowhere left to report a failure.
        let _ = writeln!(stderr, "{text}");
    }

    fn render(&self, renderer: &Renderer) -> String {
        let Parts { severity, code, title, place, notes, help } = &*self.0;
        let level = match severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Remark => Level::NOTE.with_name("remark"),
            Severity::Note => Level::NOTE,
        };
        let mut group = Group::with_title(code.iter().fold(level.primary_title(title), |title, &code| title.id(code)));
        group = match place {
            Some(Place { file, line_number, line, .. }) if line.is_empty() => {
                group.element(Origin::path(file).line(*line_number).char_column(1))
            }
            Some(Place { file, line_number, line, marked }) => {
                let snippet = Snippet::source(line).line_start(*line_number).path(file);
                group.element(snippet.annotation(AnnotationKind::Primary.span(marked.clone())))
            }
            None => group,
        };
        group = group.elements(notes.iter().map(|note| Level::NOTE.message(note)));
        renderer.render(&[group.elements(help.iter().map(|help| Level::HELP.message(help)))])
    }
}

/// The system's words for an error, without its number.
pub fn cause(error: &io::Error) -> String {
    error.to_string().split(" (os error").next().unwrap_or_default().into()
}

/// Where the line that holds `offset` starts.
pub fn line_start(text: &[u8], offset: usize) -> usize {
    text[..offset].iter().rposition(|&byte| byte == b'\n').map_or(0, |index| index + 1)
}
