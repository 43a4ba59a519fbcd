//! `@lute/luau`. There is no bytecode, so what `compile` gives holds the source, and `load` puts that on the evaluator.

use luauc_core::{Call, Result, Return, Root, Table, Value};

use super::absent;
use crate::library::{Class, Functions, module, returned};

static COMPILED: Class = Class {
    name: "CompileResult",
    metatable: Root::new(),
    methods: &[],
    metamethods: &[],
    field: |source, name| Ok(if name == b"bytecode" { source } else { Value::NIL }),
};

const FUNCTIONS: &Functions = &[
    ("compile", |call| COMPILED.instance(call.string(1)?).map(Return::from)),
    ("load", load),
    // Lute 1.0 has the parser here.
    ("parse", absent::refuse_syntax),
    ("parseExpr", absent::refuse_syntax),
    ("resolveModule", resolve_module),
    ("typeofModule", |call| Err(call.error("typeofModule is not supported by luauc"))),
];

pub fn open() -> Result<Table> {
    COMPILED.open(|call| COMPILED.index(call))?;
    module(FUNCTIONS, &[("span", absent::span()?.into())])
}

/// As in Lute, this is what raises a syntax error.
fn load(call: &mut Call) -> Result<Return> {
    let source = COMPILED.payload(call, 1)?.as_string().expect("`compile` made the payload");
    let name = luauc_eval::chunk_name(call.string(2)?.bytes())?;
    let environment = call.optional(3, Call::table)?.unwrap_or_else(luauc_stdlib::thread_environment);
    luauc_eval::load(source.bytes(), name, environment, |_| ()).map(Return::from)
}

fn resolve_module(call: &mut Call) -> Result<Return> {
    let (path, requirer) = (call.string(1)?, call.string(2)?);
    let requirer =
        requirer.bytes().strip_prefix(b"@").ok_or_else(|| call.error("requirer chunkname must start with '@'"))?;
    let file = luauc_require::resolve_on_disk(requirer, path.bytes()).map_err(|message| call.error(message))?;
    returned(file.as_os_str().as_encoded_bytes())
}
