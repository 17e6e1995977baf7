//! The lambdas and method references that implement an interface's method.

use std::borrow::Cow;
use std::collections::BTreeSet;

use super::mentions::{Reach, identifier_at};
use super::{Class, Method, Model, Type, Variable, syntax};
use crate::memo::Memo;
use crate::source::{Node, word_offsets};

#[derive(Default)]
pub struct Caches<'p> {
    functions: Memo<Method<'p>, Vec<Node<'p>>>,
    identifiers: Memo<(String, Reach<'p>), Vec<Node<'p>>>,
}

impl<'p> Model<'p> {
    /// The lambdas and method references that implement an abstract method, or may do so.
    pub fn functions_implementing(&self, method: Method<'p>) -> Vec<Node<'p>> {
        if !method.owner.is_interface() || !method.is_abstract() {
            return Vec::new();
        }
        self.lambdas.functions.get(method, || self.find_functions(method))
    }

    fn find_functions(&self, method: Method<'p>) -> Vec<Node<'p>> {
        let mut interfaces = self.subclasses(method.owner).definite;
        interfaces.push(method.owner);
        interfaces.retain(|class| class.is_interface() && self.functional_method(*class) == Some(method));
        let leading: Vec<(Cow<'p, str>, bool)> =
            interfaces.iter().flat_map(|interface| self.names_leading_to(*interface)).collect();
        let names: BTreeSet<&str> = leading.iter().map(|(name, _)| &**name).collect();
        // A local is used only in the member that declares it, which names the interface itself.
        let searched: BTreeSet<&str> =
            leading.iter().filter(|(_, is_local)| !is_local).map(|(name, _)| &**name).collect();
        let mentions = searched.into_iter().flat_map(|name| self.identifiers_near_functions(name, Reach::Everywhere));
        let members: BTreeSet<Node<'p>> =
            mentions.filter_map(syntax::enclosing_member).filter(may_hold_function).collect();
        let arity = self.parameter_types(method).len();
        let may_implement = |function: &Node<'p>| {
            let fits = match function.kind() {
                "lambda_expression" => {
                    function.field("parameters").is_some_and(|list| Variable::parameters(list).len() == arity)
                }
                kind => kind == "method_reference",
            };
            fits && match self.type_of(*function) {
                Type::Class(target, _) => interfaces.contains(&target),
                Type::Unknown => self.may_take_one_of(*function, &interfaces, &names),
                _ => false,
            }
        };
        members.into_iter().flat_map(Node::descendants).filter(may_implement).collect()
    }

    /// A function of unknown type can be of one of the interfaces only if its statement leads to them.
    fn may_take_one_of(&self, function: Node<'p>, interfaces: &[Class<'p>], names: &BTreeSet<&str>) -> bool {
        let is_whole = |node: &Node<'p>| node.kind().ends_with("_declaration") || node.kind() == "expression_statement";
        let area = function.ancestors().find(is_whole).unwrap_or(function);
        let involves = |known: Type<'p>| {
            known.arguments().iter().any(|argument| argument.class().is_some_and(|class| interfaces.contains(&class)))
        };
        let receiver = syntax::call_with_argument(function).and_then(|(call, _)| call.field("object"));
        names.iter().any(|name| word_offsets(area.text(), name).next().is_some())
            || receiver.is_some_and(|receiver| involves(self.type_of(receiver)))
    }

    /// The interface's own name, and those of the declarations whose signatures have it. Code
    /// that uses none of them cannot ask for a lambda of that type. Each comes with whether it is a local's.
    fn names_leading_to(&self, interface: Class<'p>) -> Vec<(Cow<'p, str>, bool)> {
        let (mut names, mut carriers) = (Vec::new(), vec![interface]);
        let mut followed = 0;
        while let Some(&carrier) = carriers.get(followed) {
            followed += 1;
            names.push((carrier.name().into(), false));
            let mentions = self.identifiers_near_functions(carrier.name(), self.reach_of_class(carrier));
            for mention in mentions.filter(|name| name.kind() == "type_identifier") {
                let declares = |node: &Node<'p>| node.kind().ends_with("_declaration") || node.kind() == "block";
                let Some(declaration) = mention.ancestors().find(declares) else { continue };
                names.extend(self.names_declared_by(declaration));
                let further = self.class_carrying(mention, declaration);
                carriers.extend(further.filter(|class| !class.is_anonymous() && !carriers.contains(class)));
            }
        }
        names
    }

    /// With those of the accessors that Lombok makes for a field.
    fn names_declared_by(&self, declaration: Node<'p>) -> Vec<(Cow<'p, str>, bool)> {
        let is_local = declaration.kind() == "local_variable_declaration";
        let written =
            declaration.fields("declarator").chain([declaration]).map(syntax::name_of).filter(|name| !name.is_empty());
        let owner = Class::around(declaration).filter(|_| declaration.kind() == "field_declaration");
        let generated = owner.into_iter().flat_map(|owner| self.lombok_members(owner));
        let with_field = generated.filter(|method| {
            self.parameters(*method).into_iter().chain(method.field()).any(|field| field.declaration() == declaration)
        });
        written.map(|name| (name.into(), is_local)).chain(with_field.map(|method| (method.name(), false))).collect()
    }

    /// The class whose users meet the mentioned type without naming it or the declaration: one that gives it
    /// to a supertype, or an interface whose lambdas take or return it.
    fn class_carrying(&self, mention: Node<'p>, declaration: Node<'p>) -> Option<Class<'p>> {
        let is_argument = || {
            mention
                .ancestors()
                .take_while(|node| *node != declaration)
                .any(|node| matches!(node.kind(), "type_arguments" | "type_bound"))
        };
        match Method::declared_by(declaration) {
            Some(method) => Some(method.owner)
                .filter(|owner| method.is_abstract() && self.functional_method(*owner) == Some(method)),
            None => Class::declared_by(declaration).filter(|_| is_argument()),
        }
    }

    /// The identifiers of that name, less those in bodies whose member has no function, which stay unparsed.
    fn identifiers_near_functions(&self, name: &str, reach: Reach<'p>) -> impl Iterator<Item = Node<'p>> {
        self.lambdas
            .identifiers
            .get((name.to_owned(), reach), || self.find_identifiers_near_functions(name, reach))
            .into_iter()
    }

    fn find_identifiers_near_functions(&self, name: &str, reach: Reach<'p>) -> Vec<Node<'p>> {
        let mut places = self.places_of(name, reach, |_, _| true);
        places.retain(|(tree, offset)| {
            let is_code = |node: &Node<'p>| matches!(node.kind(), "block" | "constructor_body");
            let node = Some(tree.outline_node_at(*offset)).filter(is_code).unwrap_or_else(|| tree.node_at(*offset));
            let body = [node].into_iter().chain(node.ancestors_past_operators()).filter(is_code).last();
            body.and_then(syntax::enclosing_member).is_none_or(|member| may_hold_function(&member))
        });
        places.into_iter().filter_map(|(tree, offset)| identifier_at(tree, offset, name)).collect()
    }
}

fn may_hold_function(member: &Node<'_>) -> bool {
    member.kind() != "import_declaration" && (member.text().contains("->") || member.text().contains("::"))
}
