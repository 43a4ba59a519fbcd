//! Functions that are made at run time, and the evaluator that runs them.
//!
//! Such a function is a closure like any other, and its code is a buffer, so the collector frees loaded code as it does
//! everything else. Its registers are the slots of an ordinary frame, and each instruction names a site, so errors,
//! tracebacks and the collector treat it as they do compiled code.
//!
//! The evaluator trusts its code as the runtime trusts compiled code: an instruction gets operands of the kinds that
//! [`Op`] states, and a site lists exactly registers that hold values. `LUAUC_GC_STRESS=1` catches a wrong site.

mod assembler;
mod closure;
mod code;
mod entry;
mod run;
mod stacks;
mod steps;

pub use assembler::{Assembler, Definition, Label};
pub use closure::LoadedFunction;
pub use code::{Constant, Op, Operand, Register};
pub use stacks::{on_empty_stack, reserve_stack};
