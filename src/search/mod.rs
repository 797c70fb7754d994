//! The searches of `threshold`: the smallest value, pair or key whose failure rate is shown to be within a target.
//!
//! The points of a sweep are [candidates], grouped by the keys that do not vary. A [walk](walks) goes through each group
//! once for each goal. It puts a candidate to [formulas](screen), to the user's [attacks] and to [trials](judge), and
//! writes what it learns into the [`Findings`]. Every count goes through the [`Ledger`], so a resumed search takes the
//! same steps as a fresh one, and only skips the work.

mod attacks;
mod candidates;
mod findings;
mod judge;
mod ledger;
mod screen;
#[cfg(test)]
mod tests;
mod varied;
mod walks;

use anyhow::Result;

pub use attacks::{Attack, Scheme};
pub use findings::{Cause, Exclusion, Findings, Goal, Reason, Search, Stop};
pub use judge::{Decision, Evidence, THRESHOLD_ALPHA};
pub use ledger::{Ledger, Looks, Records};
pub use varied::{Varied, Walk};

use crate::engine::{Engine, Status};
use crate::error::BadInput;
use crate::experiment::Job;
use crate::program::Role;
use crate::spec::Sweep;
use crate::stats::LogNumber;
use candidates::Group;
use walks::Walker;

/// Is shown the state of the searches whenever they have done some work. An error cuts them short.
pub type Observer<'a> = &'a mut dyn FnMut(&Findings, &Ledger, Status) -> Result<()>;

/// All the searches of one command: one for each goal and each group of candidates.
pub struct Searches {
    sweep: Sweep,
    groups: Vec<Group>,
    /// The searches go through the groups in turn, once for each goal.
    pub findings: Findings,
    pub ledger: Ledger,
}

impl Searches {
    /// Also gives the notices about the spec.
    pub fn new(sweep: Sweep, varied: Varied, goals: &[Goal]) -> Result<(Self, Vec<String>), BadInput> {
        let (groups, notices) = candidates::group(&sweep, &varied)?;
        let search = |goal: &Goal, group: &Group| {
            let first = sweep.job_at(group.candidates[0].place);
            Search::new(first, group.moving, group.candidates.len(), goal.clone())
        };
        let searches = goals.iter().flat_map(|goal| groups.iter().map(|group| search(goal, group))).collect();
        let findings = Findings { name: sweep.name(), varied, searches };
        Ok((Self { sweep, groups, findings, ledger: Ledger::default() }, notices))
    }

    /// The candidates of the search with this index, in the order of its walk.
    pub fn candidates(&self, search: usize) -> impl DoubleEndedIterator<Item = Job> {
        self.groups[search % self.groups.len()].candidates.iter().map(|candidate| self.sweep.job_at(candidate.place))
    }

    /// The least failure rate that the trials of a search could show any of its candidates to be within, and that candidate.
    pub fn least_target(&self, search: usize) -> (LogNumber, Job) {
        let candidates = &self.groups[search % self.groups.len()].candidates;
        // On a grid, the longest code of each m stands for the others.
        let rows = candidates.chunk_by(|a, b| self.findings.varied.walk == Walk::Grid && a.m == b.m);
        let jobs = rows.filter_map(<[_]>::last).map(|candidate| self.sweep.job_at(candidate.place));
        let bounds = jobs.map(|job| (judge::least_upper_bound(&job, candidates.len()), job));
        bounds.min_by(|(a, _), (b, _)| a.log2().total_cmp(&b.log2())).expect("a group has a candidate")
    }

    /// Runs every search, from its start.
    pub fn run(&mut self, engine: &Engine, observer: Observer) -> Result<()> {
        for (index, group) in self.groups.iter().cycle().take(self.findings.searches.len()).enumerate() {
            let findings = &self.findings;
            let mut walker = Walker {
                engine,
                sweep: &self.sweep,
                varied: &findings.varied,
                search: findings.searches[index].clone(),
                ledger: &mut self.ledger,
                observer: &mut |ledger, status| observer(findings, ledger, status),
            };
            let ending = walker.walk(&group.candidates);
            self.findings.searches[index] = walker.search;
            ending?;
        }
        Ok(())
    }

    /// Forgets all that this process has learnt from the program with this role.
    pub fn take_back(&mut self, role: Role) {
        self.ledger.take_back(role);
        for search in &mut self.findings.searches {
            if role == Role::Attacks || search.first.point.settings.decoder.plays(role) {
                *search = Search::new(search.first.clone(), search.moving, search.candidates, search.goal.clone());
            }
        }
    }
}
