//! One view of every kind of syntax node, and walks over it that need no stack however deep the tree is.

use luauc_syntax::Chunk;
use luauc_syntax::ast::{
    Block, Expr, ExprKind, FunctionId, Generic, LocalId, Stat, StatKind, TableItem, Type, TypeKind, TypeList,
    TypeOrPack, TypePack, TypePackKind,
};

#[derive(Clone, Copy)]
pub(crate) enum Node<'a> {
    Function(FunctionId),
    Block(&'a Block),
    Stat(&'a Stat),
    Expr(&'a Expr),
    Type(&'a Type),
    Pack(&'a TypePack),
}

impl<'a> Node<'a> {
    /// Shows `visit` this node and those under it in source order, each with its ancestors from the outermost. A node's
    /// children are skipped if it gives `false`.
    pub fn walk(self, chunk: &'a Chunk, mut visit: impl FnMut(Node<'a>, &[Node<'a>]) -> bool) {
        let mut pending = vec![(self, 0)];
        let mut ancestors = Vec::new();
        let mut children = Children { chunk, nodes: Vec::new() };
        while let Some((node, depth)) = pending.pop() {
            ancestors.truncate(depth);
            if visit(node, &ancestors) {
                ancestors.push(node);
                children.of(node);
                pending.extend(children.nodes.drain(..).rev().map(|child| (child, depth + 1)));
            }
        }
    }

    /// Walks everything but type syntax.
    pub fn walk_code(self, chunk: &'a Chunk, mut visit: impl FnMut(Node<'a>, &[Node<'a>])) {
        self.walk(chunk, |node, ancestors| {
            if !node.is_type() {
                visit(node, ancestors);
            }
            !node.is_type()
        });
    }

    pub fn is_type(self) -> bool {
        matches!(self, Node::Type(_) | Node::Pack(_))
    }

    pub fn children(self, chunk: &'a Chunk) -> Vec<Node<'a>> {
        let mut children = Children { chunk, nodes: Vec::new() };
        children.of(self);
        children.nodes
    }
}

/// What a statement does with a variable that it names.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Use {
    /// Compound assignment too.
    Read,
    Assign,
    /// `function name() end`.
    Define,
}

impl Use {
    pub fn of(variable: &Expr, ancestors: &[Node]) -> Use {
        let Some(Node::Stat(stat)) = ancestors.last() else { return Use::Read };
        match &stat.kind {
            StatKind::Assign { targets, .. } if targets.as_ptr_range().contains(&&raw const *variable) => Use::Assign,
            StatKind::Function { .. } => Use::Define,
            _ => Use::Read,
        }
    }
}

/// The name and arguments of a call of a global.
pub(crate) fn global_call(expr: &Expr) -> Option<(&[u8], &[Expr])> {
    let ExprKind::Call { callee, arguments } = &expr.kind else { return None };
    let ExprKind::Global(name) = &callee.kind else { return None };
    Some((name, arguments))
}

struct Children<'a> {
    chunk: &'a Chunk,
    nodes: Vec<Node<'a>>,
}

impl<'a> Children<'a> {
    fn of(&mut self, node: Node<'a>) {
        match node {
            Node::Function(id) => {
                let function = &self.chunk.functions[id];
                self.annotations(&function.parameters);
                self.packs(function.vararg_annotation.as_deref());
                self.packs(function.return_annotation.as_deref());
                self.blocks([&function.body]);
            }
            Node::Block(block) => self.nodes.extend(block.stats.iter().map(Node::Stat)),
            Node::Stat(stat) => self.of_stat(stat),
            Node::Expr(expr) => self.of_expr(expr),
            Node::Type(annotation) => self.of_type(annotation),
            Node::Pack(pack) => match &pack.kind {
                TypePackKind::List(list) => self.list(list),
                TypePackKind::Variadic(each) => self.types([&**each]),
                TypePackKind::Generic(_) => {}
            },
        }
    }

    fn of_stat(&mut self, stat: &'a Stat) {
        match &stat.kind {
            StatKind::Local { locals, values } => {
                self.annotations(locals);
                self.exprs(values);
            }
            StatKind::LocalFunction { function, .. } | StatKind::TypeFunction { function, .. } => {
                self.nodes.push(Node::Function(*function));
            }
            StatKind::Function { target, function } => {
                self.nodes.extend([Node::Expr(target), Node::Function(*function)]);
            }
            StatKind::Assign { targets, values } => self.exprs(targets.iter().chain(values)),
            StatKind::CompoundAssign { target, value, .. } => self.exprs([&**target, value]),
            StatKind::Call(call) => self.exprs([&**call]),
            StatKind::Do(body) => self.blocks([body]),
            StatKind::If { arms, otherwise } => {
                self.nodes.extend(arms.iter().flat_map(|arm| [Node::Expr(&arm.condition), Node::Block(&arm.body)]));
                self.blocks(otherwise);
            }
            StatKind::While { condition, body } => self.nodes.extend([Node::Expr(condition), Node::Block(body)]),
            StatKind::Repeat { body, condition } => self.nodes.extend([Node::Block(body), Node::Expr(condition)]),
            StatKind::NumericFor { local, start, limit, step, body } => {
                self.annotations(&[*local]);
                self.exprs([&**start, limit].into_iter().chain(step.as_deref()));
                self.blocks([body]);
            }
            StatKind::GenericFor { locals, values, body } => {
                self.annotations(locals);
                self.exprs(values);
                self.blocks([body]);
            }
            StatKind::Return(values) => self.exprs(values),
            StatKind::TypeAlias(alias) => {
                self.arguments(alias.generics.iter().filter_map(|Generic { default, .. }| default.as_ref()));
                self.types([&*alias.value]);
            }
            StatKind::Break | StatKind::Continue => {}
        }
    }

    fn of_expr(&mut self, expr: &'a Expr) {
        match &expr.kind {
            ExprKind::Interpolation { values, .. } => self.exprs(values),
            ExprKind::Field { object: only, .. } | ExprKind::Unary { operand: only, .. } | ExprKind::Group(only) => {
                self.exprs([&**only]);
            }
            ExprKind::Index { object: left, key: right } | ExprKind::Binary { left, right, .. } => {
                self.exprs([&**left, right]);
            }
            ExprKind::Call { callee, arguments } => self.exprs([&**callee].into_iter().chain(arguments)),
            ExprKind::MethodCall { object, type_arguments, arguments, .. } => {
                self.exprs([&**object]);
                self.arguments(type_arguments);
                self.exprs(arguments);
            }
            ExprKind::Function(function) => self.nodes.push(Node::Function(*function)),
            ExprKind::Table(items) => items.iter().for_each(|item| match item {
                TableItem::Positional(value) | TableItem::Named { value, .. } => self.exprs([value]),
                TableItem::Keyed { key, value } => self.exprs([key, value]),
            }),
            ExprKind::If { arms, otherwise } => {
                self.exprs(arms.iter().flat_map(|arm| [&arm.condition, &arm.value]).chain([&**otherwise]));
            }
            ExprKind::Cast { value, annotation } => self.nodes.extend([Node::Expr(value), Node::Type(annotation)]),
            ExprKind::Instantiate { value, type_arguments } => {
                self.exprs([&**value]);
                self.arguments(type_arguments);
            }
            ExprKind::Nil | ExprKind::Boolean(_) | ExprKind::Number(_) | ExprKind::Integer(_) => {}
            ExprKind::String(_) | ExprKind::Vararg | ExprKind::Local(_) | ExprKind::Global(_) => {}
        }
    }

    fn of_type(&mut self, annotation: &'a Type) {
        match &annotation.kind {
            TypeKind::Nil | TypeKind::Boolean(_) | TypeKind::String(_) => {}
            TypeKind::Named(named) => self.arguments(named.arguments.iter().flatten()),
            TypeKind::Typeof(value) => self.exprs([&**value]),
            TypeKind::Array { element: only, .. } | TypeKind::Group(only) => self.types([&**only]),
            TypeKind::Table { properties, indexer } => {
                self.types(properties.iter().map(|property| &property.value));
                self.types(indexer.iter().flat_map(|indexer| [&indexer.key, &indexer.value]));
            }
            TypeKind::Function(function) => {
                self.list(&function.parameters);
                self.packs([&*function.returns]);
            }
            TypeKind::Union(members) | TypeKind::Intersection(members) => self.types(members),
        }
    }

    fn annotations(&mut self, locals: &[LocalId]) {
        let chunk = self.chunk;
        self.types(locals.iter().filter_map(|&local| chunk.locals[local].annotation.as_deref()));
    }

    fn arguments(&mut self, arguments: impl IntoIterator<Item = &'a TypeOrPack>) {
        self.nodes.extend(arguments.into_iter().map(|argument| match argument {
            TypeOrPack::Type(annotation) => Node::Type(annotation),
            TypeOrPack::Pack(pack) => Node::Pack(pack),
        }));
    }

    fn list(&mut self, list: &'a TypeList) {
        self.types(&list.types);
        self.packs(list.tail.as_deref());
    }

    fn blocks(&mut self, blocks: impl IntoIterator<Item = &'a Block>) {
        self.nodes.extend(blocks.into_iter().map(Node::Block));
    }

    fn exprs(&mut self, exprs: impl IntoIterator<Item = &'a Expr>) {
        self.nodes.extend(exprs.into_iter().map(Node::Expr));
    }

    fn types(&mut self, types: impl IntoIterator<Item = &'a Type>) {
        self.nodes.extend(types.into_iter().map(Node::Type));
    }

    fn packs(&mut self, packs: impl IntoIterator<Item = &'a TypePack>) {
        self.nodes.extend(packs.into_iter().map(Node::Pack));
    }
}
