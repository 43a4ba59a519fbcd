//! The types of the standard library and of the hosts' modules. Each is declared by a Luau module.

use std::rc::Rc;

use luauc_hosts::HOSTS;
use luauc_syntax::Mode;

use crate::Settings;
use crate::check::check_module;
use crate::model::{Source, Store, Type, TypeId};
use crate::resolve::{Imports, Interface};

pub struct Library {
    /// A table with a property for each.
    pub globals: TypeId,
    pub modules: Vec<(String, Rc<Interface>)>,
}

impl Library {
    pub fn load(store: &mut Store) -> Library {
        let mut library = Library { globals: TypeId::ANY, modules: Vec::new() };
        library.globals = library.declare(store, include_str!("globals.luau")).value;
        name_functions(store, library.globals, b"");
        let string = store.name(b"string");
        store.string_library = store.property(library.globals, string).unwrap_or(TypeId::ANY);
        for (host, module) in HOSTS.iter().flat_map(|host| host.modules.iter().map(move |module| (host, module))) {
            // A host's own declarations export more names than a program needs.
            let interface = Interface { is_complete: false, ..library.declare(store, module.types) };
            library.modules.push((host.path_of(module), Rc::new(interface)));
        }
        store.end_library();
        library
    }

    fn declare(&self, store: &mut Store, text: &str) -> Interface {
        let chunk = luauc_syntax::parse(text.as_bytes()).expect("the declarations are valid Luau");
        let imports: Imports = self.modules.iter().map(|(path, module)| (path.as_bytes(), module.clone())).collect();
        let settings = Settings { mode: Mode::Strict, ..Settings::default() };
        let (interface, errors) = check_module(store, &chunk, &imports, self.globals, &settings);
        debug_assert_eq!(errors, []);
        interface
    }
}

/// Marks each function under `id`, so that calls know it under any alias.
fn name_functions(store: &mut Store, id: TypeId, path: &[u8]) {
    for part in store.parts(id) {
        match store[part].clone() {
            Type::Function(mut signature) => {
                Rc::make_mut(&mut signature).source = Source::Library(store.name(path));
                store[part] = Type::Function(signature);
            }
            Type::Table(table) => {
                let dot: &[u8] = if path.is_empty() { b"" } else { b"." };
                for (&name, property) in &table.properties {
                    name_functions(store, property.value, &[path, dot, &store[name]].concat());
                }
            }
            _ => {}
        }
    }
}
