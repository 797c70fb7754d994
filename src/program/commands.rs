//! Which programs the user gave, and the rules that they run under.

use std::collections::HashMap;
use std::fmt;
use std::sync::Once;
use std::time::Duration;

const SILENCE_WORTH_A_NOTICE: Duration = Duration::from_secs(5);

/// What a program is for.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Role {
    /// The external decoder with this name.
    Decoder(&'static str),
    Attacks,
}

impl fmt::Display for Role {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Decoder(name) => write!(out, "the decoder `{name}`"),
            Self::Attacks => out.write_str("the program of --attacks"),
        }
    }
}

/// The commands of the programs, and the rules that they all run under.
#[derive(Clone)]
pub struct Programs {
    pub commands: HashMap<Role, String>,
    /// The longest that one answer may take.
    pub time_limit: Option<Duration>,
    /// Whether a question to a decoder has H.
    pub gives_code: bool,
    pub notify: fn(&str),
}

impl Default for Programs {
    fn default() -> Self {
        Self { commands: HashMap::new(), time_limit: None, gives_code: false, notify: |_| () }
    }
}

impl Programs {
    /// Tells once of a long silence, and ends one that is past the time limit.
    pub(super) fn bear_silence(&self, role: Role, silence: Duration) -> Result<(), String> {
        const ADVICE: &str = "a program must end each answer with a newline, and flush its output";
        static NOTICE: Once = Once::new();
        if let Some(limit) = self.time_limit.filter(|&limit| silence > limit) {
            return Err(format!("gave no answer within the time limit of {limit:?}; {ADVICE}"));
        } else if silence > SILENCE_WORTH_A_NOTICE {
            NOTICE.call_once(|| {
                (self.notify)(&format!(
                    "{role} has been silent for {SILENCE_WORTH_A_NOTICE:?}. It may be slow, or not flushing: {ADVICE}. \
                     --external-timeout sets a limit"
                ));
            });
        }
        Ok(())
    }
}
