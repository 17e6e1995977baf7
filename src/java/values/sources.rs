//! Where a mutable value comes from, through variables, parameters and results.

use rustc_hash::FxHashSet;

use super::known_calls::is_standard;
use super::shapes::qualified_name;
use super::{FACTS, Nature, Shape};
use crate::java::calls::{called_name, receiver};
use crate::java::flow::switch_results;
use crate::java::syntax::{self, unparenthesized};
use crate::java::{Answer, Class, Method, Model, Type, Variable, Visibility};
use crate::source::Node;

const MAX_STEPS: usize = 200;

/// An expression that makes a value, or beyond which it cannot be followed. `null` is none.
#[derive(Clone, Copy, Debug)]
pub struct Source<'p> {
    pub place: Node<'p>,
    pub shape: Option<Shape>,
    pub nature: Nature,
    /// Nothing can be written through it.
    pub is_immutable: bool,
}

#[derive(Default)]
pub struct Provenance<'p> {
    pub sources: Vec<Source<'p>>,
    /// Code outside the root, or a framework, can supply a value too.
    pub is_open: bool,
    /// The variables that the value passed, each with the use that handed it on.
    pub(super) holders: Vec<(Variable<'p>, Node<'p>)>,
}

impl Provenance<'_> {
    /// Whether it is always a collection whose iterators throw once its size has changed.
    pub fn fails_fast(&self) -> bool {
        let fails_fast = |source: &Source<'_>| {
            source.shape.is_some_and(Shape::is_collection)
                && matches!(source.nature, Nature::Plain | Nature::Hashed | Nature::NaturallySorted | Nature::Sorted)
        };
        !self.is_open && self.sources.iter().all(fails_fast)
    }
    pub fn is_immutable(&self) -> bool {
        !self.is_open && self.sources.iter().all(|source| source.is_immutable)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    /// The search ends at the parameters of public and protected methods.
    OwnCode,
    AllCallers,
}

/// What the wrappers and views on the way make of a value.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Wrapping {
    is_read_only: bool,
    /// The value is a view of this shape.
    shape: Option<Shape>,
}

struct Search<'m, 'p> {
    model: &'m Model<'p>,
    extent: Extent,
    pending: Vec<(Node<'p>, Wrapping)>,
    seen: FxHashSet<(Node<'p>, Wrapping)>,
    found: Provenance<'p>,
}

impl<'p> Model<'p> {
    /// Of all that an expression can be. For a field's name, that is all that the field ever holds.
    pub fn provenance(&self, value: Node<'p>, extent: Extent) -> Provenance<'p> {
        let pending = vec![(value, Wrapping::default())];
        let mut search =
            Search { model: self, extent, pending, seen: FxHashSet::default(), found: Provenance::default() };
        while let Some((node, wrapping)) = search.pending.pop() {
            let node = unparenthesized(node);
            if search.seen.insert((node, wrapping))
                && (search.seen.len() > MAX_STEPS || search.take(node, wrapping).is_none())
            {
                search.add(node, wrapping, Nature::Unknown, false);
            }
        }
        search.found.sources.sort_by_key(|source| source.place);
        search.found
    }

    /// The initializer and the right sides of the assignments.
    pub(super) fn assigned_values(&self, variable: Variable<'p>) -> Option<Vec<Node<'p>>> {
        let is_settled = variable.is_final() && variable.initializer().is_some();
        let names = if is_settled {
            Vec::new()
        } else if variable.is_field() && !variable.is_final() {
            self.mentions_of_field(variable)?
        } else {
            self.uses_of(variable)
        };
        let assigned = names.into_iter().filter_map(|name| syntax::write_to(name)?.field("right"));
        Some(variable.initializer().into_iter().chain(assigned).collect())
    }

    /// The generated constructors and setters that store into the field.
    pub(super) fn generated_writers(&self, field: Variable<'p>) -> Vec<Method<'p>> {
        let owners = field.owner().into_iter();
        let members = owners.flat_map(|owner| [self.constructors(owner), self.all_own_methods(owner)].concat());
        members.filter(|method| method.declaration().is_none() && self.parameters(*method).contains(&field)).collect()
    }
}

/// The assignment that certainly runs before `reader`, as a statement of a block around it.
pub(super) fn settled_before<'p>(values: &[Node<'p>], reader: Node<'p>) -> Option<usize> {
    values.iter().rposition(|value| {
        let statement = value.ancestors().nth(1).filter(|node| node.kind() == "expression_statement");
        statement.and_then(Node::parent).is_some_and(|block| block.kind() != "switch_rule" && block.contains(reader))
            && statement.is_some_and(|statement| statement.end() <= reader.start() && statement.field_name().is_empty())
    })
}

impl<'p> Search<'_, 'p> {
    fn add(&mut self, place: Node<'p>, wrapping: Wrapping, nature: Nature, is_immutable: bool) {
        let shape = wrapping.shape.or_else(|| Shape::of(&self.model.type_of(place)));
        self.found.sources.push(Source { place, shape, nature, is_immutable: is_immutable || wrapping.is_read_only });
    }

    fn follow(&mut self, values: impl IntoIterator<Item = Node<'p>>, wrapping: Wrapping) {
        self.pending.extend(values.into_iter().map(|value| (value, wrapping)));
    }

    /// `None` where the source does not show what the value is.
    fn take(&mut self, value: Node<'p>, wrapping: Wrapping) -> Option<()> {
        match value.kind() {
            "null_literal" => {}
            "ternary_expression" => self.follow([value.field("consequence")?, value.field("alternative")?], wrapping),
            "cast_expression" => self.follow(value.field("value"), wrapping),
            "assignment_expression" => self.follow(value.field("right"), wrapping),
            "switch_expression" => self.follow(switch_results(value), wrapping),
            "array_initializer" | "array_creation_expression" => {
                self.add(value, wrapping, Nature::Plain, is_empty_array(value));
            }
            "object_creation_expression" => self.add(value, wrapping, self.nature_of_creation(value), false),
            "identifier" | "field_access" => self.variable(value, wrapping)?,
            "method_invocation" => self.call(value, wrapping)?,
            _ => return None,
        }
        Some(())
    }

    fn nature_of_creation(&self, creation: Node<'p>) -> Nature {
        let (class, arguments) = (self.model.type_of(creation), syntax::arguments(creation));
        match Nature::of_class(&class) {
            Nature::Sorted if arguments.is_empty() => Nature::NaturallySorted,
            // The third argument asks for access order.
            Nature::Plain if class.is("java.util.LinkedHashMap") && arguments.len() == 3 => Nature::Special,
            nature => nature,
        }
    }

    fn variable(&mut self, name: Node<'p>, wrapping: Wrapping) -> Option<()> {
        let variable = self.model.variable(name)?;
        if let Some(owner) = variable.owner().filter(|owner| is_standard(*owner))
            && FACTS.has("makes-immutable", &format!("{}.{}", owner.qualified_name(), variable.name()))
        {
            self.add(name, wrapping, Nature::Plain, true);
            return Some(());
        }
        if variable.owner().is_some_and(Class::is_library) || is_anything(&self.model.type_of_variable(variable)) {
            return None;
        }
        if self.is_of_immutable_class(name) {
            self.add(name, wrapping, Nature::Plain, true);
            return Some(());
        }
        self.found.holders.push((variable, name));
        let values = self.model.assigned_values(variable)?;
        if variable.is_field() {
            return self.field(variable, name, &values, wrapping);
        }
        if let Some(settled) = settled_before(&values, name) {
            self.follow(values[settled..].iter().copied(), wrapping);
            return Some(());
        }
        self.follow(values, wrapping);
        match variable.parameter_of() {
            Some(function) => self.parameter(Method::declared_by(function)?, variable, wrapping),
            None => (variable.declaration().kind() == "local_variable_declaration").then_some(()),
        }
    }

    fn is_of_immutable_class(&self, name: Node<'p>) -> bool {
        qualified_name(&self.model.type_of(name)).is_some_and(|class| FACTS.has("makes-immutable", &(class + ".*")))
    }

    fn field(&mut self, field: Variable<'p>, name: Node<'p>, values: &[Node<'p>], wrapping: Wrapping) -> Option<()> {
        // `items = new ArrayList<>(); …; items = unmodifiableList(items);` leaves only the second.
        let is_replaced = |value: &Node<'p>| {
            let block = value.ancestors().nth(2).filter(|block| !block.contains(name));
            let is_later = |other: &Node<'p>| other > value && other.ancestors().nth(2) == block;
            block.is_some_and(|block| !syntax::is_type_body(block)) && values.iter().any(is_later)
        };
        self.follow(values.iter().copied().filter(|value| !is_replaced(value)), wrapping);
        let is_filled_unseen = values.is_empty() || syntax::annotations(field.declaration()).next().is_some();
        self.found.is_open |= !field.is_final() && is_filled_unseen && !wrapping.is_read_only;
        // A compact constructor that assigns a component replaces what it was given.
        let compact = field.owner()?.member_nodes().find(|node| node.kind() == "compact_constructor_declaration");
        let end =
            compact.filter(|node| !node.contains(name)).and_then(|node| node.field("body")?.all_children().last());
        if field.is_record_component() && end.is_some_and(|end| settled_before(values, end).is_some()) {
            return Some(());
        }
        let writers = self.model.generated_writers(field);
        writers.into_iter().try_for_each(|method| self.parameter(method, field, wrapping))
    }

    fn parameter(&mut self, method: Method<'p>, parameter: Variable<'p>, wrapping: Wrapping) -> Option<()> {
        let position = self.model.parameters(method).iter().position(|each| *each == parameter)?;
        let is_spread = parameter.declaration().kind() == "spread_parameter";
        self.found.is_open |= method.is_api() && !wrapping.is_read_only;
        if method.is_api() && self.extent == Extent::OwnCode {
            return Some(());
        }
        let callers = self.model.callers_within_reason(method)?;
        let is_open = method.visibility != Visibility::Private && callers.definite.is_empty();
        self.found.is_open |= is_open && !wrapping.is_read_only;
        for call in callers.definite.iter().chain(&callers.possible) {
            let argument = syntax::arguments(*call).get(position).copied();
            match argument.filter(|each| !is_spread || matches!(self.model.type_of(*each), Type::Array(_))) {
                Some(argument) => self.follow([argument], wrapping),
                None if call.kind() == "method_reference" => self.add(*call, wrapping, Nature::Unknown, false),
                None => self.add(*call, wrapping, Nature::Plain, argument.is_none()),
            }
        }
        Some(())
    }

    fn call(&mut self, call: Node<'p>, wrapping: Wrapping) -> Option<()> {
        let (name, arguments) = (called_name(call), syntax::arguments(call));
        let collector = arguments.first().filter(|first| name == "collect" && first.kind() == "method_invocation");
        let known = self.model.known_call(collector.copied().unwrap_or(call));
        let own_shape = wrapping.shape.or_else(|| Shape::of(&self.model.type_of(call)));
        let receiver = receiver(call).filter(|object| Shape::of(&self.model.type_of(*object)).is_some());
        let is_value = |argument: &Node<'p>| {
            let given = self.model.type_of(*argument);
            !given.is_string() && !given.is("java.lang.Class") && argument.kind() != "lambda_expression"
        };
        let values: Vec<Node<'p>> = arguments.iter().copied().filter(is_value).collect();
        match () {
            () if known.is_in("makes-immutable") => self.add(call, wrapping, Nature::Plain, true),
            () if known.is_in("wraps-read-only") => self.follow(values, Wrapping { is_read_only: true, ..wrapping }),
            () if known.is_in("synchronized") => self.add(call, wrapping, Nature::Synchronized, false),
            () if name == "newSetFromMap" => self.follow(values, Wrapping { shape: own_shape, ..wrapping }),
            () if known.is_in("passes-on") => self.follow(values, wrapping),
            () if name == "clone" && receiver.is_some() => {
                self.add(call, wrapping, Nature::of_class(&self.model.type_of(receiver?)), false);
            }
            () if known.is_in("makes-new") => {
                let supplied = collector.and_then(|collector| self.nature_supplied_to(*collector));
                self.add(call, wrapping, supplied.unwrap_or(Nature::by_table(|set| known.is_in(set))), false);
            }
            () if receiver.is_some() && FACTS.has("own-views", name) => {
                self.follow(receiver, Wrapping { shape: own_shape, ..wrapping });
            }
            () if let Some(map) = receiver.filter(|_| FACTS.has("map-gives", name))
                && let Some(stored) = self.values_in_map(map) =>
            {
                self.found.holders.extend(self.model.variable(map).map(|field| (field, map)));
                self.follow(stored, wrapping);
            }
            () => self.results(call, wrapping)?,
        }
        Some(())
    }

    /// All that is ever put into a map which starts empty in a private final field, and stays there.
    fn values_in_map(&self, map: Node<'p>) -> Option<Vec<Node<'p>>> {
        let field = self
            .model
            .variable(map)
            .filter(|field| field.is_field() && field.is_final() && field.visibility() == Visibility::Private)?;
        let creation = field
            .initializer()
            .filter(|value| value.kind() == "object_creation_expression" && syntax::arguments(*value).is_empty())?;
        Shape::of(&self.model.type_of(creation)).filter(|shape| matches!(shape, Shape::Map | Shape::SortedMap))?;
        let mut stored = Vec::new();
        for read in self.model.reads_of_field(field)? {
            let call =
                read.parent().filter(|call| call.kind() == "method_invocation" && read.field_name() == "object")?;
            match (called_name(call), syntax::arguments(call).pop()) {
                ("put" | "putIfAbsent" | "getOrDefault", Some(value)) => stored.push(value),
                ("computeIfAbsent", Some(function)) => {
                    stored.extend(syntax::returned_expressions(function.field("body")?))
                }
                (name, _) if FACTS.has("own-peeks", name) || FACTS.has("own-removals", name) => {}
                _ => return None,
            }
        }
        Some(stored)
    }

    /// That of the class in `toCollection(TreeSet::new)` or `toMap(key, value, merge, TreeMap::new)`.
    fn nature_supplied_to(&self, collector: Node<'p>) -> Option<Nature> {
        let arguments = syntax::arguments(collector);
        let supplier = match (called_name(collector), &arguments[..]) {
            ("toCollection", [supplier]) | ("toMap", [_, _, _, supplier]) | ("groupingBy", [_, supplier, _]) => {
                supplier
            }
            _ => return None,
        };
        Some(self.model.constructed_type(*supplier).map_or(Nature::Unknown, |class| Nature::of_class(&class)))
    }

    fn results(&mut self, call: Node<'p>, wrapping: Wrapping) -> Option<()> {
        let callee = self
            .model
            .callee(call)
            .definite()
            .filter(|method| !method.owner.is_library() && !is_anything(&self.model.return_type(*method)))?;
        let (methods, is_complete) = self.model.implementations(callee);
        for method in methods {
            match (method.body(), method.field()) {
                (Some(body), _) => self.follow(syntax::returned_expressions(body), wrapping),
                (None, Some(field)) => {
                    let values = self.model.assigned_values(field)?;
                    self.found.holders.push((field, call));
                    self.field(field, call, &values, wrapping)?;
                }
                (None, None) if method.declaration().is_none() => self.add(call, wrapping, Nature::Plain, false),
                (None, None) => return None,
            }
        }
        (is_complete == Answer::Yes).then_some(())
    }
}

/// Values of all kinds pass through such a type, and cannot be told apart there.
fn is_anything(declared: &Type<'_>) -> bool {
    matches!(declared, Type::Variable(_)) || declared.is("java.lang.Object")
}

fn is_empty_array(creation: Node<'_>) -> bool {
    match creation.field("value").unwrap_or(creation) {
        elements if elements.kind() == "array_initializer" => elements.children().next().is_none(),
        sized => {
            sized.field("dimensions").and_then(|size| size.children().next()).is_some_and(|size| size.text() == "0")
        }
    }
}
