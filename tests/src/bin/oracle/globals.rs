//! `loadstring` and `collectgarbage`, which the `luau` command adds to the standard libraries.

use std::ffi::{CStr, c_int};
use std::slice;

use mlua::ffi::{self, lua_State};

use crate::vm;

/// # Safety
/// `state` is live and its globals are not yet frozen.
pub unsafe fn install(state: *mut lua_State) {
    let functions: [(&CStr, ffi::lua_CFunction); 2] =
        [(c"loadstring", loadstring), (c"collectgarbage", collectgarbage)];
    for (name, function) in functions {
        // SAFETY: the caller vouches for the state, and the name is static.
        unsafe {
            ffi::lua_pushcfunctiond(state, function, name.as_ptr());
            ffi::lua_setglobal(state, name.as_ptr());
        }
    }
}

unsafe extern "C-unwind" fn loadstring(state: *mut lua_State) -> c_int {
    // SAFETY: the VM calls this with a live thread and free slots; both strings stay on its stack meanwhile.
    unsafe {
        let mut length = 0;
        let text = ffi::luaL_checklstring(state, 1, &mut length);
        let name = CStr::from_ptr(ffi::luaL_optstring(state, 2, text));
        // Loaded code shares the caller's globals and may replace a builtin behind the bytecode's back.
        ffi::lua_setsafeenv(state, ffi::LUA_ENVIRONINDEX, 0);
        if vm::load(state, name, slice::from_raw_parts(text.cast(), length)) {
            1
        } else {
            ffi::lua_pushnil(state);
            ffi::lua_pushvalue(state, -2);
            2
        }
    }
}

unsafe extern "C-unwind" fn collectgarbage(state: *mut lua_State) -> c_int {
    // SAFETY: the VM calls this with a live thread and free slots, and the message holds no format directive.
    unsafe {
        match CStr::from_ptr(ffi::luaL_optstring(state, 1, c"collect".as_ptr())).to_bytes() {
            b"count" => {
                ffi::lua_pushnumber(state, ffi::lua_gc(state, ffi::LUA_GCCOUNT, 0).into());
                1
            }
            b"collect" => {
                ffi::lua_gc(state, ffi::LUA_GCCOLLECT, 0);
                0
            }
            _ => ffi::luaL_error(state, c"collectgarbage must be called with 'count' or 'collect'".as_ptr()),
        }
    }
}
