//! Showing how far the work has come: one changing line on a terminal, and a line now and then in a log.

use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

use crate::number::grouped;

const REDRAW_INTERVAL: Duration = Duration::from_millis(200);
/// A log's lines come at doubling intervals, from the first of these to the second.
const LOG_INTERVALS: [Duration; 2] = [Duration::from_secs(10), Duration::from_secs(600)];
const BAR_WIDTH: usize = 20;

pub struct ProgressLine {
    is_terminal: bool,
    start: Instant,
    /// From the start. `None` shows nothing.
    due: Option<Duration>,
}

impl ProgressLine {
    pub fn new(quiet: bool) -> Self {
        let is_terminal = io::stderr().is_terminal();
        let first = if is_terminal { REDRAW_INTERVAL } else { LOG_INTERVALS[0] };
        Self { is_terminal, start: Instant::now(), due: (!quiet).then_some(first) }
    }

    pub fn show_share(&mut self, done: u64, total: u64) {
        let is_terminal = self.is_terminal;
        self.show(|elapsed| {
            let (share, rate) = (done as f64 / total.max(1) as f64, done as f64 / elapsed.as_secs_f64());
            let bar = if is_terminal {
                format!("{:░<BAR_WIDTH$} ", "█".repeat((share * BAR_WIDTH as f64) as usize))
            } else {
                String::new()
            };
            let left = if done == 0 {
                String::new()
            } else {
                format!(", {} left", span(total.saturating_sub(done) as f64 / rate))
            };
            format!("{bar}{:.0}%, {} trials, {}/s{left}", (100.0 * share).floor(), grouped(done), grouped(rate as u64))
        });
    }

    /// For work whose end is unknown.
    pub fn show_count(&mut self, done: u64, subject: impl FnOnce() -> String) {
        self.show(|elapsed| format!("{}, {} trials, {} in all", subject(), grouped(done), span(elapsed.as_secs_f64())));
    }

    fn show(&mut self, describe: impl FnOnce(Duration) -> String) {
        let elapsed = self.start.elapsed();
        let Some(due) = self.due.as_mut().filter(|due| elapsed >= **due) else { return };
        *due = elapsed
            + if self.is_terminal { REDRAW_INTERVAL } else { elapsed.clamp(LOG_INTERVALS[0], LOG_INTERVALS[1]) };
        // Wrapping is off meanwhile, so that a narrow terminal keeps to one line.
        let (before, after) = if self.is_terminal { ("\r\x1b[?7l", "\x1b[K\x1b[?7h") } else { ("progress: ", "\n") };
        let _ = io::stderr().write_all(format!("{before}{}{after}", describe(elapsed)).as_bytes());
    }

    pub fn clear(&self) {
        if self.is_terminal && self.due > Some(REDRAW_INTERVAL) {
            let _ = io::stderr().write_all(b"\r\x1b[K");
        }
    }
}

fn span(seconds: f64) -> String {
    let units = [(86_400.0, "days"), (3600.0, "hours"), (60.0, "minutes")];
    let (size, name) = units.into_iter().find(|(size, _)| seconds >= 2.0 * size).unwrap_or((1.0, "s"));
    format!("{:.0} {name}", seconds / size)
}
