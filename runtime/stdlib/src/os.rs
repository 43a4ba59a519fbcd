//! The `os` library.

mod calendar;

use std::sync::OnceLock;
use std::time::{Instant, SystemTime};

use luauc_core::system::Zone;
use luauc_core::system::time::zone_at;
use luauc_core::{Call, Result, Return, Table, Value, number};

use self::calendar::{Date, SECONDS_PER_DAY};
use crate::builder::Builder;
use crate::library::{Functions, add_library, before_zero};

const FUNCTIONS: &Functions = &[("clock", clock), ("date", date), ("difftime", difftime), ("time", time)];

static START: OnceLock<Instant> = OnceLock::new();

pub fn open(globals: Table) -> Result<()> {
    START.get_or_init(Instant::now);
    add_library(globals, "os", FUNCTIONS).map(drop)
}

fn now() -> i64 {
    SystemTime::UNIX_EPOCH.elapsed().map_or(0, |elapsed| elapsed.as_secs() as i64)
}

fn clock(_: &mut Call) -> Result<Return> {
    Ok(START.get_or_init(Instant::now).elapsed().as_secs_f64().into())
}

fn difftime(call: &mut Call) -> Result<Return> {
    let earlier = number::to_i64(call.optional(2, Call::number)?.unwrap_or(0.0));
    let later = number::to_i64(call.number(1)?);
    let distance = later.abs_diff(earlier) as f64;
    Ok(if later < earlier { -distance } else { distance }.into())
}

fn date(call: &mut Call) -> Result<Return> {
    let format = call.optional(1, Call::string)?;
    let format = format.as_ref().map_or(&b"%c"[..], |format| before_zero(format.bytes()));
    let time = call.optional(2, Call::number)?.map_or_else(now, number::to_i64);
    let (format, zone) = match format.strip_prefix(b"!") {
        Some(format) => (format, Some(Zone { offset: 0, is_daylight_saving: false, abbreviation: b"GMT".into() })),
        None => (format, (time >= 0).then(|| zone_at(time)).flatten()),
    };
    let Some(date) = zone.and_then(|zone| Date::new(time, zone)) else { return Ok(Value::NIL.into()) };
    if format == b"*t" {
        return date_table(&date).map(Return::from);
    }
    let mut text = Vec::new();
    let (mut rest, mut result) = (format, Builder::new());
    while let Some((&byte, after)) = rest.split_first() {
        text.clear();
        rest = match (byte, after) {
            (b'%', [specifier, after @ ..]) => {
                date.write(*specifier, &mut text)
                    .ok_or_else(|| call.argument_error(1, "invalid conversion specifier"))?;
                result.push(&text).map(|()| after)?
            }
            _ => result.push_byte(byte).map(|()| after)?,
        };
    }
    result.finish().map(Return::from)
}

fn date_table(date: &Date) -> Result<Table> {
    let table = Table::new()?;
    let fields = [
        ("year", date.year),
        ("month", date.month),
        ("day", date.day),
        ("hour", date.hour),
        ("min", date.minute),
        ("sec", date.second),
        ("wday", date.weekday + 1),
        ("yday", date.day_of_year + 1),
    ];
    fields.iter().try_for_each(|&(name, value)| table.set_named(name, value as f64))?;
    table.set_named("isdst", date.zone.is_daylight_saving).map(|()| table)
}

/// The fields of the table are read as UTC, and may be out of their ranges.
fn time(call: &mut Call) -> Result<Return> {
    let Some(table) = call.optional(1, Call::table)? else { return Ok((now() as f64).into()) };
    let field = |name: &str, default: Option<i32>| {
        let value = table.get_named(name)?.to_number().map(number::to_i32).or(default);
        value.map(i64::from).ok_or_else(|| call.error(format!("field '{name}' missing in date table")))
    };
    let seconds = field("sec", Some(0))? + 60 * field("min", Some(0))? + 3600 * field("hour", Some(12))?;
    let (day, month, year) = (field("day", None)?, field("month", None)?, field("year", None)?);
    // On the official VM, a February that is reached by a negative month starts 30 days before March.
    let (month, day) = if month < 0 && month.rem_euclid(12) == 2 { (month + 1, day - 30) } else { (month, day) };
    let days = calendar::days_since_epoch(year, month, day);
    let time = days * SECONDS_PER_DAY + seconds;
    Ok((days >= 0 && time >= 0).then_some(time as f64).into())
}
