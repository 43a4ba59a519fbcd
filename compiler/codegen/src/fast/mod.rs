pub fn define(_: &crate::symbols::Symbols, _: luauc_ir::code::FunctionId) {}
