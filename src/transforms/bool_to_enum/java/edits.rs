//! The edits to signatures, bodies, calls and Javadoc.

use std::collections::BTreeSet;

use super::enumeration::Enumeration;
use super::flag::{Flag, Parameter};
use super::group::Group;
use super::{reasons, uses};
use crate::change::{Change, Edit, Skip};
use crate::java::conditions;
use crate::java::syntax::{self, operator, unparenthesized};
use crate::java::{Class, Model, Variable};
use crate::source::{Node, word_offsets};

struct Converter<'a, 'p> {
    model: &'a Model<'p>,
    enumeration: &'a Enumeration<'p>,
    variables: BTreeSet<Variable<'p>>,
    /// Without their parentheses.
    arguments: BTreeSet<Node<'p>>,
    change: &'a mut Change,
}

pub fn convert<'p>(
    model: &Model<'p>,
    group: &Group<'_, 'p>,
    enumeration: &Enumeration<'p>,
    change: &mut Change,
) -> Result<(), Skip> {
    let variables = group.parameters().map(|parameter| parameter.variable).collect();
    let arguments =
        group.flags.iter().flat_map(|flag| &flag.arguments).map(|argument| unparenthesized(*argument)).collect();
    let mut converter = Converter { model, enumeration, variables, arguments, change };
    group.parameters().try_for_each(|parameter| converter.parameter(parameter))?;
    for flag in &group.flags {
        flag.arguments.iter().try_for_each(|argument| converter.argument(*argument, flag))?;
    }
    Ok(())
}

impl<'p> Converter<'_, 'p> {
    fn type_at(&mut self, at: Node<'p>) -> Result<String, Skip> {
        let spelled = self.enumeration.spell(self.model, at, self.change);
        spelled.ok_or_else(|| {
            reasons::NOT_ACCESSIBLE.skip(format!("`{}` could not be named here", self.enumeration.name)).because_of(at)
        })
    }

    fn constant_at(&mut self, value: bool, at: Node<'p>) -> Result<String, Skip> {
        Ok(format!("{}.{}", self.type_at(at)?, self.enumeration.constants[usize::from(value)]))
    }

    fn parameter(&mut self, parameter: Parameter<'p>) -> Result<(), Skip> {
        if let Some(written) = parameter.variable.type_node() {
            let spelled = self.type_at(written)?;
            self.change.edits.push(Edit::replace(written, spelled));
        }
        for name in self.model.uses_of(parameter.variable) {
            if !self.arguments.contains(&name) {
                self.use_as_boolean(name)?;
            }
        }
        self.documentation(parameter);
        Ok(())
    }

    fn use_as_boolean(&mut self, name: Node<'p>) -> Result<(), Skip> {
        let edit = match uses::conversion(self.model, name) {
            Some((whole, class)) if Some(class) == self.enumeration.existing() => Edit::replace(whole, name.text()),
            _ => {
                let (whole, value) = conditions::test_around(name);
                let test = format!("{} == {}", name.text(), self.constant_at(value, name)?);
                let follows_word = whole.tree().text()[..whole.start()].ends_with(char::is_alphanumeric);
                Edit::replace(
                    whole,
                    if conditions::binds_tightly(whole) {
                        format!("({test})")
                    } else if follows_word {
                        format!(" {test}")
                    } else {
                        test
                    },
                )
            }
        };
        self.change.edits.push(edit);
        Ok(())
    }

    fn argument(&mut self, argument: Node<'p>, flag: &Flag<'p>) -> Result<(), Skip> {
        self.change.edits.extend(naming_comments(argument, flag));
        let is_flag =
            |expression| self.model.variable(expression).is_some_and(|variable| self.variables.contains(&variable));
        if is_flag(argument) {
            return Ok(());
        }
        if let Some(value) = conditions::literal_value(argument) {
            let constant = self.constant_at(value, argument)?;
            self.change.edits.push(Edit::replace(unparenthesized(argument), constant));
            return Ok(());
        }
        // `!ready` reads better as `ready ? OFF : ON`, unless the edit of a flag takes the `!`.
        let negated = argument
            .field("operand")
            .filter(|operand| operator(argument) == "!" && operand.start() == argument.start() + 1);
        let negated =
            negated.filter(|operand| !operand.descendants().any(|part| syntax::is_simple_name(part) && is_flag(part)));
        let choice = format!(
            " ? {} : {}",
            self.constant_at(negated.is_none(), argument)?,
            self.constant_at(negated.is_some(), argument)?
        );
        if let Some(operand) = negated {
            self.change.edits.push(Edit::delete(argument.tree().span(argument.start()..operand.start())));
        }
        let needs_parentheses =
            matches!(argument.kind(), "ternary_expression" | "assignment_expression" | "switch_expression");
        if needs_parentheses {
            self.change.edits.push(Edit::before(argument, "("));
        }
        self.change.edits.push(Edit::after(argument, if needs_parentheses { format!("){choice}") } else { choice }));
        Ok(())
    }

    fn documentation(&mut self, parameter: Parameter<'p>) {
        for link in self
            .model
            .doc_links_to(parameter.method)
            .into_iter()
            .filter(|link| self.model.project.may_edit(link.comment))
        {
            let documented = link.comment.next_sibling().and_then(Class::declared_by);
            let spelled = self.enumeration.spell_in_comment(self.model, documented.map_or(link.comment, Class::body));
            let written =
                link.parameter_types.get(parameter.position).map(|range| link.comment.tree().span(range.clone()));
            self.change.edits.extend(written.map(|written| Edit::replace(written, spelled)));
        }
        let Some(comment) =
            syntax::doc_comment(parameter.method.node).filter(|comment| comment.kind() == "block_comment")
        else {
            return;
        };
        let Some((start, description)) = description_of(comment, parameter.variable.name()) else { return };
        for (word, constant) in ["false", "true"].into_iter().zip(&self.enumeration.constants) {
            let lowercase = description.to_ascii_lowercase();
            let places = word_offsets(&lowercase, word)
                .filter(|offset| !description[..*offset].ends_with(['#', '.']))
                .map(|offset| comment.tree().span(start + offset..start + offset + word.len()));
            self.change.edits.extend(places.map(|place| Edit::replace(place, constant)));
        }
    }
}

/// The text of a `@param` tag, and where it starts in the file.
fn description_of<'p>(comment: Node<'p>, parameter: &str) -> Option<(usize, &'p str)> {
    let tags =
        comment.text().match_indices("@param").map(|(offset, tag)| comment.text()[offset + tag.len()..].trim_start());
    let rest = tags.filter_map(|tag| tag.strip_prefix(parameter)).find(|rest| rest.starts_with(char::is_whitespace))?;
    let next_tag = rest.match_indices('@').find(|(offset, _)| !rest[..*offset].ends_with('{'));
    Some((comment.end() - rest.len(), &rest[..next_tag.map_or(rest.len(), |(offset, _)| offset)]))
}

/// Deletes a `/* compress= */` before or after an argument.
fn naming_comments<'p>(argument: Node<'p>, flag: &Flag<'p>) -> impl Iterator<Item = Edit> {
    let only_names = |comment: &Node<'p>| {
        let words = comment.text().trim_matches(['/', '*', ' ', '=', ':']);
        comment.kind() == "block_comment" && flag.parameters.iter().any(|parameter| parameter.variable.name() == words)
    };
    let before = argument.previous_sibling().filter(only_names).map(|comment| comment.start()..argument.start());
    let after = argument.next_sibling().filter(only_names).map(|comment| argument.end()..comment.end());
    before.into_iter().chain(after).map(move |range| Edit::delete(argument.tree().span(range)))
}
