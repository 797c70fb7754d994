//! Why a trial, or a question about attacks, has no outcome.

use crate::experiment::Job;
use crate::program::Misbehaviour;

/// An error that ends the work after its counts are saved, and is itself never counted.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct TrialError {
    message: String,
    /// What a program of the user's did, if one is the cause.
    pub misbehaviour: Option<Box<Misbehaviour>>,
}

impl TrialError {
    pub(super) fn at(job: &Job, index: u64, problem: &str) -> Self {
        Self { message: format!("at trial {index} of point {}, {problem}", job.id()), misbehaviour: None }
    }

    /// A program misbehaved when it was asked about the candidate of a search with these values.
    pub fn at_candidate(values: &str, misbehaviour: Misbehaviour) -> Self {
        Self { message: format!("at {values}, {misbehaviour}"), misbehaviour: Some(Box::new(misbehaviour)) }
    }

    pub(super) fn of_program(job: &Job, index: u64, misbehaviour: Misbehaviour) -> Self {
        let error = Self::at(job, index, &misbehaviour.to_string());
        Self { misbehaviour: Some(Box::new(misbehaviour)), ..error }
    }
}

impl From<Misbehaviour> for TrialError {
    fn from(misbehaviour: Misbehaviour) -> Self {
        Self { message: misbehaviour.to_string(), misbehaviour: Some(Box::new(misbehaviour)) }
    }
}
