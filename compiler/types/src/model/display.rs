//! Types as messages show them.

use super::{Access, BasicTypes, Constant, Name, Pack, Signature, Store, Table, Tail, Type, TypeId};

/// Past these, the rest of a type is `...`.
const MAX_DEPTH: u32 = 5;
const MAX_LENGTH: usize = 160;

struct Printer<'a> {
    store: &'a Store,
    text: String,
    depth: u32,
}

impl Store {
    pub fn show(&self, id: TypeId) -> String {
        let mut printer = Printer { store: self, text: String::new(), depth: 0 };
        printer.visit(id);
        printer.text
    }

    /// Without parentheses.
    pub fn show_pack(&self, pack: &Pack) -> String {
        let mut printer = Printer { store: self, text: String::new(), depth: 0 };
        printer.pack(pack);
        printer.text
    }

    /// With escapes for what is not printable.
    pub fn show_name(&self, name: Name) -> String {
        let escape = |letter: char| if letter.is_control() { letter.escape_default().collect() } else { letter.into() };
        String::from_utf8_lossy(&self[name]).chars().take(MAX_LENGTH).map::<String, _>(escape).collect()
    }
}

impl Printer<'_> {
    fn visit(&mut self, id: TypeId) {
        if self.depth > MAX_DEPTH {
            return self.text.push_str("...");
        }
        self.depth += 1;
        match &self.store[id] {
            Type::Any => self.text += "any",
            Type::Unknown => self.text += "unknown",
            Type::Never => self.text += "never",
            Type::Primitive(kind) => self.text.extend(kind.names()),
            Type::Literal(constant) => self.text.extend(constant.kind().names()),
            Type::Singleton(Constant::Boolean(value)) => self.text += &value.to_string(),
            Type::Singleton(Constant::String(name)) => self.text += &format!("\"{}\"", self.store.show_name(*name)),
            Type::Table(table) => self.table(table),
            Type::WithMetatable { table, metatable } => {
                self.text += "setmetatable<";
                self.list(&[*table, *metatable], ", ", |this, &id| this.visit(id));
                self.text += ">";
            }
            Type::Function(signature) => self.function(signature),
            Type::Union(members) => self.union(members),
            Type::Intersection(parts) => self.list(parts, " & ", |this, &part| this.operand(part)),
            Type::Generic { name, .. } => self.text += &self.store.show_name(*name),
            Type::Applied(alias, arguments) => {
                self.text += &self.store.show_name(self.store[*alias].name);
                self.arguments(arguments);
            }
            Type::Computed(function, operands) => {
                self.text += function.name();
                self.arguments(operands);
            }
            Type::Pack(pack) => self.parenthesised(|this| this.pack(pack)),
            Type::Link(target) => self.visit(*target),
        }
        self.depth -= 1;
    }

    fn union(&mut self, members: &[TypeId]) {
        let mut literal_kinds = BasicTypes::empty();
        let mut shown = members.to_vec();
        shown.retain(|&member| match self.store[member] {
            Type::Literal(constant) => {
                let is_first = !literal_kinds.contains(constant.kind());
                literal_kinds |= constant.kind();
                is_first
            }
            _ => member != TypeId::NIL,
        });
        let list = |this: &mut Self| this.list(&shown, " | ", |this, &member| this.operand(member));
        match (members.contains(&TypeId::NIL), shown.len()) {
            (true, 0) => return self.visit(TypeId::NIL),
            (true, 2..) => self.parenthesised(list),
            _ => list(self),
        }
        if members.contains(&TypeId::NIL) {
            self.text += "?";
        }
    }

    fn operand(&mut self, id: TypeId) {
        match self.store[id] {
            Type::Function(_) | Type::Union(_) | Type::Intersection(_) => self.parenthesised(|this| this.visit(id)),
            _ => self.visit(id),
        }
    }

    fn table(&mut self, table: &Table) {
        if let Some(indexer) = table.indexer.filter(|it| it.key == TypeId::NUMBER && table.properties.is_empty()) {
            self.text += if indexer.is_read_only { "{read " } else { "{" };
            self.visit(indexer.value);
            return self.text.push('}');
        }
        self.text += "{ ";
        if let Some(indexer) = table.indexer {
            self.text += if indexer.is_read_only { "read [" } else { "[" };
            self.visit(indexer.key);
            self.text += "]: ";
            self.visit(indexer.value);
            self.text += if table.properties.is_empty() { "" } else { ", " };
        }
        let mut properties: Vec<_> = table.properties.iter().take(MAX_LENGTH).collect();
        properties.sort_by_key(|(name, _)| &self.store[**name]);
        self.list(&properties, ", ", |this, (name, property)| {
            let name = this.store.show_name(**name);
            this.text += match property.access {
                Access::ReadWrite => "",
                Access::ReadOnly | Access::WrittenAs(_) => "read ",
                Access::WriteOnly => "write ",
            };
            this.text += &format!("{name}: ");
            this.visit(property.value);
            if let Access::WrittenAs(written) = property.access {
                this.text += &format!(", write {name}: ");
                this.visit(written);
            }
        });
        self.text += " }";
    }

    fn function(&mut self, signature: &Signature) {
        self.arguments(&signature.generics);
        self.parenthesised(|this| this.pack(&signature.parameters));
        self.text += " -> ";
        match (&signature.results.types[..], signature.results.tail) {
            ([only], Tail::None) => self.visit(*only),
            _ => self.parenthesised(|this| this.pack(&signature.results)),
        }
    }

    fn pack(&mut self, pack: &Pack) {
        self.list(&pack.types, ", ", |this, &id| this.visit(id));
        let (before, id, after) = match pack.tail {
            Tail::None => return,
            Tail::Repeated(each) => ("...", each, ""),
            Tail::Generic(generic) => ("", generic, "..."),
        };
        self.text += if pack.types.is_empty() { "" } else { ", " };
        self.text += before;
        self.visit(id);
        self.text += after;
    }

    fn arguments(&mut self, arguments: &[TypeId]) {
        if !arguments.is_empty() {
            self.text += "<";
            self.list(arguments, ", ", |this, &id| this.visit(id));
            self.text += ">";
        }
    }

    fn parenthesised(&mut self, print: impl FnOnce(&mut Self)) {
        self.text += "(";
        print(self);
        self.text += ")";
    }

    fn list<T>(&mut self, items: &[T], separator: &str, print: impl Fn(&mut Self, &T)) {
        for (position, item) in items.iter().enumerate() {
            if position > 0 {
                self.text += separator;
                if self.text.len() > MAX_LENGTH {
                    return self.text.push_str("...");
                }
            }
            print(self, item);
        }
    }
}
