//! Linear systems over F_q with more unknowns than a vector holds, taken one equation at a time.

use super::base::BaseField;
use super::{Field, Vector};

/// The equations so far, in echelon form.
pub struct LinearSystem<'a, F: Field> {
    field: &'a F,
    /// For each unknown, the equation that leads with it, cut into vectors. Digit 0 of an equation is its
    /// right-hand side and digit u + 1 is the coefficient of unknown u.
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
    pub fn add_equation(&mut self, coefficients: impl Iterator<Item = u8>, value: u8) {
        let mut equation = vec![F::Element::ZERO; self.pivots.len() / Self::BLOCK + 1];
        for (position, digit) in std::iter::once(value).chain(coefficients).enumerate() {
            equation[position / Self::BLOCK].set_digit(position % Self::BLOCK, digit);
        }
        while let Some(top) = equation.last() {
            let Some(lead) = top.leading() else {
                equation.pop();
                continue;
            };
            let digit = top.digit(lead);
            let Some(unknown) = ((equation.len() - 1) * Self::BLOCK + lead).checked_sub(1) else { return };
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

    /// The dimension of the space of solutions, if there are any.
    pub fn freedom(&self) -> usize {
        self.pivots.len() - self.rank
    }

    /// The solution in which the free unknowns are zero.
    pub fn solution(&self) -> Vec<u8> {
        let base = BaseField::of(self.field.q());
        let mut solution = Vec::with_capacity(self.pivots.len());
        for pivot in &self.pivots {
            let value = pivot.as_ref().map_or(0, |equation| {
                let digit = |position: usize| equation[position / Self::BLOCK].digit(position % Self::BLOCK);
                let known = solution.iter().zip(1..).fold(0, |sum, (&x, at)| base.add(sum, base.mul(x, digit(at))));
                base.add(digit(0), base.negate(known))
            });
            solution.push(value);
        }
        solution
    }
}
