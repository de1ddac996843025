//! A list of individuals and their sites, as `--sites-from` takes it.

use std::collections::HashMap;
use std::path::Path;

use super::grid::Grid;
use super::names;
use crate::base::error::{Result, refuse};
use crate::base::files::{self, MEGABYTE};
use crate::base::text::{self, quoted};

const SIZE_LIMIT: u64 = 50 * MEGABYTE;

/// The site's label for each name, and the columns that were taken for the two.
pub fn read(path: &Path) -> Result<(HashMap<String, String>, [usize; 2])> {
    let bytes = files::read(path, SIZE_LIMIT, "a list of sites")?;
    parse(&bytes).map_err(|error| error.at(path.display()))
}

fn parse(bytes: &[u8]) -> Result<(HashMap<String, String>, [usize; 2])> {
    let grid = Grid::from_text(&text::decode(bytes)?.text)?;
    let mut rows = grid.rows.iter().skip_while(|row| row.filled() < 2).peekable();
    let header: Vec<String> =
        rows.peek().map(|row| row.cells.iter().map(str::to_owned).collect()).unwrap_or_default();
    // A header is read as one more individual, which no survey has.
    let site = names::find(&header, names::SITES);
    let name = site.and_then(|_| names::find(&header, names::NAMES));
    let name = name.unwrap_or(usize::from(site == Some(0)));
    let site = site.unwrap_or(1);
    let mut labels = HashMap::new();
    for row in rows.filter(|row| !row.cell(name).is_empty()) {
        let (name, label) = (row.cell(name), row.cell(site));
        if label.is_empty() {
            refuse!("{}: {} has no site; fill it in", row.place(site), quoted(name));
        }
        let earlier = labels.insert(name.to_owned(), label.to_owned());
        if let Some(earlier) = earlier.filter(|earlier| earlier != label) {
            let [name, earlier, label] = [name, &earlier, label].map(quoted);
            refuse!("line {}: {name} is both at {earlier} and at {label}; keep one", row.line);
        }
    }
    if labels.is_empty() {
        refuse!("expected a line for each individual, with its name and then its site");
    }
    Ok((labels, [name, site]))
}
