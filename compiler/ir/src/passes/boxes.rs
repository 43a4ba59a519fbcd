//! Avoids allocating a box for a vector or an `integer` that is only stored in a table, or only looked up in one.
//!
//! A box that such a store makes is *owned*: its place in the table has the only reference to it, so the next such
//! store writes into it. Whatever takes the reference out of that place, and may keep it past a store, first makes the
//! box shared for good. The runtime does that for every read, and [`find_sharing_reads`] lists the others.

use rustc_hash::FxHashSet;

use crate::constants::StringId;
use crate::ssa::{BlockId, Body, Border, End, Op, Value};
use crate::{Program, ValueKinds};

/// The kinds that have such boxes.
const BOXED: ValueKinds = ValueKinds::VECTOR.union(ValueKinds::OTHER);

/// How far back a store looks for a read of its place.
const MAX_DISTANCE: usize = 32;

/// Where a program may have owned boxes.
#[derive(Default)]
pub struct Owners {
    fields: FxHashSet<StringId>,
    elements: bool,
}

impl Owners {
    pub(crate) fn add(&mut self, body: &Body) {
        for value in body.placed_nodes() {
            match body[value].op {
                Op::ReboxField(name) => _ = self.fields.insert(name),
                Op::ReboxElement => self.elements = true,
                _ => {}
            }
        }
    }

    /// Whether an operation's inline path may read an owned box.
    pub fn may_give_owned(&self, op: Op) -> bool {
        match op {
            Op::GetField(name) | Op::GetMethod(name) | Op::GetSlot(name, _) => self.fields.contains(&name),
            _ => reads_element(op) && self.elements,
        }
    }
}

fn reads_element(op: Op) -> bool {
    matches!(op, Op::GetIndex | Op::GetWithin | Op::GetRaw | Op::GetElement | Op::Pop)
}

fn is_box(body: &Body, value: Value) -> bool {
    body[value].op == Op::Box && body[value].site.is_some()
}

pub fn run(body: &mut Body, program: &Program) {
    if !body.placed_nodes().any(|value| is_box(body, value)) {
        return;
    }
    // An exit can make a box itself, and no weak table can tell whether one is alive.
    let (mut exits, mut sites) = (std::mem::take(&mut body.exits), std::mem::take(&mut body.sites));
    for value in exits.iter_mut().flat_map(|exit| exit.values_mut()).filter(|value| is_box(body, **value)) {
        *value = body[*value].inputs[0];
    }
    sites.iter_mut().for_each(|site| site.kept.retain(|&value| !is_box(body, value)));
    (body.exits, body.sites) = (exits, sites);

    let mut needed: FxHashSet<Value> = body.order.iter().flat_map(|&block| body.end_uses(block)).collect();
    for value in body.placed_nodes() {
        let spared = substitute(body, value).map(|(_, position)| position);
        let inputs = body[value].inputs.iter().enumerate();
        needed.extend(inputs.filter(|&(position, _)| Some(position) != spared).map(|(_, &input)| input));
    }
    for block in body.order.clone() {
        for value in std::mem::take(&mut body[block].nodes) {
            let found =
                substitute(body, value).filter(|&(_, position)| !needed.contains(&body[value].inputs[position]));
            if let Some((op, position)) = found {
                let original = body[body[value].inputs[position]].clone();
                let place = if op == Op::BoxKey { &[][..] } else { &body[value].inputs[..position] };
                let old = just_read(body, &body[block].nodes, value, program);
                let inputs = [place, old.as_slice(), &original.inputs].concat();
                let new = body.add(op, &inputs, original.ty);
                (body[new].site, body[new].location) = (original.site.filter(|_| op != Op::BoxKey), original.location);
                body[value].inputs[position] = new;
                body[block].nodes.push(new);
            }
            body[block].nodes.push(value);
        }
    }
}

/// The operation that could stand just before a node, in place of the box that is its input at some position.
fn substitute(body: &Body, value: Value) -> Option<(Op, usize)> {
    let node = &body[value];
    // With a site in place of an exit, a metamethod may get the box.
    let (op, position) = match node.exit.and(Some(node.op))? {
        Op::SetField(name) | Op::ReplaceField(name) => (Op::ReboxField(name), 1),
        Op::SetIndex(Border::Stays) | Op::ReplaceIndex => (Op::ReboxElement, 2),
        Op::GetIndex | Op::GetKey(_) => (Op::BoxKey, 1),
        _ => return None,
    };
    is_box(body, node.inputs[position]).then_some((op, position))
}

/// For a store, the value that the nodes before it in its block have read from the same place, if it is still there.
fn just_read(body: &Body, earlier: &[Value], store: Value, program: &Program) -> Option<Value> {
    let read = match body[store].op {
        Op::ReplaceField(name) => Op::GetField(name),
        Op::ReplaceIndex => Op::GetIndex,
        _ => return None,
    };
    let place = |inputs: &[Value]| inputs.iter().map(|&input| body.original(input)).collect::<Vec<_>>();
    let wanted = place(body[store].inputs.split_last()?.1);
    let writes_nothing = |&&value: &&Value| is_box(body, value) || body.effects(value, program).writes.is_empty();
    let mut recent = earlier.iter().rev().take(MAX_DISTANCE).take_while(writes_nothing);
    recent.find(|&&value| body[value].op == read && place(&body[value].inputs) == wanted).copied()
}

/// The reads whose value may be kept, or be live across something that may write into a box. The roots must be known.
pub(super) fn find_sharing_reads(body: &Body) -> FxHashSet<Value> {
    let returned = |&block: &BlockId| if let End::Return(value) = body[block].end { Some(value) } else { None };
    let mut kept: Vec<Value> = body.order.iter().filter_map(returned).collect();
    for value in body.placed_nodes() {
        let node = &body[value];
        let only_looks = matches!(
            node.op,
            Op::Guard | Op::Narrow | Op::Phi | Op::Unbox | Op::NumberOrNan | Op::Is(_) | Op::IsTruthy | Op::IsSame
        );
        let reboxes = matches!(node.op, Op::ReboxField(_) | Op::ReboxElement);
        kept.extend(node.inputs.iter().filter(|_| !only_looks && !reboxes));
        if reboxes || body.may_run_code(value) {
            kept.extend(&body.frame.roots[&value]);
        }
    }
    let mut reads = FxHashSet::default();
    while let Some(value) = kept.pop() {
        let ty = body[value].ty;
        let original = body.original(value);
        if ty.is_boxed() && ty.kinds().intersects(BOXED) && reads.insert(original) && body[original].op == Op::Phi {
            kept.extend(&body[original].inputs);
        }
    }
    reads
}
