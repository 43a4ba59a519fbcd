//! The program's constants as bytes: strings, integers and table templates, and where each lies.

use luauc_abi::object::{self, Closure, Header, Kind, flag, key_hash};
use luauc_abi::program::Template;
use luauc_abi::rows::{find_start, shape};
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
    /// The start of each shape's row.
    shapes: Vec<u32>,
}

/// The first word of an object in read-only data.
pub fn permanent(kind: Kind, extra: u16, next: u32) -> u64 {
    Header { flags: flag::PERMANENT, ..Header::new(kind, extra) }.word(next)
}

fn offsets(end: &mut usize, sizes: impl Iterator<Item = usize>) -> Vec<u32> {
    sizes.map(|size| std::mem::replace(end, *end + size.next_multiple_of(8)) as u32).collect()
}

/// The field number of a string, unless its header can hold that.
fn large_field(constants: &Constants, string: StringId) -> Option<u32> {
    constants.field(string).map(|field| field.0).filter(|&field| field >= object::String::LARGE_FIELD.into())
}

fn place_shapes(constants: &Constants) -> Vec<u32> {
    let (mut starts, mut is_taken) = (vec![shape::EMPTY], Vec::new());
    let mut next = shape::first_start(constants.field_count());
    for each in constants.shapes.iter().skip(1) {
        let fields: Vec<u32> = each.fields.iter().map(|field| field.0).collect();
        let start = find_start(next..u32::MAX, &fields, |at| is_taken.get(at) != Some(&true)).expect("there is no end");
        is_taken.resize((start + constants.field_count()) as usize + 1, false);
        fields.into_iter().for_each(|field| is_taken[(start + field) as usize] = true);
        starts.push(start);
        next = start + 1;
    }
    starts
}

impl<'p> Data<'p> {
    pub fn new(program: &'p Program) -> Self {
        let constants = &program.constants;
        let mut end = constants.integers.len() * size_of::<object::Integer>();
        let sizes = (0..).map(StringId).zip(&constants.strings).map(|(string, bytes)| {
            size_of::<object::String>() + bytes.len() + large_field(constants, string).map_or(0, |_| size_of::<u32>())
        });
        let strings = offsets(&mut end, sizes);
        let sizes = constants
            .templates
            .iter()
            .map(|each| size_of::<Template>() + 8 * each.elements.len() + 16 * each.pairs.len());
        let closures =
            program.functions.iter().map(|function| if function.is_shared { size_of::<Closure>() } else { 0 });
        Data {
            constants,
            strings,
            templates: offsets(&mut end, sizes),
            closures: offsets(&mut 0, closures),
            shapes: place_shapes(constants),
        }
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

    /// The start of a shape's row.
    pub fn shape(&self, id: ShapeId) -> u32 {
        self.shapes[id.0 as usize]
    }

    /// The size of the array that the rows of all shapes share.
    pub fn shape_entry_count(&self) -> u32 {
        let field_count = self.constants.field_count();
        shape::entry_count(self.shapes.iter().copied().fold(shape::first_start(field_count), u32::max), field_count)
    }

    pub fn bytes(&self) -> Vec<u8> {
        let (constants, mut bytes) = (self.constants, Vec::new());
        for &value in &constants.integers {
            bytes.extend([permanent(Kind::Integer, 0, 0), value as u64].map(u64::to_le_bytes).concat());
        }
        for (index, text) in constants.strings.iter().enumerate() {
            let string = StringId(index as u32);
            let field =
                constants.field(string).map_or(0, |field| field.0.try_into().unwrap_or(object::String::LARGE_FIELD));
            bytes.extend(permanent(Kind::String, field, text.len() as u32).to_le_bytes());
            bytes.extend(key_hash(text).to_le_bytes());
            bytes.extend(text);
            bytes.extend(large_field(constants, string).into_iter().flat_map(u32::to_le_bytes));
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
