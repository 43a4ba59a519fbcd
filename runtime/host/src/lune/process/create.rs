//! `process.create`: a running child and its three streams, as objects.
//!
//! Each object's payload is a list that starts with the child, as a resource. Once all are garbage, its pipes close.

use std::cell::RefCell;
use std::io;
use std::rc::Rc;
use std::task::{Context, Poll};

use luauc_core::{Call, Result, Return, Root, Table, Value, resource};
use luauc_stdlib::output;

use super::options::Request;
use crate::library::{Class, bytes_argument, failure, record, returned, size_argument, with_descriptors};
use crate::scheduler;
use crate::system::child::{Child, Connection, Ending, Launch};
use crate::system::streams::Amount;

/// Lune's code for a child that any signal ended.
const KILLED: i32 = 9;

struct Running {
    program: Vec<u8>,
    child: RefCell<Child>,
}

static CHILD: Class = Class {
    name: "Child",
    metatable: Root::new(),
    methods: &[("kill", kill), ("status", status)],
    metamethods: &[],
    field: stream,
};
static READER: Class = Class {
    name: "ChildReader",
    metatable: Root::new(),
    methods: &[("read", read_some), ("readToEnd", |call| read(call, Amount::All))],
    metamethods: &[],
    field: |_, _| Ok(Value::NIL),
};
static WRITER: Class = Class {
    name: "ChildWriter",
    metatable: Root::new(),
    methods: &[("close", close), ("write", write)],
    metamethods: &[],
    field: |_, _| Ok(Value::NIL),
};

pub fn open() -> Result<()> {
    CHILD.open(|call| CHILD.index(call))?;
    READER.open(|call| READER.index(call))?;
    WRITER.open(|call| WRITER.index(call))
}

pub fn create(call: &mut Call) -> Result<Return> {
    let launch = Request::read(call)?.launch;
    let child = start(call, &launch, [Connection::Pipe; 3])?;
    let running = resource::new(Rc::new(Running { program: launch.program, child: RefCell::new(child) }))?;
    CHILD.instance(Table::from_values(&[running])?).map(Return::from)
}

/// May collect garbage.
pub fn start(call: &mut Call, launch: &Launch, connections: [Connection; 3]) -> Result<Child> {
    output::flush();
    with_descriptors(call, || launch.start(connections)).map_err(|error| failure(call, "run", &launch.program, error))
}

fn item(list: Value, index: i64) -> Value {
    list.as_table().expect("a payload is a table").get_at(index)
}

/// A reader's payload also has the index of its stream.
fn stream(payload: Value, name: &[u8]) -> Result<Value> {
    let reader = |index: usize| READER.instance(Table::from_values(&[item(payload, 1), index.into()])?);
    match name {
        b"stdin" => WRITER.instance(payload),
        b"stdout" => reader(0),
        b"stderr" => reader(1),
        _ => Ok(Value::NIL),
    }
}

/// Repeats `attempt` on the child of the object that a method was called on, until it gives something.
fn with_child(
    call: &mut Call,
    class: &Class,
    action: &'static str,
    mut attempt: impl FnMut(&mut Child, &Context) -> Poll<io::Result<Result<Return>>> + 'static,
) -> Result<Return> {
    let running = resource::get::<Running>(item(class.payload(call, 1)?, 1)).expect("a payload starts with the child");
    scheduler::complete(call, move |call, context| {
        let outcome = attempt(&mut running.child.borrow_mut(), context);
        outcome.map(|outcome| outcome.map_err(|error| failure(call, action, &running.program, error))?)
    })
}

fn kill(call: &mut Call) -> Result<Return> {
    with_child(call, &CHILD, "kill", |child, _| Poll::Ready(child.kill().map(|()| Ok(Return::NONE))))
}

fn status(call: &mut Call) -> Result<Return> {
    with_child(call, &CHILD, "wait for", |child, context| {
        child.ending(context).map_ok(|ending| {
            let code = if let Ending::Code(code) = ending { code } else { KILLED };
            record(&[("ok", (code == 0).into()), ("code", code.into())]).map(Return::from)
        })
    })
}

fn read_some(call: &mut Call) -> Result<Return> {
    read(call, Amount::UpTo(size_argument(call, 2)?))
}

fn read(call: &mut Call, amount: Amount) -> Result<Return> {
    let index = item(READER.payload(call, 1)?, 2).as_number().expect("a reader has an index") as usize;
    with_child(call, &READER, "read from", move |child, context| {
        child.outputs[index].read(context, amount).map_ok(|bytes| match (bytes, amount) {
            ([], Amount::UpTo(_)) => Ok(Value::NIL.into()),
            _ => returned(bytes),
        })
    })
}

fn write(call: &mut Call) -> Result<Return> {
    let (bytes, mut written) = (bytes_argument(call, 2)?.bytes().to_vec(), 0);
    with_child(call, &WRITER, "write to", move |child, context| {
        child.input.write_all(context, &bytes, &mut written).map_ok(|()| Ok(Return::NONE))
    })
}

fn close(call: &mut Call) -> Result<Return> {
    with_child(call, &WRITER, "close the input of", |child, _| {
        child.input.close();
        Poll::Ready(Ok(Ok(Return::NONE)))
    })
}
