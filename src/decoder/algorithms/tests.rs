//! The paper's statements on small fields, and each decoder against its definition.

use std::collections::HashSet;

use super::intersection::default_t;
use super::multiset_literal::multiplicities;
use super::*;
use crate::algebra::{Colons, Draw, Field, Modulus, Subspace, Subspaces, Vector, elements, lines};
use crate::code::{CodeParameters, Instance, explains};
use crate::decoder::*;
use crate::program::{Processes, Programs};
use crate::testing::{in_small_field, point, stream};

/// (q, m, r, d, c), from fields too small to decode in up to roomy ones.
#[rustfmt::skip]
const SMALL: &[[usize; 5]] = &[
    [2, 9, 3, 3, 1], [2, 11, 3, 3, 1], [2, 14, 3, 3, 1], [2, 9, 2, 4, 2], [2, 13, 2, 4, 2], [2, 12, 2, 4, 1], [2, 8, 3, 2, 0],
    [3, 6, 2, 3, 1], [3, 8, 2, 3, 1], [3, 10, 2, 3, 1], [3, 5, 2, 2, 0], [4, 7, 2, 3, 1], [4, 9, 2, 3, 1], [5, 5, 1, 3, 1],
    [9, 4, 1, 3, 1],
];

/// Runs the block on some instances of each size, with the problem and E.
macro_rules! for_instances {
    ($sizes:expr, $count:expr, |$problem:ident, $e:ident| $body:block) => {
        for &[q, m, r, d, c] in $sizes {
            let code = point(&format!("q={q} m={m} r={r} d={d} c={c} n={} sampler=syndrome", r * d + 1)).code;
            in_small_field!(q, m, |field, code: CodeParameters| {
                let mut instance = Instance::new(field, &code);
                for mut stream in (0..$count).map(stream) {
                    instance.draw_supports(&mut stream);
                    instance.draw_syndrome(&mut stream).unwrap();
                    let Instance { supports, syndrome_space, .. } = &instance;
                    let $e = instance.supports.whole_error();
                    let $problem = &Problem { field, parity_supports: &supports.parity, syndrome_space, r: $e.dim(), observation: None };
                    $body
                }
            });
        }
    };
}

fn run<F: Field>(kind: Kind, options: Options, problem: &Problem<F>) -> (Result<(), GaveUp>, Attempt<F>) {
    let settings = Settings::new(kind, options, &problem.size());
    let mut attempt = Attempt::new(&settings.options, stream(99));
    let ProblemSize { q, m, d, .. } = problem.size();
    let processes = Processes::shared(&Programs::default());
    (attempt.make(settings.build(problem.field, &Modulus::standard(q, m), d, &processes).as_mut(), problem), attempt)
}

/// S·a⁻¹
fn quotient<F: Field>(problem: &Problem<F>, a: &F::Element) -> Subspace<F::Element> {
    problem.syndrome_space.product(problem.field, &Subspace::span(problem.field, &[problem.field.inverse(a)]))
}

#[test]
fn lemma_1_and_proposition_1_hold() {
    for_instances!(SMALL, 10, |problem, e| {
        let field = problem.field;
        let a = problem.parity_support();
        let ProblemSize { r, d, c, .. } = problem.size();
        for b in lines(field, e.basis()) {
            assert!(quotient(problem, &b).intersection(field, a).dim() >= d - c);
        }
        let nonzero: Vec<_> = lines(field, a.basis()).collect();
        for drawn in nonzero.windows(3) {
            let mut common = e.clone();
            for (t, a) in (1..).zip(drawn) {
                assert!(quotient(problem, a).intersection(field, e).dim() >= r - c);
                common = common.intersection(field, &quotient(problem, a));
                assert!(common.dim() + t * c >= r);
            }
        }
    });
}

#[test]
fn theorem_1_and_its_corollaries_hold() {
    for_instances!(SMALL, 2, |problem, e| {
        let field = problem.field;
        let ProblemSize { q, m, r, d, c } = problem.size();
        let z = multiplicities(problem);
        let count = |dim: usize| (q as u64).pow(dim as u32) - 1;
        assert_eq!(z[&F::Element::ZERO], count(d));
        for (x, &multiplicity) in z.iter().filter(|(x, _)| !x.is_zero()).take(500) {
            assert_eq!(multiplicity, count(quotient(problem, x).intersection(field, problem.parity_support()).dim()));
        }
        let w = (r * d - c + d).saturating_sub(m).max(1);
        assert!(z.values().all(|&multiplicity| multiplicity >= count(w)));
        assert!(elements(field, e.basis()).all(|b| z[&b] >= count(d - c)));
    });
}

#[test]
fn both_forms_of_algorithm_1_keep_the_same_set_and_give_the_same_answer() {
    for_instances!(SMALL, 6, |problem, e| {
        let settings =
            Settings::new(Kind::Multiset, Options { filter: Some(false), ..Options::default() }, &problem.size());
        let field = problem.field;
        let d = problem.size().d;
        let mut fast = multiset::Multiset::new(field, d, &settings.options);
        let mut literal = multiset_literal::MultisetLiteral::new(field, d, &settings.options);
        let mut attempt = Attempt::new(&settings.options, stream(0));
        assert_eq!(attempt.make(&mut fast, problem), attempt.make(&mut literal, problem));
        assert_eq!(fast.kept.members(), literal.kept.members());
        assert!(elements(field, e.basis()).all(|b| fast.kept.members().contains(&b)));

        for max_steps in [None, Some(20)] {
            let [fast, literal] = [Kind::Multiset, Kind::MultisetLiteral].map(|kind| {
                let (result, attempt) = run(kind, Options { max_steps, ..Options::default() }, problem);
                (result, attempt.steps, attempt.support)
            });
            assert_eq!(fast, literal);
        }
    });
}

/// (q, m, r, d, c) at which the walk skips starts, tests their lines, and descends all the way.
#[rustfmt::skip]
const WALKED: &[[usize; 5]] = &[
    [2, 61, 4, 6, 3], [2, 44, 4, 6, 2], [2, 40, 4, 6, 4], [2, 31, 4, 6, 3], [2, 27, 4, 6, 2], [2, 40, 3, 7, 3], [2, 22, 4, 5, 0],
    [2, 33, 5, 5, 1], [3, 23, 3, 5, 2], [3, 17, 3, 5, 2], [3, 31, 3, 5, 3], [4, 15, 2, 5, 2], [9, 13, 2, 4, 1], [9, 13, 2, 4, 2],
];

/// The oracle is the full scan, which computes (S : V) for every V by itself.
#[test]
fn the_walk_finds_what_the_full_scan_does_in_the_same_order() {
    for_instances!(WALKED, 3, |problem, _e| {
        let field = problem.field;
        let ProblemSize { q, d, c, .. } = problem.size();
        let mut colons = Colons::new(field, d);
        colons.set(problem.syndrome_space, problem.parity_support());
        let known = Subspace::span(field, colons.by_whole());
        for dim in (d - c).saturating_sub(1).max(2)..=d {
            let mut scanned = Vec::new();
            let mut subspaces = Subspaces::new(q, d, dim);
            while let Some(v) = subspaces.advance() {
                scanned.push(Subspace::span(field, colons.by_echelon(v)));
            }
            let mut walked = Vec::new();
            let mut walk = colons.by_all(dim, &known);
            while let Some(visit) = walk.advance() {
                walked.extend(std::iter::repeat_n(known.clone(), visit.subspaces as usize));
                if !visit.basis.is_empty() {
                    let last = walked.last_mut().unwrap();
                    last.extend(field, visit.basis);
                    assert_eq!(last.dim(), known.dim() + visit.basis.len());
                }
            }
            assert!(walked == scanned, "{:?} at dimension {dim}", problem.size());

            if scanned.iter().all(|space| q.pow(space.dim().min(9) as u32) <= 256) {
                let mut union = HashSet::new();
                let mut walk = colons.union_by_all(dim);
                while let Some(part) = walk.advance() {
                    union.extend(elements(field, part.basis));
                }
                assert!(union == scanned.iter().flat_map(|space| elements(field, space.basis())).collect());
            }
        }
    });
}

#[test]
fn intersection_is_algorithm_2_as_printed() {
    for_instances!(
        &[
            [2, 37, 5, 5, 1],
            [2, 40, 5, 5, 2],
            [2, 64, 6, 8, 1],
            [2, 57, 5, 6, 2],
            [2, 63, 3, 4, 1],
            [3, 19, 3, 4, 1],
            [4, 18, 3, 4, 1]
        ],
        12,
        |problem, _e| {
            let field = problem.field;
            let a = problem.parity_support();
            let ProblemSize { r, d, .. } = problem.size();
            for draw in [Draw::Distinct, Draw::Replacement, Draw::Independent] {
                let t = d - 1;
                let mut choices = stream(99);
                let mut support = Subspace::default();
                let mut rounds = 0;
                while support.dim() < r && rounds < 100 {
                    let mut drawn: Vec<F::Element> = Vec::new();
                    choices.renew_spare();
                    while drawn.len() < t {
                        let element = field.combination(a.basis(), &field.random_vector(&mut choices, d));
                        let is_excluded = match draw {
                            Draw::Distinct => drawn.contains(&element),
                            Draw::Replacement => false,
                            Draw::Independent => Subspace::span(field, &drawn).contains(field, &element),
                        };
                        drawn.extend((!element.is_zero() && !is_excluded).then_some(element));
                    }
                    let common = drawn.iter().map(|a| quotient(problem, a)).reduce(|x, y| x.intersection(field, &y));
                    support.extend(field, common.unwrap().basis());
                    rounds += 1;
                }
                let options = Options { t: Some(t), draw: Some(draw), max_steps: Some(100), filter: None };
                let (result, attempt) = run(Kind::Intersection, options, problem);
                assert_eq!((result.is_ok(), attempt.steps, &attempt.support), (support.dim() >= r, rounds, &support));
            }
        }
    );
}

#[test]
fn the_default_t_is_the_papers_formula_within_its_bounds() {
    let t = |draw: Draw, q, r, d, c| default_t(&ProblemSize { q, m: 99, r, d, c }, draw);
    assert_eq!([1, 2, 3, 0].map(|c| t(Draw::Distinct, 2, 5, 5, c)), [Some(8), Some(4), Some(2), None]);
    assert_eq!([t(Draw::Distinct, 5, 125, 9, 1), t(Draw::Distinct, 2, 2, 5, 3)], [Some(125), Some(2)]);
    assert_eq!([t(Draw::Independent, 2, 5, 5, 1), t(Draw::Distinct, 2, 5, 2, 1)], [Some(5), Some(3)]);
}

/// The search with no shared work and no ordering. It returns whether it found an answer.
fn plain_completion<F: Field>(
    problem: &Problem<F>,
    t: &Subspace<F::Element>,
    seen: &mut HashSet<Subspace<F::Element>>,
) -> bool {
    let field = problem.field;
    let a = problem.parity_support();
    let ProblemSize { q, r, d, .. } = problem.size();
    let within_t = Problem { syndrome_space: t, ..*problem };
    let colon = |v: &[F::Element]| {
        let quotients = v.iter().map(|coordinates| quotient(&within_t, &field.combination(a.basis(), coordinates)));
        quotients.reduce(|x, y| x.intersection(field, &y)).unwrap()
    };
    let known = colon(&(0..d).map(F::Element::unit).collect::<Vec<_>>());
    if known.dim() == r || (t.dim() == r * d && known.dim() == r + 1) {
        let mut subspaces = Subspaces::<F::Element>::new(q, known.dim(), r);
        while let Some(coordinates) = subspaces.advance() {
            let basis: Vec<_> = coordinates.iter().map(|row| field.combination(known.basis(), row)).collect();
            if explains(field, &Subspace::span(field, &basis), a, problem.syndrome_space) {
                return true;
            }
        }
    }
    for j in 1..=(r * d - t.dim()).min(d - 2) {
        let mut subspaces = Subspaces::new(q, d, d - j);
        while let Some(v) = subspaces.advance() {
            for x in lines(field, colon(v).basis()) {
                let mut u = t.clone();
                u.extend_by_products(field, a.basis(), &[x]);
                if u.dim() == t.dim() + j && seen.insert(u.clone()) && plain_completion(problem, &u, seen) {
                    return true;
                }
            }
        }
    }
    false
}

#[test]
fn completion_answers_whenever_the_plain_search_does_and_always_explains_the_syndrome() {
    let sizes = [
        [2, 12, 3, 3, 1],
        [2, 15, 3, 4, 2],
        [2, 17, 3, 4, 2],
        [2, 20, 3, 4, 3],
        [2, 14, 2, 5, 3],
        [3, 11, 2, 4, 2],
        [4, 8, 2, 3, 1],
    ];
    for_instances!(&sizes, 25, |problem, _e| {
        let (result, attempt) = run(Kind::Completion, Options::default(), problem);
        assert_eq!(result.is_ok(), plain_completion(problem, problem.syndrome_space, &mut HashSet::new()));
        if result.is_ok() {
            assert_eq!(attempt.support.dim(), problem.r);
            assert!(explains(problem.field, &attempt.support, problem.parity_support(), problem.syndrome_space));
        }
    });
}
