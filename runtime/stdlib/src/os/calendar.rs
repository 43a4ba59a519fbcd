//! Dates in the Gregorian calendar, and the conversions of `strftime` in the C locale.
//!
//! The C library is not asked, since its time has only 32 bits on some targets.

use luauc_core::system::Zone;

pub const SECONDS_PER_DAY: i64 = 24 * 60 * 60;

const DAYS_PER_400_YEARS: i64 = 146_097;
/// From the first of March of the year 0 to the first of January 1970, which was a Thursday.
const DAYS_TO_EPOCH: i64 = 719_468;
const EPOCH_WEEKDAY: i64 = 4;

const WEEKDAYS: [&str; 7] = ["Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"];
const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];

pub struct Date {
    pub year: i64,
    /// From 1, as is the day.
    pub month: i64,
    pub day: i64,
    pub hour: i64,
    pub minute: i64,
    pub second: i64,
    /// Sunday is 0.
    pub weekday: i64,
    /// From 0.
    pub day_of_year: i64,
    pub zone: Zone,
}

/// A month or a day out of its range carries over.
pub fn days_since_epoch(year: i64, month: i64, day: i64) -> i64 {
    // In years that start in March the leap day comes last, and every five months have 153 days.
    let months = year * 12 + month - 3;
    let (year, month) = (months.div_euclid(12), months.rem_euclid(12));
    let leap_days = year.div_euclid(4) - year.div_euclid(100) + year.div_euclid(400);
    year * 365 + leap_days + (month * 153 + 2) / 5 + day - 1 - DAYS_TO_EPOCH
}

impl Date {
    /// None if C could not hold the year.
    pub fn new(time: i64, zone: Zone) -> Option<Date> {
        let time = time.checked_add(zone.offset)?;
        let (days, seconds) = (time.div_euclid(SECONDS_PER_DAY), time.rem_euclid(SECONDS_PER_DAY));
        let estimate = 1970 + (days * 400).div_euclid(DAYS_PER_400_YEARS);
        let year = (estimate - 1..=estimate + 1).rfind(|&year| days_since_epoch(year, 1, 1) <= days)?;
        i32::try_from(year - 1900).ok()?;
        let month = (1..=12).rfind(|&month| days_since_epoch(year, month, 1) <= days)?;
        Some(Date {
            year,
            month,
            day: days - days_since_epoch(year, month, 0),
            hour: seconds / 3600,
            minute: seconds / 60 % 60,
            second: seconds % 60,
            weekday: (days + EPOCH_WEEKDAY).rem_euclid(7),
            day_of_year: days - days_since_epoch(year, 1, 1),
            zone,
        })
    }

    /// Appends what `%` and the specifier stand for. None if Luau does not allow it.
    pub fn write(&self, specifier: u8, text: &mut Vec<u8>) -> Option<()> {
        let (weekday, month) = (WEEKDAYS[self.weekday as usize], MONTHS[self.month as usize - 1]);
        let mut number = |value: i64, width: usize| push_padded(value, width, b'0', text);
        match specifier {
            b'd' => number(self.day, 2),
            b'H' => number(self.hour, 2),
            b'I' => number((self.hour + 11) % 12 + 1, 2),
            b'j' => number(self.day_of_year + 1, 3),
            b'm' => number(self.month, 2),
            b'M' => number(self.minute, 2),
            b'S' => number(self.second, 2),
            b'U' => number((self.day_of_year + 7 - self.weekday) / 7, 2),
            b'w' => number(self.weekday, 1),
            b'W' => number((self.day_of_year + 7 - (self.weekday + 6) % 7) / 7, 2),
            b'y' => number(self.year.rem_euclid(100), 2),
            b'Y' => number(self.year, 1),
            b'a' => text.extend(weekday[..3].bytes()),
            b'A' => text.extend(weekday.bytes()),
            b'b' => text.extend(month[..3].bytes()),
            b'B' => text.extend(month.bytes()),
            b'p' => text.extend(if self.hour < 12 { b"AM" } else { b"PM" }),
            b'x' => self.write_all("m/d/y", text)?,
            b'X' => self.write_all("H:M:S", text)?,
            b'c' => {
                self.write_all("a b ", text)?;
                push_padded(self.day, 2, b' ', text);
                self.write_all(" X Y", text)?;
            }
            b'z' => {
                let minutes = self.zone.offset.abs() / 60;
                text.push(if self.zone.offset < 0 { b'-' } else { b'+' });
                push_padded(minutes / 60 * 100 + minutes % 60, 4, b'0', text);
            }
            b'Z' => text.extend(&self.zone.abbreviation),
            b'%' => text.push(b'%'),
            _ => return None,
        }
        Some(())
    }

    /// Each letter of `layout` is a specifier.
    fn write_all(&self, layout: &str, text: &mut Vec<u8>) -> Option<()> {
        for byte in layout.bytes() {
            if byte.is_ascii_alphabetic() { self.write(byte, text)? } else { text.push(byte) }
        }
        Some(())
    }
}

fn push_padded(value: i64, width: usize, padding: u8, text: &mut Vec<u8>) {
    let mut digits = itoa::Buffer::new();
    let digits = digits.format(value);
    text.resize(text.len() + width.saturating_sub(digits.len()), padding);
    text.extend(digits.bytes());
}
