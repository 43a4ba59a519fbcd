//! Where the fields of ELF's records are, so that one routine can edit both 32-bit and 64-bit objects in place.

use std::mem::offset_of;
use std::ops::Range;

use object::elf;
use object::endian::LittleEndian as Le;

/// The offset and the width of a little-endian number in a record.
#[derive(Clone, Copy)]
pub struct Field(pub usize, pub usize);

impl Field {
    pub fn get(self, record: &[u8]) -> usize {
        record[self.0..][..self.1].iter().rev().fold(0, |value, &byte| value << 8 | usize::from(byte))
    }

    pub fn set(self, record: &mut [u8], value: usize) {
        record[self.0..][..self.1].copy_from_slice(&(value as u64).to_le_bytes()[..self.1]);
    }
}

/// The records of 32-bit or 64-bit ELF, as far as they matter here.
pub struct Layout {
    pub section_table: Field,
    pub section_count: Field,
    pub section_size: usize,
    pub kind: Field,
    pub flags: Field,
    pub offset: Field,
    pub size: Field,
    pub info: Field,
    pub entry_size: Field,
    pub symbol_size: usize,
    pub symbol_kind: Field,
    pub symbol_section: Field,
    pub symbol_value: Field,
    /// A relocation is a place, a kind with a symbol, and perhaps an addend, each of this size.
    pub word: usize,
    pub relocation_kind_size: usize,
}

impl Layout {
    /// None unless the file is little-endian ELF.
    pub fn of(file: &[u8]) -> Option<&'static Layout> {
        match *file.get(..size_of::<elf::FileHeader64<Le>>())? {
            [0x7f, b'E', b'L', b'F', elf::ELFCLASS32, elf::ELFDATA2LSB, ..] => Some(&ELF32),
            [0x7f, b'E', b'L', b'F', elf::ELFCLASS64, elf::ELFDATA2LSB, ..] => Some(&ELF64),
            _ => None,
        }
    }

    pub fn is(&self, section: &[u8], kind: u32) -> bool {
        self.kind.get(section) == kind as usize
    }

    /// Where a section's contents are in the file.
    pub fn extent(&self, section: &[u8]) -> Option<Range<usize>> {
        let start = self.offset.get(section);
        Some(start..start.checked_add(self.size.get(section))?)
    }

    pub fn set_extent(&self, section: &mut [u8], extent: Range<usize>) {
        self.offset.set(section, extent.start);
        self.size.set(section, extent.len());
    }
}

macro_rules! layout {
    ($file:ident, $section:ident, $symbol:ident, $word:literal, $relocation_kind_size:literal) => {
        Layout {
            section_table: Field(offset_of!(elf::$file<Le>, e_shoff), $word),
            section_count: Field(offset_of!(elf::$file<Le>, e_shnum), 2),
            section_size: size_of::<elf::$section<Le>>(),
            kind: Field(offset_of!(elf::$section<Le>, sh_type), 4),
            flags: Field(offset_of!(elf::$section<Le>, sh_flags), $word),
            offset: Field(offset_of!(elf::$section<Le>, sh_offset), $word),
            size: Field(offset_of!(elf::$section<Le>, sh_size), $word),
            info: Field(offset_of!(elf::$section<Le>, sh_info), 4),
            entry_size: Field(offset_of!(elf::$section<Le>, sh_entsize), $word),
            symbol_size: size_of::<elf::$symbol<Le>>(),
            symbol_kind: Field(offset_of!(elf::$symbol<Le>, st_info), 1),
            symbol_section: Field(offset_of!(elf::$symbol<Le>, st_shndx), 2),
            symbol_value: Field(offset_of!(elf::$symbol<Le>, st_value), $word),
            word: $word,
            relocation_kind_size: $relocation_kind_size,
        }
    };
}

const ELF32: Layout = layout!(FileHeader32, SectionHeader32, Sym32, 4, 1);
const ELF64: Layout = layout!(FileHeader64, SectionHeader64, Sym64, 8, 4);
