//! How far the sheets of an `.ods` file reach. The format repeats rows and cells by a count, and
//! its reader fills them all in, so one stray cell in a tiny file could take gigabytes.

use std::io::BufRead;

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

/// A rectangle from the first cell of a sheet.
#[derive(Clone, Copy, Default)]
struct Corner {
    rows: usize,
    columns: usize,
}

fn repeats(element: &BytesStart, attribute: &str) -> usize {
    let given = element.attributes().with_checks(false).flatten().find(|a| a.key.0 == attribute);
    given.and_then(|count| count.value.parse().ok()).unwrap_or(1).max(1)
}

fn is_filled(cell: &BytesStart) -> bool {
    let mut names = cell.attributes();
    let mut names = names.with_checks(false).flatten().map(|attribute| attribute.key.0);
    names.any(|name| name.contains("value") || name == "table:formula")
}

/// The cells of all sheets, each up to its last filled row and column.
pub fn cells_spanned(content: impl BufRead) -> quick_xml::Result<usize> {
    let (mut reader, mut buffer) = (Reader::from_reader(content), Vec::new());
    reader.config_mut().check_end_names = false;
    let (mut passed, mut filled, mut earlier) = (Corner::default(), Corner::default(), 0_usize);
    loop {
        let so_far = earlier.saturating_add(filled.rows.saturating_mul(filled.columns));
        buffer.clear();
        match reader.read_event_into(&mut buffer)? {
            Event::Start(element) | Event::Empty(element) => match element.name().0 {
                "table:table" => {
                    (passed, filled, earlier) = (Corner::default(), Corner::default(), so_far);
                }
                "table:table-row" => {
                    let rows = repeats(&element, "table:number-rows-repeated");
                    passed = Corner { rows: passed.rows.saturating_add(rows), columns: 0 };
                }
                "table:table-cell" | "table:covered-table-cell" => {
                    let columns = repeats(&element, "table:number-columns-repeated");
                    passed.columns = passed.columns.saturating_add(columns);
                    if is_filled(&element) {
                        filled = Corner { columns: filled.columns.max(passed.columns), ..passed };
                    }
                }
                _ => {}
            },
            Event::Eof => return Ok(so_far),
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sheets_count_up_to_their_last_filled_row_and_column() {
        let sheet = r#"<table:table>
            <table:table-row table:number-rows-repeated="2">
                <table:table-cell table:number-columns-repeated="4"/>
                <table:table-cell office:value="1"/>
                <table:table-cell table:number-columns-repeated="16000"/>
            </table:table-row>
            <table:table-row><table:table-cell table:formula="1"/></table:table-row>
            <table:table-row table:number-rows-repeated="1000000">
                <table:table-cell/>
            </table:table-row>
        </table:table>"#;
        assert_eq!(cells_spanned(sheet.repeat(2).as_bytes()).unwrap(), 2 * 3 * 5);
    }
}
