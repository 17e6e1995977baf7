//! Strings and look-ups that may find a member at run time.

use std::sync::{Arc, LazyLock};

use regex::Regex;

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

const CONSTRUCTOR_LOOKUPS: [&str; 5] =
    ["findConstructor", "getConstructor", "getConstructors", "getDeclaredConstructor", "getDeclaredConstructors"];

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
                if !self.callee(call).definite().is_some_and(|method| method.owner.package().starts_with("java."))
                    && knows_owner =>
            {
                true
            }
            _ => self.is_compared_with_member_name(literal) || self.finds_members_by_variable(literal.tree().root()),
        }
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
    fn searched_class(&self, lookup: Node<'p>) -> Option<Class<'p>> {
        let first = syntax::arguments(lookup).first().copied().filter(|_| name_of(lookup).starts_with("find"));
        lookup.field("object").into_iter().chain(first).find_map(|literal| self.class_in_literal(literal))?.class()
    }

    fn may_share_members(&self, one: Class<'p>, other: Class<'p>) -> bool {
        self.is_subclass(one, other) != Answer::No || self.is_subclass(other, one) != Answer::No
    }

    /// The type of `String.class` or `Boolean.TYPE`.
    fn class_in_literal(&self, literal: Node<'p>) -> Option<Type<'p>> {
        match literal.kind() {
            "class_literal" => literal.children().next().map(|written| self.resolve_type(written)),
            _ => self
                .type_of(literal.field("object").filter(|_| literal.text().ends_with(".TYPE"))?)
                .unboxed()
                .map(Type::Primitive),
        }
    }

    /// Look-ups such as `getConstructor(String.class, boolean.class)` that fit the constructor.
    pub(super) fn reflective_constructions(&self, constructor: Method<'p>) -> Vec<ObscureMention> {
        let declared = self.parameter_types(constructor);
        let may_find = |lookup: &Node<'p>| {
            let arguments = syntax::arguments(*lookup);
            let given: Vec<Option<Type<'p>>> =
                arguments.iter().map(|argument| self.class_in_literal(*argument)).collect();
            let fits = |(given, declared): (&Option<Type<'p>>, &Type<'p>)| {
                given.as_ref().is_none_or(|given| self.is_same_type(given, declared) != Answer::No)
            };
            let has_list = !name_of(*lookup).starts_with("get")
                || name_of(*lookup).ends_with('s')
                || given == [None]
                    && !matches!(arguments.first().map(|only| self.type_of(*only)), Some(Type::Class(..)));
            let fits_all = given.len() == declared.len() && given.iter().zip(declared.iter()).all(fits);
            match self.searched_class(*lookup) {
                Some(searched) => searched == constructor.owner && (has_list || fits_all),
                None if has_list || given.iter().any(Option::is_none) => {
                    (has_list || fits_all)
                        && word_offsets(lookup.tree().text(), constructor.owner.name()).next().is_some()
                }
                None => fits_all,
            }
        };
        let lookups =
            CONSTRUCTOR_LOOKUPS.into_iter().flat_map(|lookup| self.calls_named(lookup, Reach::Everywhere).to_vec());
        lookups.filter(may_find).chain(self.handed_to_factories(constructor)).map(mention).collect()
    }

    /// The class's qualified name in a string, or its literal in a call whose other arguments fit the constructor.
    fn handed_to_factories(&self, constructor: Method<'p>) -> Vec<Node<'p>> {
        let (class, declared) = (constructor.owner, self.parameter_types(constructor));
        let may_be_handed = |text: &str, offset: usize| {
            text[offset + class.name().len()..].starts_with(".class,")
                || text[..offset].ends_with(['.', '/', '$']) && text[offset + class.name().len()..].starts_with('"')
        };
        let is_factory_call = |literal: Node<'p>| {
            let Some((call, position)) = syntax::call_with_argument(literal) else { return false };
            let given = syntax::arguments(call).split_off(position + 1);
            let fits = |(given, declared): (&Node<'p>, &Type<'p>)| {
                self.is_subtype(&self.boxed(self.type_of(*given)), &self.boxed(self.erasure(declared))) != Answer::No
            };
            self.class_in_literal(literal).is_some_and(|named| named.class() == Some(class))
                && given.len() == declared.len()
                && given.iter().zip(declared.iter()).all(fits)
        };
        let hands_it_over = |literal: &Node<'p>| match literal.kind() {
            "string_literal" => literal.text().trim_matches('"').replace(['/', '$'], ".") == class.qualified_name(),
            _ => is_factory_call(*literal),
        };
        let places = self.places_of(class.name(), Reach::Everywhere, may_be_handed).into_iter();
        places
            .filter_map(|(tree, offset)| {
                tree.node_at(offset).ancestors().take(2).find(|literal| literal.kind().ends_with("_literal"))
            })
            .filter(hands_it_over)
            .collect()
    }
}

fn mention(node: Node<'_>) -> ObscureMention {
    ObscureMention { kind: Obscurity::Reflection, place: node.into() }
}

fn is_lookup(name: &str) -> bool {
    LOOKUPS.split(' ').any(|lookup| lookup == name)
}

/// Whether one of the last few lines starts with an annotation.
fn is_near_annotation(text: &str, offset: usize) -> bool {
    text[..offset].rsplit('\n').take(8).any(|line| line.trim_start().starts_with('@'))
}
