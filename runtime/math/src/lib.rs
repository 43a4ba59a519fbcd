//! The mathematical functions whose results IEEE 754 leaves open, with the same bits on every target. The runtime and
//! the compiler's constant folding both use these, and neither may use the C library's.
//!
//! They also aim at the official VM's results with glibc. Most of glibc's functions are almost always correctly rounded,
//! so for those pxfm serves: it always is, whether or not it finds fused multiply-add. glibc works out the hyperbolic
//! functions and `log10` from other functions, with several roundings, and here they round at the same steps.

mod arc;
mod sine;

use std::f64::consts::{LN_2, LOG10_E};

pub use arc::{acos, asin};
pub use libm::{frexp, ldexp, modf};

/// Beyond this, `exp(-x)` is too small to count beside `exp(x)`.
const ONE_SIDED: f64 = 22.0;
/// Up to this, `exp` is finite.
const MAX_EXPONENT: f64 = 709.782_712_893_384;

/// The NaN of an invalid operation has a sign that depends on the processor. This gives it the sign of `invalid`, and
/// passes on an argument that is a NaN.
#[inline(always)]
fn with_fixed_nan<const COUNT: usize>(result: f64, arguments: [f64; COUNT], invalid: f64) -> f64 {
    if result.is_nan() { nan_for(arguments, invalid) } else { result }
}

#[cold]
fn nan_for<const COUNT: usize>(arguments: [f64; COUNT], invalid: f64) -> f64 {
    arguments.into_iter().find(|argument| argument.is_nan()).unwrap_or(invalid)
}

const NAN: f64 = f64::from_bits(0x7FF8 << 48);

macro_rules! correctly_rounded {
    ($($name:ident($($parameter:ident),*) = $function:ident, or $invalid:expr;)*) => {$(
        #[inline]
        pub fn $name($($parameter: f64),*) -> f64 {
            with_fixed_nan(pxfm::$function($($parameter),*), [$($parameter),*], $invalid)
        }
    )*};
}

correctly_rounded! {
    tan(x) = f_tan, or -NAN;
    atan(x) = f_atan, or NAN;
    atan2(y, x) = f_atan2, or NAN;
    exp(x) = f_exp, or NAN;
    log(x) = f_log, or -NAN;
    log2(x) = f_log2, or -NAN;
}

/// The commonest powers need one rounding or none.
#[inline]
pub fn pow(x: f64, y: f64) -> f64 {
    const BIAS: i32 = f64::MAX_EXP - 1;
    let whole = y as i32;
    match (x, y) {
        (2.0, _) if f64::from(whole) == y && (1 - BIAS..=BIAS).contains(&whole) => {
            f64::from_bits(((whole + BIAS) as u64) << (f64::MANTISSA_DIGITS - 1))
        }
        (_, 2.0) => x * x,
        _ => exact_power(x, y).unwrap_or_else(|| with_fixed_nan(pxfm::f_pow(x, y), [x, y], -NAN)),
    }
}

/// A power of a whole number that is positive, if that is whole too and needs no rounding.
#[inline]
fn exact_power(x: f64, y: f64) -> Option<f64> {
    let (base, exponent) = (x as i32, y as u8);
    let is_whole = f64::from(exponent) == y && f64::from(base) == x && base > 0;
    let power = is_whole.then(|| i64::from(base).checked_pow(exponent.into()))??;
    (power <= 1 << f64::MANTISSA_DIGITS).then_some(power as f64)
}

#[inline]
pub fn sin(x: f64) -> f64 {
    sine::shifted_sine(x, 0).unwrap_or_else(|| in_doubt(pxfm::f_sin, x))
}

#[inline]
pub fn cos(x: f64) -> f64 {
    sine::shifted_sine(x, 1).unwrap_or_else(|| in_doubt(pxfm::f_cos, x))
}

#[cold]
#[inline(never)]
fn in_doubt(function: fn(f64) -> f64, x: f64) -> f64 {
    with_fixed_nan(function(x), [x], -NAN)
}

#[inline]
pub fn fmod(x: f64, y: f64) -> f64 {
    let (whole, divisor) = (x as i32, y as i32);
    if f64::from(whole) == x && f64::from(divisor) == y && divisor > 0 {
        return f64::from(whole % divisor).copysign(x);
    }
    with_fixed_nan(libm::fmod(x, y), [x, y], -NAN)
}

/// The logarithms of the power of two and of the rest are added. They have one sign, so nothing cancels.
pub fn log10(x: f64) -> f64 {
    /// `log10(2)` in two parts, of which the first has an exact product with any exponent.
    const PER_DOUBLING: [f64; 2] = [0.301_029_995_663_611_77, 3.694_239_077_158_931e-13];
    if !(x > 0.0 && x.is_finite()) {
        return with_fixed_nan(pxfm::f_log(x), [x], NAN);
    }
    let (fraction, exponent) = frexp(x);
    let (rest, doublings) = if x < 1.0 { (fraction, exponent) } else { (2.0 * fraction, exponent - 1) };
    let [high, low] = PER_DOUBLING.map(|part| part * f64::from(doublings));
    high + (low + LOG10_E * pxfm::f_log(rest))
}

/// `exp(x) / 2`, which is finite a little further than `exp(x)`.
fn half_exp(x: f64) -> f64 {
    if x <= MAX_EXPONENT {
        return 0.5 * exp(x);
    }
    let root = exp(0.5 * x);
    0.5 * root * root
}

pub fn sinh(x: f64) -> f64 {
    if x.abs() < ONE_SIDED { libm::sinh(x) } else { half_exp(x.abs()).copysign(x) }
}

pub fn cosh(x: f64) -> f64 {
    match x.abs() {
        size if size < LN_2 / 2.0 => libm::cosh(size),
        size if size < ONE_SIDED => {
            let growth = exp(size);
            0.5 * growth + 0.5 / growth
        }
        size => half_exp(size),
    }
}

pub fn tanh(x: f64) -> f64 {
    let size = match x.abs() {
        size @ ..1.0 => {
            let decay = libm::expm1(-2.0 * size);
            -decay / (decay + 2.0)
        }
        size @ ..ONE_SIDED => 1.0 - 2.0 / (libm::expm1(2.0 * size) + 2.0),
        ONE_SIDED.. => 1.0,
        nan => nan,
    };
    size.copysign(x)
}
