//! Reads the settings in a `.config.luau`.
//!
//! That is a program, perhaps a stranger's. A second luauc runs it on the runtime's evaluator, with limits on time and
//! memory, and with only the standard library, which reaches no file and no other program.

use std::io::{self, Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, ExitCode, Stdio};

use luauc_core::{Call, Error, Function, Return, Str, Table, program};
use luauc_modules::{Definitions, Reason};
use rustix::process::{Resource, Rlimit, Signal, getrlimit, setrlimit};

/// The official limit, though here of processor time, which a busy machine does not use up.
const SECONDS: u64 = 2;
const MEMORY_BYTES: u64 = 1 << 30;
const MAX_REPORT_BYTES: u64 = 16 << 20;
const REPORTER: &[u8] = include_bytes!("config_reporter.luau");

pub fn read(text: &[u8]) -> Result<Definitions, Reason> {
    let report = report_on(text).map_err(|error| format!("could not run the configuration: {error}"))?;
    let report = report.ok_or("configuration execution timed out")?;
    let mut fields = report.split(|&byte| byte == 0).map(<[u8]>::to_vec);
    match fields.next().as_deref() {
        _ if report.len() as u64 >= MAX_REPORT_BYTES => Err("configuration is too large".into()),
        Some(b"settings") => Ok(std::iter::from_fn(|| fields.next().zip(fields.next())).collect()),
        _ => Err(fields.next().unwrap_or_else(|| "configuration ended without a result".into())),
    }
}

/// None if the other process ran out of time.
fn report_on(text: &[u8]) -> io::Result<Option<Vec<u8>>> {
    let mut command = own_command();
    // A chroot may have no /dev/null.
    command.arg("evaluate-config").stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn()?;
    drop(child.stderr.take());
    // It reads all of this before it writes. If it ends before that, its status tells why.
    let _ = child.stdin.take().map(|mut input| input.write_all(text));
    let mut report = Vec::new();
    let outcome = child.stdout.take().map(|output| output.take(MAX_REPORT_BYTES).read_to_end(&mut report));
    let is_out_of_time = child.wait()?.signal() == Some(Signal::KILL.as_raw());
    outcome.transpose().map(|_| (!is_out_of_time).then_some(report))
}

/// Without /proc, a process knows its executable only by the name that started it.
fn own_command() -> Command {
    let path = std::env::current_exe().ok().filter(|path| path.is_file());
    Command::new(path.map(Into::into).or_else(|| std::env::args_os().next()).unwrap_or_default())
}

/// The other process of [`read`]. It reports on standard output about the text on standard input.
pub fn evaluate() -> ExitCode {
    let limits = [(Resource::Cpu, SECONDS), (Resource::As, MEMORY_BYTES), (Resource::Core, 0)];
    let is_limited = limits.into_iter().try_for_each(|(resource, limit)| {
        let limit = Some(getrlimit(resource).current.map_or(limit, |current| current.min(limit)));
        setrlimit(resource, Rlimit { current: limit, maximum: limit })
    });
    let outcome = is_limited.map_err(|error| format!("could not limit the configuration: {error}").into());
    let outcome = outcome.and_then(|()| program::run_empty(run_reporter));
    let report = match outcome {
        Ok(report) => report.as_string().map_or_else(Vec::new, |report| report.bytes().into()),
        Err(message) => [b"error\0", &message[..], b"\0"].concat(),
    };
    let mut output = io::stdout();
    ExitCode::from(u8::from(output.write_all(&report).and_then(|()| output.flush()).is_err()))
}

fn run_reporter(call: &mut Call) -> luauc_core::Result<Return> {
    let mut text = Vec::new();
    io::stdin().read_to_end(&mut text).map_err(|error| Error::with_text(error.to_string()))?;
    let environment = luauc_stdlib::open_for_loaded_code(extend_library)?;
    let reporter = luauc_eval::load(REPORTER, Str::new("reporter")?, luauc_stdlib::new_environment()?, |_| ())?;
    let thread = call.keep(luauc_core::Thread::main(reporter.into())?)?;
    // Official messages call it by this name.
    call.push(luauc_eval::load(&text, Str::new("config")?, environment, |_| ())?)?;
    call.resume(thread, 1)?;
    Ok(call.pop().into())
}

fn extend_library(globals: Table) -> luauc_core::Result<()> {
    luauc_eval::install();
    luauc_stdlib::optional::open_all(globals)?;
    globals.set_named("print", Function::native("print", |_| Ok(Return::NONE))?)
}
