//! Quick entries for library functions, which handle a common case without a frame or a [`Call`](crate::Call).
//!
//! Each gives up on anything unusual, so coercions and errors are the library's alone.

use luauc_abi::Ptr;
use luauc_abi::frame::Frame;

use crate::global::{state, transfer};
use crate::{Function, Result, Table, Value, heap, native};

pub trait Shortcut {
    /// It makes an object, and so must give way when a collection is due.
    const ALLOCATES: bool = false;

    /// The results for `count` arguments, of which these are the first. With none given, nothing may have changed, and
    /// the function itself runs.
    fn apply(count: u32, arguments: [Value; 4]) -> Option<Results>;
}

#[derive(Clone, Copy)]
pub enum Results {
    Nothing,
    One(Value),
    Two(Value, Value),
    /// All the arguments.
    Same,
}

impl<T: Into<Value>> From<T> for Results {
    #[inline(always)]
    fn from(value: T) -> Results {
        Results::One(value.into())
    }
}

unsafe extern "C" fn entry<S: Shortcut>(
    parent: *mut Frame,
    this: Value,
    count: u32,
    a: Value,
    b: Value,
    c: Value,
) -> Value {
    let arguments = [a, b, c, if count > 3 { transfer()[3] } else { Value::NIL }];
    // Only the function's own entry collects.
    let results = if S::ALLOCATES && heap::is_collection_due() { None } else { S::apply(count, arguments) };
    let (first, count) = match results {
        Some(Results::Nothing) => (Value::NIL, 0),
        Some(Results::One(only)) => (only, 1),
        Some(Results::Two(first, second)) => {
            transfer()[1] = second;
            (first, 2)
        }
        Some(Results::Same) => {
            (transfer()[1], transfer()[2]) = (b, c);
            (a, count)
        }
        // SAFETY: the arguments are passed on as they came.
        None => return unsafe { native::entry(parent, this, count, a, b, c) },
    };
    state().result_count = count;
    first
}

impl Function {
    /// Makes every call of this library function try `S` first.
    #[inline]
    pub fn with_shortcut<S: Shortcut>(self) -> Function {
        assert!(self.is_native());
        self.raw().code = Ptr(entry::<S> as *mut u8);
        self
    }
}

/// A number that is whole and fits.
#[inline(always)]
pub fn int(value: Value) -> Option<i32> {
    crate::number::exact_i32(value.as_number()?)
}

/// A whole number that is not negative.
#[inline(always)]
pub fn size(value: Value) -> Option<usize> {
    usize::try_from(int(value)?).ok()
}

/// A number as `bit32` takes it.
#[inline(always)]
pub fn bits(value: Value) -> Option<u32> {
    value.as_number().map(crate::number::to_u32)
}

/// The library function at a path such as `math.abs`, if it is there.
#[inline(never)]
pub fn find(table: Table, path: &str) -> Result<Option<Function>> {
    let member = |table: Value, name| table.as_table().map_or(Ok(Value::NIL), |table| table.get_named(name));
    Ok(path.split('.').try_fold(table.into(), member)?.as_function().filter(|function| function.is_native()))
}

/// Gives shortcuts to functions in a table, and evaluates to a `Result`. Each row has the function's path, the numbers of
/// arguments that it takes here, `ALLOCATES` if it does, and the [`Results`]. A `?` in those gives up.
#[macro_export]
macro_rules! add_shortcuts {
    ($table:expr; $($path:literal, $counts:pat $(, $flag:ident)? => |$count:pat_param, $arguments:pat_param| $results:expr;)*) => {
        Ok(())$(.and_then(|()| {
            struct Row;

            impl $crate::shortcut::Shortcut for Row {
                $(const $flag: bool = true;)?

                #[inline(always)]
                fn apply(count: u32, arguments: [$crate::Value; 4]) -> Option<$crate::shortcut::Results> {
                    let ($count, $arguments) = matches!(count, $counts).then_some((count, arguments))?;
                    Some($results.into())
                }
            }

            $crate::shortcut::find($table, $path).map(|found| _ = found.map($crate::Function::with_shortcut::<Row>))
        }))*
    };
}
