//! Lints on globals, which follow from the list of each one's mentions.

use std::collections::{HashMap, HashSet};

use luauc_syntax::ast::{ExprKind, FunctionId, StatKind};
use luauc_syntax::{Chunk, Span};

use crate::locals::never_used;
use crate::tree::{Node, Use};
use crate::{File, Lint, shown};

const LIBRARY: &str = "_G _VERSION assert bit32 buffer coroutine debug error gcinfo getfenv getmetatable integer \
    ipairs loadstring math newproxy next os pairs pcall print rawequal rawget rawlen rawset require select setfenv \
    setmetatable string table tonumber tostring type typeof unpack utf8 vector xpcall";

pub(crate) const PLACEHOLDER_READ: &str = "Placeholder value '_' is read here; consider using a named variable";

/// Where the file first mentions each global that is not built in.
pub(crate) type OwnGlobals<'a> = HashMap<&'a [u8], Span>;

struct Mention {
    span: Span,
    usage: Use,
    function: FunctionId,
    /// It is inside a branch or loop of that function.
    is_conditional: bool,
}

pub(crate) fn check<'a>(file: &mut File<'a>) -> OwnGlobals<'a> {
    let extra = file.settings.globals.iter().map(String::as_str);
    let built_in: HashSet<_> = LIBRARY.split(' ').chain(extra).map(str::as_bytes).collect();
    let mut own = OwnGlobals::new();
    for (name, mentions) in mentions(file) {
        if let [.., last] = &mentions[..]
            && mentions.iter().all(|mention| mention.usage == Use::Define)
            && !name.starts_with(b"_")
        {
            file.warn(Lint::FunctionUnused, last.span, never_used("Function", &shown(name)));
        }
        if built_in.contains(name) {
            let name = shown(name);
            for write in mentions.iter().filter(|mention| mention.usage != Use::Read) {
                let message = format!(
                    "Built-in global '{name}' is overwritten here; consider using a local or changing the name"
                );
                file.warn(Lint::BuiltinGlobalWrite, write.span, message);
            }
        } else {
            own.insert(name, mentions[0].span);
            check_own(file, &shown(name), &mentions);
        }
    }
    own
}

fn mentions<'a>(file: &File<'a>) -> HashMap<&'a [u8], Vec<Mention>> {
    let mut mentions = HashMap::<_, Vec<_>>::new();
    file.root().walk_code(file.chunk, |node, ancestors| {
        let Node::Expr(expr) = node else { return };
        let ExprKind::Global(name) = &expr.kind else { return };
        let (usage, function) = (Use::of(expr, ancestors), FunctionId::MAIN);
        let mut mention = Mention { span: expr.span, usage, function, is_conditional: false };
        for ancestor in ancestors.iter().rev() {
            match ancestor {
                Node::Function(function) => {
                    mention.function = *function;
                    break;
                }
                Node::Stat(stat) => mention.is_conditional |= is_branch_or_loop(&stat.kind),
                _ => {}
            }
        }
        // Type functions have a library of their own.
        if !(**name == *b"types" && file.chunk.functions[mention.function].is_type_level) {
            mentions.entry(&**name).or_default().push(mention);
        }
    });
    mentions
}

fn is_branch_or_loop(stat: &StatKind) -> bool {
    use StatKind::{GenericFor, If, NumericFor, Repeat, While};
    matches!(stat, If { .. } | While { .. } | Repeat { .. } | NumericFor { .. } | GenericFor { .. })
}

fn check_own(file: &mut File, name: &str, mentions: &[Mention]) {
    let all = |usage: Use| mentions.iter().filter(move |mention| mention.usage == usage);
    if name == "_" {
        all(Use::Read)
            .chain(all(Use::Define))
            .for_each(|read| file.warn(Lint::PlaceholderRead, read.span, PLACEHOLDER_READ));
    }
    if all(Use::Read).count() == mentions.len() {
        for read in mentions {
            file.warn(
                Lint::UnknownGlobal,
                read.span,
                format!("Unknown global '{name}'; consider assigning to it first"),
            );
        }
        return;
    }
    if name != "_"
        && let Some(reason) = why_local(file.chunk, mentions)
    {
        file.warn(Lint::GlobalUsedAsLocal, mentions[0].span, format!("Global '{name}' {reason} changing it to local"));
    }
}

fn why_local(chunk: &Chunk, mentions: &[Mention]) -> Option<String> {
    let around_all = mentions.iter().map(|mention| mention.function).reduce(|a, b| common_function(chunk, a, b))?;
    if around_all != FunctionId::MAIN {
        let function = &chunk.functions[around_all];
        let which = match &function.debug_name {
            Some(name) => format!("'{}'", shown(name)),
            None => format!("defined at line {}", function.span.first_line),
        };
        return Some(format!("is only used in the enclosing function {which}; consider"));
    }
    let mut assigned_in = HashSet::new();
    let is_scratch = mentions.iter().all(|mention| match (mention.usage, mention.function) {
        (usage, FunctionId::MAIN) => usage == Use::Read,
        (Use::Assign, function) => {
            assigned_in.extend((!mention.is_conditional).then_some(function));
            true
        }
        (_, function) => assigned_in.contains(&function),
    });
    is_scratch.then(|| "is never read before being written. Consider".into())
}

fn common_function(chunk: &Chunk, mut a: FunctionId, mut b: FunctionId) -> FunctionId {
    while a != b {
        (a, b) = (a.min(b), chunk.functions[a.max(b)].parent.unwrap_or(FunctionId::MAIN));
    }
    a
}
