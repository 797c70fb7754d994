use std::collections::HashMap;

use super::*;
use crate::algebra::{Backend, Subspace, Vector};
use crate::testing::{in_field, stream};

const SAMPLERS: [Sampler; 2] = [Sampler::Code, Sampler::Syndrome];

#[test]
fn an_instance_is_what_its_shape_says() {
    let shapes = [
        (2, 40, 5, 5, Some(1), 25, 1),
        (2, 67, 7, 8, None, 70, 20),
        (2, 130, 4, 3, Some(2), 14, 2),
        (2, 5, 3, 3, None, 9, 2),
        (2, 4, 4, 1, Some(4), 6, 3),
        (3, 19, 3, 4, Some(1), 12, 1),
        (9, 6, 2, 3, Some(0), 8, 1),
        (256, 7, 1, 2, None, 3, 1),
    ];
    for ((q, m, r, d, c, n, k), sampler) in shapes.into_iter().flat_map(|shape| SAMPLERS.map(|s| (shape, s))) {
        let shape = Shape { q, m, r, d, c, n, k, sampler };
        in_field!(q, m, Backend::best(), |field, shape: Shape| {
            let mut instance = Instance::new(field, &shape);
            for trial in 0..10 {
                let mut stream = stream(trial);
                instance.draw(&mut stream);
                let drawn = instance.syndrome_space.clone();
                let Transmission { parity_check, error, received } = instance.transmit(&mut stream);
                let (a, e) = (&instance.parity_support, &instance.error_support);
                assert_eq!((a.dim(), e.dim()), (shape.d, shape.r));
                assert_eq!((parity_check.rows.len(), parity_check.length()), (shape.checks(), shape.n));
                assert!(a.includes(field, &parity_check.support(field)));
                assert_eq!(&Subspace::span(field, &error), e);

                let syndrome = parity_check.syndrome(field, &error);
                assert_eq!(parity_check.syndrome(field, &received), syndrome);
                assert_eq!(Subspace::span(field, &syndrome), drawn, "{shape:?}");
                if let Some(c) = shape.c {
                    assert_eq!((a.product(field, e).dim(), drawn.dim()), (shape.rd(), shape.rd() - c));
                }
                if shape.m > 10 {
                    assert_ne!(received, error);
                    assert_eq!(solve_error(field, &parity_check, a, &syndrome, e), Ok(error));
                }
            }
        });
    }
}

/// S must be any of the 35 planes of A·E with equal chance. The χ² bound for 34 degrees of freedom has a
/// false-alarm rate of 10⁻⁶ for each sampler.
#[test]
fn conditioning_leaves_the_syndrome_space_uniform() {
    for sampler in SAMPLERS {
        let shape = Shape { q: 2, m: 9, r: 2, d: 2, c: Some(2), n: 4, k: 1, sampler };
        in_field!(2, 9, Backend::best(), |field, shape: Shape| {
            let (mut instance, mut stream, mut counts) = (Instance::new(field, &shape), stream(0), HashMap::new());
            for _ in 0..35_000 {
                instance.draw(&mut stream);
                let (a, e) = (instance.parity_support.basis(), instance.error_support.basis());
                let products: Vec<_> = a.iter().flat_map(|a| e.iter().map(|e| field.mul(a, e))).collect();
                let plane: Vec<_> =
                    instance.syndrome_space.basis().iter().map(|s| field.coordinates(&products, s)).collect();
                *counts.entry(Subspace::span(field, &plane)).or_insert(0.0) += 1.0;
            }
            let chi_squared: f64 = counts.values().map(|count: &f64| (count - 1000.0).powi(2) / 1000.0).sum();
            assert!(counts.len() == 35 && chi_squared < 88.4, "{chi_squared}");
        });
    }
}

#[test]
fn an_error_that_is_not_determined_is_not_returned() {
    in_field!(3, 8, Backend::best(), |field| {
        let (one, x) = (F::Element::unit(0), F::Element::unit(1));
        let line = Subspace::span(field, &[one]);
        let solve =
            |rows: Vec<Vec<_>>, syndrome: &[_]| solve_error(field, &ParityCheck { rows }, &line, syndrome, &line);
        assert_eq!(solve(vec![vec![one, one]], &[one]), Err(Unsolved::NotUnique(1)));
        assert_eq!(solve(vec![vec![one, one]], &[x]), Err(Unsolved::NoSolution));
        assert_eq!(solve(vec![vec![one], vec![one]], &[one, F::Element::ZERO]), Err(Unsolved::NoSolution));
    });
}
