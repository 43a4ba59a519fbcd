//! `--define`: puts constants in the place of globals, and empties the branches that they rule out.
//!
//! A condition stays in the tree even where its outcome is known, since it may have effects.

use std::collections::HashMap;
use std::hash::{Hash, Hasher};
use std::str::FromStr;

use luauc_modules::Literal;
use luauc_syntax::ast::{BinaryOp, Block, Chunk, Expr, ExprKind, FunctionId, LocalId, Span};
use luauc_syntax::ast::{Stat, StatKind, TableItem, UnaryOp};

use super::constants::{binary, expression_of, is_truthy, literal_in};

#[derive(Clone)]
pub struct Define {
    pub name: String,
    pub value: Literal,
}

impl Hash for Define {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        // This form tells a number from a string, and 0 from -0.
        (&self.name, format!("{:?}", self.value)).hash(hasher);
    }
}

impl FromStr for Define {
    type Err = String;

    fn from_str(text: &str) -> Result<Define, String> {
        let (name, value) = text.split_once('=').ok_or("it needs an equals sign, as in DEBUG=true")?;
        let is_name = read_expression(name, |expr| matches!(&expr.kind, ExprKind::Global(_)).then_some(())).is_some();
        if !is_name || name == "_G" {
            return Err(format!("`{name}` is not a name that can be defined"));
        }
        let value = match value.as_bytes() {
            [open @ (b'"' | b'\''), contents @ .., close] if open == close => Literal::String(contents.into()),
            _ => read_expression(value, unquoted_literal).unwrap_or_else(|| Literal::String(value.into())),
        };
        Ok(Define { name: name.into(), value })
    }
}

/// Lends the expression that is all of `text`.
fn read_expression<T>(text: &str, read: impl FnOnce(&Expr) -> Option<T>) -> Option<T> {
    // Anything deeper would need a large stack, and is no name or number.
    text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_.+-".contains(&byte)).then_some(())?;
    let chunk = luauc_syntax::parse(format!("return {text}").as_bytes()).ok()?;
    let StatKind::Return(values) = &chunk.main().body.stats.first()?.kind else { return None };
    read(values.first().filter(|value| (value.span.end - value.span.start) as usize == text.len())?)
}

fn unquoted_literal(expr: &Expr) -> Option<Literal> {
    match &expr.kind {
        ExprKind::Unary { op: UnaryOp::Negate, operand } => negated(literal_in(&operand.kind)?),
        other => literal_in(other),
    }
}

fn negated(literal: Literal) -> Option<Literal> {
    if let Literal::Number(value) = literal { Some(Literal::Number(-value)) } else { None }
}

/// Gives the places where the chunk assigns to a defined name. Of two definitions of a name, the later counts.
pub fn apply(defines: &[Define], chunk: &mut Chunk) -> Vec<Span> {
    let mut rewriter = Rewriter { defines, chunk, locals: HashMap::new(), assignments: Vec::new() };
    if !defines.is_empty() {
        rewriter.function(FunctionId::MAIN);
    }
    rewriter.assignments
}

/// What is certain of an expression's value.
#[derive(Clone)]
enum Known {
    Nothing,
    Truth(bool),
    Value(Literal),
}

impl Known {
    fn truth(&self) -> Option<bool> {
        match self {
            Known::Nothing => None,
            Known::Truth(truth) => Some(*truth),
            Known::Value(literal) => Some(is_truthy(literal)),
        }
    }

    fn of(literal: Option<Literal>) -> Known {
        literal.map_or(Known::Nothing, Known::Value)
    }

    fn value(self) -> Option<Literal> {
        if let Known::Value(literal) = self { Some(literal) } else { None }
    }
}

struct Rewriter<'a> {
    defines: &'a [Define],
    chunk: &'a mut Chunk,
    /// Of those that are never assigned again.
    locals: HashMap<LocalId, Known>,
    assignments: Vec<Span>,
}

impl Rewriter<'_> {
    fn function(&mut self, function: FunctionId) {
        let mut body = std::mem::take(&mut self.chunk.functions[function].body);
        self.block(&mut body, false);
        self.chunk.functions[function].body = body;
    }

    /// Whether no run gets to its end. What follows such a statement is dropped, unless its locals outlive the block.
    fn block(&mut self, block: &mut Block, has_condition_after: bool) -> bool {
        let chunk = &*self.chunk;
        let is_export = |stat: &Stat| match &stat.kind {
            StatKind::Local { locals, .. } => locals.iter().any(|&local| chunk.locals[local].is_exported),
            StatKind::LocalFunction { local, .. } => chunk.locals[*local].is_exported,
            _ => false,
        };
        let keeps_all = has_condition_after || block.stats.iter().any(is_export);
        let mut has_left = false;
        block.stats.retain_mut(|stat| {
            let is_type = matches!(stat.kind, StatKind::TypeAlias(_) | StatKind::TypeFunction { .. });
            let is_kept = !has_left || keeps_all || is_type;
            has_left |= is_kept && self.stat(stat);
            is_kept
        });
        has_left
    }

    /// Whether no run gets past it.
    fn stat(&mut self, stat: &mut Stat) -> bool {
        match &mut stat.kind {
            StatKind::Local { locals, values } => {
                let known = self.list(values);
                let fixed = locals.iter().zip(known).filter(|&(&local, _)| !self.chunk.locals[local].is_assigned);
                self.locals.extend(fixed.map(|(&local, known)| (local, known)));
            }
            StatKind::LocalFunction { function, .. } => self.function(*function),
            StatKind::Function { target, function } => {
                self.target(target);
                self.function(*function);
            }
            StatKind::Assign { targets, values } => {
                targets.iter_mut().for_each(|target| self.target(target));
                self.list(values);
            }
            StatKind::CompoundAssign { target, value, .. } => {
                self.target(target);
                self.expr(value);
            }
            StatKind::Call(call) => _ = self.expr(call),
            StatKind::Do(body) => return self.block(body, false),
            StatKind::If { arms, otherwise } => {
                let (mut is_decided, mut all_leave) = (false, true);
                arms.retain_mut(|arm| {
                    let is_reached = !is_decided;
                    match is_reached.then(|| self.expr(&mut arm.condition).truth()) {
                        None => {}
                        Some(Some(false)) => arm.body.stats.clear(),
                        Some(truth) => {
                            all_leave &= self.block(&mut arm.body, false);
                            is_decided = truth.is_some();
                        }
                    }
                    is_reached
                });
                otherwise.take_if(|_| is_decided);
                let rest_leaves = otherwise.as_mut().map_or(is_decided, |body| self.block(body, false));
                return all_leave && rest_leaves;
            }
            StatKind::While { condition, body } => match self.expr(condition).truth() {
                Some(false) => body.stats.clear(),
                _ => _ = self.block(body, false),
            },
            StatKind::Repeat { body, condition } => {
                self.block(body, true);
                self.expr(condition);
            }
            StatKind::NumericFor { start, limit, step, body, .. } => {
                [start, limit].into_iter().chain(step).for_each(|bound| _ = self.expr(bound));
                self.block(body, false);
            }
            StatKind::GenericFor { values, body, .. } => {
                self.list(values);
                self.block(body, false);
            }
            StatKind::Return(values) => {
                self.list(values);
                return true;
            }
            StatKind::Break | StatKind::Continue => return true,
            StatKind::TypeAlias(_) | StatKind::TypeFunction { .. } => {}
        }
        false
    }

    fn target(&mut self, target: &mut Expr) {
        match self.defined(target) {
            Some(_) => self.assignments.push(target.span),
            None => _ = self.expr(target),
        }
    }

    fn list(&mut self, list: &mut [Expr]) -> Vec<Known> {
        list.iter_mut().map(|expr| self.expr(expr)).collect()
    }

    /// The constant that stands for `NAME`, `_G.NAME` or `_G["NAME"]`.
    fn defined(&self, expr: &Expr) -> Option<&Literal> {
        let is_globals = |object: &Expr| matches!(&object.unwrapped().kind, ExprKind::Global(name) if **name == *b"_G");
        let name = match &expr.kind {
            ExprKind::Global(name) => name,
            ExprKind::Field { object, name } if is_globals(object) => &name.text,
            ExprKind::Index { object, key } if is_globals(object) => match &key.kind {
                ExprKind::String(name) => name,
                _ => return None,
            },
            _ => return None,
        };
        self.defines.iter().rfind(|define| define.name.as_bytes() == &**name).map(|define| &define.value)
    }

    fn expr(&mut self, expr: &mut Expr) -> Known {
        if let Some(literal) = self.defined(expr) {
            expr.kind = expression_of(literal);
        }
        match &mut expr.kind {
            ExprKind::Local(local) => return self.locals.get(local).cloned().unwrap_or(Known::Nothing),
            ExprKind::Group(inner)
            | ExprKind::Cast { value: inner, .. }
            | ExprKind::Instantiate { value: inner, .. } => return self.expr(inner),
            ExprKind::Unary { op, operand } => {
                let operand = self.expr(operand);
                return Known::of(match op {
                    UnaryOp::Not => operand.truth().map(|truth| Literal::Boolean(!truth)),
                    UnaryOp::Negate => operand.value().and_then(negated),
                    UnaryOp::Length => None,
                });
            }
            ExprKind::Binary { op: op @ (BinaryOp::And | BinaryOp::Or), left, right } => {
                return self.logical(left, *op == BinaryOp::Or, right);
            }
            ExprKind::Binary { op, left, right } => {
                let operands = self.expr(left).value().zip(self.expr(right).value());
                return Known::of(operands.and_then(|(left, right)| binary(*op, &left, &right)));
            }
            ExprKind::If { arms, otherwise } => {
                let (mut outcome, mut is_open) = (None, false);
                for arm in arms {
                    let truth =
                        if outcome.is_some() { dropped(&mut arm.condition) } else { self.expr(&mut arm.condition) };
                    match truth.truth() {
                        Some(false) => _ = dropped(&mut arm.value),
                        Some(true) => outcome = Some(self.expr(&mut arm.value)),
                        None => (_, is_open) = (self.expr(&mut arm.value), true),
                    }
                }
                let last = if outcome.is_some() { dropped(otherwise) } else { self.expr(otherwise) };
                return if is_open { Known::Nothing } else { outcome.unwrap_or(last) };
            }
            ExprKind::Interpolation { values, .. } => _ = self.list(values),
            ExprKind::Field { object, .. } => _ = self.expr(object),
            ExprKind::Index { object, key } => _ = (self.expr(object), self.expr(key)),
            ExprKind::Call { callee: head, arguments } | ExprKind::MethodCall { object: head, arguments, .. } => {
                self.expr(head);
                self.list(arguments);
            }
            ExprKind::Function(function) => self.function(*function),
            ExprKind::Table(items) => {
                for item in items {
                    match item {
                        TableItem::Positional(value) | TableItem::Named { value, .. } => _ = self.expr(value),
                        TableItem::Keyed { key, value } => _ = (self.expr(key), self.expr(value)),
                    }
                }
            }
            other => return Known::of(literal_in(other)),
        }
        Known::Nothing
    }

    /// `and` stops at a left side that is false, and `or` at one that is true.
    fn logical(&mut self, left: &mut Expr, stops_at: bool, right: &mut Expr) -> Known {
        let first = self.expr(left);
        match first.truth() {
            Some(truth) if truth == stops_at => {
                dropped(right);
                first
            }
            Some(_) => self.expr(right),
            None if self.expr(right).truth() == Some(stops_at) => Known::Truth(stops_at),
            None => Known::Nothing,
        }
    }
}

/// Replaces an expression that never runs by `nil`.
fn dropped(expr: &mut Expr) -> Known {
    expr.kind = ExprKind::Nil;
    Known::Value(Literal::Nil)
}
