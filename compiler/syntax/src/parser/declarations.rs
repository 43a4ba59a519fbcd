//! Statements that introduce names: `local`, `const`, `function`, `export` and `type`.

use super::cursor::{error, error_about};
use super::functions::Heading;
use super::scopes::Binding;
use super::statements::EXPORT_AND_RETURN;
use super::{Parsed, Parser};
use crate::ast::{Attribute, Expr, ExprKind, LocalId, StatKind, TypeAlias};
use crate::token::{Keyword, Kind};

const FUNCTION: Kind = Kind::Keyword(Keyword::Function);
const LOCAL: Kind = Kind::Keyword(Keyword::Local);

impl<'s> Parser<'s> {
    /// A declaration of values, with its attributes.
    pub(super) fn declaration(&mut self) -> Parsed<StatKind> {
        // The official parser starts `@[name]` at the name.
        let first = self.at + usize::from(self.is(Kind::AttributeList));
        let attributes = self.attributes()?;
        if self.is(FUNCTION) {
            self.function_statement(attributes)
        } else if self.is_word("export") {
            self.export(first, attributes)
        } else if self.is(LOCAL) || self.is_word("const") {
            let is_const = !self.is(LOCAL);
            self.advance();
            self.local(first, attributes, is_const)
        } else {
            Err(self.unexpected(
                "Expected 'function', 'local function', 'const function', 'declare function' or a function type \
                 declaration after attribute, but got ",
                " instead",
            ))
        }
    }

    /// What follows `local` or `const` in the statement that starts at token `first`.
    fn local(&mut self, first: usize, attributes: Vec<Attribute>, is_const: bool) -> Parsed<StatKind> {
        if self.is(FUNCTION) {
            self.local_function(first, attributes, is_const)
        } else if attributes.is_empty() {
            self.local_variables(first, is_const)
        } else {
            Err(self.unexpected("Expected 'function' after local declaration with attribute, but got ", " instead"))
        }
    }

    #[inline(never)]
    fn local_variables(&mut self, first: usize, is_const: bool) -> Parsed<StatKind> {
        let bindings = self.bindings()?;
        let values = if self.eat_char(b'=') { self.expressions()? } else { Vec::new() };
        if is_const && values.len() != bindings.len() && !values.last().is_some_and(Expr::is_multi_valued) {
            return Err(error(self.span_from(first), "Missing initializer in const declaration"));
        }
        Ok(StatKind::Local { locals: self.scopes.declare_all(bindings, is_const), values })
    }

    #[inline(never)]
    fn local_function(&mut self, first: usize, attributes: Vec<Attribute>, is_const: bool) -> Parsed<StatKind> {
        let mut heading = self.heading(attributes);
        // Its `end` belongs under the start of the statement, not under `function`.
        if self.tokens[first].span.first_line == heading.opener.line {
            heading.opener.column = self.tokens[first].column;
        }
        let span = self.span();
        let name = self.word("variable name")?;
        heading.function.debug_name = Some(name.into());
        self.signature(&mut heading)?;
        let local = self.scopes.declare(Binding { name, span, annotation: None }, is_const);
        Ok(StatKind::LocalFunction { local, function: self.function_body(heading)? })
    }

    #[inline(never)]
    fn function_statement(&mut self, attributes: Vec<Attribute>) -> Parsed<StatKind> {
        let mut heading = self.heading(attributes);
        let target = self.function_name(&mut heading)?;
        self.note_assignment(&target)?;
        self.signature(&mut heading)?;
        Ok(StatKind::Function { target, function: self.function_body(heading)? })
    }

    #[inline(never)]
    fn function_name(&mut self, heading: &mut Heading<'s>) -> Parsed<Box<Expr>> {
        let first = self.at;
        let outside = self.start_subtree();
        let mut target = self.variable("function name")?;
        while self.eat_char(b'.') {
            let name = self.name("field name")?;
            target = self.node(first, ExprKind::Field { object: target, name })?;
            self.nest("function name")?;
        }
        if self.eat_char(b':') {
            let name = self.name("method name")?;
            target = self.node(first, ExprKind::Field { object: target, name })?;
            heading.function.has_self = true;
        }
        self.finish_subtree(outside);
        heading.function.debug_name = Some(self.tokens[self.at - 1].text(self.source).into());
        Ok(target)
    }

    #[inline(never)]
    fn export(&mut self, first: usize, attributes: Vec<Attribute>) -> Parsed<StatKind> {
        let start = self.tokens[first].span;
        self.advance();
        if self.nesting != 1 {
            return Err(error(start, "'export' may only be applied to top-level statements"));
        }
        if self.has_module_return {
            return Err(error(start, EXPORT_AND_RETURN));
        }
        let is_const = !self.is(LOCAL);
        if !self.is(FUNCTION) {
            if !attributes.is_empty() {
                return Err(self
                    .unexpected("Expected 'function' after export declaration with attribute, but got ", " instead"));
            }
            self.advance();
            if self.is(FUNCTION) {
                let hint = if is_const { "" } else { "; try removing 'local'" };
                return Err(error_about(start, "'export' must be followed by an identifier or 'function'", b"", hint));
            }
        }
        let declaration = self.local(first, attributes, is_const)?;
        match &declaration {
            StatKind::Local { locals, .. } => locals.iter().try_for_each(|&local| self.export_local(local))?,
            StatKind::LocalFunction { local, .. } => self.export_local(*local)?,
            _ => {}
        }
        Ok(declaration)
    }

    fn export_local(&mut self, id: LocalId) -> Parsed<()> {
        let local = &mut self.scopes.locals[id];
        if !self.exported_names.insert(local.name.clone()) {
            return Err(error_about(local.span, "Duplicate exported identifier '", &local.name, "'"));
        }
        local.is_exported = true;
        self.exports.push(id);
        Ok(())
    }

    /// `[export] type Name = T` and `[export] type function`.
    pub(super) fn type_declaration(&mut self) -> Parsed<StatKind> {
        let is_exported = self.is_word("export");
        if is_exported {
            self.advance();
        }
        self.advance();
        if self.is(FUNCTION) {
            return self.type_function(is_exported);
        }
        self.has_type_exports |= is_exported && self.nesting == 1;
        let name = self.name("type name")?;
        let generics = self.generics_with_defaults()?;
        self.expect(Kind::Char(b'='), "type alias")?;
        let value = self.annotation()?;
        Ok(StatKind::TypeAlias(Box::new(TypeAlias { name, generics, value, is_exported })))
    }

    #[inline(never)]
    fn type_function(&mut self, is_exported: bool) -> Parsed<StatKind> {
        let outer = self.scopes.context;
        self.scopes.context.is_type_level = true;
        self.scopes.context.first_usable = self.scopes.next_id();
        let mut heading = self.heading(Vec::new());
        let name = self.name("type function name")?;
        heading.function.debug_name = Some(name.text.clone());
        self.signature(&mut heading)?;
        let function = self.function_body(heading)?;
        self.scopes.context = outer;
        Ok(StatKind::TypeFunction { name, function, is_exported })
    }

    /// `a: T, b`.
    #[inline(never)]
    pub(super) fn bindings(&mut self) -> Parsed<Vec<Binding<'s>>> {
        let mut bindings = Vec::new();
        loop {
            bindings.push(self.binding()?);
            if !self.eat_char(b',') {
                return Ok(bindings);
            }
        }
    }

    pub(super) fn binding(&mut self) -> Parsed<Binding<'s>> {
        let span = self.span();
        let name = self.word("variable name")?;
        let annotation = if self.eat_char(b':') { Some(self.annotation()?) } else { None };
        Ok(Binding { name, span, annotation })
    }
}
