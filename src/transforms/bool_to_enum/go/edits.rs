//! The edits: the enum itself, the parameters, the arguments, and the uses in the bodies.

use std::collections::{BTreeMap, BTreeSet};

use super::enumeration::{Enumeration, Place};
use super::group::Group;
use crate::change::{Change, Edit, NewName};
use crate::go::syntax::{self, Call};
use crate::go::{Model, comments, flow};
use crate::source::Node;

pub fn add_to<'p>(change: &mut Change, model: &Model<'p>, group: &Group<'p>, enumeration: &Enumeration<'p>) {
    enumeration.qualifiers.values().for_each(|qualifier| qualifier.add_import_to(change));
    let mut writer = Writer { model, enumeration, change };
    writer.declare();
    writer.retype_parameters(group);
    for argument in group.arguments() {
        writer.convert(argument, argument);
    }
    for flag in &group.flags {
        let names: BTreeSet<&str> = flag.members.iter().map(|member| member.name()).collect();
        writer
            .change
            .edits
            .extend(flag.arguments.iter().flat_map(|argument| delete_naming_comments(*argument, &names)));
    }
    for name in group.uses() {
        match flow::value_assigned_to(name) {
            Some(value) => writer.convert(value, name),
            None => writer.compare(name),
        }
    }
}

struct Writer<'a, 'p> {
    model: &'a Model<'p>,
    enumeration: &'a Enumeration<'p>,
    change: &'a mut Change,
}

impl<'p> Writer<'_, 'p> {
    fn spell(&self, name: &str, place: Node<'p>) -> String {
        format!("{}{name}", self.enumeration.qualifiers.get(&place).map_or("", |qualifier| &qualifier.prefix))
    }

    fn declare(&mut self) {
        let Enumeration { names, scope, place, lacks_helper, .. } = self.enumeration;
        let new_name = |name: &String, meaning| NewName { scope: scope.clone(), name: name.clone(), meaning };
        let helper = if *lacks_helper { format!("\n\n{}", names.helper_declaration()) } else { String::new() };
        self.change.new_names.extend(lacks_helper.then(|| new_name(&names.helper(), Some(helper.clone()))));
        match *place {
            Place::Existing(_) if !lacks_helper => {}
            Place::Existing(constants) => {
                let (tree, end) = (constants.tree(), constants.tree().line_end(constants.end()));
                let is_crowded =
                    tree.text().get(end + 1..).is_some_and(|rest| !rest.is_empty() && !rest.starts_with('\n'));
                self.change
                    .edits
                    .push(Edit::insert(tree.file(), end, helper + if is_crowded { "\n" } else { "" }).shared());
            }
            Place::Before(declaration) => {
                // Another flag of this name is then worked out again, and finds the enum.
                self.change
                    .new_names
                    .extend([&names.type_name, &names.off, &names.on].map(|name| new_name(name, None)));
                self.change.edits.push(insert_before(declaration, &(names.declaration() + &helper)));
            }
        }
    }

    /// `a, b, c bool` is cut where the types come to differ.
    fn retype_parameters(&mut self, group: &Group<'p>) {
        let mut by_type: BTreeMap<Node<'p>, Vec<Option<Node<'p>>>> = BTreeMap::new();
        for parameter in group.members().filter_map(|member| member.parameter()) {
            by_type.entry(parameter.type_node).or_default().push(parameter.name);
        }
        for (type_node, changed) in by_type {
            let new_type = self.spell(&self.enumeration.names.type_name, type_node);
            let names: Vec<Node<'p>> = type_node.parent().into_iter().flat_map(|it| it.fields("name")).collect();
            let type_of = |name: Node<'p>| if changed.contains(&Some(name)) { new_type.as_str() } else { "bool" };
            for pair in names.windows(2).filter(|pair| type_of(pair[0]) != type_of(pair[1])) {
                self.change.edits.push(Edit::after(pair[0], format!(" {}", type_of(pair[0]))));
            }
            if changed.contains(&names.last().copied()) {
                self.change.edits.push(Edit::replace(type_node, new_type));
            }
        }
    }

    /// Turns a `bool` into the enum, which is spelled as at `place`.
    fn convert(&mut self, value: Node<'p>, place: Node<'p>) {
        let names = &self.enumeration.names;
        match self.model.boolean_literal(value) {
            Some(truth) => self.change.edits.push(Edit::replace(value, self.spell(names.constant(truth), place))),
            None if value.kind() == "parenthesized_expression" => {
                self.change.edits.push(Edit::before(value, self.spell(&names.helper(), place)));
            }
            None => {
                let opening = Edit::before(value, self.spell(&names.helper(), place) + "(");
                self.change.edits.extend([opening, Edit::after(value, ")")]);
            }
        }
    }

    /// The call of the enum's helper, left by an earlier run, that has this use as its argument.
    fn conversion_of(&self, name: Node<'p>) -> Option<Node<'p>> {
        let (call, _) = Call::of_argument(name)?;
        let helper = self.model.resolve_expression(call.callee).entities().first()?.name()?;
        let is_plain = comments::comments_in(name.tree(), call.node.range()).next().is_none();
        (self.enumeration.existing_helper.is_some_and(|it| it.contains(helper)) && is_plain).then_some(call.node)
    }

    /// Turns a use of the flag back into a `bool`. A `!` or a comparison with a literal is folded in.
    fn compare(&mut self, name: Node<'p>) {
        if let Some(conversion) = self.conversion_of(name) {
            return self.change.edits.push(Edit::replace(conversion, name.text()));
        }
        let (mut whole, mut truth) = (name, true);
        let operand = syntax::with_parentheses(name);
        if let Some(outer) = operand.parent().filter(|it| comments::comments_in(it.tree(), it.range()).next().is_none())
        {
            let other = syntax::operands(outer).map(|(left, right)| if left == operand { right } else { left });
            match (syntax::operator(outer), other.and_then(|other| self.model.boolean_literal(other))) {
                ("!", _) => (whole, truth) = (outer, false),
                ("==", Some(literal)) => (whole, truth) = (outer, literal),
                ("!=", Some(literal)) => (whole, truth) = (outer, !literal),
                _ => {}
            }
        }
        let comparison = format!("{} == {}", name.text(), self.spell(self.enumeration.names.constant(truth), name));
        let binds_tighter = |outer: Node<'p>| {
            outer.kind() == "unary_expression" || syntax::precedence(outer) >= Some(syntax::COMPARISON)
        };
        let text = if whole.parent().is_some_and(binds_tighter) { format!("({comparison})") } else { comparison };
        self.change.edits.push(Edit::replace(whole, text));
    }
}

/// Above the declaration's comments. For the root of a file, or where lines must not move, at its end.
fn insert_before(declaration: Node<'_>, text: &str) -> Edit {
    let tree = declaration.tree();
    if declaration == tree.root() || syntax::may_pin_line_numbers(tree) {
        return Edit::insert(tree.file(), tree.text().trim_end().len(), format!("\n\n{text}"));
    }
    let start = comments::comments_above(declaration).first().unwrap_or(&declaration).start();
    let gap = if tree.text()[..start].ends_with("\n\n") { "" } else { "\n" };
    Edit::insert(tree.file(), start, format!("{gap}{text}\n\n"))
}

/// Deletes `/* compress= */` and its like from around the argument.
fn delete_naming_comments(argument: Node<'_>, names: &BTreeSet<&str>) -> Vec<Edit> {
    let Some((call, position)) = Call::of_argument(argument) else { return Vec::new() };
    let (tree, text) = (argument.tree(), argument.tree().text());
    let start = position.checked_sub(1).map_or(call.callee.end(), |previous| call.arguments[previous].end());
    let end = call.arguments.get(position + 1).map_or(call.node.end(), |next| next.start());
    let comments =
        [start..argument.start(), argument.end()..end].into_iter().flat_map(|gap| comments::comments_in(tree, gap));
    let names_it = |comment: &Node<'_>| {
        let word = comment.text().trim_matches(['/', '*', ' ', '=', ':']);
        comment.text().starts_with("/*") && names.iter().any(|name| name.eq_ignore_ascii_case(word))
    };
    let delete = |comment: Node<'_>| {
        let (before, after) =
            (text[..comment.start()].trim_end_matches(' '), text[comment.end()..].trim_start_matches(' '));
        let range = match comments::starts_line(comment) {
            true if after.starts_with('\n') => tree.line_start(comment.start())..text.len() - after.len() + 1,
            false if !before.ends_with('(') => before.len()..comment.end(),
            true => comment.start()..text.len() - after.len(),
            false => before.len()..text.len() - after.len(),
        };
        Edit::delete(tree.span(range))
    };
    comments.filter(names_it).map(delete).collect()
}
