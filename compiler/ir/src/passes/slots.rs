//! Guesses where each access finds its field: from a profile, from the tables that flow to it, or else from the
//! constructors with the fields that its table uses.
//!
//! An access still looks its shape or its slot up, but only to check the guess. So the processor need not wait for that
//! lookup, which would be a third of the time that it takes to follow a chain of records.

use rustc_hash::FxHashMap;

use crate::Program;
use crate::code::{FieldGuess, FieldPlace};
use crate::constants::{Constants, FieldId};
use crate::ssa::{Body, Op, Value};

/// Each field is tried against at most this many shapes, which keeps the pass linear.
const MAX_SHAPES: usize = 256;

pub fn run(body: &mut Body, program: &Program) {
    let constants = &program.constants;
    let field_of = |value: Value| {
        let name = body[value].op.field_name()?;
        Some((body.original(body[value].inputs[0]), constants.field(name)?))
    };
    let mut used: FxHashMap<Value, Vec<FieldId>> = FxHashMap::default();
    for (table, field) in body.placed_nodes().filter_map(field_of) {
        let fields = used.entry(table).or_default();
        fields.extend((!fields.contains(&field)).then_some(field));
    }
    let guess = |value: Value| {
        let (table, field) = field_of(value)?;
        let mut guess = program.field_guess(body[body[value].location?], body[value].op.field_name()?);
        if guess.place == FieldPlace::Unknown && matches!(body[value].op, Op::GetField(_)) {
            guess.place = likely_slot(constants, field, &used[&table]).map_or(guess.place, FieldPlace::Likely);
        }
        (guess != FieldGuess::default()).then_some((value, guess))
    };
    body.field_guesses = body.placed_nodes().filter_map(guess).collect();
}

/// The slot that the field has in two thirds of the shapes which have most of the others.
fn likely_slot(constants: &Constants, field: FieldId, others: &[FieldId]) -> Option<u8> {
    let (mut slots, mut best) = (Vec::new(), 0);
    for &(shape, slot) in constants.places_of(field).iter().take(MAX_SHAPES) {
        let shared = constants.shape(shape).fields.iter().filter(|own| others.contains(own)).count();
        if shared > best {
            (slots, best) = (Vec::new(), shared);
        }
        slots.extend((shared == best).then_some(slot));
    }
    slots.sort_unstable();
    let commonest = slots.chunk_by(u8::eq).max_by_key(|run| run.len())?;
    (3 * commonest.len() >= 2 * slots.len()).then_some(commonest[0])
}
