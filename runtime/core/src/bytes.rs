//! Copying, comparing and cutting the pieces of strings, most of which are too short for a call to the C library.

/// Copies to the start of `target`, and gives the number of bytes.
#[inline(always)]
pub fn copy(target: &mut [u8], bytes: &[u8]) -> usize {
    #[inline(always)]
    fn copy_ends<const SIZE: usize>(target: &mut [u8], bytes: &[u8]) {
        let tail = bytes.len() - SIZE;
        target[..SIZE].copy_from_slice(&bytes[..SIZE]);
        target[tail..].copy_from_slice(&bytes[tail..]);
    }
    let (len, target) = (bytes.len(), &mut target[..bytes.len()]);
    match len {
        0 => {}
        1..4 => (target[0], target[len / 2], target[len - 1]) = (bytes[0], bytes[len / 2], bytes[len - 1]),
        4..8 => copy_ends::<4>(target, bytes),
        8..=16 => copy_ends::<8>(target, bytes),
        _ => target.copy_from_slice(bytes),
    }
    len
}

#[inline(always)]
pub fn equal(a: &[u8], b: &[u8]) -> bool {
    #[inline(always)]
    fn equal_ends<const SIZE: usize>(a: &[u8], b: &[u8]) -> bool {
        a.first_chunk::<SIZE>() == b.first_chunk() && a.last_chunk::<SIZE>() == b.last_chunk()
    }
    match a.len() {
        len if len != b.len() => false,
        0 => true,
        len @ 1..4 => (a[0], a[len / 2], a[len - 1]) == (b[0], b[len / 2], b[len - 1]),
        4..8 => equal_ends::<4>(a, b),
        8..=16 => equal_ends::<8>(a, b),
        _ => a == b,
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
