//! Binomial and hypergeometric probabilities that keep their digits up to 10¹⁵ trials.
//!
//! A mass is written with Stirling's error and the deviance, since a difference of log-factorials
//! would cancel. A tail is summed outwards from its largest term.

use std::f64::consts::TAU;

/// ln x! − ln(√(2πx)·(x/e)ˣ)
fn stirling_error(x: f64) -> f64 {
    if x < 30.0 {
        return libm::lgamma(x + 1.0) - (x + 0.5) * libm::log(x) + x - 0.5 * libm::log(TAU);
    }
    let square = x * x;
    (1.0 / 12.0 - (1.0 / 360.0 - 1.0 / (1260.0 * square)) / square) / x
}

/// x·ln(x / mean) − excess, where excess = x − mean is given exactly.
fn deviance(x: f64, mean: f64, excess: f64) -> f64 {
    let ratio = excess / (x + mean);
    if ratio.abs() > 0.1 {
        return x * libm::log(x / mean) - excess;
    }
    let odd_powers = std::iter::successors(Some(ratio * ratio * ratio), |power| Some(power * ratio * ratio));
    excess * ratio + 2.0 * x * odd_powers.zip(1..10).map(|(power, i)| power / f64::from(2 * i + 1)).sum::<f64>()
}

/// The number of hits in `trials` independent trials that each hit with chance `p`.
#[derive(Clone, Copy)]
pub struct Binomial {
    pub trials: u64,
    pub p: f64,
}

impl Binomial {
    pub fn ln_mass(&self, hits: u64) -> f64 {
        let n = self.trials as f64;
        let k = hits as f64;
        let p = self.p;
        if hits == 0 {
            return if self.trials == 0 { 0.0 } else { n * libm::log1p(-p) };
        }
        if hits == self.trials {
            return n * libm::log(p);
        }
        let excess = k - n * p;
        stirling_error(n)
            - stirling_error(k)
            - stirling_error(n - k)
            - 0.5 * libm::log(TAU * k * (n - k) / n)
            - deviance(k, n * p, excess)
            - deviance(n - k, n * (1.0 - p), -excess)
    }

    /// P(X ≥ hits) / P(X = hits), for `hits` above the mean.
    pub fn upper_ratio(&self, hits: u64) -> f64 {
        let odds = self.p / (1.0 - self.p);
        sum_outwards((hits..self.trials).map(|k| odds * (self.trials - k) as f64 / (k + 1) as f64))
    }

    /// P(X ≤ hits) / P(X = hits), for `hits` below the mean.
    pub fn lower_ratio(&self, hits: u64) -> f64 {
        let odds = (1.0 - self.p) / self.p;
        sum_outwards((1..=hits).rev().map(|k| odds * k as f64 / (self.trials - k + 1) as f64))
    }

    /// The chance of a count as far from the mean as `hits` or farther, on its side.
    pub fn tail(&self, hits: u64) -> f64 {
        let mean = self.trials as f64 * self.p;
        if self.p == 0.0 || self.p == 1.0 {
            return f64::from(hits as f64 == mean);
        }
        libm::exp(self.ln_mass(hits)) * if hits as f64 > mean { self.upper_ratio(hits) } else { self.lower_ratio(hits) }
    }
}

/// The smaller tail at the 2 × 2 table with these rows, among the tables with its margins.
pub fn hypergeometric_tail([a, b]: [u64; 2], [c, d]: [u64; 2]) -> f64 {
    if u128::from(a) * u128::from(d) > u128::from(b) * u128::from(c) {
        return hypergeometric_tail([c, d], [a, b]);
    }
    if a + c > b + d {
        return hypergeometric_tail([d, c], [b, a]);
    }
    // The chance p cancels. The pooled rate keeps each factor near its peak.
    let total = a + b + c + d;
    let mass = |hits, trials| Binomial { trials, p: (a + c) as f64 / total as f64 }.ln_mass(hits);
    let step = |i: u64| (a - i) as f64 * (d - i) as f64 / ((b + i + 1) as f64 * (c + i + 1) as f64);
    libm::exp(mass(a, a + b) + mass(c, c + d) - mass(a + c, total)) * sum_outwards((0..a.min(d)).map(step))
}

/// 1 + r₁ + r₁r₂ + …, for ratios that fall.
fn sum_outwards(ratios: impl Iterator<Item = f64>) -> f64 {
    let mut term = 1.0;
    let mut sum = 1.0;
    for ratio in ratios {
        term *= ratio;
        sum += term;
        if term < 1e-17 * sum {
            break;
        }
    }
    sum
}
