//! Runs the type checker and the lints over a set of modules, and gathers what they find.

mod formats;
mod settings;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use luauc_syntax::{Mode, Span};
use luauc_types::{Module, TypeError};

use self::formats::Formatter;
use self::settings::Settings;
use crate::diagnostic::{Diagnostic, Result};
use crate::modules::{Checked, CheckedFile, Define};
use crate::source::Source;

#[derive(Clone, Copy, Default, clap::Args)]
pub struct Options {
    /// How to show what is found
    #[arg(long, value_enum, default_value_t)]
    formatter: Formatter,
    /// The mode of files for which no comment or configuration names one [default: nonstrict]
    #[arg(long, value_parser = mode())]
    mode: Option<Mode>,
}

struct Finding<'a> {
    source: &'a Source,
    span: Span,
    /// `SyntaxError`, `TypeError`, `UnknownRequire` or the name of a lint.
    code: &'static str,
    is_error: bool,
    /// Without its place.
    diagnostic: Diagnostic,
}

/// Shows the findings, and fails if any is an error.
pub fn run(Checked { files, host }: &Checked, defines: &[Define], options: Options) -> Result<()> {
    let globals = host.globals.iter().copied().chain(defines.iter().map(|define| &define.name[..]));
    let globals: Vec<_> = globals.map(String::from).collect();
    let each = files.iter().map(|file| Settings::of(file, options.mode.unwrap_or_default(), globals.clone()));
    let settings = each.collect::<Result<Vec<_>>>()?;
    let modules: Vec<_> = files.iter().map(|file| Module { chunk: file.chunk(), requires: &file.requires }).collect();
    let type_errors = luauc_types::check(&modules, &settings.iter().map(Settings::for_types).collect::<Vec<_>>());
    let files = files.iter().zip(&settings).zip(type_errors).filter(|((file, _), _)| !file.is_foreign);
    let findings: Vec<_> = files.flat_map(|((file, settings), errors)| findings_in(file, settings, errors)).collect();
    options.formatter.show(&findings)
}

fn findings_in<'a>(file: &'a CheckedFile, settings: &Settings, type_errors: Vec<TypeError>) -> Vec<Finding<'a>> {
    let finding =
        |code, is_error, (span, diagnostic)| Finding { source: file.source(), span, code, is_error, diagnostic };
    if let Some(error) = file.syntax_error() {
        return vec![finding("SyntaxError", true, error)];
    }
    let type_errors = type_errors.into_iter().map(|error| (error.span, Diagnostic::error(error.message)));
    let mut findings: Vec<_> = type_errors.map(|error| finding("TypeError", settings.types_fail, error)).collect();
    findings.extend(file.unknown_requires.iter().cloned().map(|unknown| match settings.mode {
        Mode::Strict => finding("TypeError", settings.types_fail, unknown),
        _ => finding("UnknownRequire", settings.lints_fail, unknown),
    }));
    for warning in luauc_lint::lint(file.chunk(), &file.source().text, &settings.for_lints()) {
        findings.push(finding(
            warning.lint.name(),
            settings.lints_fail,
            (warning.span, Diagnostic::error(warning.message)),
        ));
    }
    findings.sort_by_key(|finding| finding.span.start);
    findings
}

fn mode() -> impl TypedValueParser<Value = Mode> {
    PossibleValuesParser::new(["strict", "nonstrict", "nocheck"])
        .map(|name| Mode::named(name.as_bytes()).unwrap_or_default())
}
