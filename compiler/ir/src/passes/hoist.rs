//! Moves checks and loads that every iteration would repeat to before their loop.
//!
//! A check that fails there leaves for the loop's head, so it is harmless even if the loop would not have reached it.
//!
//! A store to an element would keep every read of one in the loop, even that of the row in `grid[y][x] = 0`. Reads of rows
//! move all the same, behind a check that no table which the loop stores to holds them.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::ssa::{AliasSet, BlockId, Body, Graph, Loop, Op, Type, Value};
use crate::{Program, ValueKinds};

/// The most pairs of tables that are checked to be different before one loop.
const MAX_PAIRS: usize = 12;

type Values = IndexSet<Value, FxBuildHasher>;

struct Hoister<'a> {
    program: &'a Program,
    graph: Graph,
    /// The block of each node.
    homes: Vec<Option<BlockId>>,
    /// The reads of elements that are used as tables.
    rows: FxHashSet<Value>,
}

/// What a loop changes.
#[derive(Clone, Default)]
struct Changes {
    all: AliasSet,
    /// The tables to whose elements it stores, and what it writes besides.
    tables: Values,
    others: AliasSet,
}

pub fn run(body: &mut Body, program: &Program) {
    let mut hoister =
        Hoister { program, graph: Graph::of(body), homes: vec![None; body.nodes.len()], rows: rows(body) };
    let mut changes = vec![Changes::default(); body.loops.len()];
    for &block in &body.order {
        for &value in &body[block].nodes {
            hoister.homes[value.index()] = Some(block);
            hoister.graph.loops_around(block).for_each(|index| changes[index].add(body, value, program));
        }
    }
    for (index, each) in body.loops.clone().into_iter().enumerate().rev() {
        let latch = body[each.header].predecessors[1];
        let earlier = |&block: &BlockId| (block != each.header).then(|| hoister.graph.dominator(block));
        let mut blocks: Vec<_> = std::iter::successors(Some(latch), earlier).collect();
        blocks.reverse();

        let find = |moves_rows| hoister.invariants(body, index, &blocks, &changes[index], moves_rows);
        let (hopeful, tables) = (find(true), &changes[index].tables);
        let holders = hoister.holders(body, index, &hopeful, tables);
        let must_keep_rows = holders.is_none() && hopeful.iter().any(|value| hoister.rows.contains(value));
        let moved = if must_keep_rows { find(false) } else { hopeful };
        blocks.iter().for_each(|&block| body[block].nodes.retain(|value| !moved.contains(value)));
        for value in moved {
            body[value].exit = body[value].exit.and(Some(each.exit));
            hoister.place(body, each, value);
        }
        holders.inspect(|holders| hoister.check_apart(body, each, holders, tables));
    }
}

fn rows(body: &Body) -> FxHashSet<Value> {
    let tables = body.placed_nodes().filter(|&value| body[value].ty == Type::TABLE).map(|value| body.original(value));
    tables.filter(|&value| body[value].op == Op::GetIndex).collect()
}

impl Changes {
    fn add(&mut self, body: &Body, value: Value, program: &Program) {
        let (node, writes) = (&body[value], body.effects(value, program).writes);
        self.all = self.all | writes;
        let is_to_element = matches!(node.op, Op::SetIndex(_) | Op::ReplaceIndex) && node.site.is_none();
        if is_to_element && !body[node.inputs[1]].ty.kinds().contains(ValueKinds::STRING) {
            self.tables.insert(node.inputs[0]);
        } else {
            self.others = self.others | writes;
        }
    }
}

impl Hoister<'_> {
    fn is_outside(&self, value: Value, index: usize) -> bool {
        self.homes[value.index()].is_none_or(|home| !self.graph.is_in_loop(home, index))
    }

    /// The nodes of these blocks that can move out of a loop, in order.
    fn invariants(&self, body: &Body, index: usize, blocks: &[BlockId], changes: &Changes, moves_rows: bool) -> Values {
        let mut found = Values::default();
        for &value in blocks.iter().flat_map(|&block| &body[block].nodes) {
            let (effects, node) = (body.effects(value, self.program), &body[value]);
            let writes = if moves_rows && self.rows.contains(&value) { changes.others } else { changes.all };
            let is_invariant = !matches!(node.op, Op::Phi | Op::Narrow)
                && node.site.is_none()
                && effects.writes.is_empty()
                && !effects.reads.overlaps(writes)
                && node.inputs.iter().all(|&input| self.is_outside(input, index) || found.contains(&input));
            found.extend(is_invariant.then_some(value));
        }
        found
    }

    /// The tables that the moving rows are read from, if there are any and they can be told from those stored to.
    fn holders(&self, body: &Body, index: usize, moved: &Values, tables: &Values) -> Option<Values> {
        let holders: Values =
            moved.iter().filter(|row| self.rows.contains(row)).map(|&row| body[row].inputs[0]).collect();
        let can_differ = |&table: &Value| {
            (self.is_outside(table, index) || moved.contains(&table))
                && holders.iter().all(|&holder| body.original(holder) != body.original(table))
        };
        ((1..=MAX_PAIRS).contains(&(holders.len() * tables.len())) && tables.iter().all(can_differ)).then_some(holders)
    }

    fn check_apart(&mut self, body: &mut Body, each: Loop, holders: &Values, tables: &Values) {
        let location = body[each.header].nodes.iter().find_map(|&value| body[value].location);
        let mut emit = |op, inputs: &[Value]| {
            let value = body.add(op, inputs, if op == Op::Check { Type::None } else { Type::Bool });
            (body[value].exit, body[value].location) = ((op == Op::Check).then_some(each.exit), location);
            self.homes.push(None);
            self.place(body, each, value);
            value
        };
        for &table in tables {
            // Nothing inherits from a table that takes stores freely.
            let is_plain = emit(Op::TakesStores { of_objects: false }, &[table]);
            emit(Op::Check, &[is_plain]);
            for &holder in holders {
                let is_same = emit(Op::IsSame, &[table, holder]);
                let differs = emit(Op::Not, &[is_same]);
                emit(Op::Check, &[differs]);
            }
        }
    }

    fn place(&mut self, body: &mut Body, each: Loop, value: Value) {
        self.homes[value.index()] = Some(each.preheader);
        body[each.preheader].nodes.push(value);
    }
}
