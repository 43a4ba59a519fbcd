//! The local time zone, as Windows knows it.

use windows_sys::Win32::Foundation::{FILETIME, SYSTEMTIME};
use windows_sys::Win32::System::Time::{
    DYNAMIC_TIME_ZONE_INFORMATION, FileTimeToSystemTime, GetDynamicTimeZoneInformation, GetTimeZoneInformationForYear,
    SystemTimeToFileTime, SystemTimeToTzSpecificLocalTime, TIME_ZONE_ID_INVALID, TIME_ZONE_INFORMATION,
};

use crate::system::Zone;

/// Windows counts ticks from 1601.
const SECONDS_BEFORE_1970: i64 = 11_644_473_600;
const TICKS_PER_SECOND: i64 = 10_000_000;

/// The rule at `time`, in seconds since 1970. Windows has long names for zones, and no abbreviations.
pub fn zone_at(time: i64) -> Option<Zone> {
    let ticks = time.checked_add(SECONDS_BEFORE_1970)?.checked_mul(TICKS_PER_SECOND)?;
    let mut stamp = FILETIME { dwLowDateTime: ticks as u32, dwHighDateTime: (ticks >> 32) as u32 };
    let (mut universal, mut local) = (SYSTEMTIME::default(), SYSTEMTIME::default());
    let (mut zone, mut rules) = (DYNAMIC_TIME_ZONE_INFORMATION::default(), TIME_ZONE_INFORMATION::default());
    // SAFETY: each pointer is to a live value.
    let is_known = unsafe {
        FileTimeToSystemTime(&stamp, &mut universal) != 0
            && GetDynamicTimeZoneInformation(&mut zone) != TIME_ZONE_ID_INVALID
            && GetTimeZoneInformationForYear(universal.wYear, &zone, &mut rules) != 0
            && SystemTimeToTzSpecificLocalTime(&rules, &universal, &mut local) != 0
            && SystemTimeToFileTime(&local, &mut stamp) != 0
    };
    let offset = ((i64::from(stamp.dwHighDateTime) << 32 | i64::from(stamp.dwLowDateTime)) - ticks) / TICKS_PER_SECOND;
    let is_daylight_saving = offset != -60 * i64::from(rules.Bias + rules.StandardBias);
    let name = if is_daylight_saving { &rules.DaylightName } else { &rules.StandardName };
    let abbreviation = String::from_utf16_lossy(name.split(|&unit| unit == 0).next()?).into_bytes();
    is_known.then_some(Zone { offset, is_daylight_saving, abbreviation })
}
