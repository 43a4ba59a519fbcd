//! Stand-ins for what Wine or MinGW lacks or gets wrong.

#[link(name = "advapi32")]
unsafe extern "system" {
    #[link_name = "SystemFunction036"]
    fn RtlGenRandom(bytes: *mut u8, count: u32) -> u8;
}

/// Rust's standard library seeds its hash tables from `bcryptprimitives.dll`, which Wine 8 lacks. This takes the place of
/// that import, and gets the same random bytes by their older name.
///
/// # Safety
///
/// `bytes` has room for `count`.
#[unsafe(no_mangle)]
unsafe extern "system" fn ProcessPrng(bytes: *mut u8, count: usize) -> i32 {
    const PIECE: usize = u32::MAX as usize;
    // SAFETY: each piece is within the caller's room.
    let fill = |start| unsafe { RtlGenRandom(bytes.add(start), (count - start).min(PIECE) as u32) != 0 };
    (0..count).step_by(PIECE).all(fill).into()
}

#[unsafe(export_name = "__imp_ProcessPrng")]
static IMPORT: unsafe extern "system" fn(*mut u8, usize) -> i32 = ProcessPrng;

/// MinGW's gives 1 for the number just below a half.
#[unsafe(no_mangle)]
extern "C" fn round(number: f64) -> f64 {
    (number + 0.5f64.next_down().copysign(number)).trunc()
}
