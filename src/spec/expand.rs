//! From a spec and its flags to the list of jobs.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};

use super::keys::{Draft, Role};
use super::layer::{Layer, Values};
use super::{Flag, KEYS, Key, MAX_POINTS, Source, document};
use crate::error::{BadInput, refuse};
use crate::number::counted;
use crate::simulation::{Estimator, Invalid, Job, Point, Request};

/// What differs between the commands that read a spec.
#[derive(Clone, Copy, Default)]
pub struct Policy {
    /// Keep a case's `expect` even where a flag changes its point.
    pub keep_expect: bool,
    /// In place of the usual default of `trials`.
    pub default_trials: Option<u64>,
    /// Refuse `max_failures`, which needs the trials of all shards in order.
    pub is_sharded: bool,
}

pub struct Plan {
    pub name: String,
    /// The flags that change the experiment, as `key-value`.
    pub variations: Vec<String>,
    pub jobs: Vec<Job>,
    /// Says which impossible points of a sweep were left out.
    pub skipped: Option<String>,
}

impl Plan {
    pub fn new(source: Option<&Source>, flags: &[Flag], policy: Policy) -> Result<Self, BadInput> {
        let flag_layer = Layer::from_flags(flags)?;
        let (top, cases) = match source {
            Some(source) => Layer::from_spec(source, &document::parse(source)?)?,
            None => (Layer::default(), vec![Layer::default()]),
        };
        let stacks: Vec<_> =
            cases.iter().map(|case| Stack { source, policy, layers: [&flag_layer, case, &top] }).collect();
        let mut total = 0u64;
        for stack in &stacks {
            total = total.saturating_add(stack.combination_count());
            if total > MAX_POINTS {
                let widest =
                    KEYS.iter().max_by_key(|key| stack.values(key).map_or(0, Values::count)).expect("there are keys");
                let message =
                    format!("the sweep has more than the limit of {MAX_POINTS} points; narrow it, or split the run");
                return Err(stack.locate(Invalid { key: widest.name, message }));
            }
        }

        let mut jobs = JobList::new(flags.iter().any(|(key, _)| key.shapes_point()));
        stacks.iter().try_for_each(|stack| jobs.add_case(stack))?;
        let skipped = jobs.describe_skipped()?;
        let name = jobs.name.or_else(|| source?.stem.clone()).unwrap_or_else(|| "run".into());
        let mut jobs = jobs.jobs;
        Job::assign_ids(jobs.iter_mut());
        if jobs.iter().map(|job| &job.id).collect::<HashSet<_>>().len() < jobs.len() {
            refuse!("two points of this sweep happen to have the same id; split it into two runs");
        }
        let variations =
            flags.iter().filter(|(key, _)| key.role != Role::Single).map(|(key, text)| format!("{}-{text}", key.name));
        Ok(Self { name, variations: variations.collect(), jobs, skipped })
    }
}

/// The flags, a case and the top of the spec. The first that sets a key wins.
#[derive(Clone, Copy)]
struct Stack<'a> {
    source: Option<&'a Source>,
    policy: Policy,
    layers: [&'a Layer; 3],
}

impl Stack<'_> {
    fn values(&self, key: &Key) -> Option<&Values> {
        self.layers.iter().find_map(|layer| layer.get(key.name))
    }

    fn combination_count(&self) -> u64 {
        KEYS.iter().filter_map(|key| self.values(key)).fold(1, |product, values| product.saturating_mul(values.count()))
    }

    /// Calls `visit` on every combination of the values of `keys`, added to `draft`.
    fn sweep<E>(
        &self,
        keys: &[Key],
        mut draft: Draft,
        visit: &mut impl FnMut(Draft) -> Result<(), E>,
    ) -> Result<(), E> {
        let apply = |key: &Key, draft: &mut Draft, text: Option<&str>| {
            text.into_iter().for_each(|text| (key.apply)(draft, text).expect("each value was checked"));
        };
        for (index, key) in keys.iter().enumerate() {
            match self.values(key) {
                None if key.name == "trials" && self.policy.default_trials.is_some() => {
                    draft.trials = self.policy.default_trials
                }
                None => apply(key, &mut draft, key.default),
                Some(values) => {
                    return values.iter().try_for_each(|text| {
                        let mut draft = draft.clone();
                        apply(key, &mut draft, text.as_deref());
                        self.sweep(&keys[index + 1..], draft, visit)
                    });
                }
            }
        }
        visit(draft)
    }

    /// Puts in front of the message the flag or the line that sets its key.
    fn locate(&self, Invalid { key, message }: Invalid) -> BadInput {
        let key = Key::find(key).expect("an invalid value belongs to a key");
        let case = self.layers[1];
        match (self.values(key).map(|values| values.offset), self.source) {
            (Some(None), _) => BadInput(format!("{}: {message}", key.flag())),
            (Some(Some(offset)), Some(source)) if case.offset > 0 && case.get(key.name).is_none() => {
                source.error(offset, format!("{message} (in the case at line {})", source.line_at(case.offset)))
            }
            (offset, Some(source)) => source.error(offset.flatten().unwrap_or(case.offset), message),
            (_, None) => BadInput(message),
        }
    }

    fn job(&self, draft: &Draft) -> Result<Job, Invalid> {
        let point = draft.point()?;
        point.trial_cost()?;
        let conflict = match draft.max_failures {
            Some(_) if self.policy.is_sharded => Some("--shard, since no shard sees the failures of the others"),
            Some(_) if point.estimator == Estimator::Stratified => {
                Some("estimator = stratified, whose strata run equally long")
            }
            _ => None,
        };
        if let (Some(most), Some(conflict)) = (draft.max_failures, conflict) {
            return Err(Invalid {
                key: "max_failures",
                message: format!("max_failures = {most} cannot go with {conflict}; remove one"),
            });
        }
        Ok(Job {
            id: String::new(),
            point,
            seed: required(draft.seed, "seed")?,
            trials: required(draft.trials, "trials")?,
            max_failures: draft.max_failures,
            record: required(draft.record, "record")?,
            expect: draft.expect.clone(),
        })
    }
}

impl Draft {
    fn is_complete(&self) -> bool {
        [self.m, self.r, self.d].iter().all(Option::is_some)
    }

    fn point(&self) -> Result<Point, Invalid> {
        Point::try_from(Request {
            q: required(self.q, "q")?,
            m: required(self.m, "m")?,
            n: self.n,
            k: required(self.k, "k")?,
            r: required(self.r, "r")?,
            d: required(self.d, "d")?,
            c: self.c,
            decoder: required(self.decoder, "decoder")?,
            options: self.options,
            recover: required(self.recover, "recover")?,
            sampler: required(self.sampler, "sampler")?,
            estimator: required(self.estimator, "estimator")?,
        })
    }
}

fn required<T>(value: Option<T>, key: &'static str) -> Result<T, Invalid> {
    value.ok_or_else(|| {
        let message =
            format!("`{key}` is missing; set it in a spec or by --{key}, as in `lrpc-sim run -m 40 -r 5 -d 5 -c 1`");
        Invalid { key, message }
    })
}

/// The jobs so far, each once.
struct JobList {
    flags_shape_points: bool,
    name: Option<String>,
    jobs: Vec<Job>,
    /// The index of each job, and whether its `expect` was written for exactly that point.
    known: HashMap<(Point, u64), (usize, bool)>,
    /// How many more combinations may be looked at to learn what the spec says without its flags.
    lookup_budget: u64,
    skipped_count: u64,
    first_skipped: Vec<BadInput>,
}

impl JobList {
    const SKIPS_SHOWN: usize = 3;

    fn new(flags_shape_points: bool) -> Self {
        let (jobs, known, first_skipped) = Default::default();
        Self { flags_shape_points, name: None, jobs, known, lookup_budget: MAX_POINTS, skipped_count: 0, first_skipped }
    }

    fn add_case(&mut self, stack: &Stack) -> Result<(), BadInput> {
        let is_sweep = self.flags_shape_points || stack.combination_count() > 1;
        let written = self.points_that_expect_is_for(stack);
        stack.sweep(KEYS, Draft::default(), &mut |draft| match stack.job(&draft) {
            Ok(mut job) => {
                let is_written = written.as_ref().is_none_or(|points| points.contains(&job.point));
                job.expect.take_if(|_| !is_written && !stack.policy.keep_expect);
                self.name = draft.name;
                self.add(job, is_written).map_err(|invalid| stack.locate(invalid))
            }
            // A missing key or a clash of settings is a mistake in the whole case, not an impossible point.
            Err(invalid) if !is_sweep || invalid.key == "max_failures" || !draft.is_complete() => {
                Err(stack.locate(invalid))
            }
            Err(invalid) => {
                self.skipped_count += 1;
                if self.first_skipped.len() < Self::SKIPS_SHOWN {
                    self.first_skipped.push(stack.locate(invalid));
                }
                Ok(())
            }
        })
    }

    /// The points of the case without the flags, or `None` if its `expect` holds whatever the point.
    fn points_that_expect_is_for(&mut self, stack: &Stack) -> Option<HashSet<Point>> {
        let [flags, case, top] = stack.layers;
        if !self.flags_shape_points || flags.get("expect").is_some() {
            return None;
        }
        let (no_flags, mut points) = (Layer::default(), HashSet::new());
        let bare = Stack { layers: [&no_flags, case, top], ..*stack };
        if let Some(budget) = self.lookup_budget.checked_sub(bare.combination_count()) {
            self.lookup_budget = budget;
            let Ok(()) = bare.sweep(KEYS, Draft::default(), &mut |draft| {
                points.extend(draft.point());
                Ok::<_, std::convert::Infallible>(())
            });
        }
        Some(points)
    }

    /// Equal points run once, for as long as either asks.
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
        first.record = first.record.min(job.record);
        match (&first.expect, job.expect) {
            (Some(one), Some(other)) if *was_written && is_written && *one != other => Err(Invalid {
                key: "expect",
                message: format!("expect is both \"{one}\" and \"{other}\" for one point; keep one"),
            }),
            (current, other @ Some(_)) if current.is_none() || is_written => {
                (first.expect, *was_written) = (other, is_written);
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn describe_skipped(&mut self) -> Result<Option<String>, BadInput> {
        if self.jobs.is_empty() {
            return Err(self.first_skipped.swap_remove(0));
        }
        let reasons: String = self.first_skipped.iter().map(|reason| format!("\n  {reason}")).collect();
        let such_as = if self.skipped_count > Self::SKIPS_SHOWN as u64 { ", such as" } else { "" };
        Ok((self.skipped_count > 0).then(|| {
            format!("skipped {} of the sweep{such_as}:{reasons}", counted(self.skipped_count, "impossible point"))
        }))
    }
}
