//! Which methods serve which interfaces. Go never declares it, so it is found by name and signature.

use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use super::packages::{File, folder_of, text_of};
use super::types::{Type, Written};
use super::{Answer, Model, library, syntax};
use crate::change::FileId;
use crate::memo::Memo;
use crate::source::{Node, SourceFile};

#[derive(Default)]
pub(super) struct Caches<'p> {
    methods: Memo<Search<'p>, Arc<[Node<'p>]>>,
    files: Memo<Search<'p>, Arc<[&'p SourceFile]>>,
    /// By owner and then by a method's name, the library files that declare one.
    in_libraries: [OnceLock<FxHashMap<&'p str, Vec<&'p SourceFile>>>; 2],
    /// By a method's name, the project's files that declare one on a type.
    declaring: Memo<&'p str, Arc<[&'p SourceFile]>>,
    families: Memo<Node<'p>, Arc<[Node<'p>]>>,
    carriers: Memo<Node<'p>, Arc<[Type<'p>]>>,
}

/// A method's name, what it belongs to, and for an unexported one its folder.
type Search<'p> = (&'p str, Owner, Option<&'p str>);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Owner {
    Interface,
    Type,
}

impl Owner {
    fn methods_in<'p>(self, file: &File<'p>) -> BTreeSet<&'p str> {
        match self {
            Owner::Interface if !text_of(file.source).contains("interface") => BTreeSet::new(),
            Owner::Interface => file.outline().interface_methods.iter().copied().collect(),
            Owner::Type => file.outline().methods.iter().map(|(_, method)| *method).collect(),
        }
    }
}

impl<'p> Model<'p> {
    /// The methods of interfaces, of the project and its libraries, that `method` may serve: on its
    /// own type or a pointer to it, or promoted to another. It may be an interface's method itself.
    pub fn interface_methods_served_by(&self, method: Node<'p>) -> Vec<Node<'p>> {
        let wanted = self.methods_named(method, Owner::Interface);
        wanted.iter().copied().filter(|wanted| *wanted != method && self.may_serve(method, *wanted)).collect()
    }

    /// The methods, of types and of other interfaces, that may serve an interface's method.
    pub fn methods_serving(&self, interface_method: Node<'p>) -> Vec<Node<'p>> {
        let (concrete, abstracted) =
            (self.methods_named(interface_method, Owner::Type), self.methods_named(interface_method, Owner::Interface));
        let candidates = concrete.iter().chain(abstracted.iter()).copied();
        candidates.filter(|method| *method != interface_method && self.may_serve(*method, interface_method)).collect()
    }

    /// Those of `methods_serving` that are declared on the project's types: all if they are few, and otherwise
    /// those in the packages of the nodes.
    pub(super) fn methods_serving_near(&self, interface_method: Node<'p>, nodes: &[Node<'p>]) -> Vec<Node<'p>> {
        const FEW_FILES: usize = 8;
        let name = interface_method.text();
        let files = self.interfaces.declaring.get(name, || {
            let declares = |source: &&SourceFile| {
                self.file_at(source.id, &source.path)
                    .is_some_and(|(_, file)| file.outline().methods.iter().any(|(_, own)| *own == name))
            };
            self.files_mentioning(name).iter().copied().filter(declares).collect()
        });
        let is_near = |file: &&&SourceFile| {
            files.len() <= FEW_FILES || nodes.iter().any(|node| folder_of(node.tree()) == file.folder())
        };
        let scopes = files.iter().filter(is_near).filter_map(|file| Some(self.file_scope(file.tree().ok()?)));
        let methods = scopes.flat_map(|scope| scope.methods.values().copied()).filter(|method| method.text() == name);
        let mut found: Vec<Node<'p>> = methods.filter(|method| self.may_serve(*method, interface_method)).collect();
        found.sort();
        found
    }

    /// All that must keep one signature with a function or method: its variants for other builds,
    /// and whatever is tied to them by an interface. Sorted, and with `name` itself.
    pub fn signature_family(&self, name: Node<'p>) -> Arc<[Node<'p>]> {
        self.interfaces.families.get(name, || {
            let family: Arc<[Node<'p>]> = self.collect_family(name).into();
            // A library's method can belong to several families, since the search ends at it.
            for &member in family.iter().filter(|member| member.file() != FileId::LIBRARY) {
                self.interfaces.families.get(member, || family.clone());
            }
            family
        })
    }

    fn collect_family(&self, name: Node<'p>) -> Vec<Node<'p>> {
        let mut family = BTreeSet::from([name]);
        let mut pending = vec![name];
        while let Some(member) = pending.pop() {
            let mut related = self.variants_of(member);
            let kind = member.parent().map_or("", Node::kind);
            let is_in_project = self.package_of(member).is_some_and(|package| !package.is_library);
            if kind != "function_declaration" && is_in_project {
                related.extend(self.interface_methods_served_by(member));
            }
            if kind == "method_elem" && is_in_project {
                related.extend(self.methods_serving(member));
            }
            pending.extend(related.into_iter().filter(|other| family.insert(*other)));
        }
        family.into_iter().collect()
    }

    fn may_serve(&self, method: Node<'p>, interface_method: Node<'p>) -> bool {
        let Some((own, wanted)) = method.parent().zip(interface_method.parent()) else { return false };
        let Some(interface) = wanted.parent().map(|node| Type::Interface(Written::new(node))) else { return false };
        // What `x.(interface{ M() })` finds was in `x`, so it has the methods of that type too.
        let assertion = wanted.ancestors().nth(1).filter(|outer| outer.kind() == "type_assertion_expression");
        let asserted = || assertion?.field("operand").map(|it| self.type_of(it)).filter(|it| self.is_interface(it));
        let fits = |carrier: &Type<'p>| {
            self.implements(carrier, &interface) != Answer::No
                && asserted().is_none_or(|asserted| self.implements(carrier, &asserted) != Answer::No)
        };
        (syntax::is_exported(method.text()) || self.are_in_one_package(method, interface_method))
            && self.identical_once_instantiated(&Type::function(own), &Type::function(wanted)) != Answer::No
            && self.carriers_of(own).iter().any(fits)
    }

    /// The types whose method sets may hold a method: its own, and all that are built on that one.
    fn carriers_of(&self, method: Node<'p>) -> Arc<[Type<'p>]> {
        let owner = if method.kind() == "method_elem" { method.parent() } else { self.receiver_type(method) };
        let Some(owner) = owner else { return Arc::new([Type::Unknown]) };
        self.interfaces.carriers.get(owner, || {
            let mut carriers = Vec::new();
            let mut seen = FxHashSet::default();
            let mut pending = vec![owner];
            while let Some(next) = pending.pop() {
                if !seen.insert(next) {
                    continue;
                }
                if !syntax::is_name(next) {
                    carriers.push(self.type_from(next).pointer());
                    pending.extend(built_on(next));
                    continue;
                }
                carriers.push(self.declared_type(next).pointer());
                if self.package_of(next).is_some_and(|package| !package.is_library) {
                    pending.extend(self.references_as_basis(next).into_iter().filter_map(built_on));
                }
            }
            carriers.into()
        })
    }

    /// The names of the methods that are spelled like `name`.
    fn methods_named(&self, name: Node<'p>, owner: Owner) -> Arc<[Node<'p>]> {
        let folder = (!syntax::is_exported(name.text())).then(|| folder_of(name.tree()));
        self.interfaces.methods.get((name.text(), owner, folder), || {
            let kind = if owner == Owner::Interface { "method_elem" } else { "method_declaration" };
            let files = self.files_with_method(name, owner);
            let trees = files.iter().filter_map(|file| file.tree().ok());
            let mentions = trees.flat_map(|tree| tree.mentions(name.text()));
            mentions.filter(|it| it.field_name() == "name" && it.parent().is_some_and(|it| it.kind() == kind)).collect()
        })
    }

    /// A file with a syntax error that declares a method which could be tied to this one.
    pub(super) fn find_unparsable_relative(&self, method: Node<'p>) -> Option<&'p SourceFile> {
        let mut files = self.files_with_method(method, Owner::Interface).to_vec();
        if is_of_interface(method) {
            files.extend(self.files_with_method(method, Owner::Type).iter());
        }
        files.into_iter().find(|file| file.id != FileId::LIBRARY && file.tree().is_err())
    }

    fn files_with_method(&self, name: Node<'p>, owner: Owner) -> Arc<[&'p SourceFile]> {
        let word = name.text();
        let folder = (!syntax::is_exported(word)).then(|| folder_of(name.tree()));
        self.interfaces.files.get((word, owner, folder), || {
            let declares = |source: &&SourceFile| {
                folder.is_none_or(|folder| folder == source.folder())
                    && self
                        .file_at(source.id, &source.path)
                        .is_some_and(|(_, file)| owner.methods_in(file).contains(&word))
            };
            let in_libraries = folder.is_none().then(|| self.library_methods(owner).get(word)).flatten();
            let mentioning = self.files_mentioning(word);
            mentioning.iter().copied().filter(declares).chain(in_libraries.into_iter().flatten().copied()).collect()
        })
    }

    /// Searches the libraries that the project imports, directly or not. The standard library's own
    /// imports are passed over for interfaces: the table has those that it asks for behind the scenes.
    fn library_methods(&self, owner: Owner) -> &FxHashMap<&'p str, Vec<&'p SourceFile>> {
        self.interfaces.in_libraries[owner as usize].get_or_init(|| {
            let imported =
                self.import_graph().importers.keys().filter(|it| !self.modules().folders.contains_key(it.as_str()));
            let is_own_standard_library = self.modules().standard_location().is_some();
            let is_wanted = |folder: &String| !is_own_standard_library || folder == library::BUILTIN_FOLDER;
            let table = library::table_folders().filter(|folder| owner == Owner::Interface && is_wanted(folder));
            let mut pending: BTreeSet<String> = imported.cloned().chain(table).collect();
            let mut seen = pending.clone();
            let mut found: FxHashMap<&'p str, Vec<&'p SourceFile>> = FxHashMap::default();
            while let Some(folder) = pending.pop_first() {
                let follows_imports = owner == Owner::Type || library::standard_import_path(&folder).is_none();
                let packages = self.packages_in(&folder).iter().filter(|package| package.is_library);
                for file in packages.flat_map(|package| &package.files).filter(|file| !file.is_standalone) {
                    for method in owner.methods_in(file) {
                        found.entry(method).or_default().push(file.source);
                    }
                    let further = file.imports.iter().filter(|_| follows_imports);
                    let further = further.filter_map(|path| self.imported_folder(path, &folder));
                    pending.extend(further.filter(|other| seen.insert(other.clone())));
                }
            }
            found
        })
    }
}

pub fn is_of_interface(method: Node<'_>) -> bool {
    method.parent().is_some_and(|declaration| declaration.kind() == "method_elem")
}

/// The struct or interface that embeds the written type, or the name that is declared as it.
fn built_on(written: Node<'_>) -> Option<Node<'_>> {
    let is_wrapper =
        |outer: &Node<'_>| matches!(outer.kind(), "qualified_type" | "generic_type" | "parenthesized_type");
    let whole = written.ancestors().take_while(is_wrapper).last().unwrap_or(written);
    let parent = whole.parent()?;
    match parent.kind() {
        "type_spec" | "type_alias" => parent.field("name"),
        "field_declaration" if parent.field("name").is_none() => parent.parent()?.parent(),
        "type_elem" => parent.parent().filter(|outer| outer.kind() == "interface_type"),
        _ => None,
    }
}
