//! The Java release that a file is compiled for.

mod gradle;
mod maven;

use std::path::Path;

use super::Model;
use crate::memo::Memo;
use crate::source::Tree;

const DEFAULT_LEVEL: u32 = 8;

#[derive(Default)]
pub struct Caches<'p> {
    by_folder: Memo<&'p str, u32>,
}

impl<'p> Model<'p> {
    /// From the nearest Maven or Gradle build, which may lie above the root.
    pub fn level(&self, tree: &'p Tree) -> u32 {
        let read = |module: &str| {
            let folder = self.project.root().join(module);
            let level = up_to_repository(&folder).into_iter().find_map(|folder| {
                let levels = [maven::level(self.project, folder), gradle::level(self.project, folder)];
                let has_build =
                    ["pom.xml", "build.gradle", "build.gradle.kts", "settings.gradle", "settings.gradle.kts"]
                        .iter()
                        .any(|name| self.project.build_text(folder.join(name)).is_some());
                has_build.then(|| levels.into_iter().flatten().min())
            });
            level.flatten().unwrap_or(DEFAULT_LEVEL)
        };
        self.level_override.unwrap_or_else(|| {
            let module = self.module_of(tree.path());
            self.levels.by_folder.get(module, || read(module))
        })
    }
}

/// A folder and those above it, as far as the top of its Git work tree.
pub(super) fn up_to_repository(folder: &Path) -> Vec<&Path> {
    let mut folders: Vec<&Path> = folder.ancestors().collect();
    if let Some(top) = folders.iter().position(|folder| folder.join(".git").exists()) {
        folders.truncate(top + 1);
    }
    folders
}

/// Reads `17` and `1.8`.
fn parse_version(text: &str) -> Option<u32> {
    let text = text.trim();
    text.strip_prefix("1.").unwrap_or(text).split('.').next()?.parse().ok()
}
