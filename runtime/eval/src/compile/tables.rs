//! Table constructors.

use luauc_core::{Result, Table, Value};
use luauc_syntax::ast::{ExprKind, Span, TableItem};

use super::{Compiler, Place, string};
use crate::code::{List, Op, Register};

/// How many elements wait in registers before they are stored.
const BATCH: Register = 16;

impl Compiler<'_> {
    /// Builds a table in the next register, and takes that.
    pub(super) fn table(&mut self, items: &[TableItem], span: Span) -> Result<Register> {
        let (template, size) = (Place::Constant(template(items)?.into()), array_size(items));
        let table = self.current.top;
        self.emit_with([template], |[template]| Op::NewTable { to: table, template, size })?;
        self.take_one(span)?;

        let mut stored = 0;
        for (position, item) in items.iter().enumerate() {
            let (TableItem::Positional(value) | TableItem::Named { value, .. } | TableItem::Keyed { value, .. }) = item;
            self.current.line = value.span.first_line;
            if self.current.top > table + BATCH || !matches!(item, TableItem::Positional(_)) {
                self.store_elements(table, &mut stored, false);
            }
            let (key, line) = match item {
                TableItem::Positional(_) if position + 1 == items.len() && value.is_multi_valued() => {
                    self.values(value, None)?;
                    self.store_elements(table, &mut stored, true);
                    continue;
                }
                TableItem::Positional(_) => {
                    self.push(value)?;
                    continue;
                }
                TableItem::Named { name, .. } => (string(&name.text)?, name.span.first_line),
                TableItem::Keyed { key, .. } => (self.place(key)?, key.span.first_line),
            };
            let value = self.place(value)?;
            self.current.line = line;
            self.set_index(Place::Register(table), key, value)?;
            self.current.top = table + 1;
        }
        self.store_elements(table, &mut stored, false);
        Ok(table)
    }

    /// Stores the elements that wait in the registers after the table.
    fn store_elements(&mut self, table: Register, stored: &mut u32, has_tail: bool) {
        let values = List { first: table + 1, count: (self.current.top - table - 1) as u8, has_tail };
        if values.count > 0 || has_tail {
            self.emit(Op::SetList { table, before: *stored, values });
        }
        *stored += u32::from(values.count);
        self.current.top = values.first;
    }
}

/// A table that has a place for each named item. The constructor overwrites all its values.
fn template(items: &[TableItem]) -> Result<Option<Table>> {
    let mut template = None;
    for item in items {
        if let TableItem::Named { name, .. } = item {
            let table = *template.insert(template.map_or_else(Table::new, Ok)?);
            table.set_named(&String::from_utf8_lossy(&name.text), Value::FALSE)?;
        }
    }
    Ok(template)
}

/// The size of the array part on the official VM, which `#` shows when there are holes.
fn array_size(items: &[TableItem]) -> u32 {
    let positional = items.iter().filter(|item| matches!(item, TableItem::Positional(_))).count() as u32;
    let keys = items.iter().filter_map(|item| if let TableItem::Keyed { key, .. } = item { Some(key) } else { None });
    let is_sequence = keys
        .clone()
        .zip(1..)
        .all(|(key, index)| matches!(key.kind, ExprKind::Number(number) if number == f64::from(index)));
    match items.last() {
        Some(TableItem::Positional(last)) if matches!(last.kind, ExprKind::Vararg) => positional - 1,
        _ if positional == 0 && is_sequence => keys.count() as u32,
        _ => positional,
    }
}
