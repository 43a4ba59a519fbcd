//! Hears what LLVM would otherwise print.
#![allow(unsafe_code)]

use std::ffi::{CStr, c_void};

use inkwell::context::Context;
use inkwell::llvm_sys::LLVMDiagnosticSeverity;
use inkwell::llvm_sys::core::{
    LLVMContextSetDiagnosticHandler, LLVMDisposeMessage, LLVMGetDiagInfoDescription, LLVMGetDiagInfoSeverity,
};
use inkwell::llvm_sys::prelude::LLVMDiagnosticInfoRef;

#[derive(Default)]
pub struct Messages {
    pub errors: Vec<String>,
    pub warnings: Vec<String>,
}

/// Gives the result of `work`, and what LLVM said meanwhile.
pub fn collect<R>(context: &Context, work: impl FnOnce() -> R) -> (R, Messages) {
    let mut messages = Messages::default();
    // SAFETY: the handler is removed before the messages move.
    unsafe { LLVMContextSetDiagnosticHandler(context.raw(), Some(hear), (&raw mut messages).cast()) };
    let result = work();
    // SAFETY: the context is live.
    unsafe { LLVMContextSetDiagnosticHandler(context.raw(), None, std::ptr::null_mut()) };
    (result, messages)
}

extern "C" fn hear(diagnostic: LLVMDiagnosticInfoRef, messages: *mut c_void) {
    // SAFETY: LLVM passes a live diagnostic and the pointer from `collect`. A description is a C string that we own.
    unsafe {
        let list = match LLVMGetDiagInfoSeverity(diagnostic) {
            LLVMDiagnosticSeverity::LLVMDSError => &mut (*messages.cast::<Messages>()).errors,
            LLVMDiagnosticSeverity::LLVMDSWarning => &mut (*messages.cast::<Messages>()).warnings,
            _ => return,
        };
        let text = LLVMGetDiagInfoDescription(diagnostic);
        list.push(CStr::from_ptr(text).to_string_lossy().into());
        LLVMDisposeMessage(text);
    }
}
