//! Storage: the heap memory behind a table's array, slots or hash part, or a suspended coroutine's stack.
//!
//! It is named by the address of its contents, which follow a header that records their size.

use std::cell::Cell;

use luauc_abi::object::{Header, Kind, MAX_SMALL_OBJECT, SIZE_CLASSES, size_class};

use super::large;
use crate::global::Global;
use crate::{Result, Value};

#[repr(C, align(8))]
struct StorageHeader {
    header: Header,
    words: u32,
}

/// For each size class, storage that its owner has freed, linked through the first word of the contents.
static FREED: Global<[Cell<*mut Value>; SIZE_CLASSES]> =
    Global::new([const { Cell::new(std::ptr::null_mut()) }; SIZE_CLASSES]);

fn bytes_for(words: usize) -> usize {
    size_of::<StorageHeader>() + words * size_of::<Value>()
}

#[inline]
pub(crate) fn header_of(contents: *mut Value) -> *mut Header {
    contents.cast::<StorageHeader>().wrapping_sub(1).cast()
}

fn finish(header: *mut Header, words: usize) -> *mut Value {
    let header = header.cast::<StorageHeader>();
    // SAFETY: the header starts an allocation of `bytes_for(words)`.
    unsafe { (*header).words = words as u32 };
    header.wrapping_add(1).cast()
}

#[inline]
pub(crate) fn words(contents: *mut Value) -> usize {
    // SAFETY: live storage follows its header.
    unsafe { (*header_of(contents).cast::<StorageHeader>()).words as usize }
}

/// Uninitialised room for at least one value. An owner that may be old needs the write barrier.
#[inline]
pub(crate) fn allocate(words: usize) -> Result<*mut Value> {
    let size = bytes_for(words);
    if size <= MAX_SMALL_OBJECT {
        let freed = &FREED[size_class(size)];
        if !freed.get().is_null() {
            // SAFETY: `free` left the link there. The header is kept, since it may be marked.
            let contents = freed.replace(unsafe { freed.get().cast::<*mut Value>().read() });
            return Ok(finish(header_of(contents), words));
        }
    }
    Ok(finish(super::allocate(Header::new(Kind::Storage, 0), size)?, words))
}

/// Frees storage that its owner no longer refers to.
#[inline]
pub(crate) fn free(contents: *mut Value) {
    let size = bytes_for(words(contents));
    if size > MAX_SMALL_OBJECT {
        return large::free(header_of(contents));
    }
    let freed = &FREED[size_class(size)];
    // SAFETY: the contents are at least one word, and unused.
    unsafe { contents.cast::<*mut Value>().write(freed.replace(contents)) };
}

/// Gives storage of `new_words` with the same first contents. On failure the old storage stands.
pub(crate) fn resize(contents: *mut Value, new_words: usize) -> Result<*mut Value> {
    let kept = words(contents).min(new_words);
    if bytes_for(kept) > MAX_SMALL_OBJECT {
        return Ok(finish(large::resize(header_of(contents), bytes_for(new_words))?, new_words));
    }
    let new = allocate(new_words)?;
    // SAFETY: both are distinct storage of at least `kept` words.
    unsafe { new.copy_from_nonoverlapping(contents, kept) };
    free(contents);
    Ok(new)
}

/// A collection reclaims the freed cells itself.
pub(super) fn forget_freed() {
    FREED.iter().for_each(|freed| freed.set(std::ptr::null_mut()));
}
