//! The review. Each change is worked out on top of those accepted before it, so what the user
//! sees is what gets written. Nothing here writes to the project.

mod editor;
#[cfg(unix)]
mod key_wait;
mod keyboard;
mod screen;

use std::collections::{BTreeSet, VecDeque};

use anyhow::Result;

use super::terminal;
use crate::engine::{ChangeId, Choice, Engine, Findings, Pick, Proposal, Stage};
use crate::report::summary;
use crate::transforms::bool_to_enum::EnumNames;
use editor::Drafts;
use keyboard::{Key, Keyboard};
use screen::Screen;

/// More rounds than this means that a rule feeds on its own results.
const MAX_ROUNDS: usize = 100;

pub struct Review {
    keyboard: Keyboard,
    was_stopped: bool,
}

/// Everything that `b` has to restore.
#[derive(Clone)]
struct State {
    stage: Stage,
    picks: Vec<Pick>,
    queue: VecDeque<(ChangeId, String)>,
    /// Every change that has been queued.
    seen: BTreeSet<ChangeId>,
    answered: usize,
    accepts_all_of: BTreeSet<String>,
    skips_all_of: BTreeSet<String>,
}

/// A change as the user sees it.
struct Offer {
    proposal: Proposal,
    pick: Pick,
    result: Stage,
}

enum Answer {
    Accept(Box<Offer>),
    Reject,
    AcceptRest(Box<Offer>),
    SkipRest,
    Back,
    Quit,
}

impl Review {
    pub fn new() -> Review {
        Review { keyboard: Keyboard::new(), was_stopped: false }
    }

    pub fn was_stopped(&self) -> bool {
        self.was_stopped
    }

    /// Reviews one step. The findings list every change that came up, accepted or not.
    pub fn step(
        &mut self,
        engine: &Engine<'_>,
        start: &Stage,
        choice: &Choice,
        label: Option<&str>,
    ) -> Result<(Stage, Vec<Pick>, Findings)> {
        let mut findings = Findings::default();
        let mut state = State {
            stage: start.clone(),
            picks: Vec::new(),
            queue: VecDeque::new(),
            seen: BTreeSet::new(),
            answered: 0,
            accepts_all_of: BTreeSet::new(),
            skips_all_of: BTreeSet::new(),
        };
        let mut history: Vec<State> = Vec::new();
        let (mut rounds, mut surveyed_with) = (0, None);
        while !self.was_stopped {
            let Some((id, transform)) = state.queue.front().cloned() else {
                if surveyed_with.replace(state.picks.len()) == Some(state.picks.len()) {
                    break;
                }
                rounds += 1;
                anyhow::ensure!(
                    rounds <= MAX_ROUNDS || state.accepts_all_of.is_empty(),
                    "a rule never settles: its query still matches what it wrote"
                );
                state.queue_new_changes(engine, choice, &mut findings)?;
                continue;
            };
            let Some(offer) = offer(engine, &state.stage, Pick::plain(id)).ok() else {
                state.queue.pop_front();
                continue;
            };
            let answer = self.ask(engine, &state, offer, label, !history.is_empty())?;
            if !matches!(answer, Answer::Back | Answer::Quit) {
                history.push(state.clone());
                state.queue.pop_front();
                state.answered += 1;
            }
            match answer {
                Answer::Accept(offer) => state.accept(*offer),
                Answer::Reject => {}
                Answer::AcceptRest(offer) => {
                    state.accept(*offer);
                    state.accepts_all_of.insert(transform);
                    state.settle_without_asking(engine)?;
                }
                Answer::SkipRest => {
                    state.skips_all_of.insert(transform);
                    state.settle_without_asking(engine)?;
                }
                Answer::Back => (state, surveyed_with) = (history.pop().unwrap_or(state), None),
                Answer::Quit => self.was_stopped = true,
            }
        }
        findings.add_left_behind(start, &state.stage);
        Ok((state.stage, state.picks, findings))
    }

    fn ask(
        &mut self,
        engine: &Engine<'_>,
        state: &State,
        mut offer: Offer,
        label: Option<&str>,
        can_go_back: bool,
    ) -> Result<Answer> {
        let position = (state.answered + 1, state.answered + state.queue.len());
        let show = |offer: &Offer| Screen::show(&state.stage, &offer.proposal, &offer.result, position, label);
        let mut screen = show(&offer);
        let mut drafts = Drafts::default();
        loop {
            screen.prompt();
            let key = self.keyboard.read_key();
            screen.echo(key.as_ref().ok());
            match key? {
                Key::Letter('y') => return Ok(Answer::Accept(offer.into())),
                Key::Letter('n') => return Ok(Answer::Reject),
                Key::Letter('a') => return Ok(Answer::AcceptRest(offer.into())),
                Key::Letter('s') => return Ok(Answer::SkipRest),
                Key::Letter('q') => return Ok(Answer::Quit),
                Key::Letter('b') if can_go_back => return Ok(Answer::Back),
                Key::Letter('b') => terminal::say("There is no earlier change to go back to."),
                Key::Letter('r') => {
                    if let Some(renamed) = self.rename(engine, &state.stage, &offer)? {
                        (screen, drafts) = (show(&renamed), Drafts::default());
                        offer = renamed;
                    }
                }
                Key::Letter('e') => {
                    if let Some((result, amendments)) = drafts.edit(&self.keyboard, &offer)? {
                        terminal::say("Accepted as you edited it.");
                        return Ok(Answer::Accept(
                            Offer { result, pick: Pick { amendments, ..offer.pick }, ..offer }.into(),
                        ));
                    }
                }
                Key::Letter('?') => screen::help(),
                Key::Scroll(scroll) => screen.scroll(scroll),
                Key::Letter(_) | Key::Other => screen::hint(),
            }
        }
    }

    fn rename(&mut self, engine: &Engine<'_>, stage: &Stage, current: &Offer) -> Result<Option<Offer>> {
        let Some(name) = &current.proposal.change.chosen_name else {
            terminal::say("This change brings no name.");
            return Ok(None);
        };
        let name = self.keyboard.read_line("Name, or Name:FALSE,TRUE", name)?;
        if name.is_empty() {
            return Ok(None);
        }
        let checked = EnumNames::try_from(name.clone()).map(|_| Pick { name: Some(name), ..current.pick.clone() });
        let renamed = checked.and_then(|pick| offer(engine, stage, pick));
        Ok(renamed.inspect_err(|reason| terminal::say(&format!("That name can't be used: {reason}"))).ok())
    }
}

/// On failure, says why the change is not possible on this stage.
fn offer(engine: &Engine<'_>, stage: &Stage, pick: Pick) -> Result<Offer, String> {
    let (mut proposals, skips) = engine.survey(stage, &Choice::of_picks(std::slice::from_ref(&pick)));
    let proposal = proposals.pop().ok_or_else(|| skips.first().map(summary::skip).unwrap_or_default())?;
    let result = engine.apply_alone(stage, &proposal).ok_or("the result does not parse")?;
    Ok(Offer { proposal, pick, result })
}

impl State {
    fn accept(&mut self, offer: Offer) {
        self.stage = offer.result;
        self.picks.push(offer.pick);
    }

    fn queue_new_changes(&mut self, engine: &Engine<'_>, choice: &Choice, findings: &mut Findings) -> Result<()> {
        let (proposals, skips) = engine.survey(&self.stage, &Choice { refused: self.seen.clone(), ..choice.clone() });
        findings.list_changes(engine, &self.stage, &proposals, 1 + usize::from(!self.seen.is_empty()));
        findings.skips = skips;
        self.seen.extend(proposals.iter().map(|proposal| proposal.id));
        self.queue.extend(proposals.iter().map(|proposal| (proposal.id, proposal.refactoring.name().to_owned())));
        self.settle_without_asking(engine)
    }

    /// Deals with the queued changes that `a` or `s` has answered.
    fn settle_without_asking(&mut self, engine: &Engine<'_>) -> Result<()> {
        let accepted: Vec<ChangeId> = self
            .queue
            .iter()
            .filter(|(_, transform)| self.accepts_all_of.contains(transform))
            .map(|(id, _)| *id)
            .collect();
        let count = self.queue.len();
        self.queue.retain(|(_, transform)| {
            !self.accepts_all_of.contains(transform) && !self.skips_all_of.contains(transform)
        });
        self.answered += count - self.queue.len();
        if !accepted.is_empty() {
            let (result, _) = engine.run(&self.stage, &Choice::of(accepted))?;
            self.picks.extend(result.applied[self.stage.applied.len()..].iter().map(|change| Pick::plain(change.id)));
            self.stage = result;
        }
        Ok(())
    }
}
