//! The Luau standard library of the luauc runtime, and the run of a program on it.
//!
//! Where the official VM's result depends on the processor or the C compiler, it is that of x86-64 and GCC here, on
//! every target.

mod base;
mod bit32;
mod buffer;
mod builder;
pub mod coroutine;
mod debug;
mod environment;
mod integer;
mod library;
mod math;
pub mod optional;
mod os;
pub mod output;
mod radix;
mod string;
mod table;
mod utf8;
mod vector;

use std::cell::Cell;
use std::panic::PanicHookInfo;

use luauc_core::{Call, Result, Return, Root, Status, Str, Table, Thread, Value, program, traceback};

pub use debug::set_source_names;
pub use environment::{new_environment, open_environments, set_thread_environment, thread_environment};
// Extensions open these two, so that they are linked only into programs that can reach them.

/// Runs the coroutine of the main chunk, and tells whether the program succeeded.
pub type Runner = fn(&mut Call, Thread) -> Result<bool>;

static GLOBALS: Root = Root::new();

thread_local! {
    static RUNNER: Cell<Runner> = const { Cell::new(run_to_end) };
}

/// Runs the program as the `luau` command would, and gives its exit code.
#[cold]
pub fn run(call: &mut Call) -> Result<Return> {
    output::start();
    std::panic::set_hook(Box::new(report_panic));
    let succeeded = open_libraries(|_| {
        program::install_extensions();
        Ok(())
    });
    let succeeded = succeeded.and_then(|()| run_main_chunk(call));
    output::flush();
    Ok(i32::from(!succeeded?).into())
}

fn report_panic(panic: &PanicHookInfo) {
    output::write_error(format!("internal error: this is a bug in luauc, not in your program\n{panic}\n").as_bytes());
}

/// `_G`. It can be changed only by extensions.
pub fn globals() -> Table {
    GLOBALS.get().as_table().expect("the program is running")
}

/// Lets an extension run the main chunk in its own way.
pub fn set_runner(runner: Runner) {
    RUNNER.set(runner);
}

/// Opens the libraries in a program that has no main chunk, and gives the globals for one that it loads.
pub fn open_for_loaded_code(extend: fn(Table) -> Result<()>) -> Result<Table> {
    open_libraries(extend).and_then(|()| environment::new_main_environment())
}

fn open_libraries(extend: fn(Table) -> Result<()>) -> Result<()> {
    let globals = Table::new()?;
    GLOBALS.set(globals);
    let libraries = [base::open, environment::open, coroutine::open, string::open];
    libraries.iter().try_for_each(|open| open(globals))?;
    extend(globals)?;
    globals.freeze();
    globals.entries().filter_map(|(_, value)| value.as_table()).for_each(Table::freeze);
    program::bind_imports(globals)
}

fn run_main_chunk(call: &mut Call) -> Result<bool> {
    let function = program::module_function(0, environment::new_main_environment()?)?;
    let thread = call.keep(Thread::main(function.into())?)?;
    RUNNER.get()(call, thread)
}

fn run_to_end(call: &mut Call, thread: Thread) -> Result<bool> {
    let arguments = luauc_core::command_line::words().skip(1);
    let count = arguments.len();
    for argument in arguments {
        call.push(Str::new(argument.as_encoded_bytes())?)?;
    }
    let error = match call.resume(thread, count) {
        Ok(_) if thread.status() == Status::Dead => return Ok(true),
        Ok(_) => Str::new("thread yielded unexpectedly")?.into(),
        Err(error) => error.into_value(),
    };
    report_uncaught(thread, error).map(|()| false)
}

/// Prints the error that ended a coroutine and its traceback to standard error, as the `luau` command does.
#[cold]
pub fn report_uncaught(thread: Thread, error: Value) -> Result<()> {
    let message = error.to_str()?;
    output::write_error(message.as_ref().map_or(&[], |message| library::before_zero(message.bytes())));
    output::write_error(b"\nstacktrace:\n");
    output::write_error(&traceback(&thread.levels().collect::<Vec<_>>()));
    Ok(())
}
