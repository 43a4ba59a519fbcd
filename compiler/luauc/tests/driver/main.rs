//! Runs the `luauc` command as its users do. The language's behaviour is tested by the cases in `tests/`.

mod cache;
mod check;
mod commands;
mod cross;
mod debugging;
mod fields;
mod host;
mod limits;
mod linking;
mod modules;
mod output;
mod project;
mod prompt;
mod remarks;
mod sources;
mod terminal;
