//! Writes constructors, and adds parameters and statements to those that exist.

use super::layout::{self, indent_unit, indentation, is_on_one_line, starts_line};
use super::{Class, Variable};
use crate::change::Edit;
use crate::source::Node;

pub struct NewConstructor<'a> {
    pub annotation: Option<&'a str>,
    /// With a space after it, or `""`.
    pub modifier: &'a str,
    /// `None` for a record's compact constructor.
    pub parameters: Option<&'a [String]>,
    pub statements: &'a [String],
}

/// Styles that indent by two blanks keep to shorter lines.
fn line_limit(unit: &str) -> usize {
    if unit == "  " { 100 } else { 120 }
}

/// One level of indentation, as the class around the node sets its members off.
fn unit_in(node: Node<'_>) -> &str {
    let by_member = Class::around(node).and_then(|class| {
        let first = class.member_nodes().next().filter(|member| starts_line(*member))?;
        indentation(first).strip_prefix(indentation(class.node())).filter(|unit| !unit.is_empty())
    });
    by_member.unwrap_or_else(|| indent_unit(node))
}

fn width(text: &str) -> usize {
    text.chars().map(|letter| if letter == '\t' { 4 } else { 1 }).sum()
}

/// The node, or the last comment that follows it on its line.
fn with_trailing_comments(node: Node<'_>) -> Node<'_> {
    let after = std::iter::successors(node.next_sibling(), |next| next.next_sibling());
    after.take_while(|next| next.is_comment() && !starts_line(*next)).last().unwrap_or(node)
}

impl NewConstructor<'_> {
    /// After the fields that open the class.
    pub fn insert_into(&self, class: Class<'_>) -> Edit {
        let (body, outer) = (class.body(), indentation(class.node()));
        let unit = unit_in(body);
        let first = class.member_nodes().next().filter(|member| starts_line(*member));
        let margin = first.map_or_else(|| format!("{outer}{unit}"), |member| indentation(member).to_owned());
        let text = self.text(class, &margin, unit);
        let opening = class.member_nodes().take_while(|member| member.kind() != "method_declaration");
        let field = opening.filter(|member| member.kind() == "field_declaration").last();
        let anchor = with_trailing_comments(field.or(body.child_of_kind("{")).unwrap_or(body));
        let next = anchor.next_sibling().unwrap_or(anchor);
        let gap = body.tree().span(anchor.end()..next.start().max(anchor.end()));
        let has_blank_line = body.tree().text()[gap.range.clone()].matches('\n').count() > 1;
        let before = if field.is_some() || has_blank_line && next.kind() != "}" { "\n\n" } else { "\n" };
        match (next.kind() == "}", starts_line(next)) {
            (true, false) => Edit::replace(gap, format!("{before}{text}\n{outer}")),
            (false, false) => Edit::replace(gap, format!("{before}{text}\n\n{margin}")),
            (false, true) if !has_blank_line => Edit::after(anchor, format!("{before}{text}\n")),
            _ => Edit::after(anchor, format!("{before}{text}")),
        }
    }

    fn text(&self, class: Class<'_>, margin: &str, unit: &str) -> String {
        let mut head = format!("{margin}{}{}", self.modifier, class.name());
        if let Some(parameters) = self.parameters {
            let joined = parameters.join(", ");
            let break_line = format!("\n{margin}{unit}{unit}");
            head += &match width(&head) + width(&joined) + "() {".len() <= line_limit(unit) {
                true => format!("({joined})"),
                false => format!("({break_line}{})", parameters.join(&format!(",{break_line}"))),
            };
        }
        let annotation = self.annotation.map(|annotation| format!("{margin}{annotation}\n")).unwrap_or_default();
        let has_own_line = starts_line(class.body()) && layout::has_braces_on_own_lines(class.body());
        let brace = if has_own_line { format!("\n{margin}") } else { " ".to_owned() };
        let statements: String = self.statements.iter().map(|each| format!("\n{margin}{unit}{each}")).collect();
        format!("{annotation}{head}{brace}{{{statements}\n{margin}}}")
    }
}

/// Adds to the end of a list of parameters, and wraps one that grows too long.
pub fn append_parameters(list: Node<'_>, added: &[String]) -> Vec<Edit> {
    let (tree, existing) = (list.tree(), list.children().collect::<Vec<_>>());
    let unit = unit_in(list);
    let line = &tree.text()[tree.line_start(list.end())..tree.line_end(list.end())];
    let fits = width(line) + width(&added.join(", ")) + ", ".len() <= line_limit(unit);
    let wrapped = existing.iter().rfind(|parameter| starts_line(**parameter));
    let margin =
        wrapped.map_or_else(|| format!("{}{unit}{unit}", indentation(list)), |last| indentation(*last).to_owned());
    let separator = if fits && wrapped.is_none() { " ".to_owned() } else { format!("\n{margin}") };
    let joined = added.join(&format!(",{separator}"));
    let Some(last) = existing.last() else {
        return vec![Edit::insert(
            list.file(),
            list.start() + 1,
            format!("{}{joined}", separator.trim_start_matches(' ')),
        )];
    };
    let mut edits = vec![Edit::after(*last, format!(",{separator}{joined}"))];
    if !fits && is_on_one_line(list) && !list.all_children().any(Node::is_comment) {
        let gaps = existing.iter().filter_map(|parameter| Some(parameter.previous_sibling()?.end()..parameter.start()));
        edits.extend(gaps.map(|gap| Edit::replace(tree.span(gap), separator.clone())));
    }
    edits
}

/// Adds to the end of the arguments of a call.
pub fn append_arguments(list: Node<'_>, added: &[String]) -> Edit {
    match list.children().last() {
        Some(last) => Edit::after(last, format!(", {}", added.join(", "))),
        None => Edit::insert(list.file(), list.start() + 1, added.join(", ")),
    }
}

/// Puts statements into a constructor's body: after one of its own, or else first.
pub fn insert_statements(body: Node<'_>, after: Option<Node<'_>>, statements: &[String]) -> Edit {
    let outer = body.parent().map_or("", indentation);
    let first = body.children().next().filter(|first| starts_line(*first));
    let margin = first.map_or_else(|| format!("{outer}{}", unit_in(body)), |first| indentation(first).to_owned());
    let lines: String = statements.iter().map(|statement| format!("\n{margin}{statement}")).collect();
    let anchor = with_trailing_comments(after.or(body.child_of_kind("{")).unwrap_or(body));
    match anchor.next_sibling().filter(|next| !starts_line(*next)) {
        Some(closing) if body.children().next().is_none() => {
            Edit::replace(body.tree().span(anchor.end()..closing.start()), format!("{lines}\n{outer}"))
        }
        Some(_) => Edit::after(anchor, format!(" {}", statements.join(" "))),
        None => Edit::after(anchor, lines),
    }
}

/// The type as it is written, with any `[]` from after the name.
pub fn written_type(variable: Variable<'_>) -> String {
    let dimensions = variable.identifier().parent().and_then(|declarator| declarator.field("dimensions"));
    [variable.type_node(), dimensions].into_iter().flatten().map(Node::text).collect()
}
