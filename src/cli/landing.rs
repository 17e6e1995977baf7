//! Writes a plan, step by step: leaves out what is stale, verifies, and commits.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use anyhow::{Context, Error, Result, anyhow, bail};

use super::run::PlannedStep;
use super::{git, terminal};
use crate::engine::{ChangeId, Findings, Pick, Stage};
use crate::report::{LeftOut, counted, summary};
use crate::write::verify::{self, Verdict};
use crate::write::{Transaction, Workspace, interrupt};

/// How much of a failed command's output is shown.
const OUTPUT_LINES: usize = 40;

pub struct Landed {
    /// What is on disk.
    pub stage: Stage,
    pub left_out: Vec<LeftOut>,
    pub took_back: bool,
    /// The error that stopped a script after it had done some steps.
    pub failure: Option<Error>,
    is_as_planned: bool,
}

impl Landed {
    pub fn as_planned(stage: &Stage) -> Landed {
        Landed { stage: stage.clone(), left_out: Vec::new(), took_back: false, failure: None, is_as_planned: true }
    }

    pub fn keep_written(&self, findings: &mut Findings) {
        let written: BTreeSet<ChangeId> = self.stage.applied.iter().map(|change| change.id).collect();
        findings.changes.retain(|change| self.is_as_planned || written.contains(&change.id));
    }
}

struct Landing<'a> {
    transaction: Transaction<'a>,
    root: &'a Path,
    findings: &'a Findings,
    quiet: bool,
    landed: Landed,
    /// The command that is known to pass on what has landed.
    passing: Option<&'a str>,
}

pub fn land(
    workspace: &Workspace,
    start: &Stage,
    plan: &[PlannedStep<'_>],
    findings: &Findings,
    quiet: bool,
) -> Result<Landed> {
    check_commits_are_separate(start, plan)?;
    let transaction = Transaction::begin(workspace, &start.project);
    let mut landing = Landing {
        transaction,
        root: start.project.root(),
        findings,
        quiet,
        landed: Landed::as_planned(start),
        passing: None,
    };
    for (done, planned) in plan.iter().enumerate() {
        if let Err(error) = landing.land_step(planned) {
            let put_back = landing.transaction.write(&landing.landed.stage.project);
            landing.landed.failure = Some(match put_back {
                Ok(()) if planned.step.label.is_none() => error.context("nothing was changed"),
                Ok(()) => error,
                Err(stuck) => error
                    .context(format!("the files could not be put back ({stuck:#}); `refactor --undo` restores them")),
            });
        }
        if landing.landed.failure.is_some() || landing.landed.took_back {
            landing.landed.is_as_planned = false;
            say_where_script_stopped(plan, done);
            break;
        }
    }
    landing.transaction.finish()?;
    match landing.landed {
        Landed { failure: Some(error), stage, .. } if stage.applied.is_empty() => Err(error),
        landed => Ok(landed),
    }
}

impl<'a> Landing<'a> {
    fn land_step(&mut self, planned: &PlannedStep<'a>) -> Result<()> {
        interrupt::check()?;
        let label = planned.step.label.as_deref();
        if planned.picks.is_empty() {
            label.inspect(|label| self.tell(&format!("{label}: nothing to do")));
            return Ok(());
        }
        let before = self.landed.stage.clone();
        let command = planned.step.verify.as_deref();
        if let Some(command) = command.filter(|_| command != self.passing) {
            self.tell(&format!("Running `{command}` before any change"));
            if let Verdict::Fails(output) = verify::run_command(command, self.root)? {
                bail!("`{command}` fails before any change:\n{}", indented_tail(&output));
            }
        }
        let (picks, mut result) = self.without_stale(planned, &before)?;
        if let Some(command) = command {
            result = self.verified(planned, command, &before, picks, result)?;
        }
        self.transaction.write(&result.project)?;
        let files: Vec<&str> =
            before.project.differences(&result.project).into_iter().map(|(file, _)| &*file.path).collect();
        let message = planned.step.commit.as_deref().filter(|_| !files.is_empty());
        if let Some(message) = message {
            git::commit(self.root, &files, message)?;
        }
        if let Some(label) = label {
            let changes = counted(result.applied.len() - before.applied.len(), "change");
            self.tell(&format!(
                "{label}: {changes} in {}{}",
                counted(files.len(), "file"),
                if message.is_some() { ", committed" } else { "" }
            ));
        }
        (self.landed.stage, self.passing) = (result, command);
        Ok(())
    }

    /// The step without the changes that touch a file which someone else has changed.
    fn without_stale(&mut self, planned: &PlannedStep<'_>, before: &Stage) -> Result<(Vec<Pick>, Stage)> {
        let mut picks = planned.picks.clone();
        let mut result =
            if self.landed.is_as_planned { planned.result.clone() } else { planned.engine.replay(before, &picks)? };
        loop {
            let stale: BTreeMap<_, _> = self
                .transaction
                .stale_files(&result.project)
                .into_iter()
                .map(|file| (file.id, file.path.clone()))
                .collect();
            let count = picks.len();
            for change in &result.applied[before.applied.len()..] {
                if let Some(path) = change.files.iter().find_map(|file| stale.get(file)) {
                    picks.retain(|pick| pick.id != change.id);
                    self.leave_out(change.id, "stale", format!("{path} changed on disk since it was read"));
                }
            }
            if picks.len() == count {
                return Ok((picks, result));
            }
            result = planned.engine.replay(before, &picks)?;
        }
    }

    /// The result without the changes that make `command` fail.
    fn verified(
        &mut self,
        planned: &PlannedStep<'_>,
        command: &str,
        before: &Stage,
        picks: Vec<Pick>,
        whole: Stage,
    ) -> Result<Stage> {
        let total = picks.len();
        let mut runs = 0;
        let bisection = verify::bisect(picks, |picks| {
            runs += 1;
            self.tell(&format!(
                "Running `{command}` with {} of {} (run {runs})",
                picks.len(),
                counted(total, "change")
            ));
            let stage = if picks.len() == total { whole.clone() } else { planned.engine.replay(before, picks)? };
            self.transaction.write(&stage.project)?;
            verify::run_command(command, self.root)
        })?;
        if bisection.culprits.is_empty() {
            return Ok(whole);
        }
        self.landed.took_back = true;
        for (pick, output) in &bisection.culprits {
            self.leave_out(pick.id, "verify", format!("`{command}` fails with it:\n{}", indented_tail(output)));
        }
        // Half a step under its commit's message would mislead, and would stand in the way of the next try.
        if planned.step.commit.is_some() {
            return Ok(before.clone());
        }
        let result = planned.engine.replay(before, &bisection.kept)?;
        for pick in bisection.kept.iter().filter(|pick| !result.applied.iter().any(|change| change.id == pick.id)) {
            self.leave_out(pick.id, "verify", "it needs a change that was taken back".into());
        }
        Ok(result)
    }

    fn leave_out(&mut self, id: ChangeId, reason: &'static str, message: String) {
        let listed = self.findings.changes.iter().find(|change| change.id == id);
        let name = listed
            .map(|change| format!("{}: {} ", summary::place(&change.place), summary::one_line(&change.title)))
            .unwrap_or_default();
        terminal::warn(&format!(
            "{name}({id}) was {}: {message}",
            if reason == "verify" { "taken back" } else { "left out" }
        ));
        self.landed.left_out.push(LeftOut { id, reason, message });
        self.landed.is_as_planned = false;
    }

    fn tell(&self, progress: &str) {
        if !self.quiet {
            terminal::say(progress);
        }
    }
}

/// A commit takes whole files, so they must hold nothing but its step's edits.
fn check_commits_are_separate(start: &Stage, plan: &[PlannedStep<'_>]) -> Result<()> {
    let mut uncommitted = BTreeSet::new();
    let mut before = start;
    for PlannedStep { step, result, .. } in plan {
        let files: Vec<&str> =
            before.project.differences(&result.project).into_iter().map(|(file, _)| &*file.path).collect();
        before = result;
        if step.commit.is_none() || files.is_empty() {
            uncommitted.extend(files);
            continue;
        }
        let refusal = || format!("{} cannot commit, so nothing was changed", step.label.as_deref().unwrap_or_default());
        if let Some(file) = files.iter().find(|file| uncommitted.contains(*file)) {
            return Err(anyhow!("{file} would also hold the edits of an earlier step, which has no `commit`")
                .context(refusal()));
        }
        let mixed = git::with_uncommitted_work(start.project.root(), files.into_iter()).with_context(refusal)?;
        if !mixed.is_empty() {
            return Err(anyhow!("commit or stash your own work in {} first", mixed.join(", ")).context(refusal()));
        }
    }
    Ok(())
}

fn say_where_script_stopped(plan: &[PlannedStep<'_>], failed: usize) {
    let labels: Vec<&str> = plan.iter().filter_map(|planned| planned.step.label.as_deref()).collect();
    if labels.is_empty() {
        return;
    }
    terminal::say("The script stopped. Mend the cause and run it again to carry on.");
    for (index, label) in labels.iter().enumerate() {
        let state = ["done", "failed", "not run"][usize::from(index >= failed) + usize::from(index > failed)];
        terminal::say(&format!("  {state:7}  {label}"));
    }
}

/// The bar keeps a CI runner from taking a line of the output for one of its commands.
fn indented_tail(output: &str) -> String {
    let lines: Vec<String> = output.lines().map(|line| format!("  | {}", console::strip_ansi_codes(line))).collect();
    let omitted = lines.len().saturating_sub(OUTPUT_LINES);
    let notice =
        if omitted > 0 { format!("  | ({} omitted)\n", counted(omitted, "earlier line")) } else { String::new() };
    notice + &lines[omitted..].join("\n")
}
