//! The program as its users meet it. All of it is one test binary, so that it links once.

mod sandbox;

mod check;
mod docs;
mod format_v1;
mod long_runs;
mod reference_rates;
mod replay;
mod reports;
mod run;
mod shards;
mod threshold;
