//! The name of a chunk as messages and `debug.info` show it.

const MAX_LEN: usize = 255;
const MAX_QUOTED: usize = 241;
const ELLIPSIS: &[u8] = b"...";

/// A name after `=` loses its end if it is too long, and a path after `@` its start. Anything else is taken for source
/// text, and its first line is quoted.
pub fn shown(name: &[u8]) -> Vec<u8> {
    match name {
        [b'=', name @ ..] => name[..name.len().min(MAX_LEN)].into(),
        [b'@', path @ ..] if path.len() <= MAX_LEN => path.into(),
        [b'@', path @ ..] => [ELLIPSIS, &path[path.len() + ELLIPSIS.len() - MAX_LEN..]].concat(),
        text => {
            let len = text.iter().take(MAX_QUOTED).take_while(|byte| !matches!(byte, b'\n' | b'\r')).count();
            let omission = if len < text.len() { ELLIPSIS } else { &[] };
            [b"[string \"", &text[..len], omission, b"\"]"].concat()
        }
    }
}
