//! Library code that breaks the rules for loans, and the stress check that stops each breach.
//!
//! A process starts the runtime once and a check ends it, so each test runs itself again as a child.

use std::process::Command;

use luauc_core::{Allocator, Buffer, Function, Native, Return, Root, Table, Value, program};

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

/// With no message, `main` must succeed.
fn check(message: Option<&str>, main: Native) {
    const IS_CHILD: &str = "LUAUC_TEST_CHILD";
    if std::env::var_os(IS_CHILD).is_some() {
        return assert!(program::run_empty(main).is_ok());
    }
    let mut child = Command::new(std::env::current_exe().unwrap());
    child.args(["--exact", "--nocapture", std::thread::current().name().unwrap()]);
    let output = child.env(IS_CHILD, "1").env("LUAUC_GC_STRESS", "1").output().unwrap();
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() == message.is_none() && errors.contains(message.unwrap_or("")), "{errors}");
}

const CHANGED: Option<&str> = Some("a table is changed while its elements are lent");

#[test]
fn growing_a_lent_array() {
    check(CHANGED, |_| {
        let table = Table::from_values(&[Value::TRUE; 32])?;
        table.with_elements(|_| table.push(1)).map(|()| Return::NONE)
    });
}

#[test]
fn reserving_room_in_a_lent_array() {
    check(CHANGED, |_| {
        let table = Table::with_array(32)?;
        table.with_elements(|_| table.reserve_array(64)).map(|()| Return::NONE)
    });
}

#[test]
fn storing_to_a_lent_array() {
    check(CHANGED, |_| {
        let table = Table::with_array(2)?;
        table.with_elements(|_| table.set(1, 1)).map(|()| Return::NONE)
    });
}

#[test]
fn lending_an_array_that_is_being_written() {
    check(Some("are lent twice"), |_| {
        let table = Table::with_array(2)?;
        table.with_elements_mut(|_| table.with_elements(|_| Return::NONE))
    });
}

#[test]
fn reaching_a_lent_buffer_through_a_root() {
    static ROOT: Root = Root::new();
    check(Some("are lent twice"), |_| {
        let buffer = Buffer::new(8)?;
        ROOT.set(buffer);
        Ok(buffer.with_bytes(|_| ROOT.get().as_buffer().unwrap().with_bytes(|_| Return::NONE)))
    });
}

#[test]
fn collecting_during_a_loan() {
    check(Some("the collector runs while contents are lent"), |call| {
        Table::with_array(2)?.with_elements(|_| call.collect_garbage());
        Ok(Return::NONE)
    });
}

#[test]
fn owning_memory_across_a_repeated_call() {
    check(Some("would skip its destructor"), |call| {
        let function = call.keep(Function::native("", |_| Ok(Return::NONE))?)?;
        let outcome = call.call_repeatedly(function, |_, function| {
            let arguments = std::hint::black_box(Vec::from([Value::TRUE]));
            function.call(&arguments);
            Ok(())
        });
        outcome.map(|()| Return::NONE)
    });
}

#[test]
fn code_that_keeps_the_rules_is_left_alone() {
    check(None, |call| {
        let table = call.keep(Table::with_array(2)?)?;
        table.with_elements(|outer| table.with_elements(|inner| assert_eq!(outer.len(), inner.len())));
        table.set(1, 1)?;
        let function = call.keep(Function::native("", |_| Ok(Return::NONE))?)?;
        let outcome = call.call_repeatedly(function, |_, function| {
            drop(std::hint::black_box(Box::new(1)));
            function.call(&[]);
            Ok(())
        });
        outcome.map(|()| Return::NONE)
    });
}
