//! Source roots and modules, which limit who can see a public class.

use super::{Class, Model};
use crate::source::{Tree, word_offsets};

impl<'p> Model<'p> {
    /// The folder that a file's package starts in, or else its module's.
    pub fn source_root(&self, tree: &'p Tree) -> &'p str {
        let folder = tree.path().rsplit_once('/').map_or("", |(folder, _)| folder);
        let root = folder.strip_suffix(&self.header(tree).package.replace('.', "/"));
        root.map_or_else(|| self.module_of(tree.path()), |root| root.trim_end_matches('/'))
    }

    /// Whether the first source root holds tests for the second.
    pub fn is_test_root_of(&self, tests: &str, main: &str) -> bool {
        tests.replace("src/test/", "src/main/") == main
    }

    /// Whether other modules can see the file's package. Without a `module-info.java` they can.
    pub fn is_exported(&self, tree: &'p Tree) -> bool {
        let descriptor = std::path::Path::new(self.source_root(tree)).join("module-info.java");
        let package = &self.header(tree).package;
        self.project.build_text(descriptor).is_none_or(|text| {
            let exports =
                |offset: usize| text[offset..].split([' ', '\t', '\n', ';']).filter(|word| !word.is_empty()).nth(1);
            word_offsets(text, "exports").any(|offset| exports(offset) == Some(package))
        })
    }

    /// Another version of the class in the same module, as in a multi-release build.
    pub fn other_version_of(&self, class: Class<'p>) -> Option<crate::change::Span> {
        let tree = class.node().tree();
        let module = tree.path().split_once("src/")?.0;
        let mut files = self.files_declaring(&class.package(), class.top_level().name()).into_iter();
        let twin = files.find(|file| {
            file.id != tree.file() && file.path.split_once("src/").is_some_and(|(other, _)| other == module)
        })?;
        Some(crate::change::Span::at(twin.id, 0))
    }
}
