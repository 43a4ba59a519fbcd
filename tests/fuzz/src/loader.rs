//! Programs that hand another to `loadstring`, so that any test program also tests the evaluator.

use std::fmt::Write;

/// A program that loads `source` under the chunk name of the file `./name`, and runs it with its own arguments.
pub fn loader_of(source: &[u8], name: &str) -> String {
    // A file may start with `#!`, but a loaded text may not.
    let (comment, source) = source.strip_prefix(b"#!").map_or(("", source), |rest| ("--", rest));
    let mut text = comment.to_owned();
    for &byte in source {
        match byte {
            b' '..=b'~' if !b"\"\\".contains(&byte) => text.push(byte.into()),
            _ => write!(text, "\\{byte:03}").expect("a string takes any text"),
        }
    }
    format!("assert(loadstring(\"{text}\", \"@./{name}\"))(...)\n")
}
