//! The memory of a walk over subspaces, which `Colons` keeps from one walk to the next.

use std::collections::VecDeque;

use crate::algebra::field::linear_map::Extent;

/// The memory of a walk, which the next one reuses.
pub struct Buffers<E> {
    /// The leading positions of the rows of the starts that are being computed. It is empty once the walk has ended.
    pub leads: Vec<usize>,
    /// The positions below the last lead at which a row may have any digit.
    pub free_positions: Vec<usize>,
    /// For each number of rows from 0, the starts with those leads that are still alive.
    pub levels: Vec<Level<E>>,
    /// The index of each start of the present batch.
    pub indices: Vec<u64>,
    /// The visits that are ready: how many V are covered after each, and where its basis lies in `found`.
    pub ready: VecDeque<(u64, Extent)>,
    pub found: Vec<E>,
    /// The elements of A's basis at which no row of a start leads.
    pub other_alphas: Vec<E>,
    /// Each element of a colon space that is being tested, followed by its residues.
    pub tested: Vec<E>,
}

/// The starts that have the same number of rows, with the same leading positions.
pub struct Level<E> {
    /// How many starts have these leads, alive or not.
    pub count: u64,
    /// Each live start's index among them, and where the basis of its colon space lies in `bases`.
    pub alive: Vec<(u64, Extent)>,
    pub bases: Vec<E>,
}

impl<E> Buffers<E> {
    pub fn new(d: usize) -> Self {
        let level = |_| Level { count: 1, alive: Vec::new(), bases: Vec::new() };
        let mut levels: Vec<_> = (0..=d).map(level).collect();
        levels[0].alive.push((0, Extent::default()));
        Self {
            leads: Vec::new(),
            free_positions: Vec::new(),
            levels,
            indices: Vec::new(),
            ready: VecDeque::new(),
            found: Vec::new(),
            other_alphas: Vec::new(),
            tested: Vec::new(),
        }
    }
}
