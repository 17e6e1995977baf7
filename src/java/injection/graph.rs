//! Who provides which type, who needs it, and the cycles in that.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::FACTS;
use super::beans::Bean;
use super::needs::Need;
use crate::change::Span;
use crate::java::syntax::annotations;
use crate::java::{Answer, Class, Model, Type, Variable};
use crate::source::word_offsets;

pub(super) struct Graph<'p> {
    pub beans: Vec<Bean<'p>>,
    /// By the simple names of their types and supertypes.
    by_type: FxHashMap<String, Vec<usize>>,
    by_name: FxHashMap<String, Vec<usize>>,
    /// The simple names of the types that have no declaration here.
    external_types: Vec<String>,
    unread: Vec<usize>,
    /// For each bean, those that it may need.
    edges: Vec<Vec<usize>>,
}

fn simple_name<'a>(named: &'a Type<'_>) -> Option<&'a str> {
    match named {
        Type::Class(class, _) => Some(class.name()),
        Type::External(name, _) => name.rsplit('.').next(),
        _ => None,
    }
}

impl<'p> Graph<'p> {
    fn new(model: &Model<'p>) -> Graph<'p> {
        let (by_type, by_name, external_types, unread, edges) = Default::default();
        let mut graph = Graph { beans: model.beans(), by_type, by_name, external_types, unread, edges };
        for (index, bean) in graph.beans.iter().enumerate() {
            for above in bean.types.iter().flat_map(|own| model.with_supertypes(own)) {
                let Some(name) = simple_name(&above) else { continue };
                graph.by_type.entry(name.to_owned()).or_default().push(index);
                graph.external_types.extend(above.class().is_none().then(|| name.to_owned()));
            }
            bean.names.iter().for_each(|name| graph.by_name.entry(name.clone()).or_default().push(index));
            graph.unread.extend(bean.unread.map(|_| index));
        }
        graph.by_type.values_mut().for_each(Vec::dedup);
        graph.external_types.sort();
        graph.external_types.dedup();
        graph.edges = graph.beans.iter().map(|bean| graph.needed_by(model, bean)).collect();
        graph
    }

    fn needed_by(&self, model: &Model<'p>, bean: &Bean<'p>) -> Vec<usize> {
        let mut needed: Vec<usize> = bean.needs.iter().flat_map(|need| self.providers(model, need)).collect();
        let words = bean.unread.into_iter().flat_map(|text| text.split(|letter: char| !letter.is_alphanumeric()));
        needed.extend(words.filter(|word| *word != "Object").filter_map(|word| self.by_type.get(word)).flatten());
        needed.sort_unstable();
        needed.dedup();
        needed
    }

    fn of_type(&self, simple_name: &str) -> impl Iterator<Item = usize> + use<'_, 'p> {
        self.by_type.get(simple_name).into_iter().flatten().copied()
    }

    /// Those that the container knows to have the type.
    pub fn declared_beans_fitting(&self, model: &Model<'p>, wanted: &Type<'p>) -> Vec<&Bean<'p>> {
        let alike = self.possibly_of_type(model, wanted).into_iter().map(|index| &self.beans[index]);
        let is_known_as = |bean: &Bean<'p>| {
            let is_factory_method = bean.declaration.is_some_and(|node| node.kind() == "method_declaration");
            !is_factory_method || bean.types.first().is_some_and(|own| model.is_subtype(own, wanted) != Answer::No)
        };
        alike.filter(|bean| bean.is_declared && is_known_as(bean)).collect()
    }

    fn possibly_of_type(&self, model: &Model<'p>, wanted: &Type<'p>) -> Vec<usize> {
        let Some(name) = simple_name(wanted) else { return Vec::new() };
        let mut found: Vec<usize> = self
            .of_type(name)
            .filter(|index| self.beans[*index].types.iter().any(|own| model.may_serve_as(own, wanted)))
            .collect();
        if wanted.class().is_none_or(Class::is_library) {
            // A library's hierarchy is unknown, but a `HikariDataSource` is likely a `DataSource`.
            let alike = self.external_types.iter().filter(|other| *other != name && other.contains(name));
            found.extend(alike.flat_map(|other| self.of_type(other)));
        }
        found.sort_unstable();
        found.dedup();
        found
    }

    fn providers(&self, model: &Model<'p>, need: &Need<'p>) -> Vec<usize> {
        let named = need.name.as_ref().and_then(|name| self.by_name.get(name)).cloned().unwrap_or_default();
        if need.wanted == Type::Unknown && need.name.is_some() {
            return named;
        }
        let mut found = self.possibly_of_type(model, &need.wanted);
        let mut narrow = |is_chosen: &dyn Fn(usize) -> bool| {
            if found.iter().any(|index| is_chosen(*index)) {
                found.retain(|index| is_chosen(*index));
            }
        };
        let marks = |index: usize| self.beans[index].declaration.into_iter().flat_map(annotations);
        narrow(&|index| named.contains(&index));
        narrow(&|index| {
            need.qualifier.is_some() && marks(index).any(|mark| model.annotation_class(mark) == need.qualifier)
        });
        let may_name =
            |text: &str| simple_name(&need.wanted).is_none_or(|name| word_offsets(text, name).next().is_some());
        let is_of_project = need.wanted == Type::Unknown
            || !need.wanted.class().is_some_and(Class::is_library) && simple_name(&need.wanted).is_some();
        found.extend(
            self.unread.iter().filter(|index| is_of_project && self.beans[**index].unread.is_some_and(may_name)),
        );
        found.extend(self.web_configurers(&need.wanted));
        found
    }

    fn web_configurers(&self, wanted: &Type<'p>) -> Vec<usize> {
        let is_configured = matches!(wanted, Type::External(name, _) if FACTS.has_or_encloses("web-configured", name));
        let configurers =
            FACTS.words("web-configurer").filter(|_| is_configured).filter_map(|name| name.rsplit('.').next());
        configurers.flat_map(|name| self.of_type(name)).collect()
    }

    /// The shortest way from one of `starts` to a goal, with both ends.
    fn path(&self, starts: Vec<usize>, is_goal: impl Fn(&Bean<'p>) -> bool) -> Option<Vec<usize>> {
        let mut came_from: FxHashMap<usize, Option<usize>> = starts.iter().map(|start| (*start, None)).collect();
        let mut pending = VecDeque::from(starts);
        while let Some(index) = pending.pop_front() {
            if is_goal(&self.beans[index]) {
                let mut path: Vec<usize> = std::iter::successors(Some(index), |step| *came_from.get(step)?).collect();
                path.reverse();
                return Some(path);
            }
            for next in &self.edges[index] {
                came_from.entry(*next).or_insert_with(|| {
                    pending.push_back(*next);
                    Some(index)
                });
            }
        }
        None
    }
}

impl<'p> Model<'p> {
    pub(super) fn bean_graph(&self) -> Arc<Graph<'p>> {
        self.injection.graph.get((), || Arc::new(Graph::new(self)))
    }

    fn with_supertypes(&self, own: &Type<'p>) -> Vec<Type<'p>> {
        let Some(class) = own.class() else { return vec![own.clone()] };
        let ancestry = self.ancestry(class);
        ancestry.types.iter().chain(&ancestry.unresolved).map(|above| self.seen_from(own, above)).collect()
    }

    /// Type arguments count only where both are plain classes.
    fn may_serve_as(&self, own: &Type<'p>, wanted: &Type<'p>) -> bool {
        let is_plain = |argument: &Type<'p>| matches!(argument, Type::Class(..) | Type::External(..));
        let agrees = |(had, asked): (&Type<'p>, &Type<'p>)| {
            !is_plain(had) || !is_plain(asked) || self.is_same_type(had, asked) != Answer::No
        };
        self.with_supertypes(own).iter().any(|above| {
            self.is_same_type(above, wanted) != Answer::No
                && above.arguments().iter().zip(wanted.arguments()).all(agrees)
        })
    }

    /// The beans that lead from a field back to one of `heirs`, the classes that have it. The
    /// first and the last are such a class.
    pub fn cycle_through(&self, field: Variable<'p>, heirs: &[Class<'p>]) -> Option<Vec<(String, Span)>> {
        let graph = self.bean_graph();
        heirs.iter().find_map(|heir| {
            let starts = self.needs_at(field, *heir).iter().flat_map(|need| graph.providers(self, need)).collect();
            let path = graph.path(starts, |bean| bean.types.first().and_then(Type::class) == Some(*heir))?;
            let beans = path.last().into_iter().chain(&path).map(|index| &graph.beans[*index]);
            Some(beans.map(|bean| (bean.label.clone(), bean.place.clone())).collect())
        })
    }
}
