//! What the evaluator does to tables in line, as compiled code does: the common reads and stores, and constructors.

use luauc_abi::object::flag;
use luauc_abi::rows::shape::{HASHED, MAX_SLOTS};

use super::hash::{HashPart, Node};
use super::shape::{KeyForm, Shape};
use super::{Table, inherit};
use crate::{Result, Str, Value, number};

impl Table {
    /// `nil` outside the array.
    #[inline(always)]
    pub(crate) fn element_at(self, position: usize) -> Value {
        self.array().get(position).map_or(Value::NIL, |value| value.shared())
    }

    /// The place in the array of a key, which is a NaN if it is not a number.
    #[inline(always)]
    pub(crate) fn element_place<'a>(self, key: f64) -> Option<&'a mut Value> {
        self.array().get_mut(number::exact_i32(key)?.wrapping_sub(1) as u32 as usize)
    }

    /// The slot of a field, if it has one. Field zero has none.
    #[inline(always)]
    pub(crate) fn slot_place<'a>(self, field: u16) -> Option<&'a mut Value> {
        let slot = self.shape().slot(field.into());
        // SAFETY: a table has every slot that its shape names.
        (slot < HASHED).then(|| unsafe { &mut *self.raw().slots.0.add(slot as usize).cast() })
    }

    /// Whether the table has no value of its own for a name, whose field number is given.
    #[inline(always)]
    pub(crate) fn lacks(self, name: Str, field: u16) -> bool {
        self.shape().slot(field.into()) > HASHED || self.get_string_out_of_line(name).is_nil()
    }

    #[inline(never)]
    fn get_string_out_of_line(self, name: Str) -> Value {
        self.get_string(name)
    }

    /// `table[name]`, or `MISS` if that would run code.
    #[inline(always)]
    pub(crate) fn get_string_or_inherited(self, name: Str) -> Value {
        let own = self.get_string(name);
        if own.is_nil() { inherit::lookup_field(self, name) } else { own }
    }

    /// Likewise, for a name whose field number is given, which the table most likely inherits.
    #[inline(always)]
    pub(crate) fn quick_method(self, name: Str, field: u16) -> Value {
        #[inline(never)]
        fn in_full(table: Table, name: Str) -> Value {
            table.get_string_or_inherited(name)
        }
        let is_absent = field != 0 && self.shape().slot(field.into()) > HASHED;
        is_absent.then(|| inherit::cached(self, field.into())).flatten().unwrap_or_else(|| in_full(self, name))
    }

    /// Stores in one of this table's places. False, with nothing changed, unless there is one and the store is plain.
    #[inline(always)]
    pub(crate) fn replace(self, place: Option<&mut Value>, value: Value) -> bool {
        let Some(place) = place else { return false };
        if self.has_flag(flag::SLOW_STORE | flag::BARRIER) {
            if self.has_flag(flag::SLOW_STORE) {
                return false;
            }
            if value.is_object() {
                self.barrier_for_place(place, value);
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
            let transition = shape.with_field(name.number_as_field(), &[Value::TRUE; MAX_SLOTS], KeyForm::Name)?;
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
