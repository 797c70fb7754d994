//! Short names for the subspaces of F_q^d, so that what depends on a span alone can be remembered.

use std::collections::HashMap;
use std::sync::{Arc, LazyLock, Mutex};

use rustc_hash::FxHashMap;

use crate::algebra::{Field, Subspace, Vector, elements};
use crate::keyword::keyword_enum;
use crate::random::Stream;

const MAX_JOIN_BYTES: usize = 8 << 20;
/// Up to this many vectors in F_q^d, the whole lattice is worked out once. A set of them is one word.
const MAX_TABULATED_VECTORS: usize = 64;

keyword_enum! {
    /// How several nonzero vectors are drawn.
    pub enum Draw {
        /// No two are equal.
        Distinct = "distinct",
        Replacement = "replacement",
        /// They are linearly independent.
        Independent = "independent",
    }
}

impl Draw {
    /// How many vectors can be drawn from a space of dimension `d`.
    pub fn most(self, q: usize, d: usize) -> usize {
        match self {
            Self::Distinct => q.saturating_pow(d as u32) - 1,
            Self::Replacement => usize::MAX,
            Self::Independent => d,
        }
    }

    /// The least dimension that `count` drawn vectors can span.
    pub fn least_rank(self, q: usize, count: usize) -> usize {
        (1..).find(|&dim| self.most(q, dim) >= count).expect("some space is large enough")
    }

    /// The chance that `count` drawn vectors all lie in a given subspace of dimension `dim`, in a space of dimension
    /// `d`.
    pub fn chance_within(self, q: usize, count: usize, dim: usize, d: usize) -> f64 {
        let size = |dim: usize| libm::pow(q as f64, dim as f64);
        let excluded = |drawn: usize| match self {
            Self::Distinct => 1.0 + drawn as f64,
            Self::Replacement => 1.0,
            Self::Independent => size(drawn),
        };
        (0..count).map(|drawn| (size(dim) - excluded(drawn)).max(0.0) / (size(d) - excluded(drawn))).product()
    }
}

/// The name of a subspace, which holds until the lattice is cleared.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Span(u32);

impl Span {
    pub const ZERO: Self = Self(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A subspace as its reduced echelon basis: the basis of `parent`, then one last row.
#[derive(Clone, Copy)]
pub struct Node {
    pub parent: Span,
    /// The last row, as an index into `Lattice::rows`.
    last: u32,
    dim: u32,
}

impl Node {
    pub fn dim(self) -> usize {
        self.dim as usize
    }
}

/// The subspaces and the joins met so far, or all of them if they are few.
pub struct Lattice<F: Field> {
    field: F,
    d: usize,
    /// With a table, every vector by its `small_integer`. Without a table, the last row of each node.
    rows: Vec<F::Element>,
    table: Option<Arc<Table>>,
    nodes: Vec<Node>,
    joins: FxHashMap<(Span, F::Element), Span>,
    scratch: Subspace<F::Element>,
    drawn: Vec<F::Element>,
}

/// A whole lattice. It holds vectors as small integers, so every field over F_q can share it.
struct Table {
    nodes: Vec<Node>,
    /// A row for each span, with its join with each vector.
    joins: Vec<[u16; MAX_TABULATED_VECTORS]>,
}

impl Table {
    /// As `Lattice::draw_span`, with no branch on a vector that is rejected: joining it changes nothing.
    #[inline(always)]
    fn draw_spans<F: Field>(
        &self,
        field: &F,
        d: usize,
        count: usize,
        draw: Draw,
        stream: &mut Stream,
        spans: &mut [Span],
    ) {
        // The clamp changes nothing, and tells the compiler that a vector is a few bits.
        let joins = &self.joins[..];
        let d = d.clamp(1, MAX_TABULATED_VECTORS.ilog2() as usize);
        for slot in spans {
            let mut span = 0;
            let mut missing = count;
            let mut allowed = !1u64;
            stream.renew_spare();
            // Spans are named in order of dimension, so the whole space is the last.
            while missing > 0 && span < joins.len() - 1 {
                let vector = field.small_integer(&field.random_vector(stream, d), d) % MAX_TABULATED_VECTORS;
                let before = span;
                span = joins[span][vector].into();
                missing -= if draw == Draw::Independent {
                    usize::from(span != before)
                } else {
                    (allowed >> vector & 1) as usize
                };
                allowed &= !(u64::from(draw == Draw::Distinct) << vector);
            }
            *slot = Span(span as u32);
        }
    }
}

impl<F: Field> Lattice<F> {
    pub fn new(field: &F, d: usize) -> Self {
        type Tables = HashMap<(usize, usize), Arc<Table>>;
        static TABLES: LazyLock<Mutex<Tables>> = LazyLock::new(Mutex::default);
        let mut lattice = Self::unexplored(field, d);
        if field.q().saturating_pow(d as u32) <= MAX_TABULATED_VECTORS {
            lattice.rows = elements(field, &(0..d).map(F::Element::unit).collect::<Vec<_>>()).collect();
            let tabulate = || Arc::new(Self::unexplored(field, d).tabulate(&lattice.rows));
            let mut tables = TABLES.lock().expect("nothing panics under this lock");
            lattice.table = Some(tables.entry((field.q(), d)).or_insert_with(tabulate).clone());
        }
        lattice
    }

    fn unexplored(field: &F, d: usize) -> Self {
        Self {
            field: field.clone(),
            d,
            rows: vec![F::Element::ZERO],
            table: None,
            nodes: vec![Node { parent: Span::ZERO, last: 0, dim: 0 }],
            joins: FxHashMap::default(),
            scratch: Subspace::default(),
            drawn: Vec::new(),
        }
    }

    fn tabulate(mut self, vectors: &[F::Element]) -> Table {
        let field = self.field.clone();
        let d = self.d;
        let mut table = Table { nodes: Vec::new(), joins: Vec::new() };
        while let Some(&node) = self.nodes.get(table.nodes.len()) {
            let span = Span(table.nodes.len() as u32);
            let members: Vec<_> = elements(&field, &self.basis(span).collect::<Vec<_>>()).collect();
            let mut row = [None; MAX_TABULATED_VECTORS];
            for (index, vector) in vectors.iter().enumerate() {
                if row[index].is_none() {
                    // The whole coset has the same join.
                    let joined = Some(self.join(span, vector).0 as u16);
                    members.iter().for_each(|member| row[field.small_integer(&field.add(member, vector), d)] = joined);
                }
            }
            table.nodes.push(Node { last: field.small_integer(&self.last_row(node), d) as u32, ..node });
            table.joins.push(row.map(Option::unwrap_or_default));
        }
        table
    }

    /// Drops the names of all spans if there are too many, and tells whether it did.
    #[inline]
    pub fn clear_if_full(&mut self) -> bool {
        let is_full = self.joins.len() * (size_of::<F::Element>() + 24) >= MAX_JOIN_BYTES;
        if is_full {
            *self = Self::unexplored(&self.field, self.d);
        }
        is_full
    }

    /// The node of each span, by its index.
    #[inline]
    pub fn nodes(&self) -> &[Node] {
        self.table.as_ref().map_or(&self.nodes, |table| &table.nodes)
    }

    #[inline]
    pub fn last_row(&self, node: Node) -> F::Element {
        self.rows[node.last as usize]
    }

    /// The span of a reduced echelon basis in increasing order.
    pub fn name(&mut self, basis: &[F::Element]) -> Span {
        basis.iter().zip(1..).fold(Span::ZERO, |parent, (row, dim)| match &self.table {
            Some(table) => Span(table.joins[parent.index()][self.field.small_integer(row, self.d)].into()),
            None => *self.joins.entry((parent, *row)).or_insert_with(|| {
                self.nodes.push(Node { parent, last: self.rows.len() as u32, dim });
                self.rows.push(*row);
                Span(self.nodes.len() as u32 - 1)
            }),
        })
    }

    /// Makes each of `spans` the span of `count` nonzero vectors. A draw ends early once it spans everything.
    pub fn draw_spans(&mut self, count: usize, draw: Draw, stream: &mut Stream, spans: &mut [Span]) {
        let Some(table) = &self.table else { return spans.fill_with(|| self.draw_span(count, draw, stream)) };
        // Each rule gets a loop of its own, so that only one has to wait for the table to know when to stop.
        self.field.vectorize(
            #[inline(always)]
            |field| match draw {
                Draw::Distinct => table.draw_spans(field, self.d, count, Draw::Distinct, stream, spans),
                Draw::Replacement => table.draw_spans(field, self.d, count, Draw::Replacement, stream, spans),
                Draw::Independent => table.draw_spans(field, self.d, count, Draw::Independent, stream, spans),
            },
        );
    }

    fn draw_span(&mut self, count: usize, draw: Draw, stream: &mut Stream) -> Span {
        let mut span = Span::ZERO;
        self.drawn.clear();
        stream.renew_spare();
        while self.drawn.len() < count && self.nodes[span.index()].dim() < self.d {
            let vector = self.field.random_vector(stream, self.d);
            let joined = self.join(span, &vector);
            let counts = match draw {
                Draw::Distinct => !vector.is_zero() && !self.drawn.contains(&vector),
                Draw::Replacement => !vector.is_zero(),
                Draw::Independent => joined != span,
            };
            self.drawn.extend(counts.then_some(vector));
            span = joined;
        }
        span
    }

    /// The span of `span` and one more vector, without a table.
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

    fn basis(&self, span: Span) -> impl Iterator<Item = F::Element> {
        let node = self.nodes[span.index()];
        let ancestors = std::iter::successors(Some(node), |node| Some(self.nodes[node.parent.index()]));
        ancestors.take(node.dim()).map(|node| self.last_row(node))
    }
}
