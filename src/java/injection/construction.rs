//! Who, apart from the container, builds objects of a class, and so counts on its constructors.

use std::sync::LazyLock;

use regex::Regex;

use super::FACTS;
use crate::change::Span;
use crate::java::calls::called_name;
use crate::java::mentions::{Obscurity, Reach};
use crate::java::syntax::{self, annotations, has_modifier};
use crate::java::{Answer, Class, Method, Model, Type, Variable};
use crate::source::{FileKind, Node, SourceFile};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Builder {
    /// `new`, `::new` or a Lombok builder.
    Code,
    /// A servlet container, a persistence provider or the like. The container only fills the object.
    Host,
    Reflection,
    /// A proxy of CDI or EJB.
    Proxy,
    /// Spring itself, but before it can inject anything.
    EarlySpring,
    Mockito,
    Xml,
    Unseen(Obscurity),
}

/// A test's `@InjectMocks` field.
pub struct Mocking<'p> {
    pub field: Variable<'p>,
    pub tested: Class<'p>,
    /// The types of the mocks beside it.
    pub mocks: Vec<Type<'p>>,
}

impl<'p> Model<'p> {
    /// The first sign of one.
    pub fn other_builder(&self, class: Class<'p>) -> Option<(Builder, Span)> {
        let (node, is_scanned) = (class.node(), self.has_stereotype(class));
        let annotated = |set, builder| Some((builder, self.annotation_meaning(node, set)?));
        let is_hosted = !is_scanned && self.extends_one_in(&Type::raw(class), "hosted-supertype", node);
        let builder = self.find_annotation(node, &["lombok.Builder", "lombok.experimental.SuperBuilder"]);
        let references = self.references_to_class(class);
        let mut mentions = references.definite.iter().chain(&references.possible);
        let found = annotated("hosted", Builder::Host)
            .or_else(|| annotated("hosted-outside-spring", Builder::Host).filter(|_| !is_scanned))
            .or_else(|| Some((Builder::Host, node.field("name").filter(|_| is_hosted)?)))
            .or_else(|| annotated("proxied", Builder::Proxy))
            .or_else(|| Some((Builder::EarlySpring, self.post_processor_in(class)?)))
            .or_else(|| Some((Builder::Code, builder?)))
            .or_else(|| mentions.find_map(|mention| self.builder_at(*mention)))
            .or_else(|| Some((Builder::Host, self.filling_of(class)?)))
            .or_else(|| Some((Builder::Reflection, self.name_in_string(class)?)));
        found.map(|(builder, place)| (builder, place.into())).or_else(|| self.builder_in_other_file(class))
    }

    fn post_processor_in(&self, class: Class<'p>) -> Option<Node<'p>> {
        let is_one = |made: &Type<'p>, at| self.extends_one_in(made, "post-processor", at);
        let ancestry = self.ancestry(class);
        let mut methods = ancestry.classes().flat_map(Class::member_nodes).filter_map(Method::declared_by);
        let factory = methods.find(|method| {
            self.annotation_meaning(method.node, "factory-method").is_some()
                && !method.is_static()
                && is_one(&self.return_type(*method), method.node)
        });
        let itself = is_one(&Type::raw(class), class.node()).then_some(class.node());
        itself.or(factory.map(|method| method.node))?.field("name")
    }

    fn builder_at(&self, mention: Node<'p>) -> Option<(Builder, Node<'p>)> {
        let is_part = |node: &Node<'p>| {
            matches!(node.kind(), "generic_type" | "scoped_type_identifier" | "field_access")
                && node.start() <= mention.start()
        };
        let written = mention.ancestors().take_while(is_part).last().unwrap_or(mention);
        let holder =
            written.parent().filter(|_| syntax::name_parts(written).last() == syntax::name_parts(mention).last())?;
        let builder = match holder.kind() {
            "object_creation_expression" => Builder::Code,
            "method_reference" if called_name(holder) == "new" => Builder::Code,
            "class_literal" => self.builder_given(holder)?,
            "type_arguments" if holder.parent()?.text().contains("MembersInjector") => Builder::Host,
            "field_declaration" => {
                let has = |name| self.find_annotation(holder, &[name]).is_some();
                let is_made = holder.fields("declarator").any(|field| field.field("value").is_none());
                (is_made && has("org.mockito.Spy") && !has("org.mockito.InjectMocks")).then_some(Builder::Mockito)?
            }
            _ => return None,
        };
        Some((builder, holder))
    }

    fn builder_given(&self, literal: Node<'p>) -> Option<Builder> {
        if let Some(annotation) = literal.ancestors().take(4).find(|node| node.kind() == "annotation") {
            let only_refers =
                self.annotation_is_in(annotation, "refers-to-bean") || self.annotation_class(annotation).is_some();
            return (!only_refers).then_some(Builder::Host);
        }
        let instantiates =
            |call: Node<'p>| call.kind() == "method_invocation" && FACTS.has("instantiating-call", called_name(call));
        let call = syntax::call_with_argument(literal).map(|(call, _)| call);
        let callee = call.and_then(|call| self.callee(call).definite()?.body());
        // Where the class is put away for later, the file shows what is done with such classes.
        let is_put_away =
            call.is_none_or(|call| self.callee(call).definite().is_some_and(|method| method.owner.is_library()));
        (call.or(literal.parent()).is_some_and(instantiates)
            || callee.is_some_and(|body| body.descendants().any(instantiates))
            || is_put_away && literal.tree().mentions("newInstance").next().is_some())
        .then_some(Builder::Reflection)
    }

    /// A call such as `injector.injectMembers(this)`.
    fn filling_of(&self, class: Class<'p>) -> Option<Node<'p>> {
        let fills = |call: &Node<'p>| {
            let given = syntax::arguments(*call).first().and_then(|argument| self.type_of(*argument).class());
            given.is_some_and(|given| !given.is_library() && self.is_subclass(class, given) == Answer::Yes)
        };
        FACTS
            .words("filling-call")
            .find_map(|name| self.calls_named(name, Reach::Everywhere).iter().copied().find(fills))
    }

    fn name_in_string(&self, class: Class<'p>) -> Option<Node<'p>> {
        let quoted = format!("\"{}\"", binary_name(class));
        let trees = self.trees_mentioning(class.top_level().name(), Reach::Everywhere, |text| text.contains(&quoted));
        let places = trees.into_iter().filter_map(|tree| tree.node_at(tree.text().find(&quoted)?).parent());
        let is_logger = |literal: &Node<'p>| {
            syntax::call_with_argument(*literal).is_some_and(|(call, _)| called_name(call).starts_with("getLog"))
        };
        places.filter(|node| node.kind() == "string_literal").find(|literal| !is_logger(literal))
    }

    fn builder_in_other_file(&self, class: Class<'p>) -> Option<(Builder, Span)> {
        static BEFORE_CLASS: LazyLock<Regex> = LazyLock::new(|| {
            Regex::new(r#"(?i-u)(class|controller|type|handler|interceptor|plugin)\s*(=\s*["']|>\s*)$|<value>\s*$|value=["']$"#).expect("a fixed pattern")
        });
        let name = binary_name(class);
        let is_markup = |file: &&SourceFile| {
            file.kind == FileKind::Template || file.name().ends_with("ml") || file.name().contains(".jsp")
        };
        let markup = self.project.files_mentioning(class.top_level().name()).into_iter().filter(is_markup);
        let in_xml = markup.filter(|file| file.name() != "pom.xml").find_map(|file| {
            let text = file.text().ok()?.as_str();
            let is_built = |start: &usize| {
                let before = &text[text.floor_char_boundary(start.saturating_sub(80))..*start];
                BEFORE_CLASS.is_match(before) && text[start + name.len()..].starts_with(['"', '\'', '<', ' ', '\n'])
            };
            let start = text.match_indices(&name).map(|(start, _)| start).find(is_built)?;
            Some((Builder::Xml, Span { file: file.id, range: start..start + name.len() }))
        });
        let mut mentions = self.obscure_mentions(class.name(), self.reach_of_class(class), |_, _| true);
        mentions.retain(|mention| self.project.file(mention.place.file).is_some_and(|file| !is_markup(&file)));
        in_xml.or_else(|| mentions.pop().map(|mention| (Builder::Unseen(mention.kind), mention.place)))
    }

    /// The tests in which Mockito builds the class.
    pub fn mockings(&self, tested: Class<'p>) -> Vec<Mocking<'p>> {
        let trees =
            self.trees_mentioning(tested.name(), Reach::Everywhere, |text| text.contains("InjectMocks")).into_iter();
        let tests = trees.flat_map(|tree| tree.mentions("InjectMocks")).filter_map(Class::around);
        let mut fields: Vec<Variable<'p>> = tests.flat_map(Class::fields).collect();
        fields.sort();
        fields.dedup();
        fields.retain(|field| {
            self.find_annotation(field.declaration(), &["org.mockito.InjectMocks"]).is_some()
                && self.type_of_variable(*field).class() == Some(tested)
        });
        let mocking = |field: Variable<'p>| {
            let tests: Vec<Class<'p>> =
                field.owner().into_iter().flat_map(|test| self.ancestry(test).classes().collect::<Vec<_>>()).collect();
            let beside = tests.into_iter().flat_map(Class::fields).filter(|other| *other != field);
            let is_mock =
                |other: &Variable<'p>| annotations(other.declaration()).any(|each| self.annotation_is_in(each, "mock"));
            Mocking { field, tested, mocks: beside.filter(is_mock).map(|mock| self.type_of_variable(mock)).collect() }
        };
        fields.into_iter().map(mocking).collect()
    }

    /// The constructor that a container calls. `None` where that cannot be told.
    pub fn injected_constructor(&self, class: Class<'p>) -> Option<Method<'p>> {
        let constructors = self.constructors(class);
        let marker = |each: &Method<'p>| self.injection_marker(each.declaration()?);
        let marked: Vec<Method<'p>> = constructors.iter().copied().filter(|each| marker(each).is_some()).collect();
        match (&marked[..], &constructors[..]) {
            ([only], _) => marker(only).filter(|(_, mark)| syntax::arguments(*mark).is_empty()).map(|_| *only),
            ([], [only]) if self.has_stereotype(class) || only.declaration().is_none() => Some(*only),
            ([], _) => constructors.into_iter().find(|each| self.parameters(*each).is_empty()),
            _ => None,
        }
        .filter(|_| !has_modifier(class.node(), "abstract"))
    }
}

/// `a.Outer$Inner`
fn binary_name(class: Class<'_>) -> String {
    class.outer().map_or_else(|| class.qualified_name(), |outer| format!("{}${}", binary_name(outer), class.name()))
}
