//! Blocks, control flow, assignments and calls.

use super::cursor::{error, error_about};
use super::scopes::Binding;
use super::{Parsed, Parser};
use crate::ast::{Block, Expr, ExprKind, FunctionId, IfArm, LocalId, Span, Stat, StatKind};
use crate::token::{Keyword, Kind};

pub(super) const END: Kind = Kind::Keyword(Keyword::End);
pub(super) const EXPORT_AND_RETURN: &str =
    "Exporting values is not compatible with top-level return (export/return conflict)";

impl<'s> Parser<'s> {
    pub(super) fn block(&mut self) -> Parsed<Block> {
        let mark = self.scopes.enter();
        let block = self.block_in_open_scope();
        self.scopes.leave(mark);
        block
    }

    fn block_in_open_scope(&mut self) -> Parsed<Block> {
        let start = self.after_previous();
        let mut stats = Vec::new();
        while !self.is_at_block_end() {
            let first = self.at;
            let outside = self.start_subtree();
            self.nest("block")?;
            let kind = self.statement_rule()(self)?;
            self.grow("block")?;
            self.finish_subtree(outside);
            let is_last = matches!(kind, StatKind::Return(_) | StatKind::Break | StatKind::Continue);
            stats.push(Stat { kind, span: self.span_from(first) });
            self.eat_char(b';');
            if is_last {
                break;
            }
        }
        Ok(Block { stats, span: Span { end: self.span().start, last_line: self.span().first_line, ..start } })
    }

    fn is_at_block_end(&self) -> bool {
        matches!(
            self.kind(),
            Kind::Eof | Kind::Keyword(Keyword::End | Keyword::Else | Keyword::Elseif | Keyword::Until)
        )
    }

    /// The method that parses the statement that starts here. Returning it, not calling it, keeps
    /// the other rules' variables off the stack.
    fn statement_rule(&self) -> fn(&mut Self) -> Parsed<StatKind> {
        match self.kind() {
            Kind::Keyword(Keyword::If) => Self::if_statement,
            Kind::Keyword(Keyword::While) => Self::while_loop,
            Kind::Keyword(Keyword::Do) => Self::do_block,
            Kind::Keyword(Keyword::For) => Self::for_loop,
            Kind::Keyword(Keyword::Repeat) => Self::repeat_loop,
            Kind::Keyword(Keyword::Return) => Self::return_statement,
            Kind::Keyword(Keyword::Break) => Self::loop_exit,
            Kind::Keyword(Keyword::Function | Keyword::Local) | Kind::Attribute | Kind::AttributeList => {
                Self::declaration
            }
            Kind::Name if !self.is_variable_statement() => match (self.text(), self.ahead(1).text(self.source)) {
                (b"continue", _) => Self::loop_exit,
                (b"type", _) | (b"export", b"type") => Self::type_declaration,
                (b"const", _) | (b"export", b"local" | b"const" | b"function") => Self::declaration,
                _ => Self::call_or_assignment,
            },
            _ => Self::call_or_assignment,
        }
    }

    /// Whether what follows the current name makes it a variable, even if it is spelt like `type`.
    fn is_variable_statement(&self) -> bool {
        match self.ahead(1).kind {
            Kind::Char(b'.' | b'[' | b':' | b'(' | b'{' | b',' | b'=') | Kind::CompoundAssign(_) => true,
            Kind::Char(b'<') => self.ahead(2).kind == Kind::Char(b'<'),
            next => next.is_string(),
        }
    }

    fn if_statement(&mut self) -> Parsed<StatKind> {
        let mut arms = Vec::new();
        let mut opener;
        loop {
            self.advance();
            let condition = self.expression()?;
            opener = self.expect_open(Kind::Keyword(Keyword::Then), "if statement")?;
            let body = self.block()?;
            arms.push(IfArm { condition: *condition, body });
            if !self.is(Kind::Keyword(Keyword::Elseif)) {
                break;
            }
            self.nest("elseif")?;
        }
        let mut otherwise = None;
        if self.is(Kind::Keyword(Keyword::Else)) {
            opener = self.open();
            otherwise = Some(self.block()?);
        }
        self.close_block(END, opener)?;
        Ok(StatKind::If { arms, otherwise })
    }

    fn do_block(&mut self) -> Parsed<StatKind> {
        let opener = self.open();
        let body = self.block()?;
        self.close_block(END, opener)?;
        Ok(StatKind::Do(body))
    }

    fn while_loop(&mut self) -> Parsed<StatKind> {
        self.advance();
        let condition = self.expression()?;
        let (_, body) = self.loop_body(Vec::new(), "while loop")?;
        Ok(StatKind::While { condition, body })
    }

    fn for_loop(&mut self) -> Parsed<StatKind> {
        self.advance();
        let bindings = self.bindings()?;
        if bindings.len() == 1 && self.eat_char(b'=') {
            let start = self.expression()?;
            self.expect(Kind::Char(b','), "index range")?;
            let limit = self.expression()?;
            let step = if self.eat_char(b',') { Some(self.expression()?) } else { None };
            let (locals, body) = self.loop_body(bindings, "for loop")?;
            return Ok(StatKind::NumericFor { local: locals[0], start, limit, step, body });
        }
        self.expect(Kind::Keyword(Keyword::In), "for loop")?;
        let values = self.expressions()?;
        let (locals, body) = self.loop_body(bindings, "for loop")?;
        Ok(StatKind::GenericFor { locals, values, body })
    }

    /// `do ... end`, with the loop's variables in scope.
    fn loop_body(&mut self, variables: Vec<Binding<'s>>, construct: &str) -> Parsed<(Vec<LocalId>, Block)> {
        let opener = self.expect_open(Kind::Keyword(Keyword::Do), construct)?;
        let mark = self.scopes.enter();
        self.scopes.context.loop_depth += 1;
        let locals = self.scopes.declare_all(variables, false);
        let body = self.block_in_open_scope()?;
        self.scopes.context.loop_depth -= 1;
        self.scopes.leave(mark);
        self.close_block(END, opener)?;
        Ok((locals, body))
    }

    fn repeat_loop(&mut self) -> Parsed<StatKind> {
        let opener = self.open();
        let mark = self.scopes.enter();
        let outer = self.scopes.context;
        self.scopes.context.loop_depth += 1;
        let body = self.block_in_open_scope()?;
        self.close_block(Kind::Keyword(Keyword::Until), opener)?;
        self.scopes.context.is_in_until = true;
        let condition = self.expression()?;
        self.scopes.context = outer;
        self.scopes.leave(mark);
        Ok(StatKind::Repeat { body, condition })
    }

    fn loop_exit(&mut self) -> Parsed<StatKind> {
        if self.scopes.context.loop_depth == 0 {
            return Err(error_about(self.span(), "", self.text(), " statement must be inside a loop"));
        }
        let kind = if self.is(Kind::Name) { StatKind::Continue } else { StatKind::Break };
        self.advance();
        Ok(kind)
    }

    fn return_statement(&mut self) -> Parsed<StatKind> {
        let first = self.at;
        self.advance();
        let values = if self.is_at_block_end() || self.is_char(b';') { Vec::new() } else { self.expressions()? };
        if self.scopes.context.function == FunctionId::MAIN {
            if !self.exports.is_empty() {
                return Err(error(self.span_from(first), EXPORT_AND_RETURN));
            }
            self.has_module_return = true;
        }
        Ok(StatKind::Return(values))
    }

    fn call_or_assignment(&mut self) -> Parsed<StatKind> {
        let first = self.suffixed_expression()?;
        if matches!(first.kind, ExprKind::Call { .. } | ExprKind::MethodCall { .. }) {
            return Ok(StatKind::Call(first));
        }
        match self.kind() {
            Kind::CompoundAssign(op) => {
                self.note_assignment(&first)?;
                self.advance();
                Ok(StatKind::CompoundAssign { op, target: first, value: self.expression()? })
            }
            Kind::Char(b',' | b'=') => {
                self.note_assignment(&first)?;
                let mut targets = vec![*first];
                while self.eat_char(b',') {
                    let target = self.suffixed_expression()?;
                    self.note_assignment(&target)?;
                    targets.push(*target);
                }
                self.expect(Kind::Char(b'='), "assignment")?;
                Ok(StatKind::Assign { targets, values: self.expressions()? })
            }
            _ => Err(error(first.span, "Incomplete statement: expected assignment or a function call")),
        }
    }

    pub(super) fn note_assignment(&mut self, target: &Expr) -> Parsed<()> {
        match target.kind {
            ExprKind::Global(_) | ExprKind::Field { .. } | ExprKind::Index { .. } => Ok(()),
            ExprKind::Local(id) => {
                let local = &mut self.scopes.locals[id];
                if local.is_const {
                    return Err(error_about(
                        target.span,
                        "Variable '",
                        &local.name,
                        "' is constant and may not be reassigned",
                    ));
                }
                local.is_assigned = true;
                Ok(())
            }
            _ => Err(error(target.span, "Assigned expression must be a variable or a field")),
        }
    }
}
