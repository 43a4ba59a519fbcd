//! The Luau standard library of the luauc runtime.
