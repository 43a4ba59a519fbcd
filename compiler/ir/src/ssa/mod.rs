//! The fast body of a function: a graph of blocks in SSA form, with typed and often unboxed values.
//!
//! A node that rests on a guess has an [`Exit`], which it takes, having changed nothing, when the guess is wrong. A
//! node that can collect or run code has a [`Site`].

mod build;
mod effects;
mod graph;
mod op;
mod print;
mod types;
mod verify;

pub(crate) use build::build;
pub(crate) use effects::AliasSet;
pub use graph::Graph;
pub use op::{BitOp, Border, Callee, Element, IntegerOp, LikelyKey, MathFn, NumberOp, Op, VectorFn};
pub(crate) use print::print;
use smallvec::SmallVec;
pub use types::{LANES, Range, Type};
pub use verify::verify;

use crate::code::{FieldGuess, FunctionId, Point, Register};
pub use crate::passes::frame::Frame;

macro_rules! ids {
    ($($name:ident in $list:ident: $item:ident),*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub u32);

        impl $name {
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl std::ops::Index<$name> for Body {
            type Output = $item;

            fn index(&self, id: $name) -> &$item {
                &self.$list[id.index()]
            }
        }

        impl std::ops::IndexMut<$name> for Body {
            fn index_mut(&mut self, id: $name) -> &mut $item {
                &mut self.$list[id.index()]
            }
        }
    )*};
}

ids!(Value in nodes: Node, BlockId in blocks: Block, ExitId in exits: Exit, SiteId in sites: Site, LocationId in locations: Location);

pub const ENTRY: BlockId = BlockId(0);

#[derive(Default)]
pub struct Body {
    /// Constants are in no block.
    pub nodes: Vec<Node>,
    pub blocks: Vec<Block>,
    pub exits: Vec<Exit>,
    pub sites: Vec<Site>,
    pub locations: Vec<Location>,
    /// The reachable blocks, each after its dominators.
    pub order: Vec<BlockId>,
    /// Outer loops come before those inside them.
    pub loops: Vec<Loop>,
    /// The loop heads at which the generic body may come back.
    pub reentries: Vec<Point>,
    /// For accesses to fields, where they are likely to find them.
    pub field_guesses: rustc_hash::FxHashMap<Value, FieldGuess>,
    pub frame: Frame,
}

#[derive(Clone, Debug)]
pub struct Node {
    pub op: Op,
    /// Those of a phi go with the predecessors of its block.
    pub inputs: SmallVec<[Value; 4]>,
    pub ty: Type,
    pub exit: Option<ExitId>,
    pub site: Option<SiteId>,
    pub location: Option<LocationId>,
}

/// The instruction that a node was made for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Location {
    pub function: FunctionId,
    pub point: Point,
    /// The call, if the function is inlined.
    pub caller: Option<LocationId>,
}

#[derive(Default)]
pub struct Block {
    pub predecessors: Vec<BlockId>,
    /// Phis come first.
    pub nodes: Vec<Value>,
    pub end: End,
    /// For a side of a branch, how often a profile has seen it taken.
    pub weight: Option<u64>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum End {
    #[default]
    Unreachable,
    Jump(BlockId),
    /// Each successor has no other predecessor.
    Branch(Value, BlockId, BlockId),
    /// Gives the first result. The count and the others have been stored.
    Return(Value),
    Leave(ExitId),
}

impl End {
    pub fn successors(self) -> SmallVec<[BlockId; 2]> {
        match self {
            End::Jump(target) => [target].into_iter().collect(),
            End::Branch(_, then, otherwise) => [then, otherwise].into(),
            End::Unreachable | End::Return(_) | End::Leave(_) => SmallVec::new(),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Loop {
    /// The one block outside the loop that leads to its header.
    pub preheader: BlockId,
    pub header: BlockId,
    /// To the loop's head, with the registers as they are at the end of the preheader. Hoisted checks take it.
    pub exit: ExitId,
}

/// The state in which generic bodies go on.
#[derive(Clone)]
pub struct Exit {
    /// The function itself, and then the inlined ones that are running.
    pub frames: Vec<ExitFrame>,
    /// Pending results that are not in the transfer area.
    pub results: Option<Vec<Value>>,
    /// Those that the fast body has not made, and that the exit makes first.
    pub objects: Vec<ExitObject>,
}

#[derive(Clone)]
pub struct ExitObject {
    /// `NewTable` or `NewClosure`.
    pub op: Op,
    /// All the slots and then all the elements, or the captures.
    pub contents: Vec<Value>,
    pub metatable: Option<Value>,
    /// The registers that get it, each with the index of its frame.
    pub holders: Vec<(usize, Register)>,
}

impl ExitObject {
    pub fn values(&self) -> impl Iterator<Item = Value> {
        self.contents.iter().copied().chain(self.metatable)
    }
}

#[derive(Clone)]
pub struct ExitFrame {
    pub function: FunctionId,
    pub point: Point,
    pub registers: Vec<(Register, Value)>,
}

impl Exit {
    pub fn values(&self) -> impl Iterator<Item = Value> {
        let registers = self.frames.iter().flat_map(|frame| &frame.registers).map(|&(_, value)| value);
        registers.chain(self.results.iter().flatten().copied()).chain(self.objects.iter().flat_map(ExitObject::values))
    }

    pub(crate) fn values_mut(&mut self) -> impl Iterator<Item = &mut Value> {
        let registers = self.frames.iter_mut().flat_map(|frame| &mut frame.registers).map(|(_, value)| value);
        let contents =
            self.objects.iter_mut().flat_map(|object| object.contents.iter_mut().chain(&mut object.metatable));
        registers.chain(self.results.iter_mut().flatten()).chain(contents)
    }
}

/// The active calls, as errors and `debug.info` see them.
#[derive(Clone)]
pub struct Site {
    /// The function itself, and then the inlined ones that are running.
    pub levels: Vec<Level>,
    /// Values that must stay alive even if nothing uses them.
    pub kept: Vec<Value>,
}

#[derive(Clone, Copy)]
pub struct Level {
    pub function: FunctionId,
    pub line: u32,
    /// Kept only if the program can ask for it, as `debug.info` does.
    pub closure: Option<Value>,
}

impl Site {
    pub fn values(&self) -> impl Iterator<Item = Value> {
        self.levels.iter().filter_map(|level| level.closure).chain(self.kept.iter().copied())
    }

    pub(crate) fn values_mut(&mut self) -> impl Iterator<Item = &mut Value> {
        self.levels.iter_mut().filter_map(|level| level.closure.as_mut()).chain(&mut self.kept)
    }
}

impl Body {
    pub fn add(&mut self, op: Op, inputs: &[Value], ty: Type) -> Value {
        self.nodes.push(Node { op, inputs: inputs.into(), ty, exit: None, site: None, location: None });
        Value(self.nodes.len() as u32 - 1)
    }

    pub(crate) fn new_block(&mut self, predecessors: Vec<BlockId>) -> BlockId {
        self.blocks.push(Block { predecessors, ..Block::default() });
        BlockId(self.blocks.len() as u32 - 1)
    }

    pub fn direct_callees(&self) -> impl Iterator<Item = FunctionId> {
        let callee = |value: Value| if let Op::Call(Callee::Direct(id)) = self[value].op { Some(id) } else { None };
        self.placed_nodes().filter_map(callee)
    }

    /// The nodes of the reachable blocks, in order.
    pub fn placed_nodes(&self) -> impl Iterator<Item = Value> {
        self.order.iter().flat_map(|&block| self[block].nodes.iter().copied())
    }

    /// An exit may come more than once.
    pub fn used_exits(&self) -> impl Iterator<Item = &Exit> {
        let ends = self
            .order
            .iter()
            .filter_map(|&block| if let End::Leave(exit) = self[block].end { Some(exit) } else { None });
        self.placed_nodes().filter_map(|value| self[value].exit).chain(ends).map(|exit| &self[exit])
    }

    /// All that a node needs, with what its exit and its site hold.
    pub fn uses(&self, value: Value) -> impl Iterator<Item = Value> {
        let node = &self[value];
        let exit = node.exit.into_iter().flat_map(|exit| self[exit].values());
        node.inputs.iter().copied().chain(exit).chain(node.site.into_iter().flat_map(|site| self[site].values()))
    }

    pub fn end_uses(&self, block: BlockId) -> Vec<Value> {
        match self[block].end {
            End::Branch(value, ..) | End::Return(value) => vec![value],
            End::Leave(exit) => self[exit].values().collect(),
            End::Jump(_) | End::Unreachable => Vec::new(),
        }
    }

    /// The position of an edge among the inputs of its target's phis.
    pub fn edge(&self, from: BlockId, to: BlockId) -> usize {
        self[to].predecessors.iter().position(|&block| block == from).expect("edges go both ways")
    }

    /// The value of which this one is only a better typed copy.
    pub fn original(&self, mut value: Value) -> Value {
        while matches!(self[value].op, Op::Guard | Op::Narrow) {
            value = self[value].inputs[0];
        }
        value
    }

    /// Replaces every use of a value.
    pub(crate) fn map_values(&mut self, map: impl Fn(Value) -> Value) {
        let apply = |value: &mut Value| *value = map(*value);
        self.nodes.iter_mut().flat_map(|node| &mut node.inputs).for_each(apply);
        for block in &mut self.blocks {
            if let End::Branch(value, ..) | End::Return(value) = &mut block.end {
                apply(value);
            }
        }
        self.exits.iter_mut().flat_map(Exit::values_mut).for_each(apply);
        self.sites.iter_mut().flat_map(Site::values_mut).for_each(apply);
    }
}
