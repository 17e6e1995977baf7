//! Which enum a group gets: its package, its file and its names, and whether it is there already.

use std::collections::BTreeMap;

use super::flag::Member;
use super::group::Group;
use super::names::{self, Names};
use super::reasons;
use crate::change::Skip;
use crate::go::interfaces::is_of_interface;
use crate::go::naming::{Qualifier, Unnamable};
use crate::go::packages::{File, Package};
use crate::go::{Model, flow, syntax};
use crate::source::{Access, Node, word_offsets};
use crate::transforms::bool_to_enum::EnumNames;

pub struct Enumeration<'p> {
    pub names: Names,
    /// The folder of its package.
    pub scope: String,
    pub place: Place<'p>,
    pub lacks_helper: bool,
    pub existing_helper: Option<Node<'p>>,
    /// For each place that names the enum.
    pub qualifiers: BTreeMap<Node<'p>, Qualifier>,
}

#[derive(Clone, Copy)]
pub enum Place<'p> {
    /// It is there already, and this declares its constants.
    Existing(Node<'p>),
    /// It goes before this declaration, or at the end of this file.
    Before(Node<'p>),
}

struct Planner<'m, 'p> {
    model: &'m Model<'p>,
    group: &'m Group<'p>,
    home: &'m Package<'p>,
    /// The files with a declaration of the group. Whoever calls those sees what they see.
    users: Vec<&'m File<'p>>,
    qualifiers: BTreeMap<Node<'p>, Qualifier>,
    needs_helper: bool,
}

impl<'p> Enumeration<'p> {
    pub fn plan(model: &Model<'p>, group: &Group<'p>, given: Option<&EnumNames>) -> Result<Enumeration<'p>, Skip> {
        let mut homes: Vec<&Package<'p>> = group.members().filter_map(|it| model.package_of(it.function)).collect();
        homes.sort_by_key(|home| (&home.folder, home.name));
        homes.dedup_by(|later, earlier| later.is(earlier));
        let is_api = group.members().any(|member| model.is_api(member.function));
        homes.retain(|home| !is_api || model.is_public(home));

        let planners = homes.into_iter().map(|home| Planner::new(model, group, home));
        let mut planners: Vec<Result<Planner<'_, 'p>, Skip>> = planners.collect();
        planners.sort_by_key(|planner| planner.as_ref().map(Planner::drawbacks).map_err(|_| ()));
        let mut first_skip = None;
        for planner in planners {
            match planner.and_then(|planner| planner.plan(given)) {
                Ok(enumeration) => return Ok(enumeration),
                Err(skip) => _ = first_skip.get_or_insert(skip),
            }
        }
        Err(first_skip.unwrap_or_else(|| reasons::NO_PLACE.skip("the go command builds no package from this file")))
    }
}

impl<'m, 'p> Planner<'m, 'p> {
    fn new(model: &'m Model<'p>, group: &'m Group<'p>, home: &'m Package<'p>) -> Result<Planner<'m, 'p>, Skip> {
        let types = group.members().filter_map(|member| member.parameter()).map(|parameter| parameter.type_node);
        let mut qualifiers = BTreeMap::new();
        for place in types.chain(group.arguments()).chain(group.uses()) {
            let qualifier = model.qualifier_of_package(home, place).map_err(|problem| match problem {
                Unnamable::Hidden => reasons::NAME_CLASH.skip(format!("something else is called `{}` here", home.name)),
                Unnamable::NotImportable => {
                    reasons::NO_PLACE.skip(format!("{} cannot import package `{}`", place.tree().path(), home.name))
                }
            });
            qualifiers.insert(place, qualifier.map_err(|skip| skip.because_of(place))?);
        }
        let mut values = group.arguments().chain(group.uses().filter_map(flow::value_assigned_to));
        let needs_helper = values.any(|value| model.boolean_literal(value).is_none());
        let users = group.members().filter_map(|member| model.file_of(member.function)).collect();
        Ok(Planner { model, group, home, users, qualifiers, needs_helper })
    }

    /// Declarations should need no new import; if some must, implementations depend on the interface.
    fn drawbacks(&self) -> (bool, bool) {
        let needs_import = |member: Member<'p>| {
            member.parameter().and_then(|it| self.qualifiers.get(&it.type_node)).is_some_and(Qualifier::needs_import)
        };
        let is_at_home = |name: Node<'p>| self.model.package_of(name).is_some_and(|package| package.is(self.home));
        let has_interface = self.group.members().any(|it| is_of_interface(it.function) && is_at_home(it.function));
        (self.group.members().any(needs_import), !has_interface)
    }

    fn plan(self, given: Option<&EnumNames>) -> Result<Enumeration<'p>, Skip> {
        let candidates = given.map_or_else(|| self.derived_names(), |given| vec![(Names::given(given), true)]);
        for (names, may_declare) in candidates.iter().filter(|(names, _)| self.can_be_spelled_everywhere(names)) {
            let is_free = |name: &String| self.model.is_free_in(self.home, name);
            let (place, existing_helper) = match self.find_existing(names) {
                Some(constants) => (Place::Existing(constants), self.find_helper(names)),
                None if *may_declare && [&names.type_name, &names.off, &names.on].into_iter().all(is_free) => {
                    (Place::Before(self.choose_place()?), None)
                }
                None => continue,
            };
            let lacks_helper = self.needs_helper && existing_helper.is_none();
            let (Place::Existing(neighbour) | Place::Before(neighbour)) = place;
            if !lacks_helper || is_free(&names.helper()) && self.model.file_of(neighbour).is_some_and(is_editable) {
                let (names, scope) = (names.clone(), self.home.folder.clone());
                return Ok(Enumeration {
                    names,
                    scope,
                    place,
                    lacks_helper,
                    existing_helper,
                    qualifiers: self.qualifiers,
                });
            }
        }
        let wanted = candidates.iter().find(|(_, may_declare)| *may_declare).map_or("", |(names, _)| &names.type_name);
        Err(reasons::NAME_CLASH
            .skip(format!("`{wanted}` or a name that goes with it is taken, or cannot be seen where it is needed")))
    }

    /// In order of preference, each with whether it may be declared anew.
    fn derived_names(&self) -> Vec<(Names, bool)> {
        let leader = self.group.leader;
        let stem = names::stem(leader.name()).unwrap_or_default();
        let is_exported =
            self.is_used_from_other_packages() || self.group.members().any(|it| self.is_exported(it.function));
        vec![
            (Names::from_stem(&stem, is_exported), false),
            (Names::from_stem(&stem, true), false),
            (Names::from_stem(&stem, is_exported), true),
            (Names::from_stem(&(names::capitalized(leader.function.text()) + &stem), is_exported), true),
        ]
    }

    /// In a program, nobody else can get hold of the methods of an unexported type.
    fn is_exported(&self, function: Node<'p>) -> bool {
        let owner = function.parent().and_then(|method| self.model.receiver_type(method)).unwrap_or(function);
        syntax::is_exported(function.text())
            && !is_of_interface(function)
            && (self.home.name != "main" || syntax::is_exported(owner.text()))
    }

    fn is_used_from_other_packages(&self) -> bool {
        self.qualifiers.keys().any(|place| self.model.package_of(*place).is_none_or(|package| !package.is(self.home)))
    }

    fn can_be_spelled_everywhere(&self, names: &Names) -> bool {
        let helper = names.helper();
        let is_visible = |(place, qualifier): (&Node<'p>, &Qualifier)| {
            let needed = if place.field_name() == "type" {
                vec![&names.type_name]
            } else {
                vec![&names.off, &names.on, &helper]
            };
            !qualifier.prefix.is_empty() || needed.into_iter().all(|name| self.model.local_at(name, *place).is_none())
        };
        let is_exported = [&names.type_name, &names.off, &names.on].into_iter().all(|name| syntax::is_exported(name));
        (is_exported || !self.is_used_from_other_packages()) && self.qualifiers.iter().all(is_visible)
    }

    fn is_seen_by_all(&self, file: &File<'p>) -> bool {
        self.users.iter().all(|user| user.always_sees(file))
    }

    /// The one declaration of the name, if all users see it.
    fn find(&self, name: &str) -> Option<Node<'p>> {
        let [only] = self.model.declarations_in(self.home, name)?[..] else { return None };
        self.model
            .file_of(only)
            .is_some_and(|file| self.is_seen_by_all(file))
            .then(|| syntax::top_level_declaration(only))
    }

    /// The constants of an enum that reads as an earlier run would have written it.
    fn find_existing(&self, names: &Names) -> Option<Node<'p>> {
        let (defined, constants) = self.find(&names.type_name).zip(self.find(&names.off))?;
        (code_of(defined) + &code_of(constants) == without_blanks(&names.declaration())).then_some(constants)
    }

    fn find_helper(&self, names: &Names) -> Option<Node<'p>> {
        self.find(&names.helper()).filter(|helper| code_of(*helper) == without_blanks(&names.helper_declaration()))
    }

    fn choose_place(&self) -> Result<Node<'p>, Skip> {
        // Flags of the same name in other files can share the enum only if their builds see it too.
        let parameter = format!("{} bool", self.group.leader.name());
        let has_namesake = |file: &&File<'p>| {
            file.source.text().is_ok_and(|text| word_offsets(text.as_str(), &parameter).next().is_some())
        };
        let namesakes: Vec<&File<'p>> = self.home.files.iter().filter(has_namesake).collect();
        let place = self.place_seen_by(&namesakes).or_else(|| self.place_seen_by(&[]));
        place.ok_or_else(|| {
            reasons::NO_PLACE.skip(format!("no file of package `{}` is part of every build", self.home.name))
        })
    }

    /// Next to the first declaration that uses it, or else at the top of a file that all builds have.
    fn place_seen_by(&self, further: &[&File<'p>]) -> Option<Node<'p>> {
        let is_fit = |file: &File<'p>| {
            is_editable(file) && self.is_seen_by_all(file) && further.iter().all(|it| it.always_sees(file))
        };
        let in_home = |name: &Node<'p>| {
            self.model.package_and_file(name.tree()).is_some_and(|(it, file)| it.is(self.home) && is_fit(file))
        };
        let beside_user = self.group.members().map(|member| member.function).filter(in_home).min();
        let in_other_file = || {
            let mut files: Vec<&File<'p>> = self.home.files.iter().filter(|file| is_fit(file)).collect();
            let has_call = |file: &File<'p>| self.qualifiers.keys().any(|place| place.file() == file.source.id);
            files.sort_by_key(|file| (!has_call(file), file.source.name() == "doc.go"));
            let root = files.into_iter().find_map(|file| file.source.tree().ok())?.root();
            root.children().find(|it| !matches!(it.kind(), "package_clause" | "import_declaration")).or(Some(root))
        };
        beside_user.map(syntax::top_level_declaration).or_else(in_other_file)
    }
}

fn is_editable(file: &File<'_>) -> bool {
    file.source.access() == Access::Editable
}

fn code_of(node: Node<'_>) -> String {
    syntax::tokens(node).collect()
}

fn without_blanks(text: &str) -> String {
    text.split_whitespace().collect()
}
