//! `process.create`: a running child and its three streams, as objects.
//!
//! Each object's payload is a list that starts with a token, a table that holds the child's number. Nothing has a
//! finaliser, so a weak table of the tokens tells which children the program has let go of.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::io;
use std::mem::ManuallyDrop;

use luauc_core::{Call, Result, Return, Root, Str, Table, Value};
use luauc_stdlib::output;

use super::options::Request;
use crate::held::Held;
use crate::library::{Class, bytes_argument, failure, module, record, returned};
use crate::scheduler::{self, Step};
use crate::system::child::{Child, Connection, Ending, Launch, is_out_of_descriptors};
use crate::system::events::Interest;
use crate::system::streams::Amount;

const DEFAULT_READ: usize = 1024;
/// Lune's code for a child that any signal ended.
const KILLED: i32 = 9;

/// By number, each with the name of its program.
type Children = BTreeMap<i64, (Vec<u8>, Child)>;

thread_local! {
    static CHILDREN: RefCell<ManuallyDrop<Children>> = const { RefCell::new(ManuallyDrop::new(BTreeMap::new())) };
    static COUNT: Cell<i64> = const { Cell::new(0) };
}

static TOKENS: Root = Root::new();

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
    let tokens = Table::new()?;
    tokens.set_metatable(Some(module(&[], &[("__mode", Str::character(b'v').into())])?))?;
    TOKENS.set(tokens);
    CHILD.open(|call| CHILD.index(call))?;
    READER.open(|call| READER.index(call))?;
    WRITER.open(|call| WRITER.index(call))
}

pub fn create(call: &mut Call) -> Result<Return> {
    let launch = Request::read(call)?.launch;
    let child = start(call, &launch, [Connection::Pipe; 3])?;
    let number = COUNT.replace(COUNT.get() + 1);
    CHILDREN.with_borrow_mut(|children| children.insert(number, (launch.program, child)));
    let token = Table::from_values(&[(number as f64).into()])?;
    tokens().set_at(number, token)?;
    CHILD.instance(Table::from_values(&[token.into()])?).map(Return::from)
}

/// May collect garbage.
pub fn start(call: &mut Call, launch: &Launch, connections: [Connection; 3]) -> Result<Child> {
    output::flush();
    release_abandoned();
    let mut outcome = launch.start(connections);
    if outcome.as_ref().is_err_and(is_out_of_descriptors) {
        call.collect_garbage();
        release_abandoned();
        outcome = launch.start(connections);
    }
    outcome.map_err(|error| failure(call, "run", &launch.program, error))
}

fn tokens() -> Table {
    TOKENS.get().as_table().expect("the module was opened")
}

fn release_abandoned() {
    CHILDREN.with_borrow_mut(|children| {
        children.retain(|&number, (_, child)| !tokens().get_at(number).is_nil() || !child.release());
    });
}

fn item(list: Value, index: i64) -> Value {
    list.as_table().expect("a payload and a token are tables").get_at(index)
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
    mut attempt: impl FnMut(&mut Child, &mut Interest) -> io::Result<Option<Result<Return>>> + 'static,
) -> Result<Return> {
    let token = Held::new(item(class.payload(call, 1)?, 1))?;
    scheduler::complete(call, move |call| {
        let number = item(token.get(), 1).as_number().expect("a token holds a number") as i64;
        CHILDREN.with_borrow_mut(|children| {
            let (program, child) = children.get_mut(&number).expect("its token is alive");
            let mut interest = Interest::default();
            let outcome = attempt(child, &mut interest).map_err(|error| failure(call, action, program, error))?;
            outcome.map_or(Ok(Step::Blocked(interest)), |outcome| outcome.map(Step::Done))
        })
    })
}

fn kill(call: &mut Call) -> Result<Return> {
    with_child(call, &CHILD, "kill", |child, _| child.kill().map(|()| Some(Ok(Return::NONE))))
}

fn status(call: &mut Call) -> Result<Return> {
    with_child(call, &CHILD, "wait for", |child, interest| {
        Ok(child.ending(interest)?.map(|ending| {
            let code = if let Ending::Code(code) = ending { code } else { KILLED };
            record(&[("ok", (code == 0).into()), ("code", code.into())]).map(Return::from)
        }))
    })
}

fn read_some(call: &mut Call) -> Result<Return> {
    let most = call.optional(2, Call::number)?.unwrap_or(DEFAULT_READ as f64);
    call.check(most >= 0.0, 2, "size must not be negative")?;
    read(call, Amount::UpTo(most as usize))
}

fn read(call: &mut Call, amount: Amount) -> Result<Return> {
    let index = item(READER.payload(call, 1)?, 2).as_number().expect("a reader has an index") as usize;
    with_child(call, &READER, "read from", move |child, interest| {
        Ok(child.outputs[index].read(amount, interest)?.map(|bytes| match (bytes, amount) {
            ([], Amount::UpTo(_)) => Ok(Value::NIL.into()),
            _ => returned(bytes),
        }))
    })
}

fn write(call: &mut Call) -> Result<Return> {
    let (bytes, mut written) = (bytes_argument(call, 2)?.bytes().to_vec(), 0);
    with_child(call, &WRITER, "write to", move |child, interest| {
        written += child.input.write(&bytes[written..], interest)?;
        Ok((written == bytes.len()).then_some(Ok(Return::NONE)))
    })
}

fn close(call: &mut Call) -> Result<Return> {
    with_child(call, &WRITER, "close the input of", |child, _| {
        child.input.close();
        Ok(Some(Ok(Return::NONE)))
    })
}
