//! Views of the parse tree that hide the grammar's quirks.
//!
//! The grammar cannot tell types from values: it reads `t.handlers[i](x)` as a conversion to a
//! generic type, and `(*T)(p)` as a call. These views give both readings one shape.

use std::iter::successors;

use crate::source::{Node, Tree};

pub enum Shape<'p> {
    /// An identifier of any kind, `nil`, `true`, `false` and `iota` included.
    Name,
    Selector {
        operand: Node<'p>,
        name: Node<'p>,
    },
    /// An index, or an instantiation.
    Index {
        operand: Node<'p>,
        indices: Vec<Node<'p>>,
    },
    /// A dereference, or a pointer type.
    Star(Node<'p>),
    Parenthesized(Node<'p>),
    /// A call, or a conversion.
    Call(Call<'p>),
    Other,
}

pub fn shape(node: Node<'_>) -> Shape<'_> {
    let mut children = node.children();
    let shape = match node.kind() {
        _ if is_name(node) => Some(Shape::Name),
        "selector_expression" | "qualified_type" => {
            children.next().zip(children.next()).map(|(operand, name)| Shape::Selector { operand, name })
        }
        "index_expression" | "type_instantiation_expression" => {
            children.next().map(|operand| Shape::Index { operand, indices: children.collect() })
        }
        "generic_type" => children.next().map(|operand| Shape::Index { operand, indices: type_arguments(node) }),
        "pointer_type" => children.next().map(Shape::Star),
        "unary_expression" if operator(node) == "*" => children.next().map(Shape::Star),
        "parenthesized_expression" | "parenthesized_type" => children.next().map(Shape::Parenthesized),
        _ => Call::of(node).map(Shape::Call),
    };
    shape.unwrap_or(Shape::Other)
}

pub fn is_name(node: Node<'_>) -> bool {
    matches!(
        node.kind(),
        "identifier"
            | "type_identifier"
            | "field_identifier"
            | "package_identifier"
            | "nil"
            | "true"
            | "false"
            | "iota"
    )
}

pub fn is_keyword(word: &str) -> bool {
    const KEYWORDS: &str = "break case chan const continue default defer else fallthrough for func go goto if import \
        interface map package range return select struct switch type var";
    KEYWORDS.split(' ').any(|keyword| keyword == word)
}

pub fn is_exported(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

/// The operator of a unary or binary expression or an assignment; otherwise `""`.
pub fn operator<'p>(node: Node<'p>) -> &'p str {
    node.field("operator").map_or("", Node::kind)
}

/// How tightly a binary expression binds, from 1 for `||` to 5 for `*`. `None` for any other node.
pub fn precedence(node: Node<'_>) -> Option<u8> {
    (node.kind() == "binary_expression").then(|| match operator(node) {
        "||" => 1,
        "&&" => 2,
        "==" | "!=" | "<" | "<=" | ">" | ">=" => COMPARISON,
        "+" | "-" | "|" | "^" => 4,
        _ => 5,
    })
}

pub const COMPARISON: u8 = 3;

pub fn operands(binary: Node<'_>) -> Option<(Node<'_>, Node<'_>)> {
    binary.field("left").zip(binary.field("right"))
}

fn is_parenthesized(node: Node<'_>) -> bool {
    matches!(node.kind(), "parenthesized_expression" | "parenthesized_type")
}

pub fn without_parentheses(node: Node<'_>) -> Node<'_> {
    successors(Some(node), |outer| outer.children().next().filter(|_| is_parenthesized(*outer))).last().unwrap_or(node)
}

/// The outermost parentheses around the node, or the node itself.
pub fn with_parentheses(node: Node<'_>) -> Node<'_> {
    node.ancestors().take_while(|outer| is_parenthesized(*outer)).last().unwrap_or(node)
}

/// The items of the expression list in that field.
pub fn list<'p>(node: Node<'p>, field: &str) -> Vec<Node<'p>> {
    node.field(field).map(|list| list.children().collect()).unwrap_or_default()
}

/// The statements of a block or a case.
pub fn statements(block: Node<'_>) -> impl Iterator<Item = Node<'_>> + Clone {
    block.child_of_kind("statement_list").into_iter().flat_map(Node::children)
}

/// The selector whose right side is `name`, with its left side.
pub fn selector_of(name: Node<'_>) -> Option<(Node<'_>, Node<'_>)> {
    let selector = name.parent().filter(|parent| matches!(parent.kind(), "selector_expression" | "qualified_type"))?;
    selector.children().next().filter(|operand| *operand != name).map(|operand| (selector, operand))
}

/// `x.name` for its `name`, and any other name itself.
pub fn with_qualifier(name: Node<'_>) -> Node<'_> {
    selector_of(name).map_or(name, |(selector, _)| selector)
}

/// The name that ends `f`, `x.f`, `(*T)` or `p.T[int]`.
pub fn final_name(node: Node<'_>) -> Option<Node<'_>> {
    match shape(node) {
        Shape::Name => Some(node),
        Shape::Selector { name, .. } => Some(name),
        Shape::Index { operand, .. } | Shape::Star(operand) | Shape::Parenthesized(operand) => final_name(operand),
        _ => None,
    }
}

/// Whether both are written with the same tokens.
pub fn are_spelled_alike(left: Node<'_>, right: Node<'_>) -> bool {
    tokens(without_parentheses(left)).eq(tokens(without_parentheses(right)))
}

/// Without comments.
pub fn tokens<'p>(node: Node<'p>) -> impl Iterator<Item = &'p str> {
    node.descendants().filter(|part| !part.is_comment() && part.all_children().next().is_none()).map(Node::text)
}

fn type_arguments(node: Node<'_>) -> Vec<Node<'_>> {
    list(node, "type_arguments").into_iter().filter_map(|element| element.children().next()).collect()
}

#[derive(Clone, Debug)]
pub struct Call<'p> {
    pub node: Node<'p>,
    pub callee: Node<'p>,
    /// What stands in brackets after `callee`, where the grammar does not make it a part of that.
    pub indices: Vec<Node<'p>>,
    pub arguments: Vec<Node<'p>>,
    /// The last argument is followed by `...`.
    pub is_spread: bool,
    /// The grammar reads the first `*` of `*(*T)(p)` into the type. It applies to the result.
    pub dereferences: usize,
}

impl<'p> Call<'p> {
    pub fn of(node: Node<'p>) -> Option<Call<'p>> {
        let (mut callee, mut arguments) = match node.kind() {
            "call_expression" => (node.field("function")?, list(node, "arguments")),
            "type_conversion_expression" => (node.field("type")?, vec![node.field("operand")?]),
            _ => return None,
        };
        let mut dereferences = 0;
        while callee.kind() == "pointer_type" {
            callee = callee.children().next()?;
            dereferences += 1;
        }
        let spread = arguments.pop_if(|last| last.kind() == "variadic_argument");
        arguments.extend(spread.and_then(|last| last.children().next()));
        Some(Call { node, callee, indices: type_arguments(node), arguments, is_spread: spread.is_some(), dereferences })
    }

    /// The call of what `name` names: `name(…)`, `x.name(…)`, `(name[T])(…)`.
    pub fn of_name(name: Node<'p>) -> Option<Call<'p>> {
        let mut callee = with_qualifier(name);
        loop {
            let parent = callee.parent()?;
            match shape(parent) {
                Shape::Call(call) => return call.callee.contains(name).then_some(call),
                Shape::Parenthesized(_) => {}
                Shape::Index { operand, .. } if operand == callee => {}
                Shape::Star(_) if parent.kind() == "pointer_type" => {}
                _ => return None,
            }
            callee = parent;
        }
    }

    /// The call that has `argument` among its arguments, and its position there.
    pub fn of_argument(argument: Node<'p>) -> Option<(Call<'p>, usize)> {
        let holder =
            argument.ancestors().find(|outer| !matches!(outer.kind(), "argument_list" | "variadic_argument"))?;
        let call = Call::of(holder)?;
        let position = call.arguments.iter().position(|candidate| *candidate == argument)?;
        Some((call, position))
    }
}

/// One parameter or result. `a, b int` holds two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Parameter<'p> {
    pub name: Option<Node<'p>>,
    /// Of a variadic parameter, the type of its elements.
    pub type_node: Node<'p>,
    pub is_variadic: bool,
}

fn parameters_in(list: Option<Node<'_>>) -> Vec<Parameter<'_>> {
    let mut found = Vec::new();
    for declaration in list.into_iter().flat_map(Node::children) {
        let Some(type_node) = declaration.field("type") else { continue };
        let is_variadic = declaration.kind() == "variadic_parameter_declaration";
        let count = found.len();
        found.extend(declaration.fields("name").map(|name| Parameter { name: Some(name), type_node, is_variadic }));
        if found.len() == count {
            found.push(Parameter { name: None, type_node, is_variadic });
        }
    }
    found
}

/// Of a function, a method, a function literal or type, or an interface's method.
pub fn parameters(function: Node<'_>) -> Vec<Parameter<'_>> {
    parameters_in(function.field("parameters"))
}

pub fn results(function: Node<'_>) -> Vec<Parameter<'_>> {
    match function.field("result") {
        Some(type_node) if type_node.kind() != "parameter_list" => {
            vec![Parameter { name: None, type_node, is_variadic: false }]
        }
        list => parameters_in(list),
    }
}

/// The names of the type parameters of a function or type, or those of a method's receiver.
pub fn type_parameters(declaration: Node<'_>) -> Vec<Node<'_>> {
    let Some(receiver) = receiver(declaration) else {
        return parameters_in(declaration.field("type_parameters")).iter().filter_map(|found| found.name).collect();
    };
    let generic = receiver.type_node.descendants().find(|part| part.kind() == "generic_type");
    generic.map(type_arguments).unwrap_or_default()
}

pub fn receiver(method: Node<'_>) -> Option<Parameter<'_>> {
    parameters_in(method.field("receiver")).pop()
}

pub fn has_pointer_receiver(method: Node<'_>) -> bool {
    receiver(method).is_some_and(|receiver| without_parentheses(receiver.type_node).kind() == "pointer_type")
}

pub fn is_function(node: Node<'_>) -> bool {
    matches!(node.kind(), "function_declaration" | "method_declaration" | "func_literal")
}

pub fn enclosing_function(node: Node<'_>) -> Option<Node<'_>> {
    node.ancestors_past_operators().find(|outer| is_function(*outer))
}

/// The names that a `const`, `var` or `type` declaration, or a `:=`, has on its left.
pub fn declared_names(statement: Node<'_>) -> Vec<Node<'_>> {
    match statement.kind() {
        "const_declaration" | "var_declaration" | "var_spec_list" | "type_declaration" | "labeled_statement" => {
            statement.children().flat_map(declared_names).collect()
        }
        "const_spec" | "var_spec" | "type_spec" | "type_alias" | "function_declaration" => {
            statement.fields("name").collect()
        }
        "short_var_declaration" | "range_clause" | "receive_statement" if statement.child_of_kind(":=").is_some() => {
            list(statement, "left")
        }
        _ => Vec::new(),
    }
}

/// Whether the expression needs parentheses in the header of a statement, where the brace of `T{…}`
/// would open the block.
pub fn has_bare_composite_literal(expression: Node<'_>) -> bool {
    let is_enclosed = |part: Node<'_>| {
        matches!(part.kind(), "parenthesized_expression" | "argument_list" | "literal_value")
            || part.field_name() == "index"
    };
    let is_named = |written: Node<'_>| matches!(written.kind(), "type_identifier" | "qualified_type" | "generic_type");
    let mut parts = expression.descendants_entering(|part| !is_enclosed(part));
    parts.any(|part| {
        part.kind() == "composite_literal" && part.field_name() != "index" && part.field("type").is_some_and(is_named)
    })
}

/// The declaration at the top level of the file that holds the node.
pub fn top_level_declaration(node: Node<'_>) -> Node<'_> {
    node.ancestors_past_operators().take_while(|outer| outer.parent().is_some()).last().unwrap_or(node)
}

/// Whether a string spells a position such as `log_test.go:67`, which the file may expect of itself.
pub fn may_pin_line_numbers(tree: &Tree) -> bool {
    tree.text().match_indices(".go:").any(|(offset, _)| tree.node_at(offset).kind().contains("string_literal"))
}

/// The name of the function that a statement calls, also by `defer` or `go`.
pub fn called_name<'p>(statement: Node<'p>) -> Option<&'p str> {
    final_name(Call::of(statement.children().next()?)?.callee).map(Node::text)
}

/// Whether the value is that of `var _ T = value`, which only has the compiler check its type.
pub fn is_discarded(value: Node<'_>) -> bool {
    let declared = value.ancestors().nth(1).map(declared_names).unwrap_or_default();
    matches!(declared[..], [only] if only.text() == "_")
}

/// The comparisons of `a == b || c == d`, if the condition is nothing else.
pub fn equality_tests(condition: Node<'_>) -> Option<Vec<Node<'_>>> {
    let mut found = Vec::new();
    let mut pending = vec![condition];
    while let Some(next) = pending.pop().map(without_parentheses) {
        match (operator(next), operands(next)?) {
            ("||", (left, right)) => pending.extend([right, left]),
            ("==", _) => found.push(next),
            _ => return None,
        }
    }
    Some(found)
}
