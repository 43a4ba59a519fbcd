//! Where each access is likely to find its field, from the shapes of the constructors whose tables reach it.

use std::fmt;

use luauc_syntax::ast::Expr;
use rustc_hash::FxHashMap;

use crate::constants::{Constants, ShapeId, StringId};
use crate::facts::Access;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct FieldGuess {
    pub place: FieldPlace,
    pub presence: Presence,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum FieldPlace {
    #[default]
    Unknown,
    /// Tables that have it in different slots meet here.
    Varies,
    Likely(u8),
    /// Nothing suggests any other slot.
    Slot(u8),
    /// Every table seems to have and keep this shape, which may lack the field.
    Shape(ShapeId),
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Presence {
    #[default]
    MayBeInherited,
    /// The table seems to have no metatable.
    OwnOrNil,
    Own,
}

impl FieldGuess {
    pub(super) fn of(access: &Access, shapes: &FxHashMap<*const Expr, ShapeId>, constants: &Constants) -> FieldGuess {
        let name = constants.find(&access.name);
        let records = access.records.iter().filter_map(|(constructor, field_count)| {
            let id = *shapes.get(constructor)?;
            let fields = &constants.shape(id).fields;
            let slot = name.and_then(|name| constants.slot_in(id, name));
            Some((id, slot, !fields.is_empty() && *field_count == Some(fields.len())))
        });
        let records: Vec<(ShapeId, Option<u8>, bool)> = records.collect();
        let Some(&first) = records.first() else { return FieldGuess::default() };
        let is_in_all = !access.has_others && records.iter().all(|(_, slot, _)| slot.is_some());
        let mut slots = records.iter().filter_map(|&(_, slot, _)| slot);
        let place = match (first, slots.next()) {
            ((id, _, true), _) if !access.has_others && records.iter().all(|&other| other == first) => {
                FieldPlace::Shape(id)
            }
            (_, None) => FieldPlace::Unknown,
            (_, Some(slot)) if !slots.all(|other| other == slot) => FieldPlace::Varies,
            (_, Some(slot)) if is_in_all => FieldPlace::Slot(slot),
            (_, Some(slot)) => FieldPlace::Likely(slot),
        };
        let presence = match access.may_inherit {
            _ if is_in_all && !access.may_be_nil => Presence::Own,
            true => Presence::MayBeInherited,
            false => Presence::OwnOrNil,
        };
        FieldGuess { place, presence }
    }

    /// With the slot in which a profile has always found the field.
    pub(crate) fn seen_in(self, slot: u8, name: StringId, constants: &Constants) -> FieldGuess {
        match self.place {
            FieldPlace::Slot(own) if own == slot => self,
            FieldPlace::Shape(shape) if constants.slot_in(shape, name) == Some(slot) => self,
            _ => FieldGuess { place: FieldPlace::Likely(slot), ..self },
        }
    }
}

/// As a comment after a node.
impl fmt::Display for FieldGuess {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.place {
            FieldPlace::Unknown | FieldPlace::Varies => {}
            FieldPlace::Likely(slot) => write!(out, "  ; likely slot {slot}")?,
            FieldPlace::Slot(slot) => write!(out, "  ; slot {slot}")?,
            FieldPlace::Shape(_) => out.write_str("  ; one shape")?,
        }
        if self.presence == Presence::OwnOrNil { out.write_str("  ; no metatable") } else { Ok(()) }
    }
}
