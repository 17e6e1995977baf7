//! Frameworks that call accessors by reflection, and count on getting the collection itself.

use heck::ToUpperCamelCase;

use super::FACTS;
use crate::java::mentions::Reach;
use crate::java::syntax::{self, annotations};
use crate::java::{Class, Method, Model, Variable};
use crate::source::Node;

impl<'p> Model<'p> {
    /// The annotation or the call that shows a framework to fill, track or share the collection in
    /// the field through `accessor`.
    pub fn framework_using(&self, field: Variable<'p>, accessor: Option<Method<'p>>) -> Option<Node<'p>> {
        let owner = field.owner()?;
        let own = accessor.map(|method| method.node);
        let classes = || owner.and_outers().chain(self.ancestry(owner).classes().collect::<Vec<_>>()).map(Class::node);
        let nearby = || classes().chain(owner.member_nodes());
        let is_setter = |method: &Method<'p>| method.name() == format!("set{}", field.name().to_upper_camel_case());
        // A binder falls back on the getter only where it has no other way in.
        let is_only_way_in = accessor.is_some_and(|method| method.name().starts_with("get"))
            && !self.all_own_methods(owner).iter().any(is_setter);
        let by_binder = || self.annotation_from("json", nearby()).or_else(|| self.deserialization_of(owner));
        self.annotation_from("providers", own.into_iter())
            .or_else(|| self.annotation_from("persistence", nearby()))
            .or_else(|| self.annotation_from("binding", nearby()))
            .or_else(|| is_only_way_in.then(by_binder).flatten())
    }

    /// The first annotation whose name is in the set, or lies in a package of the set.
    fn annotation_from(&self, set: &str, declarations: impl Iterator<Item = Node<'p>>) -> Option<Node<'p>> {
        // Resolving a name costs far more than a look at the file's text.
        let may_use = |annotation: &Node<'p>| {
            let mut packages = FACTS.words(set).map(|name| name.rsplit_once('.').map_or(name, |(package, _)| package));
            packages.any(|package| annotation.tree().text().contains(package))
        };
        declarations.flat_map(annotations).filter(|annotation| annotation.text() != "@Override").filter(may_use).find(
            |annotation| {
                let names = self.possible_names(&self.annotation_type(*annotation), *annotation);
                names.iter().any(|name| FACTS.has_or_encloses(set, name))
            },
        )
    }

    /// `mapper.readValue(text, Order.class)` or `@RequestBody Order order`, also for a class that holds this one.
    fn deserialization_of(&self, class: Class<'p>) -> Option<Node<'p>> {
        let is_reading = |text: &str| {
            FACTS.words("json-readers").any(|reader| text.contains(reader)) || text.contains("RequestBody")
        };
        let reading = |mention: Node<'p>| {
            let mut around = mention.ancestors().take_while(|node| !node.kind().ends_with("statement")).take(8);
            around.find(|node| match node.kind() {
                "method_invocation" => FACTS.has("json-readers", syntax::name_of(*node)),
                kind => {
                    kind == "formal_parameter" && self.annotation_from("json-parameters", [*node].into_iter()).is_some()
                }
            })
        };
        let read_directly = |name: &str| {
            let trees = self.trees_mentioning(name, Reach::Everywhere, is_reading).into_iter();
            trees.flat_map(|tree| tree.mentions(name)).filter(|node| node.kind() == "type_identifier").find_map(reading)
        };
        let mut signs = ["jackson", "RequestBody"].into_iter();
        if class.is_local() || signs.all(|word| self.project.files_mentioning(word).is_empty()) {
            return None;
        }
        read_directly(class.name()).or_else(|| {
            let trees = self.trees_mentioning(class.name(), Reach::Everywhere, |_| true).into_iter();
            let members = trees.flat_map(|tree| tree.mentions(class.name())).filter_map(syntax::enclosing_member);
            let holders = members.filter(|member| member.kind() == "field_declaration").filter_map(Class::around);
            holders.filter(|holder| !holder.is_local()).find_map(|holder| read_directly(holder.name()))
        })
    }
}
