//! What only the kernel knows of the computer.

use windows_sys::Win32::System::SystemInformation::{GetTickCount64, GlobalMemoryStatusEx, MEMORYSTATUSEX};

/// In seconds.
pub fn uptime() -> f64 {
    // SAFETY: it only reads a clock.
    unsafe { GetTickCount64() as f64 / 1000.0 }
}

/// In bytes, or zero if the system does not tell.
pub fn total_and_available_memory() -> (u64, u64) {
    let mut status = MEMORYSTATUSEX { dwLength: size_of::<MEMORYSTATUSEX>() as u32, ..Default::default() };
    // SAFETY: the record has the length that it states.
    unsafe { GlobalMemoryStatusEx(&mut status) };
    (status.ullTotalPhys, status.ullAvailPhys)
}
