//! Matrices over the extension field itself, as lists of rows of equal length.

use crate::algebra::{Field, Vector};
use crate::random::Stream;

pub fn dot<F: Field>(field: &F, left: &[F::Element], right: &[F::Element]) -> F::Element {
    left.iter().zip(right).fold(F::Element::ZERO, |sum, (a, b)| field.add(&sum, &field.mul(a, b)))
}

/// row ← row − factor·terms
pub(super) fn subtract_multiple<F: Field>(
    field: &F,
    row: &mut [F::Element],
    factor: &F::Element,
    terms: &[F::Element],
) {
    if !factor.is_zero() {
        row.iter_mut().zip(terms).for_each(|(entry, term)| *entry = field.sub(entry, &field.mul(factor, term)));
    }
}

/// A uniform x with rows·xᵀ = 0, and the dimension of the space of all such x. There is at least one row.
pub fn random_solution<F: Field>(field: &F, rows: &[Vec<F::Element>], stream: &mut Stream) -> (Vec<F::Element>, usize) {
    // Each row of the echelon form starts with a 1, and later rows are 0 there.
    let mut echelon: Vec<(usize, Vec<F::Element>)> = Vec::new();
    for row in rows {
        let mut row = row.clone();
        for (start, pivot) in &echelon {
            let factor = row[*start];
            subtract_multiple(field, &mut row[*start..], &factor, pivot);
        }
        if let Some(start) = row.iter().position(|entry| !entry.is_zero()) {
            let mut pivot = Vec::new();
            field.mul_all(&field.inverse(&row[start]), &row[start..], &mut pivot);
            echelon.push((start, pivot));
        }
    }
    let mut solution: Vec<_> = rows[0].iter().map(|_| field.random_vector(stream, field.degree())).collect();
    for (start, pivot) in echelon.iter().rev() {
        solution[*start] = field.sub(&solution[*start], &dot(field, pivot, &solution[*start..]));
    }
    (solution, rows[0].len() - echelon.len())
}

/// Solves several systems with the same matrix. Each row has a coefficient for each of the `unknowns`, and then each
/// system's right-hand side. Gives each unknown's value in each system, or else how many unknowns are left free. Equations
/// beyond those that settle the unknowns are not looked at.
pub fn solve_uniquely<F: Field>(
    field: &F,
    mut rows: Vec<Vec<F::Element>>,
    unknowns: usize,
) -> Result<Vec<Vec<F::Element>>, usize> {
    let mut rank = 0;
    for column in 0..unknowns {
        let Some(found) = (rank..rows.len()).find(|&row| !rows[row][column].is_zero()) else { continue };
        let mut pivot = Vec::new();
        field.mul_all(&field.inverse(&rows[found][column]), &rows[found], &mut pivot);
        rows.swap(rank, found);
        for row in &mut rows {
            let factor = row[column];
            subtract_multiple(field, row, &factor, &pivot);
        }
        rows[rank] = pivot;
        rank += 1;
    }
    if rank < unknowns {
        Err(unknowns - rank)
    } else {
        Ok(rows[..rank].iter().map(|row| row[unknowns..].to_vec()).collect())
    }
}

/// det(X·I − M) for the square M that the rows start with, constant first. This is Berkowitz's method, which
/// never divides: it grows M from its top left corner, by one row and one column at a time.
pub fn characteristic_polynomial<F: Field>(field: &F, rows: &[Vec<F::Element>]) -> Vec<F::Element> {
    let mut polynomial = vec![F::Element::unit(0)];
    for (size, new_row) in rows.iter().enumerate() {
        // The new diagonal entry, then new row · cornerⁱ · new column for each i below the corner's size.
        let mut factors = vec![new_row[size]];
        let mut column: Vec<_> = rows[..size].iter().map(|row| row[size]).collect();
        for power in 0..size {
            if power > 0 {
                column = rows[..size].iter().map(|row| dot(field, row, &column)).collect();
            }
            factors.push(dot(field, new_row, &column));
        }
        let mut larger = [&[F::Element::ZERO], &polynomial[..]].concat();
        for (shift, factor) in factors.iter().enumerate() {
            subtract_multiple(field, &mut larger, factor, &polynomial[shift..]);
        }
        polynomial = larger;
    }
    polynomial
}
