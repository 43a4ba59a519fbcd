//! What is known at the current point about variables and their fields, from assignments and tests.

use luauc_syntax::ast::{Expr, ExprKind, LocalId};
use rustc_hash::FxHashMap;

use super::Checker;
use crate::model::{Name, TypeId};

/// A local, or a chain of constant keys on a local or a global.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Path(usize);

/// Changes to what is known, in order. None forgets.
pub type Refinements = Vec<(Path, Option<TypeId>)>;

#[derive(Clone, Copy)]
pub struct Mark(usize);

pub struct Flow {
    /// The locals come first, and then the parent of all globals.
    nodes: Vec<Node>,
    locals: usize,
    fields: FxHashMap<(Path, Name), Path>,
    /// What each change replaced, so that a branch costs only as much as it changes.
    log: Refinements,
}

#[derive(Clone, Default)]
struct Node {
    known: Option<TypeId>,
    children: Vec<Path>,
}

impl Path {
    pub fn of(local: LocalId) -> Path {
        Path(local.index())
    }
}

impl Flow {
    pub fn new(locals: usize) -> Flow {
        Flow { nodes: vec![Node::default(); locals + 1], locals, fields: FxHashMap::default(), log: Vec::new() }
    }

    pub fn known(&self, path: Path) -> Option<TypeId> {
        self.nodes[path.0].known
    }

    pub fn known_field(&self, parent: Path, name: Name) -> Option<TypeId> {
        self.known(*self.fields.get(&(parent, name))?)
    }

    /// Also forgets the fields of the old value.
    pub fn assign(&mut self, path: Path, value: Option<TypeId>) {
        let mut pending = self.nodes[path.0].children.clone();
        while let Some(field) = pending.pop() {
            self.set(field, None);
            pending.extend(&self.nodes[field.0].children);
        }
        self.set(path, value);
    }

    pub fn apply(&mut self, refinements: &Refinements) {
        refinements.iter().for_each(|&(path, known)| self.set(path, known));
    }

    pub fn mark(&self) -> Mark {
        Mark(self.log.len())
    }

    pub fn since(&self, mark: Mark) -> Refinements {
        self.log[mark.0..].iter().map(|&(path, _)| (path, self.known(path))).collect()
    }

    pub fn undo(&mut self, mark: Mark) {
        for (path, known) in self.log.drain(mark.0..).rev() {
            self.nodes[path.0].known = known;
        }
    }

    fn set(&mut self, path: Path, known: Option<TypeId>) {
        let old = std::mem::replace(&mut self.nodes[path.0].known, known);
        if old != known {
            self.log.push((path, old));
        }
    }

    fn field(&mut self, parent: Path, name: Name) -> Path {
        *self.fields.entry((parent, name)).or_insert_with(|| {
            let path = Path(self.nodes.len());
            self.nodes.push(Node::default());
            self.nodes[parent.0].children.push(path);
            path
        })
    }
}

/// The most keys in a path that is tracked.
const MAX_KEYS: usize = 8;

impl Checker<'_, '_> {
    pub(super) fn path(&mut self, mut expr: &Expr) -> Option<Path> {
        let mut keys = Vec::new();
        let root = loop {
            match (&expr.kind, constant_access(expr)) {
                _ if keys.len() > MAX_KEYS => return None,
                (ExprKind::Local(local), _) => break Path::of(*local),
                (ExprKind::Global(name), _) => break self.flow.field(Path(self.flow.locals), self.store.name(name)),
                (ExprKind::Group(inner) | ExprKind::Cast { value: inner, .. }, _) => expr = inner,
                (_, access) => {
                    let (object, key) = access?;
                    keys.push(key);
                    expr = object;
                }
            }
        };
        Some(keys.iter().rev().fold(root, |parent, key| self.flow.field(parent, self.store.name(key))))
    }

    /// What holds after any one of several branches from the current point.
    pub(super) fn merge(&mut self, branches: &[Refinements]) -> Refinements {
        if let [only] = branches {
            return only.clone();
        }
        let mut outcomes: FxHashMap<Path, Vec<Option<TypeId>>> = FxHashMap::default();
        for branch in branches {
            let last: FxHashMap<_, _> = branch.iter().copied().collect();
            last.into_iter().for_each(|(path, known)| outcomes.entry(path).or_default().push(known));
        }
        let merge_one = |(path, mut each): (Path, Vec<Option<TypeId>>)| {
            self.store.refill();
            each.extend((each.len() < branches.len()).then(|| self.flow.known(path)));
            each.dedup();
            let declared = self.locals.get(path.0).map(|&first| self.unless_stale(path.0, first));
            let each: Option<Vec<_>> = each.into_iter().map(|known| known.or(declared)).collect();
            let is_declared = |each: &Vec<TypeId>| {
                declared.is_some_and(|declared| each.contains(&declared))
                    && self.chunk.locals[path.0].annotation.is_some()
                    && !each.contains(&TypeId::ANY)
            };
            (path, each.filter(|each| !is_declared(each)).map(|each| self.store.join_all(each)))
        };
        outcomes.into_iter().map(merge_one).collect()
    }

    /// Goes on from the ends of several branches, and tells whether there is any.
    pub(super) fn rejoin(&mut self, branches: &[Refinements]) -> bool {
        let merged = self.merge(branches);
        self.flow.apply(&merged);
        !branches.is_empty()
    }

    /// Does some work as if the refinements held.
    pub(super) fn assuming<T>(&mut self, refinements: &Refinements, work: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.flow.mark();
        self.flow.apply(refinements);
        let result = work(self);
        self.flow.undo(mark);
        result
    }
}

/// The parts of `object.key` or `object["key"]`.
pub fn constant_access(expr: &Expr) -> Option<(&Expr, &[u8])> {
    match &expr.kind {
        ExprKind::Field { object, name } => Some((object, &name.text)),
        ExprKind::Index { object, key } => match &key.kind {
            ExprKind::String(text) => Some((object, text)),
            _ => None,
        },
        _ => None,
    }
}
