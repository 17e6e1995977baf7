//! The beans of the project: classes, factory methods, and definitions in XML.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use regex::Regex;

use super::FACTS;
use super::needs::Need;
use crate::change::Span;
use crate::java::mentions::Reach;
use crate::java::syntax::{self, annotations, has_modifier};
use crate::java::{Answer, Class, Method, Model, Type, Variable};
use crate::names::decapitalized;
use crate::source::{FileKind, Node, SourceFile, word_offsets};

pub(super) struct Bean<'p> {
    /// How a cycle shows it.
    pub label: String,
    pub place: Span,
    /// The class or the factory method.
    pub declaration: Option<Node<'p>>,
    /// The type that the container knows it by, then those that it may turn out to have.
    pub types: Vec<Type<'p>>,
    pub names: Vec<String>,
    /// The container certainly knows it. Others may be bound, imported or registered by hand.
    pub is_declared: bool,
    pub needs: Vec<Need<'p>>,
    /// The text of a file that cannot be read. It may be, or need, any type that it names.
    pub unread: Option<&'p str>,
}

/// What Spring goes by to pick the bean for a field that has no qualifier.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Choice {
    Type,
    /// Several fit, and the one with the field's name wins.
    Name,
    /// Several fit, and profiles or conditions decide which of them exist.
    NameAtTimes,
}

impl<'p> Bean<'p> {
    fn new(label: String, place: Span) -> Bean<'p> {
        Bean {
            label,
            place,
            declaration: None,
            types: vec![],
            names: vec![],
            is_declared: false,
            needs: vec![],
            unread: None,
        }
    }
}

impl<'p> Model<'p> {
    pub(super) fn beans(&self) -> Vec<Bean<'p>> {
        let sets = ["stereotype", "factory-method", "autowired", "inject", "resource", "value", "named"];
        let known = sets.into_iter().flat_map(|set| FACTS.words(set)).filter_map(|name| name.rsplit('.').next());
        let mut pending: Vec<&str> = known.collect::<BTreeSet<_>>().into_iter().collect();
        let (mut words, mut classes) = (BTreeSet::from_iter(pending.clone()), BTreeSet::new());
        while let Some(word) = pending.pop() {
            for class in self.classes_annotated_with(word) {
                // The project's own annotations can stand for those of the library.
                if class.node().kind() == "annotation_type_declaration" && words.insert(class.name()) {
                    pending.push(class.name());
                }
                classes.insert(class);
            }
        }
        let bases: Vec<Class<'p>> = classes.iter().copied().filter(|class| !class.is_interface()).collect();
        classes.extend(bases.into_iter().flat_map(|base| self.subclasses(base).definite));
        let mut beans: Vec<Bean<'p>> = Vec::new();
        for class in classes {
            beans.extend(self.class_bean(class));
            let methods =
                class.member_nodes().filter(|member| self.annotation_meaning(*member, "factory-method").is_some());
            beans.extend(methods.filter_map(Method::declared_by).map(|method| self.method_bean(method)));
        }
        beans.extend(self.xml_beans());
        beans.extend(self.unread_beans(&words));
        beans
    }

    /// The classes that have an annotation of that simple name, themselves or on a member.
    fn classes_annotated_with(&self, word: &str) -> Vec<Class<'p>> {
        let has_annotation = |text: &str| word_offsets(text, word).any(|offset| is_after_at_sign(text, offset));
        let trees = self.trees_mentioning(word, Reach::Everywhere, has_annotation).into_iter();
        let names = trees.flat_map(|tree| {
            word_offsets(tree.text(), word).filter(|at| is_after_at_sign(tree.text(), *at)).map(|at| tree.node_at(at))
        });
        names.filter(|name| !name.is_comment()).filter_map(Class::around).collect()
    }

    fn class_bean(&self, class: Class<'p>) -> Option<Bean<'p>> {
        if class.is_interface() || class.is_local() || has_modifier(class.node(), "abstract") {
            return None;
        }
        let (node, own) = (class.node(), Type::of_this(class));
        let stereotype = self.annotation_meaning(node, "stereotype");
        let mut names: Vec<String> =
            stereotype.and_then(|found| self.annotation_text(found, "value")).into_iter().collect();
        names.extend(self.qualifier_name(node));
        if names.is_empty() || stereotype.is_some_and(|found| syntax::annotation_value(found, "value").is_none()) {
            names.push(default_name(class));
        }
        let mut types = vec![own.clone()];
        types.extend(self.product_of(&own, node));
        // Spring Data and MapStruct look for a class that is named after the interface.
        types.extend(class.name().strip_suffix("Impl").and_then(|name| self.type_named(name, node)));
        Some(Bean {
            declaration: Some(node),
            types,
            names,
            is_declared: self.has_stereotype(class) || self.annotation_meaning(node, "named").is_some(),
            needs: self.needs_of_class(class, true),
            ..Bean::new(class.name().to_owned(), node.field("name")?.into())
        })
    }

    /// The `T` of a `FactoryBean<T>`.
    fn product_of(&self, factory: &Type<'p>, at: Node<'p>) -> Option<Type<'p>> {
        let above = factory.class().map(|class| self.ancestry(class).unresolved.clone()).unwrap_or_default();
        let mut factories = above.iter().chain([factory]).filter(|each| self.type_is_in(each, "factory-bean", at));
        factories.find_map(|each| each.arguments().first().cloned())
    }

    fn method_bean(&self, method: Method<'p>) -> Bean<'p> {
        let (node, declared) = (method.node, self.return_type(method));
        let marker = self.annotation_meaning(node, "factory-method").into_iter();
        let mut names: Vec<String> = marker
            .flat_map(|marker| ["name", "value"].map(|element| self.annotation_texts(marker, element)))
            .flatten()
            .collect();
        if names.is_empty() {
            names.push(method.name().into_owned());
        }
        names.extend(self.qualifier_name(node));
        let code = method.body().into_iter().flat_map(Node::descendants);
        let created =
            code.filter(|node| node.kind() == "object_creation_expression").map(|creation| self.type_of(creation));
        let mut types = vec![declared.clone()];
        types.extend(self.product_of(&declared, node));
        types.extend(created.filter(|made| self.is_subtype(made, &declared) == Answer::Yes));
        let needs = self.needs_of_method(method, &types);
        let label = format!("{}.{}()", method.owner.name(), method.name());
        Bean {
            declaration: Some(node),
            types,
            names,
            is_declared: true,
            needs,
            ..Bean::new(label, node.field("name").unwrap_or(node).into())
        }
    }

    pub(super) fn qualifier_name(&self, declaration: Node<'p>) -> Option<String> {
        let named = annotations(declaration).find(|annotation| self.annotation_is_in(*annotation, "named"));
        let resource = || annotations(declaration).find(|annotation| self.annotation_is_in(*annotation, "resource"));
        named
            .and_then(|named| self.annotation_text(named, "value"))
            .or_else(|| self.annotation_text(resource()?, "name"))
    }

    fn xml_beans(&self) -> Vec<Bean<'p>> {
        static ATTRIBUTE: LazyLock<Regex> = LazyLock::new(|| {
            Regex::new(r#"[ \t\n-](id|name|class|ref|bean|on)[ \t]*=[ \t]*["']([^"']*)"#).expect("a fixed pattern")
        });
        let mut beans = Vec::new();
        for file in self.project.files_mentioning("bean").into_iter().filter(|file| file.name().ends_with(".xml")) {
            let Ok(text) = file.text().map(|text| text.as_str()) else { continue };
            for (start, _) in text.match_indices("<bean ") {
                let rest = &text[start + 1..];
                let definition = rest.split_once("<bean ").map_or(rest, |(own, _)| own);
                let head = definition.split_once('>').map_or(definition, |(head, _)| head);
                let values = |area: &'p str, keys: &'static [&str]| {
                    let found = ATTRIBUTE.captures_iter(area).map(|found| found.extract::<2>().1);
                    found.filter(|[key, _]| keys.contains(key)).map(|[_, value]| value.to_owned()).collect::<Vec<_>>()
                };
                let class = values(head, &["class"]).pop().unwrap_or_default().replace('$', ".");
                let own = self.class_anywhere(&class);
                let mut needs: Vec<Need<'p>> =
                    values(definition, &["ref", "bean", "on"]).into_iter().map(Need::named).collect();
                needs.extend(own.class().into_iter().flat_map(|class| self.needs_of_class(class, true)));
                let bean = Bean::new(class.rsplit('.').next().unwrap_or_default().to_owned(), Span::at(file.id, start));
                beans.push(Bean {
                    types: vec![own],
                    names: values(head, &["id", "name"]),
                    is_declared: true,
                    needs,
                    ..bean
                });
            }
        }
        beans
    }

    fn class_anywhere(&self, qualified_name: &str) -> Type<'p> {
        let (package, name) = qualified_name.rsplit_once('.').unwrap_or(("", qualified_name));
        match self.files_declaring(package, name).first().map(|file| file.tree()) {
            Some(Ok(tree)) => self.class_named(qualified_name, tree),
            _ => Type::External(qualified_name.into(), [].into()),
        }
    }

    fn unread_beans(&self, words: &BTreeSet<&str>) -> Vec<Bean<'p>> {
        let is_unread = |file: &SourceFile| match file.kind {
            FileKind::BesideJava => [".kt", ".groovy", ".scala"].iter().any(|ending| file.name().ends_with(ending)),
            _ => file.name().ends_with(".java") && file.tree().is_err(),
        };
        let mut beans: Vec<Bean<'p>> = Vec::new();
        for (word, file) in
            words.iter().flat_map(|word| self.project.files_mentioning(word).into_iter().map(move |file| (word, file)))
        {
            let Ok(text) = file.text().map(|text| text.as_str()) else { continue };
            let Some(offset) = word_offsets(text, word).find(|offset| is_after_at_sign(text, *offset)) else {
                continue;
            };
            if is_unread(file) && beans.iter().all(|bean| bean.place.file != file.id) {
                beans.push(Bean { unread: Some(text), ..Bean::new(file.name().to_owned(), Span::at(file.id, offset)) });
            }
        }
        beans
    }

    /// For a field of a bean that may be Spring's.
    pub fn choice_of_bean(&self, field: Variable<'p>) -> Choice {
        let (graph, need) = (self.bean_graph(), self.need_of(field, self.type_of_variable(field)));
        let Some(need) = need.filter(Need::is_single_by_type) else { return Choice::Type };
        let mut beans = graph.declared_beans_fitting(self, &need.wanted);
        beans.retain(|bean| bean.declaration != field.owner().map(Class::node));
        let has = |bean: &Bean<'p>, set| {
            let around = bean.declaration.and_then(Class::around).filter(|_| set == "conditional").map(Class::node);
            bean.declaration.into_iter().chain(around).any(|node| self.annotation_meaning(node, set).is_some())
        };
        let is_named = beans.iter().any(|bean| bean.names.iter().any(|name| name == field.name()));
        // Spring Data and MyBatis make a bean of an interface, and one more of each that extends it.
        let made = need.wanted.class().filter(|class| beans.is_empty() && class.is_interface() && !class.is_library());
        let made: Vec<Class<'p>> = made
            .into_iter()
            .flat_map(|base| [vec![base], self.subclasses(base).definite].concat())
            .filter(|each| each.is_interface())
            .collect();
        match () {
            () if made.len() > 1 && made.iter().any(|each| default_name(*each) == field.name()) => Choice::Name,
            () if !is_named || beans.len() < 2 => Choice::Type,
            () if beans.iter().any(|bean| has(bean, "primary") && !has(bean, "conditional")) => Choice::Type,
            () if beans.iter().all(|bean| !has(bean, "conditional")) => Choice::Name,
            () => Choice::NameAtTimes,
        }
    }

    /// Whether asking for the field's type with this qualifier finds the bean of that name.
    pub fn qualifier_finds(&self, name: &str, field: Variable<'p>) -> bool {
        let (graph, wanted) = (self.bean_graph(), self.type_of_variable(field));
        let has_name = |bean: &Bean<'p>| bean.names.iter().any(|own| own == name);
        match graph.beans.iter().any(|bean| bean.is_declared && has_name(bean)) {
            true => graph.declared_beans_fitting(self, &wanted).into_iter().any(has_name),
            // The type arguments of a library's bean are unknown, and count only when it is found by type.
            false => wanted.arguments().is_empty() && !matches!(wanted, Type::Array(_)),
        }
    }

    /// A producer for the field that asks which field it is, and would get a constructor instead.
    pub fn producer_inspecting(&self, field: Variable<'p>) -> Option<Node<'p>> {
        let (graph, wanted) = (self.bean_graph(), self.type_of_variable(field));
        let mut producers = graph.declared_beans_fitting(self, &wanted).into_iter().filter_map(|bean| bean.declaration);
        producers.find(|producer| {
            let takes_point =
                |list: Node<'p>| list.text().contains("InjectionPoint") || list.text().contains("DependencyDescriptor");
            producer.field("parameters").is_some_and(takes_point)
                && ["getMember().getName", "Field", "getAnnotat", "getDependencyName"]
                    .iter()
                    .any(|call| producer.text().contains(call))
        })
    }
}

fn is_after_at_sign(text: &str, offset: usize) -> bool {
    text[..offset].trim_end_matches(|letter: char| letter.is_alphanumeric() || "._".contains(letter)).ends_with('@')
}

/// `OrderService` is `orderService`, but `URLService` stays as it is.
fn default_name(class: Class<'_>) -> String {
    let mut parts: Vec<&str> = class.and_outers().map(Class::name).collect();
    parts.reverse();
    let name = parts.join(".");
    match name.chars().nth(1).is_some_and(char::is_uppercase) {
        true => name,
        false => decapitalized(&name),
    }
}
