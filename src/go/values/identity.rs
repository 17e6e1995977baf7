//! Whether code can tell a value in an interface from a pointer to an equal value.

use super::conversions::{Conversion, How};
use super::nearby::Nesting;
use super::tables;
use crate::go::members::Selection;
use crate::go::names::Entity;
use crate::go::syntax::{self, Call};
use crate::go::types::Type;
use crate::go::{Answer, Model};
use crate::source::Node;

/// Verbs that show a value's type or address, whatever methods it has.
const REVEALING_VERBS: &[&str] = &["%T", "%#v", "%p"];

impl<'p> Model<'p> {
    /// Where a value that `boxing` puts into an interface may be compared, or shown as it is. Values are
    /// followed by their static type, from one interface to the next.
    pub fn find_observer(&self, boxing: &Conversion<'p>) -> Option<Node<'p>> {
        let callee = self.receiving_function(boxing);
        let is_standard = |name: Node<'p>| !self.is_in_project(name) && self.qualified_name(name).is_some();
        if callee == "errors.Is" {
            return Some(boxing.node);
        }
        let call = Call::of_argument(syntax::with_parentheses(boxing.node));
        let resolution = call.and_then(|(call, _)| syntax::final_name(call.callee)).map(|name| self.resolve(name));
        if let Some([Entity::Function(name) | Entity::Method(name)]) = resolution.as_ref().map(|it| it.entities())
            && !self.is_in_project(*name)
            && tables::package_in(&callee) != "errors"
        {
            return (!is_standard(*name)).then_some(boxing.node);
        }
        let mut interfaces = vec![boxing.to.clone()];
        let mut followed = 0;
        while let Some(interface) = interfaces.get(followed).cloned() {
            followed += 1;
            for code in self.code_with_interface(&interface, boxing.node) {
                let Some(code) = code else { return Some(boxing.node) };
                for conversion in self.conversions_in(code).iter() {
                    match self.step(conversion, &interface, &boxing.from) {
                        Step::Observes => return Some(conversion.node),
                        Step::Becomes(next) if !interfaces.contains(&next) => interfaces.push(next),
                        _ => {}
                    }
                }
            }
        }
        None
    }

    /// `None` stands for code that cannot be parsed.
    fn code_with_interface(
        &self,
        interface: &Type<'p>,
        origin: Node<'p>,
    ) -> Box<dyn Iterator<Item = Option<Node<'p>>> + '_> {
        if let Type::Named(name, _) = interface
            && self.is_in_project(*name)
        {
            return Box::new(self.code_near(*name, Nesting::All).map(Result::ok));
        }
        let Some(package) = self.package_of(origin) else { return Box::new([None].into_iter()) };
        let mut folders: Vec<&'p str> = self.dependents(package).iter().copied().collect();
        folders.sort_by_key(|folder| (*folder != package.folder, *folder));
        // Whoever holds the value can hand it to a package that knows nothing of its type.
        self.add_imported_folders(&mut folders);
        let files = folders.into_iter().flat_map(|folder| self.packages_in(folder)).flat_map(|it| &it.files);
        Box::new(files.filter_map(|file| file.source.tree().ok()).flat_map(|tree| tree.root().children()).map(Some))
    }

    fn step(&self, conversion: &Conversion<'p>, interface: &Type<'p>, value: &Type<'p>) -> Step<'p> {
        let Conversion { from, to, how, node } = conversion;
        let is_it = |other: &Type<'p>| {
            self.identical_once_instantiated(other, interface) != Answer::No && self.is_interface(other)
        };
        let carry_on = |next: &Type<'p>| match self.implements(&value.clone().pointer(), next) {
            Answer::No => Step::Nothing,
            _ if self.interface_parts(next).methods.is_empty() => Step::Observes,
            _ => Step::Becomes(next.clone()),
        };
        if *how == How::Assertion {
            return if is_it(to) && self.is_interface(from) { carry_on(from) } else { Step::Nothing };
        }
        let observes = |is_so: bool| if is_so { Step::Observes } else { Step::Nothing };
        let callee = || self.receiving_function(conversion);
        if !self.open_parts_of(from).iter().any(is_it) {
            // An unexported field is printed as it is, whatever methods it has.
            let is_printed = || tables::is_printer(&callee()) && !self.prints_itself(from);
            return observes(self.parts_of(from.without_pointer()).iter().any(is_it) && is_printed());
        }
        let callee = callee();
        let package = tables::package_in(&callee);
        match how {
            How::Comparison => observes(self.is_interface(to) && !self.involves_stranger(*node)),
            How::TypeArgument => {
                observes(!matches!(package, "slices" | "maps" | "iter") || self.is_comparable_constraint(to))
            }
            _ if callee == "errors.Is" => observes(!self.involves_stranger(*node)),
            _ if tables::is_printer(&callee) && self.interface_parts(to).methods.is_empty() => {
                let arguments = node.parent().map_or("", Node::text);
                observes(!self.prints_itself(value) || REVEALING_VERBS.iter().any(|verb| arguments.contains(verb)))
            }
            _ if matches!(package, "sort") || callee == "errors.As" => Step::Nothing,
            _ if !is_it(from) => observes(self.interface_parts(to).methods.is_empty()),
            _ => carry_on(to),
        }
    }

    fn is_comparable_constraint(&self, constraint: &Type<'p>) -> bool {
        matches!(constraint, Type::Interface(written) if written.node.text() == "comparable")
    }

    fn prints_itself(&self, value: &Type<'p>) -> bool {
        let has = |name| matches!(self.select(value, name, None), Selection::Found(it) if it.is_method() && !it.needs_address());
        ["Error", "String", "Format"].into_iter().any(has)
    }

    /// Whether one side of the comparison is a library's variable, such as `io.EOF`.
    fn involves_stranger(&self, operand: Node<'p>) -> bool {
        let is_stranger = |side: Node<'p>| {
            let resolution = self.resolve_expression(side);
            matches!(resolution.entities(), [Entity::Variable(name)] if !self.is_in_project(*name))
        };
        operand.parent().is_some_and(|comparison| comparison.children().any(is_stranger))
    }
}

enum Step<'p> {
    Nothing,
    Becomes(Type<'p>),
    Observes,
}
