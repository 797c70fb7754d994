//! The program as its users meet it. All of it is one test binary, so that it links once.

mod sandbox;

mod advice;
mod attacks;
mod check;
mod decode;
mod docs;
mod external;
mod faults;
mod formats;
mod long_runs;
mod notices;
mod papers;
mod planted;
mod processes;
mod reference_rates;
mod replay;
mod reports;
mod run;
mod shards;
mod slips;
mod threshold;
mod upper_bounds;
