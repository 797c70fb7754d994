//! The bulk operations of each back end, against schoolbook arithmetic on digits.

use super::*;
use crate::algebra::field::linear_map::{Extent, LinearMap, Restrictions};

#[test]
fn kernels_and_products_are_those_of_the_digits() {
    in_every_field!(|field| {
        let mut stream = stream(4);
        for count in (0..20).chain([field.degree()]) {
            let rows = dependent_elements(field, &mut stream, count.min(field.degree()));
            let sources: Vec<_> = (0..rows.len()).map(F::Element::unit).collect();
            let mut fast = vec![F::Element::ZERO];
            field.kernel(&mut rows.clone(), &sources, &mut fast);
            let expected = schoolbook::kernel(field, &rows, &sources);
            assert_eq!((fast.len() - 1, schoolbook::echelon_basis(field, &fast)), (expected.len(), expected));

            let mut fast = vec![F::Element::ZERO];
            let mut slow = vec![F::Element::ZERO];
            let width = if count == 19 { F::Element::CAPACITY } else { rows.len() };
            let matrix = random_elements(field, &mut stream, width);
            let coefficients: Vec<_> = (0..count).map(|_| field.random_vector(&mut stream, width)).collect();
            field.combine(&matrix, &coefficients, &mut fast);
            slow.extend(coefficients.iter().map(|vector| schoolbook::combination(field, &matrix, vector)));

            let factor = field.random_vector(&mut stream, field.degree());
            field.mul_all(&factor, &rows, &mut fast);
            let modulus = Modulus::standard(field.q(), field.degree());
            slow.extend(rows.iter().map(|row| F::Element::from_digits(&schoolbook::product(&modulus, &factor, row))));
            assert_eq!(fast, slow);
        }
    });
}

#[test]
fn short_rows_have_the_schoolbook_echelon_basis() {
    in_every_field!(|field| {
        let mut stream = stream(12);
        for (count, length) in [(0, 1), (3, 1), (13, 5), (30, 63), (70, 64), (70, 65)] {
            let rows: Vec<_> =
                (0..count).map(|_| field.random_vector(&mut stream, field.degree().min(length))).collect();
            assert_eq!(Subspace::span(field, &rows).basis(), schoolbook::echelon_basis(field, &rows));
        }
    });
}

#[test]
fn long_combinations_are_sums_of_short_ones() {
    in_every_field!(|field| {
        let mut stream = stream(9);
        for (width, count) in [(1, 1), (64, 8), (65, 9), (150, 131)] {
            let rows = random_elements(field, &mut stream, width);
            let mut pieces = Vec::new();
            rows.chunks(F::Piece::CAPACITY)
                .for_each(|rows| field.random_pieces(&mut stream, rows.len(), count, &mut pieces));
            let mut fast = random_elements(field, &mut stream, count);
            let mut slow = fast.clone();
            field.combine_pieces(&rows, &pieces, &mut fast);
            for (rows, pieces) in rows.chunks(F::Piece::CAPACITY).zip(pieces.chunks(count)) {
                for (sum, piece) in slow.iter_mut().zip(pieces) {
                    *sum = schoolbook::combination(
                        field,
                        &[*sum, schoolbook::combination(field, rows, piece)],
                        &F::Element::from_digits(&[1, 1]),
                    );
                }
            }
            assert_eq!(fast, slow);
        }
    });
}

#[test]
fn restrictions_side_by_side_give_the_kernels_of_their_maps() {
    in_every_field!(|field| {
        let mut stream = stream(10);
        let m = field.degree();
        for count in if m > 128 { vec![1, 2] } else { vec![1, 2, 3, 5, 8, 11, 16, 19] } {
            let mut map = LinearMap::default();
            let length = 1 + stream.below(m);
            let mut whole = Subspace::default();
            map.rows = (0..m).map(|_| field.random_vector(&mut stream, length)).collect();
            if count % 2 == 1 {
                // A projection, which has kernels of its own.
                let dim = m - stream.below(m.min(45));
                whole.set_random(field, &mut stream, dim);
                whole.projection(field, &mut map.rows);
            }
            field.compile(&mut map);
            whole.set_random(field, &mut stream, m);
            let mut spaces = Vec::new();
            field.mul_all(
                &field.add(&F::Element::unit(m - 1), &field.random_vector(&mut stream, m - 1)),
                whole.basis(),
                &mut spaces,
            );
            let factors = random_elements(field, &mut stream, count);
            let starts = (0..count).map(|_| stream.below(m + 1));
            let starts: Vec<_> = starts.collect();
            let mut restrictions =
                Restrictions { factors, spaces: starts.iter().map(|&start| Extent::new(start..m)).collect() };
            let mut kernels = vec![F::Element::ZERO];
            field.restrict(&map, &mut restrictions, &spaces, &mut kernels, &mut Vec::new());
            for (index, start) in starts.into_iter().enumerate() {
                let factor = restrictions.factors[index];
                let space = restrictions.spaces[index].range();
                let image = |x| schoolbook::combination(field, &map.rows, &field.mul(&factor, x));
                let expected =
                    schoolbook::kernel(field, &spaces[start..].iter().map(image).collect::<Vec<_>>(), &spaces[start..]);
                assert_eq!(
                    (space.len(), schoolbook::echelon_basis(field, &kernels[space])),
                    (expected.len(), expected)
                );
            }
        }
    });
}

#[test]
fn every_back_end_scales_every_digit_of_every_base_field() {
    for base in (3..=MAX_Q).filter(|&q| prime_power(q).is_some()).map(BaseField::of) {
        let terms: [u8; 256] = std::array::from_fn(|index| (index % base.q()) as u8);
        for (backend, factor) in
            Backend::available().flat_map(|backend| terms[..base.q()].iter().map(move |&factor| (backend, factor)))
        {
            let starts: [u8; 256] = std::array::from_fn(|index| terms[(7 * index + usize::from(factor)) % 256]);
            let mut sums = starts;
            crate::algebra::kernels::Scaling::choose(base, backend).add_scaled(base, &mut sums, factor, &terms);
            assert_eq!(
                sums,
                std::array::from_fn(|i| base.add(starts[i], base.mul(factor, terms[i]))),
                "q = {}",
                base.q()
            );
        }
    }
}

#[test]
fn inner_products_are_those_of_the_digits() {
    for (m, backend) in [40, 67].into_iter().flat_map(|m| Backend::available().map(move |backend| (m, backend))) {
        let check = field_check!(|field| {
            let mut stream = stream(11);
            for (planes, length, width, count) in
                [(1, 1, 1, 1), (5, 25, 5, 24), (8, 166, 7, 83), (16, 3, 4, 33), (3, 64, 8, 200)]
            {
                let word: Vec<_> = (0..length).map(|_| field.random_vector(&mut stream, width)).collect();
                let mut pieces = Vec::new();
                for start in (0..planes * length).step_by(64) {
                    field.random_pieces(&mut stream, (planes * length - start).min(64), count, &mut pieces);
                }
                let mut results = vec![F::Element::ZERO; count];
                let is_done = field.inner_products(planes, &word, width, &pieces, &mut results);
                let name = field.backend().to_string();
                assert_eq!(is_done, name == "avx2" || (name == "avx512" && count > 32));
                for (row, result) in results.iter().enumerate().filter(|_| is_done) {
                    let digit = |index: usize| pieces[index / 64 * count + row].digit(index % 64);
                    let product = |at: usize| {
                        (0..length).fold(0, |sum, j| sum ^ digit(at / width * length + j) & word[j].digit(at % width))
                    };
                    assert_eq!(*result, F::Element::from_digits(&(0..planes * width).map(product).collect::<Vec<_>>()));
                }
            }
        });
        match m {
            ..=64 => check.run(BinaryField::<1>::new(&Modulus::standard(2, m), backend)),
            _ => check.run(BinaryField::<2>::new(&Modulus::standard(2, m), backend)),
        }
    }
}
