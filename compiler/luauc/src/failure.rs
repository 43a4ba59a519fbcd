//! The last words of a build that has panicked, crashed or run out of memory.

use std::fmt;
use std::io::{self, Write};
use std::panic::PanicHookInfo;

use luauc_codegen::crash::{self, Crash};

use crate::diagnostic::Diagnostic;
use crate::{progress, scratch};

/// `EX_SOFTWARE`.
const INTERNAL_ERROR_EXIT: i32 = 70;

pub const OUR_BUG: &str = concat!("this is a bug in luauc ", env!("CARGO_PKG_VERSION"), ", not in your program");
pub const REPORT_IT: &str = "please report it with the program; building with -O0 may avoid it";
pub const NEED_LESS: &str = "split very long functions, or read large data from a file when the program runs";

#[global_allocator]
static ALLOCATOR: crash::Allocator = crash::Allocator;

/// Shows as ` while compiling` and a name, if this thread is compiling a function.
pub struct During;

impl fmt::Display for During {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        luauc_ir::with_current_function(|name| name.map_or(Ok(()), |name| write!(f, " while compiling {name}")))
    }
}

pub fn report_from_now_on() {
    std::panic::set_hook(Box::new(report_panic));
    crash::on_crash(report_crash);
}

fn report_panic(panic: &PanicHookInfo) {
    let cause = panic.payload().downcast_ref::<String>().map(String::as_str);
    let cause = cause.or(panic.payload().downcast_ref::<&str>().copied()).unwrap_or("a check failed");
    let mut report = Diagnostic::internal(cause);
    if let Some(location) = panic.location() {
        report = report.note(format!("at {location}"));
    }
    let backtrace = std::backtrace::Backtrace::capture();
    if backtrace.status() == std::backtrace::BacktraceStatus::Captured {
        report = report.note(backtrace.to_string());
    }
    report.print();
    end(INTERNAL_ERROR_EXIT)
}

/// A [`Diagnostic`] would allocate.
fn report_crash(crash: Crash) -> ! {
    let mut stderr = io::stderr().lock();
    progress::erase(&mut stderr);
    match crash {
        Crash::OutOfMemory => {
            let _ = writeln!(stderr, "error: not enough memory{During}\n  |\n  = help: {NEED_LESS}");
            end(1)
        }
        Crash::Fault(cause) => {
            let _ = writeln!(stderr, "error: internal error{During}: {cause}");
            let _ = writeln!(stderr, "  |\n  = note: {OUR_BUG}\n  = help: {REPORT_IT}");
            end(INTERNAL_ERROR_EXIT)
        }
    }
}

fn end(code: i32) -> ! {
    scratch::remove_all();
    // The usual exit would destroy LLVM's globals under the other threads.
    signal_hook::low_level::exit(code)
}
