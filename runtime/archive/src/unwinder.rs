//! Stands in for the system's unwinder, which Rust's standard library and glibc name.
//!
//! Nothing unwinds: a Luau error is a return value, and a panic aborts. Every entry point is defined here, so no
//! linker has a reason to bring in the real one, and to find two definitions of `_Unwind_Backtrace`.

use std::ffi::{c_int, c_void};

/// Finds no frames. A stripped executable could not name them, and with this in view the optimiser drops the 300 KB
/// that Rust's panic handler has for reading debug information.
#[unsafe(no_mangle)]
extern "C" fn _Unwind_Backtrace(_visit: *const c_void, _state: *mut c_void) -> c_int {
    const END_OF_STACK: c_int = 5;
    END_OF_STACK
}

/// Windows asks each frame about a fault, and none of Rust's handles one.
#[cfg(windows)]
#[unsafe(no_mangle)]
extern "C" fn _GCC_specific_handler() -> c_int {
    const CONTINUE_SEARCH: c_int = 1;
    CONTINUE_SEARCH
}

macro_rules! never_called {
    ($($name:ident)*) => {$(
        #[unsafe(no_mangle)]
        extern "C" fn $name() -> ! {
            std::process::abort()
        }
    )*};
}

never_called! {
    _Unwind_DeleteException _Unwind_FindEnclosingFunction _Unwind_ForcedUnwind _Unwind_GetCFA _Unwind_GetDataRelBase
    _Unwind_GetGR _Unwind_GetIP _Unwind_GetIPInfo _Unwind_GetLanguageSpecificData _Unwind_GetRegionStart
    _Unwind_GetTextRelBase _Unwind_RaiseException _Unwind_Resume _Unwind_Resume_or_Rethrow _Unwind_SetGR _Unwind_SetIP
    __gcc_personality_v0
}

#[cfg(target_arch = "arm")]
never_called! {
    _Unwind_Complete _Unwind_VRS_Get _Unwind_VRS_Pop _Unwind_VRS_Set __aeabi_unwind_cpp_pr0 __aeabi_unwind_cpp_pr1
    __aeabi_unwind_cpp_pr2 __gnu_unwind_frame
}
