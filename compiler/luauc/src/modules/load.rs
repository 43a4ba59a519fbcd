//! Reads and parses a required module. A faulty one gets a stand-in, since the program may never reach it.

use std::path::PathBuf;

use luauc_syntax::Chunk;

use super::disk::File;
use crate::diagnostic::Diagnostic;
use crate::source::Source;

/// With the fault, if the result is a stand-in.
pub fn load(file: &File, path: PathBuf) -> (Source, Chunk, Option<Diagnostic>) {
    let (text, fault) = match Source::decode(&file.path) {
        Err(cause) => {
            let message = literal(&[b"could not read file '", &file.chunk_name[..], b"'"].concat());
            (format!("error({message}, 0)"), Diagnostic::error(format!("cannot read {}: {cause}", path.display())))
        }
        Ok(Source { text, .. }) => {
            let source = Source { path: path.clone(), text };
            match luauc_syntax::parse(&source.text) {
                Ok(chunk) => return (source, chunk, None),
                // The official `require` gives the message as if it were the module's value.
                Err(error) => {
                    let line = format!(":{}: ", error.span.first_line);
                    let message = literal(&[&file.chunk_name, line.as_bytes(), &error.message_bytes].concat());
                    (format!("return {message}"), source.syntax_error(&error))
                }
            }
        }
    };
    let chunk = luauc_syntax::parse(text.as_bytes()).expect("a stand-in is valid Luau");
    (Source { path, text: text.into() }, chunk, Some(fault))
}

fn literal(bytes: &[u8]) -> String {
    format!("\"{}\"", bytes.iter().map(|byte| format!("\\x{byte:02x}")).collect::<String>())
}
