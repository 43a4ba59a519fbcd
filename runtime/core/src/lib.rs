//! The core of the runtime: values, the heap, tables, frames, errors and coroutines, behind a safe interface.
//!
//! A process runs one program on one thread, so the state is global, and no handle is `Send`. A host may start
//! other threads for blocking calls, which use nothing here but the [`Allocator`].
//!
//! # The rule for handles
//!
//! A [`Value`] and the handles inside it are plain copies that the collector cannot see. It runs only inside methods
//! that take `&mut Call` and say that they run Luau code. A handle that is used after one of those must be an argument
//! of the [`Call`], or have been given to [`Call::keep`] or [`Call::push`], or be reachable from such a value or from a
//! [`Root`]. `LUAUC_GC_STRESS=1` catches a breach of this rule.
//!
//! # The rules for loans
//!
//! [`Table::with_elements`], [`Table::with_elements_mut`] and [`Buffer::with_bytes`] lend contents to a closure. Types
//! keep the slice from leaving it, and keep handles out of a buffer's closure. The rest is convention:
//!
//! - The closure does not change that table, and does not run Luau code.
//! - Contents that are lent for writing are not reached in any other way.
//!
//! [`Repeated::call`] does not return after an error, so its caller owns nothing that needs dropping. Types see to that
//! for what the caller captures, and its locals are left to convention.
//!
//! `LUAUC_GC_STRESS=1` stops the program at a change to a lent table, at a second loan when either is for writing, at a
//! collection during a loan, and at a `Repeated::call` whose caller holds allocated memory. It does not notice a read of
//! a table that is lent for writing.

#![allow(unsafe_code)]

mod arguments;
mod boxed;
pub mod bytes;
pub mod command_line;
mod control;
mod entries;
mod error;
mod function;
mod global;
mod heap;
pub mod loaded;
mod loans;
mod native;
pub mod number;
mod ops;
mod owned;
pub mod program;
pub mod random;
pub mod resource;
pub mod shortcut;
mod string;
pub mod system;
mod table;
mod value;

pub use boxed::{Buffer, Userdata, Vector};
pub use control::coroutine::{Status, Thread};
pub use control::frames::{StackLevel, traceback};
pub use control::protect::{Repeated, pcall_function, xpcall_function};
pub use control::stacks::with_stack_room;
pub use control::switching::{resume_function, wrapper_function, yield_function};
pub use error::{Error, Result};
pub use function::{Function, FunctionDescription};
pub use heap::{Allocator, Root, allocated_bytes, ensure_room};
pub use native::{Call, Native, Return};
pub use ops::set_builtin_iterators;
pub use string::Str;
pub use table::Table;
pub use table::class::{Metamethod, set_type_metatable};
pub use table::packing::{pack_function, unpack_function};
pub use value::{Type, Value};

/// The limit on strings and buffers.
pub const MAX_BYTES: usize = luauc_abi::object::MAX_BYTES;
