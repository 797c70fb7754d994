//! Tests of the instances of every family, against their definitions.

use std::collections::HashMap;

use super::recovery::solve_by_digits;
use super::*;
use crate::algebra::Field;
use crate::algebra::{Modulus, Subspace, Subspaces, Vector, lines};
use crate::random::Stream;
use crate::testing::{in_small_field, point, stream};

fn draw<F: Field>(instance: &mut Instance<F>, stream: &mut Stream) {
    instance.draw_supports(stream);
    instance.draw_syndrome(stream).unwrap();
}

/// Whether each w columns of H are those of a product by a polynomial: a column is X times the one before, modulo P.
fn is_ideal<F: Field>(field: &F, ParityCheck { rows, .. }: &ParityCheck<F::Element>) -> bool {
    let w = rows.len();
    let p = Modulus::standard(field.q(), rows.len());
    let follows = |row: usize, column: usize| {
        let shifted = if row == 0 { F::Element::ZERO } else { rows[row - 1][column - 1] };
        rows[row][column] == field.sub(&shifted, &field.scale(p.coefficients()[row], &rows[w - 1][column - 1]))
    };
    (0..rows[0].len()).filter(|column| column % w != 0).all(|column| (0..w).all(|row| follows(row, column)))
}

/// H and the error are written out in full, and their textbook product must span the S that was drawn.
#[test]
fn an_instance_of_any_family_is_what_its_parameters_say() {
    for keys in [
        "m=40 r=5 d=5 c=1",
        "m=64 r=7 d=8 n=150 k=20",
        "m=60 r=9 d=3 c=2 n=30 k=2",
        "m=5 r=3 d=3 n=9 k=2",
        "m=4 r=4 d=1 c=4 n=6 k=3",
        "q=3 m=19 r=3 d=4 c=1",
        "q=9 m=6 r=2 d=3 c=0 n=8",
        "q=256 m=7 r=1 d=2 n=3",
        "m=31 r=3 d=3 n=20 structure=ideal",
        "m=31 r=3 d=3 n=36 k=24 structure=ideal",
        "m=64 r=7 d=8 n=270 structure=ideal",
        "m=31 r=3 d=3 c=1 structure=ideal",
        "m=31 r=3 d=4 c=3 structure=ideal",
        "q=3 m=25 r=3 d=3 c=2 structure=ideal syndromes=2",
        "q=3 m=20 r=3 d=3 n=4 structure=ideal syndromes=5",
        "q=4 m=20 r=2 d=3 n=70 structure=ideal",
        "m=31 r=3 d=3 n=8 k=4 syndromes=3",
        "q=5 m=20 r=3 d=3 c=1 k=4 syndromes=2",
        "m=41 r=3+4 d=4+4 n=60 k=30",
        "m=47 r=4+3 d=4+5 n=32 structure=ideal syndromes=2",
        "q=3 m=30 r=2+2+1 d=3+2+2 c=1 structure=ideal",
        "m=37 r=7 d=2 n=32 k=16 support=powers",
        "q=3 m=25 r=4 d=3 n=16 support=powers structure=ideal syndromes=2",
    ] {
        for sampler in ["code", "syndrome"] {
            let code = point(&format!("{keys} sampler={sampler} decoder=basic")).code;
            in_small_field!(code.q, code.m, |field, code: CodeParameters| {
                let mut instance = Instance::new(field, &code);
                for trial in 0..10 {
                    let mut stream = stream(trial);
                    draw(&mut instance, &mut stream);
                    let drawn = instance.syndrome_space.clone();
                    let product = instance.supports.product_space(field);
                    assert!(code.c.is_none_or(|c| (product.dim(), drawn.dim()) == (code.rd(), code.rd() - c)));
                    let entries = instance.entries(&mut stream.clone());
                    assert_eq!((entries.len(), Subspace::span(field, &entries)), (code.entries(), drawn.clone()));
                    let Some(sent) = instance.transmit(&mut stream) else {
                        // One polynomial to a block, or few entries to a word, can rule a syndrome out.
                        assert!(
                            code.sampler == Sampler::Syndrome && (code.has_blocks() || code.checks() < 3),
                            "{code:?}"
                        );
                        continue;
                    };
                    let is_modelled = code.sampler == Sampler::Syndrome && !code.has_uniform_syndrome();
                    assert!(is_modelled || sent.entries(field) == entries);
                    let Transmission { parity_check, errors } = sent;
                    assert_eq!((parity_check.rows.len(), parity_check.length()), (code.checks(), code.n));
                    assert_eq!(errors.len(), code.family.syndromes);
                    let is_ideal_code = code.family.structure == Structure::Ideal;
                    assert!(!is_ideal_code || is_ideal(field, &parity_check));

                    let Supports { parity, error, .. } = &instance.supports;
                    let blocks = code.r.count();
                    assert_eq!(ParityCheck::new(errors.clone()).supports(field, blocks), *error);
                    for (index, (spanned, block)) in
                        parity_check.supports(field, blocks).iter().zip(code.blocks()).enumerate()
                    {
                        assert_eq!((parity[index].dim(), error[index].dim()), (block.d, block.r));
                        assert!(
                            parity[index].includes(field, spanned) && (!is_ideal_code || parity[index] == *spanned)
                        );
                    }
                    assert!(
                        code.family.support == Support::Random || parity[0].leading_positions().eq(0..code.d.total())
                    );

                    let syndromes: Vec<_> = errors.iter().map(|error| parity_check.syndrome(field, error)).collect();
                    assert_eq!(Subspace::span(field, &syndromes.concat()), drawn, "{code:?}");
                    let received = parity_check.corrupt_codeword(field, &errors[0], &mut stream);
                    assert_eq!(parity_check.syndrome(field, &received), syndromes[0]);
                    assert!(code.m < 10 || received != errors[0]);

                    let a = Subspace::sum(field, parity);
                    let e = instance.supports.whole_error();
                    let expected = match solve_by_digits(field, &parity_check, &a.product(field, e), &syndromes[0], e) {
                        (_, 0) => Ok(errors[0].clone()),
                        (_, freedom) => Err(Unsolved::NotUnique(freedom)),
                    };
                    assert!(expected.is_ok() || code.checks() * a.dim() < code.n + 20);
                    assert_eq!(solve_error(field, &parity_check, &a, &syndromes[0], e), expected);
                }
            });
        }
    }
}

/// S must be any of the 35 planes of A·E with equal chance. The χ² bound for 34 degrees of freedom has a
/// false-alarm rate of 10⁻⁶ for each sampler.
#[test]
fn conditioning_leaves_the_syndrome_space_uniform() {
    for sampler in ["code", "syndrome"] {
        let code = point(&format!("m=9 r=2 d=2 c=2 n=4 sampler={sampler}")).code;
        in_small_field!(2, 9, |field, code: CodeParameters| {
            let mut instance = Instance::new(field, &code);
            let mut stream = stream(0);
            let mut counts = HashMap::new();
            for _ in 0..35_000 {
                draw(&mut instance, &mut stream);
                let coordinates = |s| field.coordinates(&instance.supports.products, s);
                let plane: Vec<_> = instance.syndrome_space.basis().iter().map(coordinates).collect();
                *counts.entry(Subspace::span(field, &plane)).or_insert(0.0) += 1.0;
            }
            let chi_squared: f64 = counts.values().map(|count: &f64| (count - 1000.0).powi(2) / 1000.0).sum();
            assert!(counts.len() == 35 && chi_squared < 88.4, "{chi_squared}");
        });
    }
}

/// The pairs of a V of dimension `order` and a line of (A·E : V) / E, from the definition.
fn count_strays_naively<F: Field>(
    field: &F,
    a: &Subspace<F::Element>,
    e: &Subspace<F::Element>,
    order: usize,
) -> usize {
    let product = a.product(field, e);
    let mut subspaces = Subspaces::<F::Element>::new(field.q(), a.dim(), order);
    let mut pairs = 0;
    while let Some(v) = subspaces.advance() {
        let quotient =
            |row| product.product(field, &Subspace::span(field, &[field.inverse(&field.combination(a.basis(), row))]));
        let colon = v.iter().map(quotient).reduce(|x, y| x.intersection(field, &y)).unwrap();
        let beyond: Vec<_> = colon.basis().iter().map(|x| e.residue(field, x)).collect();
        pairs += lines(field, Subspace::span(field, &beyond).basis()).count();
    }
    pairs
}

/// In fields this large, chance alone would give none of these defects.
#[test]
fn every_planted_instance_has_the_defect_that_it_claims() {
    for keys in
        ["m=63 r=2 d=6", "m=40 r=3 d=5", "m=30 r=1 d=4", "q=3 m=31 r=2 d=6", "q=4 m=24 r=3 d=4", "q=9 m=15 r=2 d=3"]
    {
        let code = point(&format!("{keys} c=0")).code;
        in_small_field!(code.q, code.m, |field, code: CodeParameters| {
            let block = code.blocks().next().unwrap();
            let mut supports = Supports::new(&code);
            let mut stream = stream(1);
            let lowest = if code.q == 2 { 2 } else { block.d - 1 };
            let strays = (lowest..=block.d).flat_map(|order| Witness::all(order, CoreList::Stacked)).map(Defect::Stray);
            for defect in strays.chain((block.r > 1).then_some(Defect::Relation)) {
                let mut counter = Strays::new(field, &code);
                let mut planted = 0;
                for _ in 0..200 {
                    if planted == 4 || supports.plant(field, defect, &code, &mut stream).is_none() {
                        continue;
                    }
                    planted += 1;
                    let a = &supports.parity[0];
                    let e = &supports.error[0];
                    assert_eq!((a.dim(), e.dim()), (block.d, block.r));
                    let Defect::Stray(Witness { order, .. }) = defect else {
                        assert!(a.product(field, e).dim() < code.rd());
                        continue;
                    };
                    counter.set(&supports);
                    let pairs = count_strays_naively(field, a, e, order);
                    assert!(
                        pairs > 0 && counter.exist(order) && counter.count(order) == pairs as f64,
                        "{code:?} {defect:?}"
                    );
                    assert!(
                        order == block.d
                            || counter.exist(order + 1) == (count_strays_naively(field, a, e, order + 1) > 0)
                    );
                }
                // With r = 1 a simple eigenvalue lies in a subfield, which seldom leaves α independent.
                assert!(planted > 0 || block.r == 1, "{code:?} {defect:?}");
            }
        });
    }
}

#[test]
fn an_error_that_is_not_determined_is_not_returned() {
    in_small_field!(3, 8, |field| {
        let one = F::Element::unit(0);
        let x = F::Element::unit(1);
        let line = Subspace::span(field, &[one]);
        let solve =
            |rows: Vec<Vec<_>>, syndrome: &[_]| solve_error(field, &ParityCheck::new(rows), &line, syndrome, &line);
        assert_eq!(solve(vec![vec![one, one]], &[one]), Err(Unsolved::NotUnique(1)));
        assert_eq!(solve(vec![vec![one, one]], &[x]), Err(Unsolved::NoSolution));
        assert_eq!(solve(vec![vec![one], vec![one]], &[one, F::Element::ZERO]), Err(Unsolved::NoSolution));
    });
}

#[test]
fn solving_on_the_planes_agrees_with_solving_the_written_out_code() {
    let mut endings = std::collections::HashSet::new();
    for keys in [
        "m=30 r=3 d=2 n=32 k=16",
        "m=13 r=3 d=4 n=70 k=52",
        "m=31 r=3 d=3 n=12 k=8 syndromes=3",
        "q=3 m=17 r=2 d=2 n=12 k=6",
        "m=30 r=3 d=2 n=6 structure=ideal",
        "m=30 r=3 d=3 n=9 k=6 structure=ideal syndromes=2",
        "m=30 r=3 d=2 n=15 k=10 structure=ideal",
        "q=4 m=17 r=2 d=2 n=4 structure=ideal",
    ] {
        let code = point(keys).code;
        endings.extend(crate::algebra::with_small_field(&point(keys).modulus(), BothSolvers(code)));
    }
    assert!(endings.contains(&true) && endings.contains(&false));
}

/// Compares the two on some instances, and tells for each whether its error was unique.
struct BothSolvers(CodeParameters);

impl crate::algebra::FieldTask for BothSolvers {
    type Output = Vec<bool>;

    fn run<F: crate::algebra::Field>(self, field: F) -> Vec<bool> {
        let mut instance = Instance::new(&field, &self.0);
        let compare = |mut stream| {
            instance.draw_supports(&mut stream);
            instance.draw_syndrome(&mut stream).unwrap();
            let result = instance.solves_to_error(&mut stream);
            assert!(result == instance.solves_to_error_written_out(&mut stream) && result != Ok(false), "{:?}", self.0);
            result.is_ok()
        };
        (0..60).map(stream).map(compare).collect()
    }
}
