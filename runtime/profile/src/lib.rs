//! Profiles: what runs of a program have seen, and the text that they are kept as.
//!
//! ```text
//! luauc profile 2
//! function vector.luau:add:9c1f04d27be35a60
//! counts 1200 0 35
//! values 10 4 204
//! call 0 35 vector.luau:new:52be0a11c9d7f3e4
//! end
//! ```
//!
//! A function is named by a key. Its `counts`, `values` and calls are in the order of its probes, which the compiler
//! derives from the same code as the key. A value is a set of the bits in `luauc_abi::profile`, in hexadecimal. A `call`
//! line gives the number of a call, how often it reached a function, and that function's key.

mod file;
mod text;

use std::collections::BTreeMap;

pub use file::add_to_file;
pub use text::Error;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Profile {
    /// By key. A key has no white space.
    pub functions: BTreeMap<String, Record>,
}

/// What the probes of one function have seen.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Record {
    pub counts: Vec<u64>,
    pub values: Vec<u32>,
    /// By the number of the call and the key of the callee.
    pub calls: BTreeMap<(u32, String), u64>,
}

impl Profile {
    pub fn add(&mut self, other: Profile) {
        for (key, record) in other.functions {
            self.functions.entry(key).or_default().add(record);
        }
    }
}

impl Record {
    fn add(&mut self, other: Record) {
        self.counts.resize(other.counts.len(), 0);
        self.counts.iter_mut().zip(other.counts).for_each(|(count, more)| *count = count.saturating_add(more));
        self.values.resize(other.values.len(), 0);
        self.values.iter_mut().zip(other.values).for_each(|(seen, more)| *seen |= more);
        for (call, more) in other.calls {
            let count = self.calls.entry(call).or_default();
            *count = count.saturating_add(more);
        }
    }
}
