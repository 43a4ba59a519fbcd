//! Saving and restoring the processor's state, for each architecture.
//!
//! A context is a stack pointer under which the callee-saved registers and a return address were pushed. Restoring it
//! returns from the function that saved it. To the compiler these are ordinary functions that return once.

use std::arch::global_asm;

unsafe extern "C" {
    /// Saves a context in `saved` and calls `body(data)`. Gives 0 if that returns, and 1 after a jump to the context.
    pub fn luauc_context_call(saved: *mut *mut u8, body: unsafe extern "C" fn(*mut u8), data: *mut u8) -> u32;

    pub fn luauc_context_jump(context: *mut u8) -> !;

    /// Saves a context in `saved`, calls `choose` on the stack that ends at `spare_top`, and restores the context
    /// that it gives.
    pub fn luauc_context_switch(saved: *mut *mut u8, choose: unsafe extern "C" fn() -> *mut u8, spare_top: *mut u8);
}

/// Defines the three functions from an architecture's instructions for each step. `unwind` tells debuggers and
/// profilers what `save` has pushed, so that a backtrace goes on past `pcall`.
macro_rules! define_contexts {
    (save: $save:expr, unwind: $unwind:expr, call: $call:expr, jump: $jump:expr, switch: $switch:expr, restore: $restore:expr) => {
        global_asm!(
            ".text",
            ".balign 16",
            ".globl luauc_context_call, luauc_context_jump, luauc_context_switch",
            ".type luauc_context_call, %function",
            ".type luauc_context_jump, %function",
            ".type luauc_context_switch, %function",
            "luauc_context_call:",
            ".cfi_startproc",
            $save,
            $unwind,
            $call,
            $restore,
            ".cfi_endproc",
            "luauc_context_jump:",
            $jump,
            $restore,
            "luauc_context_switch:",
            $save,
            $switch,
            $restore,
            options(raw),
        );
    };
}

#[cfg(target_arch = "x86_64")]
mod arch {
    /// The words of a new context, and which of them is the return address. The last one leaves the stack aligned as
    /// at the entry of a function.
    pub const WORDS: usize = 9;
    pub const RETURN_ADDRESS: usize = 7;
}

#[cfg(target_arch = "x86_64")]
define_contexts! {
    save: "push rbp; push rbx; push r12; push r13; push r14; push r15; push rax; mov [rdi], rsp",
    unwind: ".cfi_def_cfa_offset 64; .cfi_offset rbp, -16",
    call: "mov rdi, rdx; call rsi; xor eax, eax",
    jump: "mov rsp, rdi; mov eax, 1",
    switch: "mov rsp, rdx; call rsi; mov rsp, rax",
    restore: "pop rcx; pop r15; pop r14; pop r13; pop r12; pop rbx; pop rbp; ret"
}

#[cfg(target_arch = "aarch64")]
mod arch {
    pub const WORDS: usize = 20;
    pub const RETURN_ADDRESS: usize = 1;
}

#[cfg(target_arch = "aarch64")]
define_contexts! {
    save: "stp x29, x30, [sp, #-160]!; stp x19, x20, [sp, #16]; stp x21, x22, [sp, #32]; stp x23, x24, [sp, #48]
           stp x25, x26, [sp, #64]; stp x27, x28, [sp, #80]; stp d8, d9, [sp, #96]; stp d10, d11, [sp, #112]
           stp d12, d13, [sp, #128]; stp d14, d15, [sp, #144]; mov x9, sp; str x9, [x0]",
    unwind: ".cfi_def_cfa_offset 160; .cfi_offset x29, -160; .cfi_offset x30, -152",
    call: "mov x0, x2; blr x1; mov w0, #0",
    jump: "mov sp, x0; mov w0, #1",
    switch: "mov sp, x2; blr x1; mov sp, x0",
    restore: "ldp x19, x20, [sp, #16]; ldp x21, x22, [sp, #32]; ldp x23, x24, [sp, #48]; ldp x25, x26, [sp, #64]
              ldp x27, x28, [sp, #80]; ldp d8, d9, [sp, #96]; ldp d10, d11, [sp, #112]; ldp d12, d13, [sp, #128]
              ldp d14, d15, [sp, #144]; ldp x29, x30, [sp], #160; ret"
}

#[cfg(target_arch = "arm")]
mod arch {
    pub const WORDS: usize = 26;
    pub const RETURN_ADDRESS: usize = 25;
}

#[cfg(target_arch = "arm")]
define_contexts! {
    save: ".fpu vfpv3-d16; push {r4-r12, lr}; vpush {d8-d15}; str sp, [r0]",
    unwind: ".cfi_def_cfa_offset 104; .cfi_offset lr, -4; .cfi_offset r11, -12; .cfi_offset r7, -28",
    call: "mov r0, r2; blx r1; mov r0, #0",
    jump: "mov sp, r0; mov r0, #1",
    switch: "mov sp, r2; blx r1; mov sp, r0",
    restore: "vpop {d8-d15}; pop {r4-r12, pc}"
}

/// A context that starts `entry` on the empty stack that ends at `top`.
///
/// # Safety
///
/// `top` is aligned to 16 bytes, and the memory below it is an unused stack.
pub unsafe fn fresh(top: *mut u8, entry: extern "C" fn() -> !) -> *mut u8 {
    // SAFETY: the words are at the top of the unused stack.
    unsafe {
        let context = top.cast::<usize>().sub(arch::WORDS);
        context.write_bytes(0, arch::WORDS);
        context.add(arch::RETURN_ADDRESS).write(entry as usize);
        context.cast()
    }
}
