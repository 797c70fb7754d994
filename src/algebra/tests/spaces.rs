//! Spans, intersections, colon spaces and enumerations.

use std::collections::BTreeSet;

use super::*;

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
fn sums_and_intersections_obey_the_dimension_formula() {
    in_every_field!(|field| {
        let mut stream = stream(5);
        let [a, b] =
            [0; 2].map(|_| Subspace::span(field, &random_elements(field, &mut stream, field.degree() * 2 / 3)));
        let common = a.intersection(field, &b);
        let mut sum = a.clone();
        sum.extend(field, b.basis());
        assert_eq!(sum.dim() + common.dim(), a.dim() + b.dim());
        assert!(a.includes(field, &common) && b.includes(field, &common) && sum.includes(field, &a));
        assert_eq!(common.includes(field, &a), common.dim() == a.dim());
    });
}

#[test]
fn colon_spaces_are_intersections_of_quotients() {
    in_every_field!(|field| {
        let mut stream = stream(6);
        let m = field.degree();
        let d = m.min(4);
        let mut a = Subspace::default();
        let mut s = Subspace::default();
        let mut colons = Colons::new(field, d);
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
        let mut stream = stream(11);
        let m = field.degree();
        let mut a = Subspace::default();
        let mut s = Subspace::default();
        let mut colons = Colons::new(field, m.min(3));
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
        let mut a = Subspace::default();
        let mut s = Subspace::default();
        a.set_random(field, &mut stream, 9);
        s.set_random(field, &mut stream, 20);
        let mut small = Colons::new(field, 9);
        let mut large = Colons::new(field, 9);
        let mut residues = Vec::new();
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
                let mut subspaces = Subspaces::new(q, 5, dim);
                let mut seen = BTreeSet::new();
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
