//! The three ways to show findings.

use serde::Serialize;

use super::Finding;
use crate::diagnostic::{Diagnostic, Result, line_start};
use crate::output;

#[derive(Clone, Copy, Default, clap::ValueEnum)]
pub enum Formatter {
    /// With source excerpts, on standard error
    #[default]
    Pretty,
    /// One line each, as `file(line,column): TypeError: message`
    Plain,
    /// One array, for editors
    Json,
}

/// Lines and columns count from 1, columns in bytes. The end is one past the last byte.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Entry<'a> {
    file: String,
    line: u32,
    column: usize,
    end_line: u32,
    end_column: usize,
    severity: &'a str,
    code: &'a str,
    message: &'a str,
}

impl Formatter {
    /// Fails if any is an error.
    pub(super) fn show(self, findings: &[Finding]) -> Result<()> {
        let errors = findings.iter().filter(|finding| finding.is_error).count();
        let entries = findings.iter().map(Entry::of);
        let text = match self {
            Formatter::Pretty => {
                findings.iter().for_each(print_excerpt);
                let plural = if errors == 1 { "" } else { "s" };
                let summary = Diagnostic::error(format!("the check found {errors} error{plural}"));
                return if errors == 0 { Ok(()) } else { Err(summary) };
            }
            Formatter::Plain => entries.map(Entry::line).collect(),
            Formatter::Json => {
                serde_json::to_string(&entries.collect::<Vec<_>>()).map_err(Diagnostic::internal)? + "\n"
            }
        };
        output::print(text.as_bytes())?;
        if errors == 0 { Ok(()) } else { Err(Diagnostic::silent()) }
    }
}

impl<'a> Entry<'a> {
    fn of(Finding { source, span, code, is_error, diagnostic }: &'a Finding) -> Entry<'a> {
        let column = |offset: u32| {
            let offset = source.text.len().min(offset as usize);
            1 + offset - line_start(&source.text, offset)
        };
        Entry {
            file: source.path.display().to_string(),
            line: span.first_line,
            column: column(span.start),
            end_line: span.last_line,
            end_column: column(span.end),
            severity: if *is_error { "error" } else { "warning" },
            code,
            message: diagnostic.title(),
        }
    }

    fn line(self) -> String {
        let Entry { file, line, column, code, message, .. } = self;
        format!("{file}({line},{column}): {code}: {}\n", message.replace('\n', "\\n"))
    }
}

fn print_excerpt(Finding { source, span, code, is_error, diagnostic }: &Finding) {
    let placed = diagnostic.clone().code(code).at(&source.path, &source.text, span.start as usize..span.end as usize);
    if *is_error { placed } else { placed.into_warning() }.print();
}
