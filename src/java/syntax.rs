//! Questions that one tree answers, with no names resolved.

use std::iter::successors;

use crate::source::{Node, Tree};

/// The expression inside any number of parentheses.
pub fn unparenthesized(expression: Node<'_>) -> Node<'_> {
    successors(Some(expression), |node| node.children().next().filter(|_| node.kind() == "parenthesized_expression"))
        .last()
        .unwrap_or(expression)
}

/// The expression with all the parentheses around it, those of an `if` or `while` included.
pub fn with_parentheses(expression: Node<'_>) -> Node<'_> {
    expression.ancestors().take_while(|node| node.kind() == "parenthesized_expression").last().unwrap_or(expression)
}

/// The text of the field `name`, or `""`.
pub fn name_of(node: Node<'_>) -> &str {
    node.field("name").map_or("", Node::text)
}

/// The operator of a unary, binary or assignment expression, or `""`.
pub fn operator(expression: Node<'_>) -> &str {
    expression.field("operator").map_or("", Node::kind)
}

pub fn operands(binary: Node<'_>) -> Option<(Node<'_>, Node<'_>)> {
    binary.field("left").zip(binary.field("right"))
}

/// The terms that `joiner` joins, from left to right, through parentheses.
pub fn terms<'p>(expression: Node<'p>, joiner: &str) -> Vec<Node<'p>> {
    let (mut found, mut pending) = (Vec::new(), vec![expression]);
    while let Some(term) = pending.pop().map(unparenthesized) {
        match operands(term).filter(|_| operator(term) == joiner) {
            Some((left, right)) => pending.extend([right, left]),
            None => found.push(term),
        }
    }
    found
}

/// The arguments of a call, a `new`, a `this(…)`, a `super(…)` or an enum constant.
pub fn arguments(call: Node<'_>) -> Vec<Node<'_>> {
    call.field("arguments").into_iter().flat_map(Node::children).collect()
}

/// The call that `expression` is an argument of, and its position there.
pub fn call_with_argument(expression: Node<'_>) -> Option<(Node<'_>, usize)> {
    let argument = with_parentheses(expression);
    let list = argument.parent().filter(|list| list.kind() == "argument_list")?;
    Some((list.parent()?, list.children().position(|child| child == argument)?))
}

/// The statements of a block, or the one statement that stands in its place.
pub fn statements(body: Node<'_>) -> Vec<Node<'_>> {
    match body.kind() {
        "block" | "constructor_body" => body.children().collect(),
        ";" => Vec::new(),
        _ => vec![body],
    }
}

pub fn has_modifier(declaration: Node<'_>, keyword: &str) -> bool {
    declaration.child_of_kind("modifiers").is_some_and(|modifiers| modifiers.child_of_kind(keyword).is_some())
}

pub fn annotations(declaration: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    declaration.child_of_kind("modifiers").into_iter().flat_map(Node::children)
}

/// Without its package.
pub fn annotation_name(annotation: Node<'_>) -> &str {
    annotation.field("name").and_then(|name| name_parts(name).pop()).unwrap_or_default()
}

/// The value of an annotation's element. The unnamed one is `value`.
pub fn annotation_value<'p>(annotation: Node<'p>, element: &str) -> Option<Node<'p>> {
    annotation.field("arguments")?.children().find_map(|argument| match argument.field("key") {
        Some(key) => argument.field("value").filter(|_| key.text() == element),
        None => (element == "value").then_some(argument),
    })
}

pub fn is_doc_comment(node: Node<'_>) -> bool {
    node.is_comment() && (node.text().starts_with("/**") || node.text().starts_with("///"))
}

pub fn doc_comment(declaration: Node<'_>) -> Option<Node<'_>> {
    successors(declaration.previous_sibling(), |node| node.previous_sibling())
        .take_while(|node| node.is_comment())
        .find(|comment| is_doc_comment(*comment))
}

/// The identifiers of a dotted name or a type, without annotations and type arguments.
pub fn name_parts(name: Node<'_>) -> Vec<&str> {
    name.descendants_entering(|node| !matches!(node.kind(), "type_arguments" | "annotation" | "marker_annotation"))
        .filter(|node| matches!(node.kind(), "identifier" | "type_identifier"))
        .flat_map(|identifier| identifier.text().split('.'))
        .collect()
}

/// `""` for the unnamed package.
pub fn package_of(tree: &Tree) -> String {
    let declaration = tree.root().children().next().filter(|first| first.kind() == "package_declaration");
    declaration.map(|declaration| name_parts(declaration).join(".")).unwrap_or_default()
}

/// Whether the node starts code that runs on its own: `return` and `break` do not cross it.
pub fn is_code_boundary(node: Node<'_>) -> bool {
    matches!(node.kind(), "lambda_expression" | "class_body" | "interface_body" | "enum_body")
}

/// The nearest method, constructor, initializer, field or enum constant around `node`.
pub fn enclosing_member(node: Node<'_>) -> Option<Node<'_>> {
    node.ancestors_past_operators()
        .find(|member| member.parent().is_some_and(|body| is_type_body(body) || body.kind() == "program"))
}

pub fn is_type_body(node: Node<'_>) -> bool {
    matches!(
        node.kind(),
        "class_body" | "interface_body" | "enum_body" | "enum_body_declarations" | "annotation_type_body"
    )
}

/// The nodes below `root` that run as part of it, so not those in lambdas and classes.
pub fn own_code(root: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    root.descendants_entering(|node| !is_code_boundary(node))
}

/// The expressions that a lambda's or a method's body gives back.
pub fn returned_expressions(body: Node<'_>) -> Vec<Node<'_>> {
    if body.kind() != "block" {
        return vec![body];
    }
    own_code(body).filter(|node| node.kind() == "return_statement").filter_map(|node| node.children().next()).collect()
}

/// The assignment, `++` or `--` that writes to `target`, a name or a field or array access.
pub fn write_to(target: Node<'_>) -> Option<Node<'_>> {
    let target = with_parentheses(target);
    target.parent().filter(|parent| match parent.kind() {
        "assignment_expression" => target.field_name() == "left",
        kind => kind == "update_expression",
    })
}

/// Whether an identifier stands where a variable's simple name can: it declares nothing, and is
/// not a method, a label, a member after a dot, or a part of an import.
pub fn is_simple_name(identifier: Node<'_>) -> bool {
    let Some(parent) = identifier.parent().filter(|_| identifier.kind() == "identifier") else { return false };
    match parent.kind() {
        "method_reference" => identifier.start() == parent.start(),
        "labeled_statement" | "break_statement" | "continue_statement" | "scoped_identifier" => false,
        "inferred_parameters" | "type_pattern" | "record_pattern" | "record_pattern_component" => false,
        "import_declaration" | "package_declaration" | "receiver_parameter" => false,
        _ => !matches!(identifier.field_name(), "name" | "field" | "key" | "parameters"),
    }
}

/// The tokens of a node, without comments. A string literal is one token.
pub fn tokens(node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let is_token = |node: Node<'_>| node.kind() == "string_literal" || node.all_children().next().is_none();
    let below = node.descendants_entering(move |inner| !is_token(inner));
    below.take(if is_token(node) { 1 } else { usize::MAX }).filter(move |inner| is_token(*inner) && !inner.is_comment())
}

/// The node's text on one line and without comments.
pub fn compact_text(node: Node<'_>) -> String {
    let (mut text, mut end) = (String::new(), node.start());
    for token in tokens(node) {
        if token.start() > end && !text.ends_with(['(', '.', '[']) && !matches!(token.text(), "." | ")" | "," | "]") {
            text.push(' ');
        }
        text += token.text();
        end = token.end();
    }
    text
}

/// The names that a statement declares for the statements after it.
pub fn declared_names(statement: Node<'_>) -> impl Iterator<Item = &str> {
    let own = Some(statement).filter(|statement| statement.kind().ends_with("_declaration"));
    statement.fields("declarator").chain(own).map(name_of).filter(|name| !name.is_empty())
}

/// Whether an identifier inside `area` is spelled so.
pub fn has_identifier(area: Node<'_>, name: &str) -> bool {
    let mut mentions =
        crate::source::word_offsets(area.text(), name).map(|offset| area.tree().node_at(area.start() + offset));
    mentions.any(|mention| mention.kind().ends_with("identifier"))
}
