//! What each released version does, as named rules. No other module compares versions.
//!
//! A results folder has two. Its format version is that of its files, and rises whenever they are written again. Each of
//! its jobs has a stream version, which it keeps for good.

/// How a seed becomes strata, instances and the questions to a decoder. A job keeps the version that it was started with,
/// through resuming, merging and replaying. To change any of those things, add a variant and a rule.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub enum StreamVersion {
    /// Jobs that were started under format versions 1 and 2.
    V1 = 1,
    V2 = 2,
}

/// The ways in which stream versions differ.
#[derive(Clone, Copy, Debug)]
pub struct StreamRules {
    /// A planted point has every family of stacked cores, and not only the diagonal ones.
    pub plants_stacked_cores: bool,
    /// A stratum that could hardly change the result gets fewer trials than the others.
    pub has_minor_strata: bool,
    /// A stratum is negligible beside the ceiling for degenerate products, and not beside their whole weight.
    pub prunes_by_ceiling: bool,
    /// Strays that are not planted are still bounded by their weight.
    pub bounds_unplanted_strays: bool,
    /// A stratified point takes certain failures from their proof, and not from a count.
    pub stratified_knows_certain_failures: bool,
    /// A short syndrome that was drawn from a model is exported with a real code.
    pub fits_codes_to_short_syndromes: bool,
    /// An external decoder's point has the spec's t, and its questions too.
    pub tells_t_to_external_decoders: bool,
}

impl StreamVersion {
    pub const FIRST: Self = Self::V1;
    pub const LATEST: Self = Self::V2;

    pub fn number(self) -> u64 {
        self as u64
    }

    pub fn numbered(number: u64) -> Option<Self> {
        [Self::V1, Self::V2].into_iter().find(|version| version.number() == number)
    }

    pub fn rules(self) -> StreamRules {
        let since_2 = self >= Self::V2;
        StreamRules {
            plants_stacked_cores: since_2,
            has_minor_strata: since_2,
            prunes_by_ceiling: since_2,
            bounds_unplanted_strays: since_2,
            stratified_knows_certain_failures: since_2,
            fits_codes_to_short_syndromes: since_2,
            tells_t_to_external_decoders: since_2,
        }
    }

    /// Whether a planted point has the same strata and trials under both versions.
    pub fn plants_like(self, other: Self) -> bool {
        self == other
    }

    /// The version that a file states for all its jobs, which is the highest of theirs.
    pub fn of_file(jobs: impl Iterator<Item = Self>) -> Self {
        jobs.max().unwrap_or(Self::LATEST)
    }

    /// The number that a job has to state itself, because its file states another.
    pub fn number_within(self, file: Self) -> Option<u64> {
        (self != file).then_some(self.number())
    }
}

/// The layout of a folder's files. Every layout so far only adds to the one before, so one reader serves them all.
#[derive(Clone, Copy, Debug)]
pub struct FormatVersion(u64);

/// The ways in which format versions differ.
#[derive(Clone, Copy, Debug)]
pub struct FormatRules {
    /// `search.json` has what the search found, and not only its counts.
    pub stores_findings: bool,
    /// The export of a single plain trial has its answer.
    pub exports_single_answers: bool,
}

impl FormatVersion {
    pub const LATEST: Self = Self(4);

    pub fn number(self) -> u64 {
        self.0
    }

    pub fn numbered(number: u64) -> Option<Self> {
        (1..=Self::LATEST.0).contains(&number).then_some(Self(number))
    }

    pub fn rules(self) -> FormatRules {
        let since_4 = self.0 >= 4;
        FormatRules { stores_findings: since_4, exports_single_answers: since_4 }
    }
}
