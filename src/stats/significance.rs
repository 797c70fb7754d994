//! Exact tests. A two-sided p-value is twice the smaller tail.

use super::binomial::{Binomial, hypergeometric_tail};
use super::{Count, Rate};

/// Fisher's test that two counts come from one rate.
pub fn same_rate(left: Count, right: Count) -> f64 {
    if left.trials == 0 || right.trials == 0 {
        return 1.0;
    }
    (2.0 * hypergeometric_tail([left.failures, left.successes()], [right.failures, right.successes()])).min(1.0)
}

/// The binomial test that `seen` comes from this rate.
pub fn has_rate(seen: Count, rate: &Rate) -> f64 {
    (2.0 * tail(seen, rate)).min(1.0)
}

/// The one-sided binomial test that the success rate is at least `floor`.
pub fn reaches(seen: Count, floor: &Rate) -> f64 {
    if seen.failures as f64 <= floor.failure.value() * seen.trials as f64 { 1.0 } else { tail(seen, floor) }
}

/// The binomial tail of the count. It is taken for the rarer outcome, whose chance has the more digits.
fn tail(seen: Count, rate: &Rate) -> f64 {
    if rate.success < 0.5 {
        Binomial { trials: seen.trials, p: rate.success }.tail(seen.successes())
    } else {
        Binomial { trials: seen.trials, p: rate.failure.value() }.tail(seen.failures)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rate_of(success: f64) -> Rate {
        Rate::of_success(&success.to_string()).unwrap()
    }

    #[test]
    fn p_values_match_scipy() {
        let table = include_str!("../../tests/fixtures/scipy-tests.csv");
        for row in csv::Reader::from_reader(table.as_bytes()).deserialize() {
            let (failures, trials, other_failures, other_trials, fisher, binomial): (_, _, _, _, f64, f64) =
                row.unwrap();
            let seen = Count { failures, trials };
            let other = Count { failures: other_failures, trials: other_trials };
            let rate = &rate_of(other.successes() as f64 / other.trials as f64);
            for (ours, theirs) in
                [(same_rate(seen, other), fisher), (same_rate(other, seen), fisher), (has_rate(seen, rate), binomial)]
            {
                assert!((ours - theirs).abs() <= 1e-6 * theirs, "{seen:?} {other:?}: {ours} for {theirs}");
            }
        }
    }

    #[test]
    fn a_floor_objects_only_to_failures() {
        assert_eq!(reaches(Count { failures: 0, trials: 10_000 }, &rate_of(0.5)), 1.0);
        assert!((reaches(Count { failures: 3, trials: 3 }, &rate_of(0.9)) - 1e-3).abs() < 1e-12);
        assert_eq!(reaches(Count { failures: 1, trials: 3 }, &rate_of(1.0)), 0.0);
    }
}
