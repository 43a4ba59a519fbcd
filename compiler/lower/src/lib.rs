//! The one statement of what Luau's syntax means: it lowers a syntax tree to register code, a flat list of instructions
//! for each function. The compiler optimises that code, and `loadstring` encodes it for its evaluator.
//!
//! Register 0 holds the running closure and the parameters follow it. A jump goes backwards only to a `LoopHead`.
//! A call whose results are all wanted leaves them pending, and the instructions up to the one that takes them as its
//! tail leave them alone.
//!
//! What the two users know beyond one chunk, such as where its globals live, comes through a [`Context`].

mod constants;
mod context;
mod forecast;
mod lowerer;
mod op;
mod survey;

pub use constants::{Constant, FunctionId, ShapeId, StaticId, StringId, Template, TemplateId, TemplateValue};
pub use context::{Capture, Context, Global, Hint, LoweredFunction, Settings};
pub use lowerer::lower;
pub use op::{CLOSURE, Instruction, Known, List, Op, Operand, Point, Register, Results, Source, Tail};
pub use survey::Survey;
