//! Takes a method without parameters that returns a private array, date or collection of its own
//! class, also under a lock or a null check. With `inputs` it also takes a parameter that is
//! stored in such a field, and a record's component.
//!
//! Leaves private methods and values that are always immutable. Refuses where someone needs the
//! original (to write, watch, lock or compare), where a copy would not behave like it, and where
//! a loop would make a copy on every turn.

mod callers;
mod copy;
mod getter;
mod input;
mod intent;
pub mod reasons;

use std::sync::LazyLock;

use regex::Regex;

use crate::change::{Decision, Refusal};
use crate::java::values::Shape;
use crate::java::{Method, Model, Variable, Visibility};
use crate::source::{Node, word_offsets};
use crate::transforms::{Match, Options};

pub fn prefilter(text: &str, options: &Options) -> Vec<usize> {
    let fields = mutable_private_fields(text);
    let mut hits = Vec::new();
    if !fields.is_empty() {
        let is_returned = |start: &usize| {
            let value = text[*start..].split_once(';').map_or("", |(statement, _)| statement);
            // A result ends at the statement's end, at a comment, or at the `:` of a choice.
            let mut names = value.split([':', '/']).map(|result| result.trim_end_matches([' ', '\t', '\n', ')']));
            names.any(|result| {
                words(result).last().is_some_and(|name| result.ends_with(name) && fields.binary_search(&name).is_ok())
            })
        };
        hits.extend(memchr::memmem::find_iter(text.as_bytes(), "return").filter(is_returned));
    }
    if options.defensive_copy.inputs {
        hits.extend(word_offsets(text, "record"));
        hits.extend(fields.iter().flat_map(|field| word_offsets(text, field)));
    }
    hits
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !letter.is_alphanumeric() && !"_$".contains(letter)).filter(|word| !word.is_empty())
}

/// The words of the private fields' declarations whose types may be mutable.
fn mutable_private_fields(text: &str) -> Vec<&str> {
    static DECLARATION: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"(?:private|record)[ \t\n](?:@[A-Za-z.]+\([^)]*\)|[^;(){}=])*[;=(]").expect("a fixed pattern")
    });
    let mut names = Vec::new();
    for found in DECLARATION.find_iter(text) {
        let is_record = found.as_str().starts_with("record") || found.as_str().contains(" record ");
        let rest = &text[found.end()..];
        let tail = rest.split_once(if is_record { '{' } else { ';' }).map_or(0, |(tail, _)| tail.len());
        let has_more = is_record || found.as_str().ends_with('=') && rest[..tail].contains(',');
        let declaration = &text[found.start()..found.end() + if has_more { tail } else { 0 }];

        let head = if is_record { declaration } else { found.as_str() };
        let is_mutable = || head.contains('[') || words(head).any(Shape::may_be_named) || is_record;
        if (is_record || !found.as_str().ends_with('(')) && is_mutable() {
            names.extend(words(declaration));
        }
    }
    names.sort_unstable();
    names.dedup();
    names
}

pub fn decide<'p>(model: &Model<'p>, found: &Match<'p>) -> Decision {
    let options = &found.options.defensive_copy;
    let mut change = match found.node.kind() {
        "identifier" => {
            let method = found.node.parent().and_then(Method::declared_by).ok_or(Refusal::NotACandidate)?;
            getter::decide(model, method, options.style)
        }
        _ if !options.inputs => Err(Refusal::NotACandidate),
        "assignment_expression" => input::decide_assignment(model, found.node),
        _ => input::decide_component(model, found.node, options.style),
    }?;
    change.changes_behavior = true;
    Ok(change)
}

/// The private field of a mutable type that a name, or `this.name`, means.
fn own_mutable_field<'p>(model: &Model<'p>, name: Node<'p>) -> Option<Variable<'p>> {
    let field = model.variable(name).filter(|field| field.is_field() && field.visibility() == Visibility::Private)?;
    let is_own = name.field("object").is_none_or(|object| object.text().ends_with("this") || field.is_static());
    (is_own && Shape::of(&model.type_of_variable(field)).is_some()).then_some(field)
}

/// Whether only its own file can call the method.
fn is_private<'p>(model: &Model<'p>, method: Method<'p>) -> bool {
    method.visibility == Visibility::Private
        || method.owner.effective_visibility() == Visibility::Private
            && model.declarations_leading_to(method).len() == 1
            && model.subclasses(method.owner).definite.is_empty()
}
