//! What searches have found out: their answers, the evidence for them, and why other candidates are none.

use super::judge::Judge;
use super::{Attack, Decision, Evidence, Varied, Walk};
use crate::engine::Progress;
use crate::experiment::{Job, KeySet};
use crate::keyword::keyword_enum;
use crate::stats::{LogNumber, Rate};

/// Details beyond so many for one reason are counted together.
const MOST_DETAILS: usize = 8;

#[derive(Clone)]
pub struct Findings {
    pub name: String,
    pub varied: Varied,
    pub searches: Vec<Search>,
}

/// What an answer must meet.
#[derive(Clone)]
pub struct Goal {
    /// The highest failure rate that is allowed.
    pub target: Rate,
    /// The bits that every attack must cost, if attacks are priced.
    pub level: Option<u64>,
}

/// One group of candidates, searched for one goal.
#[derive(Clone)]
pub struct Search {
    /// The first candidate, which has the values of all the keys that are not `moving`.
    pub first: Job,
    /// The keys in which the candidates differ.
    pub moving: KeySet,
    /// How many candidates there are. They share the search's error rate.
    pub candidates: usize,
    pub goal: Goal,
    /// The candidates that were put to trials, in that order.
    pub evidence: Vec<Evidence>,
    /// How many candidates were no answer, by cause.
    pub exclusions: Vec<Exclusion>,
    /// The last few candidates of a walk by size that found no answer.
    pub last_stops: Vec<Stop>,
    /// The keys whose value in the answer of a walk by size is the least or the greatest of their range.
    pub edges: KeySet,
    pub is_over: bool,
}

keyword_enum! {
    /// Why a candidate is no answer, from the cheapest reason to the dearest.
    pub enum Reason {
        /// The decoder must fail more often than the target allows.
        MustMiss = "must-miss",
        /// No trials could show that it reaches the target, and a prediction says that it does not.
        PredictedToMiss = "predicted-to-miss",
        /// No trials could show that it reaches the target, and nothing says that it does not.
        CannotBeShown = "cannot-be-shown",
        /// One of its trials would take too long.
        TooSlow = "too-slow",
        /// The program that prices attacks gave no price.
        Declined = "declined",
        Attacked = "attacked",
        MissesInTrials = "misses-in-trials",
        Undecided = "undecided",
    }
}

impl Reason {
    /// Whether the candidate may still meet the goal.
    pub fn leaves_open(self) -> bool {
        matches!(self, Self::CannotBeShown | Self::TooSlow | Self::Declined | Self::Undecided)
    }
}

#[derive(Clone, PartialEq, Debug)]
pub struct Cause {
    pub reason: Reason,
    /// The name of the attack, or the program's reason for declining. It is the user's text.
    pub detail: Option<String>,
}

impl From<Reason> for Cause {
    fn from(reason: Reason) -> Self {
        Self { reason, detail: None }
    }
}

#[derive(Clone)]
pub struct Exclusion {
    pub cause: Cause,
    pub count: u64,
}

/// What stopped one candidate.
#[derive(Clone)]
pub struct Stop {
    /// The candidate's values of the keys that vary, such as `m = 83, k = 191`.
    pub candidate: String,
    pub cause: Cause,
}

impl Search {
    pub fn new(first: Job, moving: KeySet, candidates: usize, goal: Goal) -> Self {
        Self {
            first,
            moving,
            candidates,
            goal,
            evidence: Vec::new(),
            exclusions: Vec::new(),
            last_stops: Vec::new(),
            edges: KeySet::default(),
            is_over: false,
        }
    }

    /// What a candidate's stored counts show under today's bounds.
    pub fn judge_again(&self, progress: Progress, attacks: Vec<Attack>) -> Evidence {
        Evidence { attacks, ..self.judge().evidence(progress) }
    }

    pub(super) fn judge(&self) -> Judge {
        Judge { allowed: self.allowed(), candidates: self.candidates }
    }

    pub fn allowed(&self) -> LogNumber {
        self.goal.target.failure
    }

    /// The candidates that reach the target and that no other beats in both m and length, the smallest key first. Only a
    /// grid has more than one.
    pub fn answers(&self) -> Vec<&Evidence> {
        let reaching = || self.evidence.iter().filter(|evidence| evidence.decision == Decision::Reaches);
        let is_beaten =
            |answer: &Evidence| reaching().any(|other| !std::ptr::eq(other, answer) && other.is_within(answer));
        let mut answers: Vec<_> = reaching().filter(|answer| !is_beaten(answer)).collect();
        answers.sort_by_key(|answer| answer.job().point.code.key_digits());
        answers
    }

    /// The undecided candidates that would be better than `answer`, or than none.
    pub fn undecided(&self, walk: Walk, answer: Option<&Evidence>) -> impl Iterator<Item = &Evidence> {
        let key_digits = |evidence: &Evidence| evidence.job().point.code.key_digits();
        // The other walks end at their answer.
        let limit = answer.filter(|_| walk == Walk::Grid).map_or(usize::MAX, key_digits);
        self.evidence
            .iter()
            .filter(move |evidence| evidence.decision == Decision::Undecided && key_digits(evidence) < limit)
    }

    /// How many candidates were no answer for a reason that `is_meant`.
    pub fn excluded(&self, is_meant: impl Fn(Reason) -> bool) -> u64 {
        self.exclusions
            .iter()
            .filter(|exclusion| is_meant(exclusion.cause.reason))
            .map(|exclusion| exclusion.count)
            .sum()
    }

    pub(super) fn exclude(&mut self, cause: &Cause) {
        let details = self.exclusions.iter().filter(|exclusion| exclusion.cause.reason == cause.reason).count();
        let is_listed = details < MOST_DETAILS || self.exclusions.iter().any(|exclusion| exclusion.cause == *cause);
        let cause = if is_listed { cause.clone() } else { cause.reason.into() };
        match self.exclusions.iter_mut().find(|exclusion| exclusion.cause == cause) {
            Some(exclusion) => exclusion.count += 1,
            None => self.exclusions.push(Exclusion { cause, count: 1 }),
        }
    }
}
