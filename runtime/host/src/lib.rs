//! The hosts: what lets a program reach files, processes, the network and the clock, and run tasks.
//!
//! | Layer | Knows |
//! |---|---|
//! | [`lune`] and [`lute`], one folder for each host | That host's API. It is the only layer that does |
//! | [`scheduler`], `tasks`, [`built_ins`], `library`, `held`, `reclaim` | Luau's values and coroutines |
//! | [`network`] | TCP, TLS, HTTP and WebSockets |
//! | [`system`] | Files, children and streams, as bytes. Only its folder for each operating system is not portable |
//! | [`events`] | Waiting: for sources, timers and blocking calls |

#![cfg(feature = "api")]

pub mod built_ins;
mod decompress;
pub mod events;
mod held;
mod library;
pub mod lune;
pub mod lute;
pub mod network;
mod reclaim;
pub mod scheduler;
pub mod system;
mod tasks;
