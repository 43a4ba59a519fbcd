//! Walking a function's code, with the paths that split and meet in it.

use super::Builder;
use super::state::{Binding, Path};
use crate::ValueKinds;
use crate::code::Point;
use crate::constants::Constant;
use crate::ssa::{BlockId, End, Op, Type, Value};

impl Builder<'_> {
    /// Walks the innermost scope from its start to its end.
    pub(super) fn walk(&mut self) {
        let function = self.scope().function;
        while let Some(instruction) = function.code.get(self.scope().point as usize) {
            let point = self.scope().point;
            if let Some(mut paths) = self.scope_mut().arrivals.remove(&point) {
                paths.extend(self.take_path());
                self.merge_at(paths, point);
            }
            self.end_loops();
            if self.is_open {
                self.instruction(&instruction.op);
            }
            // An instruction moves the point on itself if it does the work of the next one too.
            self.scope_mut().point += 1;
        }
    }

    pub(super) fn close(&mut self, end: End) {
        self.body[self.path.block].end = end;
        self.is_open = false;
    }

    pub(super) fn leave(&mut self) {
        let exit = self.exit();
        self.close(End::Leave(exit));
    }

    /// Sets the current path aside, with its block unfinished.
    pub(super) fn take_path(&mut self) -> Option<Path> {
        let empty = Path::at(self.path.block);
        std::mem::take(&mut self.is_open).then(|| std::mem::replace(&mut self.path, empty))
    }

    /// Makes a path the current one, and tells whether there is any.
    pub(super) fn follow(&mut self, path: Option<Path>) -> bool {
        self.is_open = path.map(|path| self.path = path).is_some();
        self.is_open
    }

    /// Ends the current path, and gives those on which the condition is true and false.
    pub(super) fn split(&mut self, condition: Value) -> (Option<Path>, Option<Path>) {
        let path = self.take_path().expect("control reaches the condition");
        match self.constant_of(condition) {
            Some(Constant::Boolean(true)) => return (Some(path), None),
            Some(_) => return (None, Some(path)),
            None => {}
        }
        let from = path.block;
        let [(then, on_true), (otherwise, on_false)] = [true, false].map(|truth| {
            let block = self.body.new_block(vec![from]);
            self.follow(Some(Path { block, ..path.clone() }));
            self.learn(condition, truth);
            (block, self.take_path())
        });
        self.body[from].end = End::Branch(condition, then, otherwise);
        (on_true, on_false)
    }

    pub(super) fn jump(&mut self, target: Point) {
        if target <= self.scope().point {
            return self.repeat_loop();
        }
        let path = self.take_path();
        self.scope_mut().arrivals.entry(target).or_default().extend(path);
    }

    /// As [`Builder::jump_if`], but a side that a profile has never seen taken becomes an exit.
    pub(super) fn branch(&mut self, condition: Value, when: bool, target: Point) {
        let (function, point) = (self.scope().function, self.scope().point);
        let [always_jumps, never_jumps] = [point + 1, target].map(|side| function.prunes(point, side));
        if always_jumps == never_jumps || self.constant_of(condition).is_some() {
            return self.jump_if(condition, when, target);
        }
        let holds = if when == always_jumps { condition } else { self.not(condition) };
        self.check(holds);
        if always_jumps {
            self.jump(target);
        }
    }

    pub(super) fn jump_if(&mut self, condition: Value, when: bool, target: Point) {
        let (on_true, on_false) = self.split(condition);
        let (taken, passed) = if when { (on_true, on_false) } else { (on_false, on_true) };
        let outcomes = self.scope().function.usage.as_ref().and_then(|usage| usage.outcomes(self.scope().point));
        if let (Some(taken), Some(passed), Some(counts)) = (&taken, &passed, outcomes) {
            [self.body[taken.block].weight, self.body[passed.block].weight] = counts.map(Some);
        }
        if self.follow(taken) {
            self.jump(target);
        }
        self.follow(passed);
    }

    /// Narrows the type of what a condition has tested.
    pub(super) fn learn(&mut self, condition: Value, truth: bool) {
        let Some(&tested) = self.body[condition].inputs.first() else { return };
        let kinds = match (self.body[condition].op, truth) {
            (Op::Not, _) => return self.learn(tested, !truth),
            (Op::Is(Type::Boxed(kinds)), true) => kinds,
            (Op::Is(Type::Boxed(kinds)), false) => !kinds,
            (Op::IsTruthy, true) => !ValueKinds::NIL,
            _ => return,
        } & self.kinds(tested);
        if let Some((_, present)) = self.optional(tested).filter(|_| !kinds.contains(ValueKinds::NIL)) {
            self.refine(tested, present);
        } else if kinds.bits().is_power_of_two() {
            self.narrow(tested, Type::Boxed(kinds));
        }
    }

    /// Makes one path of several that meet before the instruction at `point`.
    pub(super) fn merge_at(&mut self, mut paths: Vec<Path>, point: Point) {
        let (base, live) = (self.scope().base, &self.scope().function.live[point as usize]);
        for path in &mut paths {
            live.zeroes().for_each(|register| path.registers[base + register] = None);
        }
        self.merge(paths);
    }

    pub(super) fn merge(&mut self, mut paths: Vec<Path>) {
        if paths.len() < 2 {
            self.follow(paths.pop());
            return;
        }
        let block = self.body.new_block(paths.iter().map(|path| path.block).collect());
        let checkpoint = paths[0].checkpoint.filter(|&exit| paths.iter().all(|path| path.checkpoint == Some(exit)));
        let registers =
            (0..paths[0].registers.len()).map(|index| self.merge_register(&mut paths, index, block)).collect();
        paths.iter().for_each(|path| self.body[path.block].end = End::Jump(block));
        self.follow(Some(Path { block, registers, results: None, checkpoint }));
    }

    fn merge_register(&mut self, paths: &mut [Path], index: usize, block: BlockId) -> Option<Binding> {
        let first = paths[0].registers[index];
        if paths.iter().all(|path| path.registers[index] == first) {
            return first;
        }
        let value_of = |path: &Path| path.registers[index].map(|binding| binding.value);
        if let Some(value) = value_of(&paths[0]).filter(|&value| paths.iter().all(|path| value_of(path) == Some(value)))
        {
            return Some(Binding { value, refined: value });
        }
        let types = paths
            .iter()
            .map(|path| path.registers[index].map_or(Type::Boxed(ValueKinds::NIL), |binding| self.ty(binding.refined)));
        let ty = types.reduce(Type::join)?;
        let mut inputs = Vec::new();
        for path in paths {
            std::mem::swap(&mut self.path, path);
            let value = self.binding_at(index).refined;
            inputs.push(self.convert(value, ty));
            std::mem::swap(&mut self.path, path);
        }
        let phi = self.body.add(Op::Phi, &inputs, ty);
        self.body[block].nodes.push(phi);
        Some(Binding { value: phi, refined: phi })
    }
}
