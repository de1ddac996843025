//! One column of a sweep, grouped by setting.

use super::anova::Anova;
use super::folder::Folder;
use super::journal::Finished;
use super::plan::Plan;
use super::sweep;
use crate::base::error::{Error, Result, refuse};
use crate::base::{number, text};
use crate::model::parameters::ParameterSpec;

const MAX_SETTINGS: usize = 100_000;

pub struct Summary<'a> {
    pub plan: &'a Plan,
    pub column: &'static str,
    /// By setting, the values that are defined.
    pub values: Vec<Vec<f64>>,
    /// The runs that are finished, with a value or not.
    pub finished: usize,
}

impl<'a> Summary<'a> {
    pub fn read(folder: &'a Folder, runs: &Finished, column: &str) -> Result<Self> {
        let (plan, columns) = (&folder.plan, sweep::columns());
        let Some(place) =
            columns.iter().position(|name| *name == column.replace('-', "_") && *name != "start")
        else {
            refuse!(
                "--column: there is no column of numbers called {}; {}",
                text::quoted(column),
                text::suggest(column, &sweep::measures())
            );
        };
        if plan.settings() > MAX_SETTINGS {
            refuse!(
                "the sweep has {}, and a report takes at most {}; read its runs.csv elsewhere",
                number::counted(plan.settings(), "setting"),
                number::count(MAX_SETTINGS)
            );
        }
        let (mut values, mut finished) = (vec![Vec::new(); plan.settings()], 0);
        let read = folder.each_row(runs, |recorded, row| {
            finished += 1;
            values[recorded.run % plan.settings()].extend(
                row.split(',').nth(place).and_then(number::parse).filter(|x| x.is_finite()),
            );
            Ok(())
        });
        read.map_err(|source| Error::Io {
            action: "cannot read the finished runs".to_owned(),
            source,
        })?;
        Ok(Self { plan, column: columns[place], values, finished })
    }

    /// The axes named in `by`, or else the first two that have several values.
    pub fn factors(&self, by: &[String]) -> Result<Vec<usize>> {
        let axes = &self.plan.axes;
        if by.is_empty() {
            return Ok((0..axes.len()).filter(|&k| axes[k].values.len() > 1).take(2).collect());
        }
        let find = |name: &String| {
            let key = ParameterSpec::named(name).map_err(|error| error.at("--by"))?;
            let varied = || text::listed(axes.iter().map(|axis| axis.key.name.to_owned()), 9);
            let advice = || {
                Error::input(format!(
                    "--by has {}, which this sweep does not vary; it varies: {}",
                    key.name,
                    varied()
                ))
            };
            axes.iter().position(|axis| axis.key == key).ok_or_else(advice)
        };
        let factors: Vec<usize> = by.iter().map(find).collect::<Result<_>>()?;
        if factors.len() > 2 || factors.get(1) == factors.first() {
            refuse!(
                "--by is {}, but takes one key, or two different ones",
                text::quoted(&by.join(","))
            );
        }
        Ok(factors)
    }

    /// Settings that differ only in other keys are pooled.
    pub fn anova(&self, factors: &[usize]) -> Option<Anova> {
        let levels = |axis: usize| self.plan.axes[axis].values.len();
        let mut cells = vec![Vec::new(); factors.iter().map(|&axis| levels(axis)).product()];
        for (setting, values) in self.values.iter().enumerate() {
            cells[factors
                .iter()
                .fold(0, |cell, &axis| cell * levels(axis) + self.plan.level(setting, axis))]
            .extend(values);
        }
        match *factors {
            [_, second] => Anova::two_way(&cells, levels(second)),
            _ => Some(Anova::one_way(&cells)),
        }
    }
}
