//! Threads with enough stack for passes that recurse as deep as a syntax tree goes.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use crate::diagnostic::{Diagnostic, Result};

/// Only the pages that are touched cost memory.
const DEEP_STACK_BYTES: usize = luauc_syntax::STACK_BYTES + luauc_syntax::MAX_TREE_DEPTH as usize * BYTES_PER_LEVEL;
const BYTES_PER_LEVEL: usize = if cfg!(debug_assertions) { 24 << 10 } else { 6 << 10 };
/// Workers see no syntax trees, but LLVM recurses too.
const WORKER_STACK_BYTES: usize = luauc_syntax::STACK_BYTES + (32 << 20);

pub fn with_deep_stack<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    thread::scope(|scope| {
        let started = thread::Builder::new().stack_size(DEEP_STACK_BYTES).spawn_scoped(scope, work);
        finish(started.map_err(|error| Diagnostic::error(format!("cannot start a thread: {error}")))?)
    })
}

/// Starts the items in order on all processors, and gives their results in that order.
pub fn map<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    let next = AtomicUsize::new(0);
    let worker = || -> Vec<_> {
        let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        indices.map_while(|index| Some((index, work(items.get(index)?)))).collect()
    };
    let count = thread::available_parallelism().map_or(1, usize::from).min(items.len());
    let mut results = thread::scope(|scope| {
        // This thread does the share of any that cannot start.
        let start = |_| thread::Builder::new().stack_size(WORKER_STACK_BYTES).spawn_scoped(scope, worker).ok();
        let others: Vec<_> = (1..count).filter_map(start).collect();
        let mut results = worker();
        results.extend(others.into_iter().flat_map(finish));
        results
    });
    results.sort_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}

fn finish<T>(thread: thread::ScopedJoinHandle<T>) -> T {
    thread.join().expect("a panic ends the process")
}
