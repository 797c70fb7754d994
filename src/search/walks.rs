//! The three ways through the candidates of a search.

use std::collections::VecDeque;

use anyhow::Result;

use super::attacks::Price;
use super::candidates::Candidate;

use super::screen::screen;
use super::{Attack, Cause, Decision, Ledger, Reason, Scheme, Search, Stop, Varied, Walk};
use crate::engine::{Engine, Interruption, Progress, Status, TrialError};
use crate::estimator::trial_cost;
use crate::experiment::{Job, KeySet};
use crate::number::{counted, grouped};
use crate::spec::Sweep;

/// So many candidates are put to the formulas at once, on all threads.
const SCREENED_AT_ONCE: usize = 512;
/// A walk without an answer tells what stopped so many of its last candidates.
const LAST_STOPS: usize = 3;

/// One search while it runs.
pub struct Walker<'a> {
    pub engine: &'a Engine,
    pub sweep: &'a Sweep,
    pub varied: &'a Varied,
    pub search: Search,
    pub ledger: &'a mut Ledger,
    pub observer: &'a mut dyn FnMut(&Ledger, Status) -> Result<()>,
}

/// What came of one candidate: it meets the goal, or it is no answer for this cause.
type Fate = Result<(), Cause>;

impl Walker<'_> {
    pub fn walk(&mut self, candidates: &[Candidate]) -> Result<()> {
        match self.varied.walk {
            Walk::Line => self.along_line(candidates)?,
            Walk::Grid => self.across_grid(candidates)?,
            Walk::BySize => self.by_size(candidates)?,
        }
        self.search.is_over = true;
        Ok(())
    }

    /// Judges each value by itself, from the smallest up, so nothing is assumed of how the rate moves with it.
    fn along_line(&mut self, candidates: &[Candidate]) -> Result<()> {
        for candidate in candidates {
            if self.reaches(candidate)? == Some(true) {
                break;
            }
        }
        Ok(())
    }

    /// At each m, from the smallest up, bisects the lengths below the shortest that has reached the target so far. That
    /// assumes that at one m, a longer code never fails more often.
    fn across_grid(&mut self, candidates: &[Candidate]) -> Result<()> {
        let mut shortest = u16::MAX;
        for row in candidates.chunk_by(|a, b| a.m == b.m) {
            let mut open: Vec<_> = row.iter().filter(|candidate| candidate.n < shortest).collect();
            let mut has_reached = false;
            while !open.is_empty() {
                // The longest code goes first, since most rows end with it.
                let place = if has_reached { open.len() / 2 } else { open.len() - 1 };
                match self.reaches(open[place])? {
                    Some(true) => {
                        shortest = open[place].n;
                        has_reached = true;
                        open.truncate(place);
                    }
                    Some(false) => drop(open.drain(..=place)),
                    None => drop(open.remove(place)),
                }
            }
        }
        Ok(())
    }

    /// Whether a candidate of a line or a grid is shown to reach the target. `None` if its trials would take too long.
    fn reaches(&mut self, candidate: &Candidate) -> Result<Option<bool>> {
        let job = self.sweep.job_at(candidate.place);
        if trial_cost(&job.point).is_err() {
            self.search.exclude(&Reason::TooSlow.into());
            return Ok(None);
        }
        Ok(Some(self.put_to_trials(&job, Vec::new())?.is_ok()))
    }

    /// Ends at the first candidate that formulas, attacks and trials all let pass.
    fn by_size(&mut self, candidates: &[Candidate]) -> Result<()> {
        let judge = self.search.judge();
        let sweep = self.sweep;
        let mut last_stops = VecDeque::new();
        for batch in candidates.chunks(SCREENED_AT_ONCE) {
            self.show(&sweep.job_at(batch[0].place))?;
            let screened = self.engine.map(batch, |candidate| screen(&sweep.job_at(candidate.place), &judge));
            for (candidate, reason) in batch.iter().zip(screened) {
                let fate = match reason {
                    Some(reason) => Err(reason.into()),
                    None => self.put_to_attacks_and_trials(&sweep.job_at(candidate.place))?,
                };
                let Err(cause) = fate else {
                    self.search.edges = edges(candidate, candidates);
                    return Ok(());
                };
                self.search.exclude(&cause);
                last_stops.truncate(LAST_STOPS - 1);
                last_stops.push_front((candidate.place, cause));
            }
        }
        let stop = |(place, cause)| Stop { candidate: self.varied.describe(&sweep.job_at(place).point), cause };
        self.search.last_stops = last_stops.into_iter().rev().map(stop).collect();
        Ok(())
    }

    fn put_to_attacks_and_trials(&mut self, job: &Job) -> Result<Fate> {
        let Some(level) = self.search.goal.level else { return self.put_to_trials(job, Vec::new()) };
        self.show(job)?;
        let scheme = Scheme::new(&job.point.code, level);
        let price = match self.ledger.known_break(&scheme) {
            Some(attack) => Price::Attacks(vec![attack]),
            None => self.ask_price(&scheme, job)?,
        };
        let attacks = match price {
            Price::Attacks(attacks) => attacks,
            Price::Declined(why) => return Ok(Err(Cause { reason: Reason::Declined, detail: Some(why) })),
        };
        match Attack::cheapest(&attacks).filter(|attack| attack.bits < level as f64) {
            Some(attack) => {
                self.ledger.note_break(scheme, attack);
                Ok(Err(Cause { reason: Reason::Attacked, detail: Some(attack.name.into()) }))
            }
            None => self.put_to_trials(job, attacks),
        }
    }

    /// Goes on showing progress while the program works, so that a signal is heeded however long it takes.
    fn ask_price(&mut self, scheme: &Scheme, job: &Job) -> Result<Price> {
        let scheme = *scheme;
        let engine = self.engine;
        let processes = engine.own_processes().clone();
        let price = engine.while_waiting(move || scheme.price(&processes), || self.show(job))?;
        let candidate = self.varied.describe(&job.point);
        Ok(price.map_err(|misbehaviour| Interruption::from(TrialError::at_candidate(&candidate, misbehaviour)))?)
    }

    fn put_to_trials(&mut self, job: &Job, attacks: Vec<Attack>) -> Result<Fate> {
        let judge = self.search.judge();
        let Self { engine, varied, search, ledger, observer, .. } = self;
        let mut observe = |ledger: &Ledger, progress: &Progress| {
            let status = || format!("{}, {}", status(search, varied, job), counted(progress.total().trials, "trial"));
            observer(ledger, Status::Open(&status))
        };
        let mut evidence = judge.decide(job, engine, ledger, &mut observe)?;
        evidence.attacks = attacks;
        let fate = match evidence.decision {
            Decision::Reaches => Ok(()),
            Decision::Misses => Err(Reason::MissesInTrials.into()),
            Decision::Undecided => Err(Reason::Undecided.into()),
        };
        self.search.evidence.push(evidence);
        Ok(fate)
    }

    fn show(&mut self, job: &Job) -> Result<()> {
        (self.observer)(self.ledger, Status::Open(&|| status(&self.search, self.varied, job)))
    }
}

/// Such as `basic at m = 83, k = 191`, with how far a walk by size has come.
fn status(search: &Search, varied: &Varied, job: &Job) -> String {
    let mut text = format!("{} at {}", job.point.settings.decoder, varied.describe(&job.point));
    if let Some(level) = search.goal.level {
        text += &format!(" for {level} bits");
    }
    if varied.walk == Walk::BySize {
        text +=
            &format!(", candidate {} of {}", grouped(search.excluded(|_| true) + 1), grouped(search.candidates as u64));
    }
    text
}

/// The keys that take several values among the candidates, and of which the answer has the least or the greatest.
fn edges(answer: &Candidate, candidates: &[Candidate]) -> KeySet {
    let is_at_edge = |&index: &usize| {
        let own = answer.coordinates[index];
        let has_smaller = candidates.iter().any(|other| other.coordinates[index] < own);
        let has_larger = candidates.iter().any(|other| other.coordinates[index] > own);
        has_smaller != has_larger
    };
    (0..Varied::KEYS.len()).filter(is_at_edge).map(|index| Varied::KEYS[index]).collect()
}
