//! Whether a field, or an element of the collection in it, can be null.

use super::{FACTS, Provenance, Use, UseKind};
use crate::java::calls::called_name;
use crate::java::flow::switch_results;
use crate::java::syntax::{self, has_modifier, operands, operator, terms, unparenthesized};
use crate::java::{Answer, Method, Model, Primitive, Type, Variable};
use crate::source::Node;

/// Fields may be assigned from each other, also in a circle.
const MAX_DEPTH: usize = 4;

impl<'p> Model<'p> {
    /// Whether an array, a date or a collection is certainly there, once its owner is constructed.
    pub fn is_always_present(&self, value: Node<'p>) -> bool {
        self.is_present(value, MAX_DEPTH)
    }

    fn is_present(&self, value: Node<'p>, depth: usize) -> bool {
        let (value, Some(depth)) = (unparenthesized(value), depth.checked_sub(1)) else { return false };
        let part = |name| value.field(name).is_some_and(|part| self.is_present(part, depth + 1));
        let by_form = match value.kind() {
            "array_initializer" | "array_creation_expression" => true,
            "ternary_expression" => part("consequence") && part("alternative"),
            "cast_expression" => part("value"),
            "switch_expression" => switch_results(value).into_iter().all(|result| self.is_present(result, depth)),
            "method_invocation" => {
                let known = self.known_call(value);
                ["makes-immutable", "makes-new", "wraps-read-only", "passes-on", "synchronized"]
                    .iter()
                    .any(|set| known.is_in(set))
                    || called_name(value) == "collect" && value.text().contains("Collectors.to")
            }
            _ => self.variable(value).is_some_and(|variable| {
                self.is_chosen_when_present(variable, value)
                    || self.is_filled_before(variable, value, depth)
                    || variable.is_field() && self.is_field_present(variable, depth)
            }),
        };
        by_form || self.is_proven_non_null(value)
    }

    fn is_field_present(&self, field: Variable<'p>, depth: usize) -> bool {
        let Some(owner) = field.owner() else { return false };
        if owner.is_library() {
            return field.is_final();
        }
        let (Some(values), declaration) = (self.assigned_values(field), field.declaration()) else { return false };
        let is_set_by = |constructor: &Method<'p>| {
            let statements = constructor.body().map(syntax::statements).unwrap_or_default();
            statements.iter().any(|statement| {
                called_name(*statement) == "this"
                    || values.iter().any(|value| value.ancestors().nth(1) == Some(*statement))
            })
        };
        let is_initialized =
            field.is_final() || field.initializer().is_some() || self.constructors(owner).iter().all(is_set_by);
        // Deserialization and frameworks go around the constructors.
        let is_set_unseen = has_modifier(declaration, "transient")
            || !field.is_final() && syntax::annotations(declaration).next().is_some()
            || !field.is_final() && field.is_static() && field.initializer().is_none();
        is_initialized
            && !is_set_unseen
            && self.generated_writers(field).is_empty()
            && values.into_iter().all(|value| self.is_present(value, depth))
    }

    /// `items == null ? other : items`, and `if (items != null) return items;`
    fn is_chosen_when_present(&self, variable: Variable<'p>, name: Node<'p>) -> bool {
        let is_only_content = |around: &Node<'p>| {
            around.kind() == "return_statement" || around.kind() == "block" && around.children().count() == 1
        };
        let branch = syntax::with_parentheses(name);
        let branch = branch.ancestors().take_while(is_only_content).last().unwrap_or(branch);
        let condition = branch.parent().and_then(|choice| choice.field("condition"));
        condition.is_some_and(|condition| match branch.field_name() {
            "consequence" => terms(condition, "&&").iter().any(|term| self.tests_null(*term, "!=", variable)),
            "alternative" => terms(condition, "||").iter().any(|term| self.tests_null(*term, "==", variable)),
            _ => false,
        })
    }

    /// `if (items == null) items = new ArrayList<>();`, or an exit in its place, right before the statement.
    fn is_filled_before(&self, variable: Variable<'p>, name: Node<'p>, depth: usize) -> bool {
        let statement = name.ancestors_past_operators().find(|node| node.kind().ends_with("_statement"));
        let earlier = std::iter::successors(statement, |node| node.previous_sibling()).skip(1);
        let check = earlier.into_iter().find(|node| !node.is_comment()).filter(|node| node.kind() == "if_statement");
        let Some((condition, branch)) =
            check.and_then(|check| check.field("condition").zip(check.field("consequence")))
        else {
            return false;
        };
        let writes: Vec<Node<'p>> =
            check.into_iter().flat_map(|check| self.uses_in(variable, check)).filter_map(syntax::write_to).collect();
        let is_certain =
            |write: &Node<'p>| write.parent().is_some_and(|each| syntax::statements(branch).contains(&each));
        terms(condition, "||").iter().any(|term| self.tests_null(*term, "==", variable))
            && (writes.iter().any(is_certain) || self.completes_normally(branch) == Answer::No)
            && writes.iter().all(|write| write.field("right").is_some_and(|value| self.is_present(value, depth)))
    }

    /// Whether the expression compares the variable with `null` by that operator.
    pub fn tests_null(&self, test: Node<'p>, comparison: &str, variable: Variable<'p>) -> bool {
        let is_test = |value, null: Node<'p>| null.kind() == "null_literal" && self.variable(value) == Some(variable);
        operator(test) == comparison
            && operands(test).is_some_and(|(left, right)| is_test(left, right) || is_test(right, left))
    }

    /// Whether a collection starts without null elements, keys and values, and no write adds one.
    pub fn holds_no_null(&self, provenance: &Provenance<'p>, writes: &[Use<'p>]) -> bool {
        let starts_without = |creation: Node<'p>| {
            let is_without = |given: &Node<'p>| {
                matches!(self.type_of(*given), Type::Primitive(Primitive::Int | Primitive::Float))
                    || self.makes_no_null(*given)
            };
            creation.kind() == "object_creation_expression" && syntax::arguments(creation).iter().all(is_without)
        };
        let adds_none = |write: &Use<'p>| {
            let (call, name) = (write.place, called_name(write.place));
            let is_present = |given: &Node<'p>| match name {
                "addAll" | "putAll" => self.makes_no_null(*given),
                _ => self.is_proven_non_null(*given),
            };
            write.kind == UseKind::Write
                && call.kind() == "method_invocation"
                && (FACTS.has("own-removals", name) || syntax::arguments(call).iter().all(is_present))
        };
        !provenance.is_open
            && provenance.sources.iter().all(|source| starts_without(source.place) || self.makes_no_null(source.place))
            && writes.iter().all(adds_none)
    }

    fn makes_no_null(&self, call: Node<'p>) -> bool {
        call.kind() == "method_invocation" && {
            let (known, name) = (self.known_call(call), called_name(call));
            let lists_values = || syntax::arguments(call).iter().all(|each| self.is_proven_non_null(*each));
            known.is_in("makes-immutable") && (matches!(name, "of" | "copyOf") || name.starts_with("empty"))
                || name == "asList" && known.is_in("holds") && lists_values()
        }
    }
}
