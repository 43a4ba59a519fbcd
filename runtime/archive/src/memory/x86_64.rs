//! Copying and filling, in assembly because LLVM would turn the same loops in Rust into calls of themselves.
//!
//! A short run is two moves of one width, from its start and up to its end, which may overlap.

use std::arch::naked_asm;
use std::ffi::c_int;
use std::sync::atomic::{AtomicBool, Ordering};

/// From this length the string instructions repay their start.
const LONG: usize = 4096;

/// Whether the loops take 32 bytes at a time, and not 16.
pub static USES_AVX: AtomicBool = AtomicBool::new(false);

pub fn choose_width() {
    USES_AVX.store(is_x86_feature_detected!("avx2"), Ordering::Relaxed);
}

/// As C's `memcpy`.
///
/// # Safety
///
/// As for [`copy_overlapping`].
#[unsafe(naked)]
#[cfg_attr(target_env = "musl", unsafe(export_name = "memcpy"))]
pub unsafe extern "C" fn copy(to: *mut u8, from: *const u8, count: usize) -> *mut u8 {
    naked_asm!("jmp {}", sym copy_overlapping)
}

/// As C's `memmove`. Each path reads a byte before it writes over it.
///
/// # Safety
///
/// `from` has `count` readable bytes, and `to` as many writable ones.
#[unsafe(naked)]
#[cfg_attr(target_env = "musl", unsafe(export_name = "memmove"))]
pub unsafe extern "C" fn copy_overlapping(to: *mut u8, from: *const u8, count: usize) -> *mut u8 {
    naked_asm!(
        "mov rax, rdi",
        "cmp rdx, 16; jae 4f",
        "cmp edx, 8; jae 3f",
        "cmp edx, 4; jae 2f",
        "test edx, edx; jz 9f",
        // 1 to 3 bytes: the first, the middle and the last.
        "mov ecx, edx; shr ecx, 1",
        "movzx r8d, byte ptr [rsi]; movzx r9d, byte ptr [rsi + rcx]; movzx esi, byte ptr [rsi + rdx - 1]",
        "mov [rdi], r8b; mov [rdi + rcx], r9b; mov [rdi + rdx - 1], sil",
        "9: ret",
        "2: mov ecx, [rsi]; mov esi, [rsi + rdx - 4]",
        "mov [rdi], ecx; mov [rdi + rdx - 4], esi; ret",
        "3: mov rcx, [rsi]; mov rsi, [rsi + rdx - 8]",
        "mov [rdi], rcx; mov [rdi + rdx - 8], rsi; ret",
        // The first 64 bytes go to xmm0 to xmm3, and the last to xmm4 to xmm7, as far as there are that many.
        "4: movups xmm0, [rsi]; movups xmm7, [rsi + rdx - 16]",
        "cmp rdx, 32; jbe 7f",
        "movups xmm1, [rsi + 16]; movups xmm6, [rsi + rdx - 32]",
        "cmp rdx, 64; jbe 6f",
        "movups xmm2, [rsi + 32]; movups xmm3, [rsi + 48]",
        "movups xmm4, [rsi + rdx - 64]; movups xmm5, [rsi + rdx - 48]",
        "cmp rdx, 128; ja 8f",
        "5: movups [rax + 32], xmm2; movups [rax + 48], xmm3",
        "movups [rax + rdx - 64], xmm4; movups [rax + rdx - 48], xmm5",
        "6: movups [rax + 16], xmm1; movups [rax + rdx - 32], xmm6",
        "7: movups [rax], xmm0; movups [rax + rdx - 16], xmm7; ret",
        // What lies between the two ends is copied first: downwards if `to` is inside the source.
        "8: mov r8, rdi; sub r8, rsi",
        "cmp r8, rdx; jb 24f",
        "lea rcx, [rdi + 64]; and rcx, -64; sub rcx, rdi",
        "lea r9, [rdx - 64]",
        "cmp rdx, {long}; jb 20f",
        // The string instruction takes a byte at a time when the two are close.
        "cmp r8, -64; jb 23f",
        "20: cmp byte ptr [rip + {uses_avx}], 0; je 22f",
        "21: vmovups ymm8, [rsi + rcx]; vmovups ymm9, [rsi + rcx + 32]",
        "vmovaps [rdi + rcx], ymm8; vmovaps [rdi + rcx + 32], ymm9",
        "add rcx, 64; cmp rcx, r9; jb 21b",
        "vzeroupper; jmp 5b",
        "22: movups xmm8, [rsi + rcx]; movups xmm9, [rsi + rcx + 16]",
        "movups xmm10, [rsi + rcx + 32]; movups xmm11, [rsi + rcx + 48]",
        "movaps [rdi + rcx], xmm8; movaps [rdi + rcx + 16], xmm9",
        "movaps [rdi + rcx + 32], xmm10; movaps [rdi + rcx + 48], xmm11",
        "add rcx, 64; cmp rcx, r9; jb 22b",
        "jmp 5b",
        "23: add rdi, rcx; add rsi, rcx; sub r9, rcx; mov rcx, r9",
        "rep movsb; jmp 5b",
        "24: lea rcx, [rdi + rdx - 1]; and rcx, -64; sub rcx, rdi",
        "cmp byte ptr [rip + {uses_avx}], 0; je 26f",
        "25: vmovups ymm8, [rsi + rcx - 32]; vmovups ymm9, [rsi + rcx - 64]",
        "vmovaps [rdi + rcx - 32], ymm8; vmovaps [rdi + rcx - 64], ymm9",
        "sub rcx, 64; cmp rcx, 64; ja 25b",
        "vzeroupper; jmp 5b",
        "26: movups xmm8, [rsi + rcx - 16]; movups xmm9, [rsi + rcx - 32]",
        "movups xmm10, [rsi + rcx - 48]; movups xmm11, [rsi + rcx - 64]",
        "movaps [rdi + rcx - 16], xmm8; movaps [rdi + rcx - 32], xmm9",
        "movaps [rdi + rcx - 48], xmm10; movaps [rdi + rcx - 64], xmm11",
        "sub rcx, 64; cmp rcx, 64; ja 26b",
        "jmp 5b",
        long = const LONG,
        uses_avx = sym USES_AVX,
    )
}

/// As C's `memset`.
///
/// # Safety
///
/// `to` has `count` writable bytes.
#[unsafe(naked)]
#[cfg_attr(target_env = "musl", unsafe(export_name = "memset"))]
pub unsafe extern "C" fn fill(to: *mut u8, byte: c_int, count: usize) -> *mut u8 {
    naked_asm!(
        "mov rax, rdi",
        "movzx esi, sil; imul esi, esi, 0x01010101",
        "cmp rdx, 16; jae 4f",
        "cmp edx, 8; jae 2f",
        "cmp edx, 4; jae 3f",
        "test edx, edx; jz 9f",
        "mov [rdi], sil; mov [rdi + rdx - 1], sil; shr edx, 1; mov [rdi + rdx], sil",
        "9: ret",
        "2: mov [rdi + 4], esi; mov [rdi + rdx - 8], esi",
        "3: mov [rdi], esi; mov [rdi + rdx - 4], esi; ret",
        "4: movd xmm0, esi; pshufd xmm0, xmm0, 0",
        "movups [rdi], xmm0; movups [rdi + rdx - 16], xmm0",
        "cmp rdx, 32; jbe 9b",
        "movups [rdi + 16], xmm0; movups [rdi + rdx - 32], xmm0",
        "cmp rdx, 64; jbe 9b",
        "cmp rdx, {long}; jae 6f",
        "movups [rdi + rdx - 48], xmm0; movups [rdi + rdx - 64], xmm0",
        "lea rdx, [rdi + rdx - 64]; add rdi, 32; and rdi, -32",
        "cmp rdi, rdx; jae 9b",
        "cmp byte ptr [rip + {uses_avx}], 0; je 5f",
        "vbroadcastss ymm0, xmm0",
        "7: vmovaps [rdi], ymm0; vmovaps [rdi + 32], ymm0",
        "add rdi, 64; cmp rdi, rdx; jb 7b",
        "vzeroupper; ret",
        "5: movaps [rdi], xmm0; movaps [rdi + 16], xmm0; movaps [rdi + 32], xmm0; movaps [rdi + 48], xmm0",
        "add rdi, 64; cmp rdi, rdx; jb 5b",
        "ret",
        "6: mov rcx, rdx; mov rdx, rdi; mov eax, esi",
        "rep stosb; mov rax, rdx; ret",
        long = const LONG,
        uses_avx = sym USES_AVX,
    )
}

/// The length of the whole 64-byte lines at the start that are the same.
///
/// # Safety
///
/// Both addresses have `count` readable bytes, and the processor has AVX2.
#[target_feature(enable = "avx2")]
pub unsafe fn equal_prefix(left: *const u8, right: *const u8, count: usize) -> usize {
    // SAFETY: as the caller says.
    unsafe { super::equal_prefix(left, right, count) }
}
