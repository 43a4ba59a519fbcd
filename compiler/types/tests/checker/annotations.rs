//! What the optimiser learns from annotations, with no check.

use std::collections::BTreeMap;

use luauc_types::{Annotations, BasicTypes, Module};

#[test]
fn aliases_are_resolved_in_any_scope_and_across_modules() {
    let main = "local units = require('./units')
        type Id = string
        local function f<T>(generic: T, imported: units.Metres, applied: units.Maybe<Id>, unknown: units.Nothing)
            type Id = { number }
            local shadowing: Id, inferred: typeof(1)
        end";
    let units = "type Real = number export type Metres = Real export type Maybe<T> = T? return {}";
    let chunks = [main, units].map(|text| luauc_syntax::parse(text.as_bytes()).unwrap());
    let requires = [BTreeMap::from([(b"./units".to_vec(), 1)]), BTreeMap::new()];
    let mut annotations =
        Annotations::resolve(&[0, 1].map(|index| Module { chunk: &chunks[index], requires: &requires[index] }));

    let written = chunks[0].locals.iter().filter_map(|local| local.annotation.as_deref());
    let declared: Vec<_> = written.map(|annotation| annotations.written(0, annotation).unwrap()).collect();
    let kinds: Vec<_> = declared.into_iter().map(|declared| annotations.basic_types(declared)).collect();
    let any = BasicTypes::all();
    assert_eq!(kinds, [any, BasicTypes::NUMBER, BasicTypes::STRING | BasicTypes::NIL, any, BasicTypes::TABLE, any]);
}

#[test]
fn fields_and_entries_are_found_through_aliases_and_options() {
    let text = "type List<T> = { T } local box: { width: number, names: List<string>? }?";
    let (chunk, requires) = (luauc_syntax::parse(text.as_bytes()).unwrap(), BTreeMap::new());
    let mut annotations = Annotations::resolve(&[Module { chunk: &chunk, requires: &requires }]);
    let record = annotations.written(0, chunk.locals[0].annotation.as_deref().unwrap()).unwrap();

    let [width, names, depth] = ["width", "names", "depth"].map(|name| annotations.field(record, name.as_bytes()));
    assert_eq!(annotations.basic_types(width.unwrap()), BasicTypes::NUMBER);
    assert!(depth.is_none());
    let entry = annotations.entry(names.unwrap()).unwrap();
    assert_eq!(entry.map(|part| annotations.basic_types(part)), [BasicTypes::NUMBER, BasicTypes::STRING]);
}
