//! Objects too large for a block, which come from the system allocator.

use std::alloc::{GlobalAlloc, Layout};
use std::cell::RefCell;

use luauc_abi::object::{Header, flag};

use super::{METER, Malloc, Work, is_marked, reserve, room_for_one};
use crate::global::Global;
use crate::{Error, Result};

/// The [`Work`] of looking at an object, and the bytes that are freed for a further unit.
const OBJECT_WORK: usize = 8;
const BYTES_PER_WORK: usize = 256;

/// Stands before each large object.
#[repr(C, align(8))]
struct Prefix {
    size: usize,
    index: usize,
}

struct Large {
    /// Null where an object was freed early.
    objects: Vec<*mut Prefix>,
    first_young: usize,
}

static LARGE: Global<RefCell<Large>> = Global::new(RefCell::new(Large { objects: Vec::new(), first_young: 0 }));

/// That of an object of `size` bytes with its prefix.
fn layout(size: usize) -> Result<Layout> {
    let total = size.saturating_add(size_of::<Prefix>());
    Layout::from_size_align(total, align_of::<Prefix>()).map_err(|_| Error::out_of_memory())
}

/// # Safety
///
/// The prefix is that of a large object, which nothing uses any more.
unsafe fn deallocate(prefix: *mut Prefix) {
    // SAFETY: the block was allocated with this layout, which was valid then.
    unsafe { Malloc.dealloc(prefix.cast(), layout((*prefix).size).unwrap_unchecked()) };
}

/// Lists a block of the system allocator as a young object.
fn adopt(prefix: *mut Prefix, mut header: Header, size: usize) -> Result<*mut Header> {
    if prefix.is_null() {
        return Err(Error::out_of_memory());
    }
    let objects = &mut LARGE.borrow_mut().objects;
    header.flags = flag::LARGE;
    METER.young.update(|count| count + size);
    // SAFETY: the block has room for the prefix and the object.
    unsafe {
        prefix.write(Prefix { size, index: objects.len() });
        objects.push(prefix);
        prefix.add(1).cast::<Header>().write(header);
        Ok(prefix.add(1).cast())
    }
}

fn prepare_to_grow() -> Result<()> {
    room_for_one(&mut LARGE.borrow_mut().objects).map(|()| reserve::before_growth())
}

pub(super) fn for_each_marked(visit: impl FnMut(*mut Header)) {
    let large = LARGE.borrow();
    let objects = large.objects.iter().filter(|prefix| !prefix.is_null());
    objects.map(|prefix| prefix.wrapping_add(1).cast()).filter(|&object| is_marked(object)).for_each(visit);
}

fn unlist(Prefix { size, index }: Prefix) {
    let large = &mut *LARGE.borrow_mut();
    large.objects[index] = std::ptr::null_mut();
    (if index < large.first_young { &METER.old } else { &METER.young }).update(|count| count - size);
    // An entry is only dropped by a sweep, so it must count towards the next one.
    METER.young.update(|count| count + size_of::<usize>());
}

#[inline(never)]
pub(super) fn allocate(header: Header, size: usize) -> Result<*mut Header> {
    prepare_to_grow()?;
    // SAFETY: the layout is not empty.
    adopt(unsafe { Malloc.alloc(layout(size)?) }.cast(), header, size)
}

/// Changes the size of a large object that only its owner refers to. It becomes young.
pub(super) fn resize(object: *mut Header, size: usize) -> Result<*mut Header> {
    prepare_to_grow()?;
    // SAFETY: the object came from `allocate`, after its prefix, and is read before it can move.
    unsafe {
        let prefix = object.cast::<Prefix>().sub(1);
        let (before, header) = (prefix.read(), object.read());
        let moved = Malloc.realloc(prefix.cast(), layout(before.size)?, layout(size)?.size());
        if !moved.is_null() {
            unlist(before);
        }
        adopt(moved.cast(), header, size)
    }
}

/// Frees a large object that nothing refers to.
pub(super) fn free(object: *mut Header) {
    // SAFETY: the object came from `allocate`, after its prefix.
    unsafe {
        let prefix = object.cast::<Prefix>().sub(1);
        unlist(prefix.read());
        deallocate(prefix);
    }
}

/// Frees the young objects that are unmarked, and gives the bytes of the others.
pub(super) fn sweep_young() -> usize {
    let large = &mut *LARGE.borrow_mut();
    let first = large.first_young;
    let (mut kept, mut bytes) = (first, 0);
    for index in first..large.objects.len() {
        let prefix = large.objects[index];
        if prefix.is_null() {
            continue;
        }
        // SAFETY: a listed object is allocated, and an unmarked one is unreachable.
        unsafe {
            if is_marked(prefix.add(1).cast()) {
                (*prefix).index = kept;
                bytes += (*prefix).size;
                large.objects[kept] = prefix;
                kept += 1;
            } else {
                deallocate(prefix);
            }
        }
    }
    large.objects.truncate(kept);
    large.first_young = kept;
    bytes
}

/// Frees the old objects that are unmarked.
pub(super) fn sweep_old(next: &mut usize, work: &mut Work) -> bool {
    let Large { objects, first_young } = &mut *LARGE.borrow_mut();
    while work.left() > 0
        && let Some(&prefix) = objects.get(*next)
    {
        work.spend(OBJECT_WORK);
        if !prefix.is_null() && is_marked(prefix.wrapping_add(1).cast()) {
            *next += 1;
            continue;
        }
        objects.swap_remove(*next);
        // SAFETY: a listed object is allocated, and an unmarked one is unreachable.
        unsafe {
            if let Some(&moved) = objects.get(*next).filter(|moved| !moved.is_null()) {
                (*moved).index = *next;
            }
            if !prefix.is_null() {
                METER.old.update(|old| old - (*prefix).size);
                work.spend((*prefix).size / BYTES_PER_WORK);
                deallocate(prefix);
            }
        }
    }
    *first_young = objects.len();
    *next == objects.len()
}
