//! The boxes of vectors and `integer` values: new ones, and those that a table owns and has written over.

use std::mem::offset_of;

use luauc_abi::object::{Header, Integer, Kind, OWNED_BOX, Table, Vector, flag};
use luauc_abi::state::RuntimeState;
use luauc_abi::value::{TAG_SHIFT, Tag};
use luauc_ir::ValueKinds;
use luauc_ir::ssa::{Node, Op, Type};

use super::Fast;
use crate::builder::{Label, V};
use crate::memory::AliasClass;

/// How a value of an unboxed type is boxed.
#[derive(Clone, Copy)]
struct Layout {
    kind: Kind,
    tag: Tag,
    size: usize,
}

const CONTENTS: usize = offset_of!(Integer, value);
const _: () = assert!(size_of::<Vector>() - CONTENTS == 16 && Tag::Vector as u16 == Tag::Other as u16 + 1);

impl<'c> Fast<'_, 'c> {
    /// The node's last input, and how it is boxed.
    fn contents(&self, node: &Node) -> (V<'c>, Layout) {
        let last = node.inputs.len() - 1;
        let layout = match self.input_type(node, last) {
            Type::Vector => Layout { kind: Kind::Vector, tag: Tag::Vector, size: size_of::<Vector>() },
            _ => Layout { kind: Kind::Integer, tag: Tag::Other, size: size_of::<Integer>() },
        };
        (self.input(node, last), layout)
    }

    fn fill_box(&self, node: &Node, object: V<'c>) -> V<'c> {
        let (b, (contents, layout)) = (self.b, self.contents(node));
        b.store(b.offset(object, CONTENTS), contents, AliasClass::Box);
        b.tagged(object, layout.tag)
    }

    pub(super) fn new_box(&mut self, node: &Node) -> V<'c> {
        let (_, layout) = self.contents(node);
        let object = self.allocate(node, layout.size, Header::new(layout.kind, 0).word(0));
        self.fill_box(node, object)
    }

    pub(super) fn box_vector(&mut self, node: &Node, lanes: V<'c>) -> V<'c> {
        let (b, object) = (self.b, self.allocate(node, size_of::<Vector>(), Header::new(Kind::Vector, 0).word(0)));
        b.store(b.offset(object, CONTENTS), lanes, AliasClass::Box);
        b.tagged(object, Tag::Vector)
    }

    pub(super) fn box_key(&self, node: &Node) -> V<'c> {
        let (b, object) = (self.b, self.b.state(offset_of!(RuntimeState, key_box)));
        b.store(object, b.bits(Header::new(self.contents(node).1.kind, 0).word(0)), AliasClass::New);
        self.fill_box(node, object)
    }

    /// Writes into the box at the place if that is owned, and then skips the store that follows. Otherwise it gives a
    /// new box, which is owned if the store will put it in that place.
    pub(super) fn rebox(&mut self, node: &Node) -> V<'c> {
        let (b, table, (_, layout)) = (self.b, self.input(node, 0), self.contents(node));
        let (mut mark, no_place, not_owned, updated) = (b.join(), b.label(), b.label(), b.label());
        let takes_stores = self.lacks_flags(table, b.i8(flag::SLOW_STORE));
        b.require(takes_stores, no_place);
        // Only the inline path of a read gives an owned box, so such a box is sure to be in the place.
        let known =
            (node.inputs.len() > if node.op == Op::ReboxElement { 3 } else { 2 }).then(|| node.inputs.len() - 2);
        let (old, kinds) = match known {
            Some(index) => (self.input(node, index), self.input_type(node, index).kinds()),
            None => (self.value_in_place(node, no_place), ValueKinds::ANY),
        };
        b.require(b.has_kinds(old, self.input_type(node, node.inputs.len() - 1).kinds(), kinds), not_owned);
        // The runtime clears the mark even in functions that LLVM takes only to read.
        let extra =
            b.load_volatile(b.types.i16, b.offset(b.address(old), offset_of!(Header, extra)), AliasClass::Header);
        b.require(b.ne(b.widen(extra), b.i64(0)), not_owned);
        self.fill_box(node, b.address(old));
        b.jump(updated);
        self.after_store = Some(updated);

        b.enter(not_owned);
        if known.is_some() {
            self.value_in_place(node, no_place);
        }
        let short = |bits: u16| b.resize(b.i32(bits.into()), b.types.i16);
        if node.op == Op::ReboxElement {
            let place = self.table_field(table, offset_of!(Header, extra));
            let extra = b.load(b.types.i16, place, AliasClass::Header);
            b.unless(b.eq(b.and(extra, short(Table::LENDS_ELEMENTS)), short(0)), no_place);
            b.store(place, b.or(extra, short(Table::OWNS_ELEMENTS)), AliasClass::Header);
        }
        b.give(&mut mark, short(OWNED_BOX));
        b.enter(no_place);
        let mark = b.meet(mark, short(0));
        let object = self.allocate(node, layout.size, Header::new(layout.kind, 0).word(0));
        b.store(b.offset(object, offset_of!(Header, extra)), mark, AliasClass::New);
        self.fill_box(node, object)
    }

    /// What is in the slot or the element that the store is for. Control goes to `no_place` if there is none.
    fn value_in_place(&self, node: &Node, no_place: Label<'c>) -> V<'c> {
        let (b, table) = (self.b, self.input(node, 0));
        let Op::ReboxField(name) = node.op else {
            return b
                .load_value(self.element_or(table, self.position_or(node, no_place), no_place), AliasClass::Elements);
        };
        b.load_value(self.slot_or(table, name, no_place), AliasClass::Slots)
    }

    pub(super) fn may_be_box(&self, value: V<'c>) -> V<'c> {
        self.b.below(self.b.sub(value, self.b.bits(Tag::Other.bits())), self.b.bits(2 << TAG_SHIFT))
    }

    /// Ends the ownership of a value that has been read from a table, if it is an owned box.
    pub(super) fn share(&self, value: V<'c>) {
        let (b, done) = (self.b, self.b.label());
        b.unless(self.may_be_box(value), done);
        let place = b.offset(b.address(value), offset_of!(Header, extra));
        let zero = b.resize(b.i32(0), b.types.i16);
        b.unless(b.ne(b.load_volatile(b.types.i16, place, AliasClass::Header), zero), done);
        b.store(place, zero, AliasClass::New);
        b.jump(done);
        b.enter(done);
    }
}
