//! What a reader must know beside the answers of `threshold`: how sure they are, and what stopped other candidates.

use super::line::{Line, names_of_searches, summary};
use crate::estimator::Design;
use crate::number::{counted, grouped};
use crate::report::figures::{both_ways, power_of_two, power_range};
use crate::report::notes::{Notes, Remark, Topic};
use crate::report::printable;
use crate::report::strata::name_stratum;
use crate::report::width::raise_max_steps;
use crate::search::{Cause, Decision, Evidence, Findings, Reason, Search, THRESHOLD_ALPHA, Varied, Walk};
use crate::stats::LogNumber;

pub(super) fn of(findings: &Findings) -> Notes {
    let varied = &findings.varied;
    let mut notes = Notes::new(names_of_searches(findings));
    let mut warnings = Vec::new();
    for (row, search) in findings.searches.iter().enumerate() {
        let line = Line::of(search, varied.walk)[0];
        remarks(varied, line).into_iter().for_each(|remark| notes.add(row, remark));
        let found = [left_out_could_turn(varied, search), at_edge(line), without_answer(line), too_slow(line)];
        warnings.extend(found.into_iter().flatten().map(|warning| (row, warning)));
    }
    let confidence = 100.0 * (1.0 - THRESHOLD_ALPHA);
    let mut method = format!("the bounds of one search hold together at {confidence}% confidence");
    if varied.walk == Walk::Grid {
        method += ". It assumes that at one m, a longer syndrome never fails more often";
    }
    if findings.searches.iter().any(|search| search.goal.level.is_some()) {
        method += ". Resisting these attacks does not show a scheme to be secure";
    }
    notes.add_general(Remark::new(Topic::Method, method));
    notes.has_hidden_tables = varied.walk == Walk::BySize;
    notes.warn(warnings.into_iter());
    notes
}

/// The remarks on the search whose first row is `line`.
fn remarks(varied: &Varied, line: Line) -> Vec<Remark> {
    let search = line.search;
    let mut remarks =
        line.answer.or(search.evidence.last()).map_or_else(Vec::new, |evidence| summary(evidence).conditions());
    remarks.extend(is_smallest(line).map(|text| Remark::new(Topic::Finding, text)));
    remarks.extend(declined(search).map(|text| Remark::new(Topic::Finding, text)));
    remarks.extend(about_undecided(varied, line));
    if line.answer.is_none() && search.is_over {
        let cause = search.evidence.last().and_then(|last| summary(last).cause_of_failures());
        remarks.extend(cause.into_iter().chain(main_cause(varied, search)));
    }
    remarks.extend(about_open_pairs(varied, search).map(|text| Remark::new(Topic::Detail, text)));
    remarks
}

/// Whether the answer of a search by size is the smallest in its ranges.
fn is_smallest(line: Line) -> Option<&'static str> {
    line.answer.filter(|_| line.walk == Walk::BySize)?;
    Some(if line.open_count() > 0 {
        "the key is only the smallest that can be shown"
    } else if line.search.excluded(|reason| reason == Reason::PredictedToMiss) > 0 {
        "the key is the smallest in the ranges, if the predicted rates of smaller ones hold"
    } else {
        "the key is the smallest in the ranges"
    })
}

/// How many candidates got no price, and why.
fn declined(search: &Search) -> Option<String> {
    let count = search.excluded(|reason| reason == Reason::Declined);
    let declines = search.exclusions.iter().filter(|exclusion| exclusion.cause.reason == Reason::Declined);
    let commonest = declines
        .clone()
        .filter(|exclusion| exclusion.cause.detail.is_some())
        .max_by_key(|exclusion| exclusion.count)?;
    let share =
        if commonest.count == count { String::new() } else { format!(", {} of them", grouped(commonest.count)) };
    let why = printable(commonest.cause.detail.as_deref()?);
    Some(format!("the program declined to price {}{share} with \"{why}\"", counted(count, "candidate")))
}

/// Why a candidate is no answer, in words that follow "it".
pub(super) fn describe_cause(cause: &Cause) -> String {
    let detail = cause.detail.as_deref().map(printable);
    match (cause.reason, detail) {
        (Reason::MustMiss, _) => "has too short a syndrome".into(),
        (Reason::PredictedToMiss, _) => "is predicted to miss the target".into(),
        (Reason::CannotBeShown, _) => "has a bound that its trials cannot bring to the target".into(),
        (Reason::TooSlow, _) => "has trials that would take too long".into(),
        (Reason::Declined, Some(why)) => format!("is declined: {why}"),
        (Reason::Declined, None) => "is declined for another reason".into(),
        (Reason::Attacked, Some(name)) => format!("falls to the attack `{name}`"),
        (Reason::Attacked, None) => "falls to another attack".into(),
        (Reason::MissesInTrials, _) => "misses the target in trials".into(),
        (Reason::Undecided, _) => "stays undecided in trials".into(),
    }
}

/// What would decide the undecided candidate that is nearest to the answer.
fn about_undecided(varied: &Varied, line: Line) -> Option<Remark> {
    let closest = summary(line.undecided().last()?);
    let opening = format!("some {} are undecided, since their bounds still hold the target", varied.names());
    let fix = match closest.better_max_steps() {
        Some(steps) => raise_max_steps(steps),
        None if line.undecided().any(|evidence| evidence.lacks_trials) => "raise --trials".into(),
        None => return closest.cause_of_width(Some(line.search.allowed())).map(|text| Remark::new(Topic::Width, text)),
    };
    Some(Remark::new(Topic::Undecided, format!("{opening}; {fix}")))
}

/// What keeps the last candidate from the target, where trials have shown that.
fn main_cause(varied: &Varied, search: &Search) -> Option<Remark> {
    let last =
        search.evidence.last().filter(|last| last.decision == Decision::Misses && last.progress.total().trials > 0)?;
    let strata = summary(last).strata();
    let main = strata.iter().max_by(|a, b| a.contribution.log2().total_cmp(&b.contribution.log2()))?;
    let fix =
        if main.stratum.is_planted() { "a larger m makes them rarer" } else { "`run --details` shows the others" };
    let place = varied.describe(&last.job().point);
    let text = format!(
        "even at {place}, one kind of instance ({}) adds {}; {fix}",
        name_stratum(&main.stratum),
        power_of_two(main.contribution)
    );
    Some(Remark::new(Topic::Hopeless, text))
}

/// Undecided pairs that no answer beats are missing from a grid's list, if they do reach the target.
fn about_open_pairs(varied: &Varied, search: &Search) -> Option<String> {
    let answers = search.answers();
    let is_open =
        |pair: &&Evidence| pair.decision == Decision::Undecided && !answers.iter().any(|answer| answer.is_within(pair));
    let open: Vec<_> = search.evidence.iter().filter(is_open).collect();
    let first = open.first().filter(|_| varied.walk == Walk::Grid)?;
    Some(format!(
        "the list leaves out {} that may reach the target, from {} on, whose bounds are {}",
        counted(open.len() as u64, "undecided pair"),
        varied.describe(&first.job().point),
        power_range(first.failure_interval)
    ))
}

/// A warning, if the instances that the bounds leave out could overturn a decision.
fn left_out_could_turn(varied: &Varied, search: &Search) -> Option<String> {
    search.evidence.iter().rev().find_map(|evidence| {
        let left_out = Design::of(evidence.job()).left_out()?;
        let [low, high] = evidence.failure_interval;
        let could_turn = match evidence.decision {
            Decision::Reaches => high + left_out > search.allowed(),
            Decision::Misses => low * LogNumber::new(left_out.complement()) <= search.allowed(),
            Decision::Undecided => false,
        };
        could_turn.then(|| {
            format!(
                "the case dim A·E < rd is left out, and at {} its chance of about {} could change the answer; {}",
                varied.describe(&evidence.job().point),
                both_ways(left_out),
                summary(evidence).fuller_estimator()
            )
        })
    })
}

fn at_edge(line: Line) -> Option<String> {
    let point = &line.answer?.job().point;
    let values: Vec<_> = line.search.edges.iter().map(|key| format!("{key} = {}", key.value(point))).collect();
    (!values.is_empty()).then(|| {
        format!(
            "the answer lies at the edge of a range, with {}; a wider one may have a smaller key",
            values.join(", ")
        )
    })
}

/// Says what stopped the candidates of a search by size that has no answer.
fn without_answer(line: Line) -> Option<String> {
    let search = line.search;
    if line.walk != Walk::BySize || line.answer.is_some() || !search.is_over {
        return None;
    }
    let last: String = search
        .last_stops
        .iter()
        .map(|stop| format!("\n  {}: it {}", printable(&stop.candidate), describe_cause(&stop.cause)))
        .collect();
    // The dearest reason is that of the candidates which came furthest.
    let furthest = search.exclusions.iter().max_by_key(|exclusion| (exclusion.cause.reason, exclusion.count))?;
    Some(format!(
        "no candidate is an answer. The last ones were:{last}\nOf the {} that came furthest, each {}",
        grouped(furthest.count),
        describe_cause(&furthest.cause)
    ))
}

/// A search by size counts such candidates among the open ones. The others would pass over them in silence.
fn too_slow(line: Line) -> Option<String> {
    let count = line.search.excluded(|reason| reason == Reason::TooSlow);
    (count > 0 && line.walk != Walk::BySize)
        .then(|| format!("the search skipped {} whose trials would take too long", counted(count, "candidate")))
}
