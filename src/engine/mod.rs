//! Runs transforms over a project, merges their changes, and repeats to a fixed point.
//!
//! There is one operation, [`Engine::run`]: from a stage and a choice of changes, make the result.
//! Nothing ever subtracts edits from a result.

mod apply;
mod candidates;
mod conflicts;
mod decide;
mod id;
mod listing;
pub mod panics;
mod replay;
mod splice;
mod stage;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Mutex, PoisonError};

use anyhow::{Result, bail};

pub use decide::{Proposal, reasons};
pub use id::ChangeId;
pub use listing::{Findings, ListedChange, ListedEdit, ListedSkip, Problem};
pub use replay::{Amendment, Pick};
pub use stage::{Location, Stage};

use crate::change::FileId;
use crate::transforms::{Options, Refactoring};

/// Chains nest a dozen deep in real code, and each level takes a pass.
const MAX_PASSES: usize = 100;

/// What to look for, and where.
pub struct Job {
    pub refactorings: Vec<Refactoring>,
    pub options: Options,
    pub java_version: Option<u32>,
    pub keep_api: bool,
    pub keep_behavior: bool,
    /// The files in which changes may start.
    pub starts: Vec<FileId>,
    /// Files that this job may not edit, though another one may.
    pub excluded: BTreeSet<FileId>,
    /// Whether to work out the edits that each change would make alone.
    pub lists_edits: bool,
}

/// Which changes to make.
#[derive(Clone, Default)]
pub struct Choice {
    /// `None` means all.
    pub only: Option<BTreeSet<ChangeId>>,
    pub refused: BTreeSet<ChangeId>,
    pub names: BTreeMap<ChangeId, String>,
}

impl Choice {
    pub fn of(ids: impl IntoIterator<Item = ChangeId>) -> Choice {
        Choice { only: Some(ids.into_iter().collect()), ..Choice::default() }
    }

    fn allows(&self, id: ChangeId) -> bool {
        self.only.as_ref().is_none_or(|only| only.contains(&id)) && !self.refused.contains(&id)
    }
}

pub trait Progress: Sync {
    fn begin(&self, activity: &'static str, total: usize);
    fn advance(&self);
    fn end(&self);
}

pub struct Engine<'a> {
    job: Job,
    progress: &'a dyn Progress,
    candidates: candidates::Cache,
    /// Faults of the tool or of a rule. Each cost one change or one file, and nothing else.
    faults: Mutex<BTreeSet<Problem>>,
}

impl<'a> Engine<'a> {
    pub fn new(job: Job, progress: &'a dyn Progress) -> Engine<'a> {
        Engine { candidates: candidates::Cache::new(&job), job, progress, faults: Mutex::default() }
    }

    /// Makes the chosen changes, and those among them that only others make possible.
    pub fn run(&self, start: &Stage, choice: &Choice) -> Result<(Stage, Findings)> {
        let mut stage = start.clone();
        let mut findings = Findings::default();
        let mut choice = choice.clone();
        // Changes that lost a conflict get passes of their own, which are cheap. Only a pass over
        // everything that finds nothing ends the run.
        let mut deferred: Option<Choice> = None;
        for pass in 1.. {
            let (proposals, skips) = self.survey(&stage, deferred.as_ref().unwrap_or(&choice));
            if pass > MAX_PASSES || self.has_run_away(start, &stage) {
                self.give_up(&stage, &proposals)?;
                break;
            }
            findings.list_changes(self, &stage, &proposals, pass);
            if deferred.is_none() {
                findings.skips = skips;
            }
            if proposals.is_empty() {
                match deferred.take() {
                    Some(_) => continue,
                    None => break,
                }
            }
            let merged = self.apply(&stage, &proposals);
            findings.changes.retain(|change| !merged.dropped.contains(&change.id));
            choice.refused.extend(merged.dropped);
            deferred = (!merged.deferred.is_empty()).then(|| Choice { only: Some(merged.deferred), ..choice.clone() });
            stage = merged.stage;
        }
        findings.add_left_behind(start, &stage);
        Ok((stage, findings))
    }

    pub fn starts(&self) -> &[FileId] {
        &self.job.starts
    }

    /// Files that could not be read so far, and faults.
    pub fn problems(&self, stage: &Stage) -> BTreeSet<Problem> {
        let as_read = stage.project.as_read();
        let unreadable = as_read.files().filter_map(|file| {
            let problem = file.known_problem()?;
            Some(Problem { file: file.path.to_string(), line: problem.line, message: problem.message.clone() })
        });
        unreadable.chain(self.faults.lock().unwrap_or_else(PoisonError::into_inner).iter().cloned()).collect()
    }

    fn report_fault(&self, place: Location, message: String) {
        let problem = Problem { file: place.file, line: place.line, message };
        self.faults.lock().unwrap_or_else(PoisonError::into_inner).insert(problem);
    }

    /// A rule that copies its own match doubles the text in every pass, long before the cap.
    fn has_run_away(&self, start: &Stage, stage: &Stage) -> bool {
        let has_rules = self.job.refactorings.iter().any(|refactoring| matches!(refactoring, Refactoring::Rule(_)));
        let size_at_start = |id| start.project.file(id).map_or(0, |file| file.bytes().len());
        has_rules && stage.project.edited_files().any(|file| file.bytes().len() > 8 * size_at_start(file.id) + 20_000)
    }

    fn give_up(&self, stage: &Stage, pending: &[Proposal]) -> Result<()> {
        for proposal in pending {
            let (name, place) = (proposal.refactoring.name(), stage.locate(&proposal.anchor));
            if matches!(proposal.refactoring, Refactoring::Rule(_)) {
                bail!(
                    "{}:{}: the rule `{name}` never settles: its query still matches what it wrote. Nothing was changed",
                    place.file,
                    place.line
                );
            }
            self.report_fault(
                place,
                format!("`{name}` has more to do after the limit of {MAX_PASSES} passes; run it again"),
            );
        }
        Ok(())
    }
}
