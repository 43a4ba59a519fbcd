//! Profile-guided builds: where a program records what it sees, and how that takes the place of guesses.
//!
//! A profile is trusted no more than a guess is. Any record at all gives a correct program.

mod apply;
mod bodies;
mod heat;
mod keys;
mod probes;

pub(crate) use bodies::rank as rank_bodies;
pub use heat::{Heat, Usage, Worth};
use luauc_profile::Profile;
pub use probes::{Probes, ValueProbe};

use crate::{OptLevel, Program};

#[derive(Clone, Copy, Default, Hash)]
pub enum Profiling<'a> {
    #[default]
    Off,
    /// Every function has only its generic body, with probes.
    Generate,
    Use(&'a Profile),
}

/// Comes between the lowering and the building of fast bodies.
pub(crate) fn prepare(program: &mut Program, profiling: Profiling) {
    match profiling {
        Profiling::Off => {}
        Profiling::Generate => {
            program.options.level = OptLevel::O0;
            let mut first_word = 0;
            for (function, key) in program.functions.iter().zip(keys::of(program)) {
                let probes = Probes::of(function);
                let size = probes.word_count();
                program.probed.push(Probed { key: program.constants.intern(key.as_bytes()), first_word, probes });
                first_word += size;
            }
        }
        Profiling::Use(profile) => apply::apply(program, profile),
    }
}

/// A function of a program that records a profile.
pub struct Probed {
    pub key: crate::constants::StringId,
    /// Where its words start among those of the program.
    pub first_word: usize,
    pub probes: Probes,
}
