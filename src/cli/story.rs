//! A replayed trial as text.

use crate::experiment::{Estimator, Job, Trial};
use crate::instance::Story;
use crate::report::{Parameters, describe_stratum, printable};

pub fn tell(job: &Job, story: &Story) -> String {
    let Trial { index, outcome, syndrome_dim, recovered_dim, steps, .. } = story.trial;
    let label = job.label.as_ref().map_or_else(String::new, |label| format!(" ({})", printable(label)));
    let mut lines = vec![
        format!("trial {index} of point {}{label}, seed {}", job.id(), job.seed),
        Parameters::notable(job),
        String::new(),
    ];
    lines.extend(
        (job.point.estimator == Estimator::Planted).then(|| format!("stratum  {}", describe_stratum(&story.stratum))),
    );
    lines.extend(story.setting.iter().map(|(label, text)| format!("{label:<8} {text}")));
    lines.push(String::new());
    lines.extend(story.steps.iter().map(|(step, text)| format!("step {step:>3}  {text}")));
    lines.push(format!("end       {}\n", story.ending));
    lines.push(format!("syndrome_dim = {syndrome_dim}, recovered_dim = {recovered_dim}, steps = {steps}"));
    lines.push(format!("outcome: {outcome}\n"));
    lines.join("\n")
}
