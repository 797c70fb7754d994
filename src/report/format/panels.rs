//! Fitting a table to a width.

use super::{Column, Table};

/// The room that a format has, in its own unit.
pub struct Room {
    pub measure: fn(&Column) -> usize,
    pub width: usize,
    /// The gap between two columns.
    pub usual_gap: usize,
    pub least_gap: usize,
}

/// Some columns, each with its width.
pub struct Panel {
    pub columns: Vec<(Column, usize)>,
    pub gap: usize,
}

impl Panel {
    fn width(&self) -> usize {
        self.columns.iter().map(|(_, width)| width + self.gap).sum::<usize>().saturating_sub(self.gap)
    }
}

/// Fits a table to the room. A table that is too wide loses its dispensable columns, then narrows its gaps, and then
/// goes on in further panels, each with the columns that name the rows.
pub fn panels(table: &Table, room: &Room) -> Vec<Panel> {
    let measured = |column: &Column| (column.clone(), (room.measure)(column));
    let mut whole = Panel { columns: table.columns.iter().map(measured).collect(), gap: room.usual_gap };
    while whole.width() > room.width
        && let Some(last) = whole.columns.iter().rposition(|(column, _)| column.is_dispensable)
    {
        whole.columns.remove(last);
    }
    for gap in (room.least_gap..=room.usual_gap).rev() {
        whole.gap = gap;
        if whole.width() <= room.width {
            return vec![whole];
        }
    }
    let mut names = Panel { columns: whole.columns[..table.naming].to_vec(), gap: room.usual_gap };
    let mut rest = &whole.columns[table.naming..];
    if 2 * names.width() > room.width {
        names.columns = vec![measured(&Column::numbers("row", (1..table.line_count()).map(|row| row.to_string())))];
        rest = &whole.columns;
    }
    let mut panels: Vec<Panel> = Vec::new();
    for column in rest {
        match panels.last_mut() {
            Some(panel) if panel.width() + panel.gap + column.1 <= room.width => panel.columns.push(column.clone()),
            _ => {
                panels.push(Panel { columns: [&names.columns, std::slice::from_ref(column)].concat(), gap: names.gap })
            }
        }
    }
    panels
}
