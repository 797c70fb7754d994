//! What a reader must know beside the figures of one point: their conditions, and why trials failed.

use super::Summary;
use super::advice::{doubt_about_t, why_hopeless};
use super::figures::{both_ways, percent};
use super::notes::{Remark, Topic};
use super::strata::name_stratum;
use crate::decoder::Options;
use crate::estimator::{Caveat, Tally};
use crate::experiment::Recover;
use crate::stats::{Estimate, LogNumber};

/// What an estimate leaves out matters if it is more than this share of the upper end.
const MATTERING_SHARE: f64 = 0.1;
/// An error that is ambiguous more often than this is worth a word.
const NOTABLE_AMBIGUITY: f64 = 0.01;

/// A caveat in words that can stand alone. `None` for one that says nothing.
pub fn describe_caveat(caveat: Caveat) -> Option<&'static str> {
    Some(match caveat {
        Caveat::GivenFullProduct(chance) if chance == LogNumber::ZERO => return None,
        Caveat::GivenFullProduct(_) => "the figures hold given dim A·E = rd",
        Caveat::KnownFamiliesOnly => "the bounds cover the known kinds of defect; any other would add failures",
        Caveat::WithoutSubfieldCores => "since m is composite, some defects that need a subfield are not covered",
        Caveat::AssumedRelations => "the bound for dim A·E < rd is assumed, not proved",
        Caveat::OlderFamilies => {
            "these trials lack some kinds of defect that are planted today, so the rate may be far too low; run the points \
             anew, without --resume"
        }
        Caveat::UniformSyndromeModel => "the syndrome is taken as uniform, which for this code is a model",
        Caveat::ModelEstimateOnly => {
            "the estimate takes the syndrome as uniform, which for this code is a model; the upper bound does not"
        }
        Caveat::UniformSubspaceModel => {
            "S is taken as a uniform space of codimension c, which for this code is a model"
        }
    })
}

fn topic_of(caveat: Caveat) -> Topic {
    match caveat {
        Caveat::GivenFullProduct(_) => Topic::FullProduct,
        Caveat::KnownFamiliesOnly | Caveat::WithoutSubfieldCores | Caveat::AssumedRelations => Topic::Defects,
        Caveat::OlderFamilies => Topic::OlderTrials,
        Caveat::UniformSyndromeModel | Caveat::ModelEstimateOnly | Caveat::UniformSubspaceModel => Topic::Model,
    }
}

impl Summary {
    /// What the point's figures assume, and what they leave out.
    pub(super) fn conditions(&self) -> Vec<Remark> {
        let of_caveat = |&caveat: &Caveat| Some(Remark::new(topic_of(caveat), describe_caveat(caveat)?));
        self.design
            .caveats
            .iter()
            .filter_map(of_caveat)
            .chain(self.ambiguous_error())
            .chain(self.proven_part())
            .collect()
    }

    /// Why the decoder cannot succeed, or else why most of its trials fail.
    pub(super) fn cause_of_failures(&self) -> Option<Remark> {
        let hopeless = (self.total.successes() == 0).then(|| why_hopeless(self.point())).flatten();
        hopeless
            .map(|text| Remark::new(Topic::Hopeless, text))
            .or_else(|| Some(Remark::new(Topic::Failures, self.commonest_failure()?)))
    }

    /// A warning, if degenerate products, which the estimate leaves out, could be a large part of the failures.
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

    /// Which estimators cover the degenerate products.
    pub(super) fn fuller_estimator(&self) -> &'static str {
        if self.point().code.can_be_planted() {
            "estimator = planted or plain covers it"
        } else {
            "estimator = plain covers it"
        }
    }

    fn proven_part(&self) -> Option<Remark> {
        let Estimate::Weighted { strata: counts, .. } = &self.estimate else { return None };
        let (stratum, _) = self.design.strata.iter().zip(counts).find(|(_, count)| count.rests_on_proof())?;
        let text = format!(
            "the rate of one kind of instance ({}) is taken from its proof, and not from its count",
            name_stratum(stratum)
        );
        Some(Remark::new(Topic::Detail, text))
    }

    /// Says so if finding the support often leaves the error open.
    fn ambiguous_error(&self) -> Option<Remark> {
        let code = &self.point().code;
        let chance = code.chance_of_ambiguous_error();
        let unknowns = format!("n = {} unknowns", code.n);
        let equations = format!("(n - k)·d = {} equations", code.checks() * code.d.total());
        let text = match self.point().recover {
            _ if chance == LogNumber::ONE => {
                format!("no error is ever determined, with {unknowns} in {equations}; a success finds only its support")
            }
            Recover::Support if chance.value() >= NOTABLE_AMBIGUITY => format!(
                "a success finds only the support, which leaves the error not unique in {} of the trials, with {unknowns} in \
                 {equations}; recover = error counts those as failures",
                percent(chance.value(), 0)
            ),
            _ => return None,
        };
        Some(Remark::new(Topic::AmbiguousError, text))
    }

    /// Names the outcome that makes up most of the failure rate, if that rate is known and was seen in trials.
    fn commonest_failure(&self) -> Option<String> {
        let rate = self.estimate.failure_rate().filter(|_| !self.is_only_a_range())?;
        let is_most = |count: fn(&Tally) -> u64| {
            let strata = self.design.strata.iter().zip(&self.progress.tallies);
            let parts = strata.map(|(stratum, tally)| {
                stratum.weight.value * LogNumber::new(count(tally) as f64 / tally.trials as f64)
            });
            parts.sum::<LogNumber>() > rate * LogNumber::new(0.5)
        };
        let point = self.point();
        let decoder = point.settings.decoder;
        if is_most(|tally| tally.exhausted) {
            let steps = point.settings.max_steps();
            let fix = match doubt_about_t(point) {
                Some(doubt) => format!("; t is too large for the codimension: {}", doubt.advice),
                None if steps < Options::MAX_STEPS => "; raise that".into(),
                None => String::new(),
            };
            return Some(format!("most failures are exhausted: {decoder} ran out of max_steps = {steps}{fix}"));
        }
        let own = decoder.about().declines.map(|when| format!("{decoder} declines {when}"));
        let unsolved = (point.recover == Recover::Error)
            .then(|| "an error that its support does not determine is declined".into());
        let causes: Vec<String> = own.into_iter().chain(unsolved).collect();
        is_most(|tally| tally.declined).then(|| format!("most failures are declined: {}", causes.join(", and ")))
    }
}
