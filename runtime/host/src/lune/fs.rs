//! `@lune/fs`.

use std::io;
use std::time::SystemTime;

use luauc_core::{Call, Result, Return, Table, Value};
use luauc_stdlib::output;

use crate::library::{Functions, bytes_argument, failure, list, module, record, returned, string, with_descriptors};
use crate::lune::datetime;
use crate::system::environment::unix_time;
use crate::system::files::{self, Metadata};

const FUNCTIONS: &Functions = &[
    ("copy", |call| transfer(call, "copy", files::copy)),
    ("isDir", |call| Ok(inspect(call)?.is_some_and(|details| details.is_dir()).into())),
    ("isFile", |call| Ok(inspect(call)?.is_some_and(|details| details.is_file()).into())),
    ("metadata", metadata),
    ("move", |call| transfer(call, "move", files::rename)),
    ("readDir", |call| Ok(list(on_path(call, "read directory", files::names_in)?.iter().map(string))?.into())),
    ("readFile", read_file),
    ("removeDir", |call| on_path(call, "remove directory", files::remove_folder).map(|()| Return::NONE)),
    ("removeFile", |call| on_path(call, "remove file", files::remove_file).map(|()| Return::NONE)),
    ("writeDir", |call| on_path(call, "create directory", files::create_folder).map(|()| Return::NONE)),
    ("writeFile", write_file),
];

pub fn open() -> Result<Table> {
    datetime::open_class()?;
    module(FUNCTIONS, &[])
}

/// May collect garbage.
fn on_path<T>(call: &mut Call, action: &str, operation: impl Fn(&[u8]) -> io::Result<T>) -> Result<T> {
    let path = call.string(1)?;
    with_descriptors(call, || operation(path.bytes())).map_err(|error| failure(call, action, path.bytes(), error))
}

fn inspect(call: &mut Call) -> Result<Option<Metadata>> {
    on_path(call, "inspect", files::metadata)
}

// Both flush, because the file may be one of the standard streams, or a pipe that blocks.

fn read_file(call: &mut Call) -> Result<Return> {
    output::flush();
    returned(on_path(call, "read file", files::read)?)
}

fn write_file(call: &mut Call) -> Result<Return> {
    let contents = call.keep(bytes_argument(call, 2)?)?;
    output::flush();
    on_path(call, "write file", |path| files::write(path, contents.bytes())).map(|()| Return::NONE)
}

fn metadata(call: &mut Call) -> Result<Return> {
    let Some(details) = inspect(call)? else { return record(&[("exists", Value::FALSE)]).map(Return::from) };
    let time =
        |time: io::Result<SystemTime>| time.ok().and_then(unix_time).map_or(Ok(Value::NIL), datetime::at_unix_time);
    let kind = if details.is_dir() {
        "dir"
    } else if details.is_file() {
        "file"
    } else {
        "other"
    };
    let fields = [
        ("kind", string(kind)?),
        ("exists", Value::TRUE),
        ("size", details.is_file().then_some(details.len() as f64).into()),
        ("createdAt", time(details.created())?),
        ("modifiedAt", time(details.modified())?),
        ("accessedAt", time(details.accessed())?),
        ("permissions", record(&[("readOnly", details.permissions().readonly().into())])?),
    ];
    record(&fields).map(Return::from)
}

fn transfer(call: &Call, action: &str, operation: fn(&[u8], &[u8], bool) -> io::Result<()>) -> Result<Return> {
    let (from, to) = (call.string(1)?, call.string(2)?);
    let overwrites = match call.argument(3).as_table() {
        Some(options) => options.get_named("overwrite")?.is_truthy(),
        None => call.optional(3, Call::boolean)?.unwrap_or(false),
    };
    let complain = |error| failure(call, action, &[from.bytes(), b"' to '", to.bytes()].concat(), error);
    operation(from.bytes(), to.bytes(), overwrites).map(|()| Return::NONE).map_err(complain)
}
