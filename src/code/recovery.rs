//! From a support to the error.

use super::{Block, ParityCheck};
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

/// The coordinates of `elements` on `products`, in whose span they lie. `None` if the products are dependent.
pub(super) fn coordinates_on<F: Field>(
    field: &F,
    products: &[F::Element],
    elements: &[F::Element],
) -> Option<Vec<F::Element>> {
    if products.len() > field.degree() {
        return None;
    }
    // The unknowns are the values at 1, x, x², … of a linear map that takes each product to its unit vector.
    let mut system = LinearSystem::new(field, field.degree());
    for (index, product) in products.iter().enumerate() {
        system.add_equation(&field.digits(product), F::Element::unit(index));
    }
    (system.freedom() + products.len() == field.degree()).then(|| {
        let mut coordinates = Vec::new();
        field.combine(&system.solution(), elements, &mut coordinates);
        coordinates
    })
}

/// Solves Σⱼ hⱼₐ·eⱼ = sₐ for the coordinates of the n entries eⱼ on the support, and gives the number of free entries too.
///
/// Where the products αₐ·β_b are independent, an entry of the syndrome is Σ αₐ·sₐ for unique sₐ in the support, which
/// `coordinates` has. `digits_of_row` gives the digits hⱼₐ of a row of H, by a and then by j.
pub(super) fn solve_planes<F: Field>(
    field: &F,
    n: usize,
    Block { r, d }: Block,
    coordinates: &[F::Element],
    digits_of_row: impl Fn(usize) -> Vec<u8>,
) -> (Vec<F::Element>, usize) {
    let mut system = LinearSystem::new(field, n);
    for (row, entry) in coordinates.iter().enumerate() {
        if system.freedom() == 0 {
            break;
        }
        for (plane, part) in digits_of_row(row).chunks(n).zip(field.digits(entry).chunks(r)).take(d) {
            system.add_equation(plane, F::Element::from_digits(part));
        }
    }
    (system.solution(), system.freedom())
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
    let (error, freedom) = solve_by_planes(field, parity_check, parity_support, syndrome, support)
        .unwrap_or_else(|| solve_by_digits(field, parity_check, &product_space, syndrome, support));
    // The check covers the equations that were not needed, and those that contradict the others.
    if parity_check.syndrome(field, &error) != syndrome {
        return Err(Unsolved::NoSolution);
    }
    if freedom == 0 { Ok(error) } else { Err(Unsolved::NotUnique(freedom)) }
}

/// A candidate for e, and the dimension of the solutions over F_q. `None` if the products αₐ·β_b are dependent.
fn solve_by_planes<F: Field>(
    field: &F,
    parity_check: &ParityCheck<F::Element>,
    parity_support: &Subspace<F::Element>,
    syndrome: &[F::Element],
    support: &Subspace<F::Element>,
) -> Option<(Vec<F::Element>, usize)> {
    let block = Block { r: support.dim(), d: parity_support.dim() };
    let mut products = Vec::new();
    parity_support.basis().iter().for_each(|alpha| field.mul_all(alpha, support.basis(), &mut products));
    let coordinates = coordinates_on(field, &products, syndrome)?;
    let positions: Vec<_> = parity_support.leading_positions().collect();
    let digits_of_row = |row: usize| {
        positions.iter().flat_map(|&position| parity_check.rows[row].iter().map(move |h| h.digit(position))).collect()
    };
    let (on_support, free_entries) = solve_planes(field, parity_check.length(), block, &coordinates, digits_of_row);
    let mut error = Vec::new();
    field.combine(support.basis(), &on_support, &mut error);
    Some((error, block.r * free_entries))
}

/// The same for any products. The unknowns are the nr coordinates of e on the support, and a row of H gives an equation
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
    let unit = UnitCosts::of(q, m);
    let unknowns = (n * r) as f64;
    let equation_bytes = unknowns * unit.digit_bytes;
    // In a triangular system, the mean step touches a third of an equation.
    let per_pivot = equation_bytes / unit.element_bytes * unit.addition / 3.0 + ROW_STEP;
    Cost { seconds: words as f64 * unknowns * unknowns * per_pivot, bytes: unknowns * equation_bytes }
}
