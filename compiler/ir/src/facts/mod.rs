//! What is learned from the whole program before any of it is lowered: certain facts, and guesses.

mod flow;
mod survey;

pub use flow::{Access, AccessId, Guesses, Hint, Numbers, guess};
pub use survey::{ModuleSurvey, Survey, Traits, survey};
