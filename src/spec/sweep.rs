//! The combinations of values that a spec and its flags give, each of which may be a job.

use super::idle_keys::IdleKeys;
use super::layer::{Layer, Values};
use super::stack::Stack;
use super::{Draft, Flag, KEYS, MAX_CANDIDATES, MAX_POINTS, MOST_SHOWN, Source, document};
use crate::code::Structure;
use crate::error::BadInput;
use crate::experiment::{Estimator, Invalid, Job, Point, PointKey, check_writing_code};
use crate::number::{counted, parse_whole};

/// What differs between the commands that read a spec.
#[derive(Clone, Copy, Default)]
pub struct Policy {
    /// Whether a case keeps its `expect` even where a flag changes its point.
    pub keep_expect: bool,
    /// The `trials` of a point whose spec gives none, in place of the usual default.
    pub default_trials: Option<fn(&Point) -> u64>,
    /// Whether the trials are split into shards, which rules out `max_failures`.
    pub is_sharded: bool,
    /// Whether the points are the candidates of a search, which may be more than those of a run.
    pub is_search: bool,
    /// Whether the k of an ideal code follows its n, as n is swept.
    pub keep_ideal_rate: bool,
    /// Whether an external decoder is given H.
    pub gives_code: bool,
    /// The external decoders that the spec may name.
    pub externals: &'static [&'static str],
}

/// Where in a sweep a job is. It is far smaller than the job, which `Sweep::job_at` makes again from it.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub(super) case: u32,
    combination: u32,
}

/// A spec with its flags, whose values have each been checked, but not yet their combinations.
pub struct Sweep {
    source: Option<Source>,
    flags: Layer,
    top: Layer,
    cases: Vec<Layer>,
    pub(super) defaults: Draft,
    pub(super) policy: Policy,
    /// Whether some flag changes the points, and not only how they are run.
    pub(super) flags_shape_points: bool,
}

impl Sweep {
    pub fn read(source: Option<Source>, flags: &[Flag], policy: Policy) -> Result<Self, BadInput> {
        let defaults = Draft::new(policy.externals);
        let flag_layer = Layer::from_flags(flags, &defaults)?;
        let (top, cases) = match &source {
            Some(source) => Layer::from_spec(source, &document::parse(source)?, &defaults)?,
            None => (Layer::default(), vec![Layer::default()]),
        };
        let flags_shape_points = flags.iter().any(|(key, _)| key.shapes_point());
        let sweep = Self { source, flags: flag_layer, top, cases, defaults, policy, flags_shape_points };
        sweep.check_size()?;
        Ok(sweep)
    }

    /// The `name` of the spec, or else the stem of its file.
    pub fn name(&self) -> String {
        let given = self.stack(0).values("name").and_then(|values| values.get(0));
        given
            .map(|name| name.trim().into())
            .or_else(|| self.source.as_ref()?.stem.clone())
            .unwrap_or_else(|| "run".into())
    }

    pub(super) fn stack(&self, case: u32) -> Stack<'_> {
        Stack { source: self.source.as_ref(), flags: &self.flags, case: &self.cases[case as usize], top: &self.top }
    }

    fn stacks(&self) -> impl Iterator<Item = Stack<'_>> {
        (0..self.cases.len() as u32).map(|case| self.stack(case))
    }

    fn check_size(&self) -> Result<(), BadInput> {
        let (limit, noun) = if self.policy.is_search { (MAX_CANDIDATES, "candidates") } else { (MAX_POINTS, "points") };
        let mut total = 0u64;
        for stack in self.stacks() {
            total = total.saturating_add(stack.combination_count());
            if total > limit {
                let widest = KEYS
                    .iter()
                    .max_by_key(|key| stack.values(key.name).map_or(0, Values::count))
                    .expect("there are keys");
                let message =
                    format!("the sweep has more than the limit of {limit} {noun}; narrow it, or split the run");
                return Err(stack.locate(Invalid { key: widest.name, message }));
            }
        }
        Ok(())
    }

    /// Offers the job of each valid combination to `accept`, which may still find it impossible. Impossible points of a sweep
    /// are skipped, as long as some remain. Gives the notices about input that is valid, but may not do what was meant.
    pub fn survey(&self, accept: &mut dyn FnMut(Place, Job) -> Result<(), Invalid>) -> Result<Vec<String>, BadInput> {
        let mut skipped = Skipped::default();
        let mut idle_keys = IdleKeys::default();
        let mut has_accepted = false;
        for (case, stack) in (0..).zip(self.stacks()) {
            let is_sweep = self.flags_shape_points || stack.combination_count() > 1;
            let mut combinations = 0..;
            stack.sweep(&KEYS, self.defaults.clone(), &mut |mut draft| {
                let place = Place { case, combination: combinations.next().expect("the numbers do not run out") };
                if !self.keep_ideal_rate(&stack, &mut draft)? {
                    return Ok(());
                }
                let offer = |job: Job| {
                    let point = job.point;
                    accept(place, job).map(|()| point)
                };
                match self.job(&stack, &draft).and_then(offer) {
                    Ok(point) => {
                        has_accepted = true;
                        idle_keys.note(&stack, &draft.request, &point);
                    }
                    Err(invalid) if is_sweep && !is_mistake_of_case(&draft, &invalid) => skipped.add(&stack, invalid),
                    Err(invalid) => return Err(stack.locate(invalid)),
                }
                Ok(())
            })?;
        }
        if !has_accepted {
            let message = "no n of the sweep gives an ideal code of this rate; widen the range".into();
            return Err(skipped
                .reasons
                .into_iter()
                .next()
                .unwrap_or_else(|| self.stack(0).locate(Invalid { key: PointKey::N.name(), message })));
        }
        let about_spelling =
            [&self.flags, &self.top].into_iter().chain(&self.cases).flat_map(|layer| layer.notices.clone());
        Ok(about_spelling.take(MOST_SHOWN).chain(skipped.notice()).chain(idle_keys.notices()).collect())
    }

    /// The job that `survey` offered at this place.
    pub fn job_at(&self, place: Place) -> Job {
        const WAS_OFFERED: &str = "`survey` made a job of this combination";
        let stack = self.stack(place.case);
        let mut draft = stack.combination(place.combination.into(), self.defaults.clone());
        self.keep_ideal_rate(&stack, &mut draft).expect(WAS_OFFERED);
        self.job(&stack, &draft).expect(WAS_OFFERED)
    }

    /// Puts the flag or the line in front of what is wrong with the job at this place.
    pub fn locate(&self, place: Place, invalid: Invalid) -> BadInput {
        self.stack(place.case).locate(invalid)
    }

    fn job(&self, stack: &Stack, draft: &Draft) -> Result<Job, Invalid> {
        let mut job = draft.job()?;
        if self.policy.gives_code && job.point.settings.decoder.is_external() {
            check_writing_code(&job.point)?;
        }
        if self.policy.keep_ideal_rate && job.point.code.family.structure == Structure::Ideal {
            job.derived = job.derived.with_k_following_n();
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

    /// Where the policy asks for it, gives an ideal code the k that keeps its rate, and tells whether there is one for this n.
    /// A given k goes with the spec's own n, or else with the first of the sweep.
    fn keep_ideal_rate(&self, stack: &Stack, draft: &mut Draft) -> Result<bool, BadInput> {
        let request = &mut draft.request;
        let is_kept = self.policy.keep_ideal_rate && request.structure == Some(Structure::Ideal);
        let Some((n, r)) = request.n.zip(request.r).filter(|_| is_kept) else { return Ok(true) };
        let Some(k) = request.k else { return Ok(n.is_multiple_of(r.count().max(2))) };
        let [n_key, k_key] = [PointKey::N, PointKey::K].map(PointKey::name);
        let in_spec = stack.case.get(n_key).or(stack.top.get(n_key)).filter(|_| stack.flags.get(k_key).is_none());
        let first = in_spec.or(stack.values(n_key)).and_then(|values| values.iter().flatten().next());
        let first = first.and_then(|text| parse_whole(&text).ok()).map_or(n, |first| first as usize);
        if first <= k || !first.is_multiple_of(first - k) {
            let message = format!(
                "--vary n keeps an ideal code's rate, but k = {k} with n = {first} is none; leave k out for the rate 1/2, or \
                 start the range at an n that n - k divides"
            );
            return Err(stack.locate(Invalid { key: k_key, message }));
        }
        let polynomials = first / (first - k);
        request.k = Some(n - n / polynomials);
        Ok(n.is_multiple_of(polynomials))
    }
}

/// A missing key or a clash of settings is a mistake in the whole case, and not one impossible point.
fn is_mistake_of_case(draft: &Draft, invalid: &Invalid) -> bool {
    let request = &draft.request;
    request.m.is_none() || request.r.is_none() || request.d.is_none() || PointKey::named(invalid.key).is_none()
}

/// The impossible points of a sweep.
#[derive(Default)]
struct Skipped {
    count: u64,
    /// The first few different reasons.
    reasons: Vec<BadInput>,
}

impl Skipped {
    fn add(&mut self, stack: &Stack, invalid: Invalid) {
        self.count += 1;
        if self.reasons.len() < MOST_SHOWN {
            let reason = stack.locate(invalid);
            if self.reasons.iter().all(|known| known.0 != reason.0) {
                self.reasons.push(reason);
            }
        }
    }

    fn notice(&self) -> Option<String> {
        /// A sweep that skips more is a wide grid, whose author expects it to.
        const FEW_SKIPPED: u64 = 1000;
        let shown = if self.count > FEW_SKIPPED { &self.reasons[..1] } else { &self.reasons };
        let reasons: String = shown.iter().map(|reason| format!("\n  {reason}")).collect();
        let such_as = if self.count > shown.len() as u64 { ", such as" } else { "" };
        (self.count > 0)
            .then(|| format!("skipped {} of the sweep{such_as}:{reasons}", counted(self.count, "impossible point")))
    }
}
