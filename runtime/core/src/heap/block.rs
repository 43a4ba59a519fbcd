//! Blocks: aligned pieces of memory, each cut into cells of one size, with a mark bit for every eight bytes.

use std::cell::RefCell;

use luauc_abi::Ptr;
use luauc_abi::object::{Header, SIZE_CLASSES, class_size};
use luauc_abi::state::Cursor;

use super::{METER, Work};
use crate::global::{Global, state};
use crate::system::memory;
use crate::{Error, Result};

const BLOCK_SIZE: usize = 32 * 1024;
const GRANULE: usize = 8;
const MARK_WORDS: usize = BLOCK_SIZE / GRANULE / 64;
const FIRST_CELL: usize = size_of::<BlockHeader>().next_multiple_of(64);
/// The heap grows by small mappings until it is as large as a huge page, and then by whole huge pages.
const SMALL_MAPPING: usize = 1 << 20;
const HUGE_PAGE: usize = 2 << 20;
/// What freed cells are filled with under stress. It is no kind of object and, as a value, no valid address.
const POISON: u8 = 0xFE;
/// The [`Work`] of clearing or sweeping a block, and of giving its memory back.
const BLOCK_WORK: usize = 48;
const RELEASE_WORK: usize = 512;

#[repr(C)]
struct BlockHeader {
    marks: [u64; MARK_WORDS],
    cell_size: usize,
    /// The bytes that it counts for in the old generation.
    live: usize,
}

#[derive(Clone, Copy)]
struct Block(*mut BlockHeader);

impl Block {
    fn header<'a>(self) -> &'a mut BlockHeader {
        // SAFETY: a listed block is mapped, and each borrow ends within one method.
        unsafe { &mut *self.0 }
    }

    fn at(self, offset: usize) -> *mut u8 {
        self.0.cast::<u8>().wrapping_add(offset)
    }

    /// The offset after the last whole cell.
    fn end(self) -> usize {
        BLOCK_SIZE - (BLOCK_SIZE - FIRST_CELL) % self.header().cell_size
    }

    fn is_marked(self, offset: usize) -> bool {
        self.header().marks[offset / GRANULE / 64] >> (offset / GRANULE % 64) & 1 != 0
    }

    /// The first run of free cells at or after `offset`.
    fn free_run(self, mut offset: usize) -> Option<(usize, usize)> {
        let (header, end) = (self.header(), self.end());
        while offset < end && self.is_marked(offset) {
            offset += header.cell_size;
        }
        if offset >= end {
            return None;
        }
        let first_word = offset / GRANULE / 64;
        let mut bits = header.marks[first_word] & u64::MAX << (offset / GRANULE % 64);
        for word in first_word..MARK_WORDS {
            if bits != 0 {
                return Some((offset, (word * 64 + bits.trailing_zeros() as usize) * GRANULE));
            }
            bits = header.marks.get(word + 1).copied().unwrap_or(0);
        }
        Some((offset, end))
    }

    /// Whether its free cells lie so far apart that nearly each would need a refill of its own.
    fn is_shredded(self, live: usize) -> bool {
        const MIN_RUN: usize = 3;
        let (header, step) = (self.header(), self.header().cell_size / GRANULE);
        // A run starts after each marked cell whose successor is not marked. Large cells take too few refills to matter.
        let runs = |(&word, &next): (&u64, &u64)| (word & !(word >> step | next << (64 - step))).count_ones() as usize;
        step < 16
            && live > BLOCK_SIZE / 4
            && header.marks.iter().zip(&header.marks[1..]).map(runs).sum::<usize>() * MIN_RUN * header.cell_size
                > BLOCK_SIZE - live
    }

    /// Counts its marked bytes anew, and gives them with what it counted for before.
    #[inline(always)]
    fn recount(self) -> (usize, usize) {
        let header = self.header();
        let live = header.marks.iter().map(|word| word.count_ones() as usize).sum::<usize>() * header.cell_size;
        if METER.is_stressed.get() {
            self.poison_free_cells();
        }
        (live, std::mem::replace(&mut header.live, live))
    }

    fn poison_free_cells(self) {
        let mut offset = FIRST_CELL;
        while let Some((start, end)) = self.free_run(offset) {
            // SAFETY: the run is inside the block, and holds nothing live.
            unsafe { self.at(start).write_bytes(POISON, end - start) };
            offset = end;
        }
    }
}

struct ClassBlocks {
    /// Allocated from since the last collection. The last is the current one.
    young: Vec<Block>,
    /// Where the search for free cells in the current block goes on.
    offset: usize,
    /// With enough free cells to be worth allocating from.
    partial: Vec<Block>,
    full: Vec<Block>,
    /// Out of use until the major collection has swept them.
    condemned: Vec<Block>,
}

impl ClassBlocks {
    /// Lists a block by what it counts for.
    #[inline(always)]
    fn file(&mut self, block: Block, empty: &mut Vec<Block>) {
        match block.header().live {
            0 => empty.push(block),
            live if live >= BLOCK_SIZE * 3 / 4 => self.full.push(block),
            _ => self.partial.push(block),
        }
    }
}

struct Blocks {
    classes: [ClassBlocks; SIZE_CLASSES],
    empty: Vec<Block>,
    /// Empty, and not backed by memory.
    unbacked: Vec<Block>,
    /// The bytes of all mappings so far.
    mapped: usize,
}

static BLOCKS: Global<RefCell<Blocks>> = Global::new(RefCell::new(Blocks {
    classes: [const {
        ClassBlocks { young: Vec::new(), offset: 0, partial: Vec::new(), full: Vec::new(), condemned: Vec::new() }
    }; SIZE_CLASSES],
    empty: Vec::new(),
    unbacked: Vec::new(),
    mapped: 0,
}));

impl Blocks {
    fn map_more(&mut self) -> Result<()> {
        super::reserve::before_growth();
        let huge = (self.mapped >= HUGE_PAGE).then(|| memory::map_aligned(HUGE_PAGE, HUGE_PAGE)).flatten();
        let size = if huge.is_some() { HUGE_PAGE } else { SMALL_MAPPING };
        let first = huge.or_else(|| memory::map_aligned(size, BLOCK_SIZE)).ok_or_else(Error::out_of_memory)?;
        // A program that needs a second mapping will use it.
        if self.mapped > 0 {
            memory::prepare(first, size);
        }
        self.mapped = self.mapped.saturating_add(size);
        let blocks = (0..size).step_by(BLOCK_SIZE).rev().map(|offset| Block(first.wrapping_add(offset).cast()));
        self.unbacked.extend(blocks);
        Ok(())
    }

    fn next_block(&mut self, class: usize) -> Result<Block> {
        loop {
            if let Some(block) = self.classes[class].partial.pop() {
                return Ok(block);
            }
            if let Some(block) = self.empty.pop().or_else(|| self.unbacked.pop()) {
                block.header().cell_size = class_size(class);
                return Ok(block);
            }
            self.map_more()?;
        }
    }
}

/// Points the cursor of `class` at a new run of free cells.
#[inline(never)]
pub(super) fn refill(class: usize) -> Result<()> {
    let blocks = &mut *BLOCKS.borrow_mut();
    loop {
        let own = &mut blocks.classes[class];
        if let Some(&block) = own.young.last()
            && let Some((start, mut end)) = block.free_run(own.offset)
        {
            if METER.is_stressed.get() {
                end = start + class_size(class);
            }
            own.offset = end;
            METER.young.update(|count| count + end - start);
            state().cursors[class] = Cursor { next: Ptr(block.at(start)), end: Ptr(block.at(end)) };
            return Ok(());
        }
        let block = blocks.next_block(class)?;
        blocks.classes[class].young.push(block);
        blocks.classes[class].offset = FIRST_CELL;
    }
}

#[inline(always)]
pub(super) fn set_mark(object: *mut Header) {
    let offset = object as usize % BLOCK_SIZE;
    let block = Block(object.wrapping_byte_sub(offset).cast());
    block.header().marks[offset / GRANULE / 64] |= 1 << (offset / GRANULE % 64);
}

/// Takes blocks that are not young out of use and clears their bitmaps. True if none is left.
pub(super) fn condemn(work: &mut Work) -> bool {
    for own in &mut BLOCKS.borrow_mut().classes {
        while work.left() > 0
            && let Some(block) = own.full.pop().or_else(|| own.partial.pop())
        {
            block.header().marks = [0; MARK_WORDS];
            own.condemned.push(block);
            work.spend(BLOCK_WORK);
        }
    }
    work.left() > 0
}

/// As [`condemn`], for every block in use.
pub(super) fn condemn_all() {
    for own in &mut BLOCKS.borrow_mut().classes {
        for list in [&mut own.young, &mut own.partial, &mut own.full] {
            own.condemned.append(list);
        }
        own.condemned.iter().for_each(|block| block.header().marks = [0; MARK_WORDS]);
    }
}

/// Sorts the young blocks by how much of them is marked, and gives the bytes newly marked.
pub(super) fn sweep_young() -> usize {
    let Blocks { classes, empty, .. } = &mut *BLOCKS.borrow_mut();
    state().cursors.fill(Cursor { next: Ptr::NULL, end: Ptr::NULL });
    let mut promoted = 0;
    for own in classes {
        let mut young = std::mem::take(&mut own.young);
        for block in young.drain(..) {
            let (live, before) = block.recount();
            // What is left unused brings the next major collection nearer, which gives the block another turn.
            if live < BLOCK_SIZE * 3 / 4 && block.is_shredded(live) {
                block.header().live = BLOCK_SIZE;
            }
            promoted += block.header().live - before;
            own.file(block, empty);
        }
        own.young = young;
    }
    promoted
}

/// Puts condemned blocks back in use.
pub(super) fn sweep_old(_: &mut usize, work: &mut Work) -> bool {
    let Blocks { classes, empty, .. } = &mut *BLOCKS.borrow_mut();
    for own in classes {
        while work.left() > 0
            && let Some(block) = own.condemned.pop()
        {
            let (live, before) = block.recount();
            METER.old.update(|old| old + live - before);
            own.file(block, empty);
            work.spend(BLOCK_WORK);
        }
    }
    work.left() > 0
}

/// Gives the memory of empty blocks beyond `kept` bytes back to the system. True if none is left.
pub(super) fn release_empty(kept: usize, work: &mut Work) -> bool {
    let Blocks { empty, unbacked, .. } = &mut *BLOCKS.borrow_mut();
    let wanted = empty.len().saturating_sub(kept / BLOCK_SIZE);
    let count = wanted.min(work.left().div_ceil(RELEASE_WORK));
    work.spend(count * RELEASE_WORK);
    let mut surplus: Vec<Block> = empty.drain(..count).collect();
    super::sort_by_address(&mut surplus, |block| block.0 as usize);
    for run in surplus.chunk_by(|low, high| low.at(BLOCK_SIZE) == high.at(0)) {
        // Where pages are larger than blocks, only a run of whole pages is released.
        let page = memory::page_size();
        let start = (run[0].0 as usize).next_multiple_of(page);
        let end = run[0].at(run.len() * BLOCK_SIZE) as usize / page * page;
        // SAFETY: the blocks hold nothing live, and zeros are a valid empty block.
        unsafe { memory::discard(start as *mut u8, end.saturating_sub(start)) };
    }
    unbacked.extend(surplus.into_iter().rev());
    count == wanted
}

/// Gives up even the addresses of empty blocks, which large objects may then use.
pub(super) fn unmap_empty() {
    let Blocks { empty, unbacked, .. } = &mut *BLOCKS.borrow_mut();
    if memory::page_size() <= BLOCK_SIZE {
        for list in [empty, unbacked] {
            // SAFETY: the block is whole pages that hold nothing live, and is forgotten once they are gone.
            list.retain(|block| !unsafe { memory::unmap_part(block.0.cast(), BLOCK_SIZE) });
        }
    }
}

/// Where the mark of an object is, if it lies in a block.
#[inline(always)]
pub(super) fn mark_word(object: *mut Header) -> *const u64 {
    let offset = object as usize % BLOCK_SIZE;
    object.wrapping_byte_sub(offset).cast::<u64>().wrapping_add(offset / GRANULE / 64)
}

/// For the verifier.
pub(super) fn has_mark(object: *mut Header) -> bool {
    let offset = object as usize % BLOCK_SIZE;
    Block(object.wrapping_byte_sub(offset).cast()).is_marked(offset)
}

pub(super) fn for_each_marked(mut visit: impl FnMut(*mut Header)) {
    for_each_place(0, |block, at| {
        if block.is_marked(at) {
            visit(block.at(at).cast());
        }
    });
}

/// Visits every cell of at least `min_size` bytes in the blocks in use. Free ones hold any bytes at all.
pub(crate) fn for_each_cell(min_size: usize, mut visit: impl FnMut(*mut Header)) {
    for_each_place(luauc_abi::object::size_class(min_size), |block, at| visit(block.at(at).cast()));
}

fn for_each_place(first_class: usize, mut visit: impl FnMut(Block, usize)) {
    for own in &BLOCKS.borrow().classes[first_class..] {
        for &block in own.young.iter().chain(&own.partial).chain(&own.full).chain(&own.condemned) {
            (FIRST_CELL..block.end()).step_by(block.header().cell_size).for_each(|at| visit(block, at));
        }
    }
}
