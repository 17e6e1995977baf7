//! One flag: a parameter in all declarations that share its signature, with its uses and arguments.

use std::cell::RefCell;

use rustc_hash::FxHashSet;

use super::names::{self, Names};
use super::reasons;
use crate::change::Skip;
use crate::go::callers::Hindrance;
use crate::go::interfaces::is_of_interface;
use crate::go::obstacles::ObstacleKind;
use crate::go::syntax::{self, Call, Parameter};
use crate::go::{Callee, Model, flow};
use crate::source::{Access, Node, suppression};
use crate::transforms::bool_to_enum::{EnumNames, Options, TRANSFORM};

/// A parameter of one declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Member<'p> {
    /// The name of the function or method.
    pub function: Node<'p>,
    pub position: usize,
}

impl<'p> Member<'p> {
    /// `None` unless `name` declares a parameter of a function or method.
    pub fn named(name: Node<'p>) -> Option<Member<'p>> {
        let declaration = name.ancestors().nth(2)?;
        let position = syntax::parameters(declaration).iter().position(|parameter| parameter.name == Some(name))?;
        Some(Member { function: declaration.field("name")?, position })
    }

    pub fn parameter(self) -> Option<Parameter<'p>> {
        syntax::parameters(self.function.parent()?).get(self.position).copied()
    }

    pub fn name(self) -> &'p str {
        self.parameter().and_then(|parameter| parameter.name).map_or("_", Node::text)
    }

    pub fn is_bool(self, model: &Model<'p>) -> bool {
        self.parameter().is_some_and(|it| !it.is_variadic && model.is_predeclared(it.type_node, "bool"))
    }

    pub fn uses(self, model: &Model<'p>) -> Vec<Node<'p>> {
        self.parameter().and_then(|it| it.name).map(|name| model.references_to(name).definite).unwrap_or_default()
    }

    /// The same parameter of every declaration that shares the signature.
    pub fn relatives(self, model: &Model<'p>) -> Vec<Member<'p>> {
        model.signature_family(self.function).iter().map(|&function| Member { function, ..self }).collect()
    }

    fn is_setter(self) -> bool {
        let rest = self.function.text().strip_prefix(['s', 'S']).and_then(|rest| rest.strip_prefix("et"));
        rest.is_some_and(|rest| !rest.starts_with(char::is_lowercase))
            && self.function.parent().is_some_and(|declaration| syntax::parameters(declaration).len() == 1)
    }

    fn is_ignored(self, model: &Model<'p>) -> bool {
        let owner = self.function.parent().and_then(|method| model.receiver_type(method));
        let mut places = [Some(self.function), self.parameter().and_then(|it| it.name), owner].into_iter().flatten();
        suppression::is_file_ignored(self.function.tree(), TRANSFORM.name)
            || places.any(|place| suppression::is_ignored(place, TRANSFORM.name))
    }
}

pub struct Flag<'p> {
    pub members: Vec<Member<'p>>,
    /// The member that is best placed to propose the change.
    pub proposer: Member<'p>,
    /// In the bodies of all members.
    pub uses: Vec<Node<'p>>,
    pub arguments: Vec<Node<'p>>,
}

pub struct Context<'m, 'p> {
    pub model: &'m Model<'p>,
    pub options: &'m Options,
    /// Those known to select.
    selecting: RefCell<FxHashSet<Member<'p>>>,
}

impl<'m, 'p> Context<'m, 'p> {
    pub fn new(model: &'m Model<'p>, options: &'m Options) -> Context<'m, 'p> {
        Context { model, options, selecting: RefCell::default() }
    }

    pub fn given_names(&self, member: Member<'p>) -> Option<&'m EnumNames> {
        self.options.names.get(member.name())
    }

    /// Whether the parameter is tested, here or where it is handed on to.
    pub fn selects(&self, member: Member<'p>) -> bool {
        self.reaches_test(member, &mut FxHashSet::default())
    }

    fn reaches_test(&self, member: Member<'p>, seen: &mut FxHashSet<Member<'p>>) -> bool {
        if self.selecting.borrow().contains(&member) {
            return true;
        }
        if !seen.insert(member) || names::is_helper(member.function) {
            return false;
        }
        let is_reached = if is_of_interface(member.function) {
            member.relatives(self.model).into_iter().any(|other| self.reaches_test(other, seen))
        } else {
            let uses = member.uses(self.model);
            let mut receivers = uses.iter().flat_map(|name| self.receivers_of(*name)).filter(|it| !it.is_setter());
            uses.iter().any(|name| self.is_decisive(*name)) || receivers.any(|other| self.reaches_test(other, seen))
        };
        self.selecting.borrow_mut().extend(is_reached.then_some(member));
        is_reached
    }

    /// Whether this use is tested, or is turned into the enum that its name would get.
    pub fn is_decisive(&self, name: Node<'p>) -> bool {
        let is_own_helper = |call: Call<'p>| {
            let stem = names::stem(name.text()).unwrap_or_default();
            Names::from_stem(&stem, syntax::is_exported(call.callee.text())).helper() == call.callee.text()
        };
        flow::is_tested(name) || Call::of_argument(name).is_some_and(|(call, _)| is_own_helper(call))
    }

    /// The `bool` parameters of the project that take this use as it is, one for each build.
    pub fn receivers_of(&self, name: Node<'p>) -> Vec<Member<'p>> {
        let Some((call, position)) = Call::of_argument(syntax::with_parentheses(name)) else { return Vec::new() };
        let (Callee::Declared(functions), Some(position)) =
            (self.model.callee(&call), position.checked_sub(self.model.receivers_of(&call)))
        else {
            return Vec::new();
        };
        let in_project = functions.into_iter().filter(|function| self.model.project.file(function.file()).is_some());
        in_project.map(|function| Member { function, position }).filter(|member| member.is_bool(self.model)).collect()
    }

    pub fn check_name(&self, member: Member<'p>) -> Result<(), Skip> {
        if member.is_setter() {
            Err(reasons::SETTER.skip(format!("`{}` is a setter", member.function.text())))
        } else if names::stem(member.name()).is_none() && self.given_names(member).is_none() {
            Err(reasons::MEANINGLESS_NAME.skip(format!("`{}` does not say what the flag selects", member.name())))
        } else {
            Ok(())
        }
    }

    pub fn proposers(&self, member: Member<'p>) -> impl Iterator<Item = Member<'p>> {
        member.relatives(self.model).into_iter().filter(|&other| {
            !is_of_interface(other.function)
                && self.check_name(other).is_ok()
                && self.selects(other)
                && !other.is_ignored(self.model)
        })
    }

    /// The lowest proposes the change, and gives the enum its name.
    pub fn rank(&self, member: Member<'p>) -> (bool, bool, bool, Member<'p>) {
        let is_in_test = self.model.file_of(member.function).is_some_and(|file| file.is_test);
        let only_hands_on = !member.uses(self.model).into_iter().any(flow::is_tested);
        (self.given_names(member).is_none(), is_in_test, only_hands_on, member)
    }

    pub fn has_better_proposer(&self, member: Member<'p>) -> bool {
        let own = self.rank(member);
        self.proposers(member).any(|other| self.rank(other) < own)
    }

    /// `None` for a parameter that is to be left alone.
    pub fn flag(&self, member: Member<'p>) -> Option<Result<Flag<'p>, Skip>> {
        self.proposers(member).min_by_key(|other| self.rank(*other)).map(|proposer| self.read_flag(proposer))
    }

    fn read_flag(&self, member: Member<'p>) -> Result<Flag<'p>, Skip> {
        let function = member.function.text();
        let calls = self.model.all_calls(member.function).map_err(|hindrance| explain(hindrance, function))?;
        let members = member.relatives(self.model);
        if let Some(other) = members.iter().find(|other| !other.is_bool(self.model)) {
            let message = format!("`{function}` shares its signature with one that does not say `bool`");
            return Err(reasons::OUTSIDE_INTERFACE.skip(message).because_of(other.function));
        }
        let mut arguments = Vec::new();
        for site in calls.iter() {
            let argument = site.call.arguments.get(site.receivers + member.position);
            arguments.push(*argument.ok_or_else(|| explain(Hindrance::SeveralResults(site.call.node), function))?);
        }
        for place in members.iter().map(|other| other.function).chain(arguments.iter().copied()) {
            self.check_editable(place, function)?;
        }
        let mut uses = Vec::new();
        for name in members.iter().filter_map(|other| other.parameter()?.name) {
            let references = self.model.references_to(name);
            if let Some(key) = references.possible.first() {
                let message = format!("`{}` may be a field's name or the parameter", key.text());
                return Err(reasons::UNRESOLVED_REFERENCE.skip(message).because_of(*key));
            }
            uses.extend(references.definite);
        }
        uses.iter().try_for_each(|name| check_use(*name))?;
        Ok(Flag { members, proposer: member, uses, arguments })
    }

    fn check_editable(&self, place: Node<'p>, function: &str) -> Result<(), Skip> {
        match self.model.project.access_to(place) {
            Access::Editable => Ok(()),
            access => {
                let message =
                    format!("`{function}` is named in {}, which is {}", place.tree().path(), access.describe());
                Err(reasons::NOT_EDITABLE.skip(message).because_of(place))
            }
        }
    }
}

fn check_use(name: Node<'_>) -> Result<(), Skip> {
    let problem = if flow::is_address_taken(name) {
        format!("the address of `{}` is taken", name.text())
    } else if flow::assignment_to(name).is_some() && flow::value_assigned_to(name).is_none() {
        format!("`{}` is assigned a value that has no expression of its own", name.text())
    } else {
        return Ok(());
    };
    Err(reasons::REASSIGNED.skip(problem).because_of(name))
}

fn explain(hindrance: Hindrance<'_>, function: &str) -> Skip {
    let (reason, what, place) = match hindrance {
        Hindrance::UsedAsValue(name) => (reasons::FUNCTION_VALUE, "is used as a value", name),
        Hindrance::SeveralResults(call) => (reasons::SEVERAL_RESULTS, "is called with the results of a call", call),
        Hindrance::Unresolved(name) => (reasons::UNRESOLVED_REFERENCE, "may be used on a value of unknown type", name),
        Hindrance::NoBody(name) => (reasons::FOREIGN_MENTION, "is implemented outside Go", name),
        Hindrance::Handover(value) => {
            (reasons::OUTSIDE_INTERFACE, "may be tied to a library whose source is not at hand", value)
        }
        Hindrance::LibraryMethod(method) => {
            let folder = crate::go::packages::folder_of(method.tree()).rsplit('/').next().unwrap_or_default();
            return reasons::OUTSIDE_INTERFACE
                .skip(format!("an interface ties `{function}` to a method of the library `{folder}`"));
        }
        Hindrance::Obstacle(obstacle) => {
            let reason = match obstacle.kind {
                ObstacleKind::Unparsable => reasons::UNREADABLE_MENTION,
                ObstacleKind::Foreign => reasons::FOREIGN_MENTION,
                ObstacleKind::Reflection => reasons::REFLECTION,
            };
            return reason
                .skip(format!("`{function}` is named in {}", obstacle.kind.describe()))
                .because_of(obstacle.place);
        }
    };
    reason.skip(format!("`{function}` {what}")).because_of(place)
}
