//! Calls, `pcall` and `require` in a [trial](super::trial).

use luauc_modules::Literal;
use luauc_syntax::ast::{Expr, ExprKind, FunctionId};

use super::strings;
use super::trial::{Context, Exit, Function, Output, Step, Trial, Value};
use crate::modules::constants::type_name;
use crate::modules::paths::Pattern;

/// After this many expressions, a function is only presumed to be called, which takes one look at it.
const MAX_STEPS: usize = 1_000_000;
const MAX_CALL_DEPTH: usize = 8;

/// A call whose callee has been evaluated.
struct Call<'a> {
    expr: &'a Expr,
    /// The written arguments, and their values.
    written: &'a [Expr],
    arguments: Vec<Value>,
    /// Its results are dropped, so it is there for its effects.
    is_statement: bool,
}

impl<'a> Trial<'a> {
    /// The first results. Any others are unknown.
    pub fn call(&mut self, expr: &'a Expr, is_statement: bool) -> Step<Vec<Value>> {
        let (callee, mut arguments, written) = match &expr.kind {
            ExprKind::Call { callee, arguments } => (self.held_value(callee)?, Vec::new(), arguments),
            ExprKind::MethodCall { object, name, arguments, .. } => {
                let object = self.value(object)?;
                (self.field(&object, Some(&name.text))?, vec![object], arguments)
            }
            _ => return Ok(Vec::new()),
        };
        arguments.extend(self.list(written)?);
        self.apply(callee, Call { expr, written, arguments, is_statement })
    }

    pub fn run_module(&mut self, module: usize) -> Step<Value> {
        let context =
            Context { is_in_branch: !self.at.is_sure(), may_have_left: false, is_loading: module != 0, ..self.at };
        let runs = self.runs.entry(module).or_default();
        match runs.iter().find(|(earlier, _)| earlier.covers(context)) {
            Some((_, Some(value))) => return Ok(value.clone()),
            Some((_, None)) => return Err(Exit::Raise),
            // A cycle finds this.
            None => runs.push((context, Some(Value::Unknown))),
        }
        let index = runs.len() - 1;
        let results = self.enter(module, FunctionId::MAIN, context, Vec::new(), Value::Unknown);
        // Hosts differ in what they make of a module that returns nothing.
        let value = results.map(|results| results.into_iter().next().filter(|it| it.truth() == Some(true)));
        let value = value.map(|value| value.unwrap_or(Value::Unknown));
        self.runs.entry(module).or_default()[index].1 = value.as_ref().ok().cloned();
        value
    }

    pub fn enter(
        &mut self,
        module: usize,
        id: FunctionId,
        context: Context,
        arguments: Vec<Value>,
        rest: Value,
    ) -> Step<Vec<Value>> {
        let outer = std::mem::replace(&mut self.at, Context { module, ..context });
        let function = &self.chunk().functions[id];
        self.declare(&function.parameters, arguments, rest);
        let outcome = self.block(&function.body);
        match (std::mem::replace(&mut self.at, outer).is_sure(), outcome) {
            (false, _) => Ok(Vec::new()),
            (_, Err(Exit::Raise)) => Err(Exit::Raise),
            (_, Err(Exit::Return(values))) if !values.is_empty() => Ok(values),
            _ => Ok(vec![Value::NIL]),
        }
    }

    fn apply(&mut self, callee: Value, call: Call<'a>) -> Step<Vec<Value>> {
        match &callee {
            Value::Literal(Literal::Nil) => return self.raise().map(|_| Vec::new()),
            Value::Library(name) if name == b"pcall" => return Ok(self.protect(call, 1)),
            Value::Library(name) if name == b"xpcall" => return Ok(self.protect(call, 2)),
            &Value::Function(function) if self.can_follow(function) => {
                let rest =
                    if call.written.last().is_some_and(Expr::is_multi_valued) { Value::Unknown } else { Value::NIL };
                self.calls.push(function);
                let results = self.enter(function.module, function.id, self.at, call.arguments, rest);
                self.calls.pop();
                return results;
            }
            _ => {}
        }
        call.arguments.iter().chain([&callee]).for_each(|value| self.presume(value));
        if let Value::Library(name) = &callee {
            return self.library(name, &call).map(|value| vec![value]);
        }
        if call.is_statement {
            self.note_output(if self.at.is_loading { Output::Preliminaries } else { Output::Results });
        }
        Ok(Vec::new())
    }

    fn can_follow(&self, function: Function) -> bool {
        self.at.is_sure()
            && self.steps < MAX_STEPS
            && self.calls.len() < MAX_CALL_DEPTH
            && !self.calls.contains(&function)
    }

    /// `own_count` is the number of arguments that are not for the callee.
    fn protect(&mut self, mut call: Call<'a>, own_count: usize) -> Vec<Value> {
        let mut own = call.arguments.drain(..own_count.min(call.arguments.len())).collect::<Vec<_>>().into_iter();
        let (Some(callee), handler) = (own.next(), own.next()) else { return Vec::new() };
        handler.inspect(|handler| self.presume(handler));
        // Work before it is no reason to take a function with a name, such as `main`, for a probe.
        let is_named = call.written.first().is_some_and(|first| matches!(first.kind, ExprKind::Local(_)));
        let is_first_job = is_named || self.outcome.output < Output::Results;
        let may_be_wrapper = self.at.module == 0 && self.at.is_sure();
        let (span, outputs, built_ins) = (call.expr.span, self.outputs, self.built_ins);

        let was_protected = std::mem::replace(&mut self.at.is_protected, true);
        let outcome = self.apply(callee, Call { written: call.written.get(own_count..).unwrap_or_default(), ..call });
        self.at.is_protected = was_protected;
        if may_be_wrapper {
            self.outcome.working_wrappers.extend((self.outputs > outputs).then_some(span));
            self.outcome.failed_wrappers.extend((outcome.is_err() && is_first_job).then_some(span));
        }
        match outcome {
            Err(_) => vec![Value::boolean(false), Value::Something],
            // What it gave is known, or it got the module that it was there to probe for.
            Ok(results) if self.built_ins > built_ins || results.first().is_some_and(|it| it.truth().is_some()) => {
                [vec![Value::boolean(true)], results].concat()
            }
            Ok(_) => Vec::new(),
        }
    }

    fn library(&mut self, name: &[u8], call: &Call<'a>) -> Step<Value> {
        let first = call.arguments.first().unwrap_or(&Value::Unknown);
        Ok(match (name, first) {
            (b"require", _) => return self.require(call),
            (b"error", _) => return self.raise(),
            (b"assert", _) if first.truth() == Some(false) => return self.raise(),
            (b"assert", Value::Unknown) if call.is_statement && self.at.module == 0 => {
                self.note_output(Output::Results);
                Value::Unknown
            }
            (b"print" | b"warn", _) => {
                let is_message = matches!(call.written, [Expr { kind: ExprKind::String(_), .. }]);
                self.note_output(if is_message { Output::Preliminaries } else { Output::Results });
                Value::Unknown
            }
            (b"assert" | b"setmetatable" | b"table.freeze", _) | (b"tostring", Value::Literal(Literal::String(_))) => {
                first.clone()
            }
            (b"getfenv", _) => Value::Globals,
            (b"rawget", _) => return self.field(first, call.arguments.get(1).and_then(Value::text)),
            (b"type" | b"typeof", Value::Literal(literal)) => Value::string(type_name(literal)),
            (b"type" | b"typeof", Value::Table(_)) => Value::string("table"),
            _ => strings::call(name, &call.arguments).unwrap_or(Value::Unknown),
        })
    }

    fn require(&mut self, call: &Call<'a>) -> Step<Value> {
        let node = &self.graph.nodes[self.at.module];
        let mut written =
            node.parsed.uses.requests.iter().filter(|it| Some(it.span) == call.written.first().map(|it| it.span));
        let is_guarded = || written.clone().any(|request| request.is_guarded);
        if self.at.may_be_unused && !self.at.is_protected && is_guarded() {
            return Ok(Value::Unknown);
        }
        let path = match call.arguments.first().and_then(Value::text) {
            Some(text) => Pattern::whole(text),
            None => match (written.next(), written.next()) {
                (Some(only), None) => only.path.clone(),
                _ => return Ok(Value::Unknown),
            },
        };
        let module = node.requires.get(&path.start).filter(|_| path.is_whole);
        let is_known = match self.graph.host.name_in(&path.start) {
            Some(name) => self.host.provides(&name),
            None if node.library_paths.contains(&path.start) => module.is_some(),
            None => return module.map_or(Ok(Value::Unknown), |&module| self.run_module(module)),
        };
        let is_there = self.has_built_ins() && (!path.is_whole || is_known);
        if !is_there && self.at.is_protected {
            return Err(Exit::Raise);
        }
        if self.at.is_sure() {
            self.built_ins += 1;
            self.outcome.needed.extend((!is_there).then_some(path));
        }
        self.tables.push(Default::default());
        Ok(Value::Table(self.tables.len() - 1))
    }
}
