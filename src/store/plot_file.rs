//! A run's own `plot.svg`. It ends in a digest of itself, so that one which the user made or edited is never lost.

use std::fs;

use anyhow::Result;
use sha2::{Digest, Sha256};

use super::Notify;
use super::folder::{Folder, PLOT_FILE};

const SIGNATURE: &str = "<!-- Drawn by the run, and replaced by the next: ";

pub fn signed(svg: &str) -> String {
    let digest: String = Sha256::digest(svg)[..8].iter().map(|byte| format!("{byte:02x}")).collect();
    format!("{svg}{SIGNATURE}{digest} -->\n")
}

/// Moves a plot that no run drew out of the way.
pub fn keep_users_plot(folder: &Folder, notify: Notify) -> Result<()> {
    let Ok(bytes) = fs::read(folder.path.join(PLOT_FILE)) else { return Ok(()) };
    let text = String::from_utf8_lossy(&bytes);
    if text.rsplit_once(SIGNATURE).is_none_or(|(svg, _)| signed(svg) != text)
        && let Some(previous) = folder.set_aside(&[PLOT_FILE])?
    {
        notify(&format!("{PLOT_FILE} may be your own work, so it is kept in {}", previous.display()));
    }
    Ok(())
}
