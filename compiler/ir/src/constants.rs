//! What the whole program shares: strings, field numbers, shapes, constant tables, imports and static slots.

use indexmap::{IndexMap, IndexSet};
use luauc_abi::object::MAX_SHORT_STRING;
use luauc_abi::rows::shape::{MAX_FIELDS, MAX_SLOTS};
pub use luauc_lower::{Constant, ShapeId, StaticId, StringId, Template, TemplateId, TemplateValue};
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::ValueKinds;
use crate::builtins::{self, Builtin};

pub const EMPTY_STRING: StringId = StringId(0);

/// The number of a field name, from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FieldId(pub u32);

/// `global` or `global.member` of the library.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Import {
    pub global: StringId,
    pub member: Option<StringId>,
}

#[derive(Default, PartialEq, Eq, Hash)]
pub struct Shape {
    pub fields: Vec<FieldId>,
    /// The size that the official VM gives the constructor's hash part, which decides the order of its keys.
    pub room: u32,
}

pub struct Constants {
    pub strings: IndexSet<Box<[u8]>, FxBuildHasher>,
    pub integers: IndexSet<i64, FxBuildHasher>,
    /// Field `n` is at index `n - 1`.
    pub fields: IndexSet<StringId, FxBuildHasher>,
    /// How many numbers after those are left for the names in loaded code.
    spare_fields: u32,
    pub shapes: IndexSet<Shape, FxBuildHasher>,
    /// For each field, the shapes that have it, with its slot there.
    places: FxHashMap<FieldId, Vec<(ShapeId, u8)>>,
    pub templates: Vec<Template>,
    pub imports: IndexMap<StaticId, Import, FxBuildHasher>,
    import_slots: IndexMap<Import, StaticId, FxBuildHasher>,
    pub static_count: u32,
}

impl Default for Constants {
    fn default() -> Self {
        Constants {
            strings: [Box::default()].into_iter().collect(),
            integers: Default::default(),
            fields: Default::default(),
            spare_fields: 0,
            shapes: [Shape::default()].into_iter().collect(),
            places: Default::default(),
            templates: Vec::new(),
            imports: Default::default(),
            import_slots: Default::default(),
            static_count: 0,
        }
    }
}

impl Constants {
    pub fn intern(&mut self, bytes: &[u8]) -> StringId {
        StringId(self.strings.get_index_of(bytes).unwrap_or_else(|| self.strings.insert_full(bytes.into()).0) as u32)
    }

    pub fn string(&self, id: StringId) -> &[u8] {
        &self.strings[id.0 as usize]
    }

    /// Gives a name a field number, unless it is too long or they have run out.
    pub fn add_field(&mut self, name: StringId) -> Option<FieldId> {
        if self.fields.len() < MAX_FIELDS && self.string(name).len() <= MAX_SHORT_STRING {
            self.fields.insert(name);
        }
        self.field(name)
    }

    /// Leaves field numbers for loaded code. A constant string cannot get one later, so each that may be a name does now.
    pub(crate) fn expect_loaded_code(&mut self) {
        const SPARE_FIELDS: usize = 4096;
        for string in (1..self.strings.len() as u32).map(StringId) {
            if self.string(string).iter().all(|&byte| byte.is_ascii_alphanumeric() || byte == b'_') {
                self.add_field(string);
            }
        }
        self.spare_fields = SPARE_FIELDS.min(MAX_FIELDS - self.fields.len()) as u32;
    }

    /// The highest field number that a string can have.
    pub fn field_count(&self) -> u32 {
        self.fields.len() as u32 + self.spare_fields
    }

    pub fn field(&self, name: StringId) -> Option<FieldId> {
        self.fields.get_index_of(&name).map(|index| FieldId(index as u32 + 1))
    }

    pub fn find(&self, text: &[u8]) -> Option<StringId> {
        self.strings.get_index_of(text).map(|index| StringId(index as u32))
    }

    /// The string with this text, if it is the name of a field.
    pub fn find_field(&self, text: &str) -> Option<StringId> {
        let name = self.find(text.as_bytes())?;
        self.field(name).map(|_| name)
    }

    pub fn field_name(&self, field: FieldId) -> StringId {
        self.fields[field.0 as usize - 1]
    }

    /// The shape with these distinct names, or with none if one has no field number or they are too many.
    pub fn add_shape(&mut self, names: &[StringId], room: u32) -> ShapeId {
        // The keys of a large constructor are data, unless the program also uses them as fields.
        const MAX_NEW_FIELDS: usize = 16;
        let unknown = names.iter().filter(|&&name| self.field(name).is_none()).count();
        let fits = names.len() <= MAX_SLOTS && unknown <= MAX_NEW_FIELDS;
        let fields =
            names.iter().filter(|_| fits).map(|&name| self.add_field(name)).collect::<Option<_>>().unwrap_or_default();
        let room = if room > 0 { room.next_power_of_two() } else { 0 };
        let (index, is_new) = self.shapes.insert_full(Shape { fields, room });
        for (slot, &field) in (0..).zip(&self.shapes[index].fields).filter(|_| is_new) {
            self.places.entry(field).or_default().push((ShapeId(index as u32), slot));
        }
        ShapeId(index as u32)
    }

    pub(crate) fn places_of(&self, field: FieldId) -> &[(ShapeId, u8)] {
        self.places.get(&field).map_or(&[], Vec::as_slice)
    }

    pub fn slot_in(&self, shape: ShapeId, name: StringId) -> Option<u8> {
        let field = self.field(name)?;
        self.shape(shape).fields.iter().position(|&own| own == field).map(|slot| slot as u8)
    }

    pub fn shape(&self, id: ShapeId) -> &Shape {
        &self.shapes[id.0 as usize]
    }

    pub fn add_static(&mut self) -> StaticId {
        self.static_count += 1;
        StaticId(self.static_count - 1)
    }

    /// A new static that starts as a library value.
    pub fn add_imported_static(&mut self, import: Import) -> StaticId {
        let slot = self.add_static();
        self.imports.insert(slot, import);
        slot
    }

    pub fn import(&mut self, import: Import) -> Constant {
        let slot = self.import_slots.get(&import).copied().unwrap_or_else(|| self.add_imported_static(import));
        self.import_slots.insert(import, slot);
        Constant::Import(slot)
    }

    /// Whether the program uses a member of this library.
    pub fn imports_from(&self, library: &str) -> bool {
        self.imports.values().any(|import| import.member.is_some() && self.string(import.global) == library.as_bytes())
    }

    pub(crate) fn builtin(&self, slot: StaticId) -> Option<&'static Builtin> {
        let Import { global, member } = self.imports[&slot];
        builtins::find(self.string(global), member.map(|member| self.string(member)))
    }

    pub fn kinds(&self, constant: Constant) -> ValueKinds {
        match constant {
            Constant::Nil => ValueKinds::NIL,
            Constant::Boolean(_) => ValueKinds::BOOLEAN,
            Constant::Number(_) => ValueKinds::NUMBER,
            Constant::Integer(_) => ValueKinds::OTHER,
            Constant::String(_) => ValueKinds::STRING,
            Constant::Closure(_) => ValueKinds::FUNCTION,
            Constant::Import(slot) if self.builtin(slot).is_some() => ValueKinds::FUNCTION,
            Constant::Import(_) => ValueKinds::ANY,
        }
    }

    pub fn show(&self, constant: Constant) -> String {
        let text = |string| self.string(string).escape_ascii().to_string();
        match constant {
            Constant::Nil => "nil".into(),
            Constant::Boolean(value) => value.to_string(),
            Constant::Number(bits) => f64::from_bits(bits).to_string(),
            Constant::Integer(value) => format!("{value}i"),
            Constant::String(string) => format!("\"{}\"", text(string)),
            Constant::Closure(function) => function.to_string(),
            Constant::Import(slot) => match self.imports[&slot] {
                Import { global, member: Some(member) } => format!("{}.{}", text(global), text(member)),
                Import { global, member: None } => text(global),
            },
        }
    }
}
