//! Takes a program's modules in the order of their requires, and checks them.

use std::rc::Rc;

use crate::check::check_module;
use crate::library::Library;
use crate::model::Store;
use crate::resolve::{Imports, Interface};
use crate::{Module, Settings, TypeError};

/// The errors of each module, in source order. `settings` has one entry for each.
pub fn check(modules: &[Module], settings: &[Settings]) -> Vec<Vec<TypeError>> {
    let mut store = Store::new();
    let library = Library::load(&mut store);
    let mut errors = vec![Vec::new(); modules.len()];
    in_order(modules, |index, mut imports| {
        imports.extend(library.modules.iter().map(|(path, module)| (path.as_bytes(), module.clone())));
        let (chunk, settings) = (modules[index].chunk, &settings[index]);
        let (interface, found) = check_module(&mut store, chunk, &imports, library.globals, settings);
        errors[index] = found;
        interface
    });
    errors
}

/// Visits each module after those that it requires. A `require` that closes a cycle imports nothing.
pub(crate) fn in_order<'a>(modules: &[Module<'a>], mut visit: impl FnMut(usize, Imports<'a>) -> Interface) {
    let mut interfaces: Vec<Option<Rc<Interface>>> = vec![None; modules.len()];
    let mut is_entered = vec![false; modules.len()];
    let mut pending: Vec<_> = (0..modules.len()).rev().map(|index| (index, false)).collect();
    while let Some((index, is_ready)) = pending.pop() {
        let requires = modules[index].requires;
        if is_ready {
            let imports = requires.iter().filter_map(|(path, &module)| Some((&path[..], interfaces[module].clone()?)));
            interfaces[index] = Some(Rc::new(visit(index, imports.collect())));
        } else if !std::mem::replace(&mut is_entered[index], true) {
            pending.push((index, true));
            pending.extend(requires.values().map(|&module| (module, false)));
        }
    }
}
