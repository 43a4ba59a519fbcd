//! Operators, operands, calls and table constructors.

use super::cursor::{error, error_about};
use super::{Parsed, Parser};
use crate::ast::{BinaryOp, Expr, ExprKind, IfExprArm, Span, TableItem, UnaryOp};
use crate::literal;
use crate::token::{Keyword, Kind};

const EXPRESSION: &str = "expression";
const UNARY_POWER: u8 = 7;

/// How tightly an operator binds. An operand takes in only operators above the power that it is given.
fn power(op: BinaryOp) -> u8 {
    match op {
        BinaryOp::Or => 1,
        BinaryOp::And => 2,
        BinaryOp::Eq | BinaryOp::Ne | BinaryOp::Lt | BinaryOp::Le | BinaryOp::Gt | BinaryOp::Ge => 3,
        BinaryOp::Concat => 4,
        BinaryOp::Add | BinaryOp::Sub => 5,
        BinaryOp::Mul | BinaryOp::Div | BinaryOp::FloorDiv | BinaryOp::Mod => 6,
        BinaryOp::Pow => 8,
    }
}

impl Parser<'_> {
    /// The expression that starts at token `first` and has just ended.
    #[inline(never)]
    pub(super) fn node(&mut self, first: usize, kind: ExprKind) -> Parsed<Box<Expr>> {
        self.grow(EXPRESSION)?;
        Ok(Box::new(Expr { kind, span: self.span_from(first) }))
    }

    pub(super) fn expression(&mut self) -> Parsed<Box<Expr>> {
        self.expression_above(0)
    }

    /// One or more, with commas between.
    pub(super) fn expressions(&mut self) -> Parsed<Vec<Expr>> {
        let mut list = Vec::with_capacity(1);
        loop {
            list.push(*self.expression()?);
            if !self.eat_char(b',') {
                return Ok(list);
            }
            if self.is_char(b')') {
                return Err(self.error_here("Expected expression after ',' but got ')' instead"));
            }
        }
    }

    fn expression_above(&mut self, floor: u8) -> Parsed<Box<Expr>> {
        let first = self.at;
        let outside = self.start_subtree();
        self.nest(EXPRESSION)?;
        let mut left = match self.kind() {
            Kind::Keyword(Keyword::Not) => self.unary(UnaryOp::Not),
            Kind::Char(b'-') => self.unary(UnaryOp::Negate),
            Kind::Char(b'#') => self.unary(UnaryOp::Length),
            Kind::Char(b'!') => Err(self.error_here("Unexpected '!'; did you mean 'not'?")),
            _ => self.operand_rule()(self).and_then(|value| self.cast(first, value)),
        }?;
        let mut next = self.binary_operator(floor)?;
        while let Some(op) = next {
            self.advance();
            let groups_rightward = matches!(op, BinaryOp::Concat | BinaryOp::Pow);
            let right = self.expression_above(power(op) - u8::from(groups_rightward))?;
            left = self.node(first, ExprKind::Binary { op, left, right })?;
            next = self.binary_operator(floor)?;
            self.nest(EXPRESSION)?;
        }
        self.finish_subtree(outside);
        Ok(left)
    }

    #[inline(never)]
    fn unary(&mut self, op: UnaryOp) -> Parsed<Box<Expr>> {
        let first = self.at;
        self.advance();
        let operand = self.expression_above(UNARY_POWER)?;
        self.node(first, ExprKind::Unary { op, operand })
    }

    #[inline(never)]
    fn cast(&mut self, first: usize, value: Box<Expr>) -> Parsed<Box<Expr>> {
        if !self.eat(Kind::DoubleColon) {
            return Ok(value);
        }
        let annotation = self.annotation()?;
        self.node(first, ExprKind::Cast { value, annotation })
    }

    /// The current token as a binary operator, if it is one that binds above `floor`.
    #[inline(never)]
    fn binary_operator(&self, floor: u8) -> Parsed<Option<BinaryOp>> {
        let op = match self.kind() {
            Kind::Operator(op) => op,
            Kind::Keyword(Keyword::And) => BinaryOp::And,
            Kind::Keyword(Keyword::Or) => BinaryOp::Or,
            Kind::Char(b'+') => BinaryOp::Add,
            Kind::Char(b'-') => BinaryOp::Sub,
            Kind::Char(b'*') => BinaryOp::Mul,
            Kind::Char(b'/') => BinaryOp::Div,
            Kind::Char(b'%') => BinaryOp::Mod,
            Kind::Char(b'^') => BinaryOp::Pow,
            Kind::Char(b'<') => BinaryOp::Lt,
            Kind::Char(b'>') => BinaryOp::Gt,
            Kind::Char(b'&' | b'|' | b'!') => return self.refuse_c_operator().map(|()| None),
            _ => return Ok(None),
        };
        Ok((power(op) > floor).then_some(op))
    }

    fn refuse_c_operator(&self) -> Parsed<()> {
        let span = self.span().to(self.ahead(1).span);
        match &self.source[span.start as usize..span.end as usize] {
            b"&&" => Err(error(span, "Unexpected '&&'; did you mean 'and'?")),
            b"||" => Err(error(span, "Unexpected '||'; did you mean 'or'?")),
            b"!=" => Err(error(span, "Unexpected '!='; did you mean '~='?")),
            _ => Ok(()),
        }
    }

    /// The method that parses the operand that starts here.
    fn operand_rule(&self) -> fn(&mut Self) -> Parsed<Box<Expr>> {
        match self.kind() {
            Kind::Name | Kind::Char(b'(') => Self::suffixed_expression,
            Kind::Keyword(Keyword::Function) | Kind::Attribute | Kind::AttributeList => Self::function_expression,
            Kind::Keyword(Keyword::If) => Self::if_expression,
            Kind::Char(b'{') => Self::table,
            Kind::InterpolationStart => Self::interpolation,
            _ => Self::single_token,
        }
    }

    fn single_token(&mut self) -> Parsed<Box<Expr>> {
        let kind = match self.kind() {
            Kind::Keyword(Keyword::Nil) => ExprKind::Nil,
            Kind::Keyword(Keyword::True) => ExprKind::Boolean(true),
            Kind::Keyword(Keyword::False) => ExprKind::Boolean(false),
            Kind::Number => literal::number(self.text()).map_err(|message| self.error_here(message))?,
            Kind::QuotedString | Kind::LongString | Kind::InterpolationWhole => ExprKind::String(self.string_value()?),
            Kind::Ellipsis if self.functions[self.scopes.context.function].is_vararg => ExprKind::Vararg,
            Kind::Ellipsis => return Err(self.error_here("Cannot use '...' outside of a vararg function")),
            Kind::BrokenString => return Err(self.error_here(super::strings::UNFINISHED)),
            Kind::DoubleBrace => return Err(self.error_here(super::strings::DOUBLE_BRACES)),
            _ => return self.variable(EXPRESSION),
        };
        let first = self.at;
        self.advance();
        self.node(first, kind)
    }

    #[inline(never)]
    pub(super) fn variable(&mut self, construct: &str) -> Parsed<Box<Expr>> {
        let first = self.at;
        let name = self.word(construct)?;
        let Some(local) = self.scopes.find(name) else { return self.node(first, ExprKind::Global(name.into())) };
        if local < self.scopes.context.first_usable {
            // The official message has the line of the token after the name.
            return Err(error_about(self.span(), "Type function cannot reference outer local '", name, "'"));
        }
        self.scopes.note_use(local, self.previous_span());
        self.node(first, ExprKind::Local(local))
    }

    fn if_expression(&mut self) -> Parsed<Box<Expr>> {
        const CONSTRUCT: &str = "if then else expression";
        let (first, nesting) = (self.at, self.nesting);
        let mut arms = Vec::new();
        loop {
            self.advance();
            let condition = self.expression()?;
            self.expect(Kind::Keyword(Keyword::Then), CONSTRUCT)?;
            let value = self.expression()?;
            arms.push(IfExprArm { condition: *condition, value: *value });
            if !self.is(Kind::Keyword(Keyword::Elseif)) {
                break;
            }
            self.nest(EXPRESSION)?;
        }
        self.expect(Kind::Keyword(Keyword::Else), CONSTRUCT)?;
        let otherwise = self.expression()?;
        self.nesting = nesting;
        self.node(first, ExprKind::If { arms, otherwise })
    }

    /// A variable or a group, and the fields, indices and calls after it.
    pub(super) fn suffixed_expression(&mut self) -> Parsed<Box<Expr>> {
        let first = self.at;
        let outside = self.start_subtree();
        let mut expr = if self.is_char(b'(') { self.group() } else { self.variable(EXPRESSION) }?;
        loop {
            let suffix = match self.kind() {
                Kind::Char(b'.') => Self::field,
                Kind::Char(b'[') => Self::index,
                Kind::Char(b':') => Self::method_call,
                _ if self.is_at_arguments() => Self::call,
                _ if self.is_at_instantiation() => Self::instantiate,
                _ => break,
            };
            let kind = suffix(self, expr)?;
            expr = self.node(first, kind)?;
            self.nest(EXPRESSION)?;
        }
        self.finish_subtree(outside);
        Ok(expr)
    }

    fn group(&mut self) -> Parsed<Box<Expr>> {
        let first = self.at;
        let opener = self.open();
        let inner = self.expression()?;
        if self.is_char(b'=') {
            return Err(self.unclosed(Kind::Char(b')'), opener, "; did you mean to use '{' when defining a table?"));
        }
        self.close(b')', opener)?;
        self.node(first, ExprKind::Group(inner))
    }

    fn field(&mut self, object: Box<Expr>) -> Parsed<ExprKind> {
        self.advance();
        Ok(ExprKind::Field { object, name: self.name("")? })
    }

    fn index(&mut self, object: Box<Expr>) -> Parsed<ExprKind> {
        Ok(ExprKind::Index { object, key: self.bracketed_key()? })
    }

    fn bracketed_key(&mut self) -> Parsed<Box<Expr>> {
        let opener = self.open();
        let key = self.expression()?;
        self.close(b']', opener)?;
        Ok(key)
    }

    fn instantiate(&mut self, value: Box<Expr>) -> Parsed<ExprKind> {
        Ok(ExprKind::Instantiate { value, type_arguments: self.instantiation()? })
    }

    fn call(&mut self, callee: Box<Expr>) -> Parsed<ExprKind> {
        self.check_call_start(callee.span)?;
        Ok(ExprKind::Call { callee, arguments: self.arguments()? })
    }

    fn method_call(&mut self, object: Box<Expr>) -> Parsed<ExprKind> {
        self.advance();
        let name = Box::new(self.name("method name")?);
        let type_arguments = if self.is_at_instantiation() { self.instantiation()?.into() } else { Box::default() };
        self.check_call_start(object.span.to(name.span))?;
        Ok(ExprKind::MethodCall { object, name, type_arguments, arguments: self.arguments()? })
    }

    pub(super) fn is_at_arguments(&self) -> bool {
        matches!(self.kind(), Kind::Char(b'(' | b'{')) || self.kind().is_string()
    }

    fn check_call_start(&self, callee: Span) -> Parsed<()> {
        let is_on_new_line = self.span().first_line != callee.last_line;
        match (self.is_at_arguments(), is_on_new_line) {
            (true, true) if self.is_char(b'(') => Err(self.error_here(
                "Ambiguous syntax: this looks like an argument list for a function call, but could also be a start of \
                 new statement; use ';' to separate statements",
            )),
            (true, _) => Ok(()),
            (false, true) => Err(error(callee, "Expected function call arguments after '('")),
            (false, false) => {
                Err(self.unexpected_at(callee, "Expected '(', '{' or <string> when parsing function call, got ", ""))
            }
        }
    }

    /// `(a, b)`, a table or a string.
    pub(super) fn arguments(&mut self) -> Parsed<Vec<Expr>> {
        if !self.is_char(b'(') {
            let outside = self.start_subtree();
            let only = self.operand_rule()(self)?;
            self.finish_subtree(outside);
            return Ok(vec![*only]);
        }
        let opener = self.open();
        let arguments = if self.is_char(b')') { Vec::new() } else { self.expressions()? };
        self.close(b')', opener)?;
        Ok(arguments)
    }

    fn table(&mut self) -> Parsed<Box<Expr>> {
        let first = self.at;
        let opener = self.open();
        let mut items = Vec::new();
        while !self.is_char(b'}') {
            let rule = match self.kind() {
                Kind::Char(b'[') => Self::keyed_item,
                _ if self.is_name_before(Kind::Char(b'=')) => Self::named_item,
                _ => Self::positional_item,
            };
            rule(self, &mut items)?;
            match self.kind() {
                Kind::Char(b',' | b';') => self.advance(),
                Kind::Char(b'[') | Kind::Name => {
                    return Err(self.error_here("Expected ',' after table constructor element"));
                }
                _ => break,
            }
        }
        self.close(b'}', opener)?;
        self.node(first, ExprKind::Table(items))
    }

    fn positional_item(&mut self, items: &mut Vec<TableItem>) -> Parsed<()> {
        self.expression().map(|value| items.push(TableItem::Positional(*value)))
    }

    fn keyed_item(&mut self, items: &mut Vec<TableItem>) -> Parsed<()> {
        let key = self.bracketed_key()?;
        self.expect(Kind::Char(b'='), "table field")?;
        self.expression().map(|value| items.push(TableItem::Keyed { key: *key, value: *value }))
    }

    fn named_item(&mut self, items: &mut Vec<TableItem>) -> Parsed<()> {
        let name = self.name("table field")?;
        self.advance();
        self.expression().map(|value| {
            if let ExprKind::Function(function) = value.kind {
                self.functions[function].debug_name = Some(name.text.clone());
            }
            items.push(TableItem::Named { name, value: *value });
        })
    }
}
