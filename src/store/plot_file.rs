//! A run's own `plot.svg`. It is not drawn at every checkpoint, so its counts cannot tell whether it was edited. It ends
//! in a digest of itself, which can.

use std::fs;
use std::path::Path;

use super::files::digest_of_text;
use super::folder::PLOT_FILE;

const SIGNATURE: &str = "<!-- Drawn by the run, and replaced by the next: ";

pub fn signed(svg: &str) -> String {
    let digest: String = digest_of_text(svg)[..8].iter().map(|byte| format!("{byte:02x}")).collect();
    format!("{svg}{SIGNATURE}{digest} -->\n")
}

/// The folder's plot, if a run drew it and nobody has edited it.
pub fn unedited_plot(folder: &Path) -> Option<String> {
    let text = fs::read_to_string(folder.join(PLOT_FILE)).ok()?;
    let (svg, _) = text.rsplit_once(SIGNATURE)?;
    (signed(svg) == text).then_some(text)
}
