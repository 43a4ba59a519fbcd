//! The local time zone, as the C library knows it.

use std::ffi::CStr;

use crate::system::Zone;

/// The rule at `time`, in seconds since 1970. Where C's time has 32 bits, times past 2038 get the last rule it knows.
pub fn zone_at(time: i64) -> Option<Zone> {
    #[allow(deprecated, reason = "for musl the crate warns that this type will widen, which suits any width")]
    let time = libc::time_t::try_from(time).unwrap_or(libc::time_t::MAX);
    // SAFETY: zeros are a valid `tm`, both pointers are to live values, and a zone's name is a lasting C string.
    unsafe {
        let mut fields: libc::tm = std::mem::zeroed();
        if libc::localtime_r(&time, &mut fields).is_null() || fields.tm_zone.is_null() {
            return None;
        }
        let abbreviation = CStr::from_ptr(fields.tm_zone).to_bytes().into();
        Some(Zone { offset: fields.tm_gmtoff as _, is_daylight_saving: fields.tm_isdst > 0, abbreviation })
    }
}
