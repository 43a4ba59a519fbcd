//! The text form of a program, and the parts of it that register code and SSA share.

use std::fmt;

use crate::code::{self, FunctionId};
use crate::constants::{Constant, Constants, ShapeId, TemplateId, TemplateValue};
use crate::{Program, ssa};

impl fmt::Display for Program {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        for (index, (function, fast)) in self.functions.iter().zip(&self.fast_bodies).enumerate() {
            writeln!(out, "generic f{index} {}", self.describe(FunctionId(index as u32)))?;
            code::print(function, &self.constants, out)?;
            if let Some(body) = fast {
                writeln!(out, "fast f{index} {}", self.describe(FunctionId(index as u32)))?;
                ssa::print(body, &self.constants, out)?;
            }
            writeln!(out)?;
        }
        Ok(())
    }
}

/// Shows each item, with a separator between them.
pub(crate) fn joined<T>(items: impl IntoIterator<Item = T>, separator: &str, show: impl Fn(T) -> String) -> String {
    items.into_iter().map(show).collect::<Vec<_>>().join(separator)
}

impl Constants {
    /// As in `{x, y; hash 2}`, where the number is the size of the official VM's hash part.
    pub(crate) fn show_shape(&self, id: ShapeId) -> String {
        let shape = self.shape(id);
        let names =
            joined(&shape.fields, ", ", |&field| self.string(self.field_name(field)).escape_ascii().to_string());
        match shape.room {
            0 => format!("{{{names}}}"),
            room => format!("{{{names}; hash {room}}}"),
        }
    }

    /// Its shape, and then its contents as a constructor.
    pub(crate) fn show_template(&self, id: TemplateId) -> String {
        let template = &self.templates[id.0 as usize];
        let show = |value: TemplateValue| match value {
            TemplateValue::Constant(constant) => self.show(constant),
            TemplateValue::Table(inner) => self.show_template(inner),
        };
        let show_pair = |&(key, value): &(Constant, TemplateValue)| format!("[{}] = {}", self.show(key), show(value));
        let items = template.elements.iter().map(|&value| show(value)).chain(template.pairs.iter().map(show_pair));
        format!("{} of {{{}}}", self.show_shape(template.shape), joined(items, ", ", |item| item))
    }
}
