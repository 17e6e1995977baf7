//! Look-ups and factories that may find a constructor at run time.

use std::cell::LazyCell;

use super::mentions::{ObscureMention, Reach};
use super::reflection::mention;
use super::syntax::{self, name_of};
use super::{Answer, Class, Method, Model, Type};
use crate::source::{Node, word_offsets};

const CONSTRUCTOR_LOOKUPS: [&str; 5] =
    ["findConstructor", "getConstructor", "getConstructors", "getDeclaredConstructor", "getDeclaredConstructors"];

impl<'p> Model<'p> {
    /// Look-ups such as `getConstructor(String.class, boolean.class)` that fit the constructor.
    pub(super) fn reflective_constructions(&self, constructor: Method<'p>) -> Vec<ObscureMention> {
        let declared = self.parameter_types(constructor);
        let given_class = LazyCell::new(|| self.methods_given_literal(constructor.owner));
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
                        && (word_offsets(lookup.tree().text(), constructor.owner.name()).next().is_some()
                            || syntax::enclosing_member(*lookup)
                                .is_some_and(|member| given_class.contains(&name_of(member))))
                }
                None => fits_all,
            }
        };
        let lookups =
            CONSTRUCTOR_LOOKUPS.into_iter().flat_map(|lookup| self.calls_named(lookup, Reach::Everywhere).to_vec());
        lookups.filter(may_find).chain(self.handed_to_factories(constructor)).map(mention).collect()
    }

    /// The names of the methods that get `class.class` as an argument.
    fn methods_given_literal(&self, class: Class<'p>) -> Vec<&'p str> {
        let is_argument = |text: &str, offset: usize| {
            [".class,", ".class)"].iter().any(|end| text[offset + class.name().len()..].starts_with(end))
        };
        let literals = self
            .identifiers_named(class.name(), Reach::Everywhere, is_argument)
            .into_iter()
            .filter_map(|name| name.ancestors().take(2).find(|node| node.kind() == "class_literal"));
        literals
            .filter_map(syntax::call_with_argument)
            .map(|(call, _)| name_of(call))
            .filter(|name| !name.is_empty())
            .collect()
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
