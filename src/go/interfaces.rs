//! Which methods serve which interfaces. Go never declares it, so it is found by name and signature.

use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use super::cache::Cache;
use super::members::Selection;
use super::outline::Outline;
use super::packages::{File, text_of};
use super::types::{Type, Written};
use super::{Answer, Model, library, syntax};
use crate::source::{Node, SourceFile};

#[derive(Default)]
pub(super) struct Caches<'p> {
    /// By name, whether of interfaces, and for an unexported name its folder.
    methods: Cache<(&'p str, bool, Option<&'p str>), Arc<[Node<'p>]>>,
    /// By a method's name, the library files with an interface that has it.
    in_libraries: OnceLock<FxHashMap<&'p str, Vec<&'p SourceFile>>>,
    carriers: Cache<Node<'p>, Arc<[Type<'p>]>>,
    /// By folder.
    handed_out: Cache<&'p str, Arc<[(Node<'p>, Type<'p>)]>>,
}

impl<'p> Model<'p> {
    /// The methods of interfaces, of the project and its libraries, that `method` may serve: on its
    /// own type or a pointer to it, or promoted to another. It may be an interface's method itself.
    pub fn interface_methods_served_by(&self, method: Node<'p>) -> Vec<Node<'p>> {
        let wanted = self.methods_named(method, true);
        wanted.iter().copied().filter(|wanted| *wanted != method && self.may_serve(method, *wanted)).collect()
    }

    /// The project's methods, of types and of other interfaces, that may serve an interface's method.
    pub fn methods_serving(&self, interface_method: Node<'p>) -> Vec<Node<'p>> {
        let (concrete, abstracted) =
            (self.methods_named(interface_method, false), self.methods_named(interface_method, true));
        let candidates = concrete.iter().chain(abstracted.iter()).copied();
        candidates.filter(|method| *method != interface_method && self.may_serve(*method, interface_method)).collect()
    }

    /// All that must keep one signature with a function or method: its variants for other builds,
    /// and whatever is tied to them by an interface. Sorted, and with `name` itself.
    pub fn signature_family(&self, name: Node<'p>) -> Vec<Node<'p>> {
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
        (syntax::is_exported(method.text()) || self.are_in_one_package(method, interface_method))
            && self.identical_once_instantiated(&Type::function(own), &Type::function(wanted)) != Answer::No
            && self.carriers_of(own).iter().any(|carrier| self.implements(carrier, &interface) != Answer::No)
    }

    /// The types whose method sets may hold a method: its own, and all that are built on that one.
    fn carriers_of(&self, method: Node<'p>) -> Arc<[Type<'p>]> {
        let owner = if method.kind() == "method_elem" { method.parent() } else { self.receiver_type(method) };
        let Some(owner) = owner else { return Arc::new([Type::Unknown]) };
        self.interfaces.carriers.get_or_compute(owner, || {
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
                    let uses = self.references_to(next);
                    pending.extend(uses.definite.into_iter().chain(uses.possible).filter_map(built_on));
                }
            }
            carriers.into()
        })
    }

    /// The names of the methods that are spelled like `name`: those of interfaces, or of types.
    fn methods_named(&self, name: Node<'p>, of_interfaces: bool) -> Arc<[Node<'p>]> {
        let word = name.text();
        let folder = (!syntax::is_exported(word)).then(|| super::packages::folder_of(name.tree()));
        self.interfaces.methods.get_or_compute((word, of_interfaces, folder), || {
            let declares = |file: &File<'p>| match of_interfaces {
                true => file.outline().interface_methods.contains(&word),
                false => file.outline().methods.iter().any(|(_, method)| *method == word),
            };
            let mentioning = self.files_mentioning(word);
            let near = mentioning
                .iter()
                .filter(|source| source.language().is_some() && folder.is_none_or(|it| it == source.folder()));
            let mut files: Vec<&'p SourceFile> = near
                .copied()
                .filter(|source| self.file_at(&source.path).is_some_and(|(_, file)| declares(file)))
                .collect();
            if of_interfaces && folder.is_none() {
                files.extend(self.library_interfaces().get(word).into_iter().flatten());
            }
            let kind = if of_interfaces { "method_elem" } else { "method_declaration" };
            let mentions = files.into_iter().filter_map(|file| file.tree().ok()).flat_map(|tree| tree.mentions(word));
            mentions.filter(|it| it.field_name() == "name" && it.parent().is_some_and(|it| it.kind() == kind)).collect()
        })
    }

    /// Of the standard library, only the packages that others import and the table are searched.
    fn library_interfaces(&self) -> &FxHashMap<&'p str, Vec<&'p SourceFile>> {
        self.interfaces.in_libraries.get_or_init(|| {
            let imported =
                self.import_graph().importers.keys().filter(|it| !self.modules().folders.contains_key(it.as_str()));
            let is_own_standard_library = self.modules().standard_location().is_some();
            let table = library::table_folders().filter(|it| !is_own_standard_library || it == library::BUILTIN_FOLDER);
            let mut pending: BTreeSet<String> = imported.cloned().chain(table).collect();
            let mut seen = pending.clone();
            let mut found: FxHashMap<&'p str, Vec<&'p SourceFile>> = FxHashMap::default();
            while let Some(folder) = pending.pop_first() {
                let packages = self.packages_in(&folder).iter().filter(|package| package.is_library);
                for file in packages.flat_map(|package| &package.files).filter(|file| !file.is_standalone) {
                    if text_of(file.source).contains("interface") {
                        let Outline { interface_methods, .. } = file.outline();
                        for method in interface_methods.iter().collect::<BTreeSet<_>>() {
                            found.entry(method).or_default().push(file.source);
                        }
                    }
                    let further = file.imports.iter().filter(|_| library::standard_import_path(&folder).is_none());
                    let further = further.filter_map(|path| self.imported_folder(path, &folder));
                    pending.extend(further.filter(|other| seen.insert(other.clone())));
                }
            }
            found
        })
    }

    /// A place where a value with this method goes to code that cannot be read, which may ask for
    /// the method by an interface of its own.
    pub fn find_handover_to_unreadable_code(&self, method: Node<'p>) -> Option<Node<'p>> {
        let package = self.package_of(method).filter(|_| syntax::is_exported(method.text()))?;
        let dependents = self.dependents(package);
        let folders: BTreeSet<&'p str> =
            self.import_graph().with_unreadable_imports.intersection(&dependents).copied().collect();
        let has_method = |handed: &Type<'p>| match self.select(handed, method.text(), None) {
            Selection::Found(member) => member.declarations.contains(&method),
            _ => false,
        };
        folders.into_iter().find_map(|folder| {
            self.values_handed_out(folder).iter().find(|(_, handed)| has_method(handed)).map(|(value, _)| *value)
        })
    }

    /// The values in the folder's files whose destination has a type that cannot be read.
    fn values_handed_out(&self, folder: &'p str) -> Arc<[(Node<'p>, Type<'p>)]> {
        self.interfaces.handed_out.get_or_compute(folder, || {
            let files = self.packages_in(folder).iter().flat_map(|package| &package.files);
            let nodes = files.filter_map(|file| file.source.tree().ok()).flat_map(|tree| tree.root().descendants());
            let values = nodes.filter(|node| node.is_named() && !node.is_comment());
            let is_obscure = |destination: Type<'p>| {
                self.underlying(&destination).is_obscure() || self.interface_parts(&destination).is_incomplete
            };
            let handed = values.filter(|value| self.destination_type(*value).is_some_and(is_obscure));
            handed.map(|value| (value, self.type_of(value))).collect()
        })
    }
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
