//! Rust's standard library seeds its hash tables from `bcryptprimitives.dll`, which Wine 8 lacks. This takes the
//! place of that import, and gets the same random bytes by their older name.

#[link(name = "advapi32")]
unsafe extern "system" {
    #[link_name = "SystemFunction036"]
    fn RtlGenRandom(bytes: *mut u8, count: u32) -> u8;
}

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
