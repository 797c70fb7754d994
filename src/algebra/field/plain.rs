//! Textbook linear algebra over any field: the bulk operations of a [`Field`] without kernels, and the oracle for fast kernels.
//!
//! Everything is inlined so that each back end compiles it with its own vector instructions.

use super::linear_map::{Extent, LinearMap};
use super::{Field, Vector};

#[inline(always)]
pub fn combine<F: Field>(field: &F, rows: &[F::Element], coefficients: &[F::Element], sums: &mut Vec<F::Element>) {
    for coefficients in coefficients {
        sums.push(field.combination(rows, coefficients));
    }
}

#[inline(always)]
pub fn combine_pieces<F: Field>(field: &F, rows: &[F::Element], pieces: &[F::Piece], sums: &mut [F::Element]) {
    for (rows, pieces) in rows.chunks(F::Piece::CAPACITY).zip(pieces.chunks(sums.len())) {
        for (sum, piece) in sums.iter_mut().zip(pieces) {
            field.add_scaled(sum, 1, &field.combination(rows, piece));
        }
    }
}

#[inline(always)]
pub fn apply<F: Field>(field: &F, map: &LinearMap<F::Element>, elements: &mut [F::Element]) {
    for element in elements {
        *element = field.combination(&map.rows, element);
    }
}

#[inline(always)]
pub fn restrict<F: Field>(
    field: &F,
    map: &LinearMap<F::Element>,
    factors: &[F::Element],
    spaces: &mut [Extent],
    bases: &[F::Element],
    kernels: &mut Vec<F::Element>,
    images: &mut Vec<F::Element>,
) {
    for (factor, space) in factors.iter().zip(spaces).filter(|(_, space)| !space.range().is_empty()) {
        let sources = &bases[space.range()];
        let start = kernels.len();
        images.clear();
        field.mul_all(factor, sources, images);
        field.apply(map, images);
        field.kernel(images, sources, kernels);
        *space = Extent::new(start..kernels.len());
    }
}

#[inline(always)]
pub fn eliminate<F: Field>(field: &F, rows: &mut Vec<F::Element>) {
    let mut rank = 0;
    for index in 0..rows.len() {
        let Some(lead) = rows[index].leading() else { continue };
        let pivot = field.scale(field.invert_digit(rows[index].digit(lead)), &rows[index]);
        clear_position(field, &mut rows[index + 1..], lead, &pivot);
        rows[rank] = pivot;
        rank += 1;
    }
    rows.truncate(rank);
}

#[inline(always)]
pub fn back_substitute<F: Field>(field: &F, rows: &mut [F::Element]) {
    clear_leading_positions(field, rows);
    rows.sort_unstable();
}

#[inline(always)]
pub fn clear_leading_positions<F: Field>(field: &F, rows: &mut [F::Element]) {
    for index in 1..rows.len() {
        let pivot = rows[index];
        let lead = pivot.leading().expect("a basis has no zero row");
        clear_position(field, &mut rows[..index], lead, &pivot);
    }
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
            found += 1;
            continue;
        };
        let factor = field.negate_digit(field.invert_digit(images[index].digit(lead)));
        let pivot = field.scale(factor, &images[index]);
        let pivot_source = field.scale(factor, &sources[index]);
        for (image, source) in images[index + 1..].iter_mut().zip(&mut sources[index + 1..]) {
            let digit = image.digit(lead);
            field.add_scaled(image, digit, &pivot);
            field.add_scaled(source, digit, &pivot_source);
        }
    }
    kernel.truncate(start + found);
}

#[inline(always)]
pub fn mul_all<F: Field>(field: &F, factor: &F::Element, elements: &[F::Element], products: &mut Vec<F::Element>) {
    let start = products.len();
    let mut multiple = *factor;
    products.resize(start + elements.len(), F::Element::ZERO);
    for position in 0..field.degree() {
        for (product, element) in products[start..].iter_mut().zip(elements) {
            field.add_scaled(product, element.digit(position), &multiple);
        }
        multiple = field.times_x(&multiple);
    }
}

/// Makes every row zero at `position`, where `pivot` has the digit 1.
#[inline(always)]
fn clear_position<F: Field>(field: &F, rows: &mut [F::Element], position: usize, pivot: &F::Element) {
    for row in rows {
        field.add_scaled(row, field.negate_digit(row.digit(position)), pivot);
    }
}
