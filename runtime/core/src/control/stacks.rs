//! Native stacks, and their limits.

use luauc_abi::Ptr;

use super::coroutine;
use crate::global::{Global, state};
use crate::{Error, Result, Value};

/// Room under the limit for leaf functions and the runtime, which do not check it.
const RED_ZONE: usize = 512 << 10;
/// Further room that an `xpcall` handler may use, so that it can run after an overflow.
const HANDLER_ROOM: usize = 256 << 10;
/// The most room for long lists of varargs, beyond that for frames: as many values as the official VM's stack holds.
const MAX_LIST_ROOM: usize = if cfg!(target_pointer_width = "64") { 512 << 20 } else { 128 << 20 };
/// The room for a frame covers a list of up to this many values.
const SHORT_LIST: usize = 32;
const GUARD: usize = 64 << 10;
const SPARE_SIZE: usize = 32 << 10;

#[derive(Clone, Copy)]
pub(crate) struct Stack {
    base: *mut u8,
    size: usize,
    /// The part of `size` that is only for long lists.
    list_room: usize,
}

#[repr(align(16))]
struct Spare([u8; SPARE_SIZE]);

static RESERVED: Global<usize> = Global::new(0);
/// How much of a stack's list room may be used. It is given out as long lists are passed, so that other endless
/// recursion ends before it has touched that much memory.
static LIST_ALLOWANCE: Global<usize> = Global::new(0);
static SPARE: Global<Spare> = Global::new(Spare([0; SPARE_SIZE]));

impl Stack {
    pub const NONE: Stack = Stack { base: std::ptr::null_mut(), size: 0, list_room: 0 };

    pub fn map() -> Result<Stack> {
        let (for_frames, list_room) = (crate::program::stack_size().max(*RESERVED.get()), affordable_list_room());
        Stack::with_room(for_frames + list_room)
            .map(|stack| Stack { list_room, ..stack })
            .or_else(|_| Stack::with_room(for_frames))
    }

    pub fn with_room(usable: usize) -> Result<Stack> {
        let size = (usable + HANDLER_ROOM + RED_ZONE + GUARD).next_multiple_of(GUARD);
        let base = crate::system::stacks::map(size, GUARD).ok_or_else(Error::out_of_memory)?;
        Ok(Stack { base, size, list_room: 0 })
    }

    /// The part of the process's own stack that the runtime allows itself.
    pub fn of_process() -> Stack {
        const SIZE: usize = 2 << 20;
        let mut here = 0u8;
        Stack { base: (&raw mut here).wrapping_sub(SIZE), size: SIZE, list_room: 0 }
    }

    /// The same stack without its topmost bytes.
    pub fn lowered(self, bytes: usize) -> Stack {
        Stack { size: self.size - bytes, ..self }
    }

    #[inline]
    pub fn top(self) -> *mut u8 {
        self.base.wrapping_add(self.size)
    }

    #[inline]
    pub fn contains(self, address: usize) -> bool {
        address.wrapping_sub(self.base as usize) < self.size
    }

    #[inline]
    pub fn enforce_limit(self, is_in_handler: bool) {
        let margin = GUARD + RED_ZONE + if is_in_handler { 0 } else { HANDLER_ROOM };
        let withheld = self.list_room.saturating_sub(*LIST_ALLOWANCE.get());
        state().stack_limit = Ptr(self.base.wrapping_add(margin + withheld));
    }
}

/// The bytes of address space that the process may use.
pub(super) fn address_limit() -> libc::rlim_t {
    let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
    // SAFETY: the pointer is to a live value.
    unsafe { libc::getrlimit(libc::RLIMIT_AS, &mut limit) };
    limit.rlim_cur
}

/// Where the address space is limited, most of it is left to the heap.
fn affordable_list_room() -> usize {
    usize::try_from(address_limit() / 16).map_or(MAX_LIST_ROOM, |share| share.min(MAX_LIST_ROOM))
}

/// Notes that `count` values are being passed to a function, which may keep them on its stack.
#[inline(always)]
pub(crate) fn allow_list(count: usize) {
    if count > SHORT_LIST {
        allow_long_list(count * size_of::<Value>());
    }
}

#[inline(never)]
fn allow_long_list(bytes: usize) {
    let (here, thread, allowance) = (0u8, coroutine::current(), LIST_ALLOWANCE.get());
    // The lists that are held now take no more than the part of the stack that is in use.
    let used = thread.stack().top() as usize - &raw const here as usize;
    *allowance = (*allowance).max(used.min(*allowance) + bytes);
    thread.enforce_limit();
}

/// Whether a function called from here could keep `count` values.
#[inline]
pub(crate) fn can_hold_list(count: usize) -> bool {
    const CALLEE_FRAME: usize = 4 << 10;
    let here = 0u8;
    let left = (&raw const here as usize).saturating_sub(state().stack_limit.0 as usize + CALLEE_FRAME);
    count <= SHORT_LIST || count <= left / size_of::<Value>()
}

/// Makes the stacks that are mapped from now on hold at least `size` bytes of frames.
pub(crate) fn reserve(size: usize) {
    *RESERVED.get() = size;
}

/// The top of a small stack to stand on while the others are rearranged.
pub(crate) fn spare_top() -> *mut u8 {
    SPARE.get().0.as_mut_ptr_range().end
}

/// Fails if the running function is too deep in its stack to go further.
#[inline(always)]
pub(crate) fn check_depth() -> Result<()> {
    let here = 0u8;
    if (&raw const here) < state().stack_limit.0 { Err(Error::runtime("stack overflow")) } else { Ok(()) }
}
