//! A `require` that knows the host's modules, and lets a module yield: it runs in the task that first required it.

use luauc_core::{Call, Error, Function, Result, Return, Root, Status, Table, Thread, Value};

use super::globals;
use crate::{built_ins, scheduler};

/// What the program's modules returned, by their numbers.
static RESULTS: Root = Root::new();
/// For each module that has started and not ended, the task that runs it and then those that wait for it.
static RUNNING: Root = Root::new();
/// The module that each task waits for.
static AWAITED: Root = Root::new();

pub fn open(globals: Table) -> Result<()> {
    for root in [&RESULTS, &RUNNING, &AWAITED] {
        root.set(Table::new()?);
    }
    globals.set_named("require", Function::native("require", require)?)
}

fn table(root: &Root) -> Table {
    root.get().as_table().expect("require was opened")
}

fn require(call: &mut Call) -> Result<Return> {
    if let Some(module) = built_ins::find(call.argument(1))? {
        return Ok(module.into());
    }
    load(call, luauc_require::find(call)?)
}

fn load(call: &mut Call, module: usize) -> Result<Return> {
    let known = table(&RESULTS).get(module);
    if !known.is_nil() {
        return Ok(known.into());
    }
    let with_module = |body| Function::native("require", body)?.with_captures(&[module.into()]);
    let current = Thread::current();
    if let (Some(tasks), Some(runner)) = (table(&RUNNING).get(module).as_table(), runner_of(module.into())) {
        if !Thread::can_yield() || waits_for(runner, current) {
            let name = luauc_require::chunk_name(module);
            return Err(call.error([b"cyclic require of '", &name[..], b"'"].concat()));
        }
        tasks.push(current)?;
        table(&AWAITED).set(current, module)?;
        return scheduler::pause(call, with_module(after_waiting)?);
    }
    let main = luauc_require::main_of(module, globals::module_environment()?)?;
    // Any that wait for a run which was cancelled now wait for this one.
    let tasks = table(&RUNNING).get(module).as_table().map_or_else(Table::new, Ok)?;
    tasks.set_at(1, current)?;
    table(&RUNNING).set(module, tasks)?;
    call.continue_after(main.function, with_module(after_running)?)
}

fn runner_of(module: Value) -> Option<Thread> {
    table(&RUNNING).get(module).as_table()?.get_at(1).as_thread().filter(|runner| runner.status() != Status::Dead)
}

/// Whether `task` is `other`, or cannot go on before that does.
fn waits_for(task: Thread, other: Thread) -> bool {
    std::iter::successors(Some(task), |&task| runner_of(table(&AWAITED).get(task))).any(|task| task == other)
}

fn captured_module(call: &Call) -> usize {
    call.function().capture(0).as_number().expect("`load` set the capture") as usize
}

fn after_waiting(call: &mut Call) -> Result<Return> {
    table(&AWAITED).set(Thread::current(), Value::NIL)?;
    load(call, captured_module(call))
}

fn after_running(call: &mut Call) -> Result<Return> {
    let module = captured_module(call);
    let tasks = table(&RUNNING).get(module).as_table().expect("the module was running");
    table(&RUNNING).set(module, Value::NIL)?;
    for task in (2..=tasks.len() as i64).filter_map(|index| tasks.get_at(index).as_thread()) {
        if !table(&AWAITED).get(task).is_nil() {
            table(&AWAITED).set(task, Value::NIL)?;
            scheduler::defer(task, &[])?;
        }
    }
    let result = call.argument(2);
    if !call.argument(1).is_truthy() {
        return Err(Error::with_value(result));
    }
    let result = if result.is_nil() { Value::TRUE } else { result };
    table(&RESULTS).set(module, result).map(|()| result.into())
}
