//! The compiled program: starting the runtime for it, and reading its description.

use std::cell::{Cell, RefCell};
use std::io::Write;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use luauc_abi::Ptr;
use luauc_abi::object;
use luauc_abi::profile::ProbedFunction;
use luauc_abi::program::{FunctionInfo, List, NO_NAME, Program};
use luauc_abi::rows::shape as abi_shape;

use crate::control::protect::{Catcher, protect};
use crate::control::{coroutine, stacks};
use crate::error::PENDING;
use crate::global::Global;
use crate::table::{class, shape};
use crate::{Error, Function, Result, Str, Table, Value, entries, heap, native, string};

static PROGRAM: Global<Cell<*const Program>> = Global::new(Cell::new(std::ptr::null()));
/// The names that have been given spare field numbers. They are roots.
pub(crate) static LOADED_FIELDS: Global<RefCell<Vec<Str>>> = Global::new(RefCell::new(Vec::new()));

#[inline(always)]
fn program() -> &'static Program {
    // SAFETY: `run` sets the pointer before anything else happens, to static data.
    unsafe { &*PROGRAM.get() }
}

#[inline(always)]
fn items<T>(list: &List<T>) -> &'static [T] {
    // SAFETY: the compiler describes each list truly, and never with a null pointer.
    unsafe { std::slice::from_raw_parts(list.items.0, list.len as usize) }
}

/// Starts the runtime and calls `main` as a library function in the first coroutine. An error that it returns is
/// given back as text.
///
/// # Safety
///
/// `program` is the description that the compiler made for this executable, and this is the only call.
pub unsafe fn run(program: *const Program, main: crate::Native) -> std::result::Result<Value, Vec<u8>> {
    PROGRAM.set(program);
    crate::system::streams::prepare();
    let outcome = start().and_then(|()| {
        let main = Function::native("", main)?.into();
        // SAFETY: this follows the uniform convention, with no frame before it.
        let call = || unsafe { native::entry(std::ptr::null_mut(), main, 0, Value::NIL, Value::NIL, Value::NIL) };
        stacks::leave_process_stack(|| protect(Catcher::Pcall, call))
    });
    outcome
        .map_err(|error| error.into_value().as_string().map_or(b"not enough memory".into(), |text| text.bytes().into()))
}

/// As [`run`], for a program with no compiled code, which only loads some. A process can do this once.
pub fn run_empty(main: crate::Native) -> std::result::Result<Value, Vec<u8>> {
    static HAS_RUN: AtomicBool = AtomicBool::new(false);
    fn list<T>(items: Vec<T>) -> List<T> {
        List { len: items.len() as u64, items: Ptr(items.leak().as_mut_ptr()) }
    }
    assert!(!HAS_RUN.swap(true, Ordering::Relaxed) && PROGRAM.get().is_null(), "a program is running");
    let program = Box::leak(Box::new(Program {
        constants: list(Vec::new()),
        strings: list(Vec::new()),
        fields: list(Vec::new()),
        shapes: list(Vec::new()),
        shape_entries: list(vec![0; abi_shape::entry_count(abi_shape::first_start(0), 0) as usize]),
        functions: list(Vec::new()),
        modules: list(Vec::new()),
        statics: list(Vec::new()),
        imports: list(Vec::new()),
        globals: list(Vec::new()),
        manifest: list(Vec::new()),
        extensions: list(Vec::new()),
        probed: list(Vec::new()),
        probe_words: list(Vec::new()),
        stack_size: 0,
        field_count: 0,
        vector_size: 3,
        has_environments: 1,
    }));
    // SAFETY: the description is true of a program without code, it lasts, and no other has been run.
    unsafe { run(program, main) }
}

#[cold]
fn start() -> Result<()> {
    let program = program();
    statics().fill(Value::NIL);
    heap::start();
    string::start(items(&program.strings).iter().map(|&offset| constant_string(offset)))?;
    PENDING.out_of_memory.set(Str::new("not enough memory")?.into());
    // SAFETY: the list is writable memory of that size, and this is the only reference to it.
    let entries =
        unsafe { std::slice::from_raw_parts_mut(program.shape_entries.items.0, program.shape_entries.len as usize) };
    shape::start(entries, items(&program.shapes));
    class::start()?;
    entries::start()?;
    coroutine::start()
}

/// Ends the process at once, where no error can be raised.
pub fn abort(message: &str) -> ! {
    let _ = crate::system::output::send(&[]);
    let _ = writeln!(std::io::stderr(), "{message}");
    crate::system::ending::exit(1)
}

/// Installs the optional parts of the runtime that the program was linked with.
pub fn install_extensions() {
    for extension in items(&program().extensions) {
        // SAFETY: the compiler lists only functions of this type.
        unsafe { std::mem::transmute::<*mut u8, extern "C" fn()>(extension.0)() };
    }
}

/// Gives compiled code the library values that it names. They come from `globals`, which must be complete and frozen.
#[cold]
pub fn bind_imports(globals: Table) -> Result<()> {
    for import in items(&program().imports) {
        let global = globals.get(constant_string(import.global));
        statics()[import.slot as usize] = match (import.member, global.as_table()) {
            (NO_NAME, _) => global,
            (member, Some(library)) => library.get(constant_string(member)),
            (_, None) => return Err(Error::runtime("the program needs a library that its runtime lacks")),
        };
    }
    Ok(())
}

/// The globals that compiled code keeps in static slots, and shares with loaded code.
pub fn global_names() -> impl Iterator<Item = Str> {
    items(&program().globals).iter().map(|global| constant_string(global.name))
}

/// The value of one of the [`global_names`], by its index.
pub fn global(index: usize) -> Value {
    statics()[items(&program().globals)[index].slot as usize]
}

pub fn set_global(index: usize, value: Value) {
    statics()[items(&program().globals)[index].slot as usize] = value;
}

pub fn module_count() -> usize {
    items(&program().modules).len()
}

/// The chunk name of a module. The entry is module zero.
pub fn module_name(module: usize) -> Str {
    constant_string(items(&program().modules)[module].name)
}

/// A closure of a module's main chunk. `environment` is its table of globals, in a program that has such tables.
pub fn module_function(module: usize, environment: Table) -> Result<Function> {
    let function = Function::compiled(items(&program().modules)[module].function, usize::from(has_environments()))?;
    function.captures().fill(environment.into());
    Ok(function)
}

/// What the compiler's driver recorded for `require`.
pub fn manifest() -> &'static [u8] {
    items(&program().manifest)
}

/// Whether globals live in tables, as they do in a program that names `getfenv`, `setfenv` or `loadstring`.
pub fn has_environments() -> bool {
    program().has_environments != 0
}

/// 3 or 4.
#[inline]
pub fn vector_size() -> usize {
    program().vector_size as usize
}

/// The functions of a program that records a profile, each with its key. Any thread may call this.
pub fn probed_functions() -> impl Iterator<Item = (Str, &'static ProbedFunction)> {
    items(&program().probed).iter().map(|function| (constant_string(function.key), function))
}

/// What their probes have seen. Any thread may call this.
pub fn probe_words() -> &'static [AtomicU64] {
    // SAFETY: the list is writable memory of that many aligned words.
    unsafe { std::slice::from_raw_parts(program().probe_words.items.0.cast(), program().probe_words.len as usize) }
}

pub(crate) fn function_count() -> u64 {
    program().functions.len
}

pub(crate) fn stack_size() -> usize {
    program().stack_size as usize
}

pub(crate) fn statics() -> &'static mut [Value] {
    // SAFETY: the list is writable memory of that many values, and each borrow is short.
    unsafe { std::slice::from_raw_parts_mut(program().statics.items.0.cast(), program().statics.len as usize) }
}

#[inline]
pub(crate) fn constant<T>(offset: u32) -> *mut T {
    program().constants.items.0.wrapping_add(offset as usize).cast()
}

#[inline]
pub(crate) fn constant_string(offset: u32) -> Str {
    Str::at(constant(offset))
}

pub(crate) fn constant_text(offset: u32) -> &'static [u8] {
    let string = constant_string(offset);
    // SAFETY: a constant is part of the executable.
    unsafe { &*std::ptr::from_ref(string.bytes()) }
}

/// The bytes of [`module_name`].
pub(crate) fn module_text(module: usize) -> &'static [u8] {
    constant_text(items(&program().modules)[module].name)
}

#[inline]
pub(crate) fn function_info(function: u32) -> &'static FunctionInfo {
    &items(&program().functions)[function as usize]
}

pub(crate) fn field_count() -> usize {
    program().field_count as usize
}

#[inline]
pub(crate) fn field_name(field: u32) -> Str {
    let (compiled, index) = (items(&program().fields), field as usize - 1);
    compiled.get(index).map_or_else(|| loaded_field(index - compiled.len()), |&name| constant_string(name))
}

#[cold]
fn loaded_field(index: usize) -> Str {
    LOADED_FIELDS.borrow()[index]
}

/// Gives a name the next spare field number for good, if there is one that a string's header can hold.
pub(crate) fn take_spare_field(name: Str) -> Option<u16> {
    let mut loaded = LOADED_FIELDS.borrow_mut();
    let field = items(&program().fields).len() + loaded.len() + 1;
    let fits = field <= field_count() && field < object::String::LARGE_FIELD.into();
    (fits && loaded.try_reserve(1).is_ok()).then(|| {
        loaded.push(name);
        field as u16
    })
}
