//! The native stacks: one for the main chunk, and one that all other coroutines take turns on.

use luauc_abi::Ptr;

use crate::global::{Global, state};
use crate::heap::storage;
use crate::{Error, Result};

/// Room under the limit for leaf functions and the runtime, which do not check it.
const RED_ZONE: usize = 512 << 10;
/// Further room that an `xpcall` handler may use, so that it can run after an overflow.
const HANDLER_ROOM: usize = 256 << 10;
const GUARD: usize = 64 << 10;
const SPARE_SIZE: usize = 32 << 10;

#[derive(Clone, Copy)]
pub(crate) struct Stack {
    base: *mut u8,
    size: usize,
}

#[repr(align(16))]
struct Spare([u8; SPARE_SIZE]);

static SHARED: Global<Stack> = Global::new(Stack::NONE);
static RESERVED: Global<usize> = Global::new(0);
static SPARE: Global<Spare> = Global::new(Spare([0; SPARE_SIZE]));

impl Stack {
    pub const NONE: Stack = Stack { base: std::ptr::null_mut(), size: 0 };

    pub fn map() -> Result<Stack> {
        Stack::with_room(crate::program::stack_size().max(*RESERVED.get()))
    }

    pub fn with_room(usable: usize) -> Result<Stack> {
        let size = (usable + HANDLER_ROOM + RED_ZONE + GUARD).next_multiple_of(GUARD);
        let base = storage::map(size).ok_or_else(Error::out_of_memory)?;
        // SAFETY: the guard is the start of the new mapping.
        unsafe { libc::mprotect(base.cast(), GUARD, libc::PROT_NONE) };
        Ok(Stack { base, size })
    }

    /// The part of the process's own stack that the runtime allows itself.
    pub fn of_process() -> Stack {
        const SIZE: usize = 2 << 20;
        let mut here = 0u8;
        Stack { base: (&raw mut here).wrapping_sub(SIZE), size: SIZE }
    }

    /// The shared stack, which is mapped on first use.
    #[inline]
    pub fn shared() -> Result<Stack> {
        if SHARED.get().size == 0 {
            *SHARED.get() = Stack::map()?;
        }
        Ok(*SHARED.get())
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
        state().stack_limit = Ptr(self.base.wrapping_add(margin));
    }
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
