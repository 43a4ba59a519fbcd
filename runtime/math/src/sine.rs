//! `sin` and `cos`, correctly rounded, in half of pxfm's time and with no fused multiply-add.
//!
//! The argument is split into the nearest of some evenly spaced angles and a small rest, and the two are combined by the
//! addition formula. The leading terms have so few bits that they are exact. That gives the result with a known error,
//! and where this leaves its rounding in doubt, as it does for one argument in 300, pxfm decides.

/// The angles in a whole turn.
const STEPS: usize = 256;
/// Up to this, a count of steps has at most 25 bits.
const MAX_ARGUMENT: f64 = (1 << 19) as f64 * 1.5;
/// Constants are worked out in fixed point, with this many bits of fraction.
const SCALE: u32 = 96;
/// π, with 124 bits of fraction.
const PI: i128 = 0x3243_F6A8_885A_308D_3131_98A2_E037_0734;
/// The bits of fraction in a leading term. A product of two, plus a third, is exact.
const LEADING_BITS: u32 = 26;
/// The error is at most the result's size times the first, plus the second.
const ERROR: [f64; 2] = [power_of_half(62), power_of_half(76)];

/// The angle of a step as a sum. The first two parts have 28 bits, so their products with a count are exact.
const STEP: [f64; 3] = {
    let (first, second) = (PI >> 98 << 98, (PI >> 70 << 70) - (PI >> 98 << 98));
    let unit = power_of_half(124) / (STEPS / 2) as f64;
    [first as f64 * unit, second as f64 * unit, (PI - first - second) as f64 * unit]
};

/// The sine of each angle, as a leading term and the rest.
static SINES: [(f64, f64); STEPS] = {
    let (mut all, mut step) = ([(0.0, 0.0); STEPS], 1);
    while step <= STEPS / 4 {
        let (sine, dropped) =
            (fixed_sine((PI >> (124 - SCALE)) * step as i128 / (STEPS / 2) as i128), SCALE - LEADING_BITS);
        let leading = (sine + (1 << (dropped - 1))) >> dropped << dropped;
        let (high, low) = (leading as f64 * power_of_half(SCALE), (sine - leading) as f64 * power_of_half(SCALE));
        (all[step], all[STEPS / 2 - step]) = ((high, low), (high, low));
        (all[STEPS / 2 + step], all[STEPS - step]) = ((-high, -low), (-high, -low));
        step += 1;
    }
    all
};

const fn power_of_half(exponent: u32) -> f64 {
    1.0 / (1u128 << exponent) as f64
}

/// Of two numbers from 0 to 2.
const fn fixed_product(a: i128, b: i128) -> i128 {
    const HALF: u32 = SCALE / 2;
    let ([a_high, a_low], [b_high, b_low]) = ([a >> HALF, a % (1 << HALF)], [b >> HALF, b % (1 << HALF)]);
    a_high * b_high + ((a_high * b_low + a_low * b_high) >> HALF)
}

const fn fixed_sine(angle: i128) -> i128 {
    let (mut term, mut sum, mut power) = (angle, 0, 1);
    while term > 0 {
        sum += if power % 4 == 1 { term } else { -term };
        term = fixed_product(fixed_product(term, angle) / (power + 1), angle) / (power + 2);
        power += 2;
    }
    sum
}

/// The sine of `x` plus some quarter turns, unless its rounding is in doubt.
#[inline(always)]
pub fn shifted_sine(x: f64, quarters: usize) -> Option<f64> {
    // Adding either and taking it away again rounds a number: to a whole one, and to a leading term.
    const TO_WHOLE: f64 = (3u64 << 51) as f64;
    const TO_LEADING: f64 = TO_WHOLE * power_of_half(LEADING_BITS);

    let rounded = x * (STEPS as f64 / std::f64::consts::TAU) + TO_WHOLE;
    let (count, step) = (rounded - TO_WHOLE, rounded.to_bits() as u8 as usize + quarters * STEPS / 4);
    let ((sine_high, sine_low), (cosine_high, cosine_low)) = (SINES[step % STEPS], SINES[(step + STEPS / 4) % STEPS]);

    let (coarse, correction) = (x - count * STEP[0], count * STEP[1]);
    let high = (coarse - correction + TO_LEADING) - TO_LEADING;
    let low = ((coarse - high) - correction) - count * STEP[2];
    let head = sine_high + cosine_high * high;
    let (sine, cosine) = (sine_high + sine_low, cosine_high + cosine_low);
    let linear = sine_low + cosine_low * high + cosine * low;

    // The time is that of the longest chain of operations, so the series wait neither for the above nor for each other.
    let rest = coarse - count * (STEP[1] + STEP[2]);
    let square = rest * rest;
    let series = |[first, second, third]: [f64; 3]| (first + square * second) + (square * square) * third;
    let curve = (sine * square) * series([-0.5, 1.0 / 24.0, -1.0 / 720.0])
        + (cosine * rest * square) * series([-1.0 / 6.0, 1.0 / 120.0, -1.0 / 5040.0]);

    let error = head.abs() * ERROR[0] + ERROR[1];
    let (least, most) = (head + (curve + (linear - error)), head + (curve + (linear + error)));
    (least == most && x.abs() <= MAX_ARGUMENT).then_some(least)
}

#[test]
fn every_answer_is_correctly_rounded_and_few_are_in_doubt() {
    const SAMPLES: u32 = 400_000;
    let mut state = 1u64;
    let mut signed_fraction = move || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state as i64 >> 11) as f64 * power_of_half(52)
    };
    let answers = |x: f64| {
        let expected = [pxfm::f_sin(x), pxfm::f_cos(x)].into_iter().enumerate();
        let found = expected.filter_map(|(quarters, exact)| Some((shifted_sine(x, quarters)?, exact)));
        found.inspect(|(ours, exact)| assert_eq!(ours.to_bits(), exact.to_bits(), "{x:e}")).count()
    };
    for limit in [0.02, 1.0, 100.0, MAX_ARGUMENT] {
        let answered: usize = (0..SAMPLES).map(|_| answers(limit * signed_fraction())).sum();
        assert!(answered > 2 * SAMPLES as usize * 99 / 100, "{limit}: {answered}");
    }
    // Near a multiple of a step, and halfway between two, the terms cancel most.
    for sample in 0..SAMPLES {
        let half_steps = (signed_fraction() * f64::from(1 << (sample % 27))).round();
        answers(half_steps * std::f64::consts::PI / STEPS as f64 + signed_fraction() * power_of_half(sample % 53));
    }
    assert_eq!([0.0, -0.0, 1e300, f64::INFINITY, f64::NAN].map(|x| shifted_sine(x, 0)), [None; 5]);
}
