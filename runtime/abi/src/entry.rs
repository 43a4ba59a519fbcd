//! The functions of the runtime that compiled code calls. The runtime checks its definitions against this list, and
//! the compiler declares them from it.

/// Added to the address of a place in a table, it tells the caller to clear the table's `BARRIER` flag.
pub const CLEARS_BARRIER: usize = 1;

/// Passes the list of entry points to the macro `$then`, as `Variant symbol(Param, …) -> Result, Effect;`.
///
/// An entry that takes a `Frame` may collect and throw, so the frame's site must be set.
#[macro_export]
macro_rules! with_entries {
    ($then:ident) => {
        $then! {
            // Whole operations, with every metamethod and error.
            Add luauc_add(Frame, Value, Value) -> Value, Any;
            Sub luauc_sub(Frame, Value, Value) -> Value, Any;
            Mul luauc_mul(Frame, Value, Value) -> Value, Any;
            Div luauc_div(Frame, Value, Value) -> Value, Any;
            FloorDiv luauc_floor_div(Frame, Value, Value) -> Value, Any;
            Mod luauc_mod(Frame, Value, Value) -> Value, Any;
            Pow luauc_pow(Frame, Value, Value) -> Value, Any;
            Negate luauc_negate(Frame, Value) -> Value, Any;
            Length luauc_length(Frame, Value) -> Value, Any;
            Equal luauc_equal(Frame, Value, Value) -> U32, Any;
            Less luauc_less(Frame, Value, Value) -> U32, Any;
            LessEqual luauc_less_equal(Frame, Value, Value) -> U32, Any;
            Index luauc_index(Frame, Value, Value) -> Value, Any;
            SetIndex luauc_set_index(Frame, Value, Value, Value) -> Void, Any;
            // These two take the number of a field.
            GetField luauc_get_field(Frame, Value, U32) -> Value, Any;
            SetField luauc_set_field(Frame, Value, U32, Value) -> Void, Any;
            Method luauc_method(Frame, Value, Value) -> Value, Any;
            // As `Method`, but keeps the pending results, whose first is the last parameter.
            MethodBeforeResults luauc_method_before_results(Frame, Value, Value, Value) -> Value, Any;
            // These two take their operands from the transfer area.
            Concat luauc_concat(Frame, U32) -> Value, Any;
            Interpolate luauc_interpolate(Frame, U32) -> Value, Any;
            // Converts the start (0), limit (1) or step (2) of a numeric loop.
            LoopNumber luauc_loop_number(Frame, Value, U32) -> Value, Any;
            // These two take a loop's generator, state and control. A generator of `nil` means `next` and of `false`
            // means `ipairs`, over the state with the control as a position. The first has the three as its results.
            // The second has the loop's values, and leaves the new control at `SPARE` in the transfer area.
            IterStart luauc_iter_start(Frame, Value, Value, Value) -> Value, Any;
            IterNext luauc_iter_next(Frame, Value, Value, Value) -> Value, Any;

            // Calls.
            Call luauc_call(Frame, Value, U32, Value, Value, Value) -> Value, Any;
            // Makes room for some values before the pending results, given their first; gives the new count.
            Spread luauc_spread(Frame, U32, Value) -> U32, Any;
            // Makes some values the pending results, and gives the first.
            LoadResults luauc_load_results(Pointer, U32) -> Value, Any;
            // Calls a function with one pointer on a new segment of stack, or throws if the stack has overflowed.
            GrowStack luauc_grow_stack(Frame, Pointer, Pointer) -> Void, Any;

            // Objects. Those that are filled by the caller start as `nil`.
            Refill luauc_refill(Frame, U32) -> Pointer, Any;
            // Shape, slot capacity, array size.
            NewTable luauc_new_table(Frame, U32, U32, U32) -> Value, Any;
            CopyTemplate luauc_copy_template(Frame, U32) -> Value, Any;
            // Stores the pending results, given their first, after that many elements.
            SetList luauc_set_list(Frame, Value, U32, Value) -> Void, Any;
            // Function, capture count.
            NewClosure luauc_new_closure(Frame, U32, U32) -> Value, Any;
            NewCell luauc_new_cell(Frame, Value) -> Value, Any;
            Remember luauc_remember(Value) -> Void, Any;

            // Slow halves of the fast body's operations. They run no code, and answer `MISS` or zero, having changed
            // nothing, where the whole operation would run code or throw.
            // Fields go by their number.
            TryField luauc_try_field(Value, U32) -> Value, Caches;
            TryIndex luauc_try_index(Value, Value) -> Value, Caches;
            TrySetField luauc_try_set_field(Value, U32, Value) -> U32, Any;
            TrySetIndex luauc_try_set_index(Value, Value, Value) -> U32, Any;
            // The address of a value that is present, for a store in its place; otherwise null. The last operand is the
            // new value. The address may have `CLEARS_BARRIER` added.
            PlaceOfField luauc_place_of_field(Value, U32, Value) -> Pointer, Caches;
            PlaceOfIndex luauc_place_of_index(Value, Value, Value) -> Pointer, Caches;
            TrySetMetatable luauc_try_set_metatable(Value, Value) -> U32, Any;
            TryGetMetatable luauc_try_get_metatable(Value) -> Value, Reads;
            // Negative if the table has `__len`. The caller of this and of `RawLength` updates the table's `border`.
            TryLength luauc_try_length(Value) -> I64, Reads;
            TryEqual luauc_try_equal(Value, Value) -> Value, Reads;
            TryAppend luauc_try_append(Value, Value) -> U32, Any;
            // Nonzero if a loop over this table is a loop over its entries.
            IteratesPlainly luauc_iterates_plainly(Value) -> U32, Reads;

            // Pieces of library functions.
            RawGet luauc_raw_get(Value, Value) -> Value, Caches;
            RawLength luauc_raw_length(Value) -> I64, Reads;
            // The position after the next entry, whose key and value go to the transfer area; zero at the end.
            NextEntry luauc_next_entry(Value, U32) -> U32, Any;
            CompareStrings luauc_compare_strings(Value, Value) -> I64, Reads;
            // `type`, or with a nonzero flag `typeof`.
            TypeName luauc_type_name(Value, U32) -> Value, Reads;
            Substring luauc_substring(Frame, Value, I64, I64) -> Value, Any;
            // A string of at most eight bytes, the first of them lowest, and their number.
            PackedString luauc_packed_string(Frame, I64, U32) -> Value, Any;
            // `tostring` of `nil`, a boolean, a number or a string.
            PlainText luauc_plain_text(Frame, Value) -> Value, Any;
            // `tonumber` with one argument.
            ToNumber luauc_to_number(Value) -> Value, Reads;
            Random luauc_random() -> F64, Any;
            RandomBetween luauc_random_between(I64, I64) -> I64, Any;

            // Mathematics. LLVM does not know these names, so it neither folds nor rewrites their calls.
            MathAcos luauc_math_acos(F64) -> F64, Computes;
            MathAsin luauc_math_asin(F64) -> F64, Computes;
            MathAtan luauc_math_atan(F64) -> F64, Computes;
            MathCos luauc_math_cos(F64) -> F64, Computes;
            MathCosh luauc_math_cosh(F64) -> F64, Computes;
            MathExp luauc_math_exp(F64) -> F64, Computes;
            MathLog luauc_math_log(F64) -> F64, Computes;
            MathLog2 luauc_math_log2(F64) -> F64, Computes;
            MathLog10 luauc_math_log10(F64) -> F64, Computes;
            MathSin luauc_math_sin(F64) -> F64, Computes;
            MathSinh luauc_math_sinh(F64) -> F64, Computes;
            MathTan luauc_math_tan(F64) -> F64, Computes;
            MathTanh luauc_math_tanh(F64) -> F64, Computes;
            MathAtan2 luauc_math_atan2(F64, F64) -> F64, Computes;
            MathFmod luauc_math_fmod(F64, F64) -> F64, Computes;
            MathPow luauc_math_pow(F64, F64) -> F64, Computes;

            // Recording a profile, in the words at the pointer. The first takes the key that the value is indexed with,
            // or `MISS`.
            ProbeValue luauc_probe_value(Pointer, Value, Value) -> Void, Any;
            ProbeCallee luauc_probe_callee(Pointer, Value) -> Void, Any;

            // Leaving a fast body. `Leave` gives the function's result, or `MISS` to re-enter at the loop head whose
            // point is at `SPARE` in the transfer area, before the registers. The pending results are then the
            // arguments of a function that reads its varargs.
            Leave luauc_leave(Frame, Pointer) -> Value, Any;
            Restore luauc_restore(Frame, Value) -> U32, Any;
            ResumeInlined luauc_resume_inlined(Frame, Value) -> Value, Any;
            ResumeMetamethod luauc_resume_metamethod(Frame, Value) -> Value, Any;
        }
    };
}

/// The machine types of parameters and results.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    Void,
    Value,
    U32,
    I64,
    F64,
    Pointer,
    Frame,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// Touches no memory but the runtime's own, and returns.
    Computes,
    /// Writes nothing, and returns.
    Reads,
    /// As `Reads`, but may write what no ordinary load or store of compiled code touches: the runtime's own data, the
    /// hash of a string, and the cache of inherited fields, which compiled code reads only with volatile loads.
    Caches,
    Any,
}

pub struct Signature {
    pub symbol: &'static str,
    pub parameters: &'static [Type],
    pub result: Type,
    pub effect: Effect,
}

macro_rules! define_entries {
    ($($name:ident $symbol:ident($($parameter:ident),*) -> $result:ident, $effect:ident;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Entry {
            $($name,)*
        }

        impl Entry {
            pub const fn signature(self) -> Signature {
                match self {
                    $(Entry::$name => Signature {
                        symbol: stringify!($symbol),
                        parameters: &[$(Type::$parameter),*],
                        result: Type::$result,
                        effect: Effect::$effect,
                    },)*
                }
            }
        }
    };
}

with_entries!(define_entries);
