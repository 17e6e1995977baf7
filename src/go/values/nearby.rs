//! The code in which values of a type can turn up. Such code names the type, or something that is
//! declared with it, so that most of a project need not be looked at.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use crate::go::obstacles::{Obstacle, ObstacleKind};
use crate::go::types::Type;
use crate::go::{Model, syntax};
use crate::source::Node;

/// The fields by which a struct counts as a value that holds the type.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Nesting {
    Embedded,
    Exported,
    All,
}

impl<'p> Model<'p> {
    /// Top-level declarations, the nearest first, found as they are asked for.
    pub fn code_near(&self, type_name: Node<'p>, nesting: Nesting) -> impl Iterator<Item = Result<Node<'p>, Obstacle>> {
        let mut seen = FxHashSet::from_iter([type_name]);
        let (mut pending, mut takers) = (VecDeque::from([type_name]), VecDeque::new());
        let mut seen_takers = FxHashSet::default();
        let code_naming_next = move || {
            let references = match pending.pop_front() {
                Some(name) => self.references_to(name),
                // Generic code that is given such a function can infer the type from it.
                None => self.references_as_value(takers.pop_front()?),
            };
            let further = references.definite.iter().flat_map(|reference| self.declared_with(*reference, nesting));
            pending.extend(further.filter(|name| seen.insert(*name)));
            let taking = references.definite.iter().filter_map(|reference| function_taking(*reference));
            takers.extend(taking.filter(|name| seen_takers.insert(*name)));
            let unparsable = references.obstacles.into_iter().filter(|it| it.kind == ObstacleKind::Unparsable);
            let code = references.definite.into_iter().chain(references.possible).map(syntax::top_level_declaration);
            Some(unparsable.map(Err).chain(code.filter(|code| seen.insert(*code)).map(Ok)).collect::<Vec<_>>())
        };
        std::iter::from_fn(code_naming_next).flatten()
    }

    /// Whether code outside the root could call the method on its own type: the type is exported, or
    /// something exported is declared with it.
    pub fn is_method_of_api(&self, method_name: Node<'p>) -> bool {
        let is_open = |name: Node<'p>| {
            let owner = name
                .ancestors()
                .find_map(|it| self.receiver_type(it).or(it.field("name").filter(|_| it.kind() == "type_spec")));
            self.is_api(name) && owner.is_none_or(|owner| syntax::is_exported(owner.text()))
        };
        let is_reachable = |owner: Node<'p>| {
            let mut names =
                self.references_to(owner).definite.into_iter().flat_map(|it| self.declared_with(it, Nesting::Exported));
            syntax::is_exported(owner.text()) || names.any(is_open)
        };
        self.is_api(method_name) && method_name.parent().and_then(|it| self.receiver_type(it)).is_none_or(is_reachable)
    }

    /// Whether an exported method in `code` gives out a value of the type, on which a template could go on.
    pub fn returns_value_of(&self, code: Node<'p>, type_name: Node<'p>) -> bool {
        let holds_it =
            |written: Node<'p>| self.open_parts_of(&self.type_from(written)).iter().any(|it| it.is_named(type_name));
        code.kind() == "method_declaration"
            && code.field("name").is_some_and(|name| syntax::is_exported(name.text()))
            && syntax::results(code).iter().any(|result| holds_it(result.type_node))
    }

    /// The names by which other code gets at a value of the type or expression that holds `reference`.
    fn declared_with(&self, reference: Node<'p>, nesting: Nesting) -> Vec<Node<'p>> {
        let mut names = Vec::new();
        if reference.ancestors().any(|outer| outer.kind() == "block") {
            return names;
        }
        let has_parts =
            |name: &Node<'p>| name.text() != "_" && !matches!(self.type_of(*name), Type::Basic(_) | Type::Untyped(_));
        for outer in reference.ancestors() {
            match outer.kind() {
                "field_declaration" if outer.field("name").is_none() => {
                    names.extend(outer.field("type").and_then(syntax::final_name));
                }
                "field_declaration" => {
                    names.extend(outer.fields("name"));
                    let is_exported = outer.fields("name").any(|name| syntax::is_exported(name.text()));
                    if nesting < if is_exported { Nesting::Exported } else { Nesting::All } {
                        break;
                    }
                }
                // A caller may pass a generic function for a parameter that is one, and so get the type inferred.
                "parameter_list"
                    if has_named_function(outer)
                        && !reference.ancestors().any(|it| it.kind() == "function_type" && outer.contains(it)) =>
                {
                    break;
                }
                "function_declaration" | "method_declaration" | "method_elem" | "type_spec" | "type_alias" => {
                    names.extend(outer.field("name"));
                    break;
                }
                "var_spec" => names.extend(outer.fields("name").filter(has_parts)),
                "const_declaration" => names.extend(syntax::declared_names(outer).into_iter().filter(has_parts)),
                _ => {}
            }
        }
        names
    }
}

fn has_named_function(list: Node<'_>) -> bool {
    list.field_name() != "result" && list.parent().is_some_and(|it| it.field("name").is_some())
}

/// The name of the function or method that has the reference in the type of a parameter.
fn function_taking(reference: Node<'_>) -> Option<Node<'_>> {
    let signature = reference.ancestors().take_while(|outer| outer.kind() != "block");
    let list = signature.filter(|outer| outer.field_name() == "parameters").find(|list| has_named_function(*list));
    list?.parent()?.field("name")
}
