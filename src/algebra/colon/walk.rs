//! The walk over the subspaces V of A of one dimension, which finds their colon spaces without visiting every V.
//!
//! A **start** is the span V′ of the first rows of V's reduced echelon basis. Since (S : V) ⊆ (S : V′), the colon space of a
//! start decides what is done below it:
//! - If it is zero, every V below is skipped.
//! - If it has few lines, each is tested by itself: x lies in some (S : V) exactly when the residues of x·A modulo S have
//!   a rank of at most d − dim V.
//! - Otherwise the walk descends.
//!
//! The starts whose rows have the same leading positions are taken together. That gives the kernels whole batches, and
//! keeps the order of [`Subspaces`](crate::algebra::Subspaces).

use super::Colons;
use super::walk_buffers::Buffers;
use crate::algebra::field::linear_map::Extent;
use crate::algebra::field::plain;
use crate::algebra::{Field, Subspace, Vector, increment};

/// The most colon spaces that are computed in one batch.
const BATCH: usize = 64;
/// Testing a line takes about this many times less than the colon space of one more row.
const LINES_PER_ROW: u64 = 4;
/// With fewer rows that could follow a start, descending is always quicker than testing its lines.
const FEWEST_ROWS_TO_TEST: u64 = 6;

/// Whether the lines of a start's colon space are tested, when so many rows could follow the start.
pub fn tests_lines(lines: u64, next_rows: u64) -> bool {
    next_rows >= FEWEST_ROWS_TO_TEST && lines <= next_rows.saturating_mul(LINES_PER_ROW)
}

/// Made by [`Colons::by_all`] and [`Colons::union_by_all`].
pub struct ColonWalk<'a, F: Field> {
    colons: &'a mut Colons<F>,
    /// dim V
    dim: usize,
    /// The walk works modulo this space, which lies in every colon space. `None` if only their union is wanted.
    known: Option<&'a Subspace<F::Element>>,
    /// The next start to compute: which start it extends, its last row, and the place of that row among its like.
    parent: usize,
    row: F::Element,
    row_index: u64,
    /// How many V come before all those whose first rows have the present leading positions.
    passed: u64,
    /// How many V the visits so far have covered.
    covered: u64,
}

/// One stop of a walk.
pub struct Visit<'a, E> {
    /// How many V it covers. All but the last have no element beyond the known space.
    pub subspaces: u64,
    /// A basis of the last one's colon space, as residues modulo the known space. It may be empty.
    pub basis: &'a [E],
}

impl<'a, F: Field> ColonWalk<'a, F> {
    /// `dim` is from 1 to d.
    fn new(colons: &'a mut Colons<F>, dim: usize, known: Option<&'a Subspace<F::Element>>) -> Self {
        colons.walk.leads.clear();
        colons.walk.ready.clear();
        let mut walk =
            Self { colons, dim, known, parent: 0, row: F::Element::ZERO, row_index: 0, passed: 0, covered: 0 };
        walk.begin_row(0);
        walk
    }

    /// The next visit. A long stretch with nothing to find is several empty ones, so that the caller can give up.
    pub fn advance(&mut self) -> Option<Visit<'_, F::Element>> {
        while self.colons.walk.ready.is_empty() {
            let rows = self.colons.walk.leads.len();
            if rows == 0 {
                return None;
            } else if self.parent < self.colons.walk.levels[rows - 1].alive.len() {
                self.compute_batch();
            } else {
                self.move_on();
            }
        }
        let (covered, extent) = self.colons.walk.ready.pop_front()?;
        let subspaces = covered - std::mem::replace(&mut self.covered, covered);
        Some(Visit { subspaces, basis: &self.colons.walk.found[extent.range()] })
    }

    pub fn colons(&self) -> &Colons<F> {
        self.colons
    }

    /// Turns to the starts that add a row with this leading position to the live ones.
    fn begin_row(&mut self, lead: usize) {
        let q = self.colons.field.q();
        let Buffers { leads, free_positions, levels, .. } = &mut self.colons.walk;
        free_positions.clear();
        free_positions.extend((0..lead).filter(|position| !leads.contains(position)));
        let count = levels[leads.len()].count.saturating_mul(power(q, free_positions.len()));
        leads.push(lead);
        let level = &mut levels[leads.len()];
        level.count = count;
        level.alive.clear();
        level.bases.clear();
        self.parent = 0;
        self.row = F::Element::unit(lead);
        self.row_index = 0;
    }

    /// Goes on from a level that is complete: down if any of its starts is alive, and otherwise to the next leads.
    fn move_on(&mut self) {
        let d = self.colons.basis_of_a.len();
        let rows = self.colons.walk.leads.len();
        let lead = self.colons.walk.leads[rows - 1];
        let level = &self.colons.walk.levels[rows];
        if !level.alive.is_empty() {
            return self.begin_row(lead + 1);
        }
        let below_each = completions(self.colons.field.q(), lead + 1 - rows, d - lead - 1, self.dim - rows);
        self.passed = self.passed.saturating_add(level.count.saturating_mul(below_each));
        self.colons.walk.ready.push_back((self.passed, Extent::default()));
        while let Some(lead) = self.colons.walk.leads.pop() {
            let rows_left = self.dim - self.colons.walk.leads.len();
            if lead + rows_left < d {
                return self.begin_row(lead + 1);
            }
        }
    }

    /// Computes the colon spaces of the next starts, and sorts them into the dead, the tested and the live.
    fn compute_batch(&mut self) {
        self.list_batch();
        let rows = self.colons.walk.leads.len();
        self.colons.walk.found.clear();
        self.colons.compute_starts(rows, self.known);
        if rows == self.dim {
            return self.report_batch();
        }
        let q = self.colons.field.q();
        let least_free = self.colons.walk.free_positions.len();
        let next_rows = (least_free..=self.colons.basis_of_a.len() - self.dim)
            .map(|free| power(q, free))
            .fold(0, u64::saturating_add);
        for place in 0..self.colons.walk.indices.len() {
            let space = self.colons.restrictions.spaces[place];
            let dim = space.range().len();
            let is_tested = next_rows >= FEWEST_ROWS_TO_TEST && tests_lines(power(q, dim) / (q as u64 - 1), next_rows);
            if dim > 0 && (!is_tested || self.survives_testing(space)) {
                let index = self.colons.walk.indices[place];
                self.colons.walk.levels[rows].alive.push((index, space));
            }
        }
    }

    /// Sets up the restrictions of the next batch of starts.
    fn list_batch(&mut self) {
        let Colons { field, basis_of_a, restrictions, scratch: rows, walk, .. } = &mut *self.colons;
        let parents = &walk.levels[walk.leads.len() - 1].alive;
        let rows_per_parent = power(field.q(), walk.free_positions.len());
        rows.clear();
        restrictions.spaces.clear();
        walk.indices.clear();
        while rows.len() < BATCH
            && let Some(&(parent_index, space)) = parents.get(self.parent)
        {
            rows.push(self.row);
            restrictions.spaces.push(space);
            walk.indices.push(parent_index.saturating_mul(rows_per_parent).saturating_add(self.row_index));
            self.row_index += 1;
            if !increment(&mut self.row, walk.free_positions.iter().copied(), field.q()) {
                self.parent += 1;
                self.row_index = 0;
            }
        }
        restrictions.factors.clear();
        field.combine(basis_of_a, rows, &mut restrictions.factors);
    }

    /// Makes a visit of each whole V of the batch that has a colon space, and of the last.
    fn report_batch(&mut self) {
        let Buffers { levels, indices, ready, found, .. } = &mut self.colons.walk;
        std::mem::swap(found, &mut levels[self.dim].bases);
        for (place, (index, &space)) in indices.iter().zip(&self.colons.restrictions.spaces).enumerate() {
            if !space.range().is_empty() || place + 1 == indices.len() {
                ready.push_back((self.passed.saturating_add(*index).saturating_add(1), space));
            }
        }
    }

    /// Tests each line of a start's colon space, and tells whether the walk must still descend from the start. Where only
    /// the union is wanted it never must, since each line that passes is a visit by itself.
    fn survives_testing(&mut self, space: Extent) -> bool {
        let width = self.colons.list_elements_with_residues(space);
        let Colons { field, basis_of_a, scratch, walk, .. } = &mut *self.colons;
        let most_rank = basis_of_a.len() - self.dim;
        let Buffers { tested, ready, found, .. } = walk;
        field.vectorize(
            #[inline(always)]
            |field| {
                // The elements whose last nonzero coefficient is 1 are one on each line.
                for first in (0..space.range().len()).map(|top| field.q().pow(top as u32)) {
                    for entry in tested[first * width..2 * first * width].chunks(width) {
                        entry[1..].clone_into(scratch);
                        plain::eliminate(field, scratch);
                        if scratch.len() > most_rank {
                            continue;
                        } else if self.known.is_some() {
                            return true;
                        }
                        ready.push_back((self.passed, Extent::new(found.len()..found.len() + 1)));
                        found.push(entry[0]);
                    }
                }
                false
            },
        )
    }
}

impl<F: Field> Colons<F> {
    /// The colon spaces by every subspace of A of dimension `dim`, in the order of [`Subspaces`](crate::algebra::Subspaces), modulo a
    /// `known` subspace of (S : A).
    pub fn by_all<'a>(&'a mut self, dim: usize, known: &'a Subspace<F::Element>) -> ColonWalk<'a, F> {
        ColonWalk::new(self, dim, Some(known))
    }

    /// Some spaces whose union is that of the colon spaces by every subspace of A of dimension `dim`.
    pub fn union_by_all(&mut self, dim: usize) -> ColonWalk<'_, F> {
        ColonWalk::new(self, dim, None)
    }

    /// Solves the listed restrictions, for starts of so many rows. Their spaces then lie in the bases of that level.
    fn compute_starts(&mut self, rows: usize, known: Option<&Subspace<F::Element>>) {
        let Self { field, basis_of_s, modulo_s, restrictions, scratch, walk, .. } = self;
        let [parents, starts] = &mut walk.levels[rows - 1..=rows] else { unreachable!("two were taken") };
        if rows > 1 {
            return field.restrict(modulo_s, restrictions, &parents.bases, &mut starts.bases, scratch);
        }
        super::divide(field, basis_of_s, restrictions, &mut starts.bases, scratch);
        let Some(known) = known.filter(|known| known.dim() > 0) else { return };
        for space in &mut restrictions.spaces {
            let start = space.range().start;
            scratch.clear();
            scratch.extend(starts.bases[space.range()].iter().map(|x| known.residue(field, x)));
            field.eliminate(scratch);
            *space = Extent::new(start..start + scratch.len());
            starts.bases[space.range()].copy_from_slice(scratch);
        }
    }

    /// Lists the elements x of a start's colon space in the order of their coefficients, up to the last line. Each is
    /// followed by the residues of x·α for the α at which no row of the start leads; those span the others too. Gives the
    /// length of one such entry.
    fn list_elements_with_residues(&mut self, space: Extent) -> usize {
        let Self { field, basis_of_a, modulo_s, scratch: residues, walk, .. } = self;
        let Buffers { leads, levels, other_alphas, tested, .. } = walk;
        let basis = &levels[leads.len()].bases[space.range()];
        other_alphas.clear();
        other_alphas.extend(
            (0..basis_of_a.len()).filter(|position| !leads.contains(position)).map(|position| basis_of_a[position]),
        );
        residues.clear();
        basis.iter().for_each(|x| field.mul_all(x, other_alphas, residues));
        field.apply(modulo_s, residues);

        let width = 1 + other_alphas.len();
        tested.clear();
        tested.resize(width, F::Element::ZERO);
        field.vectorize(
            #[inline(always)]
            |field| {
                for (index, (x, residues)) in basis.iter().zip(residues.chunks(width - 1)).enumerate() {
                    let earlier = tested.len();
                    let last_digit = if index + 1 == basis.len() { 1 } else { field.q() - 1 };
                    for digit in 1..=last_digit {
                        tested.extend_from_within(..earlier);
                        for entry in tested[digit * earlier..].chunks_mut(width) {
                            field.add_scaled(&mut entry[0], digit as u8, x);
                            for (sum, residue) in entry[1..].iter_mut().zip(residues) {
                                field.add_scaled(sum, digit as u8, residue);
                            }
                        }
                    }
                }
            },
        );
        width
    }
}

/// q^`exponent`, or the largest number if that is more. No walk gets so far.
fn power(q: usize, exponent: usize) -> u64 {
    match q {
        2 => 1u64.checked_shl(exponent as u32).unwrap_or(u64::MAX),
        _ => (q as u64).saturating_pow(exponent as u32),
    }
}

/// In how many ways `rows` more rows can complete a start, if they may lead at `positions` places, below which there are
/// `free` places at which no row leads: q^(free·rows) times the Gaussian binomial [positions rows].
fn completions(q: usize, free: usize, positions: usize, rows: usize) -> u64 {
    const MOST_ROWS: usize = u64::BITS as usize;
    let smaller = rows.min(positions - rows);
    if smaller == 0 {
        return power(q, free * rows);
    } else if smaller >= MOST_ROWS {
        return u64::MAX;
    }
    // Pascal's rule for Gaussian binomials, on one row of the triangle: [n k] = [n−1 k−1] + q^k·[n−1 k].
    let mut binomials = [0u64; MOST_ROWS];
    binomials[0] = 1;
    for _ in 0..positions {
        for k in (1..=smaller).rev() {
            binomials[k] = binomials[k - 1].saturating_add(power(q, k).saturating_mul(binomials[k]));
        }
    }
    power(q, free * rows).saturating_mul(binomials[smaller])
}
