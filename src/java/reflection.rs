//! Strings and look-ups that may find a member at run time.

use std::sync::{Arc, LazyLock};

use regex::Regex;

use super::Variable;
use super::mentions::{ObscureMention, Obscurity, Reach};
use super::syntax::{self, name_of};
use super::{Answer, Class, Method, Model, Type};
use crate::memo::Memo;
use crate::source::{Language, Node, Tree, word_offsets};

/// Methods that find a member by its name, in the standard library and in common helpers.
const LOOKUPS: &str = "findGetter findMethod findSetter findSpecial findStatic findVarHandle findVirtual getDeclaredField \
    getDeclaredMethod getField getMethod invokeMethod setField";

/// Words that show a file to go through methods, whose names it may then compare.
const LISTINGS: &str = "InvocationHandler MethodInterceptor getDeclaredMethods getMethods newProxyInstance";

/// The start of a string such as `"(IZ)V"`, which code that writes or reads bytecode has.
static DESCRIPTOR: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r#""\([BCDFIJSZ\[]*(?:L[a-z]\w*/|\)(?:[BCDFIJSVZ]"|\[|L[a-z]))"#).expect("a fixed pattern")
});

#[derive(Default)]
pub struct Caches<'p> {
    strings: Memo<String, Arc<[(&'p Tree, usize)]>>,
    may_reflect: Memo<Node<'p>, bool>,
    reflects: Memo<Node<'p>, bool>,
    mentions: Memo<(String, Class<'p>), Vec<ObscureMention>>,
}

impl<'p> Model<'p> {
    /// Strings that may name a member of `owner` to reflection, to an annotation or in an expression language.
    pub fn reflective_mentions(&self, name: &str, owner: Class<'p>) -> Vec<ObscureMention> {
        self.reflection.mentions.get((name.to_owned(), owner), || {
            let places = self.reflection.strings.get(name.to_owned(), || self.strings_naming(name).into());
            let knowing = self.project.files_mentioning(owner.top_level().name());
            let knows_owner = |tree: &Tree| knowing.binary_search_by_key(&tree.file(), |file| file.id).is_ok();
            // A look at the file spares parsing most of the bodies that hold such a string.
            let is_worth_parsing = |(tree, offset): &&(&'p Tree, usize)| {
                let body = Some(tree.outline_node_at(*offset))
                    .filter(|node| node.is_deferred() && node.kind() != "element_value_array_initializer");
                body.is_none_or(|body| body.text().contains('@')) || knows_owner(tree) || self.may_reflect(tree)
            };
            let holders =
                places.iter().filter(is_worth_parsing).filter_map(|(tree, offset)| tree.node_at(*offset).parent());
            let literals = holders.filter(|node| node.kind() == "string_literal");
            literals
                .filter(|literal| self.may_be_reflective(*literal, name, knows_owner(literal.tree()), owner))
                .map(mention)
                .collect()
        })
    }

    /// Whether the file has any of the words that `may_be_reflective` goes by.
    fn may_reflect(&self, tree: &'p Tree) -> bool {
        static SIGNS: LazyLock<Regex> = LazyLock::new(|| {
            let words = format!("{LOOKUPS} {LISTINGS} getName parseExpression java.lang.reflect").replace(' ', "|");
            Regex::new(&format!("{words}|{}", DESCRIPTOR.as_str())).expect("a fixed pattern")
        });
        self.reflection.may_reflect.get(tree.root(), || SIGNS.is_match(tree.text()))
    }

    /// Those that are the name, or have it as a call or after a qualifier.
    fn strings_naming(&self, name: &str) -> Vec<(&'p Tree, usize)> {
        let is_quoted = |text: &str, offset: usize| {
            let (before, after) = (&text[..offset], &text[offset + name.len()..]);
            let is_in_string = || before.rsplit('\n').next().is_some_and(|line| line.contains('"'));
            before.ends_with('"') && after.starts_with('"')
                || before.ends_with(['.', '#', '"', '@']) && after.starts_with(['(', '"']) && is_in_string()
        };
        let may_be_evaluated = |text: &str, offset: usize| {
            text[offset + name.len()..].starts_with('"')
                || is_near_annotation(text, offset)
                || text[..offset].rsplit('\n').take(2).any(|line| line.contains("parseExpression"))
        };
        let mut places = Vec::new();
        for file in self.project.files_quoting(name).into_iter().filter(|file| file.language() == Some(Language::Java))
        {
            let text = file.text().map_or("", |text| text.as_str());
            let offsets =
                file.code_offsets(name).into_iter().filter(|&at| is_quoted(text, at) && may_be_evaluated(text, at));
            places.extend(offsets.filter_map(|offset| Some((file.tree().ok()?, offset))));
        }
        places
    }

    fn may_be_reflective(&self, literal: Node<'p>, name: &str, knows_owner: bool, owner: Class<'p>) -> bool {
        let is_whole = literal.text().len() == name.len() + 2;

        if let Some(annotation) = literal.ancestors().take(5).find(|node| node.kind() == "annotation") {
            return !self.annotation_is(annotation, "java.lang.SuppressWarnings") && (!is_whole || knows_owner);
        }
        match syntax::call_with_argument(literal).map(|(call, _)| call) {
            call if !is_whole => call.is_some_and(|call| name_of(call) == "parseExpression"),
            Some(call) if is_lookup(name_of(call)) => {
                self.searched_class(call).is_none_or(|searched| self.may_share_members(searched, owner))
            }
            // The project's or a library's helper may do the look-up.
            Some(call)
                if knows_owner && !self.callee(call).definite().is_some_and(|method| self.cannot_look_up(method)) =>
            {
                true
            }
            _ => {
                self.is_compared_with_member_name(literal)
                    || self.finds_members_by_variable(literal.tree().root())
                    || self.is_constant_for_look_ups(literal)
            }
        }
    }

    /// A standard method, or one that only hands its arguments to such.
    fn cannot_look_up(&self, method: Method<'p>) -> bool {
        let is_standard = |method: Method<'p>| method.owner.package().starts_with("java.");
        let is_harmless = |code: Node<'p>| match code.kind() {
            "method_invocation" => self.callee(code).definite().is_some_and(is_standard),
            kind => !matches!(
                kind,
                "object_creation_expression"
                    | "explicit_constructor_invocation"
                    | "assignment_expression"
                    | "return_statement"
            ),
        };
        is_standard(method)
            || method.body().is_some_and(|body| !self.may_reflect(body.tree()) && body.descendants().all(is_harmless))
    }

    /// Whether the literal is the value of a field that a file which finds members by variables may use.
    fn is_constant_for_look_ups(&self, literal: Node<'p>) -> bool {
        let field =
            literal.parent().filter(|parent| parent.kind() == "variable_declarator").and_then(Variable::declared_by);
        field.zip(field.and_then(Variable::owner)).is_some_and(|(field, owner)| {
            let knows_class = |text: &str| word_offsets(text, owner.name()).next().is_some();
            let users =
                self.trees_mentioning(field.name(), Reach::of(field.visibility(), field.identifier()), knows_class);
            users.into_iter().any(|tree| self.may_reflect(tree) && self.finds_members_by_variable(tree.root()))
        })
    }

    /// A call that makes a proxy of the interface, whose handler sees the arguments as objects.
    pub fn proxy_of(&self, interface: Class<'p>) -> Option<Node<'p>> {
        let calls = interface.is_interface().then(|| self.calls_named("newProxyInstance", Reach::Everywhere))?;
        let names_it = |node: Node<'p>| {
            node.kind() == "class_literal" && self.class_in_literal(node).and_then(|it| it.class()) == Some(interface)
        };
        calls
            .iter()
            .copied()
            .find(|call| syntax::arguments(*call).get(1).is_some_and(|list| list.descendants().any(names_it)))
    }

    /// As in `"init".equals(method.getName())`, or in a switch on such a name.
    fn is_compared_with_member_name(&self, literal: Node<'p>) -> bool {
        let comparison = literal
            .ancestors()
            .take(4)
            .find(|node| node.kind() == "switch_expression")
            .and_then(|switch| switch.field("condition"));
        let comparison =
            comparison.or_else(|| literal.ancestors().take(5).filter(|node| node.kind() == "method_invocation").last());
        let mut calls = comparison.into_iter().flat_map(Node::descendants).filter(|call| name_of(*call) == "getName");
        calls.any(|call| {
            call.field("object")
                .is_some_and(|named| self.extends(&self.type_of(named), "java.lang.reflect.Member") != Answer::No)
        })
    }

    /// Whether a string anywhere in the file could end up as the name of a member.
    fn finds_members_by_variable(&self, root: Node<'p>) -> bool {
        self.reflection.reflects.get(root, || {
            let calls = LOOKUPS.split(' ').flat_map(|lookup| root.tree().mentions(lookup)).filter_map(Node::parent);
            let takes_variable = |arguments: Vec<Node<'p>>| {
                arguments.iter().any(|argument| {
                    argument.kind() != "string_literal"
                        && self.extends(&self.type_of(*argument), "java.lang.String") != Answer::No
                })
            };
            let handles_methods = root.text().contains("java.lang.reflect") && syntax::has_identifier(root, "Method");
            handles_methods
                || DESCRIPTOR.is_match(root.text())
                || calls.map(syntax::arguments).any(takes_variable)
                || LISTINGS.split(' ').any(|word| syntax::has_identifier(root, word))
        })
    }

    /// The class literal that a look-up is called on, or has as its first argument.
    pub(super) fn searched_class(&self, lookup: Node<'p>) -> Option<Class<'p>> {
        let first = syntax::arguments(lookup).first().copied().filter(|_| name_of(lookup).starts_with("find"));
        lookup.field("object").into_iter().chain(first).find_map(|literal| self.class_in_literal(literal))?.class()
    }

    fn may_share_members(&self, one: Class<'p>, other: Class<'p>) -> bool {
        self.is_subclass(one, other) != Answer::No || self.is_subclass(other, one) != Answer::No
    }

    /// The type of `String.class` or `Boolean.TYPE`.
    pub(super) fn class_in_literal(&self, literal: Node<'p>) -> Option<Type<'p>> {
        match literal.kind() {
            "class_literal" => literal.children().next().map(|written| self.resolve_type(written)),
            _ => self
                .type_of(literal.field("object").filter(|_| literal.text().ends_with(".TYPE"))?)
                .unboxed()
                .map(Type::Primitive),
        }
    }
}

pub(super) fn mention(node: Node<'_>) -> ObscureMention {
    ObscureMention { kind: Obscurity::Reflection, place: node.into() }
}

fn is_lookup(name: &str) -> bool {
    LOOKUPS.split(' ').any(|lookup| lookup == name)
}

/// Whether one of the last few lines starts with an annotation.
fn is_near_annotation(text: &str, offset: usize) -> bool {
    text[..offset].rsplit('\n').take(8).any(|line| line.trim_start().starts_with('@'))
}
