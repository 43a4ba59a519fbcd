//! Finds and parses the modules of a program.
//!
//! A [`Reader`] reads each file once, and a [`graph::Graph`] follows `require` among them by one host's rules. From
//! that come the [`Bundle`] of a build and the [`Checked`] files of `luauc check`.

mod bundle;
mod checked;
mod computed;
mod config;
pub mod config_script;
mod constants;
mod defines;
mod disk;
mod graph;
mod hosts;
mod library;
mod listing;
mod paths;
mod problems;
mod reader;
mod recorder;
mod scan;

pub use self::bundle::{Bundle, Wishes};
pub use self::checked::{Checked, CheckedFile};
pub use self::defines::Define;
