//! The arena of all types and names in a program, and the budget for work on them.

use std::ops::{Index, IndexMut};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::type_functions::Reductions;
use super::{Alias, BasicTypes, Constant, Signature, Table, Type};

/// How far an operation follows types into one another.
pub const MAX_DEPTH: u32 = 48;
/// The steps that one statement may take, and what each adds to the reserve that all draw on.
const STATEMENT_STEPS: u32 = 100_000;
const STATEMENT_ALLOWANCE: u32 = 500;
const FIRST_RESERVE: u32 = 5_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TypeId(u32);

/// An identifier or a string's value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Name(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct AliasId(u32);

macro_rules! fixed_types {
    ($($index:literal $name:ident = $value:expr;)*) => {
        impl TypeId {
            $(pub const $name: TypeId = TypeId($index);)*
        }

        fn fixed_types() -> impl Iterator<Item = Type> {
            [$($value),*].into_iter()
        }
    };
}

fixed_types! {
    0 ANY = Type::Any;
    1 UNKNOWN = Type::Unknown;
    2 NEVER = Type::Never;
    3 NIL = Type::Primitive(BasicTypes::NIL);
    4 BOOLEAN = Type::Primitive(BasicTypes::BOOLEAN);
    5 NUMBER = Type::Primitive(BasicTypes::NUMBER);
    6 STRING = Type::Primitive(BasicTypes::STRING);
    7 VECTOR = Type::Primitive(BasicTypes::VECTOR);
    8 TRUE = Type::Singleton(Constant::Boolean(true));
    9 FALSE = Type::Singleton(Constant::Boolean(false));
}

pub struct Store {
    types: Vec<Type>,
    interned: FxHashMap<Type, TypeId>,
    texts: Vec<Rc<[u8]>>,
    names: FxHashMap<Rc<[u8]>, Name>,
    aliases: Vec<Alias>,
    expansions: FxHashMap<TypeId, TypeId>,
    /// What the type functions have given since the last refill. They are worked out again for each statement, since
    /// their operands may have grown.
    pub(super) reductions: Reductions,
    /// The types before this one come from the declarations of the standard library and of the hosts.
    first_of_program: TypeId,
    steps: u32,
    reserve: u32,
    /// Where strings find their methods.
    pub string_library: TypeId,
    /// Set when a lookup misses in an open table, which may yet gain the key.
    pub missed_in_open_table: bool,
}

impl Store {
    pub fn new() -> Store {
        let mut store = Store {
            types: Vec::new(),
            interned: FxHashMap::default(),
            texts: Vec::new(),
            names: FxHashMap::default(),
            aliases: Vec::new(),
            expansions: FxHashMap::default(),
            reductions: Reductions::default(),
            first_of_program: TypeId::ANY,
            steps: 0,
            reserve: FIRST_RESERVE,
            string_library: TypeId::ANY,
            missed_in_open_table: false,
        };
        fixed_types().for_each(|fixed| _ = store.intern(fixed));
        store
    }

    /// A type with an identity of its own, which may be changed later.
    pub fn add(&mut self, new: Type) -> TypeId {
        self.types.push(new);
        TypeId(self.types.len() as u32 - 1)
    }

    pub fn intern(&mut self, new: Type) -> TypeId {
        if let Some(&known) = self.interned.get(&new) {
            return known;
        }
        let id = self.add(new.clone());
        self.interned.insert(new, id);
        id
    }

    /// Marks every type so far as the library's.
    pub fn end_library(&mut self) {
        self.first_of_program = TypeId(self.types.len() as u32);
    }

    pub fn is_from_library(&self, id: TypeId) -> bool {
        id < self.first_of_program
    }

    pub fn table(&mut self, table: Table) -> TypeId {
        self.add(Type::Table(Rc::new(table)))
    }

    pub fn function(&mut self, signature: Signature) -> TypeId {
        self.add(Type::Function(Rc::new(signature)))
    }

    pub fn table_mut(&mut self, id: TypeId) -> Option<&mut Table> {
        if let Type::Table(table) = &mut self[id] { Some(Rc::make_mut(table)) } else { None }
    }

    pub fn name(&mut self, text: &[u8]) -> Name {
        if let Some(&known) = self.names.get(text) {
            return known;
        }
        let (name, text) = (Name(self.texts.len() as u32), Rc::<[u8]>::from(text));
        self.texts.push(text.clone());
        self.names.insert(text, name);
        name
    }

    pub fn add_alias(&mut self, alias: Alias) -> AliasId {
        self.aliases.push(alias);
        AliasId(self.aliases.len() as u32 - 1)
    }

    /// Looks through aliases and links, and turns a generic that is not rigid into `any`.
    pub fn follow(&mut self, id: TypeId) -> TypeId {
        let id = self.expand(id);
        if matches!(self[id], Type::Generic { is_rigid: false, .. } | Type::Pack(_)) { TypeId::ANY } else { id }
    }

    /// What [`Store::follow`] leads to.
    pub fn get(&mut self, id: TypeId) -> Type {
        let id = self.follow(id);
        self[id].clone()
    }

    /// Looks through aliases, links and type functions.
    pub fn expand(&mut self, mut id: TypeId) -> TypeId {
        for _ in 0..MAX_DEPTH {
            id = match &self[id] {
                Type::Link(target) => *target,
                Type::Applied(alias, _) if self[*alias].parameters.is_empty() => self[*alias].body,
                Type::Applied(..) if self.expansions.contains_key(&id) => self.expansions[&id],
                Type::Applied(alias, arguments) => {
                    let expansion = self.apply(*alias, &arguments.clone());
                    if !self.is_exhausted() {
                        self.expansions.insert(id, expansion);
                    }
                    expansion
                }
                Type::Computed(..) => self.reduction(id),
                _ => return id,
            };
        }
        TypeId::ANY
    }

    /// Starts the budget of one statement or question. Total work is thus linear in their number.
    pub fn refill(&mut self) {
        self.reductions.clear();
        let available = (self.reserve + self.steps).saturating_add(STATEMENT_ALLOWANCE);
        self.steps = available.min(STATEMENT_STEPS);
        self.reserve = available - self.steps;
    }

    /// Takes one step at some depth, if the limits allow it.
    pub fn step(&mut self, depth: u32) -> bool {
        self.spend(1) && depth < MAX_DEPTH
    }

    /// Tells whether any steps are left.
    pub fn spend(&mut self, steps: usize) -> bool {
        self.steps = self.steps.saturating_sub(steps.try_into().unwrap_or(u32::MAX));
        !self.is_exhausted()
    }

    /// Whether answers since the last refill may have been cut short.
    pub fn is_exhausted(&self) -> bool {
        self.steps == 0
    }
}

macro_rules! arena {
    ($field:ident: $id:ty => $item:ty) => {
        impl Index<$id> for Store {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$field[id.0 as usize]
            }
        }

        impl IndexMut<$id> for Store {
            fn index_mut(&mut self, id: $id) -> &mut $item {
                &mut self.$field[id.0 as usize]
            }
        }
    };
}

arena!(types: TypeId => Type);
arena!(aliases: AliasId => Alias);
arena!(texts: Name => Rc<[u8]>);
