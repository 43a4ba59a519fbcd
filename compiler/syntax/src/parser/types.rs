//! Type annotations and type packs.

use super::cursor::error;
use super::{Parsed, Parser};
use crate::ast::{
    Access, FunctionType, Generic, Indexer, Name, NamedType, Property, Type, TypeKind, TypeList, TypeOrPack, TypePack,
    TypePackKind,
};
use crate::token::{Keyword, Kind};

const ANNOTATION: &str = "type annotation";
/// The most members of a union or an intersection, not counting `?`.
const MAX_MEMBERS: usize = 1000;

/// `<T>(name: A, B, ...C)`: the start of a function type, a pack or a group, until what follows tells.
struct Parenthesized {
    first: usize,
    generics: Vec<Generic>,
    list: TypeList,
    names: Vec<Option<Name>>,
}

impl Parenthesized {
    fn must_be_function(&self) -> bool {
        !self.generics.is_empty() || self.names.iter().any(Option::is_some)
    }

    fn take_only_type(&mut self) -> Option<Box<Type>> {
        if self.list.types.len() == 1 && self.list.tail.is_none() { self.list.types.pop().map(Box::new) } else { None }
    }
}

impl Parser<'_> {
    #[inline(never)]
    fn type_node(&mut self, first: usize, kind: TypeKind) -> Parsed<Box<Type>> {
        self.grow(ANNOTATION)?;
        Ok(Box::new(Type { kind, span: self.span_from(first) }))
    }

    #[inline(never)]
    fn pack_node(&mut self, first: usize, kind: TypePackKind) -> Parsed<Box<TypePack>> {
        self.grow(ANNOTATION)?;
        Ok(Box::new(TypePack { kind, span: self.span_from(first) }))
    }

    /// Any type.
    pub(super) fn annotation(&mut self) -> Parsed<Box<Type>> {
        let first = self.at;
        let outside = self.start_subtree();
        let head = if self.is_char(b'|') || self.is_char(b'&') { None } else { Some(self.member()?) };
        let whole = self.members_after(first, head)?;
        self.finish_subtree(outside);
        Ok(whole)
    }

    fn is_at_type_operator(&self) -> bool {
        matches!(self.kind(), Kind::Char(b'|' | b'&' | b'?'))
    }

    /// The union or intersection that starts with `head`, or `head` itself if no operator follows.
    #[inline(never)]
    pub(super) fn members_after(&mut self, first: usize, head: Option<Box<Type>>) -> Parsed<Box<Type>> {
        self.nest(ANNOTATION)?;
        let mut members = match head {
            Some(only) if !self.is_at_type_operator() && !self.is(Kind::Ellipsis) => return Ok(only),
            Some(head) => vec![*head],
            None => Vec::new(),
        };
        let (mut is_union, mut is_intersection, mut most) = (false, false, MAX_MEMBERS);
        while let Kind::Char(operator @ (b'|' | b'&' | b'?')) = self.kind() {
            is_union |= operator != b'&';
            is_intersection |= operator == b'&';
            self.advance();
            let member = if operator == b'?' {
                most += 1;
                Box::new(Type { kind: TypeKind::Nil, span: self.previous_span() })
            } else {
                self.member()?
            };
            if members.len() == most {
                return Err(error(
                    member.span,
                    "Exceeded allowed type length; simplify your type annotation to make the code compile",
                ));
            }
            members.push(*member);
        }
        if self.is(Kind::Ellipsis) {
            return Err(self.error_here("Unexpected '...' after type annotation"));
        }
        if is_union && is_intersection {
            return Err(error(
                self.span_from(first),
                "Mixing union and intersection types is not allowed; consider wrapping in parentheses.",
            ));
        }
        self.type_node(first, if is_union { TypeKind::Union(members) } else { TypeKind::Intersection(members) })
    }

    /// A type with no `|`, `&` or `?` at its top.
    pub(super) fn member(&mut self) -> Parsed<Box<Type>> {
        let first = self.at;
        let outside = self.start_subtree();
        self.nest(ANNOTATION)?;
        let rule = match self.kind() {
            Kind::Name
                if self.is_word("typeof") && !matches!(self.ahead(1).kind, Kind::Char(b'.') | Kind::Ellipsis) =>
            {
                Self::typeof_type
            }
            Kind::Name => Self::named_type,
            Kind::Char(b'{') => Self::table_type,
            Kind::Char(b'(' | b'<') => Self::function_type_or_group,
            _ => Self::singleton_type,
        };
        let kind = rule(self)?;
        let member = self.type_node(first, kind);
        self.finish_subtree(outside);
        member
    }

    fn singleton_type(&mut self) -> Parsed<TypeKind> {
        let start = self.span();
        let kind = match self.kind() {
            Kind::Keyword(Keyword::Nil) => Ok(TypeKind::Nil),
            Kind::Keyword(Keyword::True) => Ok(TypeKind::Boolean(true)),
            Kind::Keyword(Keyword::False) => Ok(TypeKind::Boolean(false)),
            Kind::QuotedString | Kind::LongString => Ok(TypeKind::String(self.string_value()?)),
            Kind::InterpolationStart | Kind::InterpolationWhole => {
                self.interpolation()?;
                Err("Interpolated string literals cannot be used as types")
            }
            Kind::BrokenString => Err(super::strings::UNFINISHED),
            Kind::Attribute | Kind::AttributeList => Err("attributes are not allowed in declaration context"),
            Kind::Keyword(Keyword::Function) => {
                Err("Using 'function' as a type annotation is not supported, consider replacing with a function type \
                 annotation e.g. '(...any) -> ...any'")
            }
            _ => return Err(self.unexpected_at(self.after_previous().to(start), "Expected type, got ", "")),
        };
        self.advance();
        kind.map_err(|message| error(start, message))
    }

    fn typeof_type(&mut self) -> Parsed<TypeKind> {
        self.advance();
        let opener = self.expect_open(Kind::Char(b'('), "typeof type")?;
        let outer = self.scopes.context;
        self.scopes.context.is_type_level = true;
        let value = self.expression()?;
        self.scopes.context = outer;
        self.close(b')', opener)?;
        Ok(TypeKind::Typeof(value))
    }

    fn named_type(&mut self) -> Parsed<TypeKind> {
        let mut named = self.type_name()?;
        if self.is_char(b'<') {
            named.arguments = Some(self.type_arguments()?);
        }
        Ok(TypeKind::Named(named))
    }

    #[inline(never)]
    fn type_name(&mut self) -> Parsed<Box<NamedType>> {
        let word = self.name("type name")?;
        if self.is(Kind::Ellipsis) {
            return Err(self.error_here("Unexpected '...' after type name; type pack is not allowed in this context"));
        }
        let (prefix, name) = if self.eat_char(b'.') { (Some(word), self.name("field name")?) } else { (None, word) };
        let prefix_local = prefix.as_ref().and_then(|prefix| self.scopes.find(&prefix.text));
        Ok(Box::new(NamedType { prefix, prefix_local, name, arguments: None }))
    }

    fn table_type(&mut self) -> Parsed<TypeKind> {
        self.nest(ANNOTATION)?;
        let opener = self.open();
        let (mut properties, mut indexer) = (Vec::new(), None);
        while !self.is_char(b'}') {
            let access = self.access();
            if !self.is_char(b'[') {
                if properties.is_empty() && indexer.is_none() && !self.is_name_before(Kind::Char(b':')) {
                    let element = self.annotation()?;
                    self.close(b'}', opener)?;
                    return Ok(TypeKind::Array { access, element });
                }
                self.named_property(access, &mut properties)?;
            } else if self.ahead(1).kind.is_string() && self.ahead(2).kind == Kind::Char(b']') {
                self.quoted_property(access, &mut properties)?;
            } else {
                let found = self.indexer(access)?;
                if indexer.is_some() {
                    return Err(error(found.span, "Cannot have more than one table indexer"));
                }
                indexer = Some(found);
            }
            if !self.eat_char(b',') && !self.eat_char(b';') {
                break;
            }
        }
        self.close(b'}', opener)?;
        Ok(TypeKind::Table { properties, indexer })
    }

    fn access(&mut self) -> Access {
        let access = match self.text() {
            _ if self.is_name_before(Kind::Char(b':')) => return Access::ReadWrite,
            b"read" => Access::Read,
            b"write" => Access::Write,
            _ => return Access::ReadWrite,
        };
        self.advance();
        access
    }

    fn field_type(&mut self) -> Parsed<Box<Type>> {
        self.expect(Kind::Char(b':'), "table field")?;
        self.annotation()
    }

    #[inline(never)]
    fn named_property(&mut self, access: Access, properties: &mut Vec<Property>) -> Parsed<()> {
        let name = self.name("table field")?;
        self.field_type().map(|value| properties.push(Property { access, name, value: *value }))
    }

    #[inline(never)]
    fn quoted_property(&mut self, access: Access, properties: &mut Vec<Property>) -> Parsed<()> {
        let span = self.span().to(self.ahead(2).span);
        self.advance();
        let text = self.string_value().ok().filter(|text| !text.contains(&0));
        self.advance();
        self.advance();
        let value = self.field_type()?;
        let text = text.ok_or_else(|| error(span, r"String literal contains malformed escape sequence or \0"))?;
        properties.push(Property { access, name: Name { text, span }, value: *value });
        Ok(())
    }

    #[inline(never)]
    fn indexer(&mut self, access: Access) -> Parsed<Box<Indexer>> {
        let first = self.at;
        let opener = self.open();
        let key = self.annotation()?;
        self.close(b']', opener)?;
        self.field_type()
            .map(|value| Box::new(Indexer { access, key: *key, value: *value, span: self.span_from(first) }))
    }

    fn parenthesized(&mut self) -> Parsed<Box<Parenthesized>> {
        let (first, generics) = (self.at, self.generics()?);
        let mut found = Box::new(Parenthesized { first, generics, list: TypeList::default(), names: Vec::new() });
        let opener = self.expect_open(Kind::Char(b'('), "function parameters")?;
        let mut has_more = !self.is_char(b')');
        while has_more {
            if self.is_at_pack_tail() {
                found.list.tail = Some(self.pack_tail()?);
                break;
            }
            found.names.push(self.parameter_name());
            found.list.types.push(*self.annotation()?);
            has_more = self.eat_char(b',');
            if has_more && self.is_char(b')') {
                return Err(self.error_here("Expected type after ',' but got ')' instead"));
            }
        }
        self.close(b')', opener)?;
        Ok(found)
    }

    fn parameter_name(&mut self) -> Option<Name> {
        self.is_name_before(Kind::Char(b':')).then(|| {
            let name = Name { text: self.text().into(), span: self.span() };
            self.advance();
            self.advance();
            name
        })
    }

    /// A colon counts, so that it gets a message about the arrow.
    fn is_function_type(&self, start: &Parenthesized) -> bool {
        start.must_be_function() || self.is(Kind::Arrow) || self.is_char(b':')
    }

    fn function_type_or_group(&mut self) -> Parsed<TypeKind> {
        self.nest(ANNOTATION)?;
        let mut start = self.parenthesized()?;
        if !self.is_function_type(&start)
            && let Some(only) = start.take_only_type()
        {
            return Ok(TypeKind::Group(only));
        }
        self.function_type(start)
    }

    /// `-> R`, after the parameters.
    #[inline(never)]
    fn function_type(&mut self, start: Box<Parenthesized>) -> Parsed<TypeKind> {
        self.nest(ANNOTATION)?;
        if self.is_char(b':') {
            return Err(
                self.error_here("Return types in function type annotations are written after '->' instead of ':'")
            );
        }
        if !self.is(Kind::Arrow) && start.generics.is_empty() && start.list.types.is_empty() {
            return Err(error(
                self.span_from(start.first),
                "Expected '->' after '()' when parsing function type; did you mean 'nil'?",
            ));
        }
        self.expect(Kind::Arrow, "function type")?;
        self.return_types().map(|returns| {
            let Parenthesized { generics, list, names, .. } = *start;
            TypeKind::Function(Box::new(FunctionType { generics, parameters: list, parameter_names: names, returns }))
        })
    }

    pub(super) fn return_types(&mut self) -> Parsed<Box<TypePack>> {
        self.nest(ANNOTATION)?;
        if self.is_at_pack_tail() {
            return self.pack_tail();
        }
        let first = self.at;
        let list = if self.is_char(b'(') { self.parenthesized_returns()? } else { list_of(self.annotation()?) };
        self.pack_node(first, TypePackKind::List(list))
    }

    fn parenthesized_returns(&mut self) -> Parsed<TypeList> {
        let mut start = self.parenthesized()?;
        let first = start.first;
        if start.must_be_function() || self.is(Kind::Arrow) {
            let kind = self.function_type(start)?;
            return self.type_node(first, kind).map(list_of);
        }
        // The official parser lets `(A, ...B)?` through too, and applies the operator to `A`.
        if start.list.types.len() == 1
            && let Some(only) = start.list.types.pop()
        {
            let mut head = Box::new(only);
            if self.is_at_type_operator() {
                head = self.type_node(first, TypeKind::Group(head))?;
            }
            start.list.types.push(*self.members_after(first, Some(head))?);
        }
        Ok(start.list)
    }

    /// A type argument or a default that starts with `(`. A lone `(T)` is a pack, unless
    /// `allows_group` is set and an operator follows.
    #[inline(never)]
    pub(super) fn parenthesized_type_or_pack(&mut self, allows_group: bool) -> Parsed<TypeOrPack> {
        // These levels stay counted for the later arguments, as in the official parser.
        self.nest(ANNOTATION)?;
        self.nest(ANNOTATION)?;
        let mut start = self.parenthesized()?;
        let first = start.first;
        let kind = if self.is_function_type(&start) {
            self.function_type(start)?
        } else if allows_group
            && self.is_at_type_operator()
            && let Some(only) = start.take_only_type()
        {
            TypeKind::Group(only)
        } else {
            return self.pack_node(first, TypePackKind::List(start.list)).map(TypeOrPack::Pack);
        };
        let head = self.type_node(first, kind)?;
        self.members_after(first, Some(head)).map(TypeOrPack::Type)
    }

    pub(super) fn is_at_pack_tail(&self) -> bool {
        self.is(Kind::Ellipsis) || self.is_name_before(Kind::Ellipsis)
    }

    /// `...T` or `T...`.
    #[inline(never)]
    pub(super) fn pack_tail(&mut self) -> Parsed<Box<TypePack>> {
        let first = self.at;
        let outside = self.start_subtree();
        let kind = if self.eat(Kind::Ellipsis) {
            TypePackKind::Variadic(self.annotation()?)
        } else {
            let name = self.name("generic name")?;
            self.advance();
            TypePackKind::Generic(name)
        };
        let pack = self.pack_node(first, kind);
        self.finish_subtree(outside);
        pack
    }

    /// What follows `...:` in a parameter list.
    pub(super) fn vararg_annotation(&mut self) -> Parsed<Box<TypePack>> {
        if self.is_name_before(Kind::Ellipsis) {
            return self.pack_tail();
        }
        let first = self.at;
        let element = self.annotation()?;
        self.pack_node(first, TypePackKind::Variadic(element))
    }
}

#[expect(clippy::boxed_local, reason = "unboxing in the recursive caller would enlarge its frame")]
fn list_of(only: Box<Type>) -> TypeList {
    TypeList { types: vec![*only], tail: None }
}
