//! Seeded damage to real programs. The parser must give a tree or an error inside the text, and never panic.

use luauc_syntax::{count_tokens, decode_source, parse};

const SAMPLES: [&str; 3] =
    [include_str!("samples/statements.luau"), include_str!("samples/types.luau"), include_str!("samples/exports.luau")];
/// What opens, closes or escapes something, divided by spaces.
const PIECES: &[u8] =
    b"( ) { } [ ] [[ ]] [=[ ]=] --[[ -- ` ' \" \\ \\u{ \\x \\z \\9 \r \n \0 \xff \xc3 \xe2\x80 \xef\xbb\xbf \
    0x 0b 1e 1i _ . .. ... < > << >> :: -> ? | & @ @[ = , : end function type export local const if then else";

struct Random(u64);

impl Random {
    fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1);
        (self.0 >> 33) as usize % limit
    }
}

fn mutant(seed: u64) -> Vec<u8> {
    let mut random = Random(seed.wrapping_mul(0x9E37_79B9_7F4A_7C15));
    let pieces: Vec<_> = PIECES.split(|&byte| byte == b' ').collect();
    let mut text = SAMPLES[random.below(SAMPLES.len())].as_bytes().to_vec();
    for _ in 0..=random.below(3) {
        let added = match random.below(4) {
            0 => vec![random.below(256) as u8],
            1 => {
                let other = SAMPLES[random.below(SAMPLES.len())].as_bytes();
                other[random.below(other.len())..].iter().take(random.below(40)).copied().collect()
            }
            _ => pieces[random.below(pieces.len())].into(),
        };
        let start = random.below(text.len() + 1);
        let removed = [0, 1, random.below(30), text.len()][random.below(10) / 3];
        text.splice(start..text.len().min(start + removed), added);
    }
    text
}

/// Tells whether the text parses.
fn check(file: &[u8]) -> bool {
    let Ok(text) = decode_source(file) else { return false };
    assert!(count_tokens(&text) <= text.len());
    let Err(error) = parse(&text) else { return true };
    let (span, lines) = (error.span, text.split(|&byte| byte == b'\n').count() as u32);
    assert!(span.start <= span.end && span.end as usize <= text.len(), "{error:?}");
    assert!((1..=lines).contains(&span.first_line) && !error.message.is_empty(), "{error:?}");
    false
}

#[test]
fn damaged_programs_parse_or_fail_cleanly() {
    let trials = std::env::var("LUAUC_TEST_TRIALS").map_or(20_000, |count| count.parse().unwrap());
    let parses = |&seed: &u64| {
        let text = mutant(seed);
        std::panic::catch_unwind(|| check(&text)).unwrap_or_else(|_| panic!("seed {seed}: {}", text.escape_ascii()))
    };
    let parsed = (0..trials).filter(parses).count() as u64;
    assert!((trials / 100..trials / 2).contains(&parsed), "{parsed} of {trials} parse, so one outcome is hardly tried");
}
