//! Reads the `--!` comments, which choose the lints, and checks them too.

use luauc_syntax::Mode;
use luauc_syntax::ast::AttributeKind;

use crate::{File, Lint, LintSet, shown};

const DIRECTIVES: [&str; 6] = ["nolint", "nocheck", "nonstrict", "strict", "optimize", "native"];
const BLANKS: [char; 2] = [' ', '\t'];
/// The most edits by which a suggestion may differ from what was written.
const NEAR: usize = 4;

/// What the directives so far have said.
struct Header {
    enabled: LintSet,
    mode: Option<Mode>,
    is_native: bool,
}

/// Gives the lints that are on for the file.
pub(crate) fn check(file: &mut File) -> LintSet {
    let mut header = Header { enabled: file.settings.enabled, mode: None, is_native: false };
    for comment in &file.chunk.hot_comments {
        let text = shown(&comment.text);
        let (word, argument) = text.split_once(BLANKS).unwrap_or((&text, ""));
        let outcome = match word {
            // `--! text` is an ordinary comment.
            "" => Ok(()),
            _ if comment.is_header => header.apply(word, argument.trim_start_matches(BLANKS)),
            _ => Err("Comment directive is ignored because it is placed after the first non-comment token".into()),
        };
        if let Err(message) = outcome {
            file.warn(Lint::CommentDirective, comment.span, message);
        }
    }
    let attributes = file.chunk.functions.iter().flat_map(|function| &function.attributes);
    for attribute in attributes.filter(|attribute| header.is_native && attribute.kind == AttributeKind::Native) {
        let message = "native attribute on a function is redundant in a native module; consider removing it";
        file.warn(Lint::RedundantNativeAttribute, attribute.span, message);
    }

    let left_to_types: &[Lint] = match header.mode.unwrap_or(file.settings.mode) {
        Mode::NoCheck => &[],
        Mode::Nonstrict if file.settings.warns_of_nonstrict_globals => &[],
        Mode::Nonstrict => &[Lint::UnknownGlobal],
        Mode::Strict => &[Lint::UnknownGlobal, Lint::ImplicitReturn],
    };
    left_to_types.iter().for_each(|&lint| header.enabled.set(lint, false));
    header.enabled
}

impl Header {
    fn apply(&mut self, word: &str, argument: &str) -> Result<(), String> {
        const EXTRA: &str = "has extra symbols at the end of the line";
        const MODE: &str = "Comment directive with the type checking mode";
        match (word, argument) {
            ("nolint", "") => self.enabled = LintSet::NONE,
            ("nolint", name) => {
                let lint = Lint::from_name(name).ok_or_else(|| {
                    let names = Lint::ALL.iter().map(|lint| lint.name());
                    format!("nolint directive refers to unknown lint rule '{name}'{}", suggestion(name, names))
                })?;
                self.enabled.set(lint, false);
            }
            ("nocheck" | "nonstrict" | "strict", "") if self.mode.is_some() => {
                return Err(format!("{MODE} has already been used"));
            }
            ("nocheck" | "nonstrict" | "strict", "") => self.mode = Mode::named(word.as_bytes()),
            ("nocheck" | "nonstrict" | "strict", _) => return Err(format!("{MODE} {EXTRA}")),
            ("optimize", "0" | "1" | "2") => {}
            ("optimize", "") => return Err("optimize directive requires an optimization level".into()),
            ("optimize", level) => {
                return Err(format!("optimize directive uses unknown optimization level '{level}', 0..2 expected"));
            }
            ("native", _) => {
                self.is_native = true;
                if !argument.is_empty() {
                    return Err(format!("native directive {EXTRA}"));
                }
            }
            _ => return Err(format!("Unknown comment directive '{word}'{}", suggestion(word, DIRECTIVES.into_iter()))),
        }
        Ok(())
    }
}

fn suggestion<'n>(written: &str, names: impl DoubleEndedIterator<Item = &'n str>) -> String {
    let scored = names.rev().map(|name| (strsim::osa_distance(written, name), name));
    let nearest = scored.filter(|&(edits, _)| edits <= NEAR).min_by_key(|&(edits, _)| edits);
    nearest.map(|(_, name)| format!("; did you mean '{name}'?")).unwrap_or_default()
}
