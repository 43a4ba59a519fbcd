//! Layouts and entry points shared by luauc and its runtime.
