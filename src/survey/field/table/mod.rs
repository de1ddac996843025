//! Plain tables, and STRUCTURE files as tables that lack a header.
//!
//! `header` and `structure` name the columns, `content` looks at their cells, `groups` pairs them,
//! `verdicts` tells loci from the rest, `guess` picks the loci, and `arrangement` finds their
//! ploidy. Where two readings are possible, `doubt` tries both.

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

use std::collections::HashSet;

use self::content::{Content, Form};
use self::guess::Guesser;
use self::header::{Dialect, Table};
use self::long::Long;
use super::coding::Packing;
use super::genotyper::Genotyper;
use super::grid::{Grid, Row};
use super::layout::{self, Identity, Layout};
use super::names;
use super::options::Options;
use crate::base::error::{Result, refuse};
use crate::base::text;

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
    layout::note_passed_over(table.passed_over.iter().copied(), genotyper);
    table.rows.truncate(layout::without_totals(&table.rows, genotyper).len());
    let contents = contents(&table);
    groups::realign_packed(&mut table, &contents);
    let identity = identity(&table, options)?;
    if let Some(long) = Long::find(&table, &contents, identity, options)? {
        long.read(&table, genotyper)?;
        tell_sites(&table, &contents, &identity, genotyper);
        return Ok(());
    }
    let layout = Guesser::new(&table, &contents, identity, options)?.layout()?;
    let taken = layout.read(&table.rows, genotyper)?;
    let format = match table.dialect {
        Dialect::Plain => "a plain table",
        Dialect::NamedStructure => "STRUCTURE",
        Dialect::BareStructure => "STRUCTURE, or a table without a header",
    };
    genotyper.tell(format!("{format}: {taken}{}", other_way(&layout, options)));
    tell_sites(&table, &contents, &layout.identity, genotyper);
    tell_unused(&table, &layout, genotyper);
    if !grid.is_sheet {
        layout::note_short_rows(&table.rows, layout.end(), genotyper);
    }
    note_repeats(&table, &layout, genotyper);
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

/// The flag for the reading that was not taken, where the user has not chosen.
fn other_way(layout: &Layout, options: &Options) -> &'static str {
    let is_lone = layout.loci[0].columns.len() == 1 && layout.rows_per_individual == 1;
    match layout.packing {
        Packing::Label => " (--first-locus reads loci instead)",
        _ if options.ploidy.is_some() || !is_lone => "",
        Packing::Single => " (--ploidy 2 reads them as diploid)",
        Packing::Count => " (--ploidy 1 reads them as alleles, and 0 as missing)",
        _ => "",
    }
}

fn tell_sites(table: &Table, contents: &[Content], identity: &Identity, genotyper: &mut Genotyper) {
    let is_in_blocks = |&k: &usize| {
        let blocks = copies::runs(&table.rows, &[k]).len();
        contents[k].form == Form::Text
            && !identity.has(k)
            && blocks > 1
            && blocks < table.rows.len()
    };
    genotyper.tell_sites(&match identity.site {
        Some(column) => table.title(column),
        None => match (0..contents.len()).find(is_in_blocks) {
            Some(k) => format!("all is one site (--site-column {} splits it)", table.argument(k)),
            None => "all is one site (--site-column names a column of them)".to_owned(),
        },
    });
}

fn tell_unused(table: &Table, layout: &Layout, genotyper: &mut Genotyper) {
    let loci: HashSet<usize> = layout.loci.iter().flat_map(|locus| locus.columns.clone()).collect();
    let is_unused = |&k: &usize| {
        let is_spacer = table.names[k].is_empty() && table.is_empty(k);
        !loci.contains(&k) && !layout.identity.has(k) && !is_spacer
    };
    let unused = (0..table.names.len()).filter(is_unused).map(|column| table.title(column));
    let unused = text::listed(unused, 12);
    if !unused.is_empty() {
        genotyper.tell(format!("not used: {unused}"));
    }
}

/// Rows that may be one individual typed twice, or surveys of several times.
fn note_repeats(table: &Table, layout: &Layout, genotyper: &mut Genotyper) {
    let Identity { name, site, .. } = layout.identity;
    if let Some(name) = name.filter(|&k| names::is_among(&table.names[k], names::NAMES)) {
        let mut seen = HashSet::new();
        let mut rows = table.rows.iter().step_by(layout.rows_per_individual);
        let key = |row| (Row::cell(row, name), site.map(|k| Row::cell(row, k)));
        if let Some(row) = rows.find(|row| !row.cell(name).is_empty() && !seen.insert(key(row))) {
            genotyper.note(format!(
                "line {}: the name {} comes again, and counts as another individual; if it was \
                 typed twice, it will pass for a clone",
                row.line,
                text::quoted(row.cell(name))
            ));
        }
    }
    let varies = |&k: &usize| copies::runs(&table.rows, &[k]).len() > 1;
    if let Some(time) = names::find(&table.names, "time").filter(varies) {
        let time = table.title(time);
        genotyper.note(format!("column {time} holds several times, which are pooled"));
    }
}
