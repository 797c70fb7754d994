//! Textbook linear algebra over any field: the defaults of [`Field`], and the oracle for fast kernels.
//!
//! Everything is inlined so that each back end compiles it with its own vector instructions.

use super::{Field, Vector};

#[inline(always)]
pub fn combine<F: Field>(field: &F, rows: &[F::Element], coefficients: &[F::Element], sums: &mut Vec<F::Element>) {
    let start = sums.len();
    sums.resize(start + coefficients.len(), F::Element::ZERO);
    for (position, row) in rows.iter().enumerate() {
        for (sum, coefficient) in sums[start..].iter_mut().zip(coefficients) {
            field.add_scaled(sum, coefficient.digit(position), row);
        }
    }
}

#[inline(always)]
pub fn eliminate<F: Field>(field: &F, rows: &mut [F::Element]) -> usize {
    let mut rank = 0;
    for index in 0..rows.len() {
        let Some(lead) = rows[index].leading() else { continue };
        let pivot = field.scale(field.invert_digit(rows[index].digit(lead)), &rows[index]);
        clear_position(field, &mut rows[index + 1..], lead, &pivot);
        rows[rank] = pivot;
        rank += 1;
    }
    rank
}

#[inline(always)]
pub fn back_substitute<F: Field>(field: &F, rows: &mut [F::Element]) {
    for index in 1..rows.len() {
        let pivot = rows[index];
        let lead = pivot.leading().expect("a basis has no zero row");
        clear_position(field, &mut rows[..index], lead, &pivot);
    }
    rows.sort_unstable();
}

#[inline(always)]
pub fn kernel<F: Field>(field: &F, images: &mut [F::Element], sources: &[F::Element], kernel: &mut Vec<F::Element>) {
    let start = kernel.len();
    kernel.extend_from_slice(sources);
    let sources = &mut kernel[start..];
    let mut found = 0;
    for index in 0..images.len() {
        let Some(lead) = images[index].leading() else {
            sources[found] = sources[index];
            found += usize::from(!sources[index].is_zero());
            continue;
        };
        let factor = field.negate_digit(field.invert_digit(images[index].digit(lead)));
        let (pivot, pivot_source) = (field.scale(factor, &images[index]), field.scale(factor, &sources[index]));
        for (image, source) in images[index + 1..].iter_mut().zip(&mut sources[index + 1..]) {
            let digit = image.digit(lead);
            field.add_scaled(image, digit, &pivot);
            field.add_scaled(source, digit, &pivot_source);
        }
    }
    kernel.truncate(start + found);
}

#[inline(always)]
pub fn multiplication_matrices<F: Field>(field: &F, factors: &[F::Element], rows: &mut Vec<F::Element>) {
    let start = rows.len();
    rows.resize(start + factors.len() * field.degree(), F::Element::ZERO);
    for (matrix, factor) in rows[start..].chunks_exact_mut(field.degree()).zip(factors) {
        let mut multiple = *factor;
        for row in matrix {
            *row = multiple;
            multiple = field.times_x(&multiple);
        }
    }
}

/// Makes every row zero at `position`, where `pivot` has the digit 1.
#[inline(always)]
fn clear_position<F: Field>(field: &F, rows: &mut [F::Element], position: usize, pivot: &F::Element) {
    for row in rows {
        field.add_scaled(row, field.negate_digit(row.digit(position)), pivot);
    }
}
