//! Lowers a chunk, and turns each of its functions into a closure as it is completed.
//!
//! Nothing here collects, so the constants need no roots.

use luauc_core::loaded::{Definition, LoadedFunction};
use luauc_core::{Error, Result, Str, Table, Value};
use luauc_lower::{
    Constant, Context, FunctionId, Global, LoweredFunction, Settings, ShapeId, StaticId, StringId, Survey, Template,
    TemplateId, TemplateValue,
};
use luauc_syntax::ast::{self, Chunk, LocalId};

use crate::limits::{self, Excess};

pub fn compile(chunk: &Chunk, source: Str, environment: Table) -> Result<LoadedFunction> {
    let survey = Survey::of(chunk);
    let mut context = ChunkContext {
        chunk,
        source,
        environment,
        failure: None,
        string_ids: Table::new()?,
        constants: Constants {
            strings: vec![source],
            library: Vec::new(),
            shapes: vec![(Vec::new(), 0)],
            templates: Vec::new(),
            functions: vec![None; chunk.functions.len()],
        },
    };
    let names_setfenv = survey.names_setfenv;
    let settings = Settings { has_environments: true, names_setfenv, may_be_weak: true, runs_once: false };
    luauc_lower::lower(chunk, &survey, settings, &mut context);
    context.failure.map_or_else(|| Ok(context.constants.function(FunctionId(0)).0), Err)
}

/// What the numbers in register code stand for.
pub struct Constants {
    strings: Vec<Str>,
    library: Vec<Value>,
    /// The names, and the room for them.
    shapes: Vec<(Vec<Str>, u32)>,
    templates: Vec<Table>,
    /// The first closure, and whether it is shared.
    functions: Vec<Option<(LoadedFunction, bool)>>,
}

impl Constants {
    pub fn string(&self, id: StringId) -> Str {
        self.strings[id.0 as usize]
    }

    pub fn value(&self, constant: Constant) -> Result<Value> {
        Ok(match constant {
            Constant::Nil => Value::NIL,
            Constant::Boolean(value) => value.into(),
            Constant::Number(bits) => f64::from_bits(bits).into(),
            Constant::Integer(value) => Value::integer(value)?,
            Constant::String(id) => self.string(id).into(),
            Constant::Import(slot) => self.library[slot.0 as usize],
            Constant::Closure(_) => unreachable!("every closure captures its environment"),
        })
    }

    pub fn pattern(&self, shape: ShapeId, filled: usize, slot_count: u32) -> Result<Table> {
        let (names, room) = &self.shapes[shape.0 as usize];
        Table::pattern(names, filled, *room, slot_count)
    }

    pub fn template(&self, id: TemplateId) -> Table {
        self.templates[id.0 as usize]
    }

    pub fn function(&self, id: FunctionId) -> (LoadedFunction, bool) {
        self.functions[id.index()].expect("inner functions are completed first")
    }

    fn add_template(&mut self, template: &Template) -> Result<()> {
        let value = |value: TemplateValue| match value {
            TemplateValue::Constant(constant) => self.value(constant),
            TemplateValue::Table(inner) => Ok(self.template(inner).into()),
        };
        let table = self.pattern(template.shape, 0, 0)?.blank(template.elements.len())?;
        let elements = (1..).zip(&template.elements).map(|(index, &item)| (Constant::number(index.into()), item));
        for (key, item) in elements.chain(template.pairs.iter().copied()) {
            table.set(self.value(key)?, value(item)?)?;
        }
        self.templates.push(table);
        Ok(())
    }
}

struct ChunkContext<'a> {
    chunk: &'a Chunk,
    source: Str,
    environment: Table,
    /// The lowering cannot stop, so after the first error it runs on and nothing more is made.
    failure: Option<Error>,
    string_ids: Table,
    constants: Constants,
}

impl ChunkContext<'_> {
    fn attempt<T: Default>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> T {
        if self.failure.is_some() {
            return T::default();
        }
        work(self).unwrap_or_else(|error| {
            self.failure = Some(error);
            T::default()
        })
    }

    fn refusal(&self, Excess { line, reason }: Excess) -> Error {
        crate::refusal(self.source, line, reason.as_bytes())
    }

    fn complete(&mut self, id: ast::FunctionId, lowered: &LoweredFunction<()>) -> Result<()> {
        limits::check_function(self.chunk, id, lowered).map_err(|excess| self.refusal(excess))?;
        let function = &self.chunk.functions[id];
        let definition = Definition {
            name: function.debug_name.as_ref().map(Str::new).transpose()?,
            source: self.source,
            line: if id == ast::FunctionId::MAIN { 1 } else { function.span.first_line },
            parameters: function.parameters.len() as u16,
            is_vararg: function.is_vararg,
            reads_varargs: lowered.code.iter().any(|instruction| instruction.op.reads_varargs()),
            // The first is the environment, which the evaluator sees to.
            capture_count: lowered.captures.len() - 1 + usize::from(lowered.is_shareable),
            environment: self.environment,
        };
        let closure = crate::encode::encode(lowered, definition, &self.constants)?;
        self.constants.functions[id.index()] = Some((closure, lowered.is_shareable));
        Ok(())
    }
}

impl Context for ChunkContext<'_> {
    type Hint = ();

    fn intern(&mut self, bytes: &[u8]) -> StringId {
        StringId(self.attempt(|this| {
            let (string, strings) = (Str::new(bytes)?, &mut this.constants.strings);
            if let Some(id) = this.string_ids.get(string).as_number() {
                return Ok(id as u32);
            }
            this.string_ids.set(string, strings.len())?;
            strings.push(string);
            Ok(strings.len() as u32 - 1)
        }))
    }

    fn string(&self, id: StringId) -> &[u8] {
        self.constants.strings[id.0 as usize].bytes()
    }

    fn function_number(&self, function: ast::FunctionId) -> FunctionId {
        FunctionId(function.0)
    }

    fn add_function(&mut self, id: ast::FunctionId, lowered: LoweredFunction<()>) {
        self.attempt(|this| this.complete(id, &lowered));
    }

    fn add_shape(&mut self, names: &[StringId], room: u32) -> (ShapeId, u32) {
        let strings = names.iter().map(|&name| self.constants.string(name)).collect();
        self.constants.shapes.push((strings, room));
        (ShapeId(self.constants.shapes.len() as u32 - 1), names.len() as u32)
    }

    fn add_template(&mut self, template: Template) -> TemplateId {
        let id = TemplateId(self.constants.templates.len() as u32);
        self.attempt(|this| this.constants.add_template(&template));
        id
    }

    fn add_static(&mut self) -> StaticId {
        unreachable!("a loaded chunk may run many times")
    }

    fn library(&mut self, global: &[u8], member: Option<&[u8]>) -> Constant {
        let mut value = Value::from(luauc_stdlib::globals());
        for name in [global].into_iter().chain(member) {
            let name = self.intern(name);
            value = value.as_table().map_or(Value::NIL, |table| table.get(self.constants.string(name)));
        }
        self.constants.library.push(value);
        Constant::Import(StaticId(self.constants.library.len() as u32 - 1))
    }

    fn global(&mut self, _: &[u8]) -> Global {
        Global::InEnvironment
    }

    fn note_local(&mut self, local: LocalId, in_scope: u32) {
        self.attempt(|this| limits::check_local(this.chunk, local, in_scope).map_err(|excess| this.refusal(excess)));
    }

    fn string_method(&mut self, name: &[u8]) -> Option<Constant> {
        Some(self.library(b"string", Some(name)))
    }
}
