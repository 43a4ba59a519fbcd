//! DWARF: the Luau file, function and line of each instruction, with the calls that were inlined.

use std::cell::RefCell;
use std::path::{Path, PathBuf};

use inkwell::context::Context;
use inkwell::debug_info::{
    AsDIScope, DIFile, DIFlags, DIFlagsConstants, DILocation, DISubprogram, DWARFEmissionKind, DWARFSourceLanguage,
    DebugInfoBuilder, debug_metadata_version,
};
use inkwell::module::{FlagBehavior, Module};
use luauc_ir::code::FunctionId;
use luauc_ir::{OptLevel, Program};
use rustc_hash::FxHashMap;

const DWARF_VERSION: u64 = 4;

/// Where a debugger finds the program's text.
#[derive(Clone, Debug, Hash)]
pub struct SourceFiles {
    /// What the relative paths start from.
    pub folder: PathBuf,
    /// One for each module.
    pub paths: Vec<PathBuf>,
}

pub struct DebugInfo<'c> {
    context: &'c Context,
    program: &'c Program,
    sources: &'c SourceFiles,
    builder: DebugInfoBuilder<'c>,
    inlined: RefCell<FxHashMap<FunctionId, DISubprogram<'c>>>,
}

impl<'c> DebugInfo<'c> {
    pub fn new(context: &'c Context, module: &Module<'c>, program: &'c Program, sources: &'c SourceFiles) -> Self {
        let flags = [("Debug Info Version", debug_metadata_version().into()), ("Dwarf Version", DWARF_VERSION)];
        for (name, value) in flags {
            module.add_basic_value_flag(name, FlagBehavior::Warning, context.i32_type().const_int(value, false));
        }
        // DWARF has no number for Luau, and debuggers show the names of C as they are.
        let (builder, _) = module.create_debug_info_builder(
            true,
            DWARFSourceLanguage::C,
            &text(&sources.paths[0]),
            &text(&sources.folder),
            concat!("luauc ", env!("CARGO_PKG_VERSION")),
            program.options.level > OptLevel::O0,
            "",
            0,
            "",
            DWARFEmissionKind::Full,
            0,
            false,
            false,
            "",
            "",
        );
        DebugInfo { context, program, sources, builder, inlined: Default::default() }
    }

    fn file(&self, module: u32) -> DIFile<'c> {
        self.builder.create_file(&text(&self.sources.paths[module as usize]), &text(&self.sources.folder))
    }

    /// A new description, since each body of a function needs its own.
    pub fn describe(&self, id: FunctionId) -> DISubprogram<'c> {
        let function = self.program.function(id);
        let (file, line, name) = (self.file(function.module), function.line, self.program.name(id));
        let ty = self.builder.create_subroutine_type(file, None, &[], DIFlags::ZERO);
        let is_optimised = self.program.options.level > OptLevel::O0;
        let scope = file.as_debug_info_scope();
        self.builder.create_function(scope, &name, None, file, line, ty, true, true, line, DIFlags::ZERO, is_optimised)
    }

    pub fn location(&self, function: DISubprogram<'c>, line: u32, call: Option<DILocation<'c>>) -> DILocation<'c> {
        self.builder.create_debug_location(self.context, line, 0, function.as_debug_info_scope(), call)
    }

    pub fn inlined_location(&self, id: FunctionId, line: u32, call: DILocation<'c>) -> DILocation<'c> {
        let function = *self.inlined.borrow_mut().entry(id).or_insert_with(|| self.describe(id));
        self.location(function, line, Some(call))
    }

    pub fn finish(&self) {
        self.builder.finalize();
    }
}

fn text(path: &Path) -> std::borrow::Cow<'_, str> {
    path.to_string_lossy()
}
