//! Sets of bytes, and those that the classes of a pattern name.

use crate::library::is_space;

#[derive(Clone, Copy, PartialEq)]
pub struct ByteSet([u32; 8]);

macro_rules! set_where {
    (|$byte:ident| $condition:expr) => {
        const {
            let (mut set, mut $byte) = (ByteSet::EMPTY, 0u8);
            while $byte.is_ascii() {
                if $condition {
                    set = set.with($byte);
                }
                $byte += 1;
            }
            set
        }
    };
}

impl ByteSet {
    pub const EMPTY: ByteSet = ByteSet([0; 8]);
    pub const ALL: ByteSet = ByteSet([u32::MAX; 8]);

    pub const fn of(byte: u8) -> ByteSet {
        ByteSet::EMPTY.with(byte)
    }

    /// What `%` and a letter stand for, if they are a class.
    pub fn class(letter: u8) -> Option<ByteSet> {
        let set = match letter.to_ascii_lowercase() {
            b'a' => set_where!(|byte| byte.is_ascii_alphabetic()),
            b'c' => set_where!(|byte| byte.is_ascii_control()),
            b'd' => set_where!(|byte| byte.is_ascii_digit()),
            b'g' => set_where!(|byte| byte.is_ascii_graphic()),
            b'l' => set_where!(|byte| byte.is_ascii_lowercase()),
            b'p' => set_where!(|byte| byte.is_ascii_punctuation()),
            b's' => set_where!(|byte| is_space(byte)),
            b'u' => set_where!(|byte| byte.is_ascii_uppercase()),
            b'w' => set_where!(|byte| byte.is_ascii_alphanumeric()),
            b'x' => set_where!(|byte| byte.is_ascii_hexdigit()),
            b'z' => ByteSet::of(0),
            _ => return None,
        };
        Some(if letter.is_ascii_uppercase() { set.complement() } else { set })
    }

    /// What `%` and any byte stand for.
    pub fn escaped(byte: u8) -> ByteSet {
        ByteSet::class(byte).unwrap_or(ByteSet::of(byte))
    }

    pub const fn with(mut self, byte: u8) -> ByteSet {
        self.0[(byte / 32) as usize] |= 1 << (byte % 32);
        self
    }

    /// The bytes from `low` to `high`, with both.
    pub fn range(low: u8, high: u8) -> ByteSet {
        let from = |byte: usize, word: usize| u32::MAX.unbounded_shl(byte.saturating_sub(32 * word) as u32);
        ByteSet(std::array::from_fn(|word| from(low.into(), word) & !from(usize::from(high) + 1, word)))
    }

    #[inline(always)]
    pub fn contains(&self, byte: u8) -> bool {
        self.0[usize::from(byte / 32)] >> (byte % 32) & 1 != 0
    }

    pub fn complement(self) -> ByteSet {
        ByteSet(self.0.map(|word| !word))
    }

    pub fn union(self, other: ByteSet) -> ByteSet {
        ByteSet(std::array::from_fn(|index| self.0[index] | other.0[index]))
    }

    pub fn intersection(self, other: ByteSet) -> ByteSet {
        ByteSet(std::array::from_fn(|index| self.0[index] & other.0[index]))
    }

    pub fn only_member(self) -> Option<u8> {
        let word = self.0.iter().position(|&word| word != 0)?;
        Some(word as u8 * 32 + self.0[word].trailing_zeros() as u8).filter(|&byte| self == ByteSet::of(byte))
    }
}
