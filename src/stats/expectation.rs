//! What a success rate is expected to be, and whether the counts agree.

use std::fmt;
use std::str::FromStr;

use super::{Count, Estimate, INTERVAL_ALPHA, LogNumber, Rate, WeightedCount, significance};
use crate::keyword::keyword_enum;
use crate::number::parse_whole;

#[derive(Clone, PartialEq, Debug)]
pub enum Expectation {
    /// Someone else's count, itself subject to chance.
    Published(Count),
    /// A published count for each stratum.
    ByStratum(Vec<Count>),
    Rate(Rate),
    /// The success rate is at least this.
    Floor(Rate),
}

keyword_enum! {
    pub enum Verdict {
        Agrees = "agrees",
        /// Nothing contradicts the expectation, but there are too few trials to tell.
        Inconclusive = "inconclusive",
        Differs = "differs",
    }
}

impl Expectation {
    /// Says `Differs` with a chance of at most `alpha` when the expectation is true.
    pub fn judge(&self, estimate: &Estimate, alpha: f64) -> Verdict {
        let failure = match self {
            Self::ByStratum(counts) => return judge_strata(counts, estimate, alpha),
            Self::Published(count) => LogNumber::new(count.failures as f64 / count.trials as f64),
            Self::Rate(rate) | Self::Floor(rate) => rate.failure,
        };
        if self.is_contradicted_by(estimate, alpha) {
            Verdict::Differs
        } else if self.can_be_told_by(estimate, failure, alpha) {
            Verdict::Agrees
        } else {
            Verdict::Inconclusive
        }
    }

    fn is_contradicted_by(&self, estimate: &Estimate, alpha: f64) -> bool {
        let are_apart =
            |[low, high]: [LogNumber; 2], [other_low, other_high]: [LogNumber; 2]| high < other_low || other_high < low;
        match (self, estimate) {
            (Self::Published(count), Estimate::Plain(seen)) => significance::same_rate(*seen, *count) <= alpha,
            (Self::Floor(floor), Estimate::Plain(seen)) => significance::reaches(*seen, floor) <= alpha,
            (Self::Rate(rate), Estimate::Plain(seen)) => significance::has_rate(*seen, rate) <= alpha,
            // Weighted counts are tested through their interval.
            (Self::Published(count), _) => {
                are_apart(estimate.failure_interval(alpha / 2.0), Estimate::Plain(*count).failure_interval(alpha / 2.0))
            }
            (Self::Floor(floor), _) => are_apart(estimate.failure_interval(alpha), [LogNumber::ZERO, floor.failure]),
            (Self::Rate(rate), _) => are_apart(estimate.failure_interval(alpha), [rate.failure; 2]),
            (Self::ByStratum(_), _) => unreachable!("each stratum is judged by itself"),
        }
    }

    /// Whether this many trials would have exposed a clearly different rate: one ten points off, or, for an
    /// exact rate, one whose rarer outcome is ten times as frequent. A floor must lie below the interval.
    fn can_be_told_by(&self, estimate: &Estimate, failure: LogNumber, alpha: f64) -> bool {
        let [low, high] = estimate.failure_interval(INTERVAL_ALPHA);
        let rarer = failure.min(LogNumber::new(failure.complement()));
        let ten_points = LogNumber::new(0.1);
        let gap = match self {
            Self::Floor(_) if failure > LogNumber::ZERO => return high <= failure,
            Self::Rate(_) if rarer > LogNumber::ZERO => (LogNumber::new(9.0) * rarer).min(ten_points),
            _ => ten_points,
        };
        let Estimate::Plain(Count { trials, .. }) = *estimate else { return high <= (low + gap).capped() };
        let different = if failure.value() > 0.5 { failure.value() - gap.value() } else { (failure + gap).value() };
        let failures = (different * trials as f64).round() as u64;
        self.is_contradicted_by(&Estimate::Plain(Count { failures, trials }), alpha)
    }
}

/// The worst verdict of any stratum. A minor one has too few trials to agree, and need not.
fn judge_strata(expected: &[Count], estimate: &Estimate, alpha: f64) -> Verdict {
    let Estimate::Weighted { strata, .. } = estimate else { return Verdict::Inconclusive };
    let judge = |(&expected, stratum): (&Count, &WeightedCount)| match Expectation::Published(expected)
        .judge(&Estimate::Plain(stratum.count), alpha / strata.len() as f64)
    {
        Verdict::Inconclusive if stratum.is_minor => Verdict::Agrees,
        verdict => verdict,
    };
    let worst = expected.iter().zip(strata).map(judge).max();
    worst.filter(|_| expected.len() == strata.len()).unwrap_or(Verdict::Inconclusive)
}

impl From<Vec<Count>> for Expectation {
    fn from(counts: Vec<Count>) -> Self {
        if let [count] = counts[..] { Self::Published(count) } else { Self::ByStratum(counts) }
    }
}

impl fmt::Display for Expectation {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let fraction = |count: &Count| format!("{}/{}", count.successes(), count.trials);
        match self {
            Self::Published(count) => out.write_str(&fraction(count)),
            Self::ByStratum(counts) => out.write_str(&counts.iter().map(fraction).collect::<Vec<_>>().join("; ")),
            Self::Rate(rate) if rate.is_of_failure => write!(out, "failure = {rate}"),
            Self::Floor(floor) if floor.is_of_failure => write!(out, "failure <= {floor}"),
            Self::Rate(rate) => write!(out, "{rate}"),
            Self::Floor(floor) => write!(out, ">= {floor}"),
        }
    }
}

impl FromStr for Expectation {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parse_count = |fraction: &str| {
            let (successes, trials) = fraction.split_once('/')?;
            Count::new(parse_whole(successes).ok()?, parse_whole(trials).ok().filter(|&trials| trials > 0)?)
        };
        let text = text.trim();
        let expectation = if text.contains('/') {
            text.split(';').map(parse_count).collect::<Option<Vec<_>>>().map(Self::from)
        } else {
            Rate::parse_statement(text)
                .map(|(rate, is_bound)| if is_bound { Self::Floor(rate) } else { Self::Rate(rate) })
        };
        expectation.ok_or_else(|| {
            if let Some(rate) = Rate::of_unnamed_failure(text) {
                return format!(
                    "does not say that it is a failure rate; write 'failure <= {rate}' or 'failure = {rate}'"
                );
            }
            "is not an expectation; write successes of trials as \"999/1000\", a success rate from 0 to 1 as 0.2888, \
             a floor as \">= 0.99\", or a failure rate as \"failure = 1.2e-3\" or \"failure <= 2^-128\""
                .into()
        })
    }
}

#[cfg(test)]
mod tests {
    use super::super::binomial::Binomial;
    use super::*;

    fn rate(success: f64) -> Rate {
        Rate::of_success(&success.to_string()).unwrap()
    }

    fn judge(expectation: &Expectation, failures: u64, trials: u64) -> Verdict {
        expectation.judge(&Estimate::Plain(Count { failures, trials }), 0.001)
    }

    #[test]
    fn verdicts_tell_disagreement_from_ignorance() {
        let published = Expectation::Published(Count { failures: 1, trials: 1000 });
        assert_eq!(judge(&published, 3, 1000), Verdict::Agrees);
        assert_eq!(judge(&published, 89, 1000), Verdict::Differs);
        assert_eq!(judge(&published, 0, 10), Verdict::Inconclusive);
        assert_eq!(judge(&Expectation::Rate(rate(0.2888)), 0, 50), Verdict::Differs);
        assert_eq!(judge(&Expectation::Rate(rate(0.2888)), 7112, 10_000), Verdict::Agrees);
        assert_eq!(judge(&Expectation::Rate(rate(0.999_999)), 0, 1000), Verdict::Inconclusive);
        assert_eq!(judge(&Expectation::Floor(rate(0.99)), 0, 1000), Verdict::Agrees);
        assert_eq!(judge(&Expectation::Floor(rate(0.99)), 0, 100), Verdict::Inconclusive);
        assert_eq!(judge(&Expectation::Floor(rate(0.99)), 30, 1000), Verdict::Differs);
    }

    #[test]
    fn the_false_alarm_rate_is_at_most_alpha() {
        let mass = |failures, trials, p| Binomial { trials, p }.ln_mass(failures).exp();
        for p in [0.01, 0.3, 0.5] {
            let alarms = |expectation: Expectation| -> f64 {
                (0..=80).filter(|&k| judge(&expectation, k, 80) == Verdict::Differs).map(|k| mass(k, 80, p)).sum()
            };
            let published = |k| Expectation::Published(Count { failures: k, trials: 50 });
            let against_counts: f64 = (0..=50).map(|k| mass(k, 50, p) * alarms(published(k))).sum();
            for rate in
                [alarms(Expectation::Rate(rate(1.0 - p))), alarms(Expectation::Floor(rate(1.0 - p))), against_counts]
            {
                assert!(rate > 0.0 && rate <= 0.001, "{rate} at p = {p}");
            }
        }
    }
}
