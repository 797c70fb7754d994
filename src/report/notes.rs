//! What a reader must know beside a number: its conditions, why trials failed, and why an interval is wide.

use super::figures::{both_ways, power_of_two};
use super::strata::StratumSummary;
use super::{Summary, describe_stratum};
use crate::code::CodeParameters;
use crate::decoder::Guarantee;
use crate::estimator::{Caveat, Origin, Stratum, Tally};
use crate::experiment::{Estimator, Recover};
use crate::stats::{Chance, Estimate, Proof};

/// An interval is wide if its upper end is more than this times the estimate.
const WIDE: f64 = 2.0;
/// What an estimate leaves out matters if it is more than this share of the upper end.
const MATTERING_SHARE: f64 = 0.1;
const MOST_NAMES: usize = 4;
const MOST_NOTES: usize = 12;

/// One sentence for each distinct note, which starts with the names that it holds for, unless that is all of them.
pub fn gather(notes: impl Iterator<Item = Vec<String>>, name: impl Fn(usize) -> String) -> Vec<String> {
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
    let sentence = |(note, rows): (String, Vec<usize>)| match rows.len() {
        all if all == count => format!("{}{}.", note[..1].to_uppercase(), &note[1..]),
        ..=MOST_NAMES => format!("For {}, {note}.", names(&rows)),
        many => format!("For {} and {} more, {note}.", names(&rows[..MOST_NAMES - 1]), many + 1 - MOST_NAMES),
    };
    groups
        .into_iter()
        .map(sentence)
        .chain(has_more.then(|| "There are more such notes; a run of fewer points shows them.".into()))
        .collect()
}

pub fn describe_caveat(caveat: &Caveat) -> &'static str {
    match caveat {
        Caveat::GivenFullProduct(_) => {
            "the rate and its bounds hold given dim A·E = rd, and leave out degenerate products"
        }
        Caveat::PlantedFamiliesOnly => {
            "the rate and its bounds cover the planted families of strays; any other would add failures"
        }
        Caveat::UniformSyndromeModel => "the syndrome is taken as uniform, which for this family of codes is a model",
    }
}

impl Summary {
    /// Its conditions, and the causes of its failures.
    pub(super) fn notes(&self) -> Vec<String> {
        let caveats = self.design.caveats.iter().filter(|caveat| **caveat != Caveat::GivenFullProduct(Chance::ZERO));
        caveats
            .map(|caveat| describe_caveat(caveat).into())
            .chain(self.proven_part())
            .chain(self.open_error())
            .chain(self.cause_of_failures())
            .collect()
    }

    /// Says so if degenerate products, which the estimate leaves out, could be a large part of the failures.
    pub(super) fn warning(&self) -> Option<String> {
        let left_out = self
            .design
            .left_out()
            .filter(|&chance| chance > self.failure_interval[1] * Chance::new(MATTERING_SHARE))?;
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
            "the rate of one stratum ({}) is taken from its proof, and not from its count",
            name_stratum(stratum)
        ))
    }

    fn open_error(&self) -> Option<String> {
        let CodeParameters { n, k, d, .. } = self.point().code;
        self.point().code.leaves_error_open().then(|| {
            format!(
                "no error is ever determined, since n = {n} has more unknowns than the (n - k)·d equations that n - k = {} and d = {d} \
                 give; a success finds only its support",
                n - k
            )
        })
    }

    fn cause_of_failures(&self) -> Option<String> {
        let weighted = |count: fn(&Tally) -> u64| -> Chance {
            let strata = self.design.strata.iter().zip(&self.progress.tallies);
            strata
                .map(|(stratum, tally)| {
                    stratum.weight.value * Chance::new(count(tally) as f64 / tally.trials.max(1) as f64)
                })
                .sum()
        };
        let (point, half) = (self.point(), weighted(Tally::failures) * Chance::new(0.5));
        let decoder = point.settings.decoder;
        if weighted(|tally| tally.exhausted) > half {
            let fix = if point.doubt_about_t().is_some() {
                "t is too large for the codimension, so lower it"
            } else {
                "raise that"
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

    /// Names the stratum that keeps the upper end far above the estimate, and what would bring it down.
    pub(super) fn cause_of_width(&self) -> Option<String> {
        let (rate, unrun) = (self.estimate.failure_rate()?, self.design.unrun?);
        let slack = |row: &StratumSummary| row.bounds[1].minus(row.contribution);
        let strata = self.strata().into_iter().filter(|row| row.bounds[1] > Chance::ZERO);
        let widest = strata.max_by(|a, b| slack(a).log2().total_cmp(&slack(b).log2()));
        if self.failure_interval[1] <= rate * Chance::new(WIDE) {
            return None;
        }
        let Some(StratumSummary { stratum, bounds, contribution, .. }) = widest.filter(|row| slack(row) > unrun) else {
            return Some(format!(
                "the interval is wide because of the strata that are not run, which weigh {}",
                power_of_two(unrun)
            ));
        };
        let point = self.point();
        let guarantee = stratum.codimension().map(|c| point.settings.guarantee(&point.size(c)));
        let remedy = match (stratum.origin, guarantee) {
            _ if point.estimator == Estimator::Stratified && point.code.can_be_planted() => {
                "more trials narrow it a little, and estimator = planted may do far more"
            }
            (Origin::Planted(_), _) => "more trials narrow it",
            (_, Some(Guarantee::Exactly { .. })) if stratum.proof != Proof::NONE => {
                "more trials narrow it once they meet its failures"
            }
            _ if bounds[1] == stratum.weight.bounds[1] * stratum.proof.ceiling => {
                "its proven bound falls with a higher max_steps"
            }
            (_, Some(Guarantee::MisledOnlyBy { order, otherwise: Chance::ONE }))
                if stratum.ceded_order == Some(order) =>
            {
                "a higher max_steps may bring a proof, and otherwise only more trials narrow it"
            }
            _ => "no proof covers it here, so only more trials narrow it",
        };
        let risk = if contribution == Chance::ZERO {
            ". No trial there counted as a failure, so the estimate may be far too low"
        } else {
            ""
        };
        Some(format!("the interval is wide because of one stratum ({}); {remedy}{risk}", name_stratum(&stratum)))
    }
}

fn name_stratum(stratum: &Stratum) -> String {
    describe_stratum(stratum) + &stratum.codimension().map_or_else(String::new, |c| format!(" at codimension {c}"))
}
