//! Plain tables, and STRUCTURE files as tables that lack a header.
//!
//! `header` and `structure` name the columns, `content` looks at their cells, `groups` pairs them,
//! `verdicts` and `agreement` tell loci from the rest, `guess` picks the loci, and `arrangement`
//! finds their ploidy. Where two readings are possible, `doubt` tries both. `account` tells the
//! outcome.

mod account;
mod agreement;
mod arrangement;
mod content;
mod copies;
mod doubt;
mod groups;
mod guess;
mod header;
mod long;
mod structure;
mod verdicts;

use self::content::Content;
use self::guess::Guesser;
use self::header::{Dialect, Table};
use self::long::Long;

use super::genotyper::Genotyper;
use super::grid::{Grid, Row};
use super::layout::{self, Identity};
use super::names;
use super::options::Options;
use crate::base::error::{Result, refuse};

fn find(rows: Vec<Row>, options: &Options) -> Result<Table> {
    if header::evident_header(&rows).is_none()
        && let Some(table) = structure::find(&rows, options.ploidy)?
    {
        return Ok(table);
    }
    Table::plain(rows)
}

fn contents(table: &Table) -> Vec<Content> {
    (0..table.names.len()).map(|column| Content::of(&table.rows, column)).collect()
}

/// Whether the top of a sheet shows beyond doubt that it holds genotypes.
pub fn has_evident_loci(top: &Grid) -> bool {
    let options = Options::default();
    find(top.rows.clone(), &options).is_ok_and(|table| {
        let (contents, identity) = (contents(&table), Identity::named_in(&table.names));
        let guesser = Guesser::new(&table, &contents, identity, &options);
        names::find(&table.names, names::GENOTYPES).is_some()
            || guesser.is_ok_and(|guesser| guesser.has_evident_loci())
    })
}

pub fn read(grid: Grid, genotyper: &mut Genotyper) -> Result<()> {
    let options = genotyper.options;
    let mut table = find(grid.rows, options)?;
    table.ignore(&options.ignored_columns)?;
    layout::note_passed_over(table.passed_over.iter().copied(), genotyper);
    table.rows.truncate(layout::without_totals(&table.rows, genotyper).len());
    let contents = contents(&table);
    groups::realign_packed(&mut table, &contents);
    let identity = identity(&table, options)?;
    if let Some(long) = Long::find(&table, &contents, identity, options)? {
        long.read(&table, genotyper)?;
        account::tell_sites(&table, &contents, &identity, genotyper);
        account::tell_unused(&table, |k| long.uses(k), genotyper);
        return Ok(());
    }
    let guesser = Guesser::new(&table, &contents, identity, options)?;
    let layout = guesser.layout()?;
    let taken = layout.read(&table.rows, genotyper)?;
    let format = match table.dialect {
        Dialect::Plain | Dialect::Sample => "a plain table",
        Dialect::NamedStructure => "STRUCTURE",
        Dialect::BareStructure => "STRUCTURE, or a table without a header",
    };
    genotyper.tell(format!("{format}: {taken}{}", account::other_way(&layout, options)));
    account::tell_sites(&table, &contents, &layout.identity, genotyper);
    let loci = layout.columns();
    account::tell_unused(&table, |k| loci.contains(&k) || layout.identity.has(k), genotyper);
    if let Some(doubts) = guesser.doubts_left(&layout) {
        genotyper.note(doubts);
    }
    if !grid.is_sheet {
        layout::note_short_rows(&table.rows, layout.end(), genotyper);
    }
    account::note_repeats(&table, &layout, genotyper);
    Ok(())
}

fn identity(table: &Table, options: &Options) -> Result<Identity> {
    let named = Identity::named_in(&table.names);
    let site = table.column("--site-column", options.site_column.as_deref())?.or(named.site);
    if site.is_none() && options.site_field.is_some() && options.sites_from.is_none() {
        refuse!(
            "--site-field needs a column of labels, and none is named like a site; give \
             --site-column"
        );
    }
    Ok(Identity { site, ..named })
}
