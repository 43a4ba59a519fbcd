//! Function attributes: `@name` and `@[name arguments, ...]`.

use super::cursor::{error, error_about};
use super::{Parsed, Parser};
use crate::ast::{Attribute, AttributeKind, Expr, ExprKind, Span, TableItem};
use crate::token::Kind;

impl Parser<'_> {
    #[inline(never)]
    pub(super) fn attributes(&mut self) -> Parsed<Vec<Attribute>> {
        let mut attributes = Vec::new();
        loop {
            match self.kind() {
                Kind::Attribute => {
                    let kind = identify(&self.text()[1..], self.span(), &attributes)?;
                    attributes.push(Attribute { kind, arguments: Vec::new(), span: self.span() });
                    self.advance();
                }
                Kind::AttributeList => self.attribute_list(&mut attributes)?,
                _ => return Ok(attributes),
            }
        }
    }

    fn attribute_list(&mut self, attributes: &mut Vec<Attribute>) -> Parsed<()> {
        let opener = self.open();
        if self.is_char(b']') {
            return Err(error(self.previous_span().to(self.span()), "Attribute list cannot be empty"));
        }
        loop {
            let first = self.at;
            let name = self.word("attribute name")?;
            let arguments = if self.is_at_arguments() { self.arguments()? } else { Vec::new() };
            if !arguments.iter().all(is_literal) {
                return Err(error(
                    self.span_from(first + 1),
                    "Only literals can be passed as arguments for attributes",
                ));
            }
            let name_span = self.tokens[first].span;
            let kind = identify(name, name_span, attributes)?;
            if kind == AttributeKind::Deprecated {
                check_deprecation(name_span, &arguments)?;
            }
            attributes.push(Attribute { kind, arguments, span: self.span_from(first) });
            if !self.eat_char(b',') {
                return self.close(b']', opener);
            }
        }
    }
}

fn identify(name: &[u8], span: Span, earlier: &[Attribute]) -> Parsed<AttributeKind> {
    let kind = match name {
        b"checked" => AttributeKind::Checked,
        b"deprecated" => AttributeKind::Deprecated,
        b"native" => AttributeKind::Native,
        b"" => return Err(error(span, "Attribute name is missing")),
        _ => return Err(error_about(span, "Invalid attribute '@", name, "'")),
    };
    if earlier.iter().any(|attribute| attribute.kind == kind) {
        return Err(error_about(span, "Cannot duplicate attribute '@", name, "'"));
    }
    Ok(kind)
}

fn is_literal(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Nil | ExprKind::Boolean(_) | ExprKind::Number(_) | ExprKind::String(_) => true,
        ExprKind::Table(items) => items.iter().all(|item| match item {
            TableItem::Positional(value) | TableItem::Named { value, .. } => is_literal(value),
            TableItem::Keyed { .. } => false,
        }),
        _ => false,
    }
}

/// `@deprecated` takes nothing, or `{ use = "...", reason = "..." }` with either field left out.
fn check_deprecation(span: Span, arguments: &[Expr]) -> Parsed<()> {
    let items = match arguments {
        [] => return Ok(()),
        [Expr { kind: ExprKind::Table(items), .. }] => items,
        [other] => return Err(error(other.span, "Unknown argument type for @deprecated")),
        _ => return Err(error(span, "@deprecated can be parametrized only by 1 argument")),
    };
    items.iter().try_for_each(|item| match item {
        TableItem::Named { name, .. } if !matches!(&*name.text, b"use" | b"reason") => Err(error_about(
            name.span,
            "Unknown argument '",
            &name.text,
            "' for @deprecated. Only string constants for 'use' and 'reason' are allowed",
        )),
        TableItem::Named { value: Expr { kind: ExprKind::String(_), .. }, .. } => Ok(()),
        TableItem::Named { name, value } => {
            Err(error_about(value.span, "Only constant string allowed as value for '", &name.text, "'"))
        }
        TableItem::Positional(value) | TableItem::Keyed { value, .. } => {
            Err(error(value.span, "Only constants keys 'use' and 'reason' are allowed for @deprecated attribute"))
        }
    })
}
