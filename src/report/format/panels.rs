//! Fitting a table to a width.

use super::{Column, Table};

/// Some columns, each with its width.
pub type Panel<'a> = Vec<(&'a Column, usize)>;

/// A table that is too wide loses its dispensable columns, and then goes on in further panels, each with the first
/// column again.
pub fn panels(table: &Table, measure: fn(&Column) -> usize, gap: usize, width: usize) -> Vec<Panel<'_>> {
    let fits = |panel: &Panel| panel.iter().map(|(_, width)| width + gap).sum::<usize>() <= width + gap;
    let mut columns: Panel = table.columns.iter().map(|column| (column, measure(column))).collect();
    while !fits(&columns)
        && let Some(last) = columns.iter().rposition(|(column, _)| column.is_dispensable)
    {
        columns.remove(last);
    }
    let (mut panels, mut panel) = (Vec::new(), vec![columns[0]]);
    for &column in &columns[1..] {
        panel.push(column);
        if !fits(&panel) && panel.len() > 2 {
            panel.pop();
            panels.push(std::mem::replace(&mut panel, vec![columns[0], column]));
        }
    }
    panels.push(panel);
    panels
}
