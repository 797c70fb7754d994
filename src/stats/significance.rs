//! Exact tests. A two-sided p-value is twice the smaller tail.

use super::Count;
use super::binomial::{Binomial, hypergeometric_tail};

/// Fisher's test that two counts come from one rate.
pub fn same_rate(left: Count, right: Count) -> f64 {
    if left.trials == 0 || right.trials == 0 {
        return 1.0;
    }
    (2.0 * hypergeometric_tail([left.failures, left.successes()], [right.failures, right.successes()])).min(1.0)
}

/// The binomial test that `seen` comes from this success rate.
pub fn has_rate(seen: Count, success_rate: f64) -> f64 {
    (2.0 * tail(seen, success_rate)).min(1.0)
}

/// The one-sided binomial test that the success rate is at least `floor`.
pub fn reaches(seen: Count, floor: f64) -> f64 {
    if seen.successes() as f64 >= floor * seen.trials as f64 { 1.0 } else { tail(seen, floor) }
}

/// Counts the rarer outcome, whose chance has the more digits.
fn tail(seen: Count, success_rate: f64) -> f64 {
    if success_rate < 0.5 {
        Binomial { trials: seen.trials, p: success_rate }.tail(seen.successes())
    } else {
        Binomial { trials: seen.trials, p: 1.0 - success_rate }.tail(seen.failures)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn p_values_match_scipy() {
        let table = include_str!("../../tests/fixtures/scipy-tests.csv");
        for row in csv::Reader::from_reader(table.as_bytes()).deserialize() {
            let (failures, trials, other_failures, other_trials, fisher, binomial): (_, _, _, _, f64, f64) =
                row.unwrap();
            let (seen, other) = (Count { failures, trials }, Count { failures: other_failures, trials: other_trials });
            let rate = other.successes() as f64 / other.trials as f64;
            for (ours, theirs) in
                [(same_rate(seen, other), fisher), (same_rate(other, seen), fisher), (has_rate(seen, rate), binomial)]
            {
                assert!((ours - theirs).abs() <= 1e-6 * theirs, "{seen:?} {other:?}: {ours} for {theirs}");
            }
        }
    }

    #[test]
    fn a_floor_objects_only_to_failures() {
        assert_eq!(reaches(Count { failures: 0, trials: 10_000 }, 0.5), 1.0);
        assert!((reaches(Count { failures: 3, trials: 3 }, 0.9) - 1e-3).abs() < 1e-12);
        assert_eq!(reaches(Count { failures: 1, trials: 3 }, 1.0), 0.0);
    }
}
