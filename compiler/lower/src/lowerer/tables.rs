//! Table constructors.

use std::collections::BTreeSet;

use luauc_abi::rows::shape::MAX_SLOTS;
use luauc_syntax::ast::{Expr, ExprKind, TableItem, UnaryOp};

use super::Lowerer;
use crate::forecast::Forecast;
use crate::{
    Constant, Context, List, Op, Operand, Register, Results, ShapeId, StringId, Template, TemplateId, TemplateValue,
};

/// A constructor with more constants than this, counting nested ones, becomes data.
const MIN_TEMPLATE_ITEMS: usize = 17;
const MAX_TEMPLATE_DEPTH: u32 = 32;
/// The most values that are held in registers to make a table in one step.
const MAX_HELD_ITEMS: usize = 64;
/// With this many registers taken, no more are held for that. It bounds the frame of nested constructors.
const CROWDED: Register = 400;
/// The most slots that a constructor adds for fields that are assigned later.
const MAX_PREDICTED_FIELDS: usize = 48;
/// Slots for an object that is given a metatable while its fields are not yet known.
const SPARE_SLOTS: u32 = 4;
/// The official compiler counts a repeated name once in a constructor that has only names, and at most this many.
const MAX_RECORD_ITEMS: usize = 32;

impl<'a, C: Context> Lowerer<'a, C> {
    /// The first value of a local. If that is a new table, it gets room for what is assigned through the local.
    pub(super) fn initial_value(&mut self, expr: &'a Expr, to: Register) -> Operand<C::Hint> {
        let forecasts = &self.survey.forecasts;
        match &expr.unwrapped().kind {
            ExprKind::Table(items) => {
                let forecast = forecasts.get(expr.unwrapped());
                self.current.line = expr.span.first_line;
                self.within(expr.span, |this| {
                    this.with_temporaries(|this| this.table(expr.unwrapped(), items, forecast, to))
                })
            }
            ExprKind::Call { callee, arguments } if arguments.len() == 2 && self.is_setmetatable(callee) => {
                let constructor = arguments[0].unwrapped();
                let ExprKind::Table(items) = &constructor.kind else { return self.evaluate(expr, to) };
                self.with_temporaries(|this| {
                    let function = this.operand(callee);
                    let table =
                        this.with_temporaries(|this| this.table(constructor, items, forecasts.get(constructor), to));
                    if let Some(Op::NewTable { slot_count: slot_count @ 0, array_size: 0, .. }) =
                        this.current.code.last_mut().map(|last| &mut last.op)
                    {
                        *slot_count = SPARE_SLOTS;
                    }
                    let mut arguments = this.list(&arguments[1..]);
                    arguments.fixed.insert(0, table);
                    this.current.line = callee.span.last_line;
                    this.emit_call(function, None, arguments, Results::Fixed { first: to, count: 1 });
                });
                to.into()
            }
            _ => self.evaluate(expr, to),
        }
    }

    /// It only predicts the table's fields, so the global need not be the library's.
    fn is_setmetatable(&self, callee: &Expr) -> bool {
        match &callee.kind {
            ExprKind::Global(name) => **name == *b"setmetatable",
            ExprKind::Local(local) => self.constant_of(*local).is_some_and(|value| self.context.is_setmetatable(value)),
            _ => false,
        }
    }

    fn name_of(&mut self, item: &TableItem) -> Option<StringId> {
        match item {
            TableItem::Named { name, .. } => Some(self.context.intern(&name.text)),
            TableItem::Keyed { key: Expr { kind: ExprKind::String(name), .. }, .. } => Some(self.context.intern(name)),
            _ => None,
        }
    }

    /// How many items are `[1] =`, `[2] =` and so on, in a constructor that has no other kind of index.
    fn leading_indices(&mut self, items: &[TableItem]) -> u32 {
        let count = items.iter().try_fold(0, |count, item| match item {
            TableItem::Named { .. } => Some(count),
            TableItem::Keyed { key, .. } => {
                (self.literal(key)?.as_number()? == f64::from(count + 1)).then_some(count + 1)
            }
            TableItem::Positional(_) => None,
        });
        count.unwrap_or(0)
    }

    /// The shape for a constructor: its names up to the first other key that goes in the hash part, and then the fields
    /// that are sure to come next. Also gives the number of its fields.
    fn shape_for(&mut self, constructor: &Expr, items: &[TableItem], forecast: Option<&Forecast>) -> (ShapeId, u32) {
        let indices = self.leading_indices(items);
        let is_hashed = |item: &&TableItem| match item {
            TableItem::Named { .. } => true,
            TableItem::Keyed { .. } => indices == 0,
            TableItem::Positional(_) => false,
        };
        let mut names = distinct(items.iter().filter(is_hashed).map_while(|item| self.name_of(item)).collect());
        let is_record =
            items.len() <= MAX_RECORD_ITEMS && items.iter().all(|item| matches!(item, TableItem::Named { .. }));
        let room = if is_record { names.len() } else { items.iter().filter(is_hashed).count() } as u32;
        let room = forecast.and_then(|forecast| forecast.sizes).map_or(room, |sizes| sizes.hash);
        let next = forecast.into_iter().flat_map(|forecast| &forecast.next_fields).take(MAX_PREDICTED_FIELDS);
        names.extend(next.map(|name| self.context.intern(name)));
        let (shape, field_count) = self.context.add_shape(&distinct(names), room);
        self.context.note_constructor(constructor, shape);
        (shape, field_count)
    }

    pub(super) fn table(
        &mut self,
        constructor: &Expr,
        items: &'a [TableItem],
        forecast: Option<&Forecast>,
        to: Register,
    ) -> Operand<C::Hint> {
        if self.count_constants(items, MAX_TEMPLATE_DEPTH).is_some_and(|count| count >= MIN_TEMPLATE_ITEMS) {
            let template = self.template(constructor, items);
            self.emit(Op::CopyTemplate { to, template });
            items.last().inspect(|&last| self.current.line = line_of(last));
            return to.into();
        }
        let ((shape, field_count), indices) =
            (self.shape_for(constructor, items, forecast), self.leading_indices(items));
        let (items, last) = match items.split_last() {
            Some((TableItem::Positional(last), before)) if last.is_multi_valued() => (before, Some(last)),
            _ => (items, None),
        };
        let positional = items.iter().filter(|item| matches!(item, TableItem::Positional(_))).count() as u32;
        let names = distinct(items.iter().filter_map(|item| self.name_of(item)).collect());
        let later = forecast.map_or(0, |forecast| forecast.later_fields.len().min(MAX_PREDICTED_FIELDS));
        let slot_count = if names.len() + later <= MAX_SLOTS { (names.len() + later) as u32 } else { field_count };
        let is_simple = field_count as usize >= names.len()
            && positional as usize + names.len() == items.len()
            && items.len() <= MAX_HELD_ITEMS
            && (self.current.top < CROWDED || items.is_empty());
        // An array that the last call would complete is made with room for one result, as on the official VM.
        let array_size = positional
            + u32::from(last.is_some_and(|last| last.kind != ExprKind::Vararg))
            + indices
            + forecast.and_then(|forecast| forecast.sizes).map_or(0, |sizes| sizes.array);

        self.with_temporaries(|this| {
            let (mut fields, mut elements) = (Vec::new(), Vec::new());
            for item in items.iter().filter(|_| is_simple) {
                match item {
                    TableItem::Positional(value) => elements.push(this.operand(value)),
                    TableItem::Named { value, .. } | TableItem::Keyed { value, .. } => {
                        fields.push(this.operand(value));
                        this.current.line = line_of(item);
                    }
                }
            }
            this.emit(Op::NewTable { to, shape, slot_count, array_size, fields, elements });
        });
        let mut position = 0;
        for item in items.iter().filter(|_| !is_simple) {
            self.with_temporaries(|this| {
                let (key, value) = match item {
                    TableItem::Positional(value) => {
                        position += 1;
                        (Constant::number(position.into()).into(), this.operand(value))
                    }
                    TableItem::Named { name, value } => (this.string(&name.text).into(), this.operand(value)),
                    TableItem::Keyed { key, value } => {
                        let (key, value) = (this.defer(key), this.operand(value));
                        (this.ready(key), value)
                    }
                };
                if !matches!(item, TableItem::Positional(_)) {
                    this.current.line = line_of(item);
                }
                this.emit(Op::SetIndex { object: to.into(), key, value });
            });
        }
        if let Some(last) = last {
            let mut rest = List::of(Vec::new());
            self.extend(&mut rest, last);
            self.emit(match rest.tail {
                Some(tail) => Op::SetList { table: to, before: positional, tail },
                None => Op::SetIndex {
                    object: to.into(),
                    key: Constant::number((positional + 1).into()).into(),
                    value: rest.fixed[0],
                },
            });
        }
        to.into()
    }

    /// A value that a template can hold.
    fn literal(&mut self, expr: &Expr) -> Option<Constant> {
        match &expr.unwrapped().kind {
            ExprKind::Nil => Some(Constant::Nil),
            ExprKind::Boolean(value) => Some(Constant::Boolean(*value)),
            ExprKind::Number(value) => Some(Constant::number(*value)),
            ExprKind::String(text) => Some(self.string(text)),
            ExprKind::Unary { op: UnaryOp::Negate, operand } => {
                Some(Constant::number(-self.literal(operand)?.as_number()?))
            }
            ExprKind::Local(local) => self.constant_of(*local).filter(|constant| {
                matches!(constant, Constant::Boolean(_) | Constant::Number(_) | Constant::String(_))
            }),
            _ => None,
        }
    }

    /// The number of items, nested ones included, if a template can stand for the constructor.
    fn count_constants(&mut self, items: &[TableItem], depth: u32) -> Option<usize> {
        let has_positional = items.iter().any(|item| matches!(item, TableItem::Positional(_)));
        items.iter().try_fold(0, |count, item| {
            let (TableItem::Positional(value) | TableItem::Named { value, .. } | TableItem::Keyed { value, .. }) = item;
            if let TableItem::Keyed { key, .. } = item {
                // A template sets its elements first, so a number key must not be able to meet one.
                self.literal(key).filter(|&key| {
                    key != Constant::Nil && !key.as_number().is_some_and(|key| has_positional || key.is_nan())
                })?;
            }
            match &value.kind {
                ExprKind::Table(inner) => Some(count + 1 + self.count_constants(inner, depth.checked_sub(1)?)?),
                _ => self.literal(value).map(|_| count + 1),
            }
        })
    }

    fn template(&mut self, constructor: &Expr, items: &[TableItem]) -> TemplateId {
        let shape = self.shape_for(constructor, items, None).0;
        let has_indices = self.leading_indices(items) > 0;
        let mut template = Template { shape, elements: Vec::new(), pairs: Vec::new() };
        for item in items {
            let (TableItem::Positional(value) | TableItem::Named { value, .. } | TableItem::Keyed { value, .. }) = item;
            let value = match &value.kind {
                ExprKind::Table(inner) => TemplateValue::Table(self.template(value, inner)),
                _ => TemplateValue::Constant(self.literal(value).expect("the values were counted")),
            };
            match item {
                TableItem::Positional(_) => template.elements.push(value),
                TableItem::Keyed { .. } if has_indices => template.elements.push(value),
                TableItem::Named { name, .. } => template.pairs.push((self.string(&name.text), value)),
                TableItem::Keyed { key, .. } => {
                    template.pairs.push((self.literal(key).expect("the keys were counted"), value))
                }
            }
        }
        self.context.add_template(template)
    }
}

/// The line of the instruction that stores an item.
fn line_of(item: &TableItem) -> u32 {
    match item {
        TableItem::Named { name, .. } => name.span.first_line,
        TableItem::Keyed { key: first, .. } | TableItem::Positional(first) => first.span.first_line,
    }
}

/// Without the repeats of any name.
fn distinct(mut names: Vec<StringId>) -> Vec<StringId> {
    if names.len() > 1 {
        let mut seen = BTreeSet::new();
        names.retain(|name| seen.insert(name.0));
    }
    names
}
