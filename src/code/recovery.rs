//! From a support to the error.

use std::fmt;

use super::ParityCheck;
use crate::algebra::{Cost, Field, LinearSystem, Subspace, UnitCosts, Vector};

/// Whether an error over `support` could give this syndrome space: S ⊆ A·X.
pub fn explains<F: Field>(
    field: &F,
    support: &Subspace<F::Element>,
    parity_support: &Subspace<F::Element>,
    syndrome_space: &Subspace<F::Element>,
) -> bool {
    parity_support.product(field, support).includes(field, syndrome_space)
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Unsolved {
    NoSolution,
    /// The solutions have this many dimensions over F_q.
    NotUnique(usize),
}

impl fmt::Display for Unsolved {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::NoSolution => write!(out, "no error with this support has this syndrome"),
            Self::NotUnique(freedom) => {
                write!(out, "the error is not unique: q^{freedom} errors with this support have this syndrome")
            }
        }
    }
}

/// The one e with entries in `support` and H·eᵀ = `syndrome`. H has its entries in `parity_support`.
pub fn solve_error<F: Field>(
    field: &F,
    parity_check: &ParityCheck<F::Element>,
    parity_support: &Subspace<F::Element>,
    syndrome: &[F::Element],
    support: &Subspace<F::Element>,
) -> Result<Vec<F::Element>, Unsolved> {
    // The unknowns are the coordinates of each eⱼ on the support. A row of H gives an equation for each
    // coordinate on A·X, where every term lies.
    let product_space = parity_support.product(field, support);
    let mut system = LinearSystem::new(field, parity_check.length() * support.dim());
    for (row, value) in parity_check.rows.iter().zip(syndrome) {
        if system.freedom() == 0 {
            break;
        }
        let terms: Vec<_> = row.iter().flat_map(|h| support.basis().iter().map(|beta| field.mul(h, beta))).collect();
        for position in product_space.leading_positions() {
            system.add_equation(terms.iter().map(|term| term.digit(position)), value.digit(position));
        }
    }
    let entry = |coordinates: &[u8]| field.combination(support.basis(), &F::Element::from_digits(coordinates));
    let error: Vec<_> = system.solution().chunks(support.dim()).map(entry).collect();
    // This also covers the rows that were not needed, and a syndrome outside A·X.
    if parity_check.syndrome(field, &error) != syndrome {
        return Err(Unsolved::NoSolution);
    }
    match system.freedom() {
        0 => Ok(error),
        freedom => Err(Unsolved::NotUnique(freedom)),
    }
}

/// The cost of `solve_error` for a word of length `n` and a support of dimension `r`.
pub fn recovery_cost(q: usize, m: usize, n: usize, r: usize) -> Cost {
    let (unit, unknowns) = (UnitCosts::of(q, m), (n * r) as f64);
    let equation_bytes = unknowns * unit.digit_bytes;
    let per_pivot = equation_bytes / unit.element_bytes * unit.addition / 3.0 + 5e-9;
    Cost { seconds: unknowns * unknowns * per_pivot, bytes: unknowns * equation_bytes }
}
