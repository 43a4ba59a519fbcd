//! Takes a program's modules in the order of their requires, to resolve annotations alone or to check them fully.

use std::rc::Rc;

use luauc_syntax::ast;
use rustc_hash::FxHashMap;

use crate::check::check_module;
use crate::library::Library;
use crate::model::{BasicTypes, Store, TypeId};
use crate::resolve::{Imports, Interface, resolve};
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

/// What the annotations of a program's locals and casts claim. Nothing is inferred, so `typeof` claims nothing.
pub struct Annotations(Vec<FxHashMap<u32, BasicTypes>>);

impl Annotations {
    pub fn resolve(modules: &[Module]) -> Annotations {
        let mut store = Store::new();
        let mut kinds = vec![FxHashMap::default(); modules.len()];
        in_order(modules, |index, imports| {
            let resolved = resolve(&mut store, modules[index].chunk, &imports);
            for (start, written) in resolved.written {
                store.refill();
                kinds[index].insert(start, store.basic_types(written));
            }
            Interface { value: TypeId::ANY, aliases: resolved.exports, is_complete: true }
        });
        Annotations(kinds)
    }

    pub fn basic_types(&self, module: usize, annotation: &ast::Type) -> BasicTypes {
        self.0[module].get(&annotation.span.start).copied().unwrap_or(BasicTypes::all())
    }
}

/// Visits each module after those that it requires. A `require` that closes a cycle imports nothing.
fn in_order<'a>(modules: &[Module<'a>], mut visit: impl FnMut(usize, Imports<'a>) -> Interface) {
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
