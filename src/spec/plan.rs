//! The jobs of a run: every possible point of a sweep, each once.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};

use super::layer::Layer;
use super::stack::Stack;
use super::{Flag, KEYS, MAX_POINTS, Place, Policy, Source, Sweep};
use crate::error::{BadInput, excerpt, refuse};
use crate::estimator::trial_cost;
use crate::experiment::{DerivedKeys, Invalid, Job, Point};

pub struct Plan {
    pub name: String,
    /// The flags that change the experiment, as `key-value`.
    pub variations: Vec<String>,
    pub jobs: Vec<Job>,
    /// Notices about input that is valid, but may not do what was meant.
    pub notices: Vec<String>,
}

impl Plan {
    pub fn new(source: Option<Source>, flags: &[Flag], policy: Policy) -> Result<Self, BadInput> {
        let sweep = Sweep::read(source, flags, policy)?;
        let mut written = WrittenPoints { sweep: &sweep, lookup_budget: MAX_POINTS, latest: None };
        let mut list = JobList::default();
        let mut notices = sweep.survey(&mut |place, mut job| {
            trial_cost(&job.point)?;
            job.derived = DerivedKeys::inferred_from(&job.point);
            let is_expected = written.holds("expect", place, &job.point);
            if !is_expected && !policy.keep_expect {
                job.expect = None;
            }
            if !written.holds("claimed", place, &job.point) {
                job.claimed = None;
            }
            list.add(job, is_expected)
        })?;
        notices.extend(list.lost_label);

        let mut jobs = list.jobs;
        Job::mark_shared_points(jobs.iter_mut());
        if jobs.iter().map(Job::id).collect::<HashSet<_>>().len() < jobs.len() {
            refuse!("two points of this sweep happen to have the same id; split it into two runs");
        }
        let variations = flags.iter().filter(|(key, _)| key.sweeps()).map(|(key, text)| format!("{}-{text}", key.name));
        Ok(Self { name: sweep.name(), variations: variations.collect(), jobs, notices })
    }
}

/// The points that each case of a spec gives without the flags. Its `expect` and `claimed` were written for those.
struct WrittenPoints<'a> {
    sweep: &'a Sweep,
    /// How many more combinations may be looked at.
    lookup_budget: u64,
    /// The latest case that was asked about, and its points.
    latest: Option<(u32, HashSet<Point>)>,
}

impl WrittenPoints<'_> {
    /// Whether the value of `key` was meant for this point, which is the one at `place`.
    fn holds(&mut self, key: &str, place: Place, point: &Point) -> bool {
        let stack = self.sweep.stack(place.case);
        if !self.sweep.flags_shape_points || stack.flags.get(key).is_some() {
            return true;
        }
        if self.latest.as_ref().is_none_or(|(case, _)| *case != place.case) {
            self.latest = Some((place.case, self.points_of(Stack { flags: &Layer::default(), ..stack })));
        }
        self.latest.as_ref().is_some_and(|(_, points)| points.contains(point))
    }

    fn points_of(&mut self, stack: Stack) -> HashSet<Point> {
        let mut points = HashSet::new();
        if let Some(budget) = self.lookup_budget.checked_sub(stack.combination_count()) {
            self.lookup_budget = budget;
            let _ = stack.sweep(&KEYS, self.sweep.defaults.clone(), &mut |draft| {
                points.extend(Point::try_from(&draft.request));
                Ok(())
            });
        }
        points
    }
}

/// The jobs so far, each once.
#[derive(Default)]
struct JobList {
    jobs: Vec<Job>,
    /// By point and seed: the index of the job, and whether its `expect` was written for exactly that point.
    known: HashMap<(Point, u64), (usize, bool)>,
    /// A notice about the latest label that gave way to another.
    lost_label: Option<String>,
}

impl JobList {
    /// Adds a job. Equal points run once, for as long as either asks.
    fn add(&mut self, job: Job, is_written: bool) -> Result<(), Invalid> {
        let is_written = is_written && job.expect.is_some();
        let (index, was_written) = match self.known.entry((job.point, job.seed)) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => {
                entry.insert((self.jobs.len(), is_written));
                self.jobs.push(job);
                return Ok(());
            }
        };
        let first = &mut self.jobs[*index];
        first.trials = first.trials.max(job.trials);
        first.max_failures = first.max_failures.zip(job.max_failures).map(|(a, b)| a.max(b));
        first.record = first.record.union(job.record);
        first.claimed = first.claimed.take().or(job.claimed);
        match (&first.label, job.label) {
            (None, label) => first.label = label,
            (Some(kept), Some(other)) if *kept != other => {
                self.lost_label = Some(format!(
                    "\"{}\" has the same point as \"{}\", and runs under that label",
                    excerpt(&other),
                    excerpt(kept)
                ));
            }
            _ => {}
        }
        match (&first.expect, job.expect) {
            (Some(one), Some(other)) if *was_written && is_written && *one != other => Err(Invalid {
                key: "expect",
                message: format!("expect is both \"{one}\" and \"{other}\" for one point; keep one"),
            }),
            (current, other @ Some(_)) if current.is_none() || is_written => {
                first.expect = other;
                *was_written = is_written;
                Ok(())
            }
            _ => Ok(()),
        }
    }
}
