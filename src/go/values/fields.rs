//! What a field that holds a slice or a map is given, and who changes its elements.

use super::fate::Outcome;
use super::givers::unsliced;
use super::mutations::Stores;
use crate::go::names::Entity;
use crate::go::syntax::{self, Call};
use crate::go::types::Type;
use crate::go::{Callee, Model, flow};
use crate::source::Node;

impl<'p> Model<'p> {
    /// The field that an element of a struct's literal sets, by its key or its position.
    pub(super) fn field_set_by(&self, element: Node<'p>) -> Option<Node<'p>> {
        let holder = element.parent()?;
        if let Some(key) = holder.field("key") {
            let resolution = self.resolve(key.children().next().filter(|name| syntax::is_name(*name))?);
            return if let [Entity::Field(name)] = resolution.entities() { Some(*name) } else { None };
        }
        let Type::Struct(written) = self.core(&self.type_of(holder)) else { return None };
        self.fields(&written).get(holder.children().position(|item| item == element)?).map(|field| field.name)
    }

    /// The values that assignments and literals give to the field.
    pub(super) fn values_of_field(&self, field: Node<'p>) -> Vec<Node<'p>> {
        let given = |name: Node<'p>| match syntax::selector_of(name) {
            Some((selector, _)) => flow::value_assigned_to(selector),
            None => name.ancestors().nth(1)?.field("value")?.children().next(),
        };
        let mut values: Vec<Node<'p>> = self.references_to(field).definite.into_iter().filter_map(given).collect();
        let owner = field.ancestors().find(|outer| outer.kind() == "type_spec").and_then(|spec| spec.field("name"));
        let mentions = owner.map(|owner| self.references_to(owner).definite).unwrap_or_default();
        let literal_of = |name: Node<'p>| {
            let mut written = name.ancestors().take_while(|it| it.kind().ends_with("_type")).chain([name]);
            written.find_map(|it| it.parent().filter(|it| it.kind() == "composite_literal"))?.field("body")
        };
        // The elements of `[]T{{…}}` leave their type out.
        let is_bare = |part: Node<'p>| matches!(part.kind(), "literal_element" | "keyed_element" | "literal_value");
        let parts = mentions.into_iter().filter_map(literal_of).flat_map(|braces| braces.descendants_entering(is_bare));
        let elements = parts.filter(|it| it.kind() == "literal_element" && it.field_name().is_empty());
        values
            .extend(elements.filter(|it| self.field_set_by(*it) == Some(field)).filter_map(|it| it.children().next()));
        values
    }

    /// The same, where a local variable that holds one value gives way to that value.
    fn origins_of_field(&self, field: Node<'p>) -> impl Iterator<Item = Node<'p>> {
        let origin =
            |value| self.local_variable(value).and_then(|variable| self.sole_value_of(variable)).unwrap_or(value);
        self.values_of_field(field).into_iter().map(origin)
    }

    /// Whether the field is given a slice with room behind its end on purpose: by `make` with a
    /// capacity, or by cutting a slice short.
    pub fn is_given_spare_capacity(&self, field: Node<'p>) -> bool {
        self.origins_of_field(field).any(|value| {
            let is_roomy = |call: Call<'p>| self.callee(&call) == Callee::Builtin("make") && call.arguments.len() == 3;
            Call::of(value).is_some_and(is_roomy) || value.kind() == "slice_expression" && value.field("end").is_some()
        })
    }

    /// Whether the field is only given what is made for it, or what is made from its own value.
    pub(super) fn is_filled_by_owner(&self, field: Node<'p>) -> bool {
        self.origins_of_field(field).all(|value| {
            let extended = Call::of(value).filter(|call| self.callee(call) == Callee::Builtin("append"));
            let source = extended.and_then(|call| call.arguments.first().copied()).unwrap_or(value);
            self.is_fresh(source)
                || self.is_predeclared(source, "nil")
                || self.resolve_expression(unsliced(source)).includes(field)
        })
    }

    /// The places that may change the field's elements, other than those in the function `except`: through
    /// the field, or through a variable that its value came from.
    pub fn stores_to_elements(&self, field: Node<'p>, except: Node<'p>) -> Stores<'p> {
        let mut stores = self.stores_by_givers(field);
        stores.places.extend(self.writes_through_field(field, except));
        stores
    }

    pub(super) fn writes_through_field(&self, field: Node<'p>, except: Node<'p>) -> Vec<Node<'p>> {
        let references = self.references_to(field);
        let uses = references.definite.into_iter().chain(references.possible).filter_map(syntax::selector_of);
        let mut places = Vec::new();
        for (selector, _) in uses.filter(|(selector, _)| !except.contains(*selector) && !self.is_being_built(*selector))
        {
            let hazards = self.fate_within(selector, Some(field)).hazards;
            let writes = hazards.into_iter().filter(|(outcome, _)| *outcome != Outcome::Measured);
            places.extend(writes.flat_map(|(_, place)| [place, selector]));
        }
        places
    }

    /// Whether the selector's operand is a value that its function has just made, and not yet asked for anything.
    fn is_being_built(&self, selector: Node<'p>) -> bool {
        let variable = selector.field("operand").and_then(|operand| self.local_variable(operand));
        let calls_method =
            |name: Node<'p>| name.parent().and_then(|it| it.field("field")).and_then(Call::of_name).is_some();
        let was_asked = |variable| {
            self.references_to(variable).definite.into_iter().any(|name| name < selector && calls_method(name))
        };
        variable.is_some_and(|variable| {
            self.sole_value_of(variable).is_some_and(|value| self.is_fresh(value)) && !was_asked(variable)
        })
    }
}
