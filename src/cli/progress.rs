//! Showing how far the work has come: a bar on a terminal, and a line now and then in a log.

use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};

use super::console;
use crate::number::grouped;

const REDRAW_INTERVAL: Duration = Duration::from_millis(200);
/// Lines in a log come at doubling intervals, from this one up to the longest.
const FIRST_LOG_INTERVAL: Duration = Duration::from_secs(10);
const LAST_LOG_INTERVAL: Duration = Duration::from_secs(600);

/// A display of progress, which leaves the terminal when it is dropped.
pub struct Meter {
    /// What the bar counts, in the plural.
    unit: &'static str,
    /// `None` unless standard error is a terminal that can redraw a line.
    bar: Option<ProgressBar>,
    start: Instant,
    /// When the next display is due, counted from `start`. With `None`, nothing is shown.
    due: Option<Duration>,
    /// The work of an earlier run, which counts towards the share done and not towards the speed.
    done_before: u64,
}

impl Meter {
    pub fn new(unit: &'static str, done_before: u64, quiet: bool) -> Self {
        let bar = Some(ProgressBar::no_length()).filter(|bar| !bar.is_hidden() && !quiet);
        console::keep_below(bar.clone());
        let first = if bar.is_some() { REDRAW_INTERVAL } else { FIRST_LOG_INTERVAL };
        Self { unit, bar, start: Instant::now(), due: (!quiet).then_some(first), done_before }
    }

    pub fn show_share(&mut self, done: u64, total: u64) {
        let Some(elapsed) = self.elapsed_if_due() else { return };
        let rate = done.saturating_sub(self.done_before) as f64 / elapsed.as_secs_f64();
        let percent = (100.0 * done as f64 / total.max(1) as f64).floor();
        let mut text = format!("{percent}%, {} {}, {}/s", grouped(done), self.unit, grouped(rate as u64));
        if let Ok(left) = Duration::try_from_secs_f64(total.saturating_sub(done) as f64 / rate) {
            text += &format!(", {} left", HumanDuration(left));
        }
        self.show("{bar:20} {wide_msg}", text, done, total);
    }

    /// Shows what is going on, for work whose end is unknown.
    pub fn show_activity(&mut self, activity: &dyn Fn() -> String) {
        let Some(elapsed) = self.elapsed_if_due() else { return };
        self.show("{spinner} {wide_msg}", format!("{}, {} in all", activity(), HumanDuration(elapsed)), 0, 0);
    }

    fn elapsed_if_due(&mut self) -> Option<Duration> {
        let elapsed = self.start.elapsed();
        let due = self.due.as_mut().filter(|due| elapsed >= **due)?;
        let log_interval = elapsed.clamp(FIRST_LOG_INTERVAL, LAST_LOG_INTERVAL);
        *due = elapsed + if self.bar.is_some() { REDRAW_INTERVAL } else { log_interval };
        Some(elapsed)
    }

    fn show(&self, template: &str, text: String, done: u64, total: u64) {
        let Some(bar) = &self.bar else { return console::tell(&format!("progress: {text}")) };
        bar.set_style(ProgressStyle::with_template(template).expect("the template is valid"));
        bar.update(|state| {
            state.set_len(total);
            state.set_pos(done);
        });
        bar.set_message(text);
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        console::keep_below(None);
    }
}
