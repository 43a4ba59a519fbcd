//! Lets the linker drop the runtime's unused constants. The build script uses this too.
//!
//! LLVM pools the short strings and small constants of a whole object in a few sections. GNU ld keeps or drops a
//! section whole, so every program would carry those of every optional part. This gives each constant a section of its
//! own, over the same bytes. The pools stay, so a reference that is not understood only keeps its pool alive.

use std::ops::Range;

use object::elf;
use object::read::archive::ArchiveFile;

use crate::elf_layout::{Field, Layout};

/// Rewrites the largest member of a static library. One of an unknown form is left as it is.
pub fn split_pools(archive: Vec<u8>) -> Vec<u8> {
    split_archive(&archive).unwrap_or(archive)
}

fn split_archive(archive: &[u8]) -> Option<Vec<u8>> {
    /// The size, in decimal, is the last field of a member's header but for these two bytes.
    const HEADER_END: &str = "`\n";
    const SIZE_WIDTH: usize = 10;
    /// The index of symbols is a count and then the offset of each one's member.
    const INDEX_NAME: &[u8] = b"!<arch>\n/ ";
    const INDEX_START: usize = object::archive::MAGIC.len() + size_of::<object::archive::Header>();

    let members = ArchiveFile::parse(archive).ok().filter(|_| archive.starts_with(INDEX_NAME))?.members();
    let member = members.flatten().max_by_key(|member| member.size())?;
    let (start, old) = (member.file_range().0 as usize, member.data(archive).ok()?);
    let new = split_object(old)?;
    let (before, after) = (&archive[..start - SIZE_WIDTH - HEADER_END.len()], (start + old.len()).next_multiple_of(2));
    let size = format!("{:<SIZE_WIDTH$}{HEADER_END}", new.len());
    let mut result = [before, size.as_bytes(), &new, archive.get(after..)?].concat();

    let growth = (result.len() - archive.len()) as u32;
    let (count, offsets) = result[INDEX_START..].as_chunks_mut().0.split_first_mut()?;
    for offset in offsets.get_mut(..u32::from_be_bytes(*count) as usize)? {
        if u32::from_be_bytes(*offset) as usize > start {
            *offset = (u32::from_be_bytes(*offset) + growth).to_be_bytes();
        }
    }
    Some(result)
}

fn split_object(object: &[u8]) -> Option<Vec<u8>> {
    let layout = Layout::of(object)?;
    let table = object.get(layout.section_table.get(object)..)?;
    let sections: Vec<_> = table.chunks_exact(layout.section_size).take(layout.section_count.get(object)).collect();
    let symbol_table = sections.iter().position(|section| layout.is(section, elf::SHT_SYMTAB))?;
    let mut splitter = Splitter {
        layout,
        constants: Vec::new(),
        symbols: object.get(layout.extent(sections[symbol_table])?)?,
        first_global: layout.info.get(sections[symbol_table]),
        sections,
        file: object.to_vec(),
    };
    let relocations = splitter.relocations()?;
    splitter.find_constants()?;
    splitter.join_constants(&relocations)?;
    splitter.redirect(&relocations);
    let symbols = splitter.append_symbols()?;
    splitter.append_sections(symbol_table, symbols);
    Some(splitter.file)
}

/// The constant of each index gets a section after the old ones, and a symbol after the old local ones.
struct Splitter<'a> {
    layout: &'static Layout,
    sections: Vec<&'a [u8]>,
    symbols: &'a [u8],
    first_global: usize,
    /// Each is a pool's index and a range in it. They are sorted.
    constants: Vec<(usize, Range<usize>)>,
    file: Vec<u8>,
}

/// Its fields are counted from the start of the file.
struct Relocation {
    /// The section that it patches.
    user: usize,
    symbol: Field,
    /// The section and the offset that it refers to, if they are known.
    target: Option<(usize, usize)>,
    /// The addend, if that is what gives the offset.
    offset: Option<Field>,
}

impl Splitter<'_> {
    fn relocations(&self) -> Option<Vec<Relocation>> {
        let (layout, file, word) = (self.layout, &self.file, self.layout.word);
        let mut relocations = Vec::new();
        for section in self.sections.iter().filter(|it| layout.is(it, elf::SHT_REL) || layout.is(it, elf::SHT_RELA)) {
            let (user, has_addends) = (layout.info.get(section), layout.is(section, elf::SHT_RELA));
            let patched = layout.offset.get(self.sections.get(user)?);
            for at in layout.extent(section)?.step_by(word * if has_addends { 3 } else { 2 }) {
                let kind = Field(at + word, layout.relocation_kind_size);
                let symbol = Field(kind.0 + kind.1, word - kind.1);
                let addend = if has_addends {
                    Some(Field(at + 2 * word, word))
                } else {
                    // ARM keeps it in the place to be patched, and only this kind has it as a plain word.
                    (kind.get(file) == elf::R_ARM_ABS32 as usize)
                        .then(|| Field(patched + Field(at, word).get(file), word))
                };
                // As when a linker merges pools, the addend chooses the constant only if the symbol names the pool.
                let record = self.symbols.chunks_exact(layout.symbol_size).nth(symbol.get(file))?;
                let (offset, place) = if self.names_section(record) {
                    (addend, addend.map(|addend| addend.get(file)))
                } else {
                    (None, Some(layout.symbol_value.get(record)))
                };
                let target = place.map(|place| (layout.symbol_section.get(record), place));
                relocations.push(Relocation { user, symbol, target, offset });
            }
        }
        Some(relocations)
    }

    fn find_constants(&mut self) -> Option<()> {
        const STRINGS: u32 = CONSTANTS | elf::SHF_STRINGS;
        const CONSTANTS: u32 = elf::SHF_ALLOC | elf::SHF_MERGE;
        for (index, section) in self.sections.iter().enumerate() {
            let pool = || self.file.get(self.layout.extent(section)?);
            let sizes: Vec<_> = match (self.layout.flags.get(section) as u32, self.layout.entry_size.get(section)) {
                (STRINGS, 1) => pool()?.split_inclusive(|&byte| byte == 0).map(<[u8]>::len).collect(),
                (CONSTANTS, size @ 1..) => pool()?.chunks(size).map(<[u8]>::len).collect(),
                _ => continue,
            };
            let mut end = 0;
            for size in sizes {
                self.constants.push((index, end..end + size));
                end += size;
            }
        }
        Some(())
    }

    /// Neighbours that have the same users, or none, become one constant, because each section costs time in every link.
    fn join_constants(&mut self, relocations: &[Relocation]) -> Option<()> {
        let mut all: Vec<_> = self.constants.iter().map(|constant| (constant.clone(), Vec::new())).collect();
        for relocation in relocations {
            if let Some((constant, _)) = relocation.target.and_then(|target| self.constant_at(target)) {
                all[constant].1.push(relocation.user);
                all[constant].1.dedup();
            }
        }
        all.dedup_by(|((pool, range), users), ((earlier_pool, earlier_range), earlier_users)| {
            let joins = pool == earlier_pool && (users.is_empty() || users == earlier_users);
            if joins {
                earlier_range.end = range.end;
            }
            joins
        });
        self.constants = all.into_iter().map(|(constant, _)| constant).collect();
        (self.sections.len() + self.constants.len() < elf::SHN_LORESERVE.into()).then_some(())
    }

    /// The index of the constant at a place in a section, and the offset in that constant.
    fn constant_at(&self, (section, offset): (usize, usize)) -> Option<(usize, usize)> {
        let index = self.constants.partition_point(|(pool, range)| (*pool, range.end) <= (section, offset));
        self.constants.get(index).filter(|(pool, _)| *pool == section).map(|(_, range)| (index, offset - range.start))
    }

    fn names_section(&self, symbol: &[u8]) -> bool {
        self.layout.symbol_kind.get(symbol) == elf::STT_SECTION.into()
    }

    fn renumbered(&self, symbol: usize) -> usize {
        if symbol < self.first_global { symbol } else { symbol + self.constants.len() }
    }

    fn redirect(&mut self, relocations: &[Relocation]) {
        for Relocation { symbol, target, offset, .. } in relocations {
            let new_symbol = match (offset, target.and_then(|target| self.constant_at(target))) {
                (Some(addend), Some((constant, offset))) => {
                    addend.set(&mut self.file, offset);
                    self.first_global + constant
                }
                _ => self.renumbered(symbol.get(&self.file)),
            };
            symbol.set(&mut self.file, new_symbol);
        }
    }

    /// Gives where the new table is.
    fn append_symbols(&mut self) -> Option<Range<usize>> {
        let layout = self.layout;
        let mut symbols = self.symbols.to_vec();
        for symbol in symbols.chunks_exact_mut(layout.symbol_size) {
            if !self.names_section(symbol)
                && let Some((constant, offset)) =
                    self.constant_at((layout.symbol_section.get(symbol), layout.symbol_value.get(symbol)))
            {
                layout.symbol_section.set(symbol, self.sections.len() + constant);
                layout.symbol_value.set(symbol, offset);
            }
        }
        let mut added = vec![0; self.constants.len() * layout.symbol_size];
        for (symbol, section) in added.chunks_exact_mut(layout.symbol_size).zip(self.sections.len()..) {
            layout.symbol_kind.set(symbol, elf::STT_SECTION.into());
            layout.symbol_section.set(symbol, section);
        }
        let (locals, globals) = symbols.split_at_checked(self.first_global * layout.symbol_size)?;
        Some(self.append(&[locals, &added, globals].concat()))
    }

    fn append_sections(&mut self, symbol_table: usize, symbols: Range<usize>) {
        let layout = self.layout;
        let mut sections: Vec<_> = self.sections.iter().map(|section| section.to_vec()).collect();
        for group in sections.iter_mut().filter(|section| layout.is(section, elf::SHT_GROUP)) {
            let signature = self.renumbered(layout.info.get(group));
            layout.info.set(group, signature);
        }
        layout.info.set(&mut sections[symbol_table], self.renumbered(self.first_global));
        layout.set_extent(&mut sections[symbol_table], symbols);
        for (pool, range) in &self.constants {
            let (mut section, start) = (self.sections[*pool].to_vec(), layout.offset.get(self.sections[*pool]));
            layout.set_extent(&mut section, start + range.start..start + range.end);
            layout.flags.set(&mut section, elf::SHF_ALLOC as usize);
            layout.entry_size.set(&mut section, 0);
            sections.push(section);
        }
        let table = self.append(&sections.concat());
        layout.section_table.set(&mut self.file, table.start);
        layout.section_count.set(&mut self.file, sections.len());
    }

    fn append(&mut self, table: &[u8]) -> Range<usize> {
        let start = self.file.len().next_multiple_of(self.layout.word);
        self.file.resize(start, 0);
        self.file.extend_from_slice(table);
        start..self.file.len()
    }
}
