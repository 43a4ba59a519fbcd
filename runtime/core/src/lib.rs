//! Values, heap, tables, frames and coroutines of the luauc runtime.
