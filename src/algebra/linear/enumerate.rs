//! Listing the elements, the lines and the subspaces of a space, each in a fixed order.

use crate::algebra::{Field, Vector};

/// How many subspaces of dimension `dim` a space of dimension `ambient` has: the Gaussian binomial.
pub fn subspace_count(q: usize, ambient: usize, dim: usize) -> f64 {
    let Some(codim) = ambient.checked_sub(dim) else { return 0.0 };
    let power = |exponent: usize| libm::pow(q as f64, exponent as f64);
    (0..dim.min(codim)).map(|i| (power(ambient - i) - 1.0) / (power(i + 1) - 1.0)).product::<f64>().round()
}

/// Every element of the span of the independent `basis`, in the order of their coefficients.
pub fn elements<F: Field>(field: &F, basis: &[F::Element]) -> impl Iterator<Item = F::Element> {
    std::iter::once(F::Element::ZERO).chain(nonzero_elements(field, basis))
}

/// The elements of that span after zero.
pub fn nonzero_elements<F: Field>(field: &F, basis: &[F::Element]) -> impl Iterator<Item = F::Element> {
    let mut coefficients = F::Element::ZERO;
    let next = move || {
        increment(&mut coefficients, 0..basis.len(), field.q()).then(|| field.combination(basis, &coefficients))
    };
    std::iter::from_fn(next).fuse()
}

/// One nonzero element on each line of the span of the independent `basis`.
pub fn lines<F: Field>(field: &F, basis: &[F::Element]) -> impl Iterator<Item = F::Element> {
    (0..basis.len()).flat_map(move |top| elements(field, &basis[..top]).map(move |rest| field.add(&rest, &basis[top])))
}

/// Counts up by one in the digits at `positions`. Returns false when they wrap round to zero.
pub fn increment(vector: &mut impl Vector, mut positions: impl Iterator<Item = usize>, q: usize) -> bool {
    positions.any(|position| {
        let next = usize::from(vector.digit(position)) + 1;
        vector.set_digit(position, if next == q { 0 } else { next as u8 });
        next < q
    })
}

/// The subspaces of one dimension in F_q^ambient, as reduced echelon bases in increasing order.
///
/// The last row changes fastest, so neighbours share their first rows, and the work done for those.
pub struct Subspaces<E> {
    q: usize,
    ambient: usize,
    leads: Vec<usize>,
    basis: Vec<E>,
    is_started: bool,
    is_done: bool,
}

impl<E: Vector> Subspaces<E> {
    pub fn new(q: usize, ambient: usize, dim: usize) -> Self {
        Self {
            q,
            ambient,
            leads: (0..dim).collect(),
            basis: (0..dim).map(E::unit).collect(),
            is_started: false,
            is_done: false,
        }
    }

    /// The basis of the next subspace, or `None` after the last.
    pub fn advance(&mut self) -> Option<&[E]> {
        let is_first = !std::mem::replace(&mut self.is_started, true);
        self.is_done = self.is_done || !(is_first || self.advance_free_digits() || self.advance_leads());
        (!self.is_done).then_some(&self.basis)
    }

    fn advance_free_digits(&mut self) -> bool {
        let leads = &self.leads;
        self.basis.iter_mut().zip(leads).rev().any(|(row, &lead)| {
            let free_positions = (0..lead).filter(|position| !leads.contains(position));
            increment(row, free_positions, self.q)
        })
    }

    fn advance_leads(&mut self) -> bool {
        let dim = self.leads.len();
        let Some(moved) = (0..dim).rfind(|&row| self.leads[row] + dim - row < self.ambient) else {
            return false;
        };
        for (row, lead) in (moved..dim).zip(self.leads[moved] + 1..) {
            self.leads[row] = lead;
            self.basis[row] = E::unit(lead);
        }
        true
    }
}
