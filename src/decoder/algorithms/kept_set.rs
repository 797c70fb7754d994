//! What both forms of Algorithm 1 share: the guard, the set of frequent elements, and its outlier filter.
//!
//! Each element kept is one step, so `max_steps` bounds the memory, and both forms count alike.

use rustc_hash::FxHashSet;

use crate::algebra::{Field, Subspace, subspace_count};
use crate::cost::{COLD_HASH_INSERTION, Cost, HASH_LOOKUP};
use crate::decoder::{About, Attempt, GaveUp, Guarantee, Options, Problem, ProblemSize};
use crate::stats::LogNumber;

/// By default the kept set has room for E and this many outliers.
const DEFAULT_OUTLIERS: f64 = 100_000.0;

/// What is known of both forms of Algorithm 1.
pub const ABOUT: About = About {
    resolve,
    guarantee,
    declines: Some("unless the codimension is at most d - 2, and exactly q^r elements remain"),
    ..About::named("")
};

fn resolve(given: Options, size: &ProblemSize) -> Options {
    let default_steps = ((size.power(size.r as i64) + DEFAULT_OUTLIERS) as u64).min(Options::MAX_STEPS);
    Options {
        filter: given.filter.or(Some(true)),
        max_steps: given.max_steps.or(Some(default_steps)),
        ..Options::default()
    }
}

/// Whether the guard refuses the problem. It is the c ≤ d − 2 of the paper's text: the pseudocode's strict inequality
/// would exclude cases that the paper claims.
pub fn declines(size: &ProblemSize) -> bool {
    size.c + 2 > size.d
}

/// Without a stray, the kept set is exactly E.
fn guarantee(options: &Options, size: &ProblemSize) -> Guarantee {
    if declines(size) || (options.step_limit() as f64) < size.power(size.r as i64) {
        return Guarantee::AlwaysFails;
    }
    Guarantee::MisledOnlyBy { order: size.d - size.c, otherwise: LogNumber::ZERO }
}

pub fn cost(options: &Options, size: &ProblemSize) -> Cost {
    /// How many copies of the kept set are in memory: the set with its spare room, and the filter's three lists.
    const COPIES: f64 = 5.0;
    let dim = size.d - size.c;
    let genuine = size.power(size.r as i64);
    let strays = subspace_count(size.q, size.d, dim) * size.power(size.stray_exponent(dim));
    let kept = (genuine + strays).min(options.step_limit() as f64);
    // The filter goes through the set once for each x that it tries, and one x in kept / q^r is genuine.
    let passes = if options.filter == Some(true) { kept / genuine } else { 0.0 };
    Cost {
        seconds: kept * (passes * HASH_LOOKUP + 2.0 * COLD_HASH_INSERTION),
        bytes: COPIES * kept * size.unit_costs().element_bytes,
    }
}

pub struct KeptSet<F: Field> {
    filter: bool,
    members: FxHashSet<F::Element>,
}

impl<F: Field> KeptSet<F> {
    pub fn new(options: &Options) -> Self {
        Self { filter: options.filter == Some(true), members: FxHashSet::default() }
    }

    pub fn begin(&mut self, problem: &Problem<F>) -> Result<(), GaveUp> {
        self.members.clear();
        if declines(&problem.size()) { Err(GaveUp::Declined("the codimension is above d - 2".into())) } else { Ok(()) }
    }

    pub fn insert(&mut self, element: F::Element, attempt: &mut Attempt<F>) -> Result<(), GaveUp> {
        if self.members.insert(element) { attempt.step() } else { Ok(()) }
    }

    /// Filters the set, and answers with its span if it has as many elements as E.
    pub fn finish(&mut self, problem: &Problem<F>, attempt: &mut Attempt<F>) -> Result<(), GaveUp> {
        let wanted = problem.field.q().saturating_pow(problem.r as u32);
        let mut kept: Vec<_> = self.members.iter().copied().collect();
        attempt.note(&[], || format!("{} elements occur often enough, and E has {wanted}", kept.len()));
        if self.filter && kept.len() > wanted {
            self.remove_outliers(problem.field, &mut kept, wanted, attempt);
        }
        if kept.len() != wanted {
            return Err(GaveUp::Declined("the set does not have exactly q^r elements".into()));
        }
        attempt.support.set_span(problem.field, &kept);
        let span = attempt.support.clone();
        attempt.note(span.basis(), || format!("they span {} dimensions", span.dim()));
        Ok(())
    }

    /// Replaces X by X ∩ (X + x), for x in random order, whenever that is smaller and could still hold E.
    fn remove_outliers(&mut self, field: &F, kept: &mut Vec<F::Element>, wanted: usize, attempt: &mut Attempt<F>) {
        // Sorted first, so that the order does not depend on how the set was found.
        let mut untried = kept.clone();
        untried.sort_unstable();
        // A subspace equals all its translates, so trying them would be slow and change nothing.
        let is_subspace = |set: &[_]| field.q().checked_pow(Subspace::span(field, set).dim() as u32) == Some(set.len());
        let mut settled = is_subspace(kept);
        while !settled && !untried.is_empty() {
            let x = untried.swap_remove(attempt.choices.below(untried.len()));
            if !self.members.contains(&x) {
                continue;
            }
            let common: Vec<_> = kept.iter().copied().filter(|y| self.members.contains(&field.sub(y, &x))).collect();
            if (wanted..kept.len()).contains(&common.len()) {
                attempt.note(&[x], || format!("X ∩ (X + x) leaves {} of {} elements", common.len(), kept.len()));
                self.members.clear();
                self.members.extend(&common);
                settled = common.len() == wanted || is_subspace(&common);
                *kept = common;
            }
        }
    }

    #[cfg(test)]
    pub fn members(&self) -> &FxHashSet<F::Element> {
        &self.members
    }
}
