//! What a reader must know beside a number: its conditions, why trials failed, and why an interval is wide.

use super::Summary;
use super::figures::both_ways;
use super::format::Note;
use super::strata::name_stratum;
use crate::code::CodeParameters;
use crate::estimator::{Caveat, Tally};
use crate::experiment::Recover;
use crate::stats::{Estimate, LogNumber};

/// What an estimate leaves out matters if it is more than this share of the upper end.
const MATTERING_SHARE: f64 = 0.1;
const MOST_NAMES: usize = 4;
const MOST_NOTES: usize = 12;

/// Each distinct note once, with the names of the rows that it holds for, unless that is all of them.
pub fn gather(notes: impl Iterator<Item = Vec<String>>, name: impl Fn(usize) -> String) -> Vec<Note> {
    let (mut groups, mut count) = (Vec::<(String, Vec<usize>)>::new(), 0);
    let mut has_more = false;
    for (row, notes) in notes.enumerate() {
        count += 1;
        for note in notes {
            match groups.iter().position(|(known, _)| *known == note) {
                Some(index) => groups[index].1.push(row),
                None if groups.len() < MOST_NOTES => groups.push((note, vec![row])),
                None => has_more = true,
            }
        }
    }
    let names = |rows: &[usize]| rows.iter().map(|&row| name(row)).collect::<Vec<_>>().join("; ");
    let note = |(text, rows): (String, Vec<usize>)| {
        let subjects = match rows.len() {
            all if all == count => None,
            ..=MOST_NAMES => Some(names(&rows)),
            many => Some(format!("{} and {} more", names(&rows[..MOST_NAMES - 1]), many + 1 - MOST_NAMES)),
        };
        Note { subjects, text }
    };
    let more = has_more.then(|| Note::general("there are more such notes; a run of fewer points shows them"));
    groups.into_iter().map(note).chain(more).collect()
}

pub fn describe_caveat(caveat: &Caveat) -> &'static str {
    match caveat {
        Caveat::GivenFullProduct(_) => {
            "the rate and its bounds hold given dim A·E = rd, and leave out degenerate products"
        }
        Caveat::KnownFamiliesOnly => {
            "the rate and its bounds cover the known kinds of defect; any other would add failures"
        }
        Caveat::WithoutSubfieldCores => {
            "since m is composite, there may be defects that need a subfield of the field, and those are not covered"
        }
        Caveat::AssumedRelations => {
            "the upper bound takes the chance of dim A·E < rd - 1 from a count of parameters, which is no proof"
        }
        Caveat::OlderFamilies => {
            "these trials are from format version 2, which lacked some kinds of defect. Those count in the upper bound as not run, and the rate may be far too low; run the points anew, without --resume"
        }
        Caveat::ModelEstimateOnly => {
            "the estimate is that of a uniform syndrome, which for this family of codes is a model, and the upper bound holds for real codes"
        }
        Caveat::UniformSubspaceModel => {
            "S is taken as a uniform space of codimension c, which for this family of codes is a model"
        }
        Caveat::UniformSyndromeModel => "the syndrome is taken as uniform, which for this family of codes is a model",
    }
}

impl Summary {
    /// Its conditions, and the causes of its failures.
    pub(super) fn notes(&self) -> Vec<String> {
        let caveats = self.design.caveats.iter().filter(|caveat| **caveat != Caveat::GivenFullProduct(LogNumber::ZERO));
        caveats
            .map(|caveat| describe_caveat(caveat).into())
            .chain(self.proven_part())
            .chain(self.open_error())
            .chain(self.hopelessness().or_else(|| self.cause_of_failures()))
            .collect()
    }

    /// Says so if degenerate products, which the estimate leaves out, could be a large part of the failures.
    pub(super) fn warning(&self) -> Option<String> {
        let left_out = self
            .design
            .left_out()
            .filter(|&chance| chance > self.failure_interval[1] * LogNumber::new(MATTERING_SHARE))?;
        Some(format!(
            "the case dim A·E < rd is left out, and its chance of about {} could change the result; {}",
            both_ways(left_out),
            self.fuller_estimator()
        ))
    }

    pub(super) fn fuller_estimator(&self) -> &'static str {
        if self.point().code.can_be_planted() {
            "estimator = planted or plain covers it"
        } else {
            "estimator = plain covers it"
        }
    }

    fn proven_part(&self) -> Option<String> {
        let Estimate::Weighted { strata: counts, .. } = &self.estimate else { return None };
        let (stratum, _) = self.design.strata.iter().zip(counts).find(|(_, count)| count.rests_on_proof())?;
        Some(format!(
            "the rate of one kind of instance ({}) is taken from its proof, and not from its count",
            name_stratum(stratum)
        ))
    }

    fn hopelessness(&self) -> Option<String> {
        super::advice::why_hopeless(self.point()).filter(|_| self.total.successes() == 0)
    }

    fn open_error(&self) -> Option<String> {
        let CodeParameters { n, k, d, .. } = self.point().code;
        (self.point().code.chance_of_ambiguous_error() == LogNumber::ONE).then(|| {
            format!(
                "no error is ever determined, since n = {n} has more unknowns than the (n - k)·d equations that n - k = {} and d = {d} \
                 give; a success finds only its support",
                n - k
            )
        })
    }

    fn cause_of_failures(&self) -> Option<String> {
        let weighted = |count: fn(&Tally) -> u64| -> LogNumber {
            let strata = self.design.strata.iter().zip(&self.progress.tallies);
            strata
                .map(|(stratum, tally)| {
                    stratum.weight.value * LogNumber::new(count(tally) as f64 / tally.trials.max(1) as f64)
                })
                .sum()
        };
        let (point, half) = (self.point(), weighted(Tally::failures) * LogNumber::new(0.5));
        let decoder = point.settings.decoder;
        if weighted(|tally| tally.exhausted) > half {
            let fix = match super::advice::doubt_about_t(point) {
                Some(doubt) => format!("t is too large for the codimension: {}", doubt.advice),
                None => "raise that".into(),
            };
            return Some(format!(
                "most failures are exhausted: {decoder} ran out of max_steps = {}; {fix}",
                point.settings.max_steps()
            ));
        }
        let own = decoder.about().declines.map(|when| format!("{decoder} declines {when}"));
        let unsolved = (point.recover == Recover::Error)
            .then(|| "an error that its support does not determine is declined".into());
        let causes: Vec<String> = own.into_iter().chain(unsolved).collect();
        (weighted(|tally| tally.declined) > half)
            .then(|| format!("most failures are declined: {}", causes.join(", and ")))
    }
}
