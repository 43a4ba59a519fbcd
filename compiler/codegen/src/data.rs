//! The program's constants as bytes: strings, integers and table templates, and where each lies.

use luauc_abi::object::{self, Closure, Header, Kind, flag, key_hash, shape};
use luauc_abi::program::Template;
use luauc_abi::value::Tag;
use luauc_ir::Program;
use luauc_ir::code::FunctionId;
use luauc_ir::constants::{Constant, Constants, ShapeId, StringId, TemplateId, TemplateValue};

use crate::values::plain_bits;

pub struct Data<'p> {
    constants: &'p Constants,
    /// The integers come first.
    strings: Vec<u32>,
    templates: Vec<u32>,
    /// For each function, the place of its closure among the shared ones.
    closures: Vec<u32>,
}

/// The first word of an object in read-only data.
pub fn permanent(kind: Kind, extra: u16, next: u32) -> u64 {
    Header { flags: flag::PERMANENT, ..Header::new(kind, extra) }.word(next)
}

fn offsets(end: &mut usize, sizes: impl Iterator<Item = usize>) -> Vec<u32> {
    sizes.map(|size| std::mem::replace(end, *end + size.next_multiple_of(8)) as u32).collect()
}

impl<'p> Data<'p> {
    pub fn new(program: &'p Program) -> Self {
        let constants = &program.constants;
        let mut end = constants.integers.len() * size_of::<object::Integer>();
        let strings =
            offsets(&mut end, constants.strings.iter().map(|bytes| size_of::<object::String>() + bytes.len()));
        let sizes = constants
            .templates
            .iter()
            .map(|each| size_of::<Template>() + 8 * each.elements.len() + 16 * each.pairs.len());
        let closures =
            program.functions.iter().map(|function| if function.is_shared { size_of::<Closure>() } else { 0 });
        Data { constants, strings, templates: offsets(&mut end, sizes), closures: offsets(&mut 0, closures) }
    }

    pub fn string(&self, string: StringId) -> u32 {
        self.strings[string.0 as usize]
    }

    pub fn integer(&self, value: i64) -> u32 {
        (self.constants.integers.get_index_of(&value).expect("every integer is listed") * size_of::<object::Integer>())
            as u32
    }

    pub fn template(&self, template: TemplateId) -> u32 {
        self.templates[template.0 as usize]
    }

    pub fn closure(&self, function: FunctionId) -> u32 {
        self.closures[function.index()]
    }

    /// The offset of a shape's row.
    pub fn shape(&self, id: ShapeId) -> u32 {
        (shape::EMPTY_INDEX + id.0) * shape::row_size(self.constants.fields.len() as u32)
    }

    pub fn bytes(&self) -> Vec<u8> {
        let (constants, mut bytes) = (self.constants, Vec::new());
        for &value in &constants.integers {
            bytes.extend([permanent(Kind::Integer, 0, 0), value as u64].map(u64::to_le_bytes).concat());
        }
        for (index, text) in constants.strings.iter().enumerate() {
            let field = constants.field(StringId(index as u32)).map_or(0, |field| field.0);
            bytes.extend(permanent(Kind::String, field, text.len() as u32).to_le_bytes());
            bytes.extend(key_hash(text).to_le_bytes());
            bytes.extend(text);
            bytes.resize(bytes.len().next_multiple_of(8), 0);
        }
        for template in &constants.templates {
            let slot_count = constants.shape(template.shape).fields.len() as u32;
            let fields =
                [template.elements.len() as u32, template.pairs.len() as u32, self.shape(template.shape), slot_count];
            bytes.extend(fields.map(u32::to_le_bytes).concat());
            let pairs = template.pairs.iter().flat_map(|&(key, value)| [TemplateValue::Constant(key), value]);
            bytes.extend(
                template.elements.iter().copied().chain(pairs).flat_map(|value| self.encode(value).to_le_bytes()),
            );
        }
        bytes
    }

    fn encode(&self, value: TemplateValue) -> u64 {
        match value {
            TemplateValue::Table(template) => Tag::Table.bits() | u64::from(self.template(template)),
            TemplateValue::Constant(Constant::String(string)) => Tag::String.bits() | u64::from(self.string(string)),
            TemplateValue::Constant(constant) => plain_bits(constant).expect("a template holds no other objects"),
        }
    }
}
