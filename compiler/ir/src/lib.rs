//! The intermediate forms and optimiser of luauc.
