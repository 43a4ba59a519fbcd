//! The cache that saves compiling a pattern again.

use std::cell::RefCell;
use std::hash::BuildHasher;
use std::mem::ManuallyDrop;
use std::rc::Rc;

use hashbrown::HashTable;
use luauc_core::{Result, Str, Value, bytes};

use super::Pattern;
use super::compile::compile;

const RECENT_BITS: u32 = 8;
const MAX_CACHED_LEN: usize = 512;
/// The cache starts afresh when the texts in it are this long together.
const MAX_TOTAL_LEN: usize = 16 * 1024;

struct Cache {
    /// Direct-mapped by the address of the string. An address can be reused for another, so it only picks the place.
    recent: [Option<Rc<Pattern>>; 1 << RECENT_BITS],
    by_text: HashTable<Rc<Pattern>>,
    total_len: usize,
}

thread_local! {
    static CACHE: RefCell<ManuallyDrop<Cache>> = const {
        RefCell::new(ManuallyDrop::new(Cache { recent: [const { None }; _], by_text: HashTable::new(), total_len: 0 }))
    };
}

fn hash(text: &[u8]) -> u64 {
    foldhash::fast::FixedState::default().hash_one(text)
}

impl Cache {
    fn find_or_add(&mut self, text: &[u8]) -> Result<Rc<Pattern>> {
        if let Some(known) = self.by_text.find(hash(text), |known| known.source == text) {
            return Ok(Rc::clone(known));
        }
        if self.total_len > MAX_TOTAL_LEN {
            self.by_text.clear();
            self.total_len = 0;
        }
        let (pattern, rehash) = (Rc::new(compile(text)?), |known: &Rc<Pattern>| hash(&known.source));
        if self.by_text.try_reserve(1, rehash).is_ok() {
            self.by_text.insert_unique(hash(text), Rc::clone(&pattern), rehash);
            self.total_len += text.len();
        }
        Ok(pattern)
    }
}

impl Pattern {
    /// The pattern that `source` is after its first `skipped` bytes. A leading `^` means nothing here.
    #[inline(always)]
    pub fn get(source: Str, skipped: usize) -> Result<Rc<Pattern>> {
        let text = &source.bytes()[skipped..];
        let place = ((Value::from(source).identity() >> 3) as u32).wrapping_mul(0x9E37_79B9) >> (32 - RECENT_BITS);
        let known = CACHE.with_borrow(|cache| cache.recent[place as usize].clone());
        known.filter(|known| bytes::equal(&known.source, text)).map_or_else(|| Pattern::load(text, place as usize), Ok)
    }

    #[inline(never)]
    fn load(text: &[u8], place: usize) -> Result<Rc<Pattern>> {
        if text.len() > MAX_CACHED_LEN {
            return compile(text).map(Rc::new);
        }
        CACHE
            .with_borrow_mut(|cache| cache.find_or_add(text).inspect(|found| cache.recent[place] = Some(found.clone())))
    }
}
