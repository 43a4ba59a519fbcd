//! The parts of Lute that luauc lacks. They can be required, since `@std` does so as it loads, and fail when called.

use luauc_core::{Call, Result, Return, Table};

use crate::built_ins::provide;
use crate::library::module;

pub fn open() -> Result<()> {
    provide("syntax/cst", module(&[], &[("span", span()?.into())])?)?;
    provide("syntax/parser", module(&[("parse", refuse_syntax), ("parseExpr", refuse_syntax)], &[])?)?;
    provide("vm", module(&[("create", |call| Err(call.error("@lute/vm is not supported by luauc")))], &[])?)
}

pub fn span() -> Result<Table> {
    module(&[("create", refuse_syntax)], &[])
}

pub fn refuse_syntax(call: &mut Call) -> Result<Return> {
    Err(call.error("Lute's syntax trees are not supported by luauc"))
}
