//! Checks the invariants of a fast body:
//!
//! - Predecessors and successors agree, and a block that a branch leads to has no other predecessor.
//! - Phis come first in their block, and have one input of their own type for each predecessor.
//! - Every value is a constant, or is defined once and before each use on every path, also in exits and sites.
//! - Operands are held in the way that their operation expects, and one that can fail has an exit or a site.

use super::{BlockId, Body, Callee, End, Graph, Op, Type, Value};
use crate::ValueKinds;

pub fn verify(body: &Body) -> Result<(), String> {
    let graph = Graph::of(body);
    let mut places = vec![None; body.nodes.len()];
    for &block in &body.order {
        for (position, value) in body[block].nodes.iter().enumerate() {
            if places[value.index()].replace((block, position)).is_some() {
                return Err(format!("v{} is placed twice", value.0));
            }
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
        verify_edges(body, block)?;
        let (nodes, predecessors) = (&body[block].nodes, &body[block].predecessors);
        for (position, &value) in nodes.iter().enumerate() {
            let node = &body[value];
            if node.op != Op::Phi {
                body.uses(value).try_for_each(|used| require_defined(used, block, position))?;
            } else if node.inputs.len() != predecessors.len()
                || (position > 0 && body[nodes[position - 1]].op != Op::Phi)
            {
                return Err(format!("the phi v{} does not fit its block", value.0));
            } else {
                node.inputs
                    .iter()
                    .zip(predecessors)
                    .try_for_each(|(&used, &from)| require_defined(used, from, usize::MAX))?;
            }
            if !is_well_typed(body, value) {
                return Err(format!("v{} ({:?}) has the wrong operands", value.0, node.op));
            }
        }
        body.end_uses(block).into_iter().try_for_each(|used| require_defined(used, block, usize::MAX))?;
    }
    Ok(())
}

fn verify_edges(body: &Body, block: BlockId) -> Result<(), String> {
    let is_sound = match body[block].end {
        End::Jump(target) => body[target].predecessors.contains(&block),
        End::Branch(value, then, otherwise) => {
            body[value].ty == Type::Bool && [then, otherwise].iter().all(|&target| body[target].predecessors == [block])
        }
        End::Return(value) => body[value].ty.is_boxed(),
        End::Leave(_) => true,
        End::Unreachable => false,
    };
    let is_reached = body[block].predecessors.iter().all(|&from| body[from].end.successors().contains(&block));
    if is_sound && is_reached { Ok(()) } else { Err(format!("b{} has a wrong end or wrong predecessors", block.0)) }
}

fn is_well_typed(body: &Body, value: Value) -> bool {
    let node = &body[value];
    let types: Vec<Type> = node.inputs.iter().map(|&input| body[input].ty).collect();
    let are_held_alike =
        |a: Type, b: Type| (a.is_boxed() && b.is_boxed()) || (a.range().is_some() && b.range().is_some()) || a == b;
    let all_boxed = |types: &[Type]| types.iter().all(|ty| ty.is_boxed());
    let may_fail = node.exit.is_some() != node.site.is_some();
    let has_table = || types[0].is_within(Type::TABLE) || (types[0].is_boxed() && node.site.is_some());
    match node.op {
        Op::Phi => types.iter().all(|ty| ty.is_within(node.ty)),
        Op::Guard => are_held_alike(types[0], node.ty) && node.exit.is_some(),
        Op::Narrow => are_held_alike(types[0], node.ty),
        Op::Check => types == [Type::Bool] && node.exit.is_some(),
        Op::Box => {
            matches!(types[0], Type::Number | Type::Bool) || (types[0].allocates_when_boxed() && node.site.is_some())
        }
        Op::Unbox => types[0].is_within(node.ty.boxed()),
        Op::ToNumber | Op::Wrap | Op::Bit(_) | Op::Character | Op::Vararg | Op::IsBelow => {
            types.iter().all(|ty| ty.range().is_some())
        }
        Op::ToInt => types == [Type::Number] && node.exit.is_some(),
        Op::Math(_) | Op::Math2(_) => types.iter().all(|&ty| are_held_alike(ty, node.ty)),
        Op::Truncate | Op::MakeVector => types.iter().all(|&ty| ty == Type::Number),
        Op::Not => types == [Type::Bool],
        Op::Select => types[0] == Type::Bool && types[1..].iter().all(|&ty| are_held_alike(ty, node.ty)),
        Op::Compare(_) | Op::Arithmetic(_) => are_held_alike(types[0], types[1]) && (!types[0].is_boxed() || may_fail),
        Op::Lane(_) | Op::Vector(_) => types.iter().all(|&ty| ty == Type::Vector),
        Op::ByteCount | Op::Read(_) | Op::Write(_) => {
            matches!(types[0], Type::Boxed(ValueKinds::STRING | ValueKinds::BUFFER))
        }
        Op::Length => types[0].is_boxed() && node.exit.is_some(),
        Op::GetField(_) | Op::GetMethod(_) | Op::GetIndex | Op::GetKey | Op::Pop => has_table() && may_fail,
        Op::SetField(_)
        | Op::SetIndex(_)
        | Op::SetKey
        | Op::ReplaceField(_)
        | Op::ReplaceIndex
        | Op::SetMetatable
        | Op::Append => has_table() && may_fail && all_boxed(&types[types.len() - 1..]),
        Op::GetRaw | Op::GetElement | Op::RawLength | Op::IsPlainlyIterable => has_table(),
        Op::ArraySize | Op::HasShape(_) | Op::TakesStores { .. } => has_table(),
        Op::GetSlot(..) => has_table() && node.exit.is_some(),
        Op::GetWithin => has_table() && types[1].range().is_some() && node.exit.is_some(),
        Op::SetSlot(_) => has_table() && types[1].is_boxed(),
        Op::SetWithin => has_table() && types[1].range().is_some() && types[2].is_boxed(),
        Op::NewCell | Op::NewClosure(_) | Op::NewTable { .. } => all_boxed(&types) && node.site.is_some(),
        Op::Is(_) | Op::IsTruthy | Op::IsSame | Op::SetStatic(_) | Op::SetCell | Op::GetCell | Op::Put(_) => {
            all_boxed(&types)
        }
        Op::Call(Callee::Direct(_)) => types[0].is_boxed() && node.site.is_some(),
        Op::Call(_) => {
            types[0].is_boxed() && types[1].range().is_some() && all_boxed(&types[2..]) && node.site.is_some()
        }
        _ => true,
    }
}
