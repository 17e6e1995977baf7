//! One face for built-in transforms and users' rules.

use std::ops::Range;
use std::sync::Arc;

use tree_sitter::Query;

use super::rule::{self, Rule};
use super::{Match, Options, Transform};
use crate::change::{Decision, Reason, Refusal};
use crate::source::{Language, Project};
use crate::{go, java};

/// The models of one snapshot.
pub struct Models<'p> {
    pub java: java::Model<'p>,
    pub go: go::Model<'p>,
}

impl<'p> Models<'p> {
    pub fn new(project: &'p Project, java_version: Option<u32>) -> Models<'p> {
        Models { java: java::Model::new(project, java_version), go: go::Model::new(project) }
    }
}

#[derive(Clone)]
pub enum Refactoring {
    BuiltIn(&'static Transform),
    Rule(Arc<Rule>),
}

impl Refactoring {
    pub fn built_in() -> impl Iterator<Item = Refactoring> {
        super::ALL.iter().map(Refactoring::BuiltIn)
    }

    pub fn name(&self) -> &str {
        match self {
            Refactoring::BuiltIn(transform) => transform.name,
            Refactoring::Rule(rule) => &rule.name,
        }
    }

    pub fn summary(&self) -> &str {
        match self {
            Refactoring::BuiltIn(transform) => transform.summary,
            Refactoring::Rule(rule) => &rule.title,
        }
    }

    pub fn languages(&self) -> impl Iterator<Item = Language> {
        [Language::Java, Language::Go].into_iter().filter(|&language| self.query_source(language).is_some())
    }

    pub fn reasons(&self, language: Language) -> &'static [&'static Reason] {
        match (self, language) {
            (Refactoring::BuiltIn(Transform { java: Some(matcher), .. }), Language::Java) => matcher.reasons,
            (Refactoring::BuiltIn(Transform { go: Some(matcher), .. }), Language::Go) => matcher.reasons,
            (Refactoring::Rule(rule), _) if rule.language == language => rule::reasons::ALL,
            _ => &[],
        }
    }

    fn query_source(&self, language: Language) -> Option<&str> {
        match (self, language) {
            (Refactoring::BuiltIn(transform), Language::Java) => Some(transform.java.as_ref()?.query),
            (Refactoring::BuiltIn(transform), Language::Go) => Some(transform.go.as_ref()?.query),
            (Refactoring::Rule(rule), _) => (rule.language == language).then_some(&rule.query),
        }
    }

    pub fn compile_query(&self, language: Language) -> Option<Query> {
        let compile = |source| Query::new(language.tree_sitter(), source).expect("queries are checked before a run");
        self.query_source(language).map(compile)
    }

    /// The parts of a file's text that the query has to look at, in order.
    pub fn promising_ranges(&self, language: Language, text: &str, options: &Options) -> Vec<Range<usize>> {
        /// Each range costs a descent from the root, so near hits share one.
        const NEAR: usize = 200;
        let prefilter = match (self, language) {
            (Refactoring::BuiltIn(Transform { java: Some(matcher), .. }), Language::Java) => matcher.prefilter,
            (Refactoring::BuiltIn(Transform { go: Some(matcher), .. }), Language::Go) => matcher.prefilter,
            (Refactoring::Rule(rule), _) if rule.language == language => return Vec::from_iter(Some(0..text.len())),
            _ => return Vec::new(),
        };
        let mut hits = prefilter(text, options);
        hits.sort_unstable();
        hits.chunk_by(|hit, next| next - hit < NEAR).map(|near| near[0]..near[near.len() - 1] + 1).collect()
    }

    pub fn decide<'p>(&self, models: &Models<'p>, found: &Match<'p>) -> Decision {
        match (self, found.node.tree().language()) {
            (Refactoring::BuiltIn(Transform { java: Some(matcher), .. }), Language::Java) => {
                (matcher.decide)(&models.java, found)
            }
            (Refactoring::BuiltIn(Transform { go: Some(matcher), .. }), Language::Go) => {
                (matcher.decide)(&models.go, found)
            }
            (Refactoring::BuiltIn(_), _) => Err(Refusal::NotACandidate),
            (Refactoring::Rule(rule), _) => rule.decide(found),
        }
    }
}
