//! This project's decoder, related to `expand-prob`: grow S back into A·E one error element at a time,
//! depth first, and accept only an answer that explains the syndrome.
//!
//! An element x of E adds at most rd − dim T dimensions to T when x·A joins it, so it lies in (T : V) for
//! some large V ⊆ A. A stray x may do so too, and then leads to a dead end.

use rustc_hash::FxHashSet;

use crate::algebra::{ColonWalk, Colons, Field, Subspace, Subspaces, lines, subspace_count};
use crate::code::explains;
use crate::cost::{Cost, ELIMINATION_SETUP};
use crate::decoder::{About, Attempt, Decoder, GaveUp, Guarantee, Options, Problem, ProblemSize};
use crate::stats::LogNumber;

pub const ABOUT: About = About {
    resolve: |given, _| Options { max_steps: given.max_steps.or(Some(10_000)), ..Options::default() },
    cost,
    guarantee,
    declines: Some("when no space that it reaches explains the syndrome"),
    // The decoder tries the hyperplanes of a (T : A) that is one dimension too large.
    spare_dimensions: Some(1),
    ..About::named("completion")
};

/// The most candidates taken from one colon space.
const MAX_CANDIDATES: usize = 1024;
/// The most candidates that wait for a second vote.
const MAX_WAITING: usize = 1 << 16;
/// The work that each allowed step may do, in colon spaces, candidates and hyperplanes. It bounds a long step.
const EFFORT_PER_STEP: u64 = 1000;

pub struct Completion<F: Field> {
    colons: Colons<F>,
    /// Buffers for the colon spaces of each larger T.
    spare: Vec<Colons<F>>,
}

impl<F: Field> Completion<F> {
    pub fn new(field: &F, d: usize, _: &Options) -> Self {
        Self { colons: Colons::new(field, d), spare: Vec::new() }
    }
}

impl<F: Field> Decoder<F> for Completion<F> {
    fn decode(&mut self, problem: &Problem<F>, attempt: &mut Attempt<F>) -> Result<(), GaveUp> {
        self.colons.set(problem.syndrome_space, problem.parity_support());
        let effort_left = attempt.max_steps.saturating_mul(EFFORT_PER_STEP);
        let mut search =
            Exploration { problem, attempt, spare: &mut self.spare, visited: FxHashSet::default(), effort_left };
        match search.visit(0, &mut self.colons, &Subspace::default()) {
            Ok(()) => Err(GaveUp::Declined("no space that it reached explains the syndrome".into())),
            Err(SearchEnd::Found) => Ok(()),
            Err(SearchEnd::GaveUp(gave_up)) => Err(gave_up),
        }
    }
}

/// What joins T, as a space of residues modulo T.
type Growth<F> = Subspace<<F as Field>::Element>;

/// Why a search ends before it has tried everything.
enum SearchEnd {
    Found,
    GaveUp(GaveUp),
}

struct Exploration<'a, F: Field> {
    problem: &'a Problem<'a, F>,
    attempt: &'a mut Attempt<F>,
    spare: &'a mut Vec<Colons<F>>,
    /// Each T so far, by its residues modulo S.
    visited: FxHashSet<Subspace<F::Element>>,
    effort_left: u64,
}

impl<F: Field> Exploration<'_, F> {
    /// Searches from T = S + `added`, whose colon spaces are `colons`.
    fn visit(&mut self, depth: usize, colons: &mut Colons<F>, added: &Subspace<F::Element>) -> Result<(), SearchEnd> {
        self.attempt.step().map_err(SearchEnd::GaveUp)?;
        let size = ProblemSize { c: self.problem.size().c - added.dim(), ..self.problem.size() };
        let known = Subspace::span(self.problem.field, colons.by_whole());
        self.attempt.note(known.basis(), || {
            format!("at depth {depth}, dim T = {} and dim (T : A) = {}", size.r * size.d - size.c, known.dim())
        });
        self.try_answers(&known, &size)?;

        for j in 1..=size.c.min(size.d.saturating_sub(2)) {
            if is_flooded(&size, j) {
                break;
            }
            // Where strays outnumber the elements of E, the likelier growths come first: those that two
            // candidates agree on. Strays seldom agree.
            let trusted = size.stray_exponent(size.d - j) < size.genuine_exponent(size.d - j);
            let mut waiting = Vec::new();
            let mut proposed = FxHashSet::default();
            let mut walk = colons.by_all(size.d - j, &known);
            while let Some(growths) = self.next_growths(&mut walk, j)? {
                for growth in growths {
                    if trusted || waiting.len() == MAX_WAITING || !proposed.insert(growth.clone()) {
                        self.descend(depth, walk.colons(), added, &growth)?;
                    } else {
                        waiting.push(growth);
                    }
                }
            }
            waiting.iter().try_for_each(|growth| self.descend(depth, colons, added, growth))?;
        }
        Ok(())
    }

    /// What x·A adds to T, for each x of the next (T : V) that adds exactly j dimensions. Neither a scalar nor a term from
    /// (T : A) changes what x adds, so one x stands for its whole line modulo that space.
    fn next_growths(&mut self, walk: &mut ColonWalk<F>, j: usize) -> Result<Option<Vec<Growth<F>>>, SearchEnd> {
        let field = self.problem.field;
        let Some(visit) = walk.advance() else { return self.spend_effort(1).map(|()| None) };
        // A V that the walk has skipped costs the same effort as any other.
        self.spend_effort(visit.subspaces)?;
        let mut growths = Vec::new();
        if visit.basis.is_empty() {
            return Ok(Some(growths));
        }
        let mut buffer = Vec::new();
        let candidates = Subspace::span(field, visit.basis);
        for x in lines(field, candidates.basis()).take(MAX_CANDIDATES) {
            self.spend_effort(1)?;
            walk.colons().residues(&x, &mut buffer);
            growths.extend(Some(Subspace::span(field, &buffer)).filter(|growth| growth.dim() == j));
        }
        Ok(Some(growths))
    }

    /// Searches from T + `growth`, if that is new.
    fn descend(
        &mut self,
        depth: usize,
        colons: &Colons<F>,
        added: &Subspace<F::Element>,
        growth: &Growth<F>,
    ) -> Result<(), SearchEnd> {
        let mut added = added.clone();
        added.extend(self.problem.field, growth.basis());
        if !self.visited.insert(added.clone()) {
            return Ok(());
        }
        let mut larger = self.spare.pop().unwrap_or_else(|| Colons::new(self.problem.field, self.problem.size().d));
        larger.set_enlarged(colons, growth);
        let end = self.visit(depth + 1, &mut larger, &added);
        self.spare.push(larger);
        end
    }

    /// Ends the search if X = (T : A) explains the syndrome, or a hyperplane of it does once T is complete.
    fn try_answers(&mut self, known: &Subspace<F::Element>, size: &ProblemSize) -> Result<(), SearchEnd> {
        let &Problem { field, syndrome_space, r, .. } = self.problem;
        let parity_support = self.problem.parity_support();
        let could_hold_answer = known.dim() == r || (size.c == 0 && known.dim() == r + 1);
        if !could_hold_answer || !explains(field, known, parity_support, syndrome_space) {
            return Ok(());
        }
        let mut subspaces = Subspaces::new(size.q, known.dim(), r);
        while let Some(coordinates) = subspaces.advance() {
            self.spend_effort(1)?;
            let mut basis = Vec::new();
            field.combine(known.basis(), coordinates, &mut basis);
            let answer = Subspace::span(field, &basis);
            if known.dim() == r || explains(field, &answer, parity_support, syndrome_space) {
                self.attempt.note(answer.basis(), || format!("this space X of dimension {r} has S ⊆ A·X"));
                self.attempt.support = answer;
                return Err(SearchEnd::Found);
            }
        }
        Ok(())
    }

    fn spend_effort(&mut self, effort: u64) -> Result<(), SearchEnd> {
        self.effort_left = self.effort_left.checked_sub(effort).ok_or(SearchEnd::GaveUp(GaveUp::Exhausted))?;
        Ok(())
    }
}

/// Whether chance alone would give too many candidates for a growth by j.
fn is_flooded(size: &ProblemSize, j: usize) -> bool {
    size.power(size.stray_exponent(size.d - j) - 1) > MAX_CANDIDATES as f64
}

/// Without a stray every candidate is in E, so the first growth from each T leads on towards A·E. That takes at
/// most c scans, if none is skipped and the limits allow them.
fn guarantee(options: &Options, size: &ProblemSize) -> Guarantee {
    let ProblemSize { q, r, d, c, .. } = *size;
    if c == 0 || c + 2 > d {
        return Guarantee::at_codimension_0(size);
    }
    let per_space = 1.0 + subspace_count(q, r, 1).min(MAX_CANDIDATES as f64);
    let scan: f64 = (1..=c).map(|j| subspace_count(q, d, j) * per_space + 1.0).sum();
    let is_certain = (c as u64) < options.step_limit()
        && c as f64 * scan < (options.step_limit() * EFFORT_PER_STEP) as f64
        && (1..=c).all(|c| (1..=c).all(|j| !is_flooded(&ProblemSize { c, ..*size }, j)));
    Guarantee::MisledOnlyBy { order: d - c, otherwise: if is_certain { LogNumber::ZERO } else { LogNumber::ONE } }
}

fn cost(options: &Options, size: &ProblemSize) -> Cost {
    /// The bytes that the set of visited spaces takes for each space, beside its basis.
    const ENTRY_BYTES: f64 = 64.0;
    let work = Work::of_search(size);
    let most_steps = options.step_limit() as f64;
    let share_allowed = (most_steps / work.steps).min(most_steps * EFFORT_PER_STEP as f64 / work.effort).min(1.0);
    let steps = work.steps * share_allowed;
    Cost {
        seconds: work.seconds * share_allowed,
        bytes: steps * (size.c as f64 * size.unit_costs().element_bytes + ENTRY_BYTES),
    }
}

/// About what a search takes on average, if no limit ends it.
#[derive(Clone, Copy, Default)]
struct Work {
    steps: f64,
    effort: f64,
    seconds: f64,
}

impl Work {
    fn plus(self, times: f64, other: Self) -> Self {
        Self {
            steps: self.steps + times * other.steps,
            effort: self.effort + times * other.effort,
            seconds: self.seconds + times * other.seconds,
        }
    }

    /// The search from S. It builds up the work from each codimension: that of a T within A·E, whose search ends at the
    /// first growth by an element of E, and that of a dead end, which is searched in full.
    fn of_search(size: &ProblemSize) -> Self {
        let mut on_track: Vec<Self> = Vec::new();
        let mut dead_ends: Vec<Self> = Vec::new();
        for c in 0..=size.c {
            let size = ProblemSize { c, ..*size };
            let visit = Self { steps: 1.0, effort: 1.0, seconds: size.whole_colon_seconds() };
            let mut work = visit;
            let mut dead_end = visit;
            // The chance that no smaller growth has led on.
            let mut is_reached = 1.0;
            for j in (1..=c.min(size.d.saturating_sub(2))).take_while(|&j| !is_flooded(&size, j)) {
                let spaces = subspace_count(size.q, size.d, j);
                let strays = spaces * size.power(size.stray_exponent(size.d - j)) / (size.q - 1) as f64;
                let genuine = spaces * size.power(size.genuine_exponent(size.d - j)) / (size.q - 1) as f64;
                // With several growths to find, the first comes early in the walk.
                let share = 1.0 / (1.0 + genuine);
                let finds_one = genuine * share;
                work = work.plus(is_reached, Self::of_walk(&size, j, share, strays));
                work = work.plus(is_reached * share * strays, dead_ends[c - j]);
                work = work.plus(is_reached * finds_one, on_track[c - j]);
                dead_end =
                    dead_end.plus(1.0, Self::of_walk(&size, j, 1.0, strays)).plus(strays, dead_ends[c - j]).finite();
                is_reached *= libm::exp(-genuine);
            }
            on_track.push(work.finite());
            dead_ends.push(dead_end);
        }
        on_track[size.c]
    }

    /// A `share` of the walk for the growths by j, all of which has so many `strays` among its candidates.
    fn of_walk(size: &ProblemSize, j: usize, share: f64, strays: f64) -> Self {
        let unit = size.unit_costs();
        let spaces = share * subspace_count(size.q, size.d, j);
        let per_candidate = 2.0 * ELIMINATION_SETUP + size.d as f64 * unit.product;
        let seconds = size.walk_cost(size.d - j, spaces).seconds + share * strays * per_candidate;
        Self { steps: 0.0, effort: spaces + share * strays, seconds }
    }

    /// Scales down work that no limit allows, so that its ratios stay numbers.
    fn finite(self) -> Self {
        Self::default().plus((1e30 / self.effort).min(1.0), self)
    }
}
