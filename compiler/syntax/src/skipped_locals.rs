//! Refuses a `continue` that jumps over a local which the loop's `until` condition uses.
//!
//! The official compiler finds this while it emits code, and so overlooks a `continue` in code that
//! it knows to be dead, such as under `if DEBUG`. This check skips the same code.

use crate::SyntaxError;
use crate::ast::{Block, Chunk, Expr, LocalId, Span, Stat, StatKind};
use crate::constants::Constants;

/// A use of a local somewhere inside an `until` condition.
pub(crate) struct UntilUse {
    pub offset: u32,
    pub local: LocalId,
}

pub(crate) fn check(chunk: &Chunk, uses: &[UntilUse]) -> Result<(), Box<SyntaxError>> {
    if uses.is_empty() {
        return Ok(());
    }
    let mut checker = Checker { chunk, uses, constants: Constants::new(chunk), first_continue: None, error: None };
    // Parents are visited first, for their constants, but the official compiler starts with the
    // function that ends first, and takes the main chunk last.
    let errors = chunk.functions.iter().filter(|function| !function.is_type_level).filter_map(|function| {
        checker.block(&function.body);
        Some(((function.parent.is_none(), function.span.end), checker.error.take()?))
    });
    errors.min_by_key(|(order, _)| *order).map_or(Ok(()), |(_, error)| Err(error))
}

struct Checker<'c> {
    chunk: &'c Chunk,
    uses: &'c [UntilUse],
    constants: Constants<'c>,
    /// The first live `continue` of the innermost loop.
    first_continue: Option<Span>,
    /// The first error in the current function.
    error: Option<Box<SyntaxError>>,
}

impl<'c> Checker<'c> {
    /// Tells whether the block always ends in a jump.
    fn block(&mut self, block: &'c Block) -> bool {
        for stat in &block.stats {
            if self.stat(stat) {
                return true;
            }
        }
        false
    }

    fn stat(&mut self, stat: &'c Stat) -> bool {
        match &stat.kind {
            StatKind::Return(_) | StatKind::Break => return true,
            StatKind::Continue => {
                self.first_continue.get_or_insert(stat.span);
                return true;
            }
            StatKind::Do(body) => return self.block(body),
            StatKind::If { arms, otherwise } => {
                let mut all_jump = true;
                for arm in arms {
                    match self.constants.truth(&arm.condition) {
                        Some(false) => {}
                        Some(true) => return self.block(&arm.body) && all_jump,
                        None => all_jump &= self.block(&arm.body),
                    }
                }
                return otherwise.as_ref().is_some_and(|body| self.block(body)) && all_jump;
            }
            StatKind::Local { locals, values } => self.constants.declare(locals, values),
            StatKind::While { condition, .. } if self.constants.truth(condition) == Some(false) => {}
            StatKind::While { body, .. } | StatKind::NumericFor { body, .. } | StatKind::GenericFor { body, .. } => {
                let outer = self.first_continue.take();
                self.block(body);
                self.first_continue = outer;
            }
            StatKind::Repeat { body, condition } => self.repeat(body, condition),
            _ => {}
        }
        false
    }

    fn repeat(&mut self, body: &'c Block, condition: &Expr) {
        let outer = self.first_continue.take();
        for stat in &body.stats {
            let was_checked = self.first_continue.is_some();
            self.stat(stat);
            if let Some(jump) = self.first_continue.filter(|_| !was_checked && self.error.is_none()) {
                self.error = self.skipped_local(jump, condition.span);
            }
        }
        self.first_continue = outer;
    }

    #[inline(never)]
    fn skipped_local(&self, jump: Span, condition: Span) -> Option<Box<SyntaxError>> {
        let from = self.uses.partition_point(|found| found.offset < condition.start);
        // A local that the condition sees, declared after the jump, can only be one of the loop body.
        let skipped = self.uses[from..]
            .iter()
            .take_while(|found| found.offset < condition.end)
            .map(|found| &self.chunk.locals[found.local])
            .find(|local| (jump.end..condition.start).contains(&local.span.start))?;
        let message = format!(
            "Local {} used in the repeat..until condition is undefined because continue statement on line {} jumps over it",
            skipped.name.escape_ascii(),
            jump.first_line
        );
        Some(Box::new(SyntaxError::new(condition, message.as_bytes())))
    }
}
