//! The flow analysis of the standard library's values and functions.

use luauc_syntax::ast::{Expr, ExprKind};

use super::names::LibraryPath;
use super::sets::Object;
use super::store::{Flags, List, Part, Place, Store};
use super::tables::Key;
use super::value::{Flow, Flows, Natives, Rest};
use super::walk::Walker;
use crate::builtins;
use crate::kinds::ValueKinds;

/// What passes through the library from one part of a program to another. All coroutines and errors count as one.
#[derive(Clone, Copy)]
pub(super) struct Channels {
    /// The first arguments of a coroutine are among these.
    resumed: List,
    yielded: List,
    thrown: Place,
}

impl Channels {
    pub fn new(store: &mut Store) -> Channels {
        Channels { resumed: store.new_list(), yielded: store.new_list(), thrown: store.new_place() }
    }
}

fn number() -> Flow {
    Flow::of(ValueKinds::NUMBER)
}

fn string() -> Flow {
    Flow::of(ValueKinds::STRING)
}

/// Whether a function may keep or call its arguments.
fn is_inscrutable((global, member): LibraryPath) -> bool {
    let is_plain = matches!(
        global,
        b"type" | b"typeof" | b"tostring" | b"tonumber" | b"print" | b"warn" | b"rawequal" | b"rawlen" | b"getfenv"
    );
    !is_plain && (member.is_none() || !builtins::is_library(global))
}

impl<'a> Walker<'a> {
    pub fn library_value(&mut self, expr: &'a Expr) -> Option<Flow> {
        Some(match self.library_path(expr)? {
            (b"vector", Some(b"zero" | b"one")) => Flow::of(ValueKinds::VECTOR),
            (b"math", Some(member)) if builtins::find(b"math", Some(member)).is_none() => {
                Flow { has_fractions: true, ..number() }
            }
            (b"next", None) => Flow::native(Natives::NEXT),
            (b"_VERSION", None) | (b"utf8", Some(b"charpattern")) => string(),
            (b"integer", Some(b"maxsigned" | b"minsigned")) => Flow::of(ValueKinds::OTHER),
            (global, None) if builtins::is_library(global) => {
                let object = *self.tables.libraries.entry(global).or_insert_with(|| self.store.sets.new_object(None));
                self.foreign_table(object)
            }
            (global, None) if builtins::find(global, None).is_none() => {
                Flow { is_opaque: true, ..Flow::of(ValueKinds::TABLE | ValueKinds::FUNCTION) }
            }
            (b"require", _) => {
                self.losses.has_modules = true;
                Flow::library_function(None)
            }
            (global, member) => Flow::library_function(builtins::find(global, member)),
        })
    }

    /// What `table.name` is, given all that the analysis finds there, for a table that may be one of the library's.
    pub fn library_member(&mut self, table: Flow, name: &'a [u8], found: Flow) -> Flow {
        if !found.is_unsure {
            return found;
        }
        let (tables, field) = (self.tables_of(table), self.names.intern(name));
        let mut libraries = self.tables.libraries.iter().filter(|(_, object)| tables.contains(object));
        let known = libraries.find_map(|(global, _)| builtins::find(global, Some(name)));
        // Portable code finds its table of bit operations in many ways, and no other table has these names.
        let is_bitwise = !self.names.is_assigned(field) && !matches!(name, b"extract" | b"replace");
        match known.or(builtins::find(b"bit32", Some(name)).filter(|_| is_bitwise)) {
            None => found,
            builtin => {
                let is_unsure = known.is_some() && table.may_be_unknown_table();
                self.store.join(Flow { is_unsure, ..found }, Flow::library_function(builtin))
            }
        }
    }

    fn foreign_table(&mut self, object: Object) -> Flow {
        self.store.add_flags(object, Flags::FOREIGN);
        self.store.table(object, ValueKinds::TABLE)
    }

    pub fn call_native(&mut self, native: Natives, arguments: &Flows) -> Flows {
        match native {
            Natives::NEXT => Flows::of(self.entries(arguments.at(0))),
            Natives::NEXT_ELEMENT => Flows::of([number(), self.element(arguments.at(0)).without_nil()]),
            Natives::NEXT_MATCH => Flows::repeating(string()),
            Natives::NEXT_CODE => Flows::of([number(); 2]),
            _ => {
                self.store.add_to_list(self.channels.resumed, arguments);
                self.store.list(self.channels.yielded)
            }
        }
    }

    pub fn call_library(&mut self, call: &'a Expr, path: LibraryPath, arguments: &Flows) -> Flows {
        let known = match path {
            (global, None) => self.call_global(call, global, arguments),
            (b"table", Some(member)) => self.call_table(call, member, arguments),
            (b"coroutine", Some(member)) => self.call_coroutine(member, arguments),
            (global, Some(member)) => self.call_on_text(call, global, member, arguments),
        };
        known.unwrap_or_else(|| self.call_other(path, arguments))
    }

    fn call_global(&mut self, call: &'a Expr, name: &[u8], arguments: &Flows) -> Option<Flows> {
        let (first, second) = (arguments.at(0), arguments.at(1));
        let key = match &call.kind {
            ExprKind::Call { arguments, .. } => arguments.get(1).map(|key| self.key(key, second)),
            _ => None,
        };
        let key = key.unwrap_or(Key::Computed(second));
        Some(match name {
            b"setmetatable" => {
                self.set_metatable(first, second);
                Flows::of([as_table(first)])
            }
            b"getmetatable" => {
                let (own, name) = (self.store.parts(first.tables, Part::Metatable), self.names.intern(b"__metatable"));
                let is_unknown = first.may_be_unknown_table() || first.kinds.contains(ValueKinds::STRING);
                let unknown = if is_unknown { Flow { kinds: ValueKinds::TABLE, ..Flow::unsure() } } else { own };
                let shown = self.metamethod(first, name);
                Flows::of([self.store.join_all([own, unknown, shown]).or_absent()])
            }
            b"newproxy" => {
                let [proxy, metatable] = [false, true].map(|is_second| self.new_object(call, is_second));
                let proxy = self.store.table(proxy, ValueKinds::OTHER);
                let metatable = self.store.table(metatable, ValueKinds::TABLE);
                self.set_metatable(proxy, metatable);
                Flows::of([proxy])
            }
            b"require" => {
                let is_constant = matches!(&call.kind,
                    ExprKind::Call { arguments, .. } if matches!(arguments[..], [Expr { kind: ExprKind::String(_), .. }]));
                let is_of_host = is_constant && !self.survey.traits.globals.loads_modules;
                self.losses.has_modules |= !is_constant;
                let module = is_of_host.then(|| self.new_object(call, true));
                Flows::of([module.map_or(self.opaque(), |module| self.foreign_table(module))])
            }
            b"assert" => Flows::of([first.without_nil()]).followed_by(arguments.skip(1)),
            b"error" => {
                self.store.add(self.channels.thrown, first);
                Flows::PENDING
            }
            b"select" if first.kinds == ValueKinds::STRING => Flows::of([number()]),
            b"select" => Flows::repeating(self.store.join_all(arguments.skip(1).all())),
            b"next" => {
                Flows::of(self.entries(first).map(Flow::or_absent)).followed_by(Flows::repeating(Flow::default()))
            }
            b"pairs" => Flows::of([Flow::native(Natives::NEXT), first, Flow::of(ValueKinds::NIL)]),
            b"ipairs" => Flows::of([Flow::native(Natives::NEXT_ELEMENT), first, number()]),
            b"rawget" => Flows::of([self.raw_entry(first, key)]),
            b"rawset" => {
                self.assign_raw(first, key, arguments.at(2));
                Flows::of([as_table(first)])
            }
            b"unpack" => Flows::repeating(self.element(first)),
            b"pcall" => {
                let (results, failure) = (self.call(first, &arguments.skip(1), Some(call)), self.failure());
                self.outcome(results, failure)
            }
            b"xpcall" => {
                let (results, failure) = (self.call(first, &arguments.skip(2), Some(call)), self.failure());
                let handled = self.call(second, &Flows::of([failure]), None).at(0);
                self.outcome(results, handled)
            }
            _ => return None,
        })
    }

    fn failure(&mut self) -> Flow {
        let thrown = self.store.get(self.channels.thrown);
        self.store.join(thrown, string())
    }

    fn outcome(&mut self, results: Flows, failure: Flow) -> Flows {
        Flows::of([Flow::of(ValueKinds::BOOLEAN)]).followed_by(self.store.join_lists(results, Flows::of([failure])))
    }

    fn call_table(&mut self, call: &'a Expr, name: &[u8], arguments: &Flows) -> Option<Flows> {
        let (first, second, index) = (arguments.at(0), arguments.at(1), Key::Computed(number()));
        Some(match name {
            b"unpack" => Flows::repeating(self.element(first)),
            b"remove" => Flows::of([self.element(first)]).followed_by(Flows::repeating(Flow::default())),
            b"insert" => {
                let value = match (arguments.fixed.len(), arguments.rest) {
                    (3.., Rest::None) => arguments.at(2),
                    _ => self.store.join_all(arguments.skip(1).all()),
                };
                self.assign_raw(first, index, value);
                Flows::default()
            }
            b"clone" | b"freeze" => Flows::of([as_table(first)]),
            b"move" => {
                let target = if arguments.fixed.len() > 4 { arguments.at(4) } else { Flow::default() };
                let may_stay = arguments.fixed.len() <= 4 || target.kinds.contains(ValueKinds::NIL);
                let (target, moved) =
                    (self.store.join(target, if may_stay { first } else { target }), self.element(first));
                self.assign_raw(target, index, moved);
                Flows::of([as_table(target)])
            }
            b"sort" => {
                let element = self.element(first).without_nil();
                self.call(second, &Flows::of([element; 2]), None);
                Flows::default()
            }
            b"foreach" | b"foreachi" => {
                let entry = Flows::of(self.entries(first));
                Flows::repeating(self.call(second, &entry, None).at(0))
            }
            b"create" => Flows::of([self.new_array(call, second)]),
            b"pack" => {
                let element = self.store.join_all(arguments.all());
                let (table, count) = (self.new_array(call, element), Key::Name(self.names.intern(b"n")));
                self.assign_raw(table, count, number());
                Flows::of([table])
            }
            b"clear" => Flows::default(),
            _ => return None,
        })
    }

    fn new_array(&mut self, call: &'a Expr, element: Flow) -> Flow {
        let table = self.new_table(call);
        self.assign_raw(table, Key::Computed(number()), element);
        table
    }

    fn call_coroutine(&mut self, name: &[u8], arguments: &Flows) -> Option<Flows> {
        let Channels { resumed, yielded, .. } = self.channels;
        Some(match name {
            b"create" | b"wrap" => {
                let given = self.resumption();
                let results = self.call(arguments.at(0), &given, None);
                self.store.add_to_list(yielded, &results);
                Flows::of([if name == b"wrap" { Flow::native(Natives::RESUME) } else { Flow::of(ValueKinds::OTHER) }])
            }
            b"resume" => {
                self.store.add_to_list(resumed, &arguments.skip(1));
                let (results, failure) = (self.store.list(yielded), self.failure());
                self.outcome(results, failure)
            }
            b"yield" => {
                self.store.add_to_list(yielded, arguments);
                self.resumption()
            }
            b"running" => Flows::of([Flow::of(ValueKinds::OTHER)]),
            _ => return None,
        })
    }

    /// What a coroutine is given. A host, or a library function that is called out of sight, may resume it too.
    fn resumption(&mut self) -> Flows {
        let (given, yielded) = (self.store.list(self.channels.resumed), self.store.list(self.channels.yielded));
        yielded.all().for_each(|flow| self.call_unseen(flow, None));
        let is_seen = !self.survey.traits.globals.has_host_modules;
        if is_seen { given } else { self.store.join_lists(given, Flows::repeating(Flow::unsure())) }
    }

    fn call_on_text(&mut self, call: &'a Expr, global: &[u8], name: &[u8], arguments: &Flows) -> Option<Flows> {
        Some(match (global, name) {
            (b"string", b"split") => Flows::of([self.new_array(call, string())]),
            (b"string", b"byte") | (b"math", b"modf" | b"frexp") | (b"utf8", b"codepoint" | b"len" | b"offset") => {
                Flows::repeating(number())
            }
            (b"string", b"match") => Flows::repeating(string()),
            (b"string", b"gmatch") => Flows::of([Flow::native(Natives::NEXT_MATCH)]),
            (b"utf8", b"codes") => Flows::of([Flow::native(Natives::NEXT_CODE), string(), number()]),
            (b"string", b"find") => Flows::of([number().or_absent(); 2]).followed_by(Flows::repeating(string())),
            (b"string", b"gsub") => {
                let replacement = arguments.at(2);
                self.call(replacement.only_functions(), &Flows::repeating(string()), None);
                self.index(replacement, Key::Computed(string()), None);
                Flows::of([string(), number()])
            }
            _ => return None,
        })
    }

    fn call_other(&mut self, path: LibraryPath, arguments: &Flows) -> Flows {
        if is_inscrutable(path) {
            arguments.all().for_each(|argument| self.escape(argument));
        }
        let Some(builtin) = builtins::find(path.0, path.1) else { return Flows::repeating(self.opaque()) };
        let first = match builtin.result & self.opaque().kinds {
            kinds
                if path.0 != b"integer"
                    && kinds.intersects(ValueKinds::TABLE | ValueKinds::FUNCTION | ValueKinds::OTHER) =>
            {
                Flow { kinds, ..self.opaque() }
            }
            kinds => Flow { may_be_absent: kinds.contains(ValueKinds::NIL), ..Flow::of(kinds - ValueKinds::NIL) },
        };
        let has_fractions = match path {
            (b"math", Some(b"floor" | b"ceil" | b"round" | b"sign")) => false,
            (b"math", Some(b"abs" | b"clamp" | b"fmod" | b"max" | b"min" | b"pow")) => {
                arguments.fixed.iter().any(|argument| argument.has_fractions)
            }
            (b"math", Some(b"random")) => arguments.fixed.is_empty(),
            (global, member) => {
                matches!(global, b"math" | b"os" | b"vector") || matches!(member, Some(b"readf32" | b"readf64"))
            }
        };
        let rest = if builtin.is_single { Rest::None } else { Rest::Open(self.opaque()) };
        Flows { fixed: vec![Flow { has_fractions, ..first }], rest }
    }
}

/// A value that a function has accepted as a table.
fn as_table(flow: Flow) -> Flow {
    let is_seen = !flow.tables.is_empty() || flow.may_be_unknown_table();
    Flow { kinds: if is_seen { ValueKinds::TABLE } else { ValueKinds::empty() }, ..flow.only_tables() }
}
