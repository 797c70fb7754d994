//! Why the interval of a weighted estimate is wide, and what would really narrow it.

use super::Summary;
use super::advice::better_max_steps;
use super::figures::{power_at_most, power_of_two};
use super::strata::{StratumSummary, describe_term, name_stratum};
use crate::estimator::{Term, TermKind};
use crate::experiment::{Estimator, FEASIBLE_TRIALS};

use crate::stats::{Count, INTERVAL_ALPHA, LogNumber, RESOLVING_FACTOR};

/// An interval is wide if its upper end is more than this times the estimate.
const WIDE: f64 = 2.0;

impl Summary {
    /// Names what keeps the upper end far above the estimate, and what would bring it down, to a `target` if there is one.
    pub(super) fn cause_of_width(&self, target: Option<LogNumber>) -> Option<String> {
        let rate = self.estimate.failure_rate().filter(|_| self.is_weighted())?;
        if self.failure_interval[1] <= rate * LogNumber::new(WIDE) {
            return None;
        }
        let opening = if self.is_resolved { "the interval is wide" } else { "only a range is known" };
        if let Some(steps) = self.better_max_steps() {
            return Some(format!("{opening} because the decoder may run out of steps; {}", raise_max_steps(steps)));
        }
        let slack = |row: &StratumSummary| row.bounds[1].minus(row.contribution);
        let in_upper_bound = self.strata().into_iter().filter(|row| row.stratum.is_in_upper_bound);
        let widest = in_upper_bound.max_by(|a, b| slack(a).log2().total_cmp(&slack(b).log2()));
        let heaviest = self.design.terms.iter().max_by(|a, b| a.weight.log2().total_cmp(&b.weight.log2()));
        let unknown = heaviest.map_or(LogNumber::ZERO, |term| term.weight.minus(rate));
        let Some(widest) = widest.filter(|row| slack(row) > unknown) else {
            return heaviest.map(|term| format!("{opening} {}", cause_in(term)));
        };
        let aim = target.unwrap_or(rate * LogNumber::new(if self.is_resolved { WIDE } else { RESOLVING_FACTOR }));
        let remedy = if self.point().estimator == Estimator::Stratified && self.point().code.can_be_planted() {
            "estimator = planted may do far more than trials can".into()
        } else {
            self.remedy_by_trials(&widest, aim)
        };
        Some(format!("{opening} because of one kind of instance ({}); {remedy}", name_stratum(&widest.stratum)))
    }

    /// What would show whether a weighted rate is within a target that its interval still holds.
    pub fn remedy_for(&self, target: LogNumber) -> String {
        if let Some(steps) = self.better_max_steps() {
            raise_max_steps(steps)
        } else if self.estimate.least_upper_bound(FEASIBLE_TRIALS, INTERVAL_ALPHA) > target
            && self.estimate.failure_rate() <= Some(target)
        {
            "no number of trials could show it, and --details lists the terms that keep the bound up".into()
        } else {
            "raise --trials".into()
        }
    }

    /// A higher `max_steps`, if the step limit makes up much of the upper bound.
    pub(super) fn better_max_steps(&self) -> Option<u64> {
        let trials = self.rounds.max(1);
        let without_failures = self.estimate.least_upper_bound(trials, INTERVAL_ALPHA);
        // Minor strata have fewer trials than that, and so somewhat higher bounds.
        let is_much = without_failures * LogNumber::new(64.0) >= self.failure_interval[1];
        is_much.then(|| better_max_steps(self.job(), trials)).flatten()
    }

    /// What more trials would do, supposing that every stratum goes on failing at the rate that it has shown.
    fn remedy_by_trials(&self, widest: &StratumSummary, aim: LogNumber) -> String {
        let schedule = &self.progress.schedule;
        let bound_after = |rounds: u64| {
            let project = |stratum, count: Count| {
                count.scaled_to(schedule.trials_in(stratum, schedule.length(rounds)).max(count.trials))
            };
            self.estimate.projected_upper_bound(project, INTERVAL_ALPHA)
        };
        let most = FEASIBLE_TRIALS.ilog10();
        if let Some(power) = (1..=most).find(|&power| bound_after(10u64.pow(power)) <= aim) {
            return format!("about 10^{power} trials would narrow it enough");
        }
        let least_bound = bound_after(FEASIBLE_TRIALS);
        if least_bound * LogNumber::new(WIDE) > self.failure_interval[1] {
            "no feasible number of trials narrows it, and only a better proof could".into()
        } else {
            let seen = if widest.tally.failures() > 0 { "" } else { "none of those failed, and " };
            format!(
                "{seen}10^{most} trials would leave the bound near {}. Only a proof could show less",
                power_of_two(least_bound)
            )
        }
    }
}

pub(super) fn raise_max_steps(steps: u64) -> String {
    format!("a higher max_steps lowers its proven bound, so give --max-steps {}", format_args!("1e{}", steps.ilog10()))
}

/// The cause of a wide interval in a term that is not run, in words that follow "only a range is known".
fn cause_in(term: &Term) -> String {
    if term.kind == TermKind::ShortSyndromes {
        return "because the estimate is the model's, while the bound counts every short syndrome as a failure; only counting \
                on real codes, with estimator = plain, can say more"
            .into();
    }
    let weight = power_at_most(term.weight);
    format!(
        "because of instances that are not run ({}), which weigh {weight}; no more trials narrow it",
        describe_term(term.kind)
    )
}
