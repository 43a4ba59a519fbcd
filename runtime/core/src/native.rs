//! How a library function is called, and what it can do with its [`Call`]. Argument checks are in `arguments`.

use luauc_abi::frame::{Frame, REGISTER_ARGUMENTS};
use luauc_abi::state::MAX_VALUES;

use crate::control::frames::{Chain, NativeFrame};
use crate::control::protect::{Catcher, Repeated, call_from_library, call_repeatedly, or_throw};
use crate::control::{continuation, coroutine, stacks};
use crate::global::{copy_values, results, set_results, state, transfer};
use crate::heap::{self, stack};
use crate::{Error, Function, Result, StackLevel, Str, Thread, Value, bytes, ops};

/// The body of a library function.
pub type Native = fn(&mut Call) -> Result<Return>;

/// What a library function gives back. Anything that converts to a [`Value`] converts to one result.
pub enum Return {
    One(Value),
    /// This many of the values pushed last.
    Pushed(usize),
    /// Yields this many of the values pushed last, and returns whatever the coroutine is resumed with.
    Yield(usize),
    /// Made by [`Call::continue_after`].
    Continue,
}

impl Return {
    pub const NONE: Return = Return::Pushed(0);
}

impl<T: Into<Value>> From<T> for Return {
    #[inline(always)]
    fn from(value: T) -> Return {
        Return::One(value.into())
    }
}

/// A running call of a library function. Its arguments, and then whatever it pushes, are roots until it returns.
pub struct Call {
    frame: *mut Frame,
    function: Function,
    /// Where the arguments start on the value stack.
    pub(crate) base: usize,
    pub(crate) count: usize,
}

/// The uniform entry of every library function.
pub(crate) unsafe extern "C" fn entry(
    parent: *mut Frame,
    this: Value,
    count: u32,
    a: Value,
    b: Value,
    c: Value,
) -> Value {
    let mut frame = NativeFrame::new(parent, this);
    let frame = frame.pointer();
    let (base, count) = (stack().len, count as usize);
    match stack().values.get_mut(base..base + REGISTER_ARGUMENTS) {
        Some(places) if count <= REGISTER_ARGUMENTS => (places[0], places[1], places[2]) = (a, b, c),
        _ => take_arguments(frame, count, a, b, c),
    }
    stack().len = base + count;
    heap::safe_point(frame, Value::NIL);

    let (first, count) = match (Call { frame, function: Function::at(this.address()), base, count }.run()) {
        Ok(Return::One(value)) => (value, 1),
        Ok(Return::Pushed(0)) => (Value::NIL, 0),
        Ok(Return::Pushed(2)) => {
            transfer()[1] = stack().values[stack().len - 1];
            (stack().values[stack().len - 2], 2)
        }
        outcome => return finish(frame, base, outcome),
    };
    (stack().len, state().result_count) = (base, count);
    first
}

#[inline(never)]
fn take_arguments(frame: *mut Frame, count: usize, a: Value, b: Value, c: Value) {
    let places = or_throw(frame, stack().extend(count.max(REGISTER_ARGUMENTS)));
    (places[0], places[1], places[2]) = (a, b, c);
    copy_values(&mut places[REGISTER_ARGUMENTS..], &transfer()[REGISTER_ARGUMENTS..count.max(REGISTER_ARGUMENTS)]);
}

/// Gives the first result of a function whose values start at `base`, or throws.
#[inline(never)]
fn finish(frame: *mut Frame, base: usize, outcome: Result<Return>) -> Value {
    let (outcome, base) = match outcome {
        Ok(Return::Continue) => run_continuations(frame, base),
        _ => (outcome, base),
    };
    let end = std::mem::replace(&mut stack().len, base);
    let pushed = |count: usize| match count {
        ..=MAX_VALUES => Ok(set_results(&stack().values[end - count..end])),
        _ => Err(Error::runtime("stack overflow")),
    };
    let first = outcome.and_then(|outcome| match outcome {
        Return::One(value) => {
            state().result_count = 1;
            Ok(value)
        }
        Return::Pushed(count) => pushed(count),
        Return::Yield(count) => coroutine::yield_results(frame, pushed(count)?),
        Return::Continue => unreachable!("the last continuation gave something else"),
    });
    or_throw(frame, first)
}

/// Gives the outcome of the last, and where its values start: a coroutine may be resumed from another depth.
#[cold]
#[inline(never)]
fn run_continuations(frame: *mut Frame, mut base: usize) -> (Result<Return>, usize) {
    loop {
        let end = std::mem::replace(&mut stack().len, base);
        let (callee, next) = (stack().values[end - 2], stack().values[end - 1]);
        let count = stack().values[end - 3].as_number().expect("`continue_after_call` pushed the count") as usize;
        let mut arguments = [Value::NIL; REGISTER_ARGUMENTS];
        arguments[..count].copy_from_slice(&stack().values[end - 3 - count..end - 3]);
        let outcome = continuation::call_for(frame.cast(), callee, (count as u32, arguments), next, &mut base)
            .and_then(|function| Call { frame, function, base, count: stack().len - base }.run());
        if !matches!(outcome, Ok(Return::Continue)) {
            return (outcome, base);
        }
    }
}

impl Call {
    #[inline(always)]
    fn run(mut self) -> Result<Return> {
        let body = self.function.native_info().body;
        stacks::with_stack_room(stacks::LIBRARY_ROOM, || body(&mut self))
    }

    /// The closure being called.
    #[inline]
    pub fn function(&self) -> Function {
        self.function
    }

    /// Adds a result, or a value to keep alive.
    #[inline]
    pub fn push(&mut self, value: impl Into<Value>) -> Result<()> {
        stack().extend(1)?[0] = value.into();
        Ok(())
    }

    #[inline]
    pub fn push_all(&mut self, values: &[Value]) -> Result<()> {
        copy_values(stack().extend(values.len())?, values);
        Ok(())
    }

    /// Adds all that `values` gives.
    #[inline]
    pub fn push_each(&mut self, values: impl ExactSizeIterator<Item = Value>) -> Result<()> {
        stack().extend(values.len())?.iter_mut().zip(values).for_each(|(place, value)| *place = value);
        Ok(())
    }

    /// Whether `count` more values can be pushed, and then passed on to a Luau function.
    #[inline]
    pub fn stack_can_hold(&self, count: usize) -> bool {
        count <= stack().values.len() - stack().len && stacks::can_hold_list(count)
    }

    /// Keeps a handle alive until this call returns.
    #[inline]
    pub fn keep<T: Into<Value> + Copy>(&mut self, handle: T) -> Result<T> {
        self.push(handle).map(|()| handle)
    }

    /// Removes and gives the value pushed last.
    #[inline]
    pub fn pop(&mut self) -> Value {
        assert!(stack().len > self.base + self.count);
        stack().len -= 1;
        stack().values[stack().len]
    }

    /// The last `count` values among the arguments and those pushed.
    #[inline]
    pub fn last(&mut self, count: usize) -> &mut [Value] {
        let own = &mut stack().values[self.base..stack().len];
        let start = own.len() - count;
        &mut own[start..]
    }

    /// Returns exactly these values.
    #[inline]
    pub fn results<const COUNT: usize>(&mut self, values: [Value; COUNT]) -> Result<Return> {
        self.push_all(&values).map(|()| Return::Pushed(COUNT))
    }

    /// Ends this function with a call of `callee`, across which the coroutine can yield. Then the library function
    /// `next` takes its place, with what `pcall(callee)` would give as its arguments.
    pub fn continue_after(&mut self, callee: Function, next: Function) -> Result<Return> {
        self.continue_after_call(callee, &[], next)
    }

    /// As [`Call::continue_after`], with at most three arguments for `callee`.
    pub fn continue_after_call(&mut self, callee: Function, arguments: &[Value], next: Function) -> Result<Return> {
        assert!(next.is_native() && arguments.len() <= REGISTER_ARGUMENTS);
        self.push_all(arguments)?;
        self.push_all(&[arguments.len().into(), callee.into(), next.into()]).map(|()| Return::Continue)
    }

    /// An error with the position of this function's caller.
    #[cold]
    pub fn error(&self, message: impl AsRef<[u8]>) -> Error {
        Error::with_text([&self.position(1), message.as_ref()].concat())
    }

    /// As [`Call::error`], for a message that quotes a string of any length.
    #[cold]
    pub fn formatted_error(&self, parts: &[&[u8]]) -> Error {
        self.error(bytes::formatted(parts))
    }

    /// The active calls of the running coroutine. Level 0 is this function.
    pub fn levels(&self) -> impl Iterator<Item = StackLevel> {
        Chain::in_place(self.frame).levels()
    }

    /// `file:line: ` for a level that is a Luau function, and otherwise nothing.
    pub fn position(&self, level: usize) -> Vec<u8> {
        self.levels().nth(level).map(|level| level.position()).unwrap_or_default()
    }

    /// Runs Luau code, and gives the first result.
    #[inline]
    pub fn call(&mut self, callee: impl Into<Value>, arguments: &[Value]) -> Result<Value> {
        call_from_library(self.frame, Catcher::Relay, callee.into(), arguments)
    }

    /// Runs Luau code: lets `work` call a function without the cost of catching each time. An error in the function
    /// abandons `work`, which therefore owns nothing that needs dropping.
    #[inline]
    pub fn call_repeatedly(
        &mut self,
        function: Function,
        work: impl FnOnce(&Call, Repeated) -> Result<()> + Copy,
    ) -> Result<()> {
        let this = &*self;
        call_repeatedly(this.frame, function, move |repeated| work(this, repeated))
    }

    /// Runs Luau code, pushes all the results, and gives their number.
    pub fn call_and_push(&mut self, callee: impl Into<Value>, arguments: &[Value]) -> Result<usize> {
        let first = self.call(callee, arguments)?;
        self.push_results(first)
    }

    /// As [`Call::call_and_push`], for an error that will be handled here: no outer `xpcall` hears of it.
    pub fn try_call_and_push(&mut self, callee: impl Into<Value>, arguments: &[Value]) -> Result<usize> {
        let first = call_from_library(self.frame, Catcher::Pcall, callee.into(), arguments)
            .map_err(|error| Error::with_value(error.into_value()))?;
        self.push_results(first)
    }

    #[inline]
    fn push_results(&mut self, first: Value) -> Result<usize> {
        let values = results(first);
        self.push_all(values).map(|()| values.len())
    }

    /// Runs Luau code: resumes a suspended coroutine with the last `count` values, as [`Call::last`] counts them.
    /// Pushes what it yields or returns, and gives their number. An error is that of the coroutine, if it failed.
    #[inline]
    pub fn resume(&mut self, thread: Thread, count: usize) -> Result<usize> {
        let first = set_results(self.last(count));
        let first = thread.resume(self.frame, first)?;
        self.push_results(first)
    }

    /// Runs Luau code: `object[key]`.
    pub fn index(&mut self, object: impl Into<Value>, key: impl Into<Value>) -> Result<Value> {
        ops::index(self.frame, object.into(), key.into())
    }

    /// Runs Luau code: `object[key] = value`.
    pub fn set_index(
        &mut self,
        object: impl Into<Value>,
        key: impl Into<Value>,
        value: impl Into<Value>,
    ) -> Result<()> {
        ops::set_index(self.frame, object.into(), key.into(), value.into())
    }

    /// Runs Luau code: `a < b`.
    #[inline]
    pub fn less(&mut self, a: Value, b: Value) -> Result<bool> {
        ops::less(self.frame, a, b)
    }

    /// Runs Luau code: `a == b`.
    #[inline]
    pub fn equal(&mut self, a: Value, b: Value) -> Result<bool> {
        ops::equal(self.frame, a, b)
    }

    /// Runs Luau code: `tostring(value)`.
    #[inline]
    pub fn to_text(&mut self, value: Value) -> Result<Str> {
        ops::to_text(self.frame, value)
    }

    /// Runs a full collection, so it counts as running Luau code.
    pub fn collect_garbage(&mut self) {
        heap::collect_fully(self.frame);
    }
}
