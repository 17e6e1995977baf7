//! The main job: plan every step in memory, report, and write if asked to.

use std::collections::BTreeSet;
use std::io::{self, IsTerminal};

use anyhow::{Result, bail};

use super::Ending;
use super::arguments::Arguments;
use super::landing::{self, Landed};
use super::review::Review;
use super::settings::{Settings, Step};
use super::terminal::{self, ProgressDisplay};
use crate::engine::{ChangeId, Choice, Engine, Findings, Pick, Stage};
use crate::report::{Format, Report, summary};
use crate::source::{Project, walk};
use crate::write::Workspace;

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    DryRun,
    Review,
    Apply,
}

/// One step, worked out in memory on top of those before it.
pub struct PlannedStep<'a> {
    pub step: &'a Step,
    pub engine: Engine<'a>,
    pub picks: Vec<Pick>,
    pub result: Stage,
}

pub fn refactor(arguments: &Arguments, settings: &Settings) -> Result<Ending> {
    let mode = mode(arguments);
    // Locking first means that no review is done in vain.
    let workspace = (mode != Mode::DryRun).then(|| Workspace::for_writing(&settings.scope.root)).transpose()?;
    let start = Stage::new(open(arguments, settings));
    let progress = ProgressDisplay::new(arguments.quiet);
    let (plan, mut findings) = plan(arguments, settings, mode, &start, &progress)?;
    let planned = plan.last().map_or(&start, |step| &step.result);

    let problems: BTreeSet<_> = plan.iter().flat_map(|step| step.engine.problems(planned)).collect();
    problems.iter().for_each(|problem| terminal::warn(&summary::problem(problem)));
    let files_scanned = plan.iter().flat_map(|step| step.engine.starts()).collect::<BTreeSet<_>>().len();
    let print =
        |report: &Report<'_>| terminal::print(|out| report.write(arguments.format, console::colors_enabled(), out));

    // A diff is printed before it is written, unless a command or a commit can still alter it.
    let is_final = settings.steps.iter().all(|step| step.verify.is_none() && step.commit.is_none());
    let prints_first = mode == Mode::Apply && arguments.format == Format::Diff && is_final;
    if prints_first {
        print(&Report {
            result: &planned.project,
            findings: &findings,
            problems: &problems,
            left_out: &[],
            files_scanned,
        })?;
    }
    let landed = match &workspace {
        Some(workspace) => landing::land(workspace, &start, &plan, &findings, arguments.quiet)?,
        None => Landed::as_planned(planned),
    };
    landed.keep_written(&mut findings);
    let report = Report {
        result: &landed.stage.project,
        findings: &findings,
        problems: &problems,
        left_out: &landed.left_out,
        files_scanned,
    };
    let was_seen = mode == Mode::Review && arguments.format == Format::Diff && io::stdout().is_terminal();
    if !prints_first && !was_seen {
        print(&report)?;
    }
    close(arguments, mode, &report);

    let needs_attention = landed.took_back || arguments.check && !findings.changes.is_empty();
    let ending = landed.failure.map_or(Ok(if needs_attention { Ending::NeedsAttention } else { Ending::Done }), Err);
    // Freeing every tree takes longer than leaving that to the system.
    std::mem::forget((plan, start));
    ending
}

fn mode(arguments: &Arguments) -> Mode {
    let is_watched = io::stdin().is_terminal() && io::stdout().is_terminal() && arguments.format == Format::Diff;
    match arguments {
        Arguments { apply: true, .. } => Mode::Apply,
        Arguments { dry_run: true, .. } | Arguments { check: true, .. } => Mode::DryRun,
        _ if arguments.interactive || is_watched => Mode::Review,
        _ => Mode::DryRun,
    }
}

fn open(arguments: &Arguments, settings: &Settings) -> Project {
    if let Some(build) = &settings.including_build {
        terminal::warn(&format!(
            "{} builds the root together with code outside it, so --keep-api is implied",
            build.display()
        ));
    }
    let (project, warnings) =
        walk::open(&settings.scope.root, rayon::current_num_threads(), |file| settings.filter.excludes(file));
    warnings.iter().for_each(|warning| terminal::warn(warning));
    for (path, written) in settings.scope.paths.iter().zip(&arguments.paths).filter(|_| !arguments.quiet) {
        if !project
            .files()
            .any(|file| file.language().is_some() && file.is_editable_by_path() && file.location().starts_with(path))
        {
            terminal::warn(&format!("{} holds no Java or Go source that may be edited", written.display()));
        }
    }
    project
}

fn plan<'a>(
    arguments: &Arguments,
    settings: &'a Settings,
    mode: Mode,
    start: &Stage,
    progress: &'a ProgressDisplay,
) -> Result<(Vec<PlannedStep<'a>>, Findings)> {
    let choice = if arguments.only.is_empty() { Choice::default() } else { Choice::of(arguments.only.iter().copied()) };
    let mut review = Review::new();
    let (mut plan, mut findings): (Vec<PlannedStep<'_>>, _) = (Vec::new(), Findings::default());
    let mut unmatched: BTreeSet<ChangeId> = arguments.only.iter().copied().collect();
    for step in &settings.steps {
        let stage = plan.last().map_or(start, |step| &step.result);
        let engine = Engine::new(settings.job(step, &stage.project), progress);
        let (result, picks, found) = if mode == Mode::Review {
            review.step(&engine, stage, &choice, step.label.as_deref())?
        } else {
            let (result, found) = engine.run(stage, &choice)?;
            let picks = result.applied[stage.applied.len()..].iter().map(|change| Pick::plain(change.id)).collect();
            (result, picks, found)
        };
        found.changes.iter().for_each(|change| _ = unmatched.remove(&change.id));
        findings.extend(found);
        plan.push(PlannedStep { step, engine, picks, result });
    }
    if let Some(id) = unmatched.first().filter(|_| !review.was_stopped()) {
        let skip = findings.skips.iter().find(|skip| skip.id == *id).map(|skip| format!("\n{}", summary::skip(skip)));
        bail!("--only {id}: no change has this id{}", skip.unwrap_or_default());
    }
    if mode == Mode::Review {
        let accepted: BTreeSet<ChangeId> = plan.iter().flat_map(|step| &step.picks).map(|pick| pick.id).collect();
        findings.changes.retain(|change| accepted.contains(&change.id));
    }
    Ok((plan, findings))
}

fn close(arguments: &Arguments, mode: Mode, report: &Report<'_>) {
    let Findings { changes, skips } = report.findings;
    if arguments.show_skipped {
        skips.iter().for_each(|skip| terminal::say(&summary::skip(skip)));
    }
    if arguments.quiet {
        return;
    }
    terminal::say(&summary::closing(report, if mode == Mode::DryRun { "to make" } else { "written" }));
    if !skips.is_empty() && !arguments.show_skipped {
        terminal::say("--show-skipped lists the skips and their reasons.");
    }
    match mode {
        _ if changes.is_empty() => {}
        Mode::DryRun => terminal::say("Nothing was written. Use --apply to write the changes, or -i to review them."),
        Mode::Review | Mode::Apply => terminal::say("`refactor --undo` takes them back."),
    }
}
