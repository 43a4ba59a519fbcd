//! Recognises, in a [trial](super::trial), the branch in which a program says that it lacks its host.

use luauc_syntax::ast::{BinaryOp, Block, Expr, ExprKind, IfArm, Span, Stat, StatKind, UnaryOp};

use super::trial::{Output, Step, Trial};

/// A block that only prints messages, and perhaps ends its function.
struct Complaint {
    has_message: bool,
    leaves: bool,
    names_host: bool,
}

impl<'a> Trial<'a> {
    /// However the entry tests for the host, the side that only asks for it, or only leaves, is the one without.
    pub fn truth_by_complaint(&self, arm: &IfArm, otherwise: Option<&Block>) -> Option<bool> {
        let asks_for_host = |complaint: &Complaint| complaint.has_message && complaint.names_host;
        let denies_host = is_denial(&arm.condition) && self.names_host(arm.condition.span);
        let first = self.complaint_in(&arm.body).is_some_and(|it| asks_for_host(&it) || it.leaves && denies_host);
        match (first, otherwise.and_then(|block| self.complaint_in(block)).is_some_and(|it| asks_for_host(&it))) {
            (first, second) if first == second || self.at.module != 0 => None,
            (first, _) => Some(first != self.has_built_ins()),
        }
    }

    /// A complaint is no output. In the entry it also voids the output before it, as the program has not done its job.
    pub fn taken(&mut self, body: &'a Block, is_open: bool) -> Step<()> {
        let complaint = self.complaint_in(body).filter(|it| !is_open && (it.leaves || it.names_host));
        let Some(Complaint { has_message, leaves, .. }) = complaint else { return self.block(body) };
        let before = (self.outputs, self.outcome.output);
        let outcome = self.block(body);
        (self.outputs, self.outcome.output) = before;
        let is_final = has_message && self.at.module == 0 && self.at.is_sure() && !self.at.is_presumed;
        if is_final && (leaves || self.outcome.output == Output::Preliminaries) {
            self.outcome.output = Output::None;
        }
        outcome
    }

    fn complaint_in(&self, block: &Block) -> Option<Complaint> {
        let names_host = block.stats.iter().any(|stat| self.names_host(stat.span));
        let mut calls = Vec::new();
        for stat in &block.stats {
            match &stat.kind {
                StatKind::Call(call) => calls.push(&**call),
                StatKind::Return(values) => calls.extend(values.iter().filter(|value| value.is_multi_valued())),
                StatKind::Local { values, .. } if !values.iter().any(Expr::is_multi_valued) => {}
                _ => return None,
            }
        }
        let is_call_of = |call: &Expr, names: &[&str]| match &call.kind {
            ExprKind::Call { callee, .. } => {
                matches!(&callee.kind, ExprKind::Global(own) if names.iter().any(|name| name.as_bytes() == &**own))
            }
            _ => false,
        };
        let requests = &self.graph.nodes[self.at.module].parsed.uses.requests;
        if requests.iter().any(|request| (block.span.start..block.span.end).contains(&request.span.start)) {
            return None;
        }
        let returns = matches!(block.stats.last(), Some(Stat { kind: StatKind::Return(_), .. }));
        let leaves = returns || calls.iter().any(|call| is_call_of(call, &["error"]));
        // A program may have a printer of its own, which only the words that it is given can reveal.
        let is_message =
            |call: &&Expr| is_call_of(call, &["print", "warn", "error"]) || leaves && self.names_host(call.span);
        calls.iter().all(is_message).then_some(Complaint { has_message: !calls.is_empty(), leaves, names_host })
    }

    fn names_host(&self, span: Span) -> bool {
        let text = &self.graph.nodes[self.at.module].parsed.source.text[span.start as usize..span.end as usize];
        let mut words = text.split(|byte| !byte.is_ascii_alphanumeric());
        words.any(|word| word.eq_ignore_ascii_case(self.graph.host.name.as_bytes()))
    }
}

/// Whether it has the form `not x`, `x == nil` or `x ~= "text"`.
fn is_denial(condition: &Expr) -> bool {
    match &condition.unwrapped().kind {
        ExprKind::Unary { op: UnaryOp::Not, .. } => true,
        ExprKind::Binary { op: BinaryOp::Eq, right, .. } => matches!(right.kind, ExprKind::Nil),
        ExprKind::Binary { op: BinaryOp::Ne, right, .. } => matches!(right.kind, ExprKind::String(_)),
        _ => false,
    }
}
