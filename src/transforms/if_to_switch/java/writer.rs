//! Writes the switch in the layout of its file. Bodies stay where they are and only move sideways.

use std::collections::VecDeque;
use std::iter::successors;

use rustc_hash::FxHashMap;

use super::switch::{Case, Form, Label, Switch};
use crate::change::Change;
use crate::java::layout::{self, indentation, starts_line};
use crate::java::rewriter::Rewriter;
use crate::java::syntax;
use crate::source::Node;

const LINE_WIDTH: usize = 100;

struct Writer<'a, 'p> {
    switch: &'a Switch<'p>,
    out: Rewriter<'p>,
    /// The comments outside the bodies and guards that are still to be placed, in source order.
    comments: VecDeque<Node<'p>>,
    case_indent: String,
    body_indent: String,
    has_braces_on_own_lines: bool,
    /// Whether the line so far ends in a `//` comment.
    is_line_closed: bool,
}

/// What a body holds, in source order.
struct Content<'p> {
    /// Comments on the line of the condition.
    beside_head: Vec<Node<'p>>,
    /// Statements and the other comments.
    items: Vec<Node<'p>>,
}

pub fn write(switch: &Switch<'_>, change: &mut Change) {
    let (head, tree) = (switch.head, switch.head.tree());
    let whole = if let Form::CaseValue { block } = switch.form { block } else { head };
    let (base, unit) = (indentation(whole), layout::indent_unit(head));
    let (start, opening) = match &switch.form {
        Form::Colons | Form::Arrows | Form::CaseValue { .. } => (whole.start(), ""),
        Form::Expression { opening } => (head.start(), opening.as_str()),
        Form::Initializer { declaration } => (declaration.end() - ";".len(), " = "),
    };
    let comments = loose_comments(switch);
    let end = comments.back().map_or(whole.end(), |last| last.end().max(whole.end()));
    let has_flush_cases = matches!(switch.form, Form::Colons) && !layout::indents_cases(tree);
    let case_indent = format!("{base}{}", if has_flush_cases { "" } else { unit });
    let mut writer = Writer {
        switch,
        out: Rewriter::new(tree, start, switch.cases.iter().flat_map(|case| case.substitutions.clone()).collect()),
        comments,
        body_indent: format!("{case_indent}{unit}"),
        case_indent,
        has_braces_on_own_lines: layout::has_braces_on_own_lines(head),
        is_line_closed: false,
    };
    writer.write(&format!("{opening}switch ({})", switch.subject));
    writer.open_brace(base);
    for (case, has_clash) in switch.cases.iter().zip(clashing_locals(switch)) {
        writer.case(case, has_clash);
    }
    writer.new_line(base);
    writer.write(if matches!(switch.form, Form::Colons | Form::Arrows) { "}" } else { "};" });
    change.edits.extend(writer.out.finish(end));
    change.reserved.push(tree.span(start..end));
}

/// Those around the conditions, and the one after a last body that has no braces.
fn loose_comments<'p>(switch: &Switch<'p>) -> VecDeque<Node<'p>> {
    let is_body = |node: Node<'p>| {
        node.parent().is_some_and(|link| link.kind() == "if_statement")
            && !matches!(node.kind(), "if_statement" | "parenthesized_expression")
            || node.field_name() == "consequence"
    };
    let is_in_guard = |comment: &Node<'p>| {
        switch.cases.iter().filter_map(|case| case.guard.as_ref()).any(|guard| guard.contains(&comment.start()))
    };
    let inside =
        switch.head.descendants_entering(|node| !is_body(node)).filter(|node| node.is_comment() && !is_in_guard(node));
    let last_body = switch.cases.iter().rev().find_map(|case| case.body).filter(|body| body.kind() != "block");
    let after = successors(last_body.and(switch.head.next_sibling()), |node| node.next_sibling());
    inside.chain(after.take_while(|node| node.is_comment() && !starts_line(*node))).collect()
}

/// With colons the cases share a scope. For each: whether it declares a name that another one uses.
fn clashing_locals(switch: &Switch<'_>) -> Vec<bool> {
    let mut counts: FxHashMap<&str, usize> = FxHashMap::default();
    switch
        .head
        .descendants()
        .filter(|node| node.kind().ends_with("identifier"))
        .for_each(|name| *counts.entry(name.text()).or_default() += 1);
    let has_clash = |case: &Case<'_>| {
        let own_count = |name| {
            case.body
                .into_iter()
                .flat_map(Node::descendants)
                .filter(|node| node.kind().ends_with("identifier") && node.text() == name)
                .count()
        };
        let may_bind = |statement: Node<'_>| {
            statement.descendants().any(|node| {
                node.kind() == "instanceof_expression"
                    && (node.field("name").is_some() || node.field("pattern").is_some())
            })
        };
        case.statements().into_iter().any(|statement| {
            may_bind(statement)
                || syntax::declared_names(statement).any(|name| counts.get(name) != Some(&own_count(name)))
        })
    };
    switch.cases.iter().map(|case| matches!(switch.form, Form::Colons) && has_clash(case)).collect()
}

impl<'p> Writer<'_, 'p> {
    fn case(&mut self, case: &Case<'p>, has_clash: bool) {
        let above = self.take_comments(|comment| case.body.is_some_and(|body| comment.start() < condition_start(body)));
        self.comments_above(&above);
        if matches!(self.switch.form, Form::Colons) {
            return self.colon_case(case, has_clash);
        }
        let statements = case.statements();
        let is_sole_expression = |statement: &Node<'p>| match self.switch.form {
            _ if statement.kind() == "throw_statement" => true,
            Form::Arrows => statement.kind() == "expression_statement",
            _ => case.result.is_some() && !statement.all_children().any(Node::is_comment),
        };
        let inner: Vec<Node<'p>> = inner_items(case).collect();
        let has_comment_below = |statement: &Node<'p>| inner.iter().any(|item| item > statement && starts_line(*item));
        match statements[..] {
            [only] if is_sole_expression(&only) && !has_comment_below(&only) => self.expression_case(case, only),
            _ => self.block_case(case),
        }
    }

    /// `case 1 -> run();`
    fn expression_case(&mut self, case: &Case<'p>, statement: Node<'p>) {
        let own_lines: Vec<Node<'p>> =
            inner_items(case).filter(|item| *item < statement && starts_line(*item)).collect();
        self.comments_above(&own_lines);
        self.labels(case, " ->");
        let content = self.content(case);
        let (before, after): (Vec<_>, Vec<_>) = content
            .items
            .iter()
            .filter(|item| item.is_comment() && !own_lines.contains(item))
            .partition(|item| **item < statement);
        self.comments_beside(&[content.beside_head, before].concat());
        let kept = case.result.unwrap_or(statement).start()..statement.end();
        let first_line = statement.tree().line_end(kept.start).min(kept.end) - kept.start;
        // Later lines that line up with the first keep their place only if it starts a line again.
        let is_aligned = !layout::is_on_one_line(statement)
            && !statement.tree().text()[kept.start..][..first_line].ends_with(['{', '(', '"']);
        let moves_down = self.is_line_closed || is_aligned || self.out.column() + first_line >= LINE_WIDTH;
        let indent = if moves_down { self.body_indent.clone() } else { self.case_indent.clone() };
        if moves_down {
            self.new_line(&indent)
        } else {
            self.write(" ")
        }
        self.out.keep(kept, indentation(statement), &indent);
        self.comments_beside(&after);
        self.comments_after_body(case);
    }

    /// `case 1 -> { … }`
    fn block_case(&mut self, case: &Case<'p>) {
        self.labels(case, " ->");
        let content = self.content(case);
        if content.items.is_empty() {
            self.write(" {}");
            self.comments_beside(&content.beside_head);
        } else {
            self.braced(case, &content, false);
        }
        self.comments_after_body(case);
    }

    fn colon_case(&mut self, case: &Case<'p>, has_clash: bool) {
        self.labels(case, ":");
        let content = self.content(case);
        if has_clash {
            self.braced(case, &content, case.falls_through);
        } else {
            self.comments_beside(&content.beside_head);
            self.body(case, &content.items, case.falls_through);
        }
        self.comments_after_body(case);
    }

    fn braced(&mut self, case: &Case<'p>, content: &Content<'p>, needs_break: bool) {
        let indent = self.case_indent.clone();
        self.open_brace(&indent);
        self.comments_beside(&content.beside_head);
        self.body(case, &content.items, needs_break);
        self.new_line(&indent);
        self.write("}");
    }

    fn body(&mut self, case: &Case<'p>, items: &[Node<'p>], needs_break: bool) {
        let indent = self.body_indent.clone();
        let from =
            items.iter().find(|item| !item.is_comment()).or(items.first()).map_or("", |first| indentation(*first));
        let absorbed_at = case.absorbed.map_or(0, |absorbed| items.partition_point(|item| *item < absorbed));
        for run in [&items[..absorbed_at], &items[absorbed_at..]] {
            if let Some((first, last)) = run.first().zip(run.last()) {
                self.new_line(&indent);
                self.out.keep(first.start()..last.end(), from, &indent);
                self.is_line_closed = last.kind() == "line_comment";
            }
        }
        if case.body.is_some_and(|body| body.kind() != "block") {
            self.comments_after_body(case);
        }
        if needs_break {
            self.new_line(&indent);
            self.write("break;");
        }
    }

    fn labels(&mut self, case: &Case<'p>, ending: &str) {
        let (case_indent, continuation) = (self.case_indent.clone(), self.body_indent.clone());
        let has_line_each = ending == ":" && !case.is_default();
        self.new_line(&case_indent);
        self.write(if case.labels == [Label::Default] { "" } else { "case" });
        for (index, label) in case.labels.iter().enumerate() {
            let (text, source) = match label {
                Label::Written(text, source) => (text.as_str(), Some(*source)),
                Label::Null => ("null", None),
                Label::Default => ("default", None),
            };
            let comments = self.take_comments(|comment| source.is_some_and(|source| comment.start() < source.start()));
            let is_inline = |comment: &Node<'p>| {
                source.is_some_and(|source| comment.tree().line_end(comment.start()) > source.start())
            };
            let (inline, earlier): (Vec<_>, Vec<_>) = comments.into_iter().partition(is_inline);
            self.write(if index == 0 {
                ""
            } else if has_line_each {
                ":"
            } else {
                ","
            });
            self.comments_beside(&earlier);
            if index > 0 && has_line_each {
                self.new_line(&case_indent);
                self.write("case");
            }
            self.comments_beside(&inline);
            match self.is_line_closed || index > 0 && self.out.column() + text.len() >= LINE_WIDTH - " -> {".len() {
                true => self.new_line(&continuation),
                false => self.write(if case.labels == [Label::Default] { "" } else { " " }),
            }
            self.write(text);
        }
        if let Some(guard) = &case.guard {
            self.write(" when ");
            self.out.keep(guard.clone(), indentation(self.switch.head), &case_indent);
        }
        self.write(ending);
    }

    fn content(&mut self, case: &Case<'p>) -> Content<'p> {
        let Some(body) = case.body else { return Content { beside_head: Vec::new(), items: Vec::new() } };
        let mut beside_head = self.take_comments(|comment| {
            comment.start() < body.start() && (body.kind() == "block" || !starts_line(comment))
        });
        let mut items = self.take_comments(|comment| comment.start() < body.start());
        let is_in_head =
            |comment: &Node<'p>| condition_of(body).is_some_and(|condition| comment.start() < condition.end());
        beside_head.extend(items.extract_if(.., |comment| is_in_head(comment)));
        let mut inner = inner_items(case).peekable();
        while let Some(comment) =
            inner.next_if(|item| item.is_comment() && item.start() < body.tree().line_end(body.start()))
        {
            beside_head.push(comment);
        }
        items.extend(inner);
        Content { beside_head, items }
    }

    fn comments_after_body(&mut self, case: &Case<'p>) {
        let Some(body) = case.body else { return };
        let next = successors(Some(body), |node| node.next_sibling()).find(|node| node.kind() == "else");
        let limit = next.map_or(usize::MAX, Node::start).min(body.tree().line_end(body.end()));
        let comments = self.take_comments(|comment| comment.start() < limit || next.is_none());
        self.comments_beside(&comments);
    }

    fn take_comments(&mut self, is_next: impl Fn(Node<'p>) -> bool) -> Vec<Node<'p>> {
        let count = self.comments.iter().take_while(|comment| is_next(**comment)).count();
        self.comments.drain(..count).collect()
    }

    fn comments_above(&mut self, comments: &[Node<'p>]) {
        let indent = self.case_indent.clone();
        for comment in comments {
            self.new_line(&indent);
            self.comment(*comment, &indent);
        }
    }

    fn comments_beside(&mut self, comments: &[Node<'p>]) {
        let indent = self.body_indent.clone();
        for comment in comments {
            if self.is_line_closed {
                self.new_line(&indent)
            } else {
                self.write(" ")
            }
            self.comment(*comment, &indent);
        }
    }

    fn comment(&mut self, comment: Node<'p>, indent: &str) {
        self.out.keep(comment.range(), indentation(comment), indent);
        self.is_line_closed = comment.kind() == "line_comment";
    }

    fn open_brace(&mut self, indent: &str) {
        if self.has_braces_on_own_lines {
            self.new_line(indent)
        } else {
            self.write(" ")
        }
        self.write("{");
    }

    fn write(&mut self, text: &str) {
        self.out.write(text);
    }

    fn new_line(&mut self, indent: &str) {
        self.out.new_line(indent);
        self.is_line_closed = false;
    }
}

fn inner_items<'p>(case: &Case<'p>) -> impl Iterator<Item = Node<'p>> {
    let in_block = case.body.filter(|body| body.kind() == "block").into_iter().flat_map(Node::all_children);
    let alone = case.body.filter(|body| !matches!(body.kind(), "block" | ";"));
    in_block.filter(|item| !matches!(item.kind(), "{" | "}") && Some(*item) != case.absorbed).chain(alone)
}

fn condition_of(body: Node<'_>) -> Option<Node<'_>> {
    body.parent().filter(|_| body.field_name() == "consequence")?.field("condition")
}

/// Where the head of a body's branch starts: its condition, or the final `else`.
fn condition_start(body: Node<'_>) -> usize {
    condition_of(body).or_else(|| body.parent()?.child_of_kind("else")).unwrap_or(body).start()
}
