#![allow(dead_code, unused_imports, unused_macros)]
mod algebra;
mod code;
mod decoder;
mod keyword;
mod number;
mod simulation;
mod stats;
