//! Colon spaces (S : V) = { x : x·V ⊆ S }, for one S and many subspaces V of one space A.
//!
//! V is given by coordinates on the basis of A, and its colon space is built up along its echelon basis:
//! - (S : ⟨a⟩) is S·a⁻¹.
//! - (S : V′ + ⟨a⟩) is the kernel of x ↦ a·x mod S on (S : V′), which is small once V′ is a plane.
//!
//! Many V start with the same V′. So a space that is asked for by itself is remembered until S changes, and a walk over all
//! the V of one dimension computes each V′ once.

mod annihilator;
mod lattice;
mod walk;
mod walk_buffers;

pub use lattice::Draw;
pub use walk::{ColonWalk, tests_lines};

use crate::algebra::field::linear_map::{Extent, LinearMap, Restrictions};
use crate::algebra::{Field, Subspace, Vector};
use crate::random::Stream;
use annihilator::Annihilators;
use lattice::{Lattice, Span};

/// The remembered spaces are dropped when they hold this many bytes.
const MAX_REMEMBERED_BYTES: usize = 16 << 20;
/// The most random V whose colon spaces are computed ahead.
const MAX_QUEUED: usize = 48;
/// Annihilators are the quicker way to (S : A) while A·S^⊥ has at most this many generators for each dimension of the field.
const MAX_GENERATORS_PER_DIMENSION: f32 = 1.6;

/// The colon spaces of one S by the subspaces of one A, with the buffers to find them.
pub struct Colons<F: Field> {
    field: F,
    lattice: Lattice<F>,
    basis_of_a: Vec<F::Element>,
    basis_of_s: Vec<F::Element>,
    modulo_s: LinearMap<F::Element>,

    /// For each dimension of V, the bases of the colon spaces found so far, end to end.
    bases: Vec<Vec<F::Element>>,
    /// Where in `bases` each span's colon space lies. An entry counts only while it has the present `epoch`.
    places: Vec<Place>,
    epoch: u32,
    /// For each dimension, the spans whose colon space is asked for.
    wanted: Vec<Vec<Span>>,

    /// The V that a `RandomColons` has worked out ahead, the next one last.
    queue: Vec<Span>,
    /// How many V have left the queue for this S, and about how many for the earlier ones.
    served: usize,
    usually_served: f32,

    walk: walk_buffers::Buffers<F::Element>,
    restrictions: Restrictions<F::Element>,
    scratch: Vec<F::Element>,
    annihilators: Annihilators<F>,
    conditions: Subspace<F::Element>,
}

#[derive(Clone, Copy, Default)]
struct Place {
    epoch: u32,
    dim: u32,
    extent: Extent,
}

impl<F: Field> Colons<F> {
    /// Makes the buffers for spaces A of dimension `d`.
    pub fn new(field: &F, d: usize) -> Self {
        let mut bases = vec![Vec::new(); d + 1];
        bases[0].extend((0..field.degree()).map(F::Element::unit));
        Self {
            field: field.clone(),
            lattice: Lattice::new(field, d),
            basis_of_a: Vec::new(),
            basis_of_s: Vec::new(),
            modulo_s: LinearMap::default(),
            bases,
            places: vec![Place { epoch: 0, dim: 0, extent: Extent::new(0..field.degree()) }],
            epoch: 1,
            wanted: vec![Vec::new(); d + 1],
            queue: Vec::new(),
            served: 0,
            usually_served: 0.0,
            walk: walk_buffers::Buffers::new(d),
            restrictions: Restrictions { factors: Vec::new(), spaces: Vec::new() },
            scratch: Vec::new(),
            annihilators: Annihilators::new(field),
            conditions: Subspace::default(),
        }
    }

    /// A basis of (`s` : `a`), for whoever needs no other colon space of `s`.
    pub fn only(&mut self, s: &Subspace<F::Element>, a: &Subspace<F::Element>) -> &[F::Element] {
        let m = self.field.degree();
        if (a.dim() * (m - s.dim())) as f32 > MAX_GENERATORS_PER_DIMENSION * m as f32 {
            self.set(s, a);
            return self.by_whole();
        }
        self.conditions.clear();
        self.conditions.extend_by_products(&self.field, a.basis(), self.annihilators.of(s));
        self.annihilators.of(&self.conditions)
    }

    /// Turns to the colon spaces of `s` by subspaces of `a`.
    pub fn set(&mut self, s: &Subspace<F::Element>, a: &Subspace<F::Element>) {
        s.projection(&self.field, &mut self.modulo_s.rows);
        self.start(s.basis(), a.basis());
    }

    /// Turns to the S of `smaller` enlarged by `added`, a space of its residues, reusing its projection.
    pub fn set_enlarged(&mut self, smaller: &Self, added: &Subspace<F::Element>) {
        added.projection(&self.field, &mut self.scratch);
        self.modulo_s.rows.clear();
        self.field.combine(&self.scratch, &smaller.modulo_s.rows, &mut self.modulo_s.rows);
        self.start(&smaller.basis_of_s, &smaller.basis_of_a);
        self.basis_of_s.extend_from_slice(added.basis());
    }

    fn start(&mut self, basis_of_s: &[F::Element], basis_of_a: &[F::Element]) {
        self.field.compile(&mut self.modulo_s);
        basis_of_s.clone_into(&mut self.basis_of_s);
        basis_of_a.clone_into(&mut self.basis_of_a);
        self.usually_served += (std::mem::take(&mut self.served) as f32 - self.usually_served) / 16.0;
        self.forget();
    }

    /// Writes the residues modulo S of α·x, for each α of A's basis. They span what x·A adds to S.
    pub fn residues(&self, x: &F::Element, residues: &mut Vec<F::Element>) {
        residues.clear();
        self.field.mul_all(x, &self.basis_of_a, residues);
        self.field.apply(&self.modulo_s, residues);
    }

    /// A basis of (S : A).
    pub fn by_whole(&mut self) -> &[F::Element] {
        self.make_room();
        let span = self.lattice.name(&self.bases[0][..self.basis_of_a.len()]);
        self.by_span(span)
    }

    /// A basis of (S : V), where V has this reduced echelon basis of coordinates, in increasing order.
    pub fn by_echelon(&mut self, coordinates: &[F::Element]) -> &[F::Element] {
        self.make_room();
        let span = self.lattice.name(coordinates);
        self.by_span(span)
    }

    /// The colon spaces by the spans of `count` random nonzero elements of A, without end. It reads ahead, and
    /// so keeps the stream.
    pub fn by_random(&mut self, count: usize, draw: Draw, stream: Stream) -> RandomColons<'_, F> {
        self.queue.clear();
        RandomColons { colons: self, count, draw, stream }
    }

    /// The place of the next queued V. When the queue is empty, `fill` adds as many as the field computes well together.
    #[inline]
    fn next_in_queue(&mut self, fill: impl FnOnce(&mut Lattice<F>, &mut Vec<Span>, usize)) -> Option<Place> {
        if self.queue.is_empty() {
            self.make_room();
            let length = self.lookahead();
            fill(&mut self.lattice, &mut self.queue, length);
            self.queue.reverse();
            self.queue.iter().for_each(|&span| self.wanted[self.lattice.nodes()[span.index()].dim()].push(span));
            self.compute_wanted();
        }
        self.served += 1;
        Some(self.places[self.queue.pop()?.index()])
    }

    /// How many spans to draw at once: about what a problem needs, and more where lanes would idle. Later batches are
    /// smaller, to waste less.
    fn lookahead(&self) -> usize {
        let lanes = self.field.restriction_lanes();
        let first = self.usually_served as usize * (lanes + 4) / 8;
        if lanes > 1 { first.saturating_sub(self.served).max(first / 3).clamp(1, MAX_QUEUED) } else { 1 }
    }

    fn by_span(&mut self, span: Span) -> &[F::Element] {
        self.wanted[self.lattice.nodes()[span.index()].dim()].push(span);
        self.compute_wanted();
        self.basis(self.places[span.index()])
    }

    #[inline]
    fn basis(&self, place: Place) -> &[F::Element] {
        &self.bases[place.dim as usize][place.extent.range()]
    }

    /// Computes the wanted spaces and those that they are built from, a whole dimension at a time.
    fn compute_wanted(&mut self) {
        self.keep_missing();
        for dim in 1..self.wanted.len() {
            if self.wanted[dim].is_empty() {
                continue;
            }
            let nodes = self.lattice.nodes();
            let Restrictions { factors, spaces } = &mut self.restrictions;
            spaces.resize(self.wanted[dim].len(), Extent::default());
            self.scratch.resize(spaces.len(), F::Element::ZERO);
            for ((span, space), last_row) in self.wanted[dim].iter().zip(spaces).zip(&mut self.scratch) {
                let node = nodes[span.index()];
                *space = self.places[node.parent.index()].extent;
                *last_row = self.lattice.last_row(node);
            }
            factors.clear();
            self.field.combine(&self.basis_of_a, &self.scratch, factors);

            if dim == 1 {
                divide(&self.field, &self.basis_of_s, &mut self.restrictions, &mut self.bases[1], &mut self.scratch);
            } else {
                let (smaller, larger) = self.bases.split_at_mut(dim);
                self.field.restrict(
                    &self.modulo_s,
                    &mut self.restrictions,
                    &smaller[dim - 1],
                    &mut larger[0],
                    &mut self.scratch,
                );
            }
            for (span, &extent) in self.wanted[dim].iter().zip(&self.restrictions.spaces) {
                self.places[span.index()] = Place { epoch: self.epoch, dim: dim as u32, extent };
            }
            self.wanted[dim].clear();
        }
        self.wanted[0].clear();
    }

    /// Drops the wanted spans that are known or repeated, and adds the parents of the others.
    fn keep_missing(&mut self) {
        let nodes = self.lattice.nodes();
        self.places.resize(nodes.len(), Place::default());
        for dim in (1..self.wanted.len()).rev() {
            let [parents, spans] = &mut self.wanted[dim - 1..=dim] else { unreachable!("two were taken") };
            // The CPU cannot predict which spans are known, so this is `retain` without its branch.
            let mut kept = 0;
            for index in 0..spans.len() {
                let span = spans[index];
                spans[kept] = span;
                kept += usize::from(std::mem::replace(&mut self.places[span.index()].epoch, self.epoch) != self.epoch);
            }
            spans.truncate(kept);
            parents.extend(spans.iter().map(|span| nodes[span.index()].parent));
        }
    }

    /// Drops remembered spaces to bound the memory. Spans may be renamed, so no `Span` is held across this call.
    #[inline]
    fn make_room(&mut self) {
        let bytes: usize = self.bases.iter().map(|bases| size_of_val(&bases[..])).sum();
        if self.lattice.clear_if_full() || bytes > MAX_REMEMBERED_BYTES {
            self.forget();
        }
    }

    fn forget(&mut self) {
        if self.epoch == u32::MAX {
            self.places.truncate(1);
        }
        self.epoch = self.epoch % u32::MAX + 1;
        self.bases[1..].iter_mut().for_each(Vec::clear);
    }
}

/// Appends S·a⁻¹ to `quotients` for the factor a of each restriction, with one inversion for all (Montgomery's trick).
fn divide<F: Field>(
    field: &F,
    basis_of_s: &[F::Element],
    Restrictions { factors, spaces }: &mut Restrictions<F::Element>,
    quotients: &mut Vec<F::Element>,
    partial_products: &mut Vec<F::Element>,
) {
    partial_products.clear();
    let total = factors[1..].iter().fold(factors[0], |product, factor| {
        partial_products.push(product);
        field.mul(&product, factor)
    });
    let mut inverse_of_product = field.inverse(&total);
    for (factor, space) in factors.iter().zip(spaces).rev() {
        let mut inverse = inverse_of_product;
        if let Some(earlier) = partial_products.pop() {
            inverse = field.mul(&inverse_of_product, &earlier);
            inverse_of_product = field.mul(&inverse_of_product, factor);
        }
        *space = Extent::new(quotients.len()..quotients.len() + basis_of_s.len());
        field.mul_all(&inverse, basis_of_s, quotients);
    }
}

/// The colon spaces of `Colons::by_random`. Working ahead is safe, because this holds the `Colons`.
pub struct RandomColons<'a, F: Field> {
    colons: &'a mut Colons<F>,
    count: usize,
    draw: Draw,
    stream: Stream,
}

impl<F: Field> RandomColons<'_, F> {
    /// The dimension of the next V, and a basis of (S : V).
    #[inline]
    pub fn advance(&mut self) -> (usize, &[F::Element]) {
        let place = self.colons.next_in_queue(|lattice, queue, length| {
            queue.resize(length, Span::ZERO);
            lattice.draw_spans(self.count, self.draw, &mut self.stream, queue);
        });
        place.map(|place| (place.dim as usize, self.colons.basis(place))).expect("draws never run out")
    }
}
