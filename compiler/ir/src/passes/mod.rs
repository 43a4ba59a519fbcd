pub mod frame { #[derive(Default)] pub struct Frame { pub slot_count: u32 } pub struct Spill; }
pub fn optimise(_: &mut crate::ssa::Body, _: &crate::Program) {}
