//! The LLVM back end of luauc.
