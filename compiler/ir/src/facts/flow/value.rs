//! The abstract values of the flow analysis, and lists of them.

use bitflags::bitflags;

use super::sets::Set;
use crate::builtins::{Builtin, BuiltinId};
use crate::kinds::ValueKinds;

bitflags! {
    /// The library's functions whose calls are followed wherever they flow.
    #[derive(Clone, Copy, Default, PartialEq)]
    pub struct Natives: u8 {
        const NEXT = 1;
        /// The generator that `ipairs` gives.
        const NEXT_ELEMENT = 1 << 1;
        /// What `coroutine.wrap` gives.
        const RESUME = 1 << 2;
        /// What `string.gmatch` gives.
        const NEXT_MATCH = 1 << 3;
        /// The generator that `utf8.codes` gives.
        const NEXT_CODE = 1 << 4;
    }
}

/// What may flow out of an expression, or into a place. The default is nothing at all, as in code that never runs.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Flow {
    pub kinds: ValueKinds,
    /// It may be the `nil` of a key that is absent.
    pub may_be_absent: bool,
    /// Some of it comes from where the analysis cannot see. That part is guessed to have the same kinds as the rest.
    pub is_unsure: bool,
    /// As `is_unsure`, for a part that may well be of any of the kinds.
    pub is_opaque: bool,
    /// The library function that is all of that part, if it has one.
    pub opaque_part: Option<BuiltinId>,
    /// Some of its numbers seem to have a fraction, or to be huge.
    pub has_fractions: bool,
    pub natives: Natives,
    /// Userdata from `newproxy` count as tables.
    pub tables: Set,
    pub functions: Set,
}

impl Flow {
    pub fn of(kinds: ValueKinds) -> Flow {
        Flow { kinds, ..Flow::default() }
    }

    pub fn unsure() -> Flow {
        Flow { is_unsure: true, ..Flow::default() }
    }

    pub fn native(natives: Natives) -> Flow {
        Flow { natives, ..Flow::of(ValueKinds::FUNCTION) }
    }

    /// A function of the library, if the compiler knows which.
    pub fn library_function(builtin: Option<&'static Builtin>) -> Flow {
        Flow { is_opaque: true, opaque_part: builtin.map(Builtin::id), ..Flow::of(ValueKinds::FUNCTION) }
    }

    /// The only library function that it may be.
    pub fn builtin(self) -> Option<&'static Builtin> {
        self.opaque_part.filter(|_| self.is_opaque).map(BuiltinId::get)
    }

    /// Whether it may be an object of these kinds that its sets do not name.
    pub fn may_be_unknown(self, kinds: ValueKinds) -> bool {
        self.is_unsure || self.is_opaque && self.kinds.intersects(kinds)
    }

    pub fn may_be_unknown_table(self) -> bool {
        self.may_be_unknown(ValueKinds::TABLE | ValueKinds::OTHER)
    }

    pub fn may_be_name(self) -> bool {
        self.kinds.contains(ValueKinds::STRING) || self.is_unsure && self.kinds.is_empty()
    }

    pub fn or_absent(self) -> Flow {
        Flow { may_be_absent: true, ..self }
    }

    pub fn without_nil(self) -> Flow {
        Flow { kinds: self.kinds - ValueKinds::NIL, may_be_absent: false, ..self }
    }

    /// The part of it that can be indexed.
    pub fn only_tables(self) -> Flow {
        let kinds = self.kinds & (ValueKinds::TABLE | ValueKinds::OTHER);
        let is_opaque = self.is_opaque && !kinds.is_empty();
        Flow { tables: self.tables, is_unsure: self.is_unsure, is_opaque, ..Flow::of(kinds) }
    }

    /// Just the tables that its set names, with no kinds and nothing unknown.
    pub fn known_tables(self) -> Flow {
        Flow { tables: self.tables, ..Flow::default() }
    }

    /// The part of it that is known to be functions.
    pub fn only_functions(self) -> Flow {
        let is_library = self.is_opaque && !self.kinds.contains(ValueKinds::TABLE);
        let has_any = !self.functions.is_empty() || !self.natives.is_empty() || is_library;
        let kinds = if has_any { self.kinds & ValueKinds::FUNCTION } else { ValueKinds::empty() };
        let is_opaque = is_library && !kinds.is_empty();
        Flow { functions: self.functions, natives: self.natives, is_opaque, ..Flow::of(kinds) }
    }
}

/// What follows the fixed values of a list.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Rest {
    #[default]
    None,
    /// There may be more or fewer values, and each further one may be this.
    Open(Flow),
    /// The results of a call that is not known to return.
    Pending,
}

/// A list of values.
#[derive(Clone, Default)]
pub struct Flows {
    pub fixed: Vec<Flow>,
    pub rest: Rest,
}

impl Flows {
    pub const PENDING: Flows = Flows { fixed: Vec::new(), rest: Rest::Pending };

    pub fn of(fixed: impl Into<Vec<Flow>>) -> Flows {
        Flows { fixed: fixed.into(), rest: Rest::None }
    }

    pub fn repeating(flow: Flow) -> Flows {
        Flows { fixed: Vec::new(), rest: Rest::Open(flow) }
    }

    pub fn followed_by(mut self, other: Flows) -> Flows {
        self.fixed.extend(other.fixed);
        Flows { rest: other.rest, ..self }
    }

    pub fn at(&self, position: usize) -> Flow {
        match (self.fixed.get(position), self.rest) {
            (Some(&flow), _) => flow,
            (None, Rest::None) => Flow::of(ValueKinds::NIL),
            (None, Rest::Open(flow)) => flow.or_absent(),
            (None, Rest::Pending) => Flow::default(),
        }
    }

    /// Whether nothing shows that it ever has other than one value.
    pub fn is_single(&self) -> bool {
        matches!((self.fixed.len(), self.rest), (1, Rest::None) | (0, Rest::Pending))
    }

    pub fn further(&self) -> Option<Flow> {
        if let Rest::Open(flow) = self.rest { Some(flow) } else { None }
    }

    pub fn all(&self) -> impl Iterator<Item = Flow> {
        self.fixed.iter().copied().chain(self.further())
    }

    pub fn skip(&self, count: usize) -> Flows {
        Flows { fixed: self.fixed.iter().skip(count).copied().collect(), rest: self.rest }
    }
}
