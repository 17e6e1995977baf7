//! Finds a call in the table of what libraries do, and the project's code that a call can run.

use std::sync::Arc;

use super::FACTS;
use super::shapes::qualified_name;
use crate::java::calls::{Callee, called_name, receiver};
use crate::java::references::References;
use crate::java::syntax;
use crate::java::{Answer, Class, Method, Model, Type, Variable, Visibility};
use crate::source::Node;

/// To follow a name that more files than this mention, most of a large project would be parsed.
const MAX_FILES: usize = 80;

/// The names under which the table may know a call, the most specific first.
pub(super) struct KnownCall(Vec<String>);

impl KnownCall {
    pub fn is_in(&self, set: &str) -> bool {
        self.0.iter().any(|name| FACTS.has(set, name))
    }

    /// The first of the sets that says something of the argument at `position`.
    pub fn set_for_argument(&self, sets: &[&'static str], position: usize) -> Option<&'static str> {
        let mut names = self.0.iter().map(|name| format!("{name}@{position}")).chain(self.0.iter().cloned());
        names.find_map(|name| sets.iter().copied().find(|set| FACTS.has(set, &name)))
    }
}

/// The standard library may itself be the project.
pub(super) fn is_standard(class: Class<'_>) -> bool {
    class.is_library() || class.package().starts_with("java")
}

impl<'p> Model<'p> {
    pub(super) fn known_call(&self, call: Node<'p>) -> KnownCall {
        let (name, methods) = (called_name(call), self.possible_callees(call));
        let name = if matches!(name, "this" | "super") { "new" } else { name };
        let mut owners: Vec<String> = Vec::new();
        for method in methods.iter().filter(|method| is_standard(method.owner)) {
            match method.is_virtual() {
                true => owners.extend(self.ancestry(method.owner).classes().map(Class::qualified_name)),
                false => owners.push(method.owner.qualified_name()),
            }
        }
        if methods.is_empty() {
            owners.extend(self.external_owners(call));
            owners.push("*".to_owned());
        }
        let count = syntax::arguments(call).len();
        let exact = owners.iter().flat_map(|owner| [format!("{owner}.{name}/{count}"), format!("{owner}.{name}")]);
        KnownCall(exact.chain(owners.iter().map(|owner| format!("{owner}.*"))).collect())
    }

    fn external_owners(&self, call: Node<'p>) -> Vec<String> {
        if receiver(call).is_some_and(|logger| logger.text() == "log" && self.type_of(logger) == Type::Foreign) {
            return vec!["org.slf4j.Logger".to_owned()];
        }
        // `MessageDigest.getInstance("MD5")` gives a `MessageDigest`.
        let factory =
            receiver(call).filter(|inner| inner.kind() == "method_invocation" && called_name(*inner) == "getInstance");
        let unresolved: Vec<Type<'p>> =
            factory.into_iter().chain([call]).flat_map(|each| self.candidates(each).unresolved).collect();
        unresolved.iter().flat_map(|owner| self.possible_names(owner, call)).collect()
    }

    /// The qualified names that a type may have, if it came by an import on demand.
    pub(in crate::java) fn possible_names(&self, named: &Type<'p>, at: Node<'p>) -> Vec<String> {
        match qualified_name(named) {
            Some(name) if named.class().is_none() && name.starts_with(char::is_uppercase) => {
                let header = self.header(at.tree());
                let on_demand = header.imports.iter().filter(|import| import.is_on_demand && !import.is_static);
                on_demand.map(|import| format!("{}.{name}", import.path.join("."))).collect()
            }
            name => name.into_iter().collect(),
        }
    }

    pub(super) fn possible_callees(&self, call: Node<'p>) -> Vec<Method<'p>> {
        match self.callee(call) {
            Callee::Definite(method) => vec![method],
            Callee::Among(methods) => methods.to_vec(),
            Callee::External | Callee::Unknown => Vec::new(),
        }
    }

    fn is_rare(&self, name: &str, visibility: Visibility) -> bool {
        visibility <= Visibility::Package || self.project.files_mentioning(name).len() <= MAX_FILES
    }

    /// `None` where there are too many places to look.
    pub fn callers_within_reason(&self, method: Method<'p>) -> Option<Arc<References<'p>>> {
        let has_few_heirs = !method.is_virtual() || self.has_few_heirs(method.owner);
        (self.is_rare(&method.name(), method.visibility) && has_few_heirs).then(|| self.callers(method))
    }

    fn has_few_heirs(&self, class: Class<'p>) -> bool {
        class.is_final() || self.project.files_mentioning(class.name()).len() <= MAX_FILES * 4
    }

    /// The names and accesses that may mean the field. `None` where there are too many places to look.
    pub(super) fn mentions_of_field(&self, field: Variable<'p>) -> Option<Vec<Node<'p>>> {
        if field.visibility() == Visibility::Private {
            return Some(self.uses_of(field));
        }
        let references = self.is_rare(field.name(), field.visibility()).then(|| self.references_to_field(field))?;
        Some([references.definite, references.possible].concat())
    }

    /// The method and those that override it, without the abstract ones. `Unknown` says that a
    /// lambda, a library or native code may run instead.
    pub(super) fn implementations(&self, method: Method<'p>) -> (Vec<Method<'p>>, Answer) {
        let mut methods = vec![method];
        if method.can_be_overridden() && !self.has_few_heirs(method.owner) {
            methods.retain(|method| !method.is_abstract());
            return (methods, Answer::Unknown);
        }
        if method.can_be_overridden() {
            let family = self.family(method);
            let may_override =
                |other: &Method<'p>| method.is_abstract() || self.is_subclass(other.owner, method.owner) != Answer::No;
            let others = family.methods.into_iter().chain(family.possible).filter(|other| *other != method);
            methods.extend(others.filter(may_override));
        }
        methods.retain(|method| !method.is_abstract());
        let is_opaque = |method: &Method<'p>| {
            method.owner.is_library() || method.declaration().is_some() && method.body().is_none()
        };
        let is_open = methods.is_empty() || methods.iter().any(is_opaque) || self.may_be_lambda(method);
        (methods, if is_open { Answer::Unknown } else { Answer::Yes })
    }

    fn may_be_lambda(&self, method: Method<'p>) -> bool {
        /// The search also reads the files that mention what these files declare.
        const MAX_USERS: usize = 12;
        method.owner.is_interface()
            && self.functional_method(method.owner) == Some(method)
            && (self.project.files_mentioning(method.owner.name()).len() > MAX_USERS
                || !self.functions_implementing(method).is_empty())
    }

    /// The method, and those that it overrides or implements.
    pub fn declarations_leading_to(&self, method: Method<'p>) -> Vec<Method<'p>> {
        let family = self.family(method);
        let heirs = if family.methods.len() > 1 { self.subclasses(method.owner).definite } else { Vec::new() };
        let leads = |other: &Method<'p>| {
            self.is_subclass(method.owner, other.owner) != Answer::No
                || other.owner.is_interface()
                    && heirs.iter().any(|heir| self.is_subclass(*heir, other.owner) != Answer::No)
        };
        family.methods.into_iter().chain(family.possible).filter(leads).collect()
    }

    /// The calls that can run the method, also through a supertype.
    pub fn callers(&self, method: Method<'p>) -> Arc<References<'p>> {
        self.values.callers.get(method, || {
            let mut all = References::default();
            for declared in self.declarations_leading_to(method).into_iter().filter(|each| !each.owner.is_library()) {
                let found = self.references_to(declared);
                all.definite.extend(found.definite);
                all.possible.extend(found.possible);
                all.obscure.extend(found.obscure);
            }
            for calls in [&mut all.definite, &mut all.possible] {
                calls.sort();
                calls.dedup();
            }
            Arc::new(all)
        })
    }

    /// Whether a library can call the method, because it implements one of the library's, and may do more than read its result.
    pub fn serves_library(&self, method: Method<'p>) -> Answer {
        let declarations = self.declarations_leading_to(method);
        let is_marked = |method: Method<'p>| self.find_annotation(method.node, &["java.lang.Override"]).is_some();
        let marks_overrides = |class: Class<'p>| self.all_own_methods(class).into_iter().any(is_marked);
        let may_override = |declared: &Method<'p>| match is_marked(*declared) {
            true => self.declarations_leading_to(*declared).len() == 1,
            false => !marks_overrides(declared.owner) && !self.ancestry(declared.owner).unresolved.is_empty(),
        };
        let is_only_read_by_library = |class: &Class<'p>| {
            let only_reads = |above: &Type<'p>| {
                self.possible_names(above, class.node())
                    .iter()
                    .any(|name| FACTS.has("only-read", &format!("{name}.{}", method.name())))
            };
            self.ancestry(*class).unresolved.iter().all(only_reads)
        };
        let open_classes = self.family(method).open_classes;
        let is_inherited_openly = self.ancestry(method.owner).unresolved.is_empty()
            && open_classes.iter().any(|class| self.is_subclass(*class, method.owner) == Answer::Yes);
        match () {
            () if declarations.iter().any(|declared| declared.owner.is_library()) => Answer::Yes,
            () if open_classes.iter().all(is_only_read_by_library) => Answer::No,
            () if is_inherited_openly || declarations.iter().any(may_override) => Answer::Unknown,
            () => Answer::No,
        }
    }
}
