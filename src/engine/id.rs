//! The name by which users choose a change.

use std::fmt;
use std::str::FromStr;

use serde::{Serialize, Serializer};
use sha2::{Digest, Sha256};

/// 48 bits, so that two of a million matches are unlikely to share one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ChangeId(u64);

const DIGITS: usize = 12;

impl ChangeId {
    /// Users store ids, so what goes into one must never change.
    pub(super) fn new(transform: &str, path: &str, declaration: &str, place_among_like: usize) -> ChangeId {
        let digest = Sha256::digest(format!("{transform}\0{path}\0{declaration}\0{place_among_like}"));
        ChangeId(digest.iter().take(DIGITS / 2).fold(0, |id, &byte| id << 8 | u64::from(byte)))
    }
}

impl fmt::Display for ChangeId {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:0DIGITS$x}", self.0)
    }
}

impl FromStr for ChangeId {
    type Err = String;

    fn from_str(written: &str) -> Result<ChangeId, String> {
        let id = u64::from_str_radix(written, 16).ok().filter(|_| written.len() == DIGITS);
        id.map(ChangeId)
            .ok_or_else(|| format!("no change has this id: ids are the {DIGITS} hex digits that `--format json` lists"))
    }
}

impl Serialize for ChangeId {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
