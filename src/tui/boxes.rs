//! A survey as lines of text, for the screen and for the command line.

use ratatui::style::Stylize;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::look::Look;
use crate::base::number::{count, counted};
use crate::base::text;
use crate::survey::classes::Class;
use crate::survey::indices::{Analysis, COLUMNS, Column};
use crate::timeline::sample::Sample;

const GAP: usize = 2;
/// A larger site gets one box for every few individuals.
const MAX_BOXES: usize = 1000;

/// How a site's boxes are set out.
#[derive(Clone, Copy, Debug)]
pub struct Block {
    pub box_width: usize,
    pub boxes_across: usize,
}

impl Block {
    pub const SMALL: Self = Self { box_width: 1, boxes_across: 17 };
    pub const LARGE: Self = Self { box_width: 2, boxes_across: 10 };

    fn width(self) -> usize {
        self.box_width * self.boxes_across
    }

    fn across(self, width: usize) -> usize {
        ((width + GAP) / (self.width() + GAP)).max(1)
    }

    fn site(
        self,
        look: Look,
        analysis: &Analysis,
        sample: Option<&Sample>,
        site: usize,
    ) -> Vec<Line<'static>> {
        let (members, indices) = (&analysis.survey.sites[site], &analysis.sites[site]);
        let (name, wanted) =
            match sample.map(|sample| (sample.sexes(site), sample.sites[site].0.size)) {
                Some(([females, males], asked)) => {
                    (format!("site {} {females}♀ {males}♂", members.name), asked)
                }
                None => (members.name.clone(), indices.n),
            };
        let short = if indices.n < wanted { format!("/{wanted}") } else { String::new() };
        let fit = |words: String| text::shorten(&words, self.width());
        let stride = wanted.div_ceil(MAX_BOXES).max(1);
        let mut lines = vec![
            Line::from(fit(name).bold()),
            Line::from(fit(format!("n {}{short}, {} MLG", indices.n, indices.mlg))),
        ];
        if stride > 1 {
            lines.push(fit(format!("a box is {stride}")).into());
        }
        let height = lines.len() + wanted.div_ceil(stride).div_ceil(self.boxes_across);
        let boxes: Vec<Class> =
            analysis.classes.boxes(members).into_iter().step_by(stride).collect();
        lines.extend(
            boxes.chunks(self.boxes_across).map(|row| {
                row.iter().map(|&class| look.individual(class, self.box_width)).collect()
            }),
        );
        lines.resize(height, Line::default());
        lines
    }

    /// All sites, in bands that fit `width`.
    pub fn picture(
        self,
        look: Look,
        analysis: &Analysis,
        sample: Option<&Sample>,
        width: usize,
    ) -> Vec<Line<'static>> {
        let sites: Vec<usize> = (0..analysis.sites.len()).collect();
        let mut picture = Vec::new();
        for band in sites.chunks(self.across(width)) {
            let blocks: Vec<_> =
                band.iter().map(|&site| self.site(look, analysis, sample, site)).collect();
            let height = blocks.iter().map(Vec::len).max().unwrap_or(0) + self.box_width - 1;
            for row in 0..height {
                let mut line = Line::default();
                for (k, part) in
                    blocks.iter().enumerate().filter_map(|(k, block)| Some((k, block.get(row)?)))
                {
                    line.push_span(
                        " ".repeat((k * (self.width() + GAP)).saturating_sub(line.width())),
                    );
                    line.spans.extend(part.spans.iter().cloned());
                }
                picture.push(line);
            }
        }
        picture
    }
}

pub fn legend(look: Look) -> Line<'static> {
    let entries = [
        (Class::Unique, " unique  "),
        (Class::Local(1), " local clone  "),
        (Class::Shared(0), " shared clone  "),
    ];
    let signs = entries
        .into_iter()
        .flat_map(|(class, meaning)| [look.individual(class, 1), Span::raw(meaning)]);
    signs.chain([Span::raw("MLG genotypes")]).collect()
}

/// The indices of each site and of the total.
pub fn table(analysis: &Analysis) -> Vec<String> {
    table_of(&COLUMNS, analysis.rows())
}

/// These columns, for each site by name.
pub fn table_of<'a, T: 'a>(
    columns: &[Column<T>],
    sites: impl Iterator<Item = (&'a str, &'a T)>,
) -> Vec<String> {
    let headings = ["site"].into_iter().chain(columns.iter().map(|column| column.heading));
    let mut rows = vec![headings.map(str::to_owned).collect()];
    for (name, values) in sites {
        let cells = columns.iter().map(|column| {
            (column.value)(values).map_or("-".to_owned(), |x| format!("{x:.*}", column.decimals))
        });
        rows.push([text::shorten(name, 40)].into_iter().chain(cells).collect());
    }
    text::align(&rows, 1, " ")
}

/// A line for each clone that is found at several sites.
pub fn shared_clones(analysis: &Analysis) -> impl Iterator<Item = String> {
    let widest = Class::Shared(analysis.classes.shared.len().saturating_sub(1)).label().width();
    analysis.classes.shared.iter().enumerate().map(move |(number, clone)| {
        let place = |&(site, members): &(usize, usize)| {
            format!("{} ({})", analysis.survey.sites[site].name, count(members))
        };
        let places = text::listed(clone.sites.iter().map(place), 50);
        let (individuals, sites) =
            (counted(clone.individuals, "individual"), counted(clone.sites.len(), "site"));
        format!("{:widest$}  {individuals} at {sites}: {places}", Class::Shared(number).label())
    })
}
