//! Linear algebra on lists of digits, one digit at a time. It shares only the base field's tables with the code under test.

use super::*;

pub fn combination<F: Field>(field: &F, rows: &[F::Element], coefficients: &impl Vector) -> F::Element {
    let base = BaseField::of(field.q());
    let add_row = |position| {
        move |sum, (index, row): (usize, &F::Element)| {
            base.add(sum, base.mul(coefficients.digit(index), row.digit(position)))
        }
    };
    let digits: Vec<_> =
        (0..field.degree()).map(|position| rows.iter().enumerate().fold(0, add_row(position))).collect();
    F::Element::from_digits(&digits)
}

pub fn product(modulus: &Modulus, a: &impl Vector, b: &impl Vector) -> Vec<u8> {
    let base = BaseField::of(modulus.q());
    let m = modulus.degree();
    let mut digits = vec![0; 2 * m];
    for (i, j) in (0..m).flat_map(|i| (0..m).map(move |j| (i, j))) {
        digits[i + j] = base.add(digits[i + j], base.mul(a.digit(i), b.digit(j)));
    }
    for top in (m..2 * m).rev() {
        let factor = digits[top];
        subtract(base, &mut digits[top - m..], factor, modulus.coefficients());
    }
    digits[..m].to_vec()
}

fn subtract(base: &BaseField, row: &mut [u8], factor: u8, other: &[u8]) {
    if factor != 0 {
        row.iter_mut()
            .zip(other)
            .for_each(|(digit, &term)| *digit = base.add(*digit, base.mul(base.negate(factor), term)));
    }
}

/// Gauss–Jordan from the highest position down. The basis comes out in increasing order.
fn reduce(q: usize, mut rows: Vec<Vec<u8>>) -> Vec<Vec<u8>> {
    let base = BaseField::of(q);
    let mut basis = Vec::<Vec<u8>>::new();
    for position in (0..rows.first().map_or(0, Vec::len)).rev() {
        let Some(index) = rows.iter().position(|row| row[position] != 0) else { continue };
        let row = rows.swap_remove(index);
        let pivot: Vec<_> = row.iter().map(|&digit| base.mul(digit, base.invert(row[position]))).collect();
        for other in rows.iter_mut().chain(&mut basis) {
            let factor = other[position];
            subtract(base, other, factor, &pivot);
        }
        basis.insert(0, pivot);
    }
    basis
}

pub fn echelon_basis<F: Field>(field: &F, rows: &[F::Element]) -> Vec<F::Element> {
    reduce(field.q(), rows.iter().map(|row| field.digits(row)).collect())
        .iter()
        .map(|row| F::Element::from_digits(row))
        .collect()
}

/// The echelon basis of the kernel of sources\[i\] ↦ images\[i\]. With the images on top, those rows lose them.
pub fn kernel<F: Field>(field: &F, images: &[F::Element], sources: &[F::Element]) -> Vec<F::Element> {
    let pairs = sources.iter().zip(images).map(|(source, image)| [field.digits(source), field.digits(image)].concat());
    let rows = reduce(field.q(), pairs.collect());
    let without_image =
        rows.iter().map(|row| row.split_at(field.degree())).filter(|(_, image)| image.iter().all(|&digit| digit == 0));
    without_image.map(|(source, _)| F::Element::from_digits(source)).collect()
}
