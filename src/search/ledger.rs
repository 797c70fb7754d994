//! The work of a search that is worth keeping: its counts, and the attacks that ruled candidates out.
//!
//! The ledger holds no decision. A resumed search walks from the start, and looks here before it runs a trial or asks a
//! question. So it ends as a fresh search would, whatever the earlier one's trials or target were.

use std::collections::BTreeMap;

use super::{Attack, Scheme};
use crate::engine::Progress;
use crate::estimator::Tally;
use crate::experiment::{Job, Point};
use crate::program::Role;

/// The counts of one candidate at each point where it was looked at.
#[derive(Clone)]
pub struct Looks {
    pub job: Job,
    /// For each stratum, its tallies by their number of trials.
    pub strata: Vec<BTreeMap<u64, Tally>>,
}

#[derive(Clone, Default)]
pub struct Records {
    /// The counts, by point and seed.
    pub counts: BTreeMap<(Point, u64), Looks>,
    /// An attack that costs less than the scheme's level. A scheme that resists is always priced anew, so that no answer
    /// rests on the figures of an earlier program.
    pub breaks: BTreeMap<Scheme, Attack>,
}

impl Records {
    pub fn add_counts(&mut self, job: &Job, tallies: &[Tally]) {
        let empty = || Looks { job: job.clone(), strata: vec![BTreeMap::new(); tallies.len()] };
        let looks = self.counts.entry((job.point, job.seed)).or_insert_with(empty);
        for (stratum, tally) in looks.strata.iter_mut().zip(tallies).filter(|(_, tally)| tally.trials > 0) {
            stratum.insert(tally.trials, *tally);
        }
    }

    /// The tally of the most trials, up to `goal`, of one stratum of a job.
    fn tally(&self, job: &Job, stratum: usize, goal: u64) -> Option<Tally> {
        let looks =
            self.counts.get(&(job.point, job.seed)).filter(|looks| looks.job.streams.plants_like(job.streams))?;
        looks.strata[stratum].range(..=goal).next_back().map(|(_, tally)| *tally)
    }
}

#[derive(Default)]
pub struct Ledger {
    /// What the folder held when this process came.
    earlier: Records,
    /// What this process has used or found. A fresh search would have just this.
    current: Records,
    /// The counts of the candidate at hand, on their way to its next look.
    under_way: Option<Progress>,
}

impl Ledger {
    pub fn resuming(earlier: Records) -> Self {
        Self { earlier, ..Self::default() }
    }

    /// Gives each stratum the most trials up to its goal that are already counted.
    pub(super) fn recall(&self, progress: &mut Progress, goals: &[u64]) {
        for (stratum, (tally, &goal)) in progress.tallies.iter_mut().zip(goals).enumerate() {
            let known = [&self.earlier, &self.current]
                .into_iter()
                .filter_map(|records| records.tally(&progress.job, stratum, goal));
            *tally = known.chain([*tally]).max_by_key(|tally| tally.trials).expect("one was chained");
        }
    }

    pub(super) fn note_progress(&mut self, progress: &Progress) {
        self.under_way = Some(progress.clone());
    }

    pub(super) fn note_look(&mut self, progress: &Progress) {
        self.under_way = None;
        self.current.add_counts(&progress.job, &progress.tallies);
    }

    pub(super) fn known_break(&self, scheme: &Scheme) -> Option<Attack> {
        self.current.breaks.get(scheme).or(self.earlier.breaks.get(scheme)).copied()
    }

    pub(super) fn note_break(&mut self, scheme: Scheme, attack: Attack) {
        self.current.breaks.insert(scheme, attack);
    }

    /// Forgets what this process has learnt from the program with this role.
    pub(super) fn take_back(&mut self, role: Role) {
        self.under_way = None;
        self.current.counts.retain(|(point, _), _| !point.settings.decoder.plays(role));
        if role == Role::Attacks {
            self.current.breaks.clear();
        }
    }

    /// All that is known, for a checkpoint.
    pub fn everything(&self) -> Records {
        let mut records = self.current.clone();
        if let Some(progress) = &self.under_way {
            records.add_counts(&progress.job, &progress.tallies);
        }
        self.add_earlier(&mut records, |_| true, |_, _| true);
        records
    }

    /// What a finished search keeps: all that it used, and what an earlier search counted beyond that. Where this search
    /// allows more trials, it replaces the earlier one, and keeps just what a fresh search would.
    pub fn worth_keeping(&self) -> Records {
        let is_replaced = |old: &Job| {
            let has_more_trials = |now: &Looks| {
                now.job.point.settings.decoder == old.point.settings.decoder && now.job.trials > old.trials
            };
            self.current.counts.values().any(has_more_trials)
        };
        let mut records = self.current.clone();
        let is_beyond =
            |tallies: &BTreeMap<u64, Tally>, trials| tallies.last_key_value().is_none_or(|(&last, _)| trials > last);
        self.add_earlier(&mut records, |old| !is_replaced(old), is_beyond);
        records
    }

    /// Adds the earlier counts of the jobs that are kept, where a stratum's tallies so far and their trials say so.
    fn add_earlier(
        &self,
        records: &mut Records,
        keeps_job: impl Fn(&Job) -> bool,
        keeps_tally: impl Fn(&BTreeMap<u64, Tally>, u64) -> bool,
    ) {
        let mut keeps_all = true;
        for (key, old) in &self.earlier.counts {
            if !keeps_job(&old.job) {
                keeps_all = false;
                continue;
            }
            let looks = records.counts.entry(*key).or_insert_with(|| old.clone());
            if looks.job.streams.plants_like(old.job.streams) {
                for (tallies, old_tallies) in looks.strata.iter_mut().zip(&old.strata) {
                    let kept: Vec<_> =
                        old_tallies.iter().filter(|(trials, _)| keeps_tally(tallies, **trials)).collect();
                    tallies.extend(kept);
                }
            }
        }
        if keeps_all {
            records.breaks.extend(&self.earlier.breaks);
        }
    }
}
