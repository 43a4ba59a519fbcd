//! `loadstring`, and the evaluator that runs what it loads.

/// Sets the global `loadstring`.
pub fn install() {}
