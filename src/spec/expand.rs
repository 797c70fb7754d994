//! From a spec and its flags to the list of jobs.

use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, HashMap, HashSet};

use super::layer::{Layer, Values};
use super::stack::Stack;
use super::{Draft, Flag, KEYS, MAX_POINTS, Source, document};
use crate::code::Structure;
use crate::error::{BadInput, excerpt, refuse};
use crate::estimator::trial_cost;
use crate::experiment::{DerivedKeys, Estimator, Invalid, Job, Point, PointKey, Scope, check_writing_code};
use crate::number::{counted, parse_whole};
use crate::value::Value;

/// Of each kind of notice.
const MOST_SHOWN: usize = 3;

/// What differs between the commands that read a spec.
#[derive(Clone, Copy, Default)]
pub struct Policy {
    /// Keep a case's `expect` even where a flag changes its point.
    pub keep_expect: bool,
    /// In place of the usual default of `trials`.
    pub default_trials: Option<fn(&Point) -> u64>,
    /// Refuse `max_failures`, which needs the trials of all shards in order.
    pub is_sharded: bool,
    /// As n is swept, the k of an ideal code follows it.
    pub keep_ideal_rate: bool,
    /// An external decoder is given H.
    pub gives_code: bool,
    /// The external decoders that the spec may name.
    pub externals: &'static [&'static str],
}

pub struct Plan {
    pub name: String,
    /// The flags that change the experiment, as `key-value`.
    pub variations: Vec<String>,
    pub jobs: Vec<Job>,
    /// Otherwise n follows from the other keys.
    pub is_n_given: bool,
    /// About input that is valid, but may not do what was meant.
    pub notices: Vec<String>,
}

impl Plan {
    pub fn new(source: Option<&Source>, flags: &[Flag], policy: Policy) -> Result<Self, BadInput> {
        let defaults = Draft::new(policy.externals);
        let flag_layer = Layer::from_flags(flags, &defaults)?;
        let (top, cases) = match source {
            Some(source) => Layer::from_spec(source, &document::parse(source)?, &defaults)?,
            None => (Layer::default(), vec![Layer::default()]),
        };
        let stacks: Vec<_> = cases.iter().map(|case| Stack { source, layers: [&flag_layer, case, &top] }).collect();
        check_size(&stacks)?;

        let flags_shape_points = flags.iter().any(|(key, _)| key.shapes_point());
        let mut list =
            JobList { policy, defaults, flags_shape_points, lookup_budget: MAX_POINTS, ..JobList::default() };
        stacks.iter().try_for_each(|stack| list.add_case(stack))?;
        if list.jobs.is_empty() {
            return Err(list.first_skipped.swap_remove(0));
        }
        let about_spelling = [&flag_layer, &top].into_iter().chain(&cases).flat_map(|layer| layer.notices.clone());
        let notices = about_spelling.take(MOST_SHOWN).chain(list.notices()).collect();

        let mut jobs = list.jobs;
        Job::mark_shared_points(jobs.iter_mut());
        if jobs.iter().map(Job::id).collect::<HashSet<_>>().len() < jobs.len() {
            refuse!("two points of this sweep happen to have the same id; split it into two runs");
        }
        let name = list.name.or_else(|| source?.stem.clone()).unwrap_or_else(|| "run".into());
        let variations = flags.iter().filter(|(key, _)| key.sweeps()).map(|(key, text)| format!("{}-{text}", key.name));
        let is_n_given =
            stacks.iter().filter_map(|stack| stack.values("n")).any(|values| values.iter().any(|n| n.is_some()));
        Ok(Self { name, variations: variations.collect(), jobs, is_n_given, notices })
    }
}

fn check_size(stacks: &[Stack]) -> Result<(), BadInput> {
    let mut total = 0u64;
    for stack in stacks {
        total = total.saturating_add(stack.combination_count());
        if total > MAX_POINTS {
            let widest =
                KEYS.iter().max_by_key(|key| stack.values(key.name).map_or(0, Values::count)).expect("there are keys");
            let message =
                format!("the sweep has more than the limit of {MAX_POINTS} points; narrow it, or split the run");
            return Err(stack.locate(Invalid { key: widest.name, message }));
        }
    }
    Ok(())
}

/// The jobs so far, each once.
#[derive(Default)]
struct JobList {
    policy: Policy,
    defaults: Draft,
    flags_shape_points: bool,
    name: Option<String>,
    jobs: Vec<Job>,
    /// The index of each job, and whether its `expect` was written for exactly that point.
    known: HashMap<(Point, u64), (usize, bool)>,
    /// How many more combinations may be looked at to learn what the spec says without its flags.
    lookup_budget: u64,
    skipped_count: u64,
    first_skipped: Vec<BadInput>,
    /// By a key and the place that sets it: a notice, for as long as that has had no effect on any point.
    idle_keys: BTreeMap<(&'static str, Option<usize>), Option<String>>,
    lost_label: Option<String>,
}

impl JobList {
    fn add_case(&mut self, stack: &Stack) -> Result<(), BadInput> {
        let is_sweep = self.flags_shape_points || stack.combination_count() > 1;
        let written = self.points_without_flags(stack);
        stack.sweep(&KEYS, self.defaults.clone(), &mut |mut draft| {
            if self.policy.keep_ideal_rate && !keep_ideal_rate(stack, &mut draft)? {
                return Ok(());
            }
            let mut job = match self.job(stack, &draft) {
                Ok(job) => job,
                Err(invalid) => {
                    // A missing key or a clash of settings is a mistake in the whole case, not an impossible point.
                    let is_complete = draft.request.m.and(draft.request.r).and(draft.request.d).is_some();
                    if !is_sweep || !is_complete || invalid.key == "max_failures" {
                        return Err(stack.locate(invalid));
                    }
                    self.skipped_count += 1;
                    if self.first_skipped.len() < MOST_SHOWN {
                        let reason = stack.locate(invalid);
                        if self.first_skipped.iter().all(|known| known.0 != reason.0) {
                            self.first_skipped.push(reason);
                        }
                    }
                    return Ok(());
                }
            };
            let is_written = |key| {
                stack.layers[0].get(key).is_some() || written.as_ref().is_none_or(|points| points.contains(&job.point))
            };
            let (is_expected, is_claimed) = (is_written("expect"), is_written("claimed"));
            job.expect.take_if(|_| !is_expected && !self.policy.keep_expect);
            job.claimed.take_if(|_| !is_claimed);
            self.note_idle_keys(stack, &draft, &job.point);
            self.name = draft.name;
            self.add(job, is_expected).map_err(|invalid| stack.locate(invalid))
        })?;
        if self.jobs.is_empty() && self.first_skipped.is_empty() {
            let message = "no n of the sweep gives an ideal code of this rate; widen the range".into();
            self.first_skipped.push(stack.locate(Invalid { key: "n", message }));
        }
        Ok(())
    }

    fn job(&self, stack: &Stack, draft: &Draft) -> Result<Job, Invalid> {
        let mut job = draft.job()?;
        job.derived = DerivedKeys::inferred_from(&job.point);
        trial_cost(&job.point)?;
        if self.policy.gives_code && job.point.settings.decoder.is_external() {
            check_writing_code(&job.point)?;
        }
        if let (None, Some(default)) = (stack.values("trials"), self.policy.default_trials) {
            job.trials = default(&job.point);
        }
        let conflict = match (job.max_failures, job.point.estimator) {
            (Some(most), _) if self.policy.is_sharded => {
                format!("{most} cannot go with --shard, since no shard sees the failures of the others")
            }
            (None, _) | (_, Estimator::Plain) => return Ok(job),
            (Some(most), estimator) => {
                format!("{most} cannot go with estimator = {estimator}, whose parts each run a fixed number of trials")
            }
        };
        Err(Invalid { key: "max_failures", message: format!("max_failures = {conflict}; remove one") })
    }

    /// The points that the case's `expect` and `claimed` were written for, or `None` if no flag changes any.
    fn points_without_flags(&mut self, stack: &Stack) -> Option<HashSet<Point>> {
        let (no_flags, mut points) = (Layer::default(), self.flags_shape_points.then(HashSet::new)?);
        let bare = Stack { layers: [&no_flags, stack.layers[1], stack.layers[2]], ..*stack };
        if let Some(budget) = self.lookup_budget.checked_sub(bare.combination_count()) {
            self.lookup_budget = budget;
            let _ = bare.sweep(&KEYS, self.defaults.clone(), &mut |draft| {
                points.extend(Point::try_from(&draft.request));
                Ok(())
            });
        }
        Some(points)
    }

    fn note_idle_keys(&mut self, stack: &Stack, draft: &Draft, point: &Point) {
        for key in PointKey::ALL.iter().filter(|&&key| key.scope() == Scope::Decoder || key == PointKey::Sampler) {
            let Some(values) = stack.values(key.name()).filter(|values| values.iter().any(|value| value.is_some()))
            else {
                continue;
            };
            let cause = match key.scope() {
                Scope::Decoder => {
                    (key.value(point) == Value::Empty).then(|| format!("decoder = {}", point.settings.decoder))
                }
                _ => (draft.request.sampler != Some(point.code.sampler))
                    .then(|| format!("estimator = {}", point.estimator)),
            };
            let notice = |cause| {
                stack.locate(Invalid { key: key.name(), message: format!("`{key}` has no effect with {cause}") }).0
            };
            match cause {
                Some(cause) => {
                    _ = self.idle_keys.entry((key.name(), values.offset)).or_insert_with(|| Some(notice(cause)))
                }
                None => _ = self.idle_keys.insert((key.name(), values.offset), None),
            }
        }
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
                (first.expect, *was_written) = (other, is_written);
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn notices(&self) -> Vec<String> {
        let reasons: String = self.first_skipped.iter().map(|reason| format!("\n  {reason}")).collect();
        let such_as = if self.skipped_count > self.first_skipped.len() as u64 { ", such as" } else { "" };
        let skipped =
            format!("skipped {} of the sweep{such_as}:{reasons}", counted(self.skipped_count, "impossible point"));

        let idle = self.idle_keys.values().flatten().take(MOST_SHOWN).cloned();
        (self.skipped_count > 0).then_some(skipped).into_iter().chain(idle).chain(self.lost_label.clone()).collect()
    }
}

/// Gives an ideal code the k that keeps its rate, and tells whether there is one for this n. A given k goes with the
/// spec's own n, or else with the first of the sweep.
fn keep_ideal_rate(stack: &Stack, draft: &mut Draft) -> Result<bool, BadInput> {
    let request = &mut draft.request;
    let (Some(Structure::Ideal), Some(n), Some(r)) = (request.structure, request.n, request.r) else { return Ok(true) };
    let Some(k) = request.k else { return Ok(n.is_multiple_of(r.count().max(2))) };
    let own = stack.layers[1..].iter().find_map(|layer| layer.get("n")).filter(|_| stack.layers[0].get("k").is_none());
    let first = own.or(stack.values("n")).and_then(|values| values.iter().flatten().next());
    let first = first.and_then(|text| parse_whole(&text).ok()).map_or(n, |first| first as usize);
    if first <= k || !first.is_multiple_of(first - k) {
        let message = format!(
            "--vary n keeps an ideal code's rate, but k = {k} with n = {first} is none; leave k out for the rate 1/2, or \
             start the range at an n that n - k divides"
        );
        return Err(stack.locate(Invalid { key: "k", message }));
    }
    let polynomials = first / (first - k);
    request.k = Some(n - n / polynomials);
    Ok(n.is_multiple_of(polynomials))
}
