//! The names that one file declares, and where each is in scope.

use std::ops::Range;
use std::sync::OnceLock;

use elsa::sync::FrozenMap;
use rustc_hash::FxHashMap;

use super::{Model, syntax};
use crate::source::{Node, PerFile, Tree};

#[derive(Default)]
pub(super) struct Caches<'p> {
    of_project: PerFile<Box<FileScope<'p>>>,
    /// By path.
    of_libraries: FrozenMap<&'p str, Box<FileScope<'p>>>,
}

#[derive(Default)]
pub(super) struct FileScope<'p> {
    pub imports: Vec<Node<'p>>,
    pub names: FxHashMap<&'p str, Node<'p>>,
    /// By the names of the receiver's type, as written, and of the method.
    pub methods: FxHashMap<(&'p str, &'p str), Node<'p>>,
    /// Each with its locals outside deferred bodies, which spares parsing those, and with all.
    declarations: Vec<(Node<'p>, [OnceLock<Locals<'p>>; 2])>,
}

/// What one top-level declaration declares inside itself.
#[derive(Default)]
struct Locals<'p> {
    /// Sorted by the start of their scopes.
    by_name: FxHashMap<&'p str, Vec<(Node<'p>, Range<usize>)>>,
    /// For each name on the left of a declaration, the first of that spelling in its block.
    declared: FxHashMap<Node<'p>, Node<'p>>,
}

impl<'p> Model<'p> {
    pub(super) fn file_scope(&self, tree: &'p Tree) -> &FileScope<'p> {
        let Caches { of_project, of_libraries } = &self.scopes;
        let read = || Box::new(FileScope::read(tree));
        match of_project.slot(self.project, tree.file()) {
            Some(scope) => scope.get_or_init(read),
            None => of_libraries.get(tree.path()).unwrap_or_else(|| of_libraries.insert(tree.path(), read())),
        }
    }
}

impl<'p> FileScope<'p> {
    fn read(tree: &'p Tree) -> FileScope<'p> {
        let mut scope = FileScope::default();
        for declaration in tree.root().children() {
            match (declaration.kind(), declaration.field("name")) {
                ("import_declaration", _) => {
                    scope.imports.extend(declaration.descendants().filter(|node| node.kind() == "import_spec"));
                }
                ("method_declaration", Some(name)) => {
                    let owner =
                        syntax::receiver(declaration).and_then(|receiver| syntax::final_name(receiver.type_node));
                    scope.methods.extend(owner.map(|owner| ((owner.text(), name.text()), name)));
                }
                _ => {
                    scope.names.extend(syntax::declared_names(declaration).into_iter().map(|name| (name.text(), name)))
                }
            }
            scope.declarations.push((declaration, Default::default()));
        }
        scope
    }

    fn locals_at(&self, place: Node<'p>) -> Option<&Locals<'p>> {
        let position = self.declarations.partition_point(|(declaration, _)| declaration.end() <= place.start());
        let (declaration, locals) = self.declarations.get(position)?;
        let in_body = place.deferred_ancestor().is_some();
        Some(locals[usize::from(in_body)].get_or_init(|| Locals::read(*declaration, in_body)))
    }

    /// The local declaration that `name` would mean at the start of `place`.
    pub fn local(&self, name: &str, place: Node<'p>) -> Option<Node<'p>> {
        let (candidates, offset) = (self.locals_at(place)?.by_name.get(name)?, place.start());
        let started = candidates.partition_point(|(_, scope)| scope.start <= offset);
        candidates[..started].iter().rev().find(|(_, scope)| offset < scope.end).map(|(declared, _)| *declared)
    }

    /// What `name` declares, or assigns again by `:=`, if it stands on the left of a declaration.
    pub fn declared_by(&self, name: Node<'p>) -> Option<Node<'p>> {
        let top_level = self.names.get(name.text()).filter(|declared| **declared == name);
        top_level.or_else(|| self.locals_at(name)?.declared.get(&name)).copied()
    }
}

impl<'p> Locals<'p> {
    fn read(declaration: Node<'p>, with_bodies: bool) -> Locals<'p> {
        let mut locals = Locals::default();
        let mut in_blocks: FxHashMap<(Node<'p>, &str), Node<'p>> = FxHashMap::default();
        for node in declaration.descendants_entering(|node| with_bodies || !node.is_deferred()) {
            let Some((names, block, start)) = names_declared_by(node) else { continue };
            for name in names.into_iter().filter(|name| name.text() != "_") {
                let first = *in_blocks.entry((block, name.text())).or_insert(name);
                locals.declared.insert(name, first);
                if first == name {
                    locals.by_name.entry(name.text()).or_default().push((name, start..block.end()));
                }
            }
            for name in syntax::type_parameters(node) {
                locals.declared.insert(name, name);
                locals.by_name.entry(name.text()).or_default().push((name, node.range()));
            }
        }
        locals.by_name.values_mut().for_each(|candidates| candidates.sort_by_key(|(_, scope)| scope.start));
        locals
    }
}

/// The local names that the node declares, their block, and where their scope starts.
fn names_declared_by(node: Node<'_>) -> Option<(Vec<Node<'_>>, Node<'_>, usize)> {
    match node.kind() {
        "function_declaration" | "method_declaration" | "func_literal" => {
            let all = syntax::receiver(node).into_iter().chain(syntax::parameters(node)).chain(syntax::results(node));
            let names = all.filter_map(|parameter| parameter.name).collect();
            Some(node.field("body").map_or((Vec::new(), node, node.end()), |body| (names, body, body.start())))
        }
        // The closing brace stands for the cases' blocks, which are not that of the init statement.
        "type_switch_statement" => {
            Some((syntax::list(node, "alias"), node.child_of_kind("}")?, node.child_of_kind("{")?.end()))
        }
        "const_spec"
        | "var_spec"
        | "type_spec"
        | "type_alias"
        | "short_var_declaration"
        | "range_clause"
        | "receive_statement" => {
            let block = node.ancestors().find(|outer| is_block(*outer));
            let start = if matches!(node.kind(), "type_spec" | "type_alias") { node.start() } else { node.end() };
            Some(block.map_or((Vec::new(), node, start), |block| (syntax::declared_names(node), block, start)))
        }
        _ => None,
    }
}

fn is_block(node: Node<'_>) -> bool {
    matches!(
        node.kind(),
        "block"
            | "if_statement"
            | "for_statement"
            | "expression_switch_statement"
            | "type_switch_statement"
            | "expression_case"
            | "type_case"
            | "communication_case"
            | "default_case"
    )
}
