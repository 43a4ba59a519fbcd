//! Function signatures and bodies, for all the forms that declare one.

use super::cursor::Opener;
use super::scopes::Binding;
use super::statements::END;
use super::{Parsed, Parser};
use crate::ast::{Attribute, Block, Expr, ExprKind, Function, FunctionId, Span};
use crate::token::{Keyword, Kind};

/// A function read as far as its body. It is boxed so that nested functions use little stack.
pub(super) struct Heading<'s> {
    pub function: Function,
    pub opener: Opener,
    parameters: Vec<Binding<'s>>,
}

pub(super) fn blank() -> Function {
    Function {
        parent: None,
        parameters: Vec::new(),
        has_self: false,
        is_vararg: false,
        vararg_annotation: None,
        return_annotation: None,
        generics: Vec::new(),
        attributes: Vec::new(),
        body: Block::default(),
        span: Span::default(),
        debug_name: None,
        is_type_level: false,
    }
}

impl<'s> Parser<'s> {
    pub(super) fn function_expression(&mut self) -> Parsed<Box<Expr>> {
        let first = self.at;
        let attributes = self.attributes()?;
        if !self.is(Kind::Keyword(Keyword::Function)) {
            let start = self.tokens[first].span;
            return Err(self.unexpected_at(
                start,
                "Expected 'function' declaration after attribute, but got ",
                " instead",
            ));
        }
        let mut heading = self.heading(attributes);
        self.signature(&mut heading)?;
        let function = self.function_body(heading)?;
        self.node(first, ExprKind::Function(function))
    }

    /// Passes the `function` keyword.
    #[inline(never)]
    pub(super) fn heading(&mut self, attributes: Vec<Attribute>) -> Box<Heading<'s>> {
        let context = self.scopes.context;
        let function = Function {
            parent: Some(context.function),
            span: attributes.first().map_or(self.span(), |first| first.span),
            attributes,
            is_type_level: context.is_type_level,
            ..blank()
        };
        Box::new(Heading { function, opener: self.open(), parameters: Vec::new() })
    }

    /// `<T>(a: T, ...): R`. The annotations do not see the parameters.
    #[inline(never)]
    pub(super) fn signature(&mut self, heading: &mut Heading<'s>) -> Parsed<()> {
        let Heading { function, parameters, .. } = heading;
        if function.has_self {
            parameters.push(Binding { name: b"self", span: function.span, annotation: None });
        }
        function.generics = self.generics()?;
        let opener = self.expect_open(Kind::Char(b'('), "function")?;
        let mut has_more = !self.is_char(b')');
        while has_more {
            if self.eat(Kind::Ellipsis) {
                function.is_vararg = true;
                if self.eat_char(b':') {
                    function.vararg_annotation = Some(self.vararg_annotation()?);
                }
                break;
            }
            parameters.push(self.binding()?);
            has_more = self.eat_char(b',');
        }
        self.close(b')', opener)?;
        if self.is(Kind::Arrow) {
            return Err(self.error_here("Function return type annotations are written after ':' instead of '->'"));
        }
        if self.eat_char(b':') {
            let outside = self.start_subtree();
            function.return_annotation = Some(self.return_types()?);
            self.finish_subtree(outside);
            if self.is_char(b',') {
                return Err(self.error_here(
                    "Expected a statement, got ','; did you forget to wrap the list of return types in parentheses?",
                ));
            }
        }
        Ok(())
    }

    pub(super) fn function_body(&mut self, heading: Box<Heading<'s>>) -> Parsed<FunctionId> {
        let (opener, outer, mark) = (heading.opener, self.scopes.context, self.scopes.enter());
        let id = self.enter_function(heading);
        self.functions[id].body = self.block()?;
        self.scopes.leave(mark);
        self.scopes.context = outer;
        self.close_block(END, opener)?;
        self.functions[id].span = self.functions[id].span.to(self.previous_span());
        Ok(id)
    }

    #[inline(never)]
    fn enter_function(&mut self, heading: Box<Heading<'s>>) -> FunctionId {
        let id = FunctionId(self.functions.len() as u32);
        self.scopes.context.function = id;
        self.scopes.context.loop_depth = 0;
        let parameters = self.scopes.declare_all(heading.parameters, false);
        self.functions.push(Function { parameters, ..heading.function });
        id
    }
}
