//! Finding plain bytes. Most hits are near, so the vectorised searches are only set up once a short look has failed.

use luauc_core::bytes;

/// How many bytes are looked at one by one.
const NEAR: usize = 8;
/// How many places with the right first byte are tried before the search that is linear at worst.
const MAX_TRIES: usize = 12;

#[inline]
pub fn find_byte(text: &[u8], byte: u8) -> Option<usize> {
    let (near, far) = text.split_at(text.len().min(NEAR));
    match near.iter().position(|&other| other == byte) {
        None if !far.is_empty() => memchr::memchr(byte, far).map(|at| NEAR + at),
        found => found,
    }
}

#[inline]
pub fn find(text: &[u8], needle: &[u8]) -> Option<usize> {
    match *needle {
        [] => Some(0),
        [byte] => find_byte(text, byte),
        [first, ..] => {
            let starts = &text[..=text.len().checked_sub(needle.len())?];
            let mut at = 0;
            for _ in 0..MAX_TRIES {
                at += find_byte(&starts[at..], first)?;
                if text[at + 1] == needle[1] && bytes::equal(&text[at..at + needle.len()], needle) {
                    return Some(at);
                }
                at += 1;
            }
            memchr::memmem::find(&text[at..], needle).map(|found| at + found)
        }
    }
}
