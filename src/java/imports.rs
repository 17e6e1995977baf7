//! Reads a file's imports, and keeps them in step with its edits.

use std::collections::BTreeSet;

use super::Model;
use super::syntax::{is_doc_comment, name_parts};
use crate::change::{Edit, Import};
use crate::source::{Node, Tree, word_offsets};

pub(super) struct ImportLine<'p> {
    pub node: Node<'p>,
    /// Without a final `*`.
    pub path: Vec<&'p str>,
    pub is_static: bool,
    pub is_on_demand: bool,
    pub is_module: bool,
}

impl<'p> ImportLine<'p> {
    /// The one name that it brings in.
    pub fn simple_name(&self) -> Option<&'p str> {
        self.path.last().copied().filter(|_| !self.is_on_demand && !self.is_module)
    }

    /// The package or class that it imports from.
    pub fn qualifier(&self) -> &[&'p str] {
        &self.path[..self.path.len() - usize::from(self.simple_name().is_some())]
    }

    /// In the form of `Import::path`.
    fn spelling(&self) -> String {
        let (prefix, suffix) = (if self.is_static { "static " } else { "" }, if self.is_on_demand { ".*" } else { "" });
        format!("{prefix}{}{suffix}", self.path.join("."))
    }
}

pub(super) fn import_lines(tree: &Tree) -> Vec<ImportLine<'_>> {
    let read = |node| ImportLine {
        node,
        path: name_parts(node),
        is_static: node.child_of_kind("static").is_some(),
        is_on_demand: node.child_of_kind("asterisk").is_some(),
        is_module: node.text().split_whitespace().nth(1) == Some("module"),
    };
    tree.root().children().filter(|node| node.kind() == "import_declaration").map(read).collect()
}

impl<'p> Model<'p> {
    /// The further edits of `tree` that add the `wanted` imports which it lacks, and remove those
    /// that `edits` leave unused. `edits` are sorted and disjoint.
    pub fn import_edits(&self, tree: &'p Tree, edits: &[Edit], wanted: &[&Import]) -> Vec<Edit> {
        let header = self.header(tree);
        let mut missing: BTreeSet<&str> = wanted.iter().map(|import| import.path.as_str()).collect();
        let (mut kept, mut unused) = (Vec::new(), Vec::new());
        for import in &header.imports {
            let is_wanted = missing.remove(import.spelling().as_str());
            if is_wanted || !is_left_unused(import, edits) { kept.push(import) } else { unused.push(import) }
        }
        let mut result: Vec<Edit> = Vec::new();
        if kept.is_empty() && !missing.is_empty() {
            let lines: Vec<String> = missing.iter().map(|path| format!("import {path};")).collect();
            result.push(match unused.pop() {
                Some(replaced) => Edit::replace(replaced.node, lines.join("\n")),
                None => first_imports(tree, &lines.join("\n")),
            });
        } else {
            result.extend(missing.iter().filter_map(|path| insertion(path, &kept)));
        }
        result.extend(removals(tree, &unused));
        result.sort_by_key(|edit| (edit.span.range.start, edit.span.range.end));
        join_touching(result)
    }
}

fn is_left_unused(import: &ImportLine<'_>, edits: &[Edit]) -> bool {
    let Some(name) = import.simple_name() else { return false };
    let tree = import.node.tree();
    let is_replaced = |offset: usize| {
        let before = edits.partition_point(|edit| edit.span.range.start <= offset);
        edits[..before].last().is_some_and(|edit| offset < edit.span.range.end)
    };
    let is_use = |offset: &usize| {
        let node = tree.node_at(*offset);
        !import.node.contains(node)
            && (node.kind().ends_with("identifier") || is_doc_comment(node) || !node.is_named())
            && !node.ancestors_past_operators().any(|above| above.kind() == "import_declaration")
    };
    if !word_offsets(tree.text(), name).any(is_replaced) {
        return false;
    }
    let mut uses = word_offsets(tree.text(), name).filter(is_use).peekable();
    uses.peek().is_some()
        && uses.all(is_replaced)
        && edits.iter().all(|edit| word_offsets(&edit.text, name).next().is_none())
}

fn first_imports(tree: &Tree, lines: &str) -> Edit {
    let root = tree.root();
    if let Some(package) = root.child_of_kind("package_declaration") {
        return Edit::insert(tree.file(), end_of_statement(package), format!("\n\n{lines}"));
    }
    // Comments that touch the first class are its own; those above a blank line head the file.
    let mut first = root.children().next().unwrap_or(root);
    while let Some(comment) =
        first.previous_sibling().filter(|comment| !tree.text()[comment.end()..first.start()].contains("\n\n"))
    {
        first = comment;
    }
    Edit::before(first, format!("{lines}\n\n"))
}

/// After a comment on the same line, if nothing else follows.
fn end_of_statement(statement: Node<'_>) -> usize {
    let line_end = statement.tree().line_end(statement.end());
    let rest = statement.tree().text()[statement.end()..line_end].trim();
    if rest.is_empty() || rest.starts_with("//") { line_end } else { statement.end() }
}

/// Beside the imports that share most of its path, in order among them.
fn insertion(path: &str, kept: &[&ImportLine<'_>]) -> Option<Edit> {
    let is_static = path.starts_with("static ");
    let parts: Vec<&str> = path.trim_start_matches("static ").split('.').collect();
    let closeness = |import: &ImportLine<'_>| {
        let shared = import.path.iter().zip(&parts).take_while(|(left, right)| left == right).count();
        let is_standard = |first: Option<&&str>| first.is_some_and(|first| first.starts_with("java"));
        (import.is_static == is_static, shared, is_standard(import.path.first()) == is_standard(parts.first()))
    };
    let best = kept.iter().map(|import| closeness(import)).max()?;
    let neighbours: Vec<_> = kept.iter().filter(|import| closeness(import) == best).collect();
    Some(match neighbours.iter().rfind(|import| import.path < parts) {
        Some(earlier) => Edit::insert(earlier.node.file(), end_of_statement(earlier.node), format!("\nimport {path};")),
        None => Edit::before(neighbours.first()?.node, format!("import {path};\n")),
    })
}

/// Removes whole lines, and the blank line after a group that is left empty.
fn removals(tree: &Tree, unused: &[&ImportLine<'_>]) -> Vec<Edit> {
    let text = tree.text();
    let mut ranges: Vec<std::ops::Range<usize>> = Vec::new();
    for import in unused {
        let line = tree.line_start(import.node.start())..tree.line_end(import.node.end()) + 1;
        let range = if text[line.clone()].trim() == import.node.text() { line } else { import.node.range() };
        match ranges.last_mut().filter(|last| last.end == range.start) {
            Some(last) => last.end = range.end,
            None => ranges.push(range),
        }
    }
    let delete = |range: std::ops::Range<usize>| {
        let is_whole_group =
            (range.start == 0 || text[..range.start].ends_with("\n\n")) && text[range.end..].starts_with('\n');
        Edit::delete(tree.span(range.start..range.end + usize::from(is_whole_group)))
    };
    ranges.into_iter().map(delete).collect()
}

fn join_touching(edits: Vec<Edit>) -> Vec<Edit> {
    let mut joined: Vec<Edit> = Vec::new();
    for edit in edits {
        match joined.last_mut().filter(|last| last.span.range.end >= edit.span.range.start) {
            Some(last) => {
                last.span.range.end = edit.span.range.end;
                last.text += &edit.text;
            }
            None => joined.push(edit),
        }
    }
    joined
}
