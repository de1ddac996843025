//! XLSX workbooks, read cell by cell so that one far-off cell costs nothing.

use std::fmt::Display;
use std::io::{self, Cursor, Read};

use calamine::{Data, Reader, SheetVisible, Xlsx};
use csv::StringRecord;

use super::genotyper::Genotyper;
use super::grid::{Grid, Row, TOP_ROWS};
use super::{genalex, table};
use crate::base::error::{Error, Result, refuse};
use crate::base::files::MEGABYTE;
use crate::base::text;

const UNPACKED_LIMIT: u64 = 600 * MEGABYTE;
/// As in Excel.
const MAX_COLUMNS: usize = 16_384;
/// The end of the year 9999, in days from 1900.
const LAST_DAY: f64 = 2_958_466.0;
const OLD_EXCEL: &[u8] = b"\xd0\xcf\x11\xe0";

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(OLD_EXCEL)
}

fn unreadable(reason: impl Display) -> Error {
    let reason = text::shorten(&text::clean(&reason.to_string()), 200);
    Error::input(format!("cannot be read as a workbook ({reason}); save it again as .xlsx or .csv"))
}

/// Declared sizes are checked first, to refuse at once; then the real ones, as they may differ.
fn check_unpacked_size(bytes: &[u8]) -> Result<()> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
    let mut declared = 0_u64;
    for k in 0..archive.len() {
        declared = declared.saturating_add(archive.by_index_raw(k).map_err(unreadable)?.size());
    }
    if declared > UNPACKED_LIMIT {
        refuse!(
            "too large; a workbook may unpack to at most {} MB; save the sheet as .csv",
            UNPACKED_LIMIT / MEGABYTE
        );
    }
    for k in 0..archive.len() {
        let part = archive.by_index(k).map_err(unreadable)?;
        let size = part.size();
        if io::copy(&mut part.take(size + 1), &mut io::sink()).map_err(unreadable)? > size {
            return Err(unreadable("a part is larger than it says"));
        }
    }
    Ok(())
}

/// A date is stored as a count of days, which would pass for an allele.
fn spelled(value: &Data) -> String {
    match value {
        Data::DateTime(date) if (0.0..LAST_DAY).contains(&date.as_f64()) => {
            let (year, month, day, ..) = date.to_ymd_hms_milli();
            format!("{year}-{month:02}-{day:02}")
        }
        other => other.to_string(),
    }
}

fn read_sheet(workbook: &mut Workbook, name: &str, most_rows: usize) -> Result<Grid> {
    let mut reader = workbook.worksheet_cells_reader(name).map_err(unreadable)?;
    let (mut grid, mut row) = (Grid::default(), Row { line: 0, cells: StringRecord::new() });
    while let Some(cell) =
        reader.next_cell().map_err(unreadable)?.filter(|_| grid.rows.len() < most_rows)
    {
        let (line, column) = (cell.get_position().0 as usize + 1, cell.get_position().1 as usize);
        let value = spelled(&Data::from(cell.get_value().clone()));
        if value.is_empty() {
            continue;
        }
        if line != row.line {
            grid.push(std::mem::replace(&mut row, Row { line, cells: StringRecord::new() }))?;
        }
        if column >= MAX_COLUMNS || column < row.cells.len() {
            return Err(unreadable(format!("the cell at {} is out of place", row.place(column))));
        }
        (row.cells.len()..column).for_each(|_| row.cells.push_field(""));
        row.cells.push_field(&value);
    }
    grid.push(row)?;
    grid.is_sheet = true;
    Ok(grid)
}

/// The one sheet that looks like genotypes.
fn only_sheet(workbook: &mut Workbook, names: &[&str]) -> Result<String> {
    let tops: Vec<(&str, Grid)> = names
        .iter()
        .filter_map(|&name| Some((name, read_sheet(workbook, name, TOP_ROWS).ok()?)))
        .collect();
    let plain: fn(&Grid) -> bool =
        |top| genalex::counts_row(top).is_some() || table::has_evident_loci(top);
    let passing = |test: fn(&Grid) -> bool| {
        tops.iter().filter(|(_, top)| test(top)).map(|(name, _)| *name).collect::<Vec<_>>()
    };
    let likely = [passing(plain), passing(|top| top.rows.len() > 1), names.to_vec()];
    match likely.iter().find(|names| !names.is_empty()).map(Vec::as_slice) {
        Some([name]) => Ok((*name).to_owned()),
        Some(several) => {
            let several: Vec<String> = several.iter().map(|name| text::quoted(name)).collect();
            refuse!(
                "several sheets may hold genotypes: {}; pick one with --sheet",
                several.join(", ")
            )
        }
        None => Err(unreadable("it has no sheet")),
    }
}

pub fn read(bytes: &[u8], sheet: Option<&str>, genotyper: &mut Genotyper) -> Result<Grid> {
    if bytes.starts_with(OLD_EXCEL) {
        refuse!("this is an old .xls workbook, or one with a password; save it as .xlsx or .csv");
    }
    check_unpacked_size(bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let names = workbook.sheet_names();
    let names: Vec<&str> = names.iter().map(String::as_str).collect();
    let is_hidden = |name: &&str| {
        let mut sheets = workbook.sheets_metadata().iter();
        sheets.any(|sheet| sheet.name == *name && sheet.visible != SheetVisible::Visible)
    };
    let (hidden, visible): (Vec<&str>, Vec<&str>) = names.iter().copied().partition(is_hidden);
    if sheet.is_none() && !hidden.is_empty() {
        let hidden = text::listed(hidden.iter().map(|name| text::quoted(name)), 8);
        genotyper.note(format!("passed over the hidden sheet {hidden} (--sheet reads one)"));
    }
    let name = match sheet {
        None => only_sheet(&mut workbook, &visible)?,
        Some(name) if names.contains(&name) => name.to_owned(),
        Some(name) => refuse!(
            "--sheet: there is no sheet {}; {}",
            text::quoted(name),
            text::suggest(name, &names)
        ),
    };
    genotyper.note(format!("sheet {}", text::quoted(&name)));
    read_sheet(&mut workbook, &name, usize::MAX)
}
