//! Angle brackets: generic parameters and type arguments.

use super::cursor::error;
use super::{Parsed, Parser};
use crate::ast::{Generic, TypeOrPack};
use crate::token::Kind;

impl Parser<'_> {
    /// `<T, U...>`, if it is there.
    pub(super) fn generics(&mut self) -> Parsed<Vec<Generic>> {
        self.generic_parameters(false)
    }

    /// `<T = A, U... = ...B>`, if it is there.
    pub(super) fn generics_with_defaults(&mut self) -> Parsed<Vec<Generic>> {
        self.generic_parameters(true)
    }

    #[inline(never)]
    fn generic_parameters(&mut self, allows_defaults: bool) -> Parsed<Vec<Generic>> {
        let mut generics = Vec::<Generic>::new();
        if !self.is_char(b'<') {
            return Ok(generics);
        }
        let opener = self.open();
        loop {
            let name = self.name("")?;
            let is_pack = self.eat(Kind::Ellipsis);
            if !is_pack && generics.last().is_some_and(|last| last.is_pack) {
                return Err(self.error_here("Generic types come before generic type packs"));
            }
            let default = if allows_defaults && self.eat_char(b'=') {
                Some(if is_pack { self.default_pack()? } else { TypeOrPack::Type(self.annotation()?) })
            } else if generics.last().is_some_and(|last| last.default.is_some()) {
                return Err(self.error_here(if is_pack {
                    "Expected default type pack after type pack name"
                } else {
                    "Expected default type after type name"
                }));
            } else {
                None
            };
            generics.push(Generic { name, is_pack, default });
            if !self.eat_char(b',') {
                self.close(b'>', opener)?;
                return Ok(generics);
            }
            if self.is_char(b'>') {
                return Err(self.error_here("Expected type after ',' but got '>' instead"));
            }
        }
    }

    fn default_pack(&mut self) -> Parsed<TypeOrPack> {
        let first = self.at;
        if self.is_at_pack_tail() {
            return self.pack_tail().map(TypeOrPack::Pack);
        }
        if !self.is_char(b'(') {
            let head = self.member()?;
            self.members_after(first, Some(head))?;
        } else if let pack @ TypeOrPack::Pack(_) = self.parenthesized_type_or_pack(false)? {
            return Ok(pack);
        }
        Err(error(self.span_from(first), "Expected type pack after '=', got type"))
    }

    /// `<A, (B, C), ...D>`.
    pub(super) fn type_arguments(&mut self) -> Parsed<Vec<TypeOrPack>> {
        let opener = self.open();
        let mut arguments = Vec::new();
        let mut has_more = !self.is_char(b'>');
        while has_more {
            arguments.push(if self.is_at_pack_tail() {
                self.pack_tail().map(TypeOrPack::Pack)
            } else if self.is_char(b'(') {
                self.parenthesized_type_or_pack(true)
            } else {
                self.annotation().map(TypeOrPack::Type)
            }?);
            has_more = self.eat_char(b',');
        }
        self.close(b'>', opener)?;
        Ok(arguments)
    }

    pub(super) fn is_at_instantiation(&self) -> bool {
        self.is_char(b'<') && self.ahead(1).kind == Kind::Char(b'<')
    }

    /// `<<A, B>>`.
    pub(super) fn instantiation(&mut self) -> Parsed<Vec<TypeOrPack>> {
        let opener = self.open();
        let arguments = self.type_arguments()?;
        self.close(b'>', opener)?;
        Ok(arguments)
    }
}
