pub(crate) fn build(_: &crate::Program, _: crate::code::FunctionId) -> super::Body { Default::default() }
