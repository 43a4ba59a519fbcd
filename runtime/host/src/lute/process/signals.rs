//! `process.onSignal`.

use std::task::Poll;

use luauc_core::{Call, Result, Return, Root, Value};

use crate::library::Class;
use crate::lute::callbacks::{self, Callback};
use crate::lute::errors::cause;
use crate::system::signals::Receiver;

const NAMES: [&str; 10] =
    ["SIGALRM", "SIGBREAK", "SIGHUP", "SIGINT", "SIGPIPE", "SIGQUIT", "SIGTERM", "SIGUSR1", "SIGUSR2", "SIGWINCH"];

static HANDLE: Class = Class {
    name: "SignalHandle",
    metatable: Root::new(),
    methods: &[("close", |call| callbacks::close(call, &HANDLE))],
    metamethods: &[],
    field: |_, _| Ok(Value::NIL),
};

pub fn open() -> Result<()> {
    HANDLE.open(|call| HANDLE.index(call))
}

/// For a signal that this system lacks, the handle does nothing.
pub fn on_signal(call: &mut Call) -> Result<Return> {
    let (name, callback) = (call.string(1)?, Callback::new(call.callback(2)?)?);
    let name = String::from_utf8_lossy(name.bytes());
    let known = NAMES.into_iter().find(|&own| own == name).ok_or_else(|| call.error(refusal(&name)))?;
    let mut receiver =
        Receiver::new(known).map_err(|error| call.error(format!("cannot handle {name}: {}", cause(&error))))?;
    callbacks::subscribe(&HANDLE, move |context| {
        let Some(receiver) = &mut receiver else { return Poll::Ready(false) };
        receiver.next(context).map(|()| callback.post(|| Ok(Vec::new()))).map(|()| true)
    })
}

fn refusal(name: &str) -> String {
    match name {
        "SIGKILL" | "SIGSTOP" => format!("{name} cannot be handled"),
        "SIGCHLD" => format!("{name} is reserved by the runtime"),
        "SIGBUS" | "SIGFPE" | "SIGILL" | "SIGSEGV" => {
            format!("{name} is a synchronous hardware signal and cannot be safely handled")
        }
        _ => format!("unknown signal: {name}"),
    }
}
