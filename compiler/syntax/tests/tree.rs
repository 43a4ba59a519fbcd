//! What the tree records: values, grouping, scopes, names and spans.

use luauc_syntax::ast::*;
use luauc_syntax::visit::{Visitor, walk_expr, walk_function};

fn parse(source: &str) -> Chunk {
    luauc_syntax::parse(source.as_bytes()).unwrap()
}

fn returned(source: &str) -> Expr {
    match &parse(&format!("return {source}")).main().body.stats[0].kind {
        StatKind::Return(values) => values[0].clone(),
        other => panic!("{other:?}"),
    }
}

fn text(bytes: &[u8]) -> &str {
    std::str::from_utf8(bytes).unwrap()
}

fn locals_where(chunk: &Chunk, wanted: fn(&Local) -> bool) -> Vec<&str> {
    chunk.locals.iter().filter(|local| wanted(local)).map(|local| text(&local.name)).collect()
}

#[test]
fn literals_have_their_values() {
    let string = |bytes: &[u8]| ExprKind::String(bytes.into());
    let cases = [
        ("1_0.5e1", ExprKind::Number(105.0)),
        ("0b1_01", ExprKind::Number(5.0)),
        ("0x1FFFFFFFFFFFFFFFFF", ExprKind::Number(18446744073709551616.0)),
        ("9223372036854775807i", ExprKind::Integer(i64::MAX)),
        ("0xFFFFFFFFFFFFFFFFi", ExprKind::Integer(-1)),
        (r"'\a\b\f\n\r\t\v\q\\\''", string(b"\x07\x08\x0c\n\r\t\x0bq\\'")),
        (r"'\0651\xff\u{e9}\u{d800}\0'", string(b"A1\xff\xc3\xa9\xed\xa0\x80\0")),
        ("'a\\z \r\n b\\\r\nc'", string(b"ab\nc")),
        ("[=[\r\na\r\n]]\rb]=]", string(b"a\n]]\rb")),
        (r"`\{\``", string(b"{`")),
    ];
    for (source, value) in cases {
        assert_eq!(returned(source).kind, value, "{source}");
    }
}

#[test]
fn operators_group_by_precedence() {
    fn show(expr: &Expr) -> String {
        match &expr.kind {
            ExprKind::Global(name) => text(name).into(),
            ExprKind::Unary { op, operand } => format!("({op:?} {})", show(operand)),
            ExprKind::Binary { op, left, right } => format!("({} {op:?} {})", show(left), show(right)),
            ExprKind::Cast { value, .. } => format!("(Cast {})", show(value)),
            other => panic!("{other:?}"),
        }
    }
    let cases = [
        ("a - b - c // d", "((a Sub b) Sub (c FloorDiv d))"),
        ("-a ^ -b ^ c * d", "((Negate (a Pow (Negate (b Pow c)))) Mul d)"),
        ("a .. b .. c + d < e", "((a Concat (b Concat (c Add d))) Lt e)"),
        ("a or not b == c and d", "(a Or (((Not b) Eq c) And d))"),
        ("#a :: T + b", "((Length (Cast a)) Add b)"),
    ];
    for (source, grouped) in cases {
        assert_eq!(show(&returned(source)), grouped);
    }
}

#[test]
fn names_resolve_to_the_innermost_local() {
    struct Uses<'a>(&'a Chunk, Vec<Option<u32>>);
    impl<'a> Visitor<'a> for Uses<'a> {
        fn visit_expr(&mut self, expr: &'a Expr) {
            match expr.kind {
                ExprKind::Local(id) => self.1.push(Some(id.0)),
                ExprKind::Global(_) => self.1.push(None),
                _ => walk_expr(self, expr),
            }
        }

        fn visit_function(&mut self, function: FunctionId) {
            walk_function(self, self.0, function);
        }
    }
    let chunk = parse("local x = x; for x = x, 2 do x() end repeat local x until x; local function x() x() end");
    let mut uses = Uses(&chunk, Vec::new());
    uses.visit_function(FunctionId::MAIN);
    assert_eq!(uses.1, [None, Some(0), Some(1), Some(2), Some(3)]);
    assert_eq!(chunk.locals.iter().map(|local| local.loop_depth).collect::<Vec<_>>(), [0, 1, 1, 0]);
}

#[test]
fn locals_record_how_they_are_used() {
    let chunk = parse(
        "local a, b, c, d, typed, type
        export const e = 1
        export function f(p: typeof(typed)) type T = typeof(function() return typed end) a += 1 return b end
        function c() end
        function d.field() end",
    );
    assert_eq!(locals_where(&chunk, |local| local.is_assigned), ["a", "c"]);
    assert_eq!(locals_where(&chunk, |local| local.is_captured), ["a", "b"]);
    assert_eq!(locals_where(&chunk, |local| local.is_const && local.is_exported), ["e", "f"]);
    assert_eq!(chunk.exports, [LocalId(6), LocalId(7)]);
    assert_eq!(
        chunk.functions.iter().map(|function| function.is_type_level).collect::<Vec<_>>(),
        [false, false, true, false, false]
    );
}

#[test]
fn functions_have_their_traceback_names() {
    let chunk = parse(
        "function a.b:c(x) local function d() end end local e = function() end t = {f = function() end, ['g'] = function() end}",
    );
    let names: Vec<_> = chunk.functions.iter().map(|function| function.debug_name.as_deref().map(text)).collect();
    assert_eq!(names, [None, Some("c"), Some("d"), None, Some("f"), None]);
    assert_eq!(chunk.functions[FunctionId(2)].parent, Some(FunctionId(1)));
    let parameters = chunk.functions[FunctionId(1)].parameters.iter().map(|&id| text(&chunk.locals[id].name));
    assert_eq!(parameters.collect::<Vec<_>>(), ["self", "x"]);
}

#[test]
fn spans_give_offsets_and_lines() {
    let call = returned("a\r\n:m([[\n]])");
    assert_eq!(call.span, Span { start: 7, end: 19, first_line: 1, last_line: 3 });
    let ExprKind::MethodCall { name, .. } = &call.kind else { panic!("{call:?}") };
    assert_eq!(name.span, Span { start: 11, end: 12, first_line: 2, last_line: 2 });
}

#[test]
fn hot_comments_are_kept() {
    let chunk = parse("--!strict \r\n-- plain\n--!optimize 2\nf() --!late");
    let found: Vec<_> = chunk.hot_comments.iter().map(|comment| (text(&comment.text), comment.is_header)).collect();
    assert_eq!(found, [("strict", true), ("optimize 2", true), ("late", false)]);
}

#[test]
fn types_are_kept() {
    let chunk = parse("local M; local f: <T>(x: M.A<T>?, ...T) -> (T, { T })");
    let TypeKind::Function(function) = &chunk.locals[1].annotation.as_ref().unwrap().kind else { panic!() };
    assert_eq!(text(&function.generics[0].name.text), "T");
    assert_eq!(text(&function.parameter_names[0].as_ref().unwrap().text), "x");
    assert!(matches!(function.parameters.tail.as_ref().unwrap().kind, TypePackKind::Variadic(_)));
    let TypeKind::Union(members) = &function.parameters.types[0].kind else { panic!() };
    assert!(matches!(&members[0].kind, TypeKind::Named(named) if named.prefix_local == Some(LocalId(0))));
    assert_eq!(members[1].kind, TypeKind::Nil);
    let TypePackKind::List(returns) = &function.returns.kind else { panic!() };
    assert!(matches!(returns.types[..], [_, Type { kind: TypeKind::Array { .. }, .. }]));
}
