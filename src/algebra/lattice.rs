//! Short names for the subspaces of F_q^d, so that what depends on a span alone can be remembered.

use std::collections::HashMap;
use std::sync::{Arc, LazyLock, Mutex};

use rustc_hash::FxHashMap;

use super::{Field, Subspace, Vector, elements};

/// Names a subspace, until the lattice is cleared.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Span(u16);

impl Span {
    pub const ZERO: Self = Self(0);

    pub fn index(self) -> usize {
        self.0.into()
    }
}

/// Leaves room for the d² ≤ 1024 names that building one more span can take.
const MAX_SPANS: usize = 60_000;
const MAX_JOIN_BYTES: usize = 8 << 20;
/// Up to this many vectors in F_q^d, the whole lattice is worked out once.
const MAX_TABULATED_VECTORS: usize = 81;

/// A subspace as its reduced echelon basis: the basis of `parent`, then `last`.
#[derive(Clone, Copy)]
pub struct Node<E> {
    pub parent: Span,
    pub last: E,
    pub dim: usize,
}

pub enum Lattice<F: Field> {
    Small {
        field: F,
        d: usize,
        /// Every vector, by its `small_integer`.
        vectors: Vec<F::Element>,
        table: Arc<Table>,
    },
    Large(Explored<F>),
}

impl<F: Field> Lattice<F> {
    pub fn new(field: &F, d: usize) -> Self {
        type Tables = HashMap<(usize, usize), Arc<Table>>;
        static TABLES: LazyLock<Mutex<Tables>> = LazyLock::new(Mutex::default);
        if field.q().saturating_pow(d as u32) > MAX_TABULATED_VECTORS {
            return Self::Large(Explored::new(field.clone()));
        }
        let vectors: Vec<_> = elements(field, &(0..d).map(F::Element::unit).collect::<Vec<_>>()).collect();
        let mut tables = TABLES.lock().expect("nothing panics under this lock");
        let table = tables.entry((field.q(), d)).or_insert_with(|| Arc::new(Table::new(field, d, &vectors))).clone();
        Self::Small { field: field.clone(), d, vectors, table }
    }

    /// Drops every name if there are too many, and tells whether it did.
    #[inline]
    pub fn clear_if_full(&mut self) -> bool {
        let Self::Large(explored) = self else { return false };
        let is_full =
            explored.nodes.len() >= MAX_SPANS || explored.joins.len() * size_of::<F::Element>() >= MAX_JOIN_BYTES;
        if is_full {
            *explored = Explored::new(explored.field.clone());
        }
        is_full
    }

    #[inline]
    pub fn node(&self, span: Span) -> Node<F::Element> {
        match self {
            Self::Small { vectors, table, .. } => {
                let Node { parent, last, dim } = table.nodes[span.index()];
                Node { parent, last: vectors[usize::from(last)], dim }
            }
            Self::Large(explored) => explored.nodes[span.index()],
        }
    }

    /// The span of a reduced echelon basis in increasing order.
    pub fn name(&mut self, basis: &[F::Element]) -> Span {
        match self {
            Self::Small { .. } => basis.iter().fold(Span::ZERO, |span, row| self.join(span, row)),
            Self::Large(explored) => explored.name(basis),
        }
    }

    /// The span of `span` and one more vector.
    #[inline(always)]
    pub fn join(&mut self, span: Span, vector: &F::Element) -> Span {
        match self {
            Self::Small { field, d, vectors, table } => {
                table.joins[span.index() * vectors.len() + field.small_integer(vector, *d)]
            }
            Self::Large(explored) => explored.join(span, vector),
        }
    }
}

/// The subspaces and the joins met so far.
pub struct Explored<F: Field> {
    field: F,
    nodes: Vec<Node<F::Element>>,
    joins: FxHashMap<(Span, F::Element), Span>,
    scratch: Subspace<F::Element>,
}

impl<F: Field> Explored<F> {
    fn new(field: F) -> Self {
        let zero = Node { parent: Span::ZERO, last: F::Element::ZERO, dim: 0 };
        Self { field, nodes: vec![zero], joins: FxHashMap::default(), scratch: Subspace::default() }
    }

    fn name(&mut self, basis: &[F::Element]) -> Span {
        basis.iter().zip(1..).fold(Span::ZERO, |parent, (&last, dim)| {
            *self.joins.entry((parent, last)).or_insert_with(|| {
                self.nodes.push(Node { parent, last, dim });
                Span(self.nodes.len() as u16 - 1)
            })
        })
    }

    fn basis(&self, span: Span) -> impl Iterator<Item = F::Element> {
        let node = &self.nodes[span.index()];
        let ancestors = std::iter::successors(Some(node), |node| Some(&self.nodes[node.parent.index()]));
        ancestors.take(node.dim).map(|node| node.last)
    }

    #[inline(never)]
    fn join(&mut self, span: Span, vector: &F::Element) -> Span {
        if let Some(&known) = self.joins.get(&(span, *vector)) {
            return known;
        }
        let mut sum = std::mem::take(&mut self.scratch);
        sum.set_span(&self.field, self.basis(span).chain([*vector]));
        let joined = self.name(sum.basis());
        self.joins.insert((span, *vector), joined);
        self.scratch = sum;
        joined
    }
}

/// A whole lattice, with vectors as small integers so that every field over F_q can share it.
pub struct Table {
    nodes: Vec<Node<u8>>,
    /// A row for each span, with its join with each vector.
    joins: Vec<Span>,
}

impl Table {
    fn new<F: Field>(field: &F, d: usize, vectors: &[F::Element]) -> Self {
        let (mut explored, mut table) = (Explored::new(field.clone()), Self { nodes: Vec::new(), joins: Vec::new() });
        while let Some(&Node { parent, last, dim }) = explored.nodes.get(table.nodes.len()) {
            let span = Span(table.nodes.len() as u16);
            let members: Vec<_> = elements(field, &explored.basis(span).collect::<Vec<_>>()).collect();
            let mut row = vec![None; vectors.len()];
            for (index, vector) in vectors.iter().enumerate() {
                if row[index].is_none() {
                    // The whole coset has the same join.
                    let joined = Some(explored.join(span, vector));
                    members.iter().for_each(|member| row[field.small_integer(&field.add(member, vector), d)] = joined);
                }
            }
            table.nodes.push(Node { parent, last: field.small_integer(&last, d) as u8, dim });
            table.joins.extend(row.into_iter().flatten());
        }
        table
    }
}
