//! Where a table can be read in two ways, both are tried. Only if they agree is one taken.

use crate::base::error::{Result, refuse};
use crate::base::number::counted;
use crate::survey::field::genotyper::Genotyper;
use crate::survey::field::grid::Row;
use crate::survey::field::layout::Layout;
use crate::survey::field::options::Options;

/// One way to read a table, and the flags that ask for it.
pub struct Way {
    pub layout: Layout,
    pub flags: String,
}

/// The numbers of individuals and of genotypes, and how the loci were taken.
fn outcome(layout: &Layout, rows: &[Row], options: &Options) -> Result<([usize; 2], String)> {
    let mut genotyper = Genotyper::new(options);
    let taken = layout.read(rows, &mut genotyper)?;
    let survey = genotyper.finish()?.survey;
    Ok(([survey.individuals(), survey.genotypes], taken))
}

/// The likelier way, unless the other gives other counts. `cause` says why there are two.
pub fn settle(cause: &str, ways: [Way; 2], rows: &[Row], options: &Options) -> Result<Layout> {
    let outcomes = [&ways[0], &ways[1]].map(|way| outcome(&way.layout, rows, options));
    let [likelier, other] = ways;
    match outcomes {
        [Ok(first), Ok(second)] if first.0 != second.0 => {
            let line = |way: &Way, ([individuals, genotypes], taken): ([usize; 2], String)| {
                let (individuals, genotypes) =
                    (counted(individuals, "individual"), counted(genotypes, "genotype"));
                format!("  {}: {taken}; {individuals}, {genotypes}", way.flags)
            };
            refuse!(
                "{cause}, so the table can be read in two ways; add the flags of the right one:\n\
                 {}\n{}",
                line(&likelier, first),
                line(&other, second)
            )
        }
        _ => Ok(likelier.layout),
    }
}
