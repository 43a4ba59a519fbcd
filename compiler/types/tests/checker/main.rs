//! Tests of the checker alone. Those of `luauc check` are with the driver.

mod annotations;
mod cases;
mod limits;
mod manual;
