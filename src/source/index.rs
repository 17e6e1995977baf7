//! Which file mentions which name, so that a search for references parses only those files.

use std::hash::BuildHasher;
use std::panic::resume_unwind;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::SourceFile;
use super::lexer::{Region, is_word_byte, regions};
use crate::change::FileId;

const FILE_BITS: u32 = 24;

/// Where in a file a word stands.
#[derive(Clone, Copy)]
pub(super) enum Setting {
    Anywhere,
    /// In a literal or a directive, or in a file of another language.
    Text,
}

/// Shards of sorted entries, each a word's hash above a file's id. A collision only costs a
/// needless look.
pub(super) struct NameIndex {
    shards: Vec<Vec<u64>>,
    /// Source that could not be read may mention anything.
    unread: Vec<FileId>,
}

impl NameIndex {
    pub fn of_files_as_read(files: &[SourceFile]) -> NameIndex {
        let next = AtomicUsize::new(0);
        let shard = || {
            let mut entries = Vec::new();
            while let Some(file) = files.get(next.fetch_add(1, Ordering::Relaxed)) {
                entries.extend(entries_of(file));
            }
            entries.sort_unstable();
            entries
        };
        // Not the pool's threads: they are waiting for this index.
        let shards = thread::scope(|scope| {
            let others: Vec<_> = (1..rayon::current_num_threads())
                .filter_map(|_| thread::Builder::new().spawn_scoped(scope, shard).ok())
                .collect();
            let mut shards = vec![shard()];
            shards.extend(others.into_iter().map(|other| other.join().unwrap_or_else(|panic| resume_unwind(panic))));
            shards
        });
        let unread = files.iter().filter(|file| file.language().is_some() && file.text().is_err());
        NameIndex { shards, unread: unread.map(|file| file.id).collect() }
    }

    /// An edited file outlasts many snapshots, so it keeps its entries.
    pub fn of_edited_files<'p>(files: impl Iterator<Item = &'p SourceFile>) -> NameIndex {
        let mut entries: Vec<u64> =
            files.flat_map(|file| file.index_entries.get_or_init(|| entries_of(file).collect())).copied().collect();
        entries.sort_unstable();
        NameIndex { shards: vec![entries], unread: Vec::new() }
    }

    pub fn files_with(&self, word: &str, setting: Setting) -> impl Iterator<Item = FileId> {
        let longest_part = word.split('$').max_by_key(|part| part.len()).unwrap_or_default();
        let key = key_of(longest_part.as_bytes(), setting);
        let found = self.shards.iter().flat_map(move |entries| {
            let from = entries.partition_point(|&entry| entry < key);
            entries[from..].iter().map(move |entry| entry ^ key).take_while(|id| id >> FILE_BITS == 0)
        });
        found.map(|id| FileId(id as u32)).chain(self.unread.iter().copied())
    }
}

fn entries_of(file: &SourceFile) -> impl Iterator<Item = u64> {
    let mut keys = FxHashSet::with_capacity_and_hasher(512, FxBuildHasher);
    collect_keys(file, &mut keys);
    keys.into_iter().map(|key| key | u64::from(file.id.0))
}

fn key_of(word: &[u8], setting: Setting) -> u64 {
    (FxBuildHasher.hash_one(word) ^ setting as u64) << FILE_BITS
}

fn collect_keys(file: &SourceFile, keys: &mut FxHashSet<u64>) {
    let Ok(text) = file.text() else { return };
    let text = text.as_str();
    let mut add_words = |bytes: &[u8], is_text: bool| {
        for word in words(bytes) {
            keys.insert(key_of(word, Setting::Anywhere));
            if is_text {
                keys.insert(key_of(word, Setting::Text));
            }
        }
    };
    if file.language().is_none() {
        // Go's assembly joins a package to a name with a middle dot.
        return text.split('·').for_each(|part| add_words(part.as_bytes(), true));
    }
    for (region, range) in regions(text) {
        let bytes = &text.as_bytes()[range];
        if region != Region::Comment || bytes.starts_with(b"//go:") || bytes.starts_with(b"//export") {
            add_words(bytes, region != Region::Code);
        } else {
            let linked = memchr::memchr_iter(b'#', bytes).filter_map(|hash| words(&bytes[hash..]).next());
            linked.for_each(|word| add_words(word, false));
        }
    }
}

fn words(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    bytes.split(|&byte| !is_word_byte(byte)).filter(|word| word.first().is_some_and(|first| !first.is_ascii_digit()))
}
