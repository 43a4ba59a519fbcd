//! Saving and restoring the processor's state, for each architecture.
//!
//! A context is a stack pointer under which the callee-saved registers and a return address were pushed. Restoring it
//! returns from the function that saved it. To the compiler these are ordinary functions that return once.

use std::arch::{asm, global_asm};

pub use arch::switch;

/// Declares the assembly routines, and the functions that they call. On x86-64 all follow the System V convention, so
/// on Windows their Rust callers save the further registers that must be kept there.
macro_rules! declare_routines {
    ($abi:literal) => {
        type Body = unsafe extern $abi fn(*mut u8);

        unsafe extern $abi {
            fn luauc_context_call(saved: *mut *mut u8, body: Body, data: *mut u8) -> u32;
            pub fn luauc_context_jump(context: *mut u8) -> !;
            fn luauc_call_on_stack(data: *mut u8, body: Body, top: *mut u8, left_at: *mut *mut u8);
        }

        unsafe extern $abi fn run<F: FnMut()>(closure: *mut u8) {
            // SAFETY: the callers below pass a closure of this type.
            unsafe { (*closure.cast::<F>())() }
        }
    };
}

#[cfg(target_arch = "x86_64")]
declare_routines!("sysv64");
#[cfg(not(target_arch = "x86_64"))]
declare_routines!("C");

/// Saves a context in `saved` and calls `body`. Gives true if that returns, and false after a jump to the context.
///
/// # Safety
///
/// `saved` can be written, and nothing jumps to the context once this has returned.
#[inline(always)]
pub unsafe fn call_with_context<F: FnMut()>(saved: *mut *mut u8, mut body: F) -> bool {
    // SAFETY: as the caller says.
    unsafe { luauc_context_call(saved, run::<F>, (&raw mut body).cast()) == 0 }
}

/// Calls `body` on the stack that ends at `top`, having stored in `left_at` the lowest address in use on this one.
///
/// # Safety
///
/// `top` is aligned to 16 bytes, the memory below it is an unused stack, and `left_at` can be written.
#[inline(always)]
pub unsafe fn call_on_stack<F: FnMut()>(top: *mut u8, left_at: *mut *mut u8, mut body: F) {
    // SAFETY: as the caller says.
    unsafe { luauc_call_on_stack((&raw mut body).cast(), run::<F>, top, left_at) }
}

/// A context for [`switch`] that starts `entry` on the empty stack that ends at `top`.
///
/// # Safety
///
/// `top` is aligned to 16 bytes, and the memory below it is an unused stack.
#[inline]
pub unsafe fn fresh(top: *mut u8, entry: extern "C" fn() -> !) -> *mut u8 {
    // SAFETY: the words are at the top of the unused stack.
    unsafe {
        let context = top.cast::<usize>().sub(arch::WORDS);
        context.write_bytes(0, arch::WORDS);
        context.add(arch::RETURN_ADDRESS).write(entry as usize);
        context.cast()
    }
}

#[inline(always)]
pub fn stack_pointer() -> *mut u8 {
    let pointer;
    // SAFETY: this only reads a register.
    unsafe {
        #[cfg(target_arch = "x86_64")]
        asm!("mov {}, rsp", out(reg) pointer, options(nomem, preserves_flags));
        #[cfg(not(target_arch = "x86_64"))]
        asm!("mov {}, sp", out(reg) pointer, options(nomem, preserves_flags));
    }
    pointer
}

#[cfg(not(windows))]
macro_rules! routine {
    ($name:literal) => {
        concat!(".balign 16\n.globl ", $name, "\n.hidden ", $name, "\n.type ", $name, ", %function\n", $name, ":")
    };
}

#[cfg(windows)]
macro_rules! routine {
    ($name:literal) => {
        concat!(".balign 16\n.globl ", $name, "\n", $name, ":")
    };
}

/// Gives a uniform entry that does what `$entry` does, for one that switches to another coroutine.
///
/// The processor predicts a return to the newest call, which after a switch is that of the other coroutine. So all such
/// entries are called from one place, where that is right, and go back to their own callers by a jump.
#[cfg(all(target_arch = "x86_64", not(windows)))]
macro_rules! switching_entry {
    ($entry:ident) => {{
        #[unsafe(naked)]
        unsafe extern "C" fn entry(_: *mut Frame, _: Value, _: u32, _: Value, _: Value, _: Value) -> Value {
            std::arch::naked_asm!("lea rax, [rip + {}]; jmp luauc_call_and_jump_back", sym $entry)
        }
        entry
    }};
}

#[cfg(all(target_arch = "x86_64", not(windows)))]
global_asm!(
    ".text",
    routine!("luauc_call_and_jump_back"),
    ".cfi_startproc; push rax; .cfi_def_cfa_offset 16; call rax; pop rcx; pop rcx; jmp rcx; .cfi_endproc",
    options(raw),
);

#[cfg(not(all(target_arch = "x86_64", not(windows))))]
macro_rules! switching_entry {
    ($entry:ident) => {
        $entry
    };
}

pub(super) use switching_entry;

/// Defines the routines from an architecture's instructions for each step. `unwind` tells debuggers and profilers what
/// `save` has pushed, so that a backtrace goes on past `pcall`.
macro_rules! define_routines {
    (
        save: $save:expr, unwind: $unwind:expr, call: $call:expr, jump: $jump:expr, restore: $restore:expr,
        on_stack: $on_stack:expr $(, switch: $switch:expr)?
    ) => {
        global_asm!(
            ".text",
            routine!("luauc_context_call"),
            ".cfi_startproc",
            $save,
            $unwind,
            $call,
            $restore,
            ".cfi_endproc",
            routine!("luauc_context_jump"),
            $jump,
            $restore,
            routine!("luauc_call_on_stack"),
            ".cfi_startproc",
            $on_stack,
            ".cfi_endproc",
            $(routine!("luauc_context_switch"), $save, $switch, $restore,)?
            options(raw),
        );
    };
}

#[cfg(target_arch = "x86_64")]
define_routines! {
    save: "push rbp; push rbx; push r12; push r13; push r14; push r15; push rax; mov [rdi], rsp",
    unwind: ".cfi_def_cfa_offset 64; .cfi_offset rbp, -16",
    call: "mov rdi, rdx; call rsi; xor eax, eax",
    jump: "mov rsp, rdi; mov eax, 1",
    restore: "pop rcx; pop r15; pop r14; pop r13; pop r12; pop rbx; pop rbp; ret",
    on_stack: "push rbp; mov rbp, rsp; .cfi_def_cfa rbp, 16; .cfi_offset rbp, -16
               mov [rcx], rsp; mov rsp, rdx; call rsi; leave; ret"
}

#[cfg(target_arch = "aarch64")]
define_routines! {
    save: "stp x29, x30, [sp, #-160]!; stp x19, x20, [sp, #16]; stp x21, x22, [sp, #32]; stp x23, x24, [sp, #48]
           stp x25, x26, [sp, #64]; stp x27, x28, [sp, #80]; stp d8, d9, [sp, #96]; stp d10, d11, [sp, #112]
           stp d12, d13, [sp, #128]; stp d14, d15, [sp, #144]; mov x9, sp; str x9, [x0]",
    unwind: ".cfi_def_cfa_offset 160; .cfi_offset x29, -160; .cfi_offset x30, -152",
    call: "mov x0, x2; blr x1; mov w0, #0",
    jump: "mov sp, x0; mov w0, #1",
    restore: "ldp x19, x20, [sp, #16]; ldp x21, x22, [sp, #32]; ldp x23, x24, [sp, #48]; ldp x25, x26, [sp, #64]
              ldp x27, x28, [sp, #80]; ldp d8, d9, [sp, #96]; ldp d10, d11, [sp, #112]; ldp d12, d13, [sp, #128]
              ldp d14, d15, [sp, #144]; ldp x29, x30, [sp], #160; ret",
    on_stack: "stp x29, x30, [sp, #-16]!; mov x29, sp; .cfi_def_cfa x29, 16; .cfi_offset x29, -16; .cfi_offset x30, -8
               str x29, [x3]; mov sp, x2; blr x1; mov sp, x29; ldp x29, x30, [sp], #16; ret",
    switch: "mov sp, x1"
}

#[cfg(target_arch = "arm")]
define_routines! {
    save: ".fpu vfpv3-d16; push {r4-r12, lr}; vpush {d8-d15}; str sp, [r0]",
    unwind: ".cfi_def_cfa_offset 104; .cfi_offset lr, -4; .cfi_offset r11, -12; .cfi_offset r7, -28",
    call: "mov r0, r2; blx r1; mov r0, #0",
    jump: "mov sp, r0; mov r0, #1",
    restore: "vpop {d8-d15}; pop {r4-r12, pc}",
    on_stack: "push {r4, lr}; mov r4, sp; .cfi_def_cfa r4, 8; .cfi_offset r4, -8; .cfi_offset lr, -4
               str r4, [r3]; mov sp, r2; blx r1; mov sp, r4; pop {r4, pc}",
    switch: "mov sp, r1"
}

#[cfg(target_arch = "x86_64")]
mod arch {
    /// The words of a new context, and which of them is the address to go on at. The rest are what a function finds at
    /// its entry: a return address, and on Windows room for its first four arguments.
    pub const WORDS: usize = if cfg!(windows) { 6 } else { 2 };
    pub const RETURN_ADDRESS: usize = 0;

    /// Saves a context in `saved`, and restores `target`. It jumps, since a return would always be mispredicted.
    ///
    /// # Safety
    ///
    /// `saved` can be written. `target` is from this function or is fresh, and its stack is as it was then.
    #[inline(always)]
    pub unsafe fn switch(saved: *mut *mut u8, target: *mut u8) {
        // SAFETY: as the caller says. Each register is either restored or declared lost.
        unsafe {
            std::arch::asm!(
                "push rbp; push rbx; lea rax, [rip + 2f]; push rax; mov [rdi], rsp",
                "mov rsp, rsi; pop rax; jmp rax",
                "2: pop rbx; pop rbp",
                in("rdi") saved,
                in("rsi") target,
                lateout("r12") _,
                lateout("r13") _,
                lateout("r14") _,
                lateout("r15") _,
                clobber_abi("sysv64"),
            );
        }
    }
}

#[cfg(any(target_arch = "aarch64", target_arch = "arm"))]
mod arch {
    pub const WORDS: usize = if cfg!(target_arch = "arm") { 26 } else { 20 };
    pub const RETURN_ADDRESS: usize = if cfg!(target_arch = "arm") { 25 } else { 1 };

    unsafe extern "C" {
        #[link_name = "luauc_context_switch"]
        pub fn switch(saved: *mut *mut u8, target: *mut u8);
    }
}
