//! Clopper–Pearson intervals.

use super::binomial::Binomial;

/// From this many hits and misses on, a tail takes too many terms to sum, and an expansion around the
/// normal law is off by less than 10⁻⁹ of the bound.
const NEARLY_NORMAL: u64 = 1_000_000;

/// Bounds on the chance of a hit. Each is wrong with a chance of at most `alpha` / 2.
pub fn clopper_pearson(hits: u64, trials: u64, alpha: f64) -> [f64; 2] {
    if trials == 0 {
        return [0.0, 1.0];
    }
    if hits > trials - hits {
        let [low, high] = clopper_pearson(trials - hits, trials, alpha);
        return [1.0 - high, 1.0 - low];
    }
    let ln_tail = libm::log(alpha / 2.0);
    let k = hits as f64;
    let n = trials as f64;
    if hits == 0 {
        return [0.0, -libm::expm1(ln_tail / n)];
    }
    if hits >= NEARLY_NORMAL {
        let z = normal_quantile(alpha / 2.0);
        return [beta_quantile(k, n - k + 1.0, -z), beta_quantile(k + 1.0, n - k, z)];
    }
    // Newton's method on the logarithm of each tail, which is concave in ln p and in ln (1 − p).
    let low = converge(libm::log(k / n), |ln_p| {
        let law = Binomial { trials, p: libm::exp(ln_p) };
        let ratio = law.upper_ratio(hits);
        (law.ln_mass(hits) + libm::log(ratio) - ln_tail) * ratio / k
    });
    let high = converge(libm::log1p(-k / n), |ln_miss| {
        let law = Binomial { trials, p: -libm::expm1(ln_miss) };
        let ratio = law.lower_ratio(hits);
        (law.ln_mass(hits) + libm::log(ratio) - ln_tail) * ratio / (n - k)
    });
    [libm::exp(low), -libm::expm1(high)]
}

/// Subtracts `correction` from x until it is too small to matter.
fn converge(mut x: f64, correction: impl Fn(f64) -> f64) -> f64 {
    for _ in 0..50 {
        let step = correction(x);
        if !step.is_finite() {
            break;
        }
        x -= step;
        if step.abs() < 1e-10 * x.abs() {
            break;
        }
    }
    x
}

/// The z that a standard normal variable exceeds with chance `tail`.
fn normal_quantile(tail: f64) -> f64 {
    converge((-2.0 * libm::log(tail)).sqrt(), |z| {
        let beyond = libm::erfc(z / std::f64::consts::SQRT_2) / 2.0;
        let density = libm::exp(-z * z / 2.0) / std::f64::consts::TAU.sqrt();
        -libm::log(beyond / tail) * beyond / density
    })
}

/// The quantile of Beta(a, b) that matches the normal quantile z, corrected for skew (Cornish–Fisher).
fn beta_quantile(a: f64, b: f64, z: f64) -> f64 {
    let total = a + b;
    let deviation = (a * b / (total + 1.0)).sqrt() / total;
    let skew = 2.0 * (b - a) / (total + 2.0) * ((total + 1.0) / (a * b)).sqrt();
    a / total + deviation * (z + skew * (z * z - 1.0) / 6.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn intervals_match_scipy() {
        let table = include_str!("../../tests/fixtures/scipy-intervals.csv");
        for row in csv::Reader::from_reader(table.as_bytes()).deserialize() {
            let (hits, trials, alpha, low, high): (u64, u64, f64, f64, f64) = row.unwrap();
            for (ours, theirs) in clopper_pearson(hits, trials, alpha).into_iter().zip([low, high]) {
                assert!((ours - theirs).abs() <= 1e-6 * theirs, "{hits} of {trials}: {ours} for {theirs}");
            }
        }
    }

    #[test]
    fn the_two_methods_meet() {
        for trials in [2 * NEARLY_NORMAL, 1_000_000_000_000_000] {
            let [summed, expanded] = [-1, 0].map(|offset| {
                let hits = NEARLY_NORMAL.strict_add_signed(offset);
                clopper_pearson(hits, trials, 0.05).map(|bound| bound * trials as f64 - hits as f64)
            });
            assert!(summed.iter().zip(expanded).all(|(a, b)| (a - b).abs() < 0.01), "{summed:?} {expanded:?}");
        }
    }
}
