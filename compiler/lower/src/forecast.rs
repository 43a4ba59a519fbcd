//! What the table that a local is given is about to get, judged from the stores through that local.
//!
//! The official compiler sizes an empty constructor this way, and programs see those sizes in the order of `pairs` and
//! in `#`. luauc also gives a new table slots for the fields that follow, which makes those stores plain ones. A shape
//! fixes the order of `pairs`, so it takes only fields that are sure to be assigned, in an order that is sure too.

use std::collections::{BTreeMap, BTreeSet};

use luauc_syntax::ast::{
    BinaryOp, Block, Chunk, Expr, ExprKind, FunctionId, IfArm, LocalId, Stat, StatKind, TableItem,
};
use luauc_syntax::visit::{Visitor, walk_block, walk_expr, walk_function, walk_stat};

/// The official compiler sizes an array for a loop from 1 up to this at most.
const MAX_LOOP_BOUND: f64 = 16.0;

#[derive(Default)]
pub struct Forecast<'a> {
    /// The fields that the table is sure to be given next, in order.
    pub next_fields: Vec<&'a [u8]>,
    /// Every field that is assigned through the local afterwards.
    pub later_fields: NameSet<'a>,
    /// The sizes of the two parts, if the official compiler predicts them.
    pub sizes: Option<Sizes>,
}

#[derive(Clone, Copy, Default)]
pub struct Sizes {
    pub array: u32,
    pub hash: u32,
}

/// By the address of each constructor.
#[derive(Default)]
pub struct Forecasts<'a>(BTreeMap<usize, Forecast<'a>>);

impl<'a> Forecasts<'a> {
    pub fn of(chunk: &'a Chunk) -> Self {
        let mut walker = Walker {
            chunk,
            forecasts: Forecasts::default(),
            tables: chunk.locals.iter().map(|_| None).collect(),
            sized: chunk.locals.iter().map(|_| None).collect(),
            loop_bounds: vec![0; chunk.locals.len()],
            branch: Branch::default(),
            branch_count: 0,
        };
        walk_function(&mut walker, chunk, FunctionId::MAIN);
        walker.forecasts
    }

    pub fn get(&self, constructor: &Expr) -> Option<&Forecast<'a>> {
        self.0.get(&std::ptr::from_ref(constructor).addr())
    }

    fn entry(&mut self, constructor: &Expr) -> &mut Forecast<'a> {
        self.0.entry(std::ptr::from_ref(constructor).addr()).or_default()
    }
}

type NameSet<'a> = BTreeSet<&'a [u8]>;
type LocalField<'a> = (LocalId, &'a [u8]);

/// Statements that run in a straight line.
#[derive(Clone, Default)]
struct Branch<'a> {
    number: u32,
    function: Option<FunctionId>,
    /// In an arm of an `if`: the branch around it, and the fields that all its arms assign.
    shared: Option<(u32, BTreeSet<LocalField<'a>>)>,
}

/// The table that a local was last given.
struct Tracked<'a> {
    constructor: &'a Expr,
    own_fields: NameSet<'a>,
    branch: u32,
    function: Option<FunctionId>,
    /// Every key that it has got so far is known.
    is_known: bool,
}

struct Walker<'a> {
    chunk: &'a Chunk,
    forecasts: Forecasts<'a>,
    /// These three are by local.
    tables: Vec<Option<Tracked<'a>>>,
    /// The locals whose tables the official compiler sizes, with the fields that it has counted.
    sized: Vec<Option<(&'a Expr, NameSet<'a>)>>,
    loop_bounds: Vec<u32>,
    branch: Branch<'a>,
    branch_count: u32,
}

/// Unlike `collect`, this links no sorting code into executables.
fn set_of<T: Ord>(items: impl Iterator<Item = T>) -> BTreeSet<T> {
    let mut set = BTreeSet::new();
    set.extend(items);
    set
}

fn as_local(expr: &Expr) -> Option<LocalId> {
    if let ExprKind::Local(local) = expr.kind { Some(local) } else { None }
}

/// The local and the name in `local.name` or `local["name"]`.
fn as_field(target: &Expr) -> Option<(LocalId, &[u8])> {
    match &target.kind {
        ExprKind::Field { object, name } => Some((as_local(object.unwrapped())?, &name.text)),
        ExprKind::Index { object, key } => match &key.kind {
            ExprKind::String(name) => Some((as_local(object.unwrapped())?, name)),
            _ => None,
        },
        _ => None,
    }
}

fn targets_of(stat: &Stat) -> &[Expr] {
    match &stat.kind {
        StatKind::Assign { targets, .. } => targets,
        StatKind::Function { target, .. } => std::slice::from_ref(target),
        _ => &[],
    }
}

/// Whether the expression is written so as to give `nil` at times.
fn is_optional(value: &Expr) -> bool {
    let is_nil = |expr: &Expr| expr.unwrapped().kind == ExprKind::Nil;
    match &value.unwrapped().kind {
        ExprKind::Binary { op: BinaryOp::Or, right, .. } => is_nil(right),
        ExprKind::If { arms, otherwise } => is_nil(otherwise) || arms.iter().any(|arm| is_nil(&arm.value)),
        _ => false,
    }
}

impl<'a> Walker<'a> {
    /// The arguments of what looks like a call of `setmetatable`. The official compiler knows only the global.
    fn setmetatable_arguments(&self, call: &'a Expr, may_be_local: bool) -> Option<&'a [Expr; 2]> {
        let ExprKind::Call { callee, arguments } = &call.kind else { return None };
        let name: &[u8] = match &callee.kind {
            ExprKind::Global(name) => name,
            ExprKind::Local(local) if may_be_local => &self.chunk.locals[*local].name,
            _ => return None,
        };
        arguments[..].try_into().ok().filter(|_| name == b"setmetatable")
    }

    fn track(&mut self, local: LocalId, value: &'a Expr) {
        let value = value.unwrapped();
        let constructor = self.setmetatable_arguments(value, true).map_or(value, |[table, _]| table.unwrapped());
        let ExprKind::Table(items) = &constructor.kind else { return };
        let name_of = |item: &'a TableItem| match item {
            TableItem::Named { name, .. } => Some(&*name.text),
            _ => None,
        };
        let (own_fields, Branch { number: branch, function, .. }) =
            (set_of(items.iter().filter_map(name_of)), &self.branch);
        let is_known = items.iter().all(|item| name_of(item).is_some());
        self.tables[local.index()] =
            Some(Tracked { constructor, own_fields, branch: *branch, function: *function, is_known });
    }

    fn start_sizing(&mut self, local: LocalId, value: &'a Expr) {
        let constructor = self.setmetatable_arguments(value, false).map_or(value, |[table, _]| table);
        if matches!(&constructor.kind, ExprKind::Table(items) if items.is_empty()) {
            self.sized[local.index()] = Some((constructor, BTreeSet::default()));
        }
    }

    fn count_store(&mut self, target: &'a Expr) {
        let (ExprKind::Field { object, .. } | ExprKind::Index { object, .. }) = &target.kind else { return };
        let Some((constructor, counted)) = as_local(object).and_then(|local| self.sized[local.index()].as_mut()) else {
            return;
        };
        let sizes = self.forecasts.entry(constructor).sizes.get_or_insert_default();
        match &target.kind {
            ExprKind::Field { name, .. } => sizes.hash += u32::from(counted.insert(&name.text)),
            ExprKind::Index { key, .. } if key.kind == ExprKind::Number(f64::from(sizes.array + 1)) => sizes.array += 1,
            ExprKind::Index { key, .. } if sizes.array == 0 => {
                sizes.array = as_local(key).map_or(0, |local| self.loop_bounds[local.index()]);
            }
            _ => {}
        }
    }

    fn store(&mut self, target: &'a Expr, value: Option<&'a Expr>) {
        self.count_store(target);
        let Some((local, name)) = as_field(target) else {
            if let ExprKind::Index { object, .. } = &target.kind {
                as_local(object.unwrapped()).inspect(|&local| self.lose_track(local));
            }
            return;
        };
        let Some(table) = self.tables[local.index()].as_mut().filter(|table| !table.own_fields.contains(name)) else {
            return;
        };
        let forecast = self.forecasts.entry(table.constructor);
        if !forecast.later_fields.insert(name) {
            return;
        }
        let is_in_every_arm =
            |(outer, fields): &(u32, BTreeSet<_>)| *outer == table.branch && fields.contains(&(local, name));
        table.is_known &= (self.branch.number == table.branch
            || self.branch.shared.as_ref().is_some_and(is_in_every_arm))
            && !value.is_some_and(is_optional);
        if table.is_known {
            forecast.next_fields.push(name);
        }
    }

    fn lose_track(&mut self, local: LocalId) {
        if let Some(table) = &mut self.tables[local.index()] {
            table.is_known = false;
        }
    }

    /// Visits an expression whose value is used in a way that gives it no keys.
    fn visit_harmless(&mut self, expr: &'a Expr) {
        if as_local(expr.unwrapped()).is_none() {
            self.visit_expr(expr);
        }
    }

    fn in_branch(&mut self, branch: Branch<'a>, body: &'a Block) {
        self.branch_count += 1;
        let outer = std::mem::replace(&mut self.branch, Branch { number: self.branch_count, ..branch });
        walk_block(self, body);
        self.branch = outer;
    }

    fn visit_choice(&mut self, arms: &'a [IfArm], otherwise: &'a Block) {
        let fields_of = |body: &'a Block| body.stats.iter().flat_map(targets_of).filter_map(as_field);
        let shared = arms.iter().fold(set_of(fields_of(otherwise)), |shared, arm| {
            set_of(fields_of(&arm.body).filter(|field| shared.contains(field)))
        });
        let branch = Branch { number: 0, function: self.branch.function, shared: Some((self.branch.number, shared)) };
        for arm in arms {
            self.visit_expr(&arm.condition);
            self.in_branch(branch.clone(), &arm.body);
        }
        self.in_branch(branch, otherwise);
    }
}

impl<'a> Visitor<'a> for Walker<'a> {
    fn visit_function(&mut self, function: FunctionId) {
        self.in_branch(Branch { function: Some(function), ..Branch::default() }, &self.chunk.functions[function].body);
    }

    fn visit_block(&mut self, block: &'a Block) {
        self.in_branch(Branch { function: self.branch.function, ..Branch::default() }, block);
    }

    fn visit_stat(&mut self, stat: &'a Stat) {
        match &stat.kind {
            StatKind::Local { locals, values } => {
                if let ([local], [value]) = (&locals[..], &values[..]) {
                    self.start_sizing(*local, value);
                }
                walk_stat(self, stat);
                locals.iter().zip(values).for_each(|(&local, value)| self.track(local, value));
            }
            StatKind::Assign { targets, values } => {
                targets.iter().for_each(|target| self.visit_expr(target));
                // A class is its own `__index`.
                let owner = targets.first().and_then(as_field).map(|(local, _)| local);
                let is_owner = |value: &Expr| owner.is_some() && as_local(value) == owner;
                values.iter().filter(|value| !is_owner(value)).for_each(|value| self.visit_expr(value));
                targets.iter().enumerate().for_each(|(index, target)| self.store(target, values.get(index)));
                if let (Some(local), [_], [value]) = (as_local(&targets[0]), &targets[..], &values[..]) {
                    self.track(local, value);
                }
            }
            StatKind::Function { target, .. } => {
                self.store(target, None);
                walk_stat(self, stat);
            }
            StatKind::Call(call) => match self.setmetatable_arguments(call, true) {
                Some(arguments) => arguments.iter().for_each(|argument| self.visit_harmless(argument)),
                None => walk_stat(self, stat),
            },
            StatKind::Do(body) => walk_block(self, body),
            StatKind::If { arms, otherwise: Some(otherwise) } => self.visit_choice(arms, otherwise),
            StatKind::NumericFor { local, start, limit, step: None, .. } => {
                if let (ExprKind::Number(1.0), &ExprKind::Number(bound @ 1.0..=MAX_LOOP_BOUND)) =
                    (&start.kind, &limit.kind)
                {
                    self.loop_bounds[local.index()] = bound as u32;
                }
                walk_stat(self, stat);
            }
            _ => walk_stat(self, stat),
        }
    }

    fn visit_expr(&mut self, expr: &'a Expr) {
        match &expr.kind {
            // Whoever gets the table may add to it. An inner function seldom runs before the table is complete.
            ExprKind::Local(local) => {
                if self.tables[local.index()].as_ref().is_some_and(|table| table.function == self.branch.function) {
                    self.lose_track(*local);
                }
            }
            ExprKind::Field { object, .. } => self.visit_harmless(object),
            ExprKind::Index { object, key } => {
                self.visit_harmless(object);
                self.visit_expr(key);
            }
            _ => walk_expr(self, expr),
        }
    }
}
