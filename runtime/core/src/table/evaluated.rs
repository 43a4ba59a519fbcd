//! What the evaluator does to tables in line, as compiled code does: the common reads and stores, and constructors.

use luauc_abi::object::flag;
use luauc_abi::rows::shape::MAX_SLOTS;

use super::hash::{HashPart, Node};
use super::shape::{KeyForm, Shape};
use super::{Table, inherit};
use crate::{Result, Str, Value};

/// The position in an array of `key`, or a huge one if it has none. Any value but a number is a NaN here.
#[inline(always)]
fn position_of(key: f64) -> usize {
    /// Adding this leaves a small whole number in the low bits of the sum, which is quicker than a conversion.
    const SHIFT: f64 = (3u64 << 51) as f64;
    let whole = (key + SHIFT).to_bits() as u32;
    if f64::from(whole).to_bits() == key.to_bits() { whole.wrapping_sub(1) as usize } else { usize::MAX }
}

impl Table {
    /// `nil` outside the array.
    #[inline(always)]
    pub(crate) fn element_at(self, position: usize) -> Value {
        self.array().get(position).map_or(Value::NIL, |value| value.shared())
    }

    /// `nil` for any key outside the array.
    #[inline(always)]
    pub(crate) fn get_element(self, key: f64) -> Value {
        self.element_at(position_of(key))
    }

    /// False, with nothing changed, unless this is a plain store inside the array.
    #[inline(always)]
    pub(crate) fn replace_element(self, key: f64, value: Value) -> bool {
        self.replace(self.array().get_mut(position_of(key)), value)
    }

    /// What the table inherits for a key that it lacks, or `MISS` if that would run code.
    #[inline(always)]
    pub(crate) fn inherited(self, name: Str) -> Value {
        inherit::lookup_field(self, name)
    }

    #[inline(always)]
    pub(crate) fn get_string_or_inherited(self, name: Str) -> Value {
        let own = self.get_string(name);
        if own.is_nil() { self.inherited(name) } else { own }
    }

    /// As [`Table::replace_element`], for a string that has a place.
    #[inline(always)]
    pub(crate) fn replace_string(self, name: Str, value: Value) -> bool {
        self.replace(self.string_place(name), value)
    }

    #[inline(always)]
    fn replace(self, place: Option<&mut Value>, value: Value) -> bool {
        let Some(place) = place else { return false };
        if self.has_flag(flag::SLOW_STORE | flag::BARRIER) {
            if self.has_flag(flag::SLOW_STORE) {
                return false;
            }
            if value.is_object() {
                self.barrier();
            }
        }
        *place = value;
        true
    }

    /// What the tables of one constructor are made from. It gives values to the first `filled` of the distinct `names`
    /// at once, and its hash part officially has `room`. It is likely to need `slot_count` slots.
    ///
    /// A pattern has a shape with all the names if it can. Otherwise it maps each of those that are filled to its index.
    pub fn pattern(names: &[Str], filled: usize, room: u32, slot_count: u32) -> Result<Table> {
        let add = |shape: Shape, (slot, name): (usize, &Str)| {
            let transition = shape.with_field(name.field(), &[Value::TRUE; MAX_SLOTS], KeyForm::Name)?;
            (usize::from(transition.slot) == slot).then_some(transition.to)
        };
        let start = Shape::empty_with_room(room as usize).filter(|_| names.len() <= MAX_SLOTS);
        if let Some(shape) = start.and_then(|start| names.iter().enumerate().try_fold(start, add)) {
            return Table::with_shape(shape, (slot_count as usize).clamp(names.len(), MAX_SLOTS), 0);
        }
        if room == 0 && filled == 0 {
            return Table::new();
        }
        let (pattern, part) = (Table::new()?, HashPart::with_room(filled.max(room as usize))?);
        names[..filled]
            .iter()
            .enumerate()
            .for_each(|(index, &name)| part.insert_new(Node::new(name.into(), index.into())));
        pattern.set_hash_part(part);
        Ok(pattern)
    }

    /// A new table with the layout of this [pattern](Table::pattern), and `array_size` nils.
    pub fn blank(self, array_size: usize) -> Result<Table> {
        self.construct(array_size, 0, |_| Value::NIL, std::iter::empty())
    }

    /// As [`Table::blank`], with values for the `filled` names by their index, and for the first elements.
    #[inline(always)]
    pub(crate) fn construct(
        self,
        array_size: usize,
        filled: usize,
        field: impl Fn(usize) -> Value,
        elements: impl Iterator<Item = Value>,
    ) -> Result<Table> {
        let part = self.hash_part();
        let shape = if part.is_some() { Shape::EMPTY } else { self.shape() };
        let table = Table::with_shape(shape, self.slots().len(), array_size)?;
        table.array().iter_mut().zip(elements).for_each(|(place, value)| *place = value);
        match part {
            None => table.slots()[..filled].iter_mut().enumerate().for_each(|(index, slot)| *slot = field(index)),
            Some(part) => {
                let part = part.duplicate()?;
                for node in part.nodes() {
                    node.value = node.value.as_number().map_or(Value::NIL, |index| field(index as u8 as usize));
                }
                table.set_hash_part(part);
            }
        }
        Ok(table)
    }
}
