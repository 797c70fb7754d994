//! Why a trial has no outcome.

use crate::decoder::Misbehaviour;
use crate::experiment::Job;

/// It ends the work, and is never counted.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct TrialError {
    message: String,
    /// Where an external decoder is the cause.
    pub misbehaviour: Option<Box<Misbehaviour>>,
}

impl TrialError {
    pub(super) fn at(job: &Job, index: u64, problem: &str) -> Self {
        Self { message: format!("at trial {index} of point {}, {problem}", job.id()), misbehaviour: None }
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
