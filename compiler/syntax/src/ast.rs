//! The syntax tree: statements and expressions with every name resolved to a local or a global.
//!
//! Locals and functions live in two arenas on the [`Chunk`], which their ids index. Type syntax is
//! in the `types` submodule and is exported from here.

mod types;

use std::ops::{Index, IndexMut};

use luauc_abi::operator::Arithmetic;
pub use types::*;

/// An identifier or the value of a string literal. Identifiers are always ASCII.
pub type Bytes = Box<[u8]>;

/// A range of source bytes, with the 1-based lines on which it starts and ends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub start: u32,
    /// One past the last byte.
    pub end: u32,
    pub first_line: u32,
    pub last_line: u32,
}

impl Span {
    /// From the start of `self` to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end, last_line: last.last_line, ..self }
    }
}

/// A name that is not a variable: a field, a method or a type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    pub text: Bytes,
    pub span: Span,
}

/// An index into [`Chunk::locals`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LocalId(pub u32);

/// An index into [`Chunk::functions`]. A function's id is greater than its parent's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FunctionId(pub u32);

impl FunctionId {
    /// The main chunk.
    pub const MAIN: FunctionId = FunctionId(0);
}

macro_rules! arena_index {
    ($id:ty => $item:ty) => {
        impl $id {
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl Index<$id> for Vec<$item> {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self[id.index()]
            }
        }

        impl IndexMut<$id> for Vec<$item> {
            fn index_mut(&mut self, id: $id) -> &mut $item {
                &mut self[id.index()]
            }
        }
    };
}

arena_index!(LocalId => Local);
arena_index!(FunctionId => Function);

/// One parsed source text.
#[derive(Clone, Debug, PartialEq)]
pub struct Chunk {
    pub locals: Vec<Local>,
    pub functions: Vec<Function>,
    /// The locals declared by `export local`, `export const` and `export function`, in source order.
    pub exports: Vec<LocalId>,
    /// Whether it has an `export type` alias outside any block.
    pub has_type_exports: bool,
    pub hot_comments: Vec<HotComment>,
    /// No path down from the main chunk, through inner functions and types, passes more nodes than
    /// this. A recursive consumer can size its stack by it.
    pub depth: u32,
}

impl Chunk {
    pub fn main(&self) -> &Function {
        &self.functions[FunctionId::MAIN]
    }
}

/// A comment such as `--!strict`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct HotComment {
    /// What follows `--!`, less trailing white space.
    pub text: Bytes,
    pub span: Span,
    /// It comes before the first token. Only those take effect.
    pub is_header: bool,
}

/// A local variable, parameter or loop variable.
#[derive(Clone, Debug, PartialEq)]
pub struct Local {
    pub name: Bytes,
    pub span: Span,
    pub annotation: Option<Box<Type>>,
    pub function: FunctionId,
    /// How many loops of `function` enclose it. A loop's own variables are inside that loop.
    pub loop_depth: u32,
    /// Declared by `const`, `const function` or `export function`.
    pub is_const: bool,
    pub is_exported: bool,
    /// The target of an assignment, a compound assignment or a `function name()` statement.
    pub is_assigned: bool,
    /// Used by an inner function that can run; uses inside type syntax do not count.
    pub is_captured: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Function {
    /// `None` only for the main chunk.
    pub parent: Option<FunctionId>,
    /// With the implicit `self` first when `has_self` is set.
    pub parameters: Vec<LocalId>,
    /// Declared as `function a:b()`.
    pub has_self: bool,
    pub is_vararg: bool,
    pub vararg_annotation: Option<Box<TypePack>>,
    pub return_annotation: Option<Box<TypePack>>,
    pub generics: Vec<Generic>,
    pub attributes: Vec<Attribute>,
    pub body: Block,
    /// From the first attribute, or else the `function` keyword, to `end`. Its first line is the
    /// line of definition in `debug.info`.
    pub span: Span,
    /// The name in tracebacks and `debug.info`.
    pub debug_name: Option<Bytes>,
    /// A type function, or a function inside one or inside `typeof(...)`: it never runs.
    pub is_type_level: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Attribute {
    pub kind: AttributeKind,
    /// Literals, and tables of literals.
    pub arguments: Vec<Expr>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AttributeKind {
    Checked,
    Deprecated,
    Native,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Block {
    /// `return`, `break` and `continue` can only be last.
    pub stats: Vec<Stat>,
    /// The gap between the tokens that open and close the block.
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Stat {
    pub kind: StatKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum StatKind {
    /// `local`, `const`, `export local` and `export const`; each [`Local`] says which.
    Local {
        locals: Vec<LocalId>,
        values: Vec<Expr>,
    },
    /// `local function`, `const function` and `export function`. The body sees the local.
    LocalFunction {
        local: LocalId,
        function: FunctionId,
    },
    /// `function a.b:c()`. The target is a `Local`, a `Global` or a chain of `Field`s on one.
    Function {
        target: Box<Expr>,
        function: FunctionId,
    },
    /// Each target is a `Local`, `Global`, `Field` or `Index`.
    Assign {
        targets: Vec<Expr>,
        values: Vec<Expr>,
    },
    CompoundAssign {
        op: BinaryOp,
        target: Box<Expr>,
        value: Box<Expr>,
    },
    /// The expression is a `Call` or a `MethodCall`.
    Call(Box<Expr>),
    Do(Block),
    /// The `if` arm and then each `elseif` arm.
    If {
        arms: Vec<IfArm>,
        otherwise: Option<Block>,
    },
    While {
        condition: Box<Expr>,
        body: Block,
    },
    /// The condition sees the locals of the body.
    Repeat {
        body: Block,
        condition: Box<Expr>,
    },
    NumericFor {
        local: LocalId,
        start: Box<Expr>,
        limit: Box<Expr>,
        step: Option<Box<Expr>>,
        body: Block,
    },
    GenericFor {
        locals: Vec<LocalId>,
        values: Vec<Expr>,
        body: Block,
    },
    Return(Vec<Expr>),
    Break,
    Continue,
    TypeAlias(Box<TypeAlias>),
    TypeFunction {
        name: Name,
        function: FunctionId,
        is_exported: bool,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub struct IfArm {
    pub condition: Expr,
    pub body: Block,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

impl Expr {
    /// Whether it gives any number of values when it is last in a list.
    pub fn is_multi_valued(&self) -> bool {
        matches!(self.kind, ExprKind::Call { .. } | ExprKind::MethodCall { .. } | ExprKind::Vararg)
    }

    /// Without its parentheses.
    pub fn ungrouped(mut self: &Expr) -> &Expr {
        while let ExprKind::Group(inner) = &self.kind {
            self = inner;
        }
        self
    }

    /// Without its parentheses, casts and type arguments.
    pub fn unwrapped(mut self: &Expr) -> &Expr {
        while let ExprKind::Group(inner)
        | ExprKind::Cast { value: inner, .. }
        | ExprKind::Instantiate { value: inner, .. } = &self.kind
        {
            self = inner;
        }
        self
    }
}

/// Chains are the only part of a tree that is deeper than the parser's own recursion. Unlinking them
/// in a loop means that a stack which can parse a text can also free it.
impl Drop for Expr {
    fn drop(&mut self) {
        let mut link = self.kind.take_chain_head();
        while let Some(mut kind) = link {
            link = kind.take_chain_head();
        }
    }
}

impl ExprKind {
    fn take_chain_head(&mut self) -> Option<ExprKind> {
        match self {
            ExprKind::Binary { left: head, .. }
            | ExprKind::Field { object: head, .. }
            | ExprKind::Index { object: head, .. }
            | ExprKind::Call { callee: head, .. }
            | ExprKind::MethodCall { object: head, .. }
            | ExprKind::Instantiate { value: head, .. } => Some(std::mem::replace(&mut head.kind, ExprKind::Nil)),
            _ => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum ExprKind {
    Nil,
    Boolean(bool),
    Number(f64),
    /// `123i`.
    Integer(i64),
    /// With its escapes decoded. A backtick string with no `{}` is one too.
    String(Bytes),
    /// `strings` has one more element than `values`, and they alternate.
    Interpolation {
        strings: Vec<Bytes>,
        values: Vec<Expr>,
    },
    Vararg,
    Local(LocalId),
    Global(Bytes),
    /// `object.name`.
    Field {
        object: Box<Expr>,
        name: Name,
    },
    /// `object[key]`.
    Index {
        object: Box<Expr>,
        key: Box<Expr>,
    },
    Call {
        callee: Box<Expr>,
        arguments: Vec<Expr>,
    },
    /// `object:name<<type_arguments>>(arguments)`.
    MethodCall {
        object: Box<Expr>,
        name: Box<Name>,
        type_arguments: Box<[TypeOrPack]>,
        arguments: Vec<Expr>,
    },
    Function(FunctionId),
    Table(Vec<TableItem>),
    Unary {
        op: UnaryOp,
        operand: Box<Expr>,
    },
    Binary {
        op: BinaryOp,
        left: Box<Expr>,
        right: Box<Expr>,
    },
    /// The `if` arm and then each `elseif` arm.
    If {
        arms: Vec<IfExprArm>,
        otherwise: Box<Expr>,
    },
    /// Parentheses, which cut a call or `...` to one value.
    Group(Box<Expr>),
    /// `value :: annotation`, which also cuts to one value.
    Cast {
        value: Box<Expr>,
        annotation: Box<Type>,
    },
    /// `value<<type_arguments>>`, which also cuts to one value.
    Instantiate {
        value: Box<Expr>,
        type_arguments: Vec<TypeOrPack>,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub struct IfExprArm {
    pub condition: Expr,
    pub value: Expr,
}

#[derive(Clone, Debug, PartialEq)]
pub enum TableItem {
    /// `value`.
    Positional(Expr),
    /// `name = value`.
    Named { name: Name, value: Expr },
    /// `[key] = value`.
    Keyed { key: Expr, value: Expr },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UnaryOp {
    Not,
    Negate,
    Length,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    Add,
    Sub,
    Mul,
    Div,
    FloorDiv,
    Mod,
    Pow,
    Concat,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    And,
    Or,
}

impl BinaryOp {
    pub fn arithmetic(self) -> Option<Arithmetic> {
        Some(match self {
            BinaryOp::Add => Arithmetic::Add,
            BinaryOp::Sub => Arithmetic::Sub,
            BinaryOp::Mul => Arithmetic::Mul,
            BinaryOp::Div => Arithmetic::Div,
            BinaryOp::FloorDiv => Arithmetic::FloorDiv,
            BinaryOp::Mod => Arithmetic::Mod,
            BinaryOp::Pow => Arithmetic::Pow,
            _ => return None,
        })
    }
}
