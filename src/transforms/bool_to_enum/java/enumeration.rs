//! The enum of a group: its names, the class that holds it, and how each place spells it.

use std::collections::BTreeSet;

use super::flag::Parameter;
use super::group::Group;
use super::{names, overloads, reasons, uses};
use crate::change::{Change, Edit, NewName, Skip};
use crate::java::naming::{file_scope, is_keyword};
use crate::java::{Class, Model, Variable, Visibility, layout, syntax};
use crate::source::Node;
use crate::transforms::bool_to_enum::{EnumNames, Options};

const STATICS_IN_INNER_CLASSES_SINCE: u32 = 16;

pub struct Enumeration<'p> {
    pub name: String,
    /// For false and for true.
    pub constants: [String; 2],
    /// The class that it is a member of.
    host: Class<'p>,
    visibility: Visibility,
    place: Place<'p>,
}

#[derive(Clone, Copy)]
enum Place<'p> {
    /// An earlier run or another flag made it.
    Existing(Class<'p>),
    /// It is to be declared before this member, as the enum of that rank among the member's flags.
    Before(Node<'p>, usize),
}

impl<'p> Enumeration<'p> {
    pub fn for_group(
        model: &Model<'p>,
        group: &Group<'_, 'p>,
        options: &Options,
        typed: Option<&str>,
    ) -> Result<Enumeration<'p>, Skip> {
        let (names, constants, is_chosen) = wanted_names(group, options, typed)?;
        let reuse = |class: Class<'p>| {
            let is_alike = class.fields().filter(|field| field.is_enum_constant()).map(Variable::name).eq(&constants);
            let is_free = model.project.may_edit(class.node())
                && !group.flags.iter().any(|flag| overloads::is_overloaded_on(model, flag, class));
            let host = class.outer().filter(|_| is_alike && is_free && !class.is_local())?;
            let visibility = visibility_in(model, host, group)?.max(class.visibility());
            let can_widen = visibility == class.visibility()
                || syntax::annotations(class.node()).next().is_none() && !is_hiding_if_widened(model, class);
            can_widen.then(|| Enumeration {
                name: class.name().to_owned(),
                constants: constants.clone(),
                host,
                visibility,
                place: Place::Existing(class),
            })
        };
        // The flag may be handed on to a method that has its enum already.
        let handed_to = group
            .parameters()
            .flat_map(|parameter| model.uses_of(parameter.variable))
            .filter_map(|name| uses::conversion(model, name));
        let mut handed_to = handed_to.filter(|(whole, class)| {
            syntax::call_with_argument(*whole).is_some() && (!is_chosen || names.contains(&class.name().to_owned()))
        });
        if let Some(existing) =
            handed_to.find_map(|(_, class)| reuse(class).filter(|_| !serves_another_flag(model, group, class)))
        {
            return Ok(existing);
        }
        let (host, visibility) =
            hosts(model, group).find_map(|host| Some((host, visibility_in(model, host, group)?))).ok_or_else(|| {
                reasons::NOT_ACCESSIBLE.skip(format!(
                    "not every caller could name an enum in `{}`",
                    group.anchor().method.owner.qualified_name()
                ))
            })?;
        let declare = |name: &String| {
            let is_shadowed = model.variable_named(name, host.body()).is_some() || model.would_capture(host, name);
            let place = place_in(model, host, group).filter(|_| !is_shadowed)?;
            Some(Enumeration { name: name.clone(), constants: constants.clone(), host, visibility, place })
        };
        let visible = |name: &String| model.type_named(name, host.body())?.class();
        let found = names.iter().find_map(|name| visible(name).and_then(reuse).or_else(|| declare(name)));
        found.ok_or_else(|| {
            reasons::NAME_CLASH
                .skip(format!("`{}` is taken in `{}`", names.join("` and `"), host.name()))
                .because_of(host.node())
        })
    }

    /// As the user would type it in review.
    pub fn as_typed(&self) -> String {
        format!("{}:{}", self.name, self.constants.join(","))
    }

    pub fn existing(&self) -> Option<Class<'p>> {
        match self.place {
            Place::Existing(class) => Some(class),
            Place::Before(..) => None,
        }
    }

    fn qualified_name(&self) -> String {
        format!("{}.{}", self.host.qualified_name(), self.name)
    }

    /// Declares the enum, or widens the one that exists. Changes that do so alike share the edit.
    pub fn declare(&self, model: &Model<'p>, change: &mut Change) {
        let modifier = if self.host.is_interface() { "" } else { self.visibility.prefix() };
        let edit = match self.place {
            Place::Existing(class) if class.visibility() == self.visibility => return,
            Place::Existing(class) => {
                let keyword = class.node().child_of_kind("enum").unwrap_or(class.node());
                Edit::replace(keyword.tree().span(class.node().start()..keyword.start()), modifier)
            }
            Place::Before(member, rank) => self.declaration(member, rank, modifier),
        };
        let meaning = Some(format!("{}: {}", edit.span.range.start, edit.text));
        change.new_names.push(NewName {
            scope: format!("{} in {}", self.host.qualified_name(), self.host.node().tree().path()),
            name: self.name.clone(),
            meaning,
        });
        change.edits.push(edit.shared());
        let heirs = (self.visibility != Visibility::Private).then(|| model.subclasses(self.host).definite);
        let scopes: BTreeSet<String> =
            heirs.into_iter().flatten().chain([self.host]).map(|class| file_scope(class.node().tree())).collect();
        change.new_names.extend(scopes.into_iter().map(|scope| NewName {
            scope,
            name: self.name.clone(),
            meaning: Some(self.qualified_name()),
        }));
    }

    fn declaration(&self, member: Node<'p>, rank: usize, modifier: &str) -> Edit {
        let (tree, first) = (member.tree(), layout::with_leading_comments(member));
        let (head, [off, on]) = (format!("{modifier}enum {}", self.name), &self.constants);
        if !layout::starts_line(first) {
            return Edit::before(first, format!("{head} {{ {off}, {on} }} "));
        }
        let (indent, unit, line) =
            (layout::indentation(member), layout::indent_unit(self.host.body()), tree.line_start(first.start()));
        let body = match layout::has_braces_on_own_lines(self.host.body()) {
            true => format!("\n{indent}{{\n{indent}{unit}{off},\n{indent}{unit}{on}\n{indent}}}"),
            false => format!(" {{ {off}, {on} }}"),
        };
        let line_above = tree.text()[tree.line_start(line.saturating_sub(1))..line].trim();
        if !line_above.is_empty() && !line_above.ends_with('{') {
            return Edit::insert(tree.file(), line, format!("\n{indent}{head}{body}\n\n"));
        }
        // Any offset in the indentation gives the same text, and enums at different ones do not conflict.
        let shared = indent.bytes().zip(layout::indentation(first).bytes()).take_while(|(one, other)| one == other);
        let (before, after) = indent.split_at(shared.count().min(rank));
        Edit::insert(tree.file(), line + before.len(), format!("{after}{head}{body}\n\n{before}"))
    }

    /// The enum's name at a node: plain where it is in scope or can be imported from another package.
    pub fn spell(&self, model: &Model<'p>, at: Node<'p>, change: &mut Change) -> Option<String> {
        let visible = model.type_named(&self.name, at);
        let is_free = visible.is_none() && model.variable_named(&self.name, at).is_none();
        let inherits = |class: Class<'p>| {
            let ancestry = model.ancestry(class);
            let is_passed_down = self.visibility >= Visibility::Protected
                || self.visibility == Visibility::Package
                    && ancestry.classes().all(|between| {
                        between.is_interface()
                            || model.in_same_package(between.node(), at)
                            || !model.ancestry(between).classes().any(|above| above == self.host)
                    });
            class == self.host || is_passed_down && ancestry.classes().any(|above| above == self.host)
        };
        let is_in_scope = match visible {
            Some(visible) => self.existing().is_some() && visible.class() == self.existing(),
            None => is_free && model.classes_at(at).any(inherits),
        };
        let is_distant = self.visibility == Visibility::Public && !model.in_same_package(self.host.node(), at);
        let is_worth_importing = || is_distant && !names::is_wanted_in(at.tree().text(), &self.name);
        if is_in_scope || is_free && is_worth_importing() && model.import(&self.qualified_name(), at, change) {
            return Some(self.name.clone());
        }
        Some(format!("{}.{}", model.spell_class(self.host, at, change)?, self.name))
    }

    /// A comment is no reason for an import.
    pub fn spell_in_comment(&self, model: &Model<'p>, at: Node<'p>) -> String {
        let mut trial = Change::default();
        self.spell(model, at, &mut trial).filter(|_| trial.imports.is_empty()).unwrap_or_else(|| self.qualified_name())
    }
}

/// The type's names in order of preference, the constants, and whether the user chose them.
fn wanted_names(
    group: &Group<'_, '_>,
    options: &Options,
    typed: Option<&str>,
) -> Result<(Vec<String>, [String; 2], bool), Skip> {
    let leader = group.leader.named_after;
    let configured = || {
        [leader].into_iter().chain(group.parameters()).find_map(|each| options.names.get(each.variable.name()).cloned())
    };
    let typed = typed
        .map(|typed| EnumNames::try_from(typed.to_owned()))
        .transpose()
        .map_err(|problem| reasons::NAME_CLASH.skip(problem))?;
    let default_constants = ["OFF".to_owned(), "ON".to_owned()];
    if let Some(EnumNames { type_name, constants }) = typed.or_else(configured) {
        let constants = constants.unwrap_or(default_constants);
        let keyword = constants.iter().chain([&type_name]).find(|name| is_keyword(name)).cloned();
        return match keyword {
            Some(keyword) => Err(reasons::NAME_CLASH.skip(format!("`{keyword}` is a keyword"))),
            None => Ok((vec![type_name], constants, true)),
        };
    }
    let name = names::type_name(&names::stem(leader.variable.name()).unwrap_or_default());
    let longer = format!("{}{name}", names::capitalized(&leader.method.name()));
    Ok((vec![name, longer], default_constants, false))
}

/// The classes that could hold the enum, the nearest to the leading flag first.
fn hosts<'p>(model: &Model<'p>, group: &Group<'_, 'p>) -> impl Iterator<Item = Class<'p>> {
    let owners =
        group.leader.parameters.iter().copied().chain(group.parameters()).map(|parameter| parameter.method.owner);
    owners.flat_map(Class::and_outers).filter(|class| {
        let allows_enums = class.is_static() || model.level(class.node().tree()) >= STATICS_IN_INNER_CLASSES_SINCE;
        allows_enums && !class.and_outers().any(Class::is_local)
    })
}

/// The visibility that an enum in `host` needs, if every user of the group can name it there.
fn visibility_in<'p>(model: &Model<'p>, host: Class<'p>, group: &Group<'_, 'p>) -> Option<Visibility> {
    let methods = || group.parameters().map(|parameter| parameter.method);
    let users =
        || methods().map(|method| method.node).chain(group.flags.iter().flat_map(|flag| flag.calls.iter().copied()));
    let is_public = |class: Class<'p>| {
        class.effective_visibility() >= Visibility::Protected && model.is_exported(class.node().tree())
    };
    let would_hide_api = !is_public(host)
        && methods().any(|method| {
            method.is_api()
                && is_public(method.owner)
                && !model.ancestry(method.owner).classes().any(|above| above == host)
        });
    let can_name_host = |user: Node<'p>| {
        host.and_outers().all(|class| model.can_access_class(class, user))
            && (!host.package().is_empty() || model.in_same_package(host.node(), user))
    };
    if would_hide_api || !users().all(can_name_host) || !is_on_class_paths(model, host, group) {
        return None;
    }
    // Implementing an interface makes a method public without making it any easier to reach.
    let declared =
        methods().map(|method| if method.owner.is_local() { Visibility::Private } else { method.visibility }).max()?;
    let least = if host.is_interface() { Visibility::Public } else { declared };
    [least, least.max(Visibility::Package), Visibility::Public]
        .into_iter()
        .find(|visibility| users().all(|user| model.can_access_member_type(*visibility, host, user)))
}

/// Only a source root that already uses a method from the host's is known to be compiled against it.
fn is_on_class_paths<'p>(model: &Model<'p>, host: Class<'p>, group: &Group<'_, 'p>) -> bool {
    let root_of = |node: Node<'p>| model.source_root(node.tree());
    let home = root_of(host.node());
    let (mut needed, mut known) = (BTreeSet::new(), BTreeSet::from([home]));
    for flag in &group.flags {
        let roots = flag
            .parameters
            .iter()
            .map(|parameter| parameter.method.node)
            .chain(flag.calls.iter().copied())
            .map(root_of);
        let is_declared_at_home = flag.parameters.iter().all(|parameter| {
            model.ancestry(parameter.method.owner).classes().any(|above| root_of(above.node()) == home)
        });
        if is_declared_at_home && model.is_exported(host.node().tree()) {
            known.extend(roots)
        } else {
            needed.extend(roots)
        }
    }
    needed.difference(&known).all(|root| known.iter().any(|main| model.is_test_root_of(root, main)))
}

/// A private enum that becomes visible is inherited, and may hide what a subclass means by its name.
fn is_hiding_if_widened<'p>(model: &Model<'p>, existing: Class<'p>) -> bool {
    let heirs = existing.outer().into_iter().flat_map(|host| model.subclasses(host).definite);
    heirs
        .into_iter()
        .any(|heir| model.type_named(existing.name(), heir.body()).is_some_and(|other| other.class() != Some(existing)))
}

/// Before the first member that uses the enum, or the first overload of that.
fn place_in<'p>(model: &Model<'p>, host: Class<'p>, group: &Group<'_, 'p>) -> Option<Place<'p>> {
    let members = || host.member_nodes().filter(|member| member.kind() != "enum_constant");
    let parameter_in = |member: Node<'p>| group.parameters().find(|parameter| member.contains(parameter.method.node));
    let Some((user, parameter)) = members().find_map(|member| Some((member, parameter_in(member)?))) else {
        return members().next().map(|first| Place::Before(first, 0));
    };
    let is_overload = |member: Node<'p>| {
        user.field("parameters").is_some()
            && member.kind() == user.kind()
            && syntax::name_of(member) == syntax::name_of(user)
    };
    let rank = (0..parameter.position).filter_map(|earlier| Parameter::at(model, parameter.method, earlier)).count();
    members().find(|member| *member == user || is_overload(*member)).map(|member| Place::Before(member, rank))
}

/// Two flags of one method would be easy to mix up if they had one type.
fn serves_another_flag<'p>(model: &Model<'p>, group: &Group<'_, 'p>, existing: Class<'p>) -> bool {
    let converts = |other| {
        model
            .uses_of(other)
            .into_iter()
            .any(|name| uses::conversion(model, name).is_some_and(|(_, class)| class == existing))
    };
    group.parameters().any(|own| {
        let mut others = model.parameters(own.method).into_iter().filter(|other| *other != own.variable);
        others.any(|other| model.type_of_variable(other).class() == Some(existing) || converts(other))
    })
}
