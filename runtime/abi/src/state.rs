//! The part of the runtime's state that compiled code reads and writes.

use crate::Ptr;
use crate::object::{Class, SIZE_CLASSES};
use crate::rows::{Addition, Inherited, Order};

pub const STATE_SYMBOL: &str = "luauc_state";

/// The transfer area, which carries arguments and results that do not fit in registers. It is not a root: its
/// contents are taken out before anything can collect.
pub const TRANSFER_SYMBOL: &str = "luauc_transfer";
/// The most values in one list of arguments or results.
pub const MAX_VALUES: usize = 1 << 20;
/// Leaves room for the fixed arguments that are put before a full list.
pub const TRANSFER_SIZE: usize = 2 * MAX_VALUES;
/// Where the part of the transfer area starts that a list of values leaves alone.
pub const SPARE: usize = MAX_VALUES + 1024;

#[repr(C)]
pub struct RuntimeState {
    /// A frame below this address needs a new segment of stack.
    pub stack_limit: Ptr<u8>,
    /// The function that is about to start again on one, and the bytes that it needs beyond a plain frame. The runtime
    /// sets the second back to zero.
    pub restart: Ptr<u8>,
    pub restart_room: u64,
    pub result_count: u32,
    /// Nonzero once the metatable of any table has had `__eq`. Until then tables are equal only if identical.
    pub has_eq: u32,
    /// The node of a hash part at which a read last ended. A store often follows a read of its key.
    pub last_found: u64,
    /// What `type` gives: for a number, for each tag in order, and for `nil`. Values with the first tag need a closer look.
    pub type_names: [u64; 9],
    pub classes: Ptr<Class>,
    /// For each class, its [row](crate::rows) of inherited values.
    pub inherited: Ptr<Ptr<Inherited>>,
    pub cursors: [Cursor; SIZE_CLASSES],
    /// Room for the box of a vector or an integer that is being looked up in a table.
    pub key_box: [u64; 3],
    /// The strings of one byte.
    pub characters: [u64; 256],
    pub additions: [Addition; Addition::COUNT],
    pub orders: [Order; Order::COUNT],
    pub stores: StoreBuffer,
}

/// Stores to huge arrays with the `BARRIER` flag, whose write barrier is still to come. A call for each would keep the
/// processor from overlapping the cache misses of a loop. Once it is full, compiled code takes its slow path.
#[repr(C)]
pub struct StoreBuffer {
    pub count: u64,
    /// Smaller arrays do not use it.
    pub min_array_size: u64,
    pub entries: [BufferedStore; StoreBuffer::SIZE],
}

impl StoreBuffer {
    pub const SIZE: usize = 128;
    pub const EMPTY: StoreBuffer =
        StoreBuffer { count: 0, min_array_size: 0, entries: [BufferedStore { table: 0, index: 0 }; StoreBuffer::SIZE] };
}

#[derive(Clone, Copy)]
#[repr(C)]
pub struct BufferedStore {
    pub table: u64,
    pub index: i64,
}

/// A run of free cells of one size class. It is used up when `next == end`.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Cursor {
    pub next: Ptr<u8>,
    pub end: Ptr<u8>,
}
