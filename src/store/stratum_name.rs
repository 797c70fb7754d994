//! The name by which a row of `strata.csv` is matched with its stratum, wherever the row stands.

use anyhow::Result;

use crate::estimator::Stratum;

/// The `stratum` column without its ending `-rest`, which a file that lacks the column does not show.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub struct StratumName(String);

impl StratumName {
    pub fn of(stratum: &Stratum) -> Self {
        Self::written(&stratum.name())
    }

    fn written(name: &str) -> Self {
        Self(name.to_lowercase().replace(['_', ' '], "-").trim_end_matches("-rest").into())
    }

    /// The name of a row, from the cell of a column as `text` or as a `number`. Where there is no column `stratum`, it
    /// follows from those that say what is planted.
    pub fn of_row<'a>(
        text: impl Fn(&str) -> Option<&'a str>,
        number: impl Fn(&str) -> Result<Option<u64>>,
    ) -> Result<Self> {
        if let Some(name) = text("stratum") {
            return Ok(Self::written(name));
        }
        let Some(c) = number("codimension")? else { return Ok(Self("relation".into())) };
        Ok(Self(match (number("order")?, number("multiplicity")?) {
            (None, _) => format!("c{c}"),
            (Some(order), None | Some(1)) => format!("c{c}-stray{order}"),
            (Some(order), Some(multiplicity)) => format!("c{c}-stray{order}x{multiplicity}"),
        }))
    }
}
