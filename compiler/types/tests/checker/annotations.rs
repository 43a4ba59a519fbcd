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
    let annotations =
        Annotations::resolve(&[0, 1].map(|index| Module { chunk: &chunks[index], requires: &requires[index] }));

    let written = chunks[0].locals.iter().filter_map(|local| local.annotation.as_deref());
    let kinds: Vec<_> = written.map(|annotation| annotations.basic_types(0, annotation)).collect();
    let any = BasicTypes::all();
    assert_eq!(kinds, [any, BasicTypes::NUMBER, BasicTypes::STRING | BasicTypes::NIL, any, BasicTypes::TABLE, any]);
}
