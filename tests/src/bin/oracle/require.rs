//! Gives the VM's own `require` the file system, and runs each module in a thread with globals of its own.

use std::cell::RefCell;
use std::ffi::{CStr, c_char, c_int, c_void};
use std::path::Path;
use std::{fs, ptr};

use mlua::ffi::{
    self, lua_State, luarequire_ConfigStatus as ConfigStatus, luarequire_NavigateResult as Step,
    luarequire_WriteResult as Written,
};

use crate::module_path::{self, Lookup, ModulePath};
use crate::vm;

type Thread = *mut lua_State;
type Context = *mut c_void;

thread_local! {
    /// Where the VM has got to in following a path.
    static CURRENT: RefCell<ModulePath> = RefCell::default();
}

/// # Safety
/// `state` is live and its globals are not yet frozen.
pub unsafe fn install(state: Thread) {
    // SAFETY: the caller vouches for the state, and no callback reads the context.
    unsafe { ffi::luaopen_require(state, configure, ptr::null_mut()) }
}

unsafe extern "C-unwind" fn configure(configuration: *mut ffi::luarequire_Configuration) {
    let callbacks = ffi::luarequire_Configuration {
        is_require_allowed,
        reset,
        jump_to_alias,
        to_alias_override: None,
        to_alias_fallback: None,
        to_parent,
        to_child,
        is_module_present,
        get_chunkname,
        get_loadname: get_absolute_file,
        get_cache_key: get_absolute_file,
        get_config_status,
        get_alias: None,
        get_config: Some(get_config),
        get_luau_config_timeout: None,
        load,
    };
    // SAFETY: the VM passes room for one configuration.
    unsafe { configuration.write(callbacks) }
}

fn current() -> ModulePath {
    CURRENT.with_borrow(ModulePath::clone)
}

fn move_to(path: Option<ModulePath>) -> Step {
    let Some(path) = path else { return Step::NotFound };
    let step = match path.look_up() {
        Lookup::Missing => Step::NotFound,
        Lookup::Ambiguous => Step::Ambiguous,
        Lookup::Folder | Lookup::File(_) => Step::Success,
    };
    CURRENT.set(path);
    step
}

/// # Safety
/// `pointer` is a C string.
unsafe fn text(pointer: *const c_char) -> String {
    // SAFETY: the caller vouches for the pointer.
    unsafe { CStr::from_ptr(pointer) }.to_string_lossy().into_owned()
}

unsafe extern "C-unwind" fn is_require_allowed(_: Thread, _: Context, chunk: *const c_char) -> bool {
    // SAFETY: the VM passes a C string.
    unsafe { text(chunk) }.starts_with('@')
}

unsafe extern "C-unwind" fn reset(_: Thread, _: Context, chunk: *const c_char) -> Step {
    // SAFETY: the VM passes a C string.
    move_to(unsafe { text(chunk) }.strip_prefix('@').map(|file| ModulePath::of_file(Path::new(file))))
}

unsafe extern "C-unwind" fn jump_to_alias(_: Thread, _: Context, path: *const c_char) -> Step {
    // SAFETY: the VM passes a C string.
    let path = unsafe { text(path) };
    move_to(Some(Path::new(&path)).filter(|path| path.is_absolute()).map(ModulePath::of_file))
}

extern "C-unwind" fn to_parent(_: Thread, _: Context) -> Step {
    match move_to(current().parent()) {
        // A file named like the folder does not stop a path from passing up through it.
        Step::Ambiguous => Step::Success,
        step => step,
    }
}

unsafe extern "C-unwind" fn to_child(_: Thread, _: Context, name: *const c_char) -> Step {
    // SAFETY: the VM passes a C string.
    move_to(current().child(&unsafe { text(name) }))
}

extern "C-unwind" fn is_module_present(_: Thread, _: Context) -> bool {
    current().file().is_some()
}

extern "C-unwind" fn get_config_status(_: Thread, _: Context) -> ConfigStatus {
    match current().configurations() {
        [None, None] => ConfigStatus::Absent,
        [Some(_), None] => ConfigStatus::PresentJson,
        [None, Some(_)] => ConfigStatus::PresentLuau,
        [Some(_), Some(_)] => ConfigStatus::Ambiguous,
    }
}

/// Defines a callback that hands the VM the bytes of `$answer`, an `Option<Vec<u8>>`.
macro_rules! answer_with {
    ($name:ident, $answer:expr) => {
        unsafe extern "C-unwind" fn $name(
            _: Thread,
            _: Context,
            to: *mut c_char,
            room: usize,
            size: *mut usize,
        ) -> Written {
            let Some(mut bytes) = $answer else { return Written::Failure };
            bytes.push(0);
            let fits = bytes.len() <= room;
            // SAFETY: the VM passes `room` writable bytes and a place for the size.
            unsafe {
                size.write(bytes.len() - usize::from(fits));
                if fits {
                    to.copy_from_nonoverlapping(bytes.as_ptr().cast(), bytes.len());
                }
            }
            if fits { Written::Success } else { Written::BufferTooSmall }
        }
    };
}

answer_with!(get_chunkname, current().file().map(|file| module_path::chunk_name(&file).into_bytes()));
answer_with!(
    get_absolute_file,
    current().file().map(|file| module_path::absolute(&file).into_os_string().into_encoded_bytes())
);
answer_with!(get_config, current().configurations().into_iter().flatten().find_map(|file| fs::read(file).ok()));

unsafe extern "C-unwind" fn load(
    caller: Thread,
    _: Context,
    _: *const c_char,
    chunk: *const c_char,
    file: *const c_char,
) -> c_int {
    // SAFETY: the VM passes a live thread with free slots, and C strings. The module's thread is anchored on the
    // caller's stack, and the source is dropped before anything can throw.
    unsafe {
        // A child of the main thread starts from the shared libraries rather than from the caller's globals.
        let root = ffi::lua_mainthread(caller);
        let module = ffi::lua_newthread(root);
        ffi::lua_xmove(root, caller, 1);
        ffi::luaL_sandboxthread(module);

        let loaded =
            vm::read_source(Path::new(&text(file))).ok().map(|source| vm::load(module, CStr::from_ptr(chunk), &source));
        match loaded {
            None => ffi::luaL_error(caller, c"could not read file '%s'".as_ptr(), file),
            // The command hands the text of a syntax error back as the module's value.
            Some(false) => {}
            Some(true) => run_module(caller, module),
        }
        ffi::lua_xmove(module, caller, 1);
        ffi::lua_replace(caller, -2);
        1
    }
}

/// Leaves the module's one result on its own stack, or throws in `caller`.
///
/// # Safety
/// `caller` is inside `load`, and `module` holds just its chunk.
unsafe fn run_module(caller: Thread, module: Thread) {
    // SAFETY: the caller vouches for both threads, and the only format directive is `%s` with a C string.
    unsafe {
        if ffi::lua_usesexport(module, -1) != 0 {
            ffi::luarequire_createplaceholder(caller);
        }
        vm::make_native(module);
        let complaint = match ffi::lua_resume_(module, caller, 0) {
            ffi::LUA_OK if ffi::lua_gettop(module) == 1 => return,
            ffi::LUA_OK => c"module must return a single value",
            ffi::LUA_YIELD => c"module can not yield",
            _ if ffi::lua_isstring(module, -1) == 0 => c"unknown error while running module",
            _ => ffi::luaL_error(caller, c"error while running module: %s".as_ptr(), ffi::lua_tostring(module, -1)),
        };
        ffi::luaL_error(caller, c"%s".as_ptr(), complaint.as_ptr())
    }
}
