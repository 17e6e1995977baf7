//! Which methods of a value are needed where it becomes an interface: by the compiler, and by code
//! that asks for them at run time.

use rustc_hash::FxHashSet;

use super::conversions::{Conversion, How};
use super::tables::RUN_TIME;
use crate::go::members::Selection;
use crate::go::obstacles::ObstacleKind;
use crate::go::syntax::{self, Call};
use crate::go::types::Type;
use crate::go::{Answer, Model, library};
use crate::source::Node;

/// Why a method must be in the method set of a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    /// The interface lists it.
    Listed,
    /// Code that gets the value may ask whether it has the method.
    AskedFor,
    /// The value, or the place where it goes, has a type that cannot be read.
    Unknown,
}

/// What the code that gets a value looks for in it.
enum Audience {
    Only(&'static str),
    Every,
    Anyone,
}

impl<'p> Model<'p> {
    /// Whether the conversion relies on `method`, a name, having a value receiver. `is_asked_for` is
    /// what `is_looked_for_at_run_time` says of it.
    pub fn need_for(&self, method: Node<'p>, conversion: &Conversion<'p>, is_asked_for: bool) -> Option<Need> {
        let Conversion { from, to, how, .. } = conversion;
        let has_it = |carrier: &Type<'p>| match self.select(carrier, method.text(), Some(method)) {
            Selection::Found(member) => !member.is_behind_pointer && member.declarations.contains(&method),
            _ => false,
        };
        let parts = || self.interface_parts(to);
        let is_listed =
            || parts().methods.iter().any(|it| it.node.field("name").map(Node::text) == Some(method.text()));
        if *from == Type::Unknown {
            let owner = || Some(self.declared_type(self.receiver_type(method.parent()?)?));
            let may_be_it = is_listed() && owner().is_some_and(|owner| self.implements(&owner, to) != Answer::No);
            return may_be_it.then_some(Need::Unknown);
        }
        let is_own = has_it(from);
        if is_own && is_listed() {
            return Some(Need::Listed);
        }
        if *how == How::Assertion || *how == How::Comparison && self.is_interface(to) && !is_key(conversion.node) {
            return None;
        }
        let callee = self.receiving_function(conversion);
        let is_inside = || {
            let looks_behind_pointer = callee == "errors.As" || callee.starts_with("reflect.");
            self.open_parts_of(if looks_behind_pointer { from.without_pointer() } else { from }).iter().any(has_it)
        };
        let is_exported = syntax::is_exported(method.text());
        let need = match audience(&callee) {
            Audience::Only(names) => names.split_whitespace().any(|it| it == method.text()).then_some(Need::AskedFor),
            Audience::Every => is_exported.then_some(Need::AskedFor),
            Audience::Anyone if parts().is_incomplete && is_exported => Some(Need::Unknown),
            // What is handed over for its own methods may be printed or encoded, but is not searched.
            Audience::Anyone if !is_own && !parts().methods.is_empty() => {
                formats(method.text()).then_some(Need::AskedFor)
            }
            Audience::Anyone => is_asked_for.then_some(Need::AskedFor),
        };
        need.filter(|_| is_own || is_inside())
    }

    /// Whether the conversion lets `method`, a name, be called on a nil pointer: one in plain sight, or one
    /// in a field of something that is printed.
    pub fn may_call_on_nil(&self, method: Node<'p>, conversion: &Conversion<'p>) -> bool {
        let Conversion { from, to, how, node } = conversion;
        let Some(owner) = method.parent().and_then(|it| self.receiver_type(it)).filter(|_| *how == How::Value) else {
            return false;
        };
        let points_to_owner = |of: &Type<'p>| matches!(of, Type::Pointer(target) if target.is_named(owner));
        let is_printed = || matches!(audience(&self.receiving_function(conversion)), Audience::Only(names) if names.split_whitespace().any(|it| it == method.text()));
        if !points_to_owner(from) {
            return formats(method.text()) && is_printed() && self.open_parts_of(from).iter().any(points_to_owner);
        }
        let is_listed = || matches!(self.select(to, method.text(), Some(method)), Selection::Found(_));
        !syntax::is_discarded(*node) && self.is_plainly_nil(*node) && (is_printed() || is_listed())
    }

    /// The function that gets the value or the type argument, as the tables spell it, or `""`.
    pub fn receiving_function(&self, conversion: &Conversion<'p>) -> String {
        match conversion.how {
            How::TypeArgument => self.qualified_name_of_use(conversion.node).unwrap_or_default(),
            _ => Call::of_argument(syntax::with_parentheses(conversion.node))
                .map_or_else(String::new, |(call, _)| self.name_of_callee(&call)),
        }
    }

    /// Whether a library or the project may ask a value for the method, by an assertion or by reflection.
    pub fn is_looked_for_at_run_time(&self, method: Node<'p>) -> bool {
        let name = method.text();
        let is_asserted = |wanted: Node<'p>| match (self.package_of(wanted), wanted.ancestors().nth(1)) {
            (Some(package), _) if package.is_library => library::standard_import_path(&package.folder).is_none(),
            (_, Some(interface)) => self.values.asserted.get(interface, || self.is_asserted(interface)),
            _ => true,
        };
        let is_asserted_by_project =
            |wanted: Node<'p>| !self.is_in_project(wanted) && self.is_library_interface_asserted(wanted);
        formats(name)
            || RUN_TIME.entries().any(|(listed, entry)| entry.verb == "other" && listed == name)
            || self
                .interface_methods_served_by(method)
                .into_iter()
                .any(|it| is_asserted(it) || is_asserted_by_project(it))
    }

    /// The names of the methods that a pointer to the type has, and the type itself has not.
    pub fn methods_gained_by_pointer(&self, of: &Type<'p>) -> Vec<Node<'p>> {
        let is_gained = |name: &Node<'p>| match self.select(of, name.text(), Some(*name)) {
            Selection::Found(member) => member.needs_address() && member.declarations.contains(name),
            _ => false,
        };
        let methods_of =
            |part: Type<'p>| if let Type::Named(name, _) = part { self.declared_methods(name, None) } else { None };
        self.open_parts_of(of).into_iter().filter_map(methods_of).flatten().filter(is_gained).collect()
    }

    /// Whether the project asserts a library's interface, or one of its own that embeds it.
    fn is_library_interface_asserted(&self, interface_method: Node<'p>) -> bool {
        let Some(interface) = interface_method.ancestors().nth(1) else { return true };
        self.values.asserted.get(interface, || {
            let Some(name) = interface.parent().and_then(|spec| spec.field("name")) else { return false };
            let files = self.files_mentioning(name.text());
            let mentions = files
                .iter()
                .filter(|it| it.language().is_some())
                .filter_map(|it| it.tree().ok())
                .flat_map(|it| it.mentions(name.text()));
            let mut uses = mentions.filter(|it| syntax::is_name(*it) && self.resolve(*it).includes(name));
            uses.any(|written| self.is_asserted(syntax::with_qualifier(written)))
        })
    }

    /// Takes an interface as it is written, and follows the names and interfaces that are built on it.
    fn is_asserted(&self, written: Node<'p>) -> bool {
        let mut seen = FxHashSet::default();
        let mut pending = vec![written];
        while let Some(next) = pending.pop() {
            let Some(parent) = syntax::with_parentheses(next).parent().filter(|_| seen.insert(next)) else { continue };
            match parent.kind() {
                "type_spec" | "type_alias" => {
                    let Some(references) = parent.field("name").map(|name| self.references_to(name)) else { continue };
                    if references.obstacles.iter().any(|it| it.kind == ObstacleKind::Unparsable) {
                        return true;
                    }
                    pending
                        .extend(references.definite.into_iter().chain(references.possible).map(syntax::with_qualifier));
                }
                "generic_type" => pending.push(parent),
                "type_elem" => match parent.parent() {
                    Some(outer) if outer.kind() == "interface_type" => pending.push(outer),
                    _ => return true,
                },
                // `(*I)(nil)` and `new(I)` name it for reflection, and `errors.As` fills a variable.
                "type_assertion_expression"
                | "type_case"
                | "pointer_type"
                | "unary_expression"
                | "index_expression" => return true,
                "argument_list" => return true,
                "var_spec" if parent.field("value").is_none() && parent.tree().text().contains(".As(") => return true,
                _ => {}
            }
        }
        false
    }
}

pub(super) fn is_key(value: Node<'_>) -> bool {
    value.field_name() == "index" || value.parent().is_some_and(|element| element.field_name() == "key")
}

fn audience(callee: &str) -> Audience {
    match RUN_TIME.get(callee) {
        Some(entry) if entry.verb == "only" => Audience::Only(entry.detail),
        Some(entry) if entry.verb == "every" => Audience::Every,
        _ => Audience::Anyone,
    }
}

/// Whether printing or encoding a value looks for a method of that name.
fn formats(name: &str) -> bool {
    RUN_TIME.entries().any(|(_, entry)| entry.detail.split_whitespace().any(|listed| listed == name))
}
