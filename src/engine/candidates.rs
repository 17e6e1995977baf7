//! Finds the matches of the queries, and gives each an id that survives edits around it.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use tree_sitter::Query;

use super::{ChangeId, Engine, Job, Stage, panics};
use crate::change::{FileId, Span};
use crate::source::{Access, Language, Node, NodeId, SourceFile, Tree, suppression};

/// Up to this much source, every file is parsed, so that every syntax error is named.
const PARSE_ALL_BYTES: usize = 1 << 20;

pub(super) struct Candidate {
    pub id: ChangeId,
    /// An index into the job's refactorings.
    pub refactoring: usize,
    pub node: NodeId,
    pub captures: Vec<(u32, NodeId)>,
    pub is_ignored: bool,
}

type FileVersion = (FileId, u64);

pub(super) struct Cache {
    queries: Vec<[OnceLock<Option<Query>>; 2]>,
    found: Mutex<FxHashMap<FileVersion, Arc<[Candidate]>>>,
    parses_all: OnceLock<bool>,
}

impl Cache {
    pub fn new(job: &Job) -> Cache {
        Cache {
            queries: job.refactorings.iter().map(|_| Default::default()).collect(),
            found: Mutex::default(),
            parses_all: OnceLock::new(),
        }
    }
}

impl Engine<'_> {
    pub(super) fn query(&self, refactoring: usize, language: Language) -> Option<&Query> {
        let compile = || self.job.refactorings[refactoring].compile_query(language);
        self.candidates.queries[refactoring][language as usize].get_or_init(compile).as_ref()
    }

    pub(super) fn all_candidates<'s>(&self, stage: &'s Stage) -> Vec<(&'s SourceFile, Arc<[Candidate]>)> {
        let files: Vec<&SourceFile> = self.job.starts.iter().filter_map(|&id| stage.project.file(id)).collect();
        self.candidates.parses_all.get_or_init(|| {
            let mut budget = files
                .iter()
                .scan(PARSE_ALL_BYTES, |left, file| left.checked_sub(file.bytes().len()).map(|rest| *left = rest));
            files.iter().all(|_| budget.next().is_some())
        });
        self.progress.begin("Reading", files.len());
        let found = files.into_par_iter().with_max_len(8).map(|file| {
            self.progress.advance();
            (file, self.candidates_in(stage, file))
        });
        found.filter(|(_, candidates)| !candidates.is_empty()).collect()
    }

    pub(super) fn candidates_in(&self, stage: &Stage, file: &SourceFile) -> Arc<[Candidate]> {
        let key = (file.id, stage.version_of(file.id));
        let cache = || self.candidates.found.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = cache().get(&key) {
            return known.clone();
        }
        let found = panics::catch(|| {
            let mut found = self.scan(file);
            if key.1 != 0 && !found.is_empty() {
                self.inherit_ids(stage, file, &mut found);
            }
            found
        });
        let found: Arc<[Candidate]> = found
            .unwrap_or_else(|fault| {
                self.report_fault(stage.locate(&Span::at(file.id, 0)), fault);
                Vec::new()
            })
            .into();
        cache().insert(key, found.clone());
        found
    }

    /// Sorted by refactoring, then in source order.
    fn scan(&self, file: &SourceFile) -> Vec<Candidate> {
        let (Some(language), Ok(text)) = (file.language(), file.text()) else { return Vec::new() };
        let promising = self
            .job
            .refactorings
            .iter()
            .map(|refactoring| refactoring.promising_ranges(language, text.as_str(), &self.job.options));
        let promising: Vec<_> = promising.enumerate().filter(|(_, ranges)| !ranges.is_empty()).collect();
        let is_parsed_whole = self.candidates.parses_all.get() == Some(&true) || file.looks_broken();
        if promising.is_empty() && !is_parsed_whole || file.access() != Access::Editable {
            return Vec::new();
        }
        let ranges = promising.iter().flat_map(|(_, ranges)| ranges.iter().cloned());
        let wanted = union(ranges.chain(is_parsed_whole.then(|| 0..text.as_str().len())).collect());
        let Some(queryable) = file.queryable(&wanted) else { return Vec::new() };
        let tree = queryable.tree;
        let has_marks = suppression::has_marks(tree);
        let mut found = Vec::new();
        for (refactoring, ranges) in promising {
            let Some(query) = self.query(refactoring, language) else { continue };
            let (whole, declaration) =
                (query.capture_index_for_name("match"), query.capture_index_for_name("declaration"));
            let mut by_node = BTreeMap::new();
            for captures in queryable.matches(query, &ranges) {
                if let Some(&(_, node)) = captures.iter().find(|(index, _)| Some(*index) == whole) {
                    by_node.entry(node).or_insert(captures);
                }
            }
            let name = self.job.refactorings[refactoring].name();
            let is_file_ignored = has_marks && suppression::is_file_ignored(tree, name);
            let mut counts: FxHashMap<String, usize> = FxHashMap::default();
            let mut enclosing = Enclosing::default();
            for (node, captures) in by_node {
                let mut heads = captures.iter().filter(|(index, _)| [whole, declaration].contains(&Some(*index)));
                let is_ignored = is_file_ignored
                    || has_marks && heads.any(|&(_, head)| suppression::is_ignored(tree.node(head), name));
                let declaration = enclosing.name_around(tree.node(node));
                let count = counts.entry(declaration.clone()).and_modify(|count| *count += 1).or_default();
                let id = ChangeId::new(name, tree.path(), &declaration, *count);
                found.push(Candidate { id, refactoring, node, captures, is_ignored });
            }
        }
        found
    }

    /// A match's place among its like shifts as others are rewritten, so a match in edited text
    /// takes the id of the one that stood at its origin. One that edits brought gets a new id.
    fn inherit_ids(&self, stage: &Stage, file: &SourceFile, found: &mut [Candidate]) {
        let as_read = Stage::new(stage.project.as_read());
        let Some(original) = as_read.project.file(file.id) else { return };
        let originals = self.candidates_in(&as_read, original);
        let (Ok(tree), Ok(original_tree)) = (file.tree(), original.tree()) else { return };
        let applied: BTreeSet<ChangeId> =
            stage.applied.iter().filter(|change| change.files.contains(&file.id)).map(|change| change.id).collect();
        let unspent = originals.iter().filter(|candidate| !applied.contains(&candidate.id));
        let mut unclaimed: BTreeMap<_, _> = unspent
            .map(|candidate| {
                ((candidate.refactoring, start_of(original_tree, candidate), candidate.node), candidate.id)
            })
            .collect();
        let mut order: Vec<_> =
            found.iter_mut().map(|candidate| (stage.origin(file.id, start_of(tree, candidate)), candidate)).collect();
        order.sort_by_key(|(origin, _)| origin.end() - origin.start());
        let mut counts: FxHashMap<(usize, String), usize> = FxHashMap::default();
        for (origin, candidate) in order {
            let refactoring = candidate.refactoring;
            let heir = unclaimed
                .range((refactoring, *origin.start(), NodeId::ROOT)..(refactoring, origin.end() + 1, NodeId::ROOT))
                .next()
                .map(|(key, _)| *key);
            candidate.id = heir.and_then(|key| unclaimed.remove(&key)).unwrap_or_else(|| {
                let declaration =
                    format!("{} (edited)", Enclosing::default().name_around(original_tree.node_at(*origin.start())));
                let count = counts.entry((refactoring, declaration.clone())).or_default();
                loop {
                    let id =
                        ChangeId::new(self.job.refactorings[refactoring].name(), tree.path(), &declaration, *count);
                    *count += 1;
                    if !applied.contains(&id) {
                        break id;
                    }
                }
            });
        }
    }
}

/// Sorted and disjoint.
fn union(mut ranges: Vec<Range<usize>>) -> Vec<Range<usize>> {
    ranges.sort_by_key(|range| range.start);
    ranges.dedup_by(|next, kept| {
        let overlaps = next.start <= kept.end;
        kept.end = if overlaps { kept.end.max(next.end) } else { kept.end };
        overlaps
    });
    ranges
}

fn start_of(tree: &Tree, candidate: &Candidate) -> usize {
    tree.node(candidate.node).start()
}

/// The names of the declarations around nodes, remembered so that deep trees stay linear.
#[derive(Default)]
struct Enclosing<'t>(FxHashMap<Node<'t>, String>);

impl<'t> Enclosing<'t> {
    fn name_around(&mut self, node: Node<'t>) -> String {
        let unseen: Vec<Node> = node.ancestors().take_while(|ancestor| !self.0.contains_key(ancestor)).collect();
        let nearest_seen = unseen.last().unwrap_or(&node).parent();
        let mut name = nearest_seen.and_then(|seen| self.0.get(&seen)).cloned().unwrap_or_default();
        for ancestor in unseen.into_iter().rev() {
            let declares = ancestor.kind().ends_with("_declaration") || ancestor.kind().ends_with("_spec");
            if let Some(own) = declares.then(|| ancestor.field("name")).flatten() {
                name = format!("{name}.{}", own.text());
            }
            self.0.insert(ancestor, name.clone());
        }
        name
    }
}
