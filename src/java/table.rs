//! Facts about libraries, as named sets of words.
//!
//! `[name]` starts a set. A line `java.util: List Set` puts `java.util.List` and `java.util.Set`
//! into it; a line without a colon puts in its words as they are. `#` starts a comment line.

use std::collections::{BTreeMap, BTreeSet};

pub struct Table(BTreeMap<&'static str, BTreeSet<String>>);

impl Table {
    pub fn parse(text: &'static str) -> Table {
        let (mut sets, mut current) = (BTreeMap::<_, BTreeSet<String>>::new(), "");
        for line in text.lines().filter(|line| !line.starts_with('#')) {
            if let Some(name) = line.strip_prefix('[') {
                current = name.trim_end_matches(']');
                continue;
            }
            let (prefix, words) =
                line.split_once(':').map_or((String::new(), line), |(owner, words)| (format!("{owner}."), words));
            sets.entry(current).or_default().extend(words.split_whitespace().map(|word| format!("{prefix}{word}")));
        }
        Table(sets)
    }

    pub fn has(&self, set: &str, word: &str) -> bool {
        self.0.get(set).is_some_and(|words| words.contains(word))
    }

    /// Also where the set has a package or a class that the name lies in.
    pub fn has_or_encloses(&self, set: &str, name: &str) -> bool {
        self.has(set, name) || name.match_indices('.').any(|(dot, _)| self.has(set, &name[..dot]))
    }

    pub fn words(&self, set: &str) -> impl Iterator<Item = &str> {
        self.0.get(set).into_iter().flatten().map(String::as_str)
    }
}
