//! Lute. `runtime/host` implements its modules, and the files beside this one declare their types.

use luauc_modules::Rules;

use crate::{Host, Library, Module};

pub static HOST: Host = Host {
    name: "lute",
    title: "Lute",
    version: "Luau",
    globals: &[],
    absent_globals: &["collectgarbage", "getfenv", "loadstring", "setfenv"],
    shares_globals: false,
    has_absolute_sources: false,
    runs_with_disk: true,
    rules: Rules { raises_syntax_errors: true, ..Rules::OFFICIAL },
    modules: &[
        Module { name: "time", types: include_str!("time.luau") },
        Module { name: "crypto", types: include_str!("crypto.luau") },
        Module { name: "fs", types: include_str!("fs.luau") },
        Module { name: "io", types: include_str!("io.luau") },
        Module { name: "luau", types: include_str!("luau.luau") },
        Module { name: "net/client", types: include_str!("net/client.luau") },
        Module { name: "net/server", types: include_str!("net/server.luau") },
        Module { name: "net", types: include_str!("net/init.luau") },
        Module { name: "process", types: include_str!("process.luau") },
        Module { name: "system", types: include_str!("system.luau") },
        Module { name: "task", types: include_str!("task.luau") },
    ],
    code_loaders: &["luau"],
    unsupported: &["debug", "syntax", "syntax/cst", "syntax/parser", "vm"],
    library: Some(&STD),
    module_extensions: &["lute"],
    global_extensions: &["lute_globals"],
};

static STD: Library = Library {
    alias: "std",
    installed: ".lute/typedefs",
    installer: "lute setup",
    telltale: "process.luau",
    unsupported: &["syntax"],
    supplement_alias: "batteries",
    supplements: &[
        ("collections/deque", include_str!("batteries/deque.luau")),
        ("richterm", include_str!("batteries/richterm.luau")),
    ],
};
