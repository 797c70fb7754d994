//! Linear systems with more unknowns than a vector holds, taken one equation at a time.
//!
//! The coefficients are digits. The unknowns and the right-hand sides are vectors, which solves for each of
//! their positions at once.

use crate::algebra::{Field, Vector};

/// The equations so far, in echelon form.
pub struct LinearSystem<'a, F: Field> {
    field: &'a F,
    /// For each unknown, the equation that leads with it: the right-hand side, then the coefficients cut into vectors.
    pivots: Vec<Option<Vec<F::Element>>>,
    rank: usize,
}

impl<'a, F: Field> LinearSystem<'a, F> {
    const BLOCK: usize = F::Element::CAPACITY;

    pub fn new(field: &'a F, unknowns: usize) -> Self {
        Self { field, pivots: vec![None; unknowns], rank: 0 }
    }

    /// Adds the equation Σ coefficientᵤ·xᵤ = `value`. One that contradicts the others is dropped, so the
    /// caller checks the solution.
    pub fn add_equation(&mut self, coefficients: &[u8], value: F::Element) {
        let blocks = coefficients.chunks(Self::BLOCK).map(F::Element::from_digits);
        let mut equation: Vec<_> = std::iter::once(value).chain(blocks).collect();
        while let [_, .., top] = equation[..] {
            let Some(lead) = top.leading() else {
                equation.pop();
                continue;
            };
            let digit = top.digit(lead);
            let unknown = (equation.len() - 2) * Self::BLOCK + lead;
            let Some(pivot) = &self.pivots[unknown] else {
                let inverse = self.field.invert_digit(digit);
                self.pivots[unknown] = Some(equation.iter().map(|block| self.field.scale(inverse, block)).collect());
                self.rank += 1;
                return;
            };
            for (block, term) in equation.iter_mut().zip(pivot) {
                self.field.add_scaled(block, self.field.negate_digit(digit), term);
            }
        }
    }

    /// How many unknowns are left free.
    pub fn freedom(&self) -> usize {
        self.pivots.len() - self.rank
    }

    /// The solution in which the free unknowns are zero.
    pub fn solution(&self) -> Vec<F::Element> {
        let mut solution = Vec::with_capacity(self.pivots.len());
        for pivot in &self.pivots {
            let value = pivot.as_ref().map_or(F::Element::ZERO, |equation| {
                let known = solution.chunks(Self::BLOCK).zip(&equation[1..]);
                known.fold(equation[0], |rest, (known, block)| {
                    self.field.sub(&rest, &self.field.combination(known, block))
                })
            });
            solution.push(value);
        }
        solution
    }
}
