//! Lune. `runtime/host` implements its modules, and the files beside this one declare their types.

use luauc_modules::Rules;

use crate::{Host, Module};

pub static HOST: Host = Host {
    name: "lune",
    title: "Lune",
    version: "Lune 0.11.1+735",
    globals: &["warn"],
    absent_globals: &[],
    shares_globals: true,
    has_absolute_sources: true,
    runs_with_disk: true,
    rules: Rules {
        allows_file_beside_folder: true,
        allows_bare_aliases: true,
        allows_defining_self: true,
        prefers_luaurc: true,
        type_exports_make_a_table: false,
        raises_syntax_errors: true,
    },
    modules: &[
        Module { name: "datetime", types: include_str!("datetime.luau") },
        Module { name: "fs", types: include_str!("fs.luau") },
        Module { name: "luau", types: include_str!("luau.luau") },
        Module { name: "net", types: include_str!("net.luau") },
        Module { name: "process", types: include_str!("process.luau") },
        Module { name: "regex", types: include_str!("regex.luau") },
        Module { name: "serde", types: include_str!("serde.luau") },
        Module { name: "stdio", types: include_str!("stdio.luau") },
        Module { name: "task", types: include_str!("task.luau") },
    ],
    code_loaders: &["luau"],
    unsupported: &["roblox"],
    library: None,
    module_extensions: &["lune"],
    global_extensions: &["lune_globals"],
};
