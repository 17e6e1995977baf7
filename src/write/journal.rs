//! The undo journal. Its format is described in `docs/writing.md`; a journal of any released
//! version must stay readable.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};

use super::digest::sha256;

const VERSION: u64 = 1;

pub(super) struct Entry<'a> {
    pub path: String,
    pub original: &'a [u8],
    /// What the run may have left in the file; the last is what it meant to.
    pub written: Vec<&'a [u8]>,
}

#[derive(Serialize, Deserialize)]
struct Header {
    version: u64,
    sha256: String,
    files: Vec<Lengths>,
}

#[derive(Serialize, Deserialize)]
struct Lengths {
    path: String,
    original: usize,
    written: Vec<usize>,
}

fn contents<'a>(entries: &[Entry<'a>]) -> impl Iterator<Item = &'a [u8]> {
    entries.iter().flat_map(|entry| std::iter::once(entry.original).chain(entry.written.iter().copied()))
}

/// Replaces the journal at `path` atomically, and returns once it is on the disk.
pub(super) fn save(path: &Path, entries: &[Entry<'_>]) -> Result<()> {
    let lengths = |entry: &Entry<'_>| Lengths {
        path: entry.path.clone(),
        original: entry.original.len(),
        written: entry.written.iter().map(|bytes| bytes.len()).collect(),
    };
    let header =
        Header { version: VERSION, sha256: sha256(contents(entries)), files: entries.iter().map(lengths).collect() };
    let draft = path.with_extension("draft");
    let write = || -> Result<()> {
        let mut out = BufWriter::new(super::replace::create_private(&draft)?);
        serde_json::to_writer(&mut out, &header)?;
        out.write_all(b"\n")?;
        contents(entries).try_for_each(|bytes| out.write_all(bytes))?;
        out.into_inner().map_err(|error| error.into_error())?.sync_all()?;
        fs::rename(&draft, path)?;
        // Not every system can flush a folder.
        let _ = path.parent().map(|folder| File::open(folder)?.sync_all());
        Ok(())
    };
    write()
        .inspect_err(|_| drop(fs::remove_file(&draft)))
        .with_context(|| format!("cannot write the journal {}", path.display()))
}

pub(super) fn parse(bytes: &[u8]) -> Result<Vec<Entry<'_>>> {
    let (header, mut rest) = bytes.split_at(memchr::memchr(b'\n', bytes).map_or(bytes.len(), |newline| newline + 1));
    let header: serde_json::Value = serde_json::from_slice(header).context("it is damaged")?;
    if let Some(version) = header["version"].as_u64().filter(|&version| version != VERSION) {
        bail!("it has format version {version}, and this refactor reads version {VERSION}; upgrade refactor");
    }
    let header: Header = serde_json::from_value(header).context("it is damaged")?;
    let mut take = |length: usize| rest.split_off(..length).context("it is cut short");
    let mut entries = Vec::new();
    for Lengths { path, original, written } in header.files {
        entries.push(Entry {
            path,
            original: take(original)?,
            written: written.into_iter().map(&mut take).collect::<Result<_>>()?,
        });
    }
    ensure!(sha256(contents(&entries)) == header.sha256, "it is damaged: its checksum does not match");
    Ok(entries)
}
