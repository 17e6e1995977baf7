//! What a method does with its flag.

use crate::java::conditions::is_in_condition;
use crate::java::{Class, Model, Variable};
use crate::source::Node;

pub fn is_tested<'p>(model: &Model<'p>, flag: Variable<'p>) -> bool {
    // A method that maps the flag to an enum already is the way out of the boolean.
    let is_factory = |name: Node<'p>| {
        conversion(model, name)
            .is_some_and(|(whole, _)| whole.parent().is_some_and(|parent| parent.kind() == "return_statement"))
    };
    model.uses_of(flag).into_iter().any(|name| is_in_condition(name) && !is_factory(name))
}

/// The `flag ? Mode.ON : Mode.OFF` around a use, and its enum, whose two constants are for false and true.
pub fn conversion<'p>(model: &Model<'p>, name: Node<'p>) -> Option<(Node<'p>, Class<'p>)> {
    let whole =
        name.parent().filter(|parent| parent.kind() == "ternary_expression" && name.field_name() == "condition")?;
    let given = [model.variable(whole.field("alternative")?)?, model.variable(whole.field("consequence")?)?];
    let class = given[0].owner()?;
    let is_plain = !whole.descendants().any(Node::is_comment);
    (is_plain && class.fields().filter(|field| field.is_enum_constant()).eq(given)).then_some((whole, class))
}
