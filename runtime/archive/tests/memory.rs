//! The memory functions for musl agree with the standard library at every short length, alignment and overlap.
#![allow(unsafe_code)]

#[path = "../src/memory/mod.rs"]
mod memory;

fn lengths() -> impl Iterator<Item = usize> {
    (0..=330).chain(4094..=4098).chain([5000])
}

fn pattern(length: usize) -> Vec<u8> {
    (0..length).map(|index| (index % 251) as u8).collect()
}

fn the_first_difference_gives_the_order() {
    for length in lengths() {
        let left = pattern(length + 1);
        for place in (0..=length).filter(|place| *place < 330 || length - place < 70) {
            let mut right = left.clone();
            right[place..].iter_mut().take(9).for_each(|byte| *byte = byte.wrapping_sub(3));
            right[place] = left[place] ^ 0x80;
            let expected = left[..length].cmp(&right[..length]) as i32;
            // SAFETY: both are longer than `length`.
            let (order, differs) = unsafe {
                (
                    memory::compare(left.as_ptr(), right.as_ptr(), length),
                    memory::differ(right.as_ptr(), left.as_ptr(), length),
                )
            };
            assert_eq!((order.signum(), differs != 0), (expected, expected != 0), "at {place} of {length}");
        }
    }
}

#[cfg(target_arch = "x86_64")]
fn copies_change_only_their_range() {
    for length in lengths() {
        let original = pattern(2 * length + 200);
        let places = || (0..70).chain([length / 2, length, length + 1, length + 130]);
        for (from, to) in places().flat_map(|place| [(place, 3), (3, place), (place, place), (place + 9, place)]) {
            let (mut expected, mut actual) = (original.clone(), original.clone());
            expected.copy_within(from..from + length, to);
            let start = actual.as_mut_ptr();
            let copy = if from.abs_diff(to) < length { memory::x86_64::copy_overlapping } else { memory::x86_64::copy };
            // SAFETY: both ranges are in the vector.
            unsafe { assert_eq!(copy(start.add(to), start.add(from), length), start.add(to)) };
            assert!(actual == expected, "{length} from {from} to {to}");
        }
    }
}

#[cfg(target_arch = "x86_64")]
fn fills_change_only_their_range() {
    for (length, place) in lengths().flat_map(|length| (0..33).map(move |place| (length, place))) {
        let (mut expected, mut actual) = (pattern(length + 100), pattern(length + 100));
        expected[place..place + length].fill(0xfe);
        let start = actual[place..].as_mut_ptr();
        // SAFETY: the range is in the vector.
        assert_eq!(unsafe { memory::x86_64::fill(start, 0x1fe, length) }, start);
        assert!(actual == expected, "{length} at {place}");
    }
}

/// One test, because the width is a setting of the whole process.
#[test]
fn all_agree_at_each_width() {
    the_first_difference_gives_the_order();
    #[cfg(target_arch = "x86_64")]
    for _ in ["16 bytes", "the widest"] {
        copies_change_only_their_range();
        fills_change_only_their_range();
        memory::x86_64::choose_width();
    }
    the_first_difference_gives_the_order();
}
