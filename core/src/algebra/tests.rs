//! One suite for every kind of field and every back end, against schoolbook arithmetic on digits.

use std::collections::BTreeSet;

use super::base::BaseField;
use super::linear_map::{Extent, LinearMap, Restrictions};
use super::*;
use crate::testing::{field_check, in_small_field, stream};

/// Each representation, on both sides of its word boundaries.
#[rustfmt::skip]
const FIELDS: &[(usize, usize)] = &[
    (2, 1), (2, 2), (2, 7), (2, 40), (2, 63), (2, 64), (2, 65), (2, 127), (2, 128), (2, 129), (2, 256), (2, 257), (2, 512),
    (3, 1), (3, 19), (3, 32), (3, 33), (4, 24), (9, 20), (25, 9), (16, 64), (243, 7), (251, 13), (256, 31), (5, 65), (3, 256),
];

macro_rules! in_every_field {
    (|$field:ident| $body:block) => {
        for &(q, m) in FIELDS {
            for backend in Backend::available() {
                with_field(&Modulus::standard(q, m), backend, field_check!(|$field| $body));
            }
        }
    };
}

fn random_elements<F: Field>(field: &F, stream: &mut Stream, count: usize) -> Vec<F::Element> {
    (0..count).map(|_| field.random_vector(stream, field.degree())).collect()
}

/// `count` elements of a random space of random dimension: dependent rows and zero rows are common.
fn dependent_elements<F: Field>(field: &F, stream: &mut Stream, count: usize) -> Vec<F::Element> {
    let dim = stream.below(field.degree() + 1);
    let generators = random_elements(field, stream, dim);
    let mut draw = || {
        let length = stream.below(dim + 1);
        field.combination(&generators, &field.random_vector(stream, length))
    };
    (0..count).map(|_| draw()).collect()
}

fn schoolbook_mul(modulus: &Modulus, a: &[u8], b: &[u8]) -> Vec<u8> {
    let (base, m) = (BaseField::of(modulus.q()), modulus.degree());
    let mut product = vec![0; 2 * m];
    for i in 0..m {
        for j in 0..m {
            product[i + j] = base.add(product[i + j], base.mul(a[i], b[j]));
        }
    }
    for i in (0..m).rev() {
        let factor = base.negate(product[i + m]);
        for (j, &coefficient) in modulus.coefficients().iter().enumerate() {
            product[i + j] = base.add(product[i + j], base.mul(factor, coefficient));
        }
    }
    product[..m].to_vec()
}

/// Gauss–Jordan, column by column from the highest.
fn schoolbook_echelon<F: Field>(field: &F, rows: &[F::Element]) -> Vec<Vec<u8>> {
    let base = BaseField::of(field.q());
    let mut rows: Vec<Vec<u8>> = rows.iter().map(|row| field.digits(row)).collect();
    let mut rank = 0;
    for column in (0..field.degree()).rev() {
        let Some(found) = (rank..rows.len()).find(|&row| rows[row][column] != 0) else { continue };
        rows.swap(rank, found);
        let pivot: Vec<u8> = rows[rank].iter().map(|&x| base.mul(x, base.invert(rows[rank][column]))).collect();
        for row in &mut rows {
            let factor = base.negate(row[column]);
            row.iter_mut().zip(&pivot).for_each(|(x, &y)| *x = base.add(*x, base.mul(factor, y)));
        }
        rows[rank] = pivot;
        rank += 1;
    }
    rows.into_iter().take(rank).rev().collect()
}

struct FieldLaws<'a>(&'a Modulus);

impl FieldTask for FieldLaws<'_> {
    type Output = ();

    fn run<F: Field>(self, field: F) {
        let mut stream = stream(1);
        for _ in 0..6 {
            let [a, b, c] = random_elements(&field, &mut stream, 3)[..] else { unreachable!() };
            let product = field.mul(&a, &b);
            assert_eq!(field.digits(&product), schoolbook_mul(self.0, &field.digits(&a), &field.digits(&b)));
            assert_eq!(product, field.mul(&b, &a));
            assert_eq!(field.mul(&product, &c), field.mul(&a, &field.mul(&b, &c)));
            assert_eq!(field.mul(&a, &field.add(&b, &c)), field.add(&product, &field.mul(&a, &c)));
            assert_eq!(field.add(&field.sub(&a, &b), &b), a);
            assert_eq!(a.cmp(&b), field.integer(&a).cmp(&field.integer(&b)));
            assert_eq!(field.hex(&a), format!("{:#x}", field.integer(&a)));
            if !a.is_zero() {
                assert_eq!(field.mul(&a, &field.inverse(&a)), F::Element::unit(0));
            }
        }
    }
}

#[test]
fn the_field_laws_hold() {
    for &(q, m) in FIELDS {
        let modulus = Modulus::standard(q, m);
        Backend::available().for_each(|backend| with_field(&modulus, backend, FieldLaws(&modulus)));
    }
}

#[test]
fn the_field_laws_hold_for_dense_binary_moduli() {
    let mut stream = stream(2);
    for m in [5, 63, 64, 65, 128, 129, 257] {
        let mut draw = || {
            let terms: String = (1..m).filter(|_| stream.bits(1) == 1).map(|power| format!("+x^{power}")).collect();
            Modulus::parse(&format!("x^{m}{terms}+1"), 2, m).ok()
        };
        let modulus = std::iter::repeat_with(&mut draw).flatten().next().unwrap();
        Backend::available().for_each(|backend| with_field(&modulus, backend, FieldLaws(&modulus)));
    }
}

#[test]
fn a_span_has_the_schoolbook_echelon_basis() {
    in_every_field!(|field| {
        let mut stream = stream(3);
        for count in [0, 1, 3, 4, 5, 8, 9, 17, field.degree().min(140), field.degree().min(140) + 9, 330] {
            for rows in [dependent_elements(field, &mut stream, count), random_elements(field, &mut stream, count)] {
                let basis: Vec<_> = Subspace::span(field, &rows).basis().iter().map(|row| field.digits(row)).collect();
                assert_eq!(basis, schoolbook_echelon(field, &rows));
                assert_eq!(field.are_independent(&rows, &mut Vec::new()), basis.len() == count);
            }
        }
    });
}

#[test]
fn fast_kernels_give_what_the_plain_ones_give() {
    in_every_field!(|field| {
        let mut stream = stream(4);
        for count in (0..20).chain([field.degree()]) {
            let rows = dependent_elements(field, &mut stream, count.min(field.degree()));
            let sources: Vec<_> = (0..rows.len()).map(F::Element::unit).collect();
            let (mut fast, mut slow) = (vec![F::Element::ZERO], vec![F::Element::ZERO]);
            field.kernel(&mut rows.clone(), &sources, &mut fast);
            plain::kernel(field, &mut rows.clone(), &sources, &mut slow);
            assert_eq!((fast.len(), Subspace::span(field, &fast)), (slow.len(), Subspace::span(field, &slow)));

            let (mut fast, mut slow) = (vec![F::Element::ZERO], vec![F::Element::ZERO]);
            let width = if count == 19 { F::Element::CAPACITY } else { rows.len() };
            let matrix = random_elements(field, &mut stream, width);
            let coefficients: Vec<_> = (0..count).map(|_| field.random_vector(&mut stream, width)).collect();
            field.combine(&matrix, &coefficients, &mut fast);
            slow.extend(coefficients.iter().map(|vector| field.combination(&matrix, vector)));

            let factor = field.random_vector(&mut stream, field.degree());
            field.mul_all(&factor, &rows, &mut fast);
            slow.extend(rows.iter().map(|row| field.mul(&factor, row)));
            assert_eq!(fast, slow);
        }
    });
}

#[test]
fn long_combinations_are_sums_of_short_ones() {
    in_every_field!(|field| {
        let mut stream = stream(9);
        for (width, count) in [(1, 1), (64, 8), (65, 9), (150, 131)] {
            let (rows, mut pieces) = (random_elements(field, &mut stream, width), Vec::new());
            rows.chunks(F::Piece::CAPACITY)
                .for_each(|rows| field.random_pieces(&mut stream, rows.len(), count, &mut pieces));
            let mut fast = random_elements(field, &mut stream, count);
            let mut slow = fast.clone();
            field.combine_pieces(&rows, &pieces, &mut fast);
            plain::combine_pieces(field, &rows, &pieces, &mut slow);
            assert_eq!(fast, slow);
        }
    });
}

#[test]
fn restrictions_side_by_side_give_the_kernels_of_their_maps() {
    in_every_field!(|field| {
        let (mut stream, m) = (stream(10), field.degree());
        for count in if m > 128 { vec![1, 2] } else { vec![1, 2, 3, 5, 8, 11, 16, 19] } {
            let (mut map, length, mut whole) = (LinearMap::default(), 1 + stream.below(m), Subspace::default());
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
            let (factors, starts) =
                (random_elements(field, &mut stream, count), (0..count).map(|_| stream.below(m + 1)));
            let starts: Vec<_> = starts.collect();
            let mut restrictions =
                Restrictions { factors, spaces: starts.iter().map(|&start| Extent::new(start..m)).collect() };
            let mut kernels = vec![F::Element::ZERO];
            field.restrict(&map, &mut restrictions, &spaces, &mut kernels, &mut Vec::new());
            for (index, start) in starts.into_iter().enumerate() {
                let (factor, space) = (restrictions.factors[index], restrictions.spaces[index].range());
                let mut images: Vec<_> =
                    spaces[start..].iter().map(|x| field.combination(&map.rows, &field.mul(&factor, x))).collect();
                let mut expected = Vec::new();
                plain::kernel(field, &mut images, &spaces[start..], &mut expected);
                assert_eq!(
                    (space.len(), Subspace::span(field, &kernels[space])),
                    (expected.len(), Subspace::span(field, &expected))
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
            simd::Scaling::choose(base, backend).add_scaled(base, &mut sums, factor, &terms);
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
fn sums_and_intersections_obey_the_dimension_formula() {
    in_every_field!(|field| {
        let mut stream = stream(5);
        let [a, b] =
            [0; 2].map(|_| Subspace::span(field, &random_elements(field, &mut stream, field.degree() * 2 / 3)));
        let (common, mut sum) = (a.intersection(field, &b), a.clone());
        sum.extend(field, b.basis());
        assert_eq!(sum.dim() + common.dim(), a.dim() + b.dim());
        assert!(a.includes(field, &common) && b.includes(field, &common) && sum.includes(field, &a));
        assert_eq!(common.includes(field, &a), common.dim() == a.dim());
    });
}

#[test]
fn colon_spaces_are_intersections_of_quotients() {
    in_every_field!(|field| {
        let (mut stream, m) = (stream(6), field.degree());
        let d = m.min(4);
        let (mut a, mut s, mut colons) = (Subspace::default(), Subspace::default(), Colons::new(field, d));
        for _ in 0..if m > 64 { 1 } else { 8 } {
            a.set_random(field, &mut stream, d);
            s.set_random(field, &mut stream, m - m / 5);
            colons.set(&s, &a);
            let mut expected = Subspace::span(field, &(0..m).map(F::Element::unit).collect::<Vec<_>>());
            let mut drawn = Vec::new();
            for _ in 0..3 {
                drawn.push(field.random_vector(&mut stream, d));
                let element = field.combination(a.basis(), &drawn[drawn.len() - 1]);
                if !element.is_zero() {
                    let inverse = Subspace::span(field, &[field.inverse(&element)]);
                    expected = expected.intersection(field, &s.product(field, &inverse));
                }
                let colon = colons.by_echelon(Subspace::span(field, &drawn).basis());
                assert_eq!((colon.len(), &Subspace::span(field, colon)), (expected.dim(), &expected));
            }
        }
    });
}

#[test]
fn annihilators_give_the_same_colon_space() {
    in_every_field!(|field| {
        let (mut stream, m) = (stream(11), field.degree());
        let (mut a, mut s, mut colons) = (Subspace::default(), Subspace::default(), Colons::new(field, m.min(3)));
        for missing in [0, 1, m / 4, m / 2, m] {
            a.set_random(field, &mut stream, m.min(3));
            s.set_random(field, &mut stream, m - missing);
            let quotients = a.basis().iter().map(|a| s.product(field, &Subspace::span(field, &[field.inverse(a)])));
            let expected = quotients.reduce(|left, right| left.intersection(field, &right)).unwrap();
            let colon = colons.only(&s, &a);
            assert_eq!((colon.len(), &Subspace::span(field, colon)), (expected.dim(), &expected));
        }
    });
}

#[test]
fn colon_spaces_survive_a_full_lattice_and_an_enlargement() {
    in_small_field!(2, 30, |field| {
        let mut stream = stream(7);
        let (mut a, mut s) = (Subspace::default(), Subspace::default());
        a.set_random(field, &mut stream, 9);
        s.set_random(field, &mut stream, 20);
        let (mut small, mut large, mut residues) = (Colons::new(field, 9), Colons::new(field, 9), Vec::new());
        let x = field.random_vector(&mut stream, 30);
        small.set(&s, &a);
        small.residues(&x, &mut residues);
        large.set_enlarged(&small, &Subspace::span(field, &residues[..3]));
        s.extend_by_products(field, &a.basis()[..3], &[x]);

        let mut subspaces = Subspaces::new(2, 9, 3);
        for index in 0..300_000 {
            let v = subspaces.advance().unwrap();
            let colon = large.by_echelon(v);
            if index % 1000 == 0 {
                let v: Vec<_> = v.iter().map(|coordinates| field.combination(a.basis(), coordinates)).collect();
                let quotients = v.iter().map(|a| s.product(field, &Subspace::span(field, &[field.inverse(a)])));
                let expected = quotients.reduce(|left, right| left.intersection(field, &right));
                assert_eq!(Some(Subspace::span(field, colon)), expected);
            }
        }
    });
}

#[test]
fn enumerations_list_everything_once() {
    for q in [2, 3, 4] {
        in_small_field!(q, 6, |field| {
            let q = field.q();
            for dim in 0..=5 {
                let (mut subspaces, mut seen) = (Subspaces::new(q, 5, dim), BTreeSet::new());
                while let Some(basis) = subspaces.advance() {
                    assert_eq!(Subspace::span(field, basis).basis(), basis);
                    assert!(seen.insert(basis.to_vec()));
                }
                assert_eq!(seen.len() as f64, subspace_count(q, 5, dim));
                let basis = seen.pop_last().unwrap();
                assert_eq!(elements(field, &basis).collect::<BTreeSet<_>>().len(), q.pow(dim as u32));
                let spans = lines(field, &basis).map(|x| Subspace::span(field, &[x]).basis()[0]).collect::<Vec<_>>();
                assert_eq!(spans.len(), spans.iter().collect::<BTreeSet<_>>().len());
                assert_eq!(spans.len() as f64, subspace_count(q, dim, 1));
            }
        });
    }
}

#[test]
fn a_linear_system_finds_the_planted_solution() {
    for (q, unknowns) in [(2, 63), (2, 64), (2, 130), (3, 31), (3, 32), (16, 70)] {
        in_small_field!(q, 8, |field, unknowns: usize| {
            let mut stream = stream(8);
            let (planted, mut row) = (random_elements(field, &mut stream, unknowns), vec![0; unknowns]);
            let (mut system, mut value) = (LinearSystem::new(field, unknowns), F::Element::ZERO);
            while system.freedom() > 0 {
                stream.fill_digits(&mut row, field.q());
                value =
                    row.iter().zip(&planted).fold(F::Element::ZERO, |sum, (&a, x)| field.add(&sum, &field.scale(a, x)));
                system.add_equation(&row, value);
            }
            assert_eq!(system.solution(), planted);
            system.add_equation(&row, field.add(&value, &F::Element::unit(0)));
            assert_eq!(system.solution(), planted);
        });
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
                let (word, mut pieces): (Vec<_>, _) =
                    ((0..length).map(|_| field.random_vector(&mut stream, width)).collect(), Vec::new());
                for start in (0..planes * length).step_by(64) {
                    field.random_pieces(&mut stream, (planes * length - start).min(64), count, &mut pieces);
                }
                let mut results = vec![F::Element::ZERO; count];
                let is_done = field.inner_products(planes, &word, width, &pieces, &mut results);
                assert_eq!(is_done, field.backend().to_string() == "avx2");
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

/// In fields small enough to try every element.
#[test]
fn the_roots_of_the_characteristic_polynomial_are_the_eigenvalues() {
    for (q, m) in [(2, 1), (2, 2), (2, 6), (3, 3), (4, 2), (9, 2), (251, 1)] {
        in_small_field!(q, m, |field| {
            let (mut stream, units): (_, Vec<_>) = (stream(12), (0..field.degree()).map(F::Element::unit).collect());
            for size in (1..=7).cycle().take(70) {
                let matrix: Vec<_> = (0..size).map(|_| random_elements(field, &mut stream, size)).collect();
                let mut is_eigenvalue = |x: &F::Element| {
                    let mut rows = matrix.clone();
                    rows.iter_mut().enumerate().for_each(|(i, row)| row[i] = field.sub(&row[i], x));
                    let (solution, freedom) = random_solution(field, &rows, &mut stream);
                    assert!(rows.iter().all(|row| dot(field, row, &solution).is_zero()));
                    freedom > 0
                };
                let eigenvalues: Vec<_> = elements(field, &units).filter(&mut is_eigenvalue).collect();
                assert_eq!(roots(field, &characteristic_polynomial(field, &matrix)), eigenvalues);
            }
        });
    }
}
