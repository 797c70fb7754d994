//! Why the interval of a weighted estimate is wide, and what would really narrow it.

use super::Summary;
use super::figures::power_of_two;
use super::strata::{StratumSummary, name_stratum};
use crate::decoder::Guarantee;
use crate::estimator::Stratum;
use crate::experiment::{Estimator, FEASIBLE_TRIALS};
use crate::stats::{Count, INTERVAL_ALPHA, LogNumber, RESOLVING_FACTOR};

/// An interval is wide if its upper end is more than this times the estimate.
const WIDE: f64 = 2.0;

impl Summary {
    /// Names what keeps the upper end far above the estimate, or above a `target`, and what would bring it down.
    pub(super) fn cause_of_width(&self, target: Option<LogNumber>) -> Option<String> {
        let rate = self.estimate.failure_rate()?;
        let crate::stats::Estimate::Weighted { not_run: unrun, .. } = self.estimate else { return None };
        if self.failure_interval[1] <= rate * LogNumber::new(WIDE) {
            return None;
        }
        let opening = if self.is_resolved { "the interval is wide" } else { "only a range is known" };
        let slack = |row: &StratumSummary| row.bounds[1].minus(row.contribution);
        let widest = self.strata().into_iter().max_by(|a, b| slack(a).log2().total_cmp(&slack(b).log2()));
        let unknown = unrun.most.minus(unrun.least);
        let Some(widest) = widest.filter(|row| slack(row) > unknown) else {
            let weight = power_of_two(unknown);
            return Some(format!(
                "{opening} because of the instances that are not run, which weigh {weight}; no more trials narrow it"
            ));
        };
        let aim = target.unwrap_or(rate * LogNumber::new(if self.is_resolved { WIDE } else { RESOLVING_FACTOR }));
        let remedy =
            self.remedy_by_settings(&widest.stratum).map_or_else(|| self.remedy_by_trials(&widest, aim), String::from);
        Some(format!("{opening} because of one kind of instance ({}); {remedy}", name_stratum(&widest.stratum)))
    }

    fn remedy_by_settings(&self, stratum: &Stratum) -> Option<&'static str> {
        let point = self.point();
        if point.estimator == Estimator::Stratified && point.code.can_be_planted() {
            return Some("estimator = planted may do far more than trials can");
        }
        match point.settings.guarantee(&point.size(stratum.codimension().filter(|_| !stratum.is_planted())?)) {
            Guarantee::MisledOnlyBy { order, otherwise }
                if stratum.excluded_order == Some(order) && otherwise > LogNumber::ZERO =>
            {
                Some("a higher max_steps lowers its proven bound")
            }
            _ => None,
        }
    }

    /// Supposes that every stratum goes on failing at the rate that it has shown.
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
        } else if widest.tally.failures() > 0 {
            format!(
                "even 10^{most} trials would leave the bound near {}, and only a proof could go further",
                power_of_two(least_bound)
            )
        } else {
            format!(
                "none of those failed, and counting can find failures down to about {}, with 10^{most} trials. Only a proof could show less",
                power_of_two(least_bound)
            )
        }
    }
}
