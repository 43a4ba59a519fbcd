//! Checks the invariants of a fast body. `tests/verifier.rs` breaks each of them.
//!
//! - Every block has an end. Predecessors and successors agree, and a branch is the only way into each of its targets.
//! - A branch tests an unboxed boolean, and a return gives a boxed value.
//! - Phis come first in their block, and have one input of their own type for each predecessor.
//! - Every value is a constant, or is defined once and before each use on every path, also in exits and sites.
//! - Operands are held in the way that their operation expects.
//! - An operation that can fail has an exit or a site, and one that allocates or calls has a site.

use super::{BlockId, Body, Callee, End, Graph, Node, Op, Type, Value, VectorFn};
use crate::ValueKinds;

macro_rules! require {
    ($holds:expr, $($message:tt)*) => {
        if !$holds {
            return Err(format!($($message)*));
        }
    };
}

pub fn verify(body: &Body) -> Result<(), String> {
    // Dominators can only be found once the edges are known to be right.
    body.order.iter().try_for_each(|&block| verify_edges(body, block))?;
    body.order.iter().try_for_each(|&block| verify_phis(body, block))?;
    verify_definitions(body)?;
    body.placed_nodes().try_for_each(|value| verify_operation(body, value))
}

fn verify_edges(body: &Body, block: BlockId) -> Result<(), String> {
    let own = block.0;
    match body[block].end {
        End::Jump(target) => {
            require!(body[target].predecessors.contains(&block), "b{} does not list its predecessor b{own}", target.0);
        }
        End::Branch(value, then, otherwise) => {
            require!(body[value].ty == Type::Bool, "b{own} branches on a value that is no unboxed boolean");
            for target in [then, otherwise] {
                require!(body[target].predecessors == [block], "b{own} is not the only predecessor of b{}", target.0);
            }
        }
        End::Return(value) => require!(body[value].ty.is_boxed(), "b{own} returns a value that is not boxed"),
        End::Leave(_) => {}
        End::Unreachable => return Err(format!("b{own} has no end")),
    }
    for &from in &body[block].predecessors {
        require!(body[from].end.successors().contains(&block), "b{own} lists b{}, which does not lead to it", from.0);
    }
    Ok(())
}

fn verify_phis(body: &Body, block: BlockId) -> Result<(), String> {
    let phis = body[block].nodes.iter().enumerate().filter(|&(_, &value)| body[value].op == Op::Phi);
    for (earlier_phis, (position, &phi)) in phis.enumerate() {
        require!(position == earlier_phis, "the phi v{} comes after another operation", phi.0);
        let has_all_inputs = body[phi].inputs.len() == body[block].predecessors.len();
        require!(has_all_inputs, "the phi v{} does not have one input for each predecessor", phi.0);
    }
    Ok(())
}

fn verify_definitions(body: &Body) -> Result<(), String> {
    let graph = Graph::of(body);
    let mut places = vec![None; body.nodes.len()];
    for &block in &body.order {
        for (position, value) in body[block].nodes.iter().enumerate() {
            require!(places[value.index()].replace((block, position)).is_none(), "v{} is placed twice", value.0);
        }
    }
    let require_defined = |value: Value, block: BlockId, position: usize| match places[value.index()] {
        None if matches!(body[value].op, Op::Constant(_)) => Ok(()),
        Some((home, at)) if (home == block && at < position) || (home != block && graph.dominates(home, block)) => {
            Ok(())
        }
        _ => Err(format!("v{} is used in b{} before it is defined", value.0, block.0)),
    };
    for &block in &body.order {
        for (position, &value) in body[block].nodes.iter().enumerate() {
            if body[value].op == Op::Phi {
                let mut edges = body[value].inputs.iter().zip(&body[block].predecessors);
                edges.try_for_each(|(&used, &from)| require_defined(used, from, usize::MAX))?;
            } else {
                body.uses(value).try_for_each(|used| require_defined(used, block, position))?;
            }
        }
        body.end_uses(block).into_iter().try_for_each(|used| require_defined(used, block, usize::MAX))?;
    }
    Ok(())
}

fn verify_operation(body: &Body, value: Value) -> Result<(), String> {
    let node = &body[value];
    let types: Vec<Type> = node.inputs.iter().map(|&input| body[input].ty).collect();
    require!(is_well_typed(node, &types), "v{} ({:?}) has the wrong operands", value.0, node.op);
    match missing_slow_path(node, &types) {
        Some(missing) => Err(format!("v{} ({:?}) needs {missing}", value.0, node.op)),
        None => Ok(()),
    }
}

fn is_well_typed(node: &Node, types: &[Type]) -> bool {
    let are_held_alike =
        |a: Type, b: Type| (a.is_boxed() && b.is_boxed()) || (a.range().is_some() && b.range().is_some()) || a == b;
    let all_boxed = |types: &[Type]| types.iter().all(|ty| ty.is_boxed());
    let has_table = || types[0].is_within(Type::TABLE) || (types[0].is_boxed() && node.site.is_some());
    match node.op {
        Op::Phi => types.iter().all(|ty| ty.is_within(node.ty)),
        Op::Guard | Op::Narrow => are_held_alike(types[0], node.ty),
        Op::Check | Op::Not => types == [Type::Bool],
        Op::Box => matches!(types[0], Type::Number | Type::Bool) || types[0].allocates_when_boxed(),
        Op::ReboxField(_) | Op::ReboxElement => {
            types[0].is_within(Type::TABLE) && types[types.len() - 1].allocates_when_boxed()
        }
        Op::BoxKey => types[0].allocates_when_boxed(),
        Op::Unbox => types[0].is_within(node.ty.boxed()),
        Op::ToNumber | Op::Wrap | Op::Bit(_) | Op::Character | Op::Vararg | Op::IsBelow | Op::Fits { .. } => {
            types.iter().all(|ty| ty.range().is_some())
        }
        Op::ToInt => types == [Type::Number],
        Op::Math(_) | Op::Math2(_) => types.iter().all(|&ty| are_held_alike(ty, node.ty)),
        Op::Truncate | Op::MakeVector => types.iter().all(|&ty| ty == Type::Number),
        Op::Select => types[0] == Type::Bool && types[1..].iter().all(|&ty| are_held_alike(ty, node.ty)),
        Op::Compare(_) | Op::Arithmetic(_) => are_held_alike(types[0], types[1]),
        Op::Vector(VectorFn::Lerp) => types == [Type::Vector, Type::Vector, Type::Number],
        Op::Component(_) | Op::Vector(_) => types.iter().all(|&ty| ty == Type::Vector),
        Op::ByteCount | Op::Read(_) | Op::Write(_) => {
            matches!(types[0], Type::Boxed(ValueKinds::STRING | ValueKinds::BUFFER))
        }
        Op::Length | Op::Call(Callee::Direct(_)) => types[0].is_boxed(),
        Op::GetField(_) | Op::GetMethod(_) | Op::GetIndex | Op::GetKey(_) | Op::Pop => has_table(),
        Op::SetField(_)
        | Op::SetIndex(_)
        | Op::SetKey
        | Op::ReplaceField(_)
        | Op::ReplaceIndex
        | Op::SetMetatable
        | Op::Append => has_table() && all_boxed(&types[types.len() - 1..]),
        Op::GetOwn(_) | Op::GetMetamethod(_) => has_table(),
        Op::GetRaw | Op::GetElement | Op::RawLength | Op::IsPlainlyIterable => has_table(),
        Op::ArraySize | Op::HasShape(_) | Op::TakesStores { .. } | Op::GetSlot(..) => has_table(),
        Op::GetWithin | Op::GetLanes => has_table() && types[1].range().is_some(),
        Op::SetLanes => has_table() && types[1].range().is_some() && types[2] == Type::Lanes,
        Op::Splat => types[0] == Type::Number || types[0].is_boxed(),
        Op::HasNoNan => types == [Type::Lanes],
        Op::SetSlot(_) => has_table() && types[1].is_boxed(),
        Op::SetWithin => has_table() && types[1].range().is_some() && types[2].is_boxed(),
        Op::NewCell | Op::NewClosure(_) | Op::NewTable { .. } => all_boxed(types),
        Op::Is(_) | Op::IsTruthy | Op::IsSame | Op::SetStatic(_) | Op::SetCell | Op::GetCell | Op::Put(_) => {
            all_boxed(types)
        }
        Op::Call(_) => types[0].is_boxed() && types[1].range().is_some() && all_boxed(&types[2..]),
        _ => true,
    }
}

/// What the node lacks for the times when it fails, allocates or calls.
fn missing_slow_path(node: &Node, types: &[Type]) -> Option<&'static str> {
    let exit = node.exit.is_none().then_some("an exit");
    let site = node.site.is_none().then_some("a site");
    let either = (node.exit.is_some() == node.site.is_some()).then_some("either an exit or a site");
    match node.op {
        Op::Guard | Op::Check | Op::ToInt | Op::Length | Op::GetSlot(..) | Op::GetWithin => exit,
        Op::GetOwn(_) | Op::GetMetamethod(_) | Op::Vector(VectorFn::Clamp) => exit,
        Op::Box if types[0].allocates_when_boxed() => site,
        Op::ReboxField(_) | Op::ReboxElement => site,
        Op::NewCell | Op::NewClosure(_) | Op::NewTable { .. } | Op::CopyTemplate(_) | Op::Call(_) => site,
        Op::Compare(_) | Op::Arithmetic(_) if types[0].is_boxed() => either,
        Op::GetField(_) | Op::GetMethod(_) | Op::GetIndex | Op::GetKey(_) | Op::Pop | Op::Append => either,
        Op::SetField(_) | Op::SetIndex(_) | Op::SetKey | Op::ReplaceField(_) | Op::ReplaceIndex => either,
        Op::SetMetatable => either,
        _ => None,
    }
}
