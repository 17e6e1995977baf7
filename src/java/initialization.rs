//! What runs while an object, or an enum's constant, is still being made.

use std::collections::BTreeSet;

use super::members::Origin;
use super::references::delegation;
use super::syntax::{self, enclosing_member, has_modifier, is_code_boundary};
use super::{Answer, Class, Method, Model, Variable};
use crate::source::Node;

impl<'p> Model<'p> {
    /// One of the `uses` of a field that runs on `this` while an object of one of the classes is constructed.
    pub fn use_during_construction(&self, classes: &[Class<'p>], uses: &[Node<'p>]) -> Option<Node<'p>> {
        let is_on_this =
            |node: &Node<'p>| node.field("object").is_none_or(|object| matches!(object.kind(), "this" | "super"));
        let mut early: Vec<Node<'p>> = Vec::new();
        let mut seen: Vec<Method<'p>> = Vec::new();
        for class in classes {
            early.extend(
                class
                    .member_nodes()
                    .filter(|member| member.kind() != "method_declaration" && Class::declared_by(*member).is_none()),
            );
        }
        while let Some(member) = early.pop() {
            if let Some(used) = uses
                .iter()
                .find(|name| is_on_this(name) && member.contains(**name) && member_running(**name) == Some(member))
            {
                return Some(*used);
            }
            let calls = syntax::own_code(member).filter(|node| node.kind() == "method_invocation").filter(is_on_this);
            for callee in
                calls.filter_map(|call| self.callee(call).definite()).filter(|callee| !callee.owner.is_library())
            {
                if !seen.contains(&callee) {
                    seen.push(callee);
                    early.extend(callee.declaration());
                }
            }
        }
        None
    }

    /// A method's body. For a constructor also the initializers, and what an implicit `super()` runs.
    pub fn code_of(&self, method: Method<'p>) -> Vec<Node<'p>> {
        let implicit_super = |constructor: &Method<'p>| {
            let is_implicit = constructor.is_constructor() && constructor.declaration().and_then(delegation).is_none();
            let above =
                self.superclass(constructor.owner)?.class().filter(|class| is_implicit && !class.is_library())?;
            self.constructors(above).into_iter().find(|each| self.parameters(*each).is_empty())
        };
        let own_code = |method: Method<'p>| {
            let is_initializer = |member: &Node<'p>| {
                matches!(member.kind(), "field_declaration" | "block") && !has_modifier(*member, "static")
            };
            let members = method.is_constructor().then(|| method.owner.member_nodes()).into_iter().flatten();
            members.filter(is_initializer).chain(method.body())
        };
        let depth = self.ancestry(method.owner).types.len();
        std::iter::successors(Some(method), implicit_super).take(depth).flat_map(own_code).collect()
    }

    /// Whether one of the calls may run before the constructors of `class` have set its fields.
    pub fn may_run_while_constructing(&self, calls: &[Node<'p>], class: Class<'p>) -> bool {
        let is_on_this = |call: Node<'p>| call.field("object").is_none_or(|object| object.kind() == "this");
        let is_in_constructor = |call: Node<'p>| {
            let member = enclosing_member(call).filter(|member| member.kind() != "method_declaration");
            let is_above = |around: Class<'p>| self.is_subclass(class, around) == Answer::Yes;
            is_on_this(call) && member.and_then(Class::around).is_some_and(is_above)
        };
        let on_this = calls.iter().copied().filter(|call| is_on_this(*call));
        let callers: BTreeSet<Method<'p>> =
            on_this.filter_map(enclosing_member).filter_map(Method::declared_by).collect();
        let hands_this_out = |above: Class<'p>| {
            let bodies = self.constructors(above).into_iter().filter_map(Method::body);
            bodies
                .flat_map(syntax::own_code)
                .any(|node| node.kind() == "this" && syntax::call_with_argument(node).is_some())
        };
        calls.iter().copied().any(is_in_constructor)
            || !calls.is_empty()
                && self
                    .ancestry(class)
                    .classes()
                    .filter(|above| !above.is_library() && !above.is_interface())
                    .any(hands_this_out)
            || callers.into_iter().any(|method| {
                let name = method.name();
                let calls = method.node.tree().mentions(&name).filter_map(Node::parent);
                calls.filter(|outer| outer.kind() == "method_invocation").any(is_in_constructor)
            })
    }

    /// Whether code of an enum may run while its constants are still being made.
    pub fn runs_while_constants_are_made(&self, code: Node<'p>, enumeration: Class<'p>) -> bool {
        let is_construction = |member: Node<'p>| match member.kind() {
            "constructor_declaration" | "block" | "enum_constant" => true,
            kind => kind == "field_declaration" && !syntax::has_modifier(member, "static"),
        };
        let mut members: Vec<Node<'p>> =
            syntax::enclosing_member(code).filter(|_| enumeration.node().contains(code)).into_iter().collect();
        let mut next = 0;
        while let Some(&member) = members.get(next) {
            if is_construction(member) {
                return true;
            }
            let mentions = Some(syntax::name_of(member))
                .filter(|name| !name.is_empty())
                .into_iter()
                .flat_map(|name| code.tree().mentions(name));
            let calls = mentions
                .filter_map(Node::parent)
                .filter(|call| call.kind() == "method_invocation" && enumeration.node().contains(*call));
            for caller in calls
                .filter(|call| syntax::name_of(*call) == syntax::name_of(member))
                .filter_map(syntax::enclosing_member)
            {
                if !members.contains(&caller) {
                    members.push(caller);
                }
            }
            next += 1;
        }
        false
    }

    /// Whether the field could be `final`, if constructors set it. `uses` are its references.
    pub fn can_be_final(&self, field: Variable<'p>, uses: &[Node<'p>]) -> bool {
        let is_read_by_initializer = |name: Node<'p>| {
            let member = name.ancestors().find(|node| node.parent() == field.declaration().parent());
            member.is_some_and(|member| matches!(member.kind(), "field_declaration" | "block"))
        };
        let has_setter = |method: Method<'p>| method.origin == Origin::Setter && method.field() == Some(field);
        !has_modifier(field.declaration(), "volatile")
            && !uses.iter().any(|name| syntax::write_to(*name).is_some() || is_read_by_initializer(*name))
            && !field.owner().into_iter().flat_map(|owner| self.all_own_methods(owner)).any(has_setter)
    }
}

/// `None` where the code is in a function, which runs later.
fn member_running(code: Node<'_>) -> Option<Node<'_>> {
    let member = enclosing_member(code)?;
    let is_in_function = code.ancestors().take_while(|node| *node != member).any(is_code_boundary);
    (!is_in_function).then_some(member)
}
