//! Telling the user's mistakes from the machine's.

/// An error that other input would avoid. Every other error is one of reading back or writing files.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct BadInput(pub String);

/// Returns a [`BadInput`] with the formatted message.
macro_rules! refuse {
    ($($message:tt)+) => {
        return Err($crate::error::BadInput(format!($($message)+)).into())
    };
}
pub(crate) use refuse;

/// The start of something that the user wrote, fit to be quoted in a message.
pub fn excerpt(text: &str) -> String {
    const LENGTH: usize = 60;
    let shown: String = text.chars().take(LENGTH).map(|c| if c.is_control() { ' ' } else { c }).collect();
    if text.chars().nth(LENGTH).is_some() { shown + "…" } else { shown }
}

/// A check or a decoding that ran, and whose answer is no.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Failed(pub String);
