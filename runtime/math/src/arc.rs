//! `asin` and `acos`. pxfm's take nearly three times as long as glibc's, and libm's differ from it in 7% of results.
//!
//! Both come from `asin` on `[0, 1/2]`, as a Taylor series around the nearest of some evenly spaced points. The leading
//! terms are added without rounding error, so the result is wrongly rounded about once in a thousand times. Only basic
//! operations are used, so it is the same everywhere.

use std::f64::consts::FRAC_PI_2;

/// The points are the multiples of one over this.
const STEPS: usize = 64;
const TERMS: usize = 9;
/// What `FRAC_PI_2` lacks.
const FRAC_PI_2_REST: f64 = 6.123_233_995_736_766e-17;

/// A number as an unevaluated sum, of which the second part is much the smaller.
type Sum = (f64, f64);

#[derive(Clone, Copy)]
struct Series {
    value: Sum,
    /// Those of the first and higher powers. The first is less one, which leaves it small.
    coefficients: [f64; TERMS],
}

static SERIES: [Series; STEPS / 2 + 1] = {
    let mut all = [series_at(0); STEPS / 2 + 1];
    let mut step = 1;
    while step < all.len() {
        all[step] = series_at(step as i128);
        step += 1;
    }
    all
};

const fn series_at(step: i128) -> Series {
    // The value and the slope are summed in fixed point, from the binomial series of 1 / sqrt(1 - x^2).
    const ONE: i128 = 1 << 100;
    let (mut term, mut slope, mut value, mut power) = (ONE, 0, 0, 0);
    while term > 0 {
        slope += term;
        value += term * step / (STEPS as i128 * (power + 1));
        term = term * step * step * (power + 1) / ((STEPS * STEPS) as i128 * (power + 2));
        power += 2;
    }
    // The rest follow from (1 - x^2) y'' = x y'.
    let (point, mut coefficients) = (step as f64 / STEPS as f64, [slope as f64 / ONE as f64; TERMS]);
    let mut index = 1;
    while index < TERMS {
        let (n, before) = (index as f64, if index > 1 { coefficients[index - 2] } else { 0.0 });
        let sum = (2.0 * n - 1.0) * n * point * coefficients[index - 1] + (n - 1.0) * (n - 1.0) * before;
        coefficients[index] = sum / ((1.0 - point * point) * n * (n + 1.0));
        index += 1;
    }
    coefficients[0] = (slope - ONE) as f64 / ONE as f64;
    let rounded = value as f64;
    Series { value: (rounded / ONE as f64, (value - rounded as i128) as f64 / ONE as f64), coefficients }
}

/// `large` is zero, or has no smaller exponent than `small`.
#[inline(always)]
fn exact_sum(large: f64, small: f64) -> Sum {
    let sum = large + small;
    (sum, small - (sum - large))
}

/// Of a number from 0 to 1/2.
#[inline(always)]
fn small_asin((x, x_rest): Sum) -> Sum {
    /// Adding this rounds to a point, and leaves that point's number in the low bits.
    const ROUNDER: f64 = (1u64 << 52) as f64 / STEPS as f64;
    let shifted = x + ROUNDER;
    let Series { value, coefficients: c } = &SERIES[shifted.to_bits() as usize % STEPS];
    let offset = x - (shifted - ROUNDER);
    let (sum, error) = exact_sum(value.0, offset);
    let h = offset + x_rest;
    let (h2, pair) = (h * h, |index: usize| c[index] + h * c[index + 1]);
    let higher = (pair(1) + h2 * pair(3)) + h2 * h2 * (pair(5) + h2 * pair(7));
    (sum, (error + value.1 + x_rest) + (h * c[0] + h2 * higher))
}

/// Of a number from 1/2 to 1, as `2 asin(sqrt((1 - x) / 2))`.
#[inline(always)]
fn large_acos(x: f64) -> Sum {
    let square = 0.5 - 0.5 * x;
    let root = square.sqrt();
    // With half the bits, its square is exact. The least number keeps a root of zero from dividing.
    let short = f64::from_bits(root.to_bits() & u64::MAX << 27);
    let (half, rest) = small_asin((short, (square - short * short) / (root + short + f64::MIN_POSITIVE)));
    (2.0 * half, 2.0 * rest)
}

/// `quarters` right angles, and `sign` times the angle.
#[inline(always)]
fn turned(quarters: f64, sign: f64, (angle, rest): Sum) -> f64 {
    let (sum, error) = exact_sum(quarters * FRAC_PI_2, sign * angle);
    sum + ((error + quarters * FRAC_PI_2_REST) + sign * rest)
}

#[inline]
pub fn asin(x: f64) -> f64 {
    match x.abs() {
        size @ ..=0.5 => {
            let (angle, rest) = small_asin((size, 0.0));
            (angle + rest).copysign(x)
        }
        size @ ..=1.0 => turned(1.0, -1.0, large_acos(size)).copysign(x),
        _ => super::nan_for([x], super::NAN),
    }
}

#[inline]
pub fn acos(x: f64) -> f64 {
    let sign = 1f64.copysign(x);
    match x.abs() {
        size @ ..=0.5 => turned(1.0, -sign, small_asin((size, 0.0))),
        size @ ..=1.0 => turned(1.0 - sign, sign, large_acos(size)),
        _ => super::nan_for([x], super::NAN),
    }
}
