//! How many results each function gives, also where it returns those of another.

use super::{Function, FunctionId, List, Op, Results, Tail};

/// A caller makes a node for each result that it knows of.
const MAX_FORWARDED: usize = 8;

#[derive(Clone, Copy, PartialEq)]
enum Count {
    /// No `return` is known to finish yet.
    Unknown,
    Fixed(usize),
    Varying,
}

impl Count {
    fn join(self, other: Count) -> Count {
        match (self, other) {
            (Count::Unknown, only) | (only, Count::Unknown) => only,
            _ if self == other => self,
            _ => Count::Varying,
        }
    }
}

/// A `return` of some values, and then all that a certain function gives.
struct Forwarding {
    function: usize,
    fixed: usize,
    callee: FunctionId,
}

pub(super) fn count_results(functions: &mut [Function]) {
    let (mut counts, mut forwardings) = (vec![Count::Unknown; functions.len()], Vec::new());
    for (function, Function { code, .. }) in functions.iter().enumerate() {
        for (point, instruction) in code.iter().enumerate() {
            let Op::Return(List { fixed, tail }) = &instruction.op else { continue };
            match (tail, point.checked_sub(1).map(|before| &code[before].op)) {
                (None, _) => counts[function] = counts[function].join(Count::Fixed(fixed.len())),
                (Some(Tail::Results(_)), Some(&Op::Call { certain: Some(callee), results: Results::All(_), .. })) => {
                    forwardings.push(Forwarding { function, fixed: fixed.len(), callee })
                }
                _ => counts[function] = Count::Varying,
            }
        }
    }
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for &Forwarding { function, fixed, callee } in &forwardings {
            let given = match counts[callee.index()] {
                Count::Fixed(count) if fixed + count <= MAX_FORWARDED => Count::Fixed(fixed + count),
                Count::Unknown => Count::Unknown,
                _ => Count::Varying,
            };
            let joined = counts[function].join(given);
            has_changed |= std::mem::replace(&mut counts[function], joined) != joined;
        }
    }
    for (function, count) in functions.iter_mut().zip(counts) {
        function.result_count = if let Count::Fixed(count) = count { Some(count) } else { None };
    }
}
