//! `@lute/fs`.

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, Read, Write};
use std::rc::Rc;
use std::time::{SystemTime, UNIX_EPOCH};

use luauc_core::{Call, Error, Result, Return, Root, Table, Value, resource};
use luauc_stdlib::output;

use super::callbacks::{self, Callback};
use super::errors::{cause, failure};
use super::{duration, fields};
use crate::library::{Class, Functions, list, module, returned, string, with_descriptors};
use crate::system::entries::{self, Access, EntryKind};
use crate::system::files;
use crate::system::watch::{Change, Watcher};

/// None once it is closed.
type Handle = RefCell<Option<File>>;

static FILE: Class =
    Class { name: "FileHandle", metatable: Root::new(), methods: &[], metamethods: &[], field: |_, _| Ok(Value::NIL) };

static WATCH: Class = Class {
    name: "WatchHandle",
    metatable: Root::new(),
    methods: &[("close", |call| callbacks::close(call, &WATCH))],
    metamethods: &[],
    field: |_, _| Ok(Value::NIL),
};

const FUNCTIONS: &Functions = &[
    ("close", close),
    ("copy", |call| on_paths(call, "copy: Error copying file from ", entries::copy_file)),
    ("exists", |call| Ok(on_path(call, "exists: Error checking existence of ", files::metadata)?.is_some().into())),
    ("link", |call| on_paths(call, "link: Error creating link from ", entries::link)),
    ("listdir", list_folder),
    ("mkdir", |call| on_path(call, "Error creating directory ", entries::create_folder).map(|()| Return::NONE)),
    ("move", |call| on_paths(call, "move: Error moving ", entries::relocate)),
    ("open", open_file),
    ("read", read),
    ("remove", |call| on_path(call, "Error removing file ", files::remove_file).map(|()| Return::NONE)),
    ("rmdir", |call| on_path(call, "Error removing directory ", entries::remove_empty_folder).map(|()| Return::NONE)),
    ("stat", stat),
    ("symlink", |call| on_paths(call, "symlink: Error creating symlink from ", entries::symbolic_link)),
    ("type", |call| returned(name_of(on_path(call, "Error getting type of file ", entries::inspect)?.0))),
    ("watch", watch),
    ("write", write),
];

pub fn open() -> Result<Table> {
    duration::open_class()?;
    FILE.open(|call| FILE.index(call))?;
    WATCH.open(|call| WATCH.index(call))?;
    module(FUNCTIONS, &[])
}

/// May collect garbage.
fn on_path<T>(call: &mut Call, action: &str, operation: impl Fn(&[u8]) -> io::Result<T>) -> Result<T> {
    let path = call.string(1)?;
    let outcome = with_descriptors(call, || operation(path.bytes()));
    outcome.map_err(|error| failure(&[action.as_bytes(), path.bytes()], &error))
}

fn on_paths(call: &Call, action: &str, operation: fn(&[u8], &[u8]) -> io::Result<()>) -> Result<Return> {
    let (from, to) = (call.string(1)?, call.string(2)?);
    let complain = |error| failure(&[action.as_bytes(), from.bytes(), b" to ", to.bytes()], &error);
    operation(from.bytes(), to.bytes()).map(|()| Return::NONE).map_err(complain)
}

fn name_of(kind: EntryKind) -> &'static str {
    match kind {
        EntryKind::BlockDevice => "block",
        EntryKind::CharacterDevice => "char",
        EntryKind::File => "file",
        EntryKind::Folder => "dir",
        EntryKind::Link => "link",
        EntryKind::Pipe => "fifo",
        EntryKind::Socket => "socket",
        EntryKind::Other => "unknown",
    }
}

fn open_file(call: &mut Call) -> Result<Return> {
    let mode = call.optional(2, Call::string)?;
    let mode = mode.as_ref().map_or(&b"r"[..], |mode| mode.bytes());
    if !mode.iter().all(|letter| b"rwxa+".contains(letter)) {
        return Err(call.error([b"Error decoding mode: ", mode, b"\n"].concat()));
    }
    let has = |letter| mode.contains(&letter);
    let creates = has(b'w') || has(b'x') || has(b'a');
    let access = Access {
        reads: !creates || has(b'+'),
        writes: creates || has(b'+'),
        appends: has(b'a'),
        truncates: has(b'w'),
        creates,
        must_be_new: has(b'x'),
        // So `@std/fs` writes scripts that can be run at once.
        is_executable: has(b'w') && has(b'+'),
    };
    // A named pipe blocks until its other end is opened.
    output::flush();
    let file = on_path(call, "Error opening file ", |path| entries::open(path, access))?;
    FILE.instance(resource::new(Rc::new(Handle::new(Some(file))))?).map(Return::from)
}

fn handle(call: &Call) -> Result<Rc<Handle>> {
    let payload = call.argument(1).as_userdata().filter(|object| object.type_name() == FILE.name);
    payload.and_then(|object| resource::get(object.payload())).ok_or_else(|| call.error("Error: expected file handle"))
}

fn on_file<T>(call: &Call, action: &str, operation: impl FnOnce(&mut File) -> io::Result<T>) -> Result<T> {
    let handle = handle(call)?;
    let mut file = handle.borrow_mut();
    let file = file.as_mut().ok_or_else(|| call.error("File handle is closed"))?;
    // The file may be one of the standard streams.
    output::flush();
    operation(file).map_err(|error| failure(&[action.as_bytes()], &error))
}

fn read(call: &mut Call) -> Result<Return> {
    let mut bytes = Vec::new();
    on_file(call, "Error reading file", |file| file.read_to_end(&mut bytes))?;
    returned(bytes)
}

fn write(call: &mut Call) -> Result<Return> {
    let bytes = call.string(2)?;
    on_file(call, "Error writing file", |file| file.write_all(bytes.bytes())).map(|()| Return::NONE)
}

fn close(call: &mut Call) -> Result<Return> {
    handle(call)?.take().map(|_| Return::NONE).ok_or_else(|| call.error("File handle is already closed"))
}

fn stat(call: &mut Call) -> Result<Return> {
    let (kind, details) = on_path(call, "Error getting metadata of file ", entries::inspect)?;
    let time = |time: io::Result<SystemTime>| {
        duration::new(time.ok().and_then(|time| time.duration_since(UNIX_EPOCH).ok()).unwrap_or_default())
    };
    let described = [
        ("type", string(name_of(kind))?),
        ("size", (details.len() as f64).into()),
        ("created", time(details.created().or_else(|_| details.modified()))?),
        ("accessed", time(details.accessed())?),
        ("modified", time(details.modified())?),
        ("permissions", fields(&[("readonly", details.permissions().readonly().into())])?),
    ];
    fields(&described).map(Return::from)
}

fn list_folder(call: &mut Call) -> Result<Return> {
    let path = call.string(1)?;
    let complain = |error| {
        Error::with_text(
            [b"listdir: Error listing directory ", path.bytes(), b" (", cause(&error).as_bytes(), b")"].concat(),
        )
    };
    let found = with_descriptors(call, || entries::list(path.bytes())).map_err(complain)?;
    let entry = |(name, kind)| fields(&[("name", string(name)?), ("type", string(name_of(kind))?)]);
    list(found.into_iter().map(entry)).map(Return::from)
}

fn watch(call: &mut Call) -> Result<Return> {
    let (path, callback) = (call.string(1)?, Callback::new(call.callback(2)?)?);
    let mut watcher = Watcher::new(path.bytes()).map_err(|error| call.error(cause(&error)))?;
    callbacks::subscribe(&WATCH, move |context| {
        let post = |Change { name, is_of_contents, is_of_name }| {
            let event = move || fields(&[("rename", is_of_name.into()), ("change", is_of_contents.into())]);
            callback.post(move || Ok(vec![string(name)?, event()?]));
        };
        watcher.next(context).map(|change| change.map(post).is_ok())
    })
}
