//! The signatures of well-known library classes, written as Java declarations without bodies.
//!
//! In the tables a class starts and ends at the first column, `public` is left out, and a member
//! that only repeats an inherited one is too. A class of the tables is named by its simple name,
//! which no other of them has.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::Class;
use super::packages::top_level_in;
use crate::source::{Language, Project, SourceFile};

const TABLES: &[&str] = &[include_str!("jdk.txt"), include_str!("others.txt")];

struct Entry {
    package: &'static str,
    source: &'static str,
}

static BY_NAME: LazyLock<FxHashMap<&str, Vec<Entry>>> = LazyLock::new(|| {
    let mut by_name: FxHashMap<&str, Vec<Entry>> = FxHashMap::default();
    let sections =
        TABLES.iter().flat_map(|table| table.split("package ").filter_map(|section| section.split_once(';')));
    for (package, classes) in sections {
        for source in classes.split_inclusive("\n}") {
            let mut words = source.split([' ', '<', '\n']);
            if words.any(|word| matches!(word, "class" | "interface" | "@interface" | "enum")) {
                by_name.entry(words.next().unwrap_or_default()).or_default().push(Entry { package, source });
            }
        }
    }
    by_name
});

pub fn class<'p>(project: &'p Project, package: &str, name: &str) -> Option<Class<'p>> {
    let entry = BY_NAME.get(name)?.iter().find(|entry| entry.package == package)?;
    let path = format!("{package}.{name}");
    let load = || vec![SourceFile::detached(Language::Java, &path, format!("package {package};{}\n", entry.source))];
    top_level_in(project.library(&path, load).first()?.tree().ok()?, name)
}

/// The package of the class that the tables mean by a simple name.
pub fn package_of(name: &str) -> Option<&'static str> {
    Some(BY_NAME.get(name)?.first()?.package)
}

/// Whether a method only reads. A line of the table has a class, then its methods or `*`.
pub fn is_effect_free(class: Class<'_>, method: &str) -> bool {
    let mut lines = include_str!("effect_free.txt").lines().filter_map(|line| line.split_once(' '));
    lines.any(|(owner, methods)| class.is(owner) && methods.split(' ').any(|listed| listed == "*" || listed == method))
}

/// Whether `java.lang` has a class of that name which the tables leave out.
pub fn is_other_class_of_java_lang(name: &str) -> bool {
    include_str!("java_lang.txt").split_ascii_whitespace().any(|listed| listed == name)
}
