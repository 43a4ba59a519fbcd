//! Compares each function with glibc's, which the official VM calls. `--nocapture` shows the shares that agree.

#![cfg(all(target_env = "gnu", target_os = "linux", target_arch = "x86_64"))]
#![allow(clippy::disallowed_methods)]

use std::hint::black_box;

type Function = fn(f64, f64) -> f64;

macro_rules! functions {
    ($($name:ident: $theirs:expr, $ours:expr, $domain:expr;)*) => { [$((stringify!($name), $theirs, $ours, $domain)),*] };
}

/// Each with the greatest size of its arguments, which is negative if they take both signs.
const FUNCTIONS: [(&str, Function, Function, f64); 16] = functions! {
    sin: |x, _| x.sin(), |x, _| luauc_math::sin(x), -1e6;
    cos: |x, _| x.cos(), |x, _| luauc_math::cos(x), -1e6;
    tan: |x, _| x.tan(), |x, _| luauc_math::tan(x), -1e6;
    asin: |x, _| x.asin(), |x, _| luauc_math::asin(x), -1.0;
    acos: |x, _| x.acos(), |x, _| luauc_math::acos(x), -1.0;
    atan: |x, _| x.atan(), |x, _| luauc_math::atan(x), -1e6;
    atan2: f64::atan2, luauc_math::atan2, -1e6;
    exp: |x, _| x.exp(), |x, _| luauc_math::exp(x), -745.0;
    log: |x, _| x.ln(), |x, _| luauc_math::log(x), 1e9;
    log2: |x, _| x.log2(), |x, _| luauc_math::log2(x), 1e9;
    log10: |x, _| x.log10(), |x, _| luauc_math::log10(x), 1e9;
    sinh: |x, _| x.sinh(), |x, _| luauc_math::sinh(x), -711.0;
    cosh: |x, _| x.cosh(), |x, _| luauc_math::cosh(x), -711.0;
    tanh: |x, _| x.tanh(), |x, _| luauc_math::tanh(x), -30.0;
    pow: f64::powf, luauc_math::pow, 100.0;
    fmod: |x, y| x % y, luauc_math::fmod, -1e6;
};

#[test]
fn nearly_all_results_agree_and_the_others_are_close() {
    const SAMPLES: u32 = 50_000;
    let mut state = 1u64;
    let mut fraction = move || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 11) as f64 / (1u64 << 53) as f64
    };
    for (name, theirs, ours, domain) in FUNCTIONS {
        let shares = [1.0, 20.0, f64::MAX].map(|limit| {
            let mut argument =
                || domain.abs().min(limit) * if domain < 0.0 { 2.0 * fraction() - 1.0 } else { fraction() };
            let distances = (0..SAMPLES).map(|_| (argument(), argument())).map(|(x, y)| {
                let distance = theirs(x, y).to_bits().abs_diff(ours(x, y).to_bits());
                assert!(distance <= 3, "{name}({x:e}, {y:e})");
                distance
            });
            100.0 * distances.filter(|&distance| distance == 0).count() as f64 / f64::from(SAMPLES)
        });
        println!("{name}: {shares:.2?}");
        assert!(shares.iter().all(|&share| share >= 99.5), "{name}: {shares:?}");
    }
}

#[test]
fn special_arguments_agree() {
    let sizes =
        [0.0, 5e-324, 1e-310, 1e-200, 1e-20, 0.5, 1.0, 2.0, 3.0, 10.0, 1000.0, 1e15, f64::MAX, f64::INFINITY, f64::NAN];
    let arguments = || sizes.into_iter().flat_map(|size| [size, -size]).map(black_box);
    for (name, theirs, ours, _) in FUNCTIONS {
        for (x, y) in arguments().flat_map(|x| arguments().map(move |y| (x, y))) {
            let (theirs, ours) = (theirs(x, y), ours(x, y));
            let is_exact = theirs.is_infinite() || theirs.fract() == 0.0 && theirs.abs() < 1e15;
            let is_close = theirs.to_bits().abs_diff(ours.to_bits()) <= u64::from(!is_exact);
            assert!(is_close || theirs.is_nan() && ours.is_nan(), "{name}({x:e}, {y:e}): {ours:e}");
        }
    }
}
