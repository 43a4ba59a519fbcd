//! Sets up the VM, loads chunks into it, and runs the main one.
//!
//! The VM throws with `longjmp`, so throughout the oracle nothing with a destructor is live across a call that throws.

use std::ffi::{CStr, CString, OsString, c_int};
use std::fs;
use std::io;
use std::path::Path;
use std::sync::OnceLock;

use mlua::ffi::{self, lua_State};

use crate::{globals, module_path, require};

/// The command turns on every flag. These are the ones of release 0.735 that change behaviour or speed and that
/// mlua's later release still has; flags added since stay off.
const FLAGS: &[&str] = &[
    "LuauBackedgeHeapCheck",
    "LuauBytecodeCostModel",
    "LuauCallFeedback",
    "LuauCodeGenFastpcall",
    "LuauCodegenBufferInteger",
    "LuauCodegenInteger3",
    "LuauCodegenIntegerCompare",
    "LuauCodegenPropagateFallbackTags",
    "LuauCompileConcatTargetTop",
    "LuauCompileEmitVectorDouble",
    "LuauCompileFastpcall",
    "LuauCompileIifeInline",
    "LuauCostModel",
    "LuauCyclicRequireShortCircuit",
    "LuauEmitCallFeedback",
    "LuauExportValueSyntax",
    "LuauExportedTypesParticipateInScc",
    "LuauFastpcall",
    "LuauIntegerBufferFastcalls",
    "LuauIntegerFastcalls",
    "LuauIntegerLibrary",
    "LuauIntegerType2",
    "LuauNewPointerEncode",
    "LuauNoDuplicateBinaryPrefix",
    "LuauOptimizeExportTable",
    "LuauPcallOptimize",
    "LuauPromoteProto",
    "LuauRbsConfigAliasResolution",
    "LuauSelfIsSelfAndAlwaysSelf",
    "LuauSingleTypeOptionalPackReturnsAttributeParens",
    "LuauTableMoveTimeoutFix",
    "LuauVirtualBcBuilder",
];

static SETTINGS: OnceLock<Settings> = OnceLock::new();

#[derive(Clone, Copy)]
pub struct Settings {
    pub level: u8,
    pub native: bool,
}

/// Runs `file`. The error is the text for standard error.
pub fn run(settings: Settings, file: &Path, arguments: &[OsString]) -> Result<(), Vec<u8>> {
    SETTINGS.get_or_init(|| settings);
    for flag in FLAGS {
        // A release that no longer knows a flag has made its behaviour permanent.
        let _ = mlua::Lua::set_fflag(flag, true);
    }
    let cannot_open = || format!("Error opening {}\n", file.display()).into_bytes();
    let source = read_source(file).map_err(|_| cannot_open())?;
    let name = CString::new(module_path::chunk_name(file)).map_err(|_| cannot_open())?;
    let count = c_int::try_from(arguments.len()).map_err(|_| b"too many arguments\n")?;

    // SAFETY: the state is new and never closed, the thread is anchored on its stack, and room is made for the
    // arguments before they are pushed.
    unsafe {
        let state = ffi::luaL_newstate();
        if settings.native {
            if ffi::luau_codegen_supported() == 0 {
                return Err(b"this machine cannot run the official native code\n".to_vec());
            }
            ffi::luau_codegen_create(state);
        }
        ffi::luaL_openlibs(state);
        globals::install(state);
        require::install(state);
        ffi::luaL_sandbox_(state);

        let thread = ffi::lua_newthread(state);
        ffi::luaL_sandboxthread(thread);
        if !load(thread, &name, &source) {
            return Err(describe_failure(thread, ffi::LUA_ERRSYNTAX));
        }
        make_native(thread);
        ffi::lua_rawcheckstack(thread, count);
        for argument in arguments.iter().map(|argument| argument.as_encoded_bytes()) {
            ffi::lua_pushlstring_(thread, argument.as_ptr().cast(), argument.len());
        }
        match ffi::lua_resume_(thread, std::ptr::null_mut(), count) {
            ffi::LUA_OK => Ok(()),
            status => Err(describe_failure(thread, status)),
        }
    }
}

/// Reads a source file without its `#!` line, keeping the line numbers.
pub fn read_source(file: &Path) -> io::Result<Vec<u8>> {
    let mut source = fs::read(file)?;
    if source.starts_with(b"#!") {
        source.drain(..source.iter().position(|&byte| byte == b'\n').unwrap_or(source.len()));
    }
    Ok(source)
}

/// Pushes the compiled chunk, or else the syntax error and gives false. Never throws.
///
/// # Safety
/// `thread` is live and has a free stack slot.
pub unsafe fn load(thread: *mut lua_State, name: &CStr, source: &[u8]) -> bool {
    let mut options = ffi::lua_CompileOptions::default();
    options.optimizationLevel = SETTINGS.get().map_or(1, |settings| settings.level.into());
    options.typeInfoLevel = 1;
    // SAFETY: the caller vouches for the thread, and the bytecode comes from the VM's own compiler.
    unsafe {
        let bytecode = ffi::luau_compile(source, options);
        ffi::luau_load(thread, name.as_ptr(), bytecode.as_ptr().cast(), bytecode.len(), 0) == 0
    }
}

/// Turns a chunk into native code, if that was asked for.
///
/// # Safety
/// `thread` is live and has a Luau function on top of its stack.
pub unsafe fn make_native(thread: *mut lua_State) {
    if SETTINGS.get().is_some_and(|settings| settings.native) {
        // SAFETY: the caller vouches for the stack, and `run` made the code generator under the same setting.
        unsafe { ffi::luau_codegen_compile(thread, -1) }
    }
}

/// # Safety
/// `thread` is live and has just stopped with `status`.
unsafe fn describe_failure(thread: *mut lua_State, status: c_int) -> Vec<u8> {
    // SAFETY: after an error its value is on top of the stack, and both C strings are copied at once.
    unsafe {
        let message = match status {
            ffi::LUA_YIELD => c"thread yielded unexpectedly",
            _ if ffi::lua_isstring(thread, -1) != 0 => CStr::from_ptr(ffi::lua_tostring(thread, -1)),
            _ => c"",
        };
        [message.to_bytes(), b"\nstacktrace:\n", CStr::from_ptr(ffi::lua_debugtrace(thread)).to_bytes()].concat()
    }
}
