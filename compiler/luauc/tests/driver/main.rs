//! Runs the `luauc` command as its users do. The language's behaviour is tested by the cases in `tests/`.

mod cache;
mod check;
mod commands;
mod cross;
mod debugging;
mod defines;
mod fields;
mod host;
mod host_choice;
mod limits;
mod linking;
mod lute;
mod modules;
mod network;
mod output;
mod profiles;
mod project;
mod prompt;
mod remarks;
mod runtime_require;
mod sources;
mod terminal;
mod windows;
