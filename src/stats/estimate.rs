//! Failure rates from counts, plain or weighted by strata.

use super::interval::clopper_pearson;
use super::{INTERVAL_ALPHA, LogNumber};

/// How seldom a count may contradict a sound proof by chance.
const CONTRADICTION_ALPHA: f64 = 1e-9;
/// An estimate is resolved if its upper bound is at most this many times as much.
pub const RESOLVING_FACTOR: f64 = 10.0;

#[derive(Clone, Copy, Default, PartialEq, Eq, Debug)]
pub struct Count {
    pub failures: u64,
    pub trials: u64,
}

impl Count {
    /// A count, or `None` for more successes than trials, or more trials than an `f64` counts exactly.
    pub fn new(successes: u64, trials: u64) -> Option<Self> {
        trials.checked_sub(successes).filter(|_| trials <= 1 << 53).map(|failures| Self { failures, trials })
    }

    pub fn successes(self) -> u64 {
        self.trials - self.failures
    }

    /// A count with the same rate over so many trials.
    pub fn scaled_to(self, trials: u64) -> Self {
        Self { failures: ((self.failure_rate() * trials as f64) as u64).min(trials), trials }
    }

    fn failure_rate(self) -> f64 {
        self.failures as f64 / self.trials.max(1) as f64
    }
}

/// The factor from a stratum's rate to what it adds to the failure rate.
#[derive(Clone, Copy, Debug)]
pub struct Weight {
    pub value: LogNumber,
    /// Where `value` is approximate, the true weight lies from `low` to `high`.
    pub low: LogNumber,
    pub high: LogNumber,
}

impl Weight {
    pub fn exact(value: LogNumber) -> Self {
        Self { value, low: value, high: value }
    }

    pub fn times(self, other: Self) -> Self {
        Self { value: self.value * other.value, low: self.low * other.low, high: self.high * other.high }
    }
}

/// Bounds on the rate of a stratum that need no trial.
#[derive(Clone, Copy, PartialEq, Debug)]
pub struct Proof {
    pub floor: LogNumber,
    pub ceiling: LogNumber,
}

impl Proof {
    pub const NONE: Self = Self { floor: LogNumber::ZERO, ceiling: LogNumber::ONE };

    /// The width of the range that the proof leaves to counting.
    pub fn room(self) -> LogNumber {
        self.ceiling.minus(self.floor)
    }

    fn clamp(self, rate: LogNumber) -> LogNumber {
        rate.max(self.floor).min(self.ceiling)
    }
}

/// What the instances that are never run add to the failure rate.
#[derive(Clone, Copy, Debug)]
pub struct NotRun {
    /// The weight of the ones that must fail.
    pub least: LogNumber,
    /// The weight of them all.
    pub most: LogNumber,
}

impl NotRun {
    /// The failure rate when each stratum adds so much. The strata that `most` covers never add more than it.
    fn total_with<'a>(self, parts: impl Iterator<Item = (&'a WeightedCount, LogNumber)> + Clone) -> LogNumber {
        let sum = |is_in_upper_bound: bool| -> LogNumber {
            parts
                .clone()
                .filter(|(stratum, _)| stratum.is_in_upper_bound == is_in_upper_bound)
                .map(|(_, part)| part)
                .sum()
        };
        (sum(true) + (sum(false) + self.least).min(self.most)).capped()
    }
}

/// What is known of one stratum.
#[derive(Clone, Copy, Debug)]
pub struct WeightedCount {
    pub weight: Weight,
    pub count: Count,
    pub proof: Proof,
    /// Whether its trials could hardly change the result.
    pub is_minor: bool,
    /// Whether it counts in the upper bound. If not, `NotRun::most` covers its instances.
    pub is_in_upper_bound: bool,
}

impl WeightedCount {
    /// Bounds on the stratum's own failure rate, which are wrong with a chance of at most `alpha`.
    pub fn rate_bounds(&self, alpha: f64) -> [LogNumber; 2] {
        clopper_pearson(self.count.failures, self.count.trials, alpha)
            .map(|rate| self.within_proof(LogNumber::new(rate)))
    }

    /// Bounds on what the stratum adds to the failure rate, likewise.
    fn bounds(&self, alpha: f64) -> [LogNumber; 2] {
        let [low, high] = self.rate_bounds(alpha);
        [self.weight.low * low, self.weight.high * high].map(LogNumber::capped)
    }

    /// What the stratum adds to the estimated failure rate.
    pub fn contribution(&self) -> LogNumber {
        (self.weight.value * self.within_proof(LogNumber::new(self.count.failure_rate()))).capped()
    }

    /// Whether the proof, and not the count, gives the stratum's contribution.
    pub fn rests_on_proof(&self) -> bool {
        let counted = LogNumber::new(self.count.failure_rate());
        self.count.trials > 0 && self.within_proof(counted) != counted
    }

    /// The nearest rate that the proof allows. A count that contradicts its proof is never hidden by it.
    fn within_proof(&self, rate: LogNumber) -> LogNumber {
        let Proof { floor, ceiling } = self.proof;
        let is_contradicted = || {
            let [low, high] = clopper_pearson(self.count.failures, self.count.trials, CONTRADICTION_ALPHA);
            LogNumber::new(low) > ceiling || LogNumber::new(high) < floor
        };
        if (floor..=ceiling).contains(&rate) || is_contradicted() { rate } else { self.proof.clamp(rate) }
    }
}

/// What is known of one failure rate.
#[derive(Clone, Debug)]
pub enum Estimate {
    Plain(Count),
    Weighted { strata: Vec<WeightedCount>, not_run: NotRun },
}

impl Estimate {
    /// The count of each stratum. A plain estimate has one.
    pub fn counts(&self) -> Vec<Count> {
        match self {
            Self::Plain(count) => vec![*count],
            Self::Weighted { strata, .. } => strata.iter().map(|stratum| stratum.count).collect(),
        }
    }

    /// The part of the failure rate that was seen or is proven. `None` until every stratum has a trial.
    pub fn failure_rate(&self) -> Option<LogNumber> {
        self.counts().iter().all(|count| count.trials > 0).then(|| match self {
            Self::Plain(count) => LogNumber::new(count.failure_rate()),
            Self::Weighted { strata, not_run } => {
                not_run.total_with(strata.iter().map(|stratum| (stratum, stratum.contribution())))
            }
        })
    }

    /// Whether the estimate says what the rate is: its upper bound is at most ten times as much.
    pub fn is_resolved(&self) -> bool {
        let [_, high] = self.failure_interval(INTERVAL_ALPHA);
        self.failure_rate().is_some_and(|rate| high <= rate * LogNumber::new(RESOLVING_FACTOR))
    }

    pub fn success_rate(&self) -> Option<f64> {
        self.failure_rate().map(|failure_rate| match self {
            Self::Plain(count) => count.successes() as f64 / count.trials as f64,
            Self::Weighted { .. } => failure_rate.complement(),
        })
    }

    /// Bounds that hold the failure rate with a chance of at least 1 − `alpha`.
    pub fn failure_interval(&self, alpha: f64) -> [LogNumber; 2] {
        match self {
            Self::Plain(count) => clopper_pearson(count.failures, count.trials, alpha).map(LogNumber::new),
            Self::Weighted { strata, not_run } => {
                let bounds = self.stratum_bounds(alpha);
                let low = not_run.total_with(strata.iter().zip(bounds.iter().map(|&[low, _]| low)));
                let in_upper_bound = bounds.iter().zip(strata).filter(|(_, stratum)| stratum.is_in_upper_bound);
                let high: LogNumber = in_upper_bound.map(|(&[_, high], _)| high).sum();
                [low, (high + not_run.most).capped()]
            }
        }
    }

    /// The interval of the success rate, which mirrors `failure_interval`.
    pub fn success_interval(&self, alpha: f64) -> [f64; 2] {
        match self {
            Self::Plain(count) => clopper_pearson(count.successes(), count.trials, alpha),
            Self::Weighted { .. } => {
                let [low, high] = self.failure_interval(alpha);
                [high.complement(), low.complement()]
            }
        }
    }

    /// The upper bound if each stratum had the count that `project` makes from its index and its present one.
    pub fn projected_upper_bound(&self, project: impl Fn(usize, Count) -> Count, alpha: f64) -> LogNumber {
        let mut projected = self.clone();
        match &mut projected {
            Self::Plain(count) => *count = project(0, *count),
            Self::Weighted { strata, .. } => {
                for (index, stratum) in strata.iter_mut().enumerate() {
                    stratum.count = project(index, stratum.count);
                }
            }
        }
        projected.failure_interval(alpha)[1]
    }

    /// The least upper bound that so many trials in every stratum could give: that of no failure, unless one is proven.
    pub fn least_upper_bound(&self, trials: u64, alpha: f64) -> LogNumber {
        let without_failure = |alpha: f64| LogNumber::new(clopper_pearson(0, trials, alpha)[1]);
        let Self::Weighted { strata, not_run } = self else { return without_failure(alpha) };
        let rate = without_failure(alpha / strata.len() as f64);
        let in_upper_bound = strata.iter().filter(|stratum| stratum.is_in_upper_bound);
        let high: LogNumber =
            in_upper_bound.map(|stratum| (stratum.weight.high * stratum.proof.clamp(rate)).capped()).sum();
        (high + not_run.most).capped()
    }

    /// Bounds on what each stratum adds to the failure rate. They share `alpha`, so all hold together.
    pub fn stratum_bounds(&self, alpha: f64) -> Vec<[LogNumber; 2]> {
        let Self::Weighted { strata, .. } = self else { return Vec::new() };
        strata.iter().map(|stratum| stratum.bounds(alpha / strata.len() as f64)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_upper_bound_includes_clean_strata_and_those_never_run() {
        let stratum = |weight, failures| WeightedCount {
            weight: Weight::exact(LogNumber::new(weight)),
            count: Count { failures, trials: 100 },
            proof: Proof::NONE,
            is_minor: false,
            is_in_upper_bound: true,
        };
        let estimate = Estimate::Weighted {
            strata: vec![stratum(0.9, 0), stratum(0.09, 100)],
            not_run: NotRun { least: LogNumber::new(0.004), most: LogNumber::new(0.01) },
        };
        // Each side of each of the two strata may be wrong with chance 0.05 / 4.
        let sure = 0.0125f64.powf(0.01);
        let [low, high] = estimate.failure_interval(0.05).map(LogNumber::value);
        assert!((estimate.failure_rate().unwrap().value() - 0.094).abs() < 1e-12);
        assert!((low - 0.09 * sure - 0.004).abs() < 1e-12 && (high - (0.9 * (1.0 - sure) + 0.1)).abs() < 1e-12);
    }

    #[test]
    fn a_proof_holds_the_estimate_and_its_interval_unless_the_count_contradicts_it() {
        let proof = Proof { floor: LogNumber::new(1e-4), ceiling: LogNumber::new(2e-4) };
        for (failures, trials, expected) in [(0, 100, 1e-4), (1, 100, 2e-4), (50, 100, 0.5), (10, 1_000_000, 1e-5)] {
            let stratum = WeightedCount {
                weight: Weight::exact(LogNumber::ONE),
                count: Count { failures, trials },
                proof,
                is_minor: false,
                is_in_upper_bound: true,
            };
            let estimate = Estimate::Weighted {
                strata: vec![stratum],
                not_run: NotRun { least: LogNumber::ZERO, most: LogNumber::ZERO },
            };
            let [low, high] = estimate.failure_interval(0.05);
            let rate = estimate.failure_rate().unwrap();
            assert!(
                low <= rate && rate <= high && (rate.value() / expected - 1.0).abs() < 1e-12,
                "{failures} of {trials}"
            );
            assert_eq!(stratum.rests_on_proof(), failures < 2);
        }
    }
}
