//! Which file mentions which name, so that a search for references parses only those files.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::SourceFile;
use super::lexer::{Region, is_word_byte, regions};
use crate::change::FileId;

const FILE_BITS: u32 = 24;

/// Sorted entries, each a word's hash above a file's id. A collision only costs a needless look.
pub(super) struct NameIndex(Vec<u64>);

impl NameIndex {
    /// Runs on one thread: it is called under a lock that other jobs of the pool wait for.
    pub fn build(files: Vec<&SourceFile>) -> NameIndex {
        let mut entries = Vec::new();
        let mut keys = FxHashSet::default();
        for file in files {
            collect_keys(file, &mut keys);
            entries.extend(keys.drain().map(|key| key | u64::from(file.id.0)));
        }
        entries.sort_unstable();
        NameIndex(entries)
    }

    pub fn files_with(&self, word: &str) -> impl Iterator<Item = FileId> {
        let longest_part = word.split('$').max_by_key(|part| part.len()).unwrap_or_default();
        let key = key_of(longest_part.as_bytes());
        let from = self.0.partition_point(|&entry| entry < key);
        self.0[from..]
            .iter()
            .map(move |entry| entry ^ key)
            .take_while(|id| id >> FILE_BITS == 0)
            .map(|id| FileId(id as u32))
    }
}

fn key_of(word: &[u8]) -> u64 {
    FxBuildHasher.hash_one(word) << FILE_BITS
}

fn collect_keys(file: &SourceFile, keys: &mut FxHashSet<u64>) {
    let Ok(text) = file.text() else { return };
    let text = text.as_str();
    let mut add_words = |bytes: &[u8]| keys.extend(words(bytes).map(key_of));
    if file.language().is_none() {
        // Go's assembly joins a package to a name with a middle dot.
        return text.split('·').for_each(|part| add_words(part.as_bytes()));
    }
    for (region, range) in regions(text) {
        let bytes = &text.as_bytes()[range];
        if region != Region::Comment || bytes.starts_with(b"//go:") || bytes.starts_with(b"//export") {
            add_words(bytes);
        } else {
            memchr::memchr_iter(b'#', bytes).filter_map(|hash| words(&bytes[hash..]).next()).for_each(&mut add_words);
        }
    }
}

fn words(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    bytes.split(|&byte| !is_word_byte(byte)).filter(|word| word.first().is_some_and(|first| !first.is_ascii_digit()))
}
