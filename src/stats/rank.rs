//! The exact law of the rank of a uniform matrix over F_q.

use super::LogNumber;

/// `rows` uniform vectors in a space of dimension `columns`.
#[derive(Clone, Copy)]
pub struct RandomMatrix {
    pub q: usize,
    pub rows: usize,
    pub columns: usize,
}

impl RandomMatrix {
    /// The chance that the rows span a subspace of exactly this codimension.
    pub fn codimension(&self, codimension: usize) -> LogNumber {
        let Some(rank) = self.columns.checked_sub(codimension).filter(|&rank| rank <= self.rows) else {
            return LogNumber::ZERO;
        };
        let spare_rows = self.rows - rank;
        let factor = self.product(spare_rows, rank) * self.product(codimension, rank) / self.product(0, rank);
        LogNumber::power(self.q, -((spare_rows * codimension) as f64)) * LogNumber::new(factor)
    }

    pub fn codimension_at_least(&self, least: usize) -> LogNumber {
        if least <= self.least_codimension() {
            return LogNumber::ONE;
        }
        self.sum_from(least, |_| LogNumber::ONE)
    }

    /// The chance that one more uniform vector lies in the span of the rows.
    pub fn spans_another(&self) -> LogNumber {
        self.sum_from(self.least_codimension(), |codimension| LogNumber::power(self.q, -(codimension as f64)))
    }

    /// Σ P(c)·weight(c) from c = `least` on. The terms fall as q^(−c²), so a few hold every digit.
    fn sum_from(&self, least: usize, weight: impl Fn(usize) -> LogNumber) -> LogNumber {
        let term = |codimension| self.codimension(codimension) * weight(codimension);
        let first = term(least);
        let later_terms = (least + 1..).map(term).take_while(|later| later.log2() > first.log2() - 60.0);
        (first + later_terms.sum()).capped()
    }

    pub fn least_codimension(&self) -> usize {
        self.columns.saturating_sub(self.rows)
    }

    /// ∏ (1 − q^(−i)) over the `count` values of i after `skipped`.
    fn product(&self, skipped: usize, count: usize) -> f64 {
        let q = self.q as f64;
        let powers = std::iter::successors(Some(libm::pow(q, -(skipped as f64) - 1.0)), |power| Some(power / q));
        powers.take(count).take_while(|&power| power > 1e-18).map(|power| 1.0 - power).product()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn small_matrices_are_counted_exactly() {
        // Of the 512 binary 3 × 3 matrices, 168, 294, 49 and 1 have rank 3, 2, 1 and 0.
        let matrix = RandomMatrix { q: 2, rows: 3, columns: 3 };
        for (codimension, count) in [168.0, 294.0, 49.0, 1.0, 0.0].into_iter().enumerate() {
            assert!((matrix.codimension(codimension).value() * 512.0 - count).abs() < 1e-10);
        }
        assert!((matrix.codimension_at_least(2).value() * 512.0 - 50.0).abs() < 1e-10);
    }

    #[test]
    fn the_chances_of_all_ranks_add_up_to_one() {
        for (q, rows, columns) in [(2, 28, 25), (3, 4, 9), (256, 5, 5), (2, 0, 3)] {
            let matrix = RandomMatrix { q, rows, columns };
            assert!(((0..=columns).map(|c| matrix.codimension(c).value()).sum::<f64>() - 1.0).abs() < 1e-12);
        }
    }

    #[test]
    fn a_long_syndrome_falls_short_with_a_tiny_chance() {
        let short = |rows| RandomMatrix { q: 2, rows, columns: 56 }.codimension_at_least(1).log2();
        assert!((short(189) + 133.0).abs() < 1e-9 && (short(4000) + 3944.0).abs() < 1e-9);
    }
}
