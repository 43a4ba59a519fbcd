//! Copying, comparing and cutting the pieces of strings, most of which are too short for a call to the C library.

use std::cmp::Ordering;

/// A text of a few bytes in registers, the first byte lowest and zeros after the last.
///
/// One that is put together in memory cannot be read back in words until its small stores have finished.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Packed {
    pub bits: u128,
    pub len: usize,
}

impl Packed {
    pub const MAX_LEN: usize = 16;

    /// It reads pieces that overlap, so that hardly any branch depends on the length.
    #[inline(always)]
    pub fn of(bytes: &[u8]) -> Option<Packed> {
        let bits = match bytes.len() {
            0 => 0,
            len @ 1..4 => {
                [0, len / 2, len - 1].iter().fold(0, |bits, &at| bits | u32::from(bytes[at]) << (8 * at)).into()
            }
            len @ 4..=Packed::MAX_LEN => {
                let piece = |start: usize| {
                    // SAFETY: each piece starts four bytes or more before the end.
                    u64::from(u32::from_le(unsafe { bytes.as_ptr().add(start).cast::<u32>().read_unaligned() }))
                };
                let second = (len - 4).min(4);
                let (low, last) =
                    (piece(0) | piece(second) << (8 * second), piece(len - 4 - second) | piece(len - 4) << 32);
                u128::from(low) | u128::from(last.unbounded_shr(8 * (Packed::MAX_LEN - len) as u32)) << 64
            }
            _ => return None,
        };
        Some(Packed { bits, len: bytes.len() })
    }

    #[inline(always)]
    pub fn words(self) -> [u64; 2] {
        [self.bits as u64, (self.bits >> u64::BITS) as u64]
    }

    #[inline(always)]
    pub fn followed_by(self, other: Packed) -> Option<Packed> {
        let (bits, len) = (self.bits | other.bits.wrapping_shl(8 * self.len as u32), self.len + other.len);
        (len <= Packed::MAX_LEN).then_some(Packed { bits, len })
    }
}

/// Copies to the start of `target`, and gives the number of bytes.
#[inline(always)]
pub fn copy(target: &mut [u8], bytes: &[u8]) -> usize {
    let (len, target) = (bytes.len(), &mut target[..bytes.len()]);
    match len {
        0 => {}
        1..4 => (target[0], target[len / 2], target[len - 1]) = (bytes[0], bytes[len / 2], bytes[len - 1]),
        4..=16 => {
            let second = (len - 4).min(4);
            for start in [0, second, len - 4 - second, len - 4] {
                // SAFETY: each piece lies within both, and a unique borrow overlaps no other.
                unsafe { target.as_mut_ptr().add(start).copy_from_nonoverlapping(bytes.as_ptr().add(start), 4) };
            }
        }
        _ => target.copy_from_slice(bytes),
    }
    len
}

#[inline(always)]
pub fn equal(a: &[u8], b: &[u8]) -> bool {
    a.len() == b.len() && Packed::of(a).map_or_else(|| a == b, |packed| Some(packed) == Packed::of(b))
}

/// The order of two texts. Most differ within their first few bytes.
#[inline(always)]
pub fn compare(a: &[u8], b: &[u8]) -> Ordering {
    let shared = a.len().min(b.len());
    match Packed::of(&a[..shared]).zip(Packed::of(&b[..shared])) {
        Some((own, other)) => own.bits.swap_bytes().cmp(&other.bits.swap_bytes()).then(a.len().cmp(&b.len())),
        None => a.cmp(b),
    }
}

/// The part of a string that the official VM sees where it treats it as a C string.
pub fn before_zero(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes.iter().position(|&byte| byte == 0).unwrap_or(bytes.len())]
}

/// Joins the parts of a message, and cuts it where the official VM cuts one that it formats.
pub fn formatted(parts: &[&[u8]]) -> Vec<u8> {
    const MAX_LEN: usize = 511;
    parts.iter().copied().flatten().copied().take(MAX_LEN).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_difference_decides_the_order() {
        for (len, first, second) in (1..=20).flat_map(|len| (0..len * len).map(move |at| (len, at / len, at % len))) {
            let (mut a, mut b) = (vec![100; len], vec![100; len]);
            (a[first], b[second]) = (200, 201);
            for cut in 0..=len {
                assert_eq!((compare(&a[..cut], &b), compare(&b, &a[..cut])), (a[..cut].cmp(&b), b[..].cmp(&a[..cut])));
            }
        }
    }

    #[test]
    fn packed_texts_join_as_their_bytes_do() {
        let source: Vec<u8> = (201..=220).collect();
        for (len, cut) in (0..=source.len()).flat_map(|len| (0..=len).map(move |cut| (len, cut))) {
            let joined = Packed::of(&source[..cut]).and_then(|first| first.followed_by(Packed::of(&source[cut..len])?));
            let padded = std::array::from_fn(|at| if at < len { source[at] } else { 0 });
            assert_eq!(joined.map(|text| (text.bits.to_le_bytes(), text.len)), (len <= 16).then_some((padded, len)));
        }
    }

    #[test]
    fn every_byte_counts_at_every_length() {
        let source: Vec<u8> = (1..=20).collect();
        for len in 0..=source.len() {
            let mut target = [0; 21];
            assert_eq!(copy(&mut target, &source[..len]), len);
            assert_eq!((&target[..len], target[len]), (&source[..len], 0));
            assert!(equal(&target[..len], &source[..len]) && !equal(&target[..=len], &source[..len]));
            for changed in 0..len {
                let mut other = target;
                other[changed] = 0;
                assert!(!equal(&other[..len], &source[..len]));
            }
        }
    }
}
