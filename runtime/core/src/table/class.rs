//! Classes: what is known about each metatable in use.
//!
//! A table names its metatable by a class number. A metatable is flagged so that every store to it comes through here,
//! which keeps the class's record of metamethods true.

use std::cell::{Cell, RefCell, RefMut};
use std::mem::offset_of;

use luauc_abi::Ptr;
use luauc_abi::object::{self, Kind, flag};
use luauc_abi::operator::Arithmetic;

use super::shape::Place;
use super::{Table, inherit};
use crate::global::{Global, state};
use crate::heap::{self, Root};
use crate::{Error, Result, Str, Type, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Metamethod {
    Index,
    NewIndex,
    Mode,
    Call,
    Iter,
    Len,
    Eq,
    Lt,
    Le,
    Add,
    Sub,
    Mul,
    Div,
    FloorDiv,
    Mod,
    Pow,
    Negate,
    Concat,
    ToString,
    Metatable,
    /// Only userdata use it.
    NameCall,
}

const NAMES: [&str; 21] = [
    "__index",
    "__newindex",
    "__mode",
    "__call",
    "__iter",
    "__len",
    "__eq",
    "__lt",
    "__le",
    "__add",
    "__sub",
    "__mul",
    "__div",
    "__idiv",
    "__mod",
    "__pow",
    "__unm",
    "__concat",
    "__tostring",
    "__metatable",
    "__namecall",
];

static KEYS: [Root; NAMES.len()] = [const { Root::new() }; NAMES.len()];
/// The same names with their field numbers, which takes fewer loads.
static FIELDS: Global<[Cell<u32>; NAMES.len()]> = Global::new([const { Cell::new(0) }; NAMES.len()]);
static TYPE_METATABLES: [Root; Type::NAMES.len()] = [const { Root::new() }; Type::NAMES.len()];

impl Metamethod {
    #[inline(always)]
    pub(crate) fn of(operator: Arithmetic) -> Metamethod {
        use Metamethod::{Add, Div, FloorDiv, Mod, Mul, Pow, Sub};
        [Add, Sub, Mul, Div, FloorDiv, Mod, Pow][operator as usize]
    }

    pub fn name(self) -> &'static str {
        NAMES[self as usize]
    }

    #[inline]
    pub(crate) fn key(self) -> Str {
        Str::at(KEYS[self as usize].get().address())
    }

    const fn bit(self) -> u32 {
        1 << self as u32
    }
}

/// The bit of the metamethod that `name` is, or zero.
fn bit_named(name: Str) -> u32 {
    if !name.bytes().starts_with(b"__") {
        return 0;
    }
    KEYS.iter().position(|key| key.get().is(name.into())).map_or(0, |index| 1 << index)
}

#[derive(Clone, Copy, Default)]
pub(super) struct Weakness {
    pub keys: bool,
    pub values: bool,
}

/// Compiled code reads it as an [`object::Class`].
#[derive(Clone, Copy, Default)]
#[repr(C, align(8))]
struct Class {
    /// A bit for each metamethod that may be present.
    present: u32,
    weakness: Weakness,
    /// Cached inherited fields may depend on the metatable.
    is_watched: bool,
    /// None in class zero, and in those that are free.
    metatable: Option<Table>,
}

const _: () = assert!(
    size_of::<Class>() == size_of::<object::Class>()
        && offset_of!(Class, metatable) == offset_of!(object::Class, metatable)
        && Metamethod::Metatable.bit() == object::Class::PROTECTED
);

struct Classes {
    all: Vec<Class>,
    free: Vec<u32>,
    young: Vec<u32>,
    /// How often a metatable in use has gained `__newindex`.
    late_guards: u32,
}

/// Each late `__newindex` costs a walk of the heap. After this many, every table with a metatable is guarded instead.
const MAX_LATE_GUARDS: u32 = 8;

static CLASSES: Global<RefCell<Classes>> =
    Global::new(RefCell::new(Classes { all: Vec::new(), free: Vec::new(), young: Vec::new(), late_guards: 0 }));

#[inline(always)]
fn class(number: u32) -> Class {
    CLASSES.borrow().all[number as usize]
}

fn class_mut(number: u32) -> RefMut<'static, Class> {
    RefMut::map(CLASSES.borrow_mut(), |classes| &mut classes.all[number as usize])
}

impl Class {
    fn set_weakness(&mut self, weakness: Weakness) {
        let before = std::mem::replace(&mut self.weakness, weakness);
        if before.keys && !weakness.keys || before.values && !weakness.values {
            heap::note_lost_weakness();
        }
    }

    fn note(&mut self, name: Str, value: Value) {
        let bit = bit_named(name);
        self.present = if value.is_nil() { self.present & !bit } else { self.present | bit };
        // A lookup may not change flags, so this one is set before any lookup can go through the table.
        value.as_table().filter(|_| bit == Metamethod::Index.bit()).inspect(|parent| parent.add_flag(flag::INHERITED));
        if bit == Metamethod::Mode.bit() {
            let has = |letter| value.as_string().is_some_and(|mode| mode.bytes().contains(&letter));
            self.set_weakness(Weakness { keys: has(b'k'), values: has(b'v') });
        }
        if self.present & Metamethod::Eq.bit() != 0 {
            state().has_eq = 1;
        }
    }
}

impl Table {
    #[inline(always)]
    pub(crate) fn class_number(self) -> u32 {
        self.raw().class
    }

    #[inline(always)]
    pub fn metatable(self) -> Option<Table> {
        metatable_of(self.class_number())
    }

    #[inline(always)]
    pub(super) fn weakness(self) -> Weakness {
        class(self.class_number()).weakness
    }

    /// `nil` if there is none.
    #[inline(always)]
    pub fn metamethod(self, method: Metamethod) -> Value {
        match class(self.class_number()) {
            Class { metatable: Some(metatable), present, .. } if present & method.bit() != 0 => {
                match metatable.shape().place(FIELDS[method as usize].get()) {
                    Place::Slot(slot) => metatable.slots()[slot].shared(),
                    _ => metatable.hashed_metamethod(method),
                }
            }
            _ => Value::NIL,
        }
    }

    #[inline(never)]
    fn hashed_metamethod(self, method: Metamethod) -> Value {
        self.get_string(method.key())
    }

    /// Pays no heed to `__metatable`.
    pub fn set_metatable(self, metatable: Option<Table>) -> Result<()> {
        self.check_writable()?;
        let instance_class = metatable.map_or(Ok(0), Table::instance_class)?;
        let raw = self.raw();
        raw.class = instance_class.unsigned_abs();
        raw.header.flags = raw.header.flags & !flag::GUARDED | if instance_class < 0 { flag::GUARDED } else { 0 };
        self.barrier();
        inherit::table_changed(self);
        Ok(())
    }

    #[inline]
    fn instance_class(self) -> Result<i32> {
        if self.raw().instance_class == 0 {
            self.become_metatable()?;
        }
        Ok(self.raw().instance_class)
    }

    #[inline(never)]
    fn become_metatable(self) -> Result<()> {
        let number = unused_number()?;
        let mut new = Class { metatable: Some(self), ..Class::default() };
        let mut position = self.array().len();
        while let Some((next, key, value)) = self.entry_from(position) {
            key.as_string().inspect(|&name| new.note(name, value));
            position = next;
        }
        *class_mut(number) = new;
        let is_guarded =
            new.present & Metamethod::NewIndex.bit() != 0 || CLASSES.borrow().late_guards >= MAX_LATE_GUARDS;
        self.raw().instance_class = if is_guarded { -(number as i32) } else { number as i32 };
        self.add_flag(flag::METATABLE);
        Ok(())
    }
}

/// The number for a new class, listed as young.
fn unused_number() -> Result<u32> {
    let Classes { all, free, young, .. } = &mut *CLASSES.borrow_mut();
    heap::room_for_one(young)?;
    let number = match free.pop() {
        Some(number) => number,
        None => {
            heap::room_for_one(all)?;
            state().classes = Ptr(all.as_mut_ptr().cast());
            // A sweep cannot fail, so there is always room to list every class as free.
            free.try_reserve(all.len()).map_err(|_| Error::out_of_memory())?;
            inherit::add_class()?;
            all.push(Class::default());
            all.len() as u32 - 1
        }
    };
    young.push(number);
    Ok(number)
}

impl Value {
    /// Pays no heed to `__metatable`.
    #[inline]
    pub fn metatable(self) -> Option<Table> {
        match (self.as_table(), self.as_userdata()) {
            (Some(table), _) => table.metatable(),
            (_, Some(userdata)) => userdata.metatable(),
            _ => TYPE_METATABLES[self.type_of() as usize].get().as_table(),
        }
    }

    /// `nil` if there is none.
    #[inline(always)]
    pub fn metamethod(self, method: Metamethod) -> Value {
        match self.as_table() {
            Some(table) => table.metamethod(method),
            None => self.metamethod_of_other(method),
        }
    }

    #[inline(never)]
    fn metamethod_of_other(self, method: Metamethod) -> Value {
        self.metatable().map_or(Value::NIL, |metatable| metatable.get_string(method.key()))
    }
}

/// Sets the metatable that all values of a type other than table and userdata share.
pub fn set_type_metatable(of: Type, metatable: Table) {
    TYPE_METATABLES[of as usize].set(metatable);
}

#[inline(always)]
pub(super) fn metatable_of(number: u32) -> Option<Table> {
    class(number).metatable
}

#[inline(always)]
pub(super) fn watch(number: u32) {
    class_mut(number).is_watched = true;
}

pub(super) fn is_watched(metatable: Table) -> bool {
    class(metatable.raw().instance_class.unsigned_abs()).is_watched
}

pub(super) fn field_changed(table: Table, name: Str, value: Value) {
    let instance_class = table.raw().instance_class;
    if instance_class != 0 {
        let number = instance_class.unsigned_abs();
        class_mut(number).note(name, value);
        if instance_class > 0 && class(number).present & Metamethod::NewIndex.bit() != 0 {
            guard_instances(instance_class as u32);
        }
    }
}

pub(super) fn table_cleared(table: Table) {
    if table.raw().instance_class != 0 {
        let mut cleared = class_mut(table.raw().instance_class.unsigned_abs());
        cleared.set_weakness(Weakness::default());
        *cleared = Class { metatable: Some(table), ..Class::default() };
    }
}

#[cold]
fn guard_instances(number: u32) {
    let mut classes = CLASSES.borrow_mut();
    classes.late_guards += 1;
    let guarded =
        if classes.late_guards >= MAX_LATE_GUARDS { 1..=classes.all.len() as u32 - 1 } else { number..=number };
    drop(classes);
    for metatable in guarded.clone().filter_map(|number| class(number).metatable) {
        metatable.raw().instance_class = -metatable.raw().instance_class.abs();
    }
    heap::for_each_cell(size_of::<object::Table>(), |cell| {
        // SAFETY: the cell is large enough to read as a table. If it only looks like one it is free, and may be written.
        let table = unsafe { &mut *cell.cast::<object::Table>() };
        if table.header.kind == Kind::Table as u8 && guarded.contains(&table.class) {
            table.header.flags |= flag::GUARDED;
        }
    });
}

pub(crate) fn start() -> Result<()> {
    CLASSES.borrow_mut().all.push(Class::default());
    state().classes = Ptr(CLASSES.borrow_mut().all.as_mut_ptr().cast());
    inherit::start()?;
    for (index, name) in NAMES.into_iter().enumerate() {
        let name = Str::new(name)?;
        KEYS[index].set(name);
        FIELDS[index].set(name.field());
    }
    Ok(())
}

impl Classes {
    #[inline(always)]
    fn free_unless(&mut self, number: u32, is_live: fn(*mut object::Header) -> bool) {
        let class = &mut self.all[number as usize];
        if class.metatable.is_some_and(|metatable| !is_live(metatable.pointer().cast())) {
            *class = Class::default();
            inherit::remove_class(number);
            self.free.push(number);
        }
    }
}

/// Frees the new classes whose metatables have just died young.
pub(crate) fn sweep_young() {
    let classes = &mut *CLASSES.borrow_mut();
    let mut young = std::mem::take(&mut classes.young);
    young.drain(..).for_each(|number| classes.free_unless(number, heap::is_old));
    classes.young = young;
}

/// Frees the classes whose metatables are unmarked.
pub(crate) fn sweep_old(next: &mut usize, work: &mut heap::Work) -> bool {
    let classes = &mut *CLASSES.borrow_mut();
    while work.left() > 0 && *next < classes.all.len() {
        classes.free_unless(*next as u32, heap::is_marked);
        *next += 1;
        work.spend(2);
    }
    *next == classes.all.len()
}
