//! What counts as a getter.

use crate::go::names::Entity;
use crate::go::syntax::{self, Shape};
use crate::go::types::Type;
use crate::go::values::locks::is_lock_or_unlock;
use crate::go::{Answer, Model, comments, flow};
use crate::source::Node;

/// In a getter's name.
const SHARING_WORDS: &[&str] =
    &["Internal", "Unsafe", "Mutable", "Live", "Shared", "Ref", "NoCopy", "Backing", "Underlying"];

/// In its comment, between blanks.
const SHARING_PHRASES: &[&str] = &[
    " live ",
    " not a copy ",
    " no copy ",
    " not copied ",
    " not copy ",
    " without copying ",
    " zero copy ",
    " no allocation ",
    " share ",
    " shares ",
    " shared ",
    " aliases ",
    " underlying array ",
    " underlying slice ",
    " underlying map ",
    " backing ",
    " backed by ",
    " may modify ",
    " can modify ",
    " may be modified ",
    " can be modified ",
    " in place ",
    " valid until ",
    " valid only until ",
];

pub struct Getter<'p> {
    pub method: Node<'p>,
    pub name: Node<'p>,
    /// The name in the field's declaration.
    pub field: Node<'p>,
    /// The expressions that read the field in order to return it.
    pub reads: Vec<Node<'p>>,
    pub is_map: bool,
}

impl<'p> Getter<'p> {
    pub fn of(model: &Model<'p>, method: Node<'p>) -> Option<Getter<'p>> {
        let name = method.field("name").filter(|name| syntax::is_exported(name.text()))?;
        let (receiver, body) = (syntax::receiver(method)?.name?, method.field("body")?);
        let [result] = syntax::results(method)[..] else { return None };

        let mut reads = Vec::new();
        let mut fields = Vec::new();
        let value_of = |exit: Node<'p>| exit.children().flat_map(Node::children).next().or(result.name);
        for value in flow::returns_in(body).filter_map(value_of) {
            let read = read_behind(model, value);
            if let Some(field) = field_of(model, read, receiver) {
                reads.push(read);
                fields.push(field);
            }
        }
        reads.dedup();
        let field = fields.first().copied().filter(|first| fields.iter().all(|field| field == first))?;
        let is_map =
            match (model.underlying(&model.type_from(result.type_node)), model.underlying(&model.type_of(reads[0]))) {
                (Type::Slice(_), Type::Slice(_)) => false,
                (Type::Map(..), Type::Map(..)) => true,
                _ => return None,
            };
        let getter = Getter { method, name, field, reads, is_map };
        let is_plain = syntax::statements(body).all(|statement| getter.is_plain(model, statement, false));
        (is_plain && !syntax::is_exported(field.text())).then_some(getter)
    }

    /// Whether the statement only locks, checks, returns or, under a check, fills the field in.
    fn is_plain(&self, model: &Model<'p>, statement: Node<'p>, is_under_check: bool) -> bool {
        match statement.kind() {
            "return_statement" => true,
            "short_var_declaration" => self.reads.iter().any(|read| statement.contains(*read)),
            "var_declaration" => statement.children().all(|spec| spec.field("value").is_none()),
            "assignment_statement" if self.reads.iter().any(|read| syntax::list(statement, "right") == [*read]) => {
                syntax::list(statement, "left").iter().all(|target| model.local_variable(*target).is_some())
            }
            "assignment_statement" => {
                is_under_check
                    && syntax::list(statement, "left")
                        .iter()
                        .all(|it| model.resolve_expression(*it).includes(self.field))
                    && syntax::list(statement, "right")
                        .iter()
                        .all(|it| !it.text().contains(syntax::list(statement, "left")[0].text()))
            }
            "expression_statement" | "defer_statement" => syntax::called_name(statement)
                .is_some_and(|name| is_lock_or_unlock(name) || name == "panic" || name == "Do"),
            "block" => syntax::statements(statement).all(|inner| self.is_plain(model, inner, true)),
            "if_statement" => statement.children().all(|part| match part.field_name() {
                "condition" => model.has_no_effect(part) == Answer::Yes,
                _ => self.is_plain(model, part, true),
            }),
            _ => false,
        }
    }

    pub fn means_to_share(&self) -> bool {
        let name = self.name.text();
        let is_in_name = |word: &&str| {
            name.match_indices(word).any(|(at, _)| !name[at + word.len()..].starts_with(char::is_lowercase))
        };
        let comments = comments::comments_above(self.method)
            .into_iter()
            .chain(self.method.descendants().filter(|it| it.is_comment()));
        let trailing = self.method.next_sibling().filter(|it| it.is_comment() && !comments::starts_line(*it));
        let words = comments.chain(trailing).flat_map(|it| it.text().split(|letter: char| !letter.is_alphanumeric()));
        let text =
            words.filter(|word| !word.is_empty()).fold(" ".to_owned(), |text, word| text + &word.to_lowercase() + " ");
        SHARING_WORDS.iter().any(is_in_name) || SHARING_PHRASES.iter().any(|phrase| text.contains(phrase))
    }
}

/// The expression that a returned variable was given, if the variable serves nothing else.
fn read_behind<'p>(model: &Model<'p>, value: Node<'p>) -> Node<'p> {
    let given = |variable: Node<'p>| match flow::assignment_to(variable) {
        Some(_) => model.sole_value_of(variable),
        None => model.sole_later_value_of(variable),
    };
    model.local_variable(value).and_then(given).unwrap_or(syntax::without_parentheses(value))
}

/// The last field of `receiver.a.b`.
fn field_of<'p>(model: &Model<'p>, read: Node<'p>, receiver: Node<'p>) -> Option<Node<'p>> {
    let Shape::Selector { operand, name } = syntax::shape(read) else { return None };
    let starts_at_receiver =
        model.local_variable(operand) == Some(receiver) || field_of(model, operand, receiver).is_some();
    match model.resolve(name).entities() {
        [Entity::Field(field), ..] if starts_at_receiver => Some(*field),
        _ => None,
    }
}
