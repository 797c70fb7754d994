//! From a support to the error.

use super::ParityCheck;
use crate::algebra::{Field, LinearSystem, Subspace, Vector};
use crate::cost::{Cost, ROW_STEP, UnitCosts};

/// Whether an error over `support` could give this syndrome space: S ⊆ A·X.
pub fn explains<F: Field>(
    field: &F,
    support: &Subspace<F::Element>,
    parity_support: &Subspace<F::Element>,
    syndrome_space: &Subspace<F::Element>,
) -> bool {
    parity_support.product(field, support).includes(field, syndrome_space)
}

#[derive(Clone, Copy, PartialEq, Eq, Debug, thiserror::Error)]
pub enum Unsolved {
    #[error("no error with this support has this syndrome")]
    NoSolution,
    /// The solutions have this many dimensions over F_q.
    #[error("the error is not unique: q^{0} errors with this support have this syndrome")]
    NotUnique(usize),
}

/// The one e with entries in `support` and H·eᵀ = `syndrome`. H has its entries in `parity_support`.
pub fn solve_error<F: Field>(
    field: &F,
    parity_check: &ParityCheck<F::Element>,
    parity_support: &Subspace<F::Element>,
    syndrome: &[F::Element],
    support: &Subspace<F::Element>,
) -> Result<Vec<F::Element>, Unsolved> {
    let product_space = parity_support.product(field, support);
    if !syndrome.iter().all(|entry| product_space.contains(field, entry)) {
        return Err(Unsolved::NoSolution);
    }
    let (error, freedom) = if product_space.dim() == parity_support.dim() * support.dim() {
        solve_by_planes(field, parity_check, parity_support, syndrome, support)
    } else {
        solve_by_digits(field, parity_check, &product_space, syndrome, support)
    };
    // This covers the equations that were not needed, and those that contradict the others.
    if parity_check.syndrome(field, &error) != syndrome {
        return Err(Unsolved::NoSolution);
    }
    if freedom == 0 { Ok(error) } else { Err(Unsolved::NotUnique(freedom)) }
}

/// A candidate for e, and the dimension of the solutions, where the products αₐ·β_b are independent.
///
/// Each entry of the syndrome is then Σ αₐ·sₐ for unique sₐ in the support, and Σⱼ hⱼₐ·eⱼ = sₐ: a system in
/// only n unknowns.
fn solve_by_planes<F: Field>(
    field: &F,
    parity_check: &ParityCheck<F::Element>,
    parity_support: &Subspace<F::Element>,
    syndrome: &[F::Element],
    support: &Subspace<F::Element>,
) -> (Vec<F::Element>, usize) {
    let (mut products, r) = (Vec::new(), support.dim());
    parity_support.basis().iter().for_each(|alpha| field.mul_all(alpha, support.basis(), &mut products));
    let mut system = LinearSystem::new(field, parity_check.length());
    for (row, entry) in parity_check.rows.iter().zip(syndrome) {
        if system.freedom() == 0 {
            break;
        }
        let coordinates = field.digits(&field.coordinates(&products, entry));
        for (position, part) in parity_support.leading_positions().zip(coordinates.chunks(r)) {
            let plane: Vec<u8> = row.iter().map(|h| h.digit(position)).collect();
            system.add_equation(&plane, field.combination(support.basis(), &F::Element::from_digits(part)));
        }
    }
    (system.solution(), r * system.freedom())
}

/// The same in general. The unknowns are the nr coordinates of e on the support, and a row of H gives an equation
/// for each coordinate on `product_space`.
pub(super) fn solve_by_digits<F: Field>(
    field: &F,
    parity_check: &ParityCheck<F::Element>,
    product_space: &Subspace<F::Element>,
    syndrome: &[F::Element],
    support: &Subspace<F::Element>,
) -> (Vec<F::Element>, usize) {
    let mut system = LinearSystem::new(field, parity_check.length() * support.dim());
    for (row, entry) in parity_check.rows.iter().zip(syndrome) {
        if system.freedom() == 0 {
            break;
        }
        let mut terms = Vec::new();
        row.iter().for_each(|h| field.mul_all(h, support.basis(), &mut terms));
        for position in product_space.leading_positions() {
            let coefficients: Vec<u8> = terms.iter().map(|term| term.digit(position)).collect();
            system.add_equation(&coefficients, F::Element::from_digits(&[entry.digit(position)]));
        }
    }
    let coordinates: Vec<u8> = system.solution().iter().map(|value| value.digit(0)).collect();
    let entry = |coordinates: &[u8]| field.combination(support.basis(), &F::Element::from_digits(coordinates));
    (coordinates.chunks(support.dim()).map(entry).collect(), system.freedom())
}

/// The cost of `solve_error` for so many words of length `n`, and a support of dimension `r`.
pub fn recovery_cost(q: usize, m: usize, words: usize, n: usize, r: usize) -> Cost {
    let (unit, unknowns) = (UnitCosts::of(q, m), (n * r) as f64);
    let equation_bytes = unknowns * unit.digit_bytes;
    // In a triangular system, the mean step touches a third of an equation.
    let per_pivot = equation_bytes / unit.element_bytes * unit.addition / 3.0 + ROW_STEP;
    Cost { seconds: words as f64 * unknowns * unknowns * per_pivot, bytes: unknowns * equation_bytes }
}
