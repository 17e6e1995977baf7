//! Adding and removing imports, as `goimports` would.

use super::packages::import_path_of;
use super::{Model, comments, library, syntax};
use crate::change::{Edit, Import};
use crate::source::{Node, Tree, word_offsets};

impl<'p> Model<'p> {
    /// The further edits of `tree` that add the `wanted` imports which it lacks, and remove those
    /// that `edits` leave unused. `edits` are sorted and disjoint.
    pub fn import_edits(&self, tree: &'p Tree, edits: &[Edit], wanted: &[&Import]) -> Vec<Edit> {
        let specs = &self.file_scope(tree).imports;
        let is_asked_for = |spec: Node<'p>, import: &Import| {
            let alias = spec.field("name").map(Node::text);
            import_path_of(spec) == import.path
                && (alias == import.alias.as_deref()
                    || import.alias.is_none() && alias == Some(super::packages::usual_name(&import.path)))
        };
        let mut added: Vec<&Import> =
            wanted.iter().copied().filter(|import| !specs.iter().any(|spec| is_asked_for(*spec, import))).collect();
        added.sort();
        added.dedup();
        let mut removed = self.imports_left_unused(tree, edits);
        removed.retain(|spec| !wanted.iter().any(|import| is_asked_for(*spec, import)));

        let mut result = Vec::new();
        let declarations = tree.root().children().filter(|node| node.kind() == "import_declaration");
        let declarations: Vec<Node<'p>> = declarations.collect();
        // The comment above `import "C"` is C source, and belongs to that import alone.
        let is_open = |node: &&Node<'p>| specs_of(**node).iter().all(|spec| import_path_of(*spec) != "C");
        let host =
            declarations.iter().filter(is_open).min_by_key(|node| node.child_of_kind("import_spec_list").is_none());
        for declaration in &declarations {
            let added = if host == Some(declaration) { &added[..] } else { &[] };
            result.extend(rewrite(*declaration, added, &removed));
        }
        if host.is_none() && !added.is_empty() {
            let last = declarations.last().copied().or_else(|| tree.root().child_of_kind("package_clause"));
            let text = format!("\n\n{}", declaration_text(&with_added(Vec::new(), &added)));
            result.extend(last.map(|last| Edit::insert(tree.file(), tree.line_end(last.end()), text)));
        }
        result
    }

    fn imports_left_unused(&self, tree: &'p Tree, edits: &[Edit]) -> Vec<Node<'p>> {
        let is_replaced = |offset: usize| {
            let next = edits.partition_point(|edit| edit.span.range.end <= offset);
            edits.get(next).is_some_and(|edit| edit.span.range.contains(&offset))
        };
        let qualifies =
            |text: &str, name: &str| word_offsets(text, name).any(|at| text[at + name.len()..].starts_with('.'));
        let loses_all_uses = |spec: &Node<'p>| {
            let name = spec.field("name").map_or(super::packages::usual_name(import_path_of(*spec)), Node::text);
            let is_use = |node: &Node<'p>| {
                let is_qualifier = node.next_sibling().is_some_and(|next| next.kind() == ".");
                syntax::is_name(*node) && is_qualifier && self.local_at(name, *node).is_none()
            };
            edits.iter().any(|edit| qualifies(&tree.text()[edit.span.range.clone()], name))
                && name != "C"
                && !edits.iter().any(|edit| qualifies(&edit.text, name))
                && tree.mentions(name).filter(is_use).all(|node| is_replaced(node.start()))
        };
        self.file_scope(tree).imports.iter().copied().filter(loses_all_uses).collect()
    }
}

fn specs_of(declaration: Node<'_>) -> Vec<Node<'_>> {
    declaration.descendants().filter(|node| node.kind() == "import_spec").collect()
}

/// One import with its comments, or, without a path, a blank line or a comment on its own.
struct Entry {
    path: Option<String>,
    text: String,
}

impl Entry {
    fn blank() -> Entry {
        Entry { path: None, text: String::new() }
    }
}

fn rewrite(declaration: Node<'_>, added: &[&Import], removed: &[Node<'_>]) -> Option<Edit> {
    let (tree, specs) = (declaration.tree(), specs_of(declaration));
    if added.is_empty() && !specs.iter().any(|spec| removed.contains(spec)) {
        return None;
    }
    let list = declaration.child_of_kind("import_spec_list");
    let mut entries = Vec::new();
    let mut end = list.map_or(specs.first()?.start(), |list| list.start() + 1);
    let mut opening = "";
    for (position, spec) in specs.iter().enumerate() {
        let start = comments::comments_above(*spec).first().filter(|it| it.start() > end).unwrap_or(spec).start();
        let mut between = tree.text()[end..start].split('\n');
        let first_line = between.next().unwrap_or_default();
        opening = if position == 0 { first_line.trim_end() } else { opening };
        between.next_back();
        entries.extend(between.map(|line| Entry { path: None, text: line.trim().to_owned() }));
        let rest = &tree.text()[spec.end()..tree.line_end(spec.end())];
        end = spec.end() + if rest.trim_start().starts_with('/') { rest.len() } else { 0 };
        if !removed.contains(spec) {
            entries
                .push(Entry { path: Some(import_path_of(*spec).to_owned()), text: tree.text()[start..end].to_owned() });
        }
    }
    let closing = list.map_or("", |list| tree.text().get(end..list.end() - 1).unwrap_or_default());
    entries.extend(closing.trim_end().lines().skip(1).map(|line| Entry { path: None, text: line.trim().to_owned() }));
    let entries = with_added(entries, added);
    let range = declaration.start()..end.max(declaration.end());
    Some(match (entries.is_empty(), list) {
        (true, _) => Edit::delete(tree.span(tree.text()[..range.start].trim_end().len()..range.end)),
        (false, Some(_)) => Edit::replace(tree.span(range), group_text(opening, &entries)),
        (false, None) => Edit::replace(tree.span(range), declaration_text(&entries)),
    })
}

/// Puts each import in order into the group that is most like it, or into a group of its own.
fn with_added(mut entries: Vec<Entry>, added: &[&Import]) -> Vec<Entry> {
    for import in added {
        let alias = import.alias.as_ref().map(|alias| format!("{alias} ")).unwrap_or_default();
        let entry = Entry { path: Some(import.path.clone()), text: format!("{alias}\"{}\"", import.path) };
        let is_standard = library::is_standard(&import.path);
        let likeness = |position: &usize| {
            let path = entries[*position].path.as_deref().unwrap_or_default();
            let shared = path.split('/').zip(import.path.split('/')).take_while(|(left, right)| left == right).count();
            (shared, std::cmp::Reverse(*position))
        };
        let is_of_a_kind = |position: &usize| {
            entries[*position].path.as_deref().is_some_and(|it| library::is_standard(it) == is_standard)
        };
        match (0..entries.len()).filter(is_of_a_kind).max_by_key(likeness) {
            Some(neighbour) => {
                let group = entries[..neighbour].iter().rposition(|it| it.path.is_none()).map_or(0, |gap| gap + 1);
                let earlier =
                    entries[group..].iter().take_while(|it| it.path.is_some() && it.path <= entry.path).count();
                entries.insert(group + earlier, entry);
            }
            None if is_standard => _ = entries.splice(0..0, [entry, Entry::blank()]),
            None => entries.extend([Entry::blank(), entry]),
        }
    }
    entries.dedup_by(|later, earlier| later.text.is_empty() && earlier.text.is_empty());
    entries.pop_if(|last| last.text.is_empty());
    entries.into_iter().skip_while(|first| first.text.is_empty()).collect()
}

fn declaration_text(entries: &[Entry]) -> String {
    match entries {
        [only] => format!("import {}", only.text),
        _ => group_text("", entries),
    }
}

fn group_text(opening: &str, entries: &[Entry]) -> String {
    let line = |entry: &Entry| if entry.text.is_empty() { "\n".to_owned() } else { format!("\t{}\n", entry.text) };
    format!("import ({opening}\n{})", entries.iter().map(line).collect::<String>())
}
