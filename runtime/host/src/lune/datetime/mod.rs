//! `@lune/datetime`.

mod locale;

use std::ops::RangeInclusive;

use chrono::{DateTime, Datelike, FixedOffset, NaiveDate, NaiveDateTime, Offset, ParseResult, Timelike, Utc};
use luauc_core::{Buffer, Call, Result, Return, Root, Table, Value};

use crate::library::{Class, Functions, failure, module, record, returned, text_argument};
use crate::system::environment::{now, zone_offset};

const DEFAULT_FORMAT: &str = "%Y-%m-%d %H:%M:%S";
const DAY: i64 = 24 * 3600;

type Moment = DateTime<FixedOffset>;

const FUNCTIONS: &Functions = &[
    ("fromIsoDate", |call| parse(call, DateTime::parse_from_rfc3339)),
    ("fromLocalTime", from_local_time),
    ("fromRfc2822", |call| parse(call, DateTime::parse_from_rfc2822)),
    ("fromRfc3339", |call| parse(call, DateTime::parse_from_rfc3339)),
    ("fromUniversalTime", |call| object(read_fields(call)?.and_utc()).map(Return::from)),
    ("fromUnixTimestamp", from_unix_timestamp),
    ("now", |_| at_unix_time(now()).map(Return::from)),
];

/// Its payload is a buffer of the seconds since 1970 and the nanoseconds.
static DATE_TIME: Class = Class {
    name: "DateTime",
    metatable: Root::new(),
    methods: &[
        ("formatLocalTime", |call| format(call, local(call)?)),
        ("formatUniversalTime", |call| format(call, universal(call, 1)?)),
        ("toIsoDate", |call| returned(universal(call, 1)?.to_rfc3339())),
        ("toLocalTime", |call| fields(local(call)?)),
        ("toRfc2822", to_rfc_2822),
        ("toRfc3339", |call| returned(universal(call, 1)?.to_rfc3339())),
        ("toUniversalTime", |call| fields(universal(call, 1)?)),
    ],
    metamethods: &[
        ("__eq", |call| Ok((universal(call, 1)? == universal(call, 2)?).into())),
        ("__le", |call| Ok((universal(call, 1)? <= universal(call, 2)?).into())),
        ("__lt", |call| Ok((universal(call, 1)? < universal(call, 2)?).into())),
    ],
    field: |payload, name| {
        Ok(match name {
            b"unixTimestamp" => (unpack(payload).timestamp() as f64).into(),
            b"unixTimestampMillis" => (unpack(payload).timestamp_millis() as f64).into(),
            _ => Value::NIL,
        })
    },
};

pub fn open() -> Result<Table> {
    open_class()?;
    module(FUNCTIONS, &[])
}

pub(crate) fn open_class() -> Result<()> {
    DATE_TIME.open(|call| DATE_TIME.index(call))
}

/// `nil` if it is out of range.
pub(crate) fn at_unix_time((seconds, nanoseconds): (i64, u32)) -> Result<Value> {
    DateTime::from_timestamp(seconds, nanoseconds).map_or(Ok(Value::NIL), object)
}

fn object(time: DateTime<Utc>) -> Result<Value> {
    let words = [time.timestamp(), time.timestamp_subsec_nanos().into()].map(i64::to_le_bytes);
    let payload = Buffer::new(size_of_val(&words))?;
    payload.with_bytes(|bytes| bytes.copy_from_slice(words.as_flattened()));
    DATE_TIME.instance(payload)
}

fn unpack(payload: Value) -> DateTime<Utc> {
    let read = |bytes: &mut [u8]| {
        let (seconds, nanoseconds) =
            (i64::from_le_bytes(*bytes.first_chunk()?), i64::from_le_bytes(*bytes.last_chunk()?));
        DateTime::from_timestamp(seconds, nanoseconds as u32)
    };
    payload.as_buffer().and_then(|buffer| buffer.with_bytes(read)).expect("`object` made the payload")
}

fn universal(call: &Call, position: usize) -> Result<Moment> {
    Ok(unpack(DATE_TIME.payload(call, position)?).fixed_offset())
}

fn local(call: &Call) -> Result<Moment> {
    let time = universal(call, 1)?;
    Ok(time.with_timezone(&FixedOffset::east_opt(zone_offset(time.timestamp())).unwrap_or(Utc.fix())))
}

fn parse(call: &Call, parser: fn(&str) -> ParseResult<Moment>) -> Result<Return> {
    let text = text_argument(call, 1)?;
    let time = parser(&text).map_err(|error| failure(call, "read the date", text.as_bytes(), error))?;
    object(time.to_utc()).map(Return::from)
}

fn from_unix_timestamp(call: &mut Call) -> Result<Return> {
    let seconds = call.number(1)?;
    // As in Lune, a time before 1970 loses its fraction.
    let nanoseconds = ((seconds.fract() * 1e9).round() as u32).min(999_999_999);
    let time = DateTime::from_timestamp(seconds as i64, nanoseconds).filter(|_| !seconds.is_nan());
    object(time.ok_or_else(|| call.argument_error(1, "time out of range"))?).map(Return::from)
}

fn read_fields(call: &Call) -> Result<NaiveDateTime> {
    let table = call.table(1)?;
    let field = |name: &str, range: RangeInclusive<u32>| {
        let number = table.get_named(name)?.to_number().or((name == "millisecond").then_some(0.0));
        let number = number.filter(|&number| number >= 0.0).map(|number| number as u32);
        number.filter(|number| range.contains(number)).ok_or_else(|| {
            call.argument_error(1, format!("'{name}' must be a number from {} to {}", range.start(), range.end()))
        })
    };
    let (year, month, day) = (field("year", 1400..=9999)?, field("month", 1..=12)?, field("day", 1..=31)?);
    let (hour, minute, second) = (field("hour", 0..=23)?, field("minute", 0..=59)?, field("second", 0..=59)?);
    let millisecond = field("millisecond", 0..=999)?;
    let date = NaiveDate::from_ymd_opt(year as i32, month, day);
    let time = date.and_then(|date| date.and_hms_milli_opt(hour, minute, second, millisecond));
    time.ok_or_else(|| call.argument_error(1, "that month has no such day"))
}

fn from_local_time(call: &mut Call) -> Result<Return> {
    let clock = read_fields(call)?.and_utc();
    let seconds = clock.timestamp();
    // The zone's rule is that of the day before or of the day after.
    let mut offsets = [-DAY, DAY].map(|shift| zone_offset(seconds + shift)).to_vec();
    offsets.dedup();
    offsets.retain(|&offset| zone_offset(seconds - i64::from(offset)) == offset);
    match offsets[..] {
        [offset] => at_unix_time((seconds - i64::from(offset), clock.timestamp_subsec_nanos())).map(Return::from),
        _ => Err(call.argument_error(1, "a change of the clocks skips or repeats this local time")),
    }
}

fn fields(time: Moment) -> Result<Return> {
    let fields = [
        ("year", time.year().into()),
        ("month", time.month().into()),
        ("day", time.day().into()),
        ("hour", time.hour().into()),
        ("minute", time.minute().into()),
        ("second", time.second().into()),
        ("millisecond", time.timestamp_subsec_millis().into()),
    ];
    record(&fields).map(Return::from)
}

fn to_rfc_2822(call: &mut Call) -> Result<Return> {
    let time = universal(call, 1)?;
    call.check((0..=9999).contains(&time.year()), 1, "RFC 2822 has only years from 0 to 9999")?;
    returned(time.to_rfc2822())
}

fn format(call: &Call, time: Moment) -> Result<Return> {
    let (pattern, locale) = (call.optional(2, text_argument)?, call.optional(3, text_argument)?);
    let text =
        locale::format(time, pattern.as_deref().unwrap_or(DEFAULT_FORMAT), locale.as_deref().unwrap_or_default());
    returned(text.ok_or_else(|| call.argument_error(2, "invalid format"))?)
}
