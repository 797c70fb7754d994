//! Strays of one block: (x·I − M)·α = p, for the basis α of its A, a matrix M over its E, and p over the products of
//! the other blocks.

use super::counting::{log2_power, log2_repetitions, log2_subspaces};
use super::{CoreList, Witness};
use crate::algebra::{Field, Vector, random_solution};
use crate::code::{Block, CodeParameters, Supports};
use crate::random::Stream;
use crate::stats::LogNumber;

/// Draws an A for the block that has a stray. `None` if x is in E, or x·I − M is singular.
pub fn plant<F: Field>(
    field: &F,
    supports: &mut Supports<F>,
    code: &CodeParameters,
    index: usize,
    stream: &mut Stream,
) -> Option<()> {
    supports.draw(field, code, stream);
    supports.parity[index].clear();
    supports.multiply(field);
    let e = &supports.error[index];
    let other_products = &supports.products;
    let d = code.block(index).d;
    let x = field.random_vector(stream, field.degree());
    // With p as a last column, α is the solution whose last entry is 1.
    let mut rows = Vec::new();
    for i in 0..d {
        let mut row: Vec<_> = (0..d).map(|_| e.random_element(field, stream)).collect();
        row[i] = field.sub(&row[i], &x);
        row.push(field.combination(other_products, &field.random_vector(stream, other_products.len())));
        rows.push(row);
    }
    let mut solutions = std::iter::repeat_with(|| random_solution(field, &rows, stream));
    let (solution, freedom) = solutions.find(|(solution, _)| !solution.iter().all(Vector::is_zero))?;
    if freedom > 1 || solution[d].is_zero() || e.contains(field, &x) {
        return None;
    }
    let mut alpha = Vec::new();
    field.mul_all(&field.inverse(&solution[d]), &solution[..d], &mut alpha);
    supports.parity[index].set_span(field, alpha);
    Some(())
}

pub fn weight(code: &CodeParameters, block: Block) -> LogNumber {
    let CodeParameters { q, m, .. } = *code;
    LogNumber::from_log2(log2_power(q, code.rd() * block.d + m) - log2_repetitions(q, m, block))
}

/// That of the strays whose x is an eigenvalue of M, which `plant` leaves out. Some rows then form a core over the
/// block's own E, and each of the others takes any value in all the products.
pub fn weight_of_own_cores(code: &CodeParameters, block @ Block { r, d }: Block) -> LogNumber {
    let CodeParameters { q, m, .. } = *code;
    let simple = |size: usize| {
        let matrices = log2_subspaces(q, d, size) + log2_power(q, r * size * size + code.rd() * (d - size));
        LogNumber::from_log2(matrices + libm::log2(size as f64) + log2_power(q, m) - log2_repetitions(q, m, block))
    };
    let multiple = |witness: Witness| {
        let rows_below = d - 2 * witness.multiplicity;
        witness.weight_bound(q, m, block) * LogNumber::from_log2(log2_power(q, (code.rd() - r * d) * rows_below))
    };
    (2..=d).map(simple).chain(Witness::all(d, CoreList::Stacked).skip(1).map(multiple)).sum::<LogNumber>().capped()
}
