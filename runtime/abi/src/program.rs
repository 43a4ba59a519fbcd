//! The description of a compiled program, which its `main` hands to the runtime.

use crate::Ptr;
use crate::profile::ProbedFunction;

/// `extern "C" fn(argc, argv, *const Program) -> i32`, called by the program's `main`.
pub const MAIN_SYMBOL: &str = "luauc_main";

/// An array in the executable's data.
#[repr(C)]
pub struct List<T> {
    pub items: Ptr<T>,
    pub len: u64,
}

#[repr(C)]
pub struct Program {
    /// Permanent objects, table templates and lists of numbers, which the other fields name by offset.
    pub constants: List<u8>,
    /// Offsets of the short strings, which are interned at start.
    pub strings: List<u32>,
    /// Offsets of the field names, for the field numbers from 1.
    pub fields: List<u32>,
    /// For each shape after the empty one: the start of its row, the room that its constructor asks for, its number of
    /// fields, and their numbers. The starts ascend.
    pub shapes: List<u32>,
    /// Zeroed memory for the rows of shapes.
    pub shape_entries: List<u32>,
    pub functions: List<FunctionInfo>,
    pub modules: List<ModuleInfo>,
    /// Globals, captured top-level locals and library values. They start as `nil` and are roots.
    pub statics: List<u64>,
    pub imports: List<Import>,
    /// The statics that hold globals, in a program that shares those with modules loaded at run time.
    pub globals: List<SharedGlobal>,
    /// What `require` knows of the bundled files.
    pub manifest: List<u8>,
    /// `extern "C" fn()`s that install optional parts of the runtime. Naming one is what links it.
    pub extensions: List<Ptr<u8>>,
    /// Empty unless the program records a profile. It then has one for each function.
    pub probed: List<ProbedFunction>,
    /// Zeroed memory for what the probes see.
    pub probe_words: List<u64>,
    /// Bytes of native stack that the official call depth can need.
    pub stack_size: u64,
    /// The highest field number. Those past `fields` are for the names in loaded code.
    pub field_count: u64,
    pub vector_size: u64,
    /// Nonzero when globals live in tables. The first capture of every compiled closure is then its environment.
    pub has_environments: u64,
}

#[repr(C)]
pub struct FunctionInfo {
    pub entry: Ptr<u8>,
    /// Null if no guard can continue in it.
    pub generic_body: Ptr<u8>,
    /// Offset of its name, or [`NO_NAME`].
    pub name: u32,
    pub module: u32,
    pub line: u32,
    pub parameters: u16,
    pub is_vararg: u16,
}

pub const NO_NAME: u32 = u32::MAX;

/// The first module is the program's entry.
#[repr(C)]
pub struct ModuleInfo {
    /// Offset of its chunk name.
    pub name: u32,
    pub function: u32,
}

/// A static that starts as the library value `global` or `global.member`.
#[repr(C)]
pub struct Import {
    pub slot: u32,
    pub global: u32,
    /// Offset of the member's name, or [`NO_NAME`].
    pub member: u32,
}

#[repr(C)]
pub struct SharedGlobal {
    /// Offset of its name.
    pub name: u32,
    pub slot: u32,
}

/// A constant table as data. Followed by `array_size` values and then `pair_count` keys and values. Each is encoded
/// as a value is, but with an offset in the constants for its address; that of a table leads to another template.
#[repr(C, align(8))]
pub struct Template {
    pub array_size: u32,
    pub pair_count: u32,
    /// A shape that has the first `slot_count` keys.
    pub shape: u32,
    pub slot_count: u32,
}
