//! Chains of type assertions on one subject.

use rustc_hash::{FxHashMap, FxHashSet};

use super::chain::{Branch, Chain};
use super::heads::{Case, Label, Switch};
use super::{reasons, tagged};
use crate::change::{Change, Edit, Skip};
use crate::go::names::Resolution;
use crate::go::types::Type;
use crate::go::{Answer, Model, syntax};
use crate::names::numbered;
use crate::source::Node;

pub struct Assertions<'p> {
    subject: Node<'p>,
    /// By branch.
    tests: Vec<Test<'p>>,
}

/// `binding, ok := subject.(label); ok`, or `subject == nil`.
struct Test<'p> {
    label: Label<'p>,
    binding: Option<Node<'p>>,
    ok: Option<Node<'p>>,
}

/// The plain names in the bodies of a chain.
#[derive(Default)]
struct Names<'p> {
    uses_of_bindings: Vec<Node<'p>>,
    /// Those that the variable of the switch would capture, or clash with.
    taken: FxHashSet<&'p str>,
}

impl<'p> Assertions<'p> {
    pub fn of(model: &Model<'p>, chain: &Chain<'p>) -> Option<Assertions<'p>> {
        let (subject, _) = chain.branches.iter().find_map(assertion)?;
        let test = |(position, branch): (usize, &Branch<'p>)| match assertion(branch) {
            Some((asserted, test)) => syntax::are_spelled_alike(asserted, subject).then_some(test),
            None if position > 0 && branch.init.is_some() => None,
            None => {
                let test = syntax::without_parentheses(branch.condition);
                let value = tagged::compared_with(test, subject).filter(|value| model.is_predeclared(*value, "nil"))?;
                Some(Test { label: Label { value, test }, binding: None, ok: None })
            }
        };
        Some(Assertions { subject, tests: chain.branches.iter().enumerate().map(test).collect::<Option<_>>()? })
    }

    pub fn plan(self, model: &Model<'p>, chain: &Chain<'p>, change: &mut Change) -> Result<Switch<'p>, Skip> {
        tagged::refuse_effects(model, self.subject)?;
        let names = self.read_names(model, chain)?;
        self.refuse_repeated_types(model)?;

        let mut tag = format!("{}.(type)", tagged::tag_text(self.subject));
        if let Some(variable) = self.choose_variable(&names) {
            tag = format!("{variable} := {tag}");
            let renamed = names.uses_of_bindings.iter().filter(|name| name.text() != variable);
            change.edits.extend(renamed.map(|name| Edit::replace(*name, &variable)));
            // Another change must not bring the name into a body where it meant something else.
            let is_new_in = |test: &Test<'p>| test.binding.is_none_or(|binding| binding.text() != variable);
            let bodies =
                chain.branches.iter().zip(&self.tests).filter(|(_, test)| is_new_in(test)).map(|(it, _)| it.body);
            let inside = |body: Node<'p>| body.tree().span(body.start() + 1..body.end() - 1);
            change.reserved.extend(bodies.chain(chain.otherwise).map(inside).filter(|span| !span.range.is_empty()));
        }
        Ok(Switch {
            description: format!("a type switch on `{}`", self.subject.text()),
            init: chain.first_init().filter(|_| self.tests.first().is_some_and(|first| first.ok.is_none())),
            tag,
            subject: Some(self.subject),
            cases: self.tests.into_iter().map(|test| Case::Labels(vec![test.label])).collect(),
        })
    }

    fn refuse_repeated_types(&self, model: &Model<'p>) -> Result<(), Skip> {
        // Defined types are told apart by a look-up, so that a long chain is not compared pair by pair.
        let mut defined = FxHashSet::default();
        let mut all: Vec<Type<'p>> = Vec::new();
        let mut others: Vec<Type<'p>> = Vec::new();
        for Test { label: Label { value, .. }, ok, .. } in &self.tests {
            let tested = if ok.is_some() { model.type_from(*value) } else { Type::Nil };
            let is_plain = matches!(tested.without_pointer(), Type::Named(_, arguments) if arguments.is_empty());
            let rivals = if is_plain { &others } else { &all };
            let is_repeated = rivals.iter().map(|rival| model.identical(rival, &tested)).max().unwrap_or(Answer::No);
            let skip = match is_repeated.max((is_plain && !defined.insert(tested.clone())).into()) {
                Answer::No => None,
                Answer::Yes => Some(reasons::DUPLICATE_CASE.skip(format!("`{}` is tested twice", value.text()))),
                Answer::Unknown => Some(
                    reasons::UNKNOWN_TYPE.skip(format!("`{}` may be the same type as an earlier one", value.text())),
                ),
            };
            if let Some(skip) = skip {
                return Err(skip.because_of(*value));
            }
            others.extend((!is_plain).then(|| tested.clone()));
            all.push(tested);
        }
        Ok(())
    }

    /// Refuses a use of an assertion's variables that has no counterpart in a type switch.
    fn read_names(&self, model: &Model<'p>, chain: &Chain<'p>) -> Result<Names<'p>, Skip> {
        let mut homes: FxHashMap<Node<'p>, Node<'p>> = FxHashMap::default();
        for (branch, test) in chain.branches.iter().zip(&self.tests) {
            homes.extend(test.binding.map(|binding| (binding, branch.body)));
            homes.extend(test.ok.map(|ok| (ok, branch.condition)));
        }
        let declared: FxHashSet<&str> = homes.keys().map(|name| name.text()).collect();
        let mut names = Names::default();
        let mut bodies = chain.bodies().zip(self.tests.iter().map(|test| test.binding).chain([None])).peekable();
        let plain_names =
            chain.statement.descendants().filter(|node| syntax::is_name(*node) && syntax::selector_of(*node).is_none());
        for name in plain_names.filter(|name| !homes.contains_key(name)) {
            while bodies.next_if(|(body, _)| body.end() <= name.start()).is_some() {}
            let in_body = bodies.peek().filter(|(body, _)| body.contains(name));
            let local = declared.contains(name.text()).then(|| model.local_at(name.text(), name)).flatten();
            let home = local.and_then(|local| homes.get(&local).map(|home| (local, *home)));
            match home.map(|(local, home)| (local, home, model.resolve(name))) {
                Some((_, _, Resolution::Unknown)) => {
                    let message = format!("`{}` may be a field or the assertion's variable", name.text());
                    return Err(reasons::UNKNOWN_TYPE.skip(message).because_of(name));
                }
                Some((local, home, resolution)) if resolution.includes(local) => {
                    if !home.contains(name) {
                        let message = format!("`{}` is used where a type switch would not have it", name.text());
                        return Err(reasons::ASSERTION_RESULT_USED.skip(message).because_of(name));
                    }
                    names.uses_of_bindings.extend(in_body.map(|_| name));
                }
                _ if in_body.is_some_and(|(_, binding)| binding.is_none_or(|it| it.text() != name.text())) => {
                    names.taken.insert(name.text());
                }
                _ => {}
            }
        }
        // The variable of a type switch belongs to the block of each case, which cannot declare it again.
        names
            .taken
            .extend(chain.bodies().flat_map(syntax::statements).flat_map(syntax::declared_names).map(Node::text));
        Ok(names)
    }

    fn choose_variable(&self, names: &Names<'p>) -> Option<String> {
        names.uses_of_bindings.first()?;
        let mut bindings = self.tests.iter().filter_map(|test| test.binding).map(Node::text);
        let common = bindings.next().filter(|first| bindings.all(|other| other == *first));

        let mut candidates = common.into_iter().chain(["v", "value", "typed"]).map(str::to_owned).chain(numbered("v"));
        candidates.find(|candidate| !names.taken.contains(candidate.as_str()))
    }
}

/// The subject and the test of `v, ok := x.(T); ok`.
fn assertion<'p>(branch: &Branch<'p>) -> Option<(Node<'p>, Test<'p>)> {
    let init = branch.init.filter(|init| init.kind() == "short_var_declaration")?;
    let (&[binding, ok], &[value]) = (&syntax::list(init, "left")[..], &syntax::list(init, "right")[..]) else {
        return None;
    };
    let test = syntax::without_parentheses(value);
    if test.kind() != "type_assertion_expression" || syntax::without_parentheses(branch.condition).text() != ok.text() {
        return None;
    }
    let label = Label { value: syntax::without_parentheses(test.field("type")?), test };
    let binding = Some(binding).filter(|binding| binding.text() != "_");
    Some((test.field("operand")?, Test { label, binding, ok: Some(ok) }))
}
