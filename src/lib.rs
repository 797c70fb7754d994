//! Simulation of decoders for low rank parity check (LRPC) codes.
//!
//! The product is the `lrpc-sim` command. The library offers just enough to load a spec, run it and read
//! the summaries:
//!
//! ```
//! let spec = lrpc_sim::Spec::parse("m = 40\nr = 5\nd = 5\nc = 1\nt = 4\ntrials = 100")?;
//! for summary in spec.run()? {
//!     let (low, high) = summary.success_interval();
//!     println!("m = {}: {} of 100, {low:.3} to {high:.3}", summary.parameter("m").unwrap(), summary.successes());
//! }
//! # Ok::<(), anyhow::Error>(())
//! ```

mod algebra;
mod api;
mod cli;
mod code;
mod cost;
mod decoder;
mod engine;
mod error;
mod estimator;
mod experiment;
mod instance;
mod keyword;
mod notation;
mod number;
mod plot;
mod program;
mod random;
mod report;
mod search;
mod spec;
mod stats;
mod store;
#[allow(unsafe_code)]
mod system;
#[cfg(test)]
mod testing;
mod value;
mod version;

pub use api::{Spec, Summary, read_summaries};
pub use cli::run_command_line;
