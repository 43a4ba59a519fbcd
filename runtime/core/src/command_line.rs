//! The words that the process was started with. Under a C `main`, Rust's standard library has them only from glibc
//! and Windows.

use std::cell::Cell;
use std::ffi::{CStr, OsString, c_char, c_int};

use crate::global::Global;

static WORDS: Global<Cell<&[*const c_char]>> = Global::new(Cell::new(&[]));

/// # Safety
///
/// These are the parameters of `main`.
pub unsafe fn set(count: c_int, words: *const *const c_char) {
    // SAFETY: as the caller says, and they last as long as the process.
    WORDS.set(unsafe { std::slice::from_raw_parts(words, count as usize) });
}

/// The program's name, then its arguments.
pub fn words() -> std::vec::IntoIter<OsString> {
    if cfg!(windows) {
        // What `main` gets there is in a code page, which may lack some characters.
        return Vec::from_iter(std::env::args_os()).into_iter();
    }
    // SAFETY: each is a C string, and on other systems any bytes make an `OsString`.
    let copy = |&word| unsafe { OsString::from_encoded_bytes_unchecked(CStr::from_ptr(word).to_bytes().into()) };
    Vec::from_iter(WORDS.get().iter().map(copy)).into_iter()
}
