//! The host's own modules that were linked, for its `require`.

use luauc_core::{Result, Root, Str, Table, Value};

/// No longer path is worth copying to look it up.
const MAX_PATH: usize = 64;

/// By name.
static MODULES: Root = Root::new();

pub fn provide(name: &str, module: Table) -> Result<()> {
    let modules = MODULES.get().as_table().map_or_else(Table::new, Ok)?;
    MODULES.set(modules);
    modules.set_named(name, module)
}

pub(crate) fn find(path: Value) -> Result<Option<Table>> {
    let path = path.as_string().filter(|path| path.len() <= MAX_PATH);
    match (path.and_then(|path| luauc_require::built_in_name(path.bytes())), MODULES.get().as_table()) {
        (Some(name), Some(modules)) => Ok(modules.get(Str::new(name)?).as_table()),
        _ => Ok(None),
    }
}
