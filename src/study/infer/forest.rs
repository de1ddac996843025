//! A random forest that says which rows of the table are like a survey, and how much (Meinshausen
//! 2006). Each tree is grown on some of the runs, and judges a run only if it has not seen it.

use std::ops::Range;

use super::table::Row;
use crate::base::cast::{self, ToF64};
use crate::base::error::Result;
use crate::base::statistics;
use crate::engine::RandomStream;
use crate::study::workers::Workers;

const TREES: usize = 300;
/// A statistic is cut into at most so many bins, of which the first is for undefined values.
const BINS: usize = 64;
/// A tree takes half of the runs, or fewer to stay near so many rows.
const MAX_TREE_ROWS: f64 = 20_000.0;
const MIN_LEAF: usize = 8;
/// The rows of each model on which an estimator is checked.
const MAX_HELD_OUT: usize = 2000;
const STREAM: u64 = u64::from_le_bytes(*b"woodland");

/// The borders between the bins of one statistic.
struct Bins(Vec<f64>);

impl Bins {
    /// About equally full, with each border midway between two values.
    fn of(values: &[f64]) -> Self {
        let sorted = statistics::sorted(values);
        let mut distinct = sorted.clone();
        distinct.dedup();
        let mut borders: Vec<f64> =
            distinct.windows(2).map(|pair| f64::midpoint(pair[0], pair[1])).collect();
        if borders.len() > BINS - 2 {
            let next_border = |k: usize| {
                let value = sorted[k * sorted.len() / (BINS - 2)];
                borders[borders.partition_point(|&border| border < value).min(borders.len() - 1)]
            };
            borders = (0..BINS - 2).map(next_border).collect();
            borders.dedup();
        }
        Self(borders)
    }

    fn bin(&self, value: Option<f64>) -> u8 {
        let bin = value.map_or(0, |x| 1 + self.0.partition_point(|&border| border < x));
        u8::try_from(bin).unwrap_or(u8::MAX)
    }
}

#[derive(Clone)]
enum Node {
    /// Bins up to `bin` go to the node `below`, and the others to the one after it.
    Split { statistic: usize, bin: u8, below: usize },
    /// Places in the tree's rows.
    Leaf(Range<usize>),
}

struct Tree {
    nodes: Vec<Node>,
    /// Those that it was grown on, leaf by leaf.
    rows: Vec<usize>,
}

/// What trees are grown from.
struct Training<'a> {
    /// By statistic, then row.
    binned: &'a [Vec<u8>],
    /// `width` numbers for each row. Splits make them as alike as they can within each side.
    targets: &'a [f64],
    width: usize,
}

struct Cut {
    statistic: usize,
    bin: u8,
    gain: f64,
}

impl Training<'_> {
    fn grow(&self, mut rows: Vec<usize>, draws: &mut RandomStream) -> Tree {
        let mut nodes = vec![Node::Leaf(0..rows.len())];
        let mut sums = vec![0.0; BINS * self.width];
        let mut next = 0;
        while let Some(Node::Leaf(span)) = nodes.get(next).cloned() {
            let here = &mut rows[span.clone()];
            if let Some(Cut { statistic, bin, .. }) = self.best_cut(here, draws, &mut sums) {
                let is_above = |&row: &usize| self.binned[statistic][row] > bin;
                let (above, below): (Vec<usize>, Vec<usize>) =
                    here.iter().copied().partition(is_above);
                let middle = span.start + below.len();
                here.copy_from_slice(&[below, above].concat());
                nodes[next] = Node::Split { statistic, bin, below: nodes.len() };
                nodes.extend([Node::Leaf(span.start..middle), Node::Leaf(middle..span.end)]);
            }
            next += 1;
        }
        Tree { nodes, rows }
    }

    /// Among a random third of the statistics, so that the trees differ.
    fn best_cut(&self, rows: &[usize], draws: &mut RandomStream, sums: &mut [f64]) -> Option<Cut> {
        if rows.len() < 2 * MIN_LEAF {
            return None;
        }
        let mut tried: Vec<usize> = (0..self.binned.len()).collect();
        draws.choose(&mut tried, self.binned.len().div_ceil(3));
        let mut total = vec![0.0; self.width];
        for &row in rows {
            add(&mut total, self.target(row));
        }
        let cuts =
            tried.into_iter().filter_map(|statistic| self.cut(rows, statistic, &total, sums));
        cuts.max_by(|a, b| a.gain.total_cmp(&b.gain))
    }

    fn target(&self, row: usize) -> &[f64] {
        &self.targets[row * self.width..][..self.width]
    }

    /// The cut of one statistic that most lowers the targets' sum of squares. `sums` is scratch
    /// space, all zeros before and after.
    fn cut(
        &self,
        rows: &[usize],
        statistic: usize,
        total: &[f64],
        sums: &mut [f64],
    ) -> Option<Cut> {
        let mut counts = [0_usize; BINS];
        for &row in rows {
            let bin = usize::from(self.binned[statistic][row]);
            counts[bin] += 1;
            add(&mut sums[bin * self.width..], self.target(row));
        }
        let (mut best, mut below, mut sum) = (None::<Cut>, 0, vec![0.0; self.width]);
        let bins = (0..).zip(counts).zip(sums.chunks_exact_mut(self.width));
        for ((bin, count), in_bin) in bins.filter(|((_, count), _)| *count > 0) {
            below += count;
            add(&mut sum, in_bin);
            in_bin.fill(0.0);
            let above = rows.len() - below;
            if below.min(above) >= MIN_LEAF {
                let share = below.to_f64() / rows.len().to_f64();
                let excess = sum.iter().zip(total).map(|(part, all)| part - share * all);
                let gain = excess.map(|x| x * x).sum::<f64>() / (share * above.to_f64());
                if gain > best.as_ref().map_or(1e-12, |cut| cut.gain) {
                    best = Some(Cut { statistic, bin, gain });
                }
            }
        }
        best
    }
}

fn add(sums: &mut [f64], terms: &[f64]) {
    sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
}

impl Tree {
    fn leaf(&self, bins: &[u8]) -> &[usize] {
        let mut node = 0;
        loop {
            match &self.nodes[node] {
                Node::Split { statistic, bin, below } => {
                    node = below + usize::from(bins[*statistic] > *bin);
                }
                Node::Leaf(span) => return &self.rows[span.clone()],
            }
        }
    }
}

/// Which runs each tree is grown on.
#[derive(Clone, Copy)]
struct Lottery {
    seed: u64,
    chance: f64,
}

impl Lottery {
    fn gives(self, tree: usize, run: usize) -> bool {
        RandomStream::keyed([STREAM, self.seed, tree as u64, run as u64]).unit() < self.chance
    }
}

/// Places among a forest's rows, each with a weight. A row may come several times.
pub type Weights = Vec<(usize, f64)>;

pub struct Forest<'a> {
    rows: &'a [&'a Row],
    bins: Vec<Bins>,
    trees: Vec<Tree>,
    lottery: Lottery,
}

impl<'a> Forest<'a> {
    /// It learns which statistics bear on `target`, which is equally long for all rows.
    pub fn grow(
        rows: &'a [&'a Row],
        target: impl Fn(&Row) -> Vec<f64>,
        seed: u64,
        workers: &Workers,
    ) -> Result<Self> {
        let column = |k: usize| rows.iter().map(move |row| row.measures[k]);
        let bins_of = |k| Bins::of(&column(k).flatten().collect::<Vec<_>>());
        let bins: Vec<Bins> = (0..rows[0].measures.len()).map(bins_of).collect();
        let binned =
            bins.iter().enumerate().map(|(k, bins)| column(k).map(|x| bins.bin(x)).collect());
        let binned: Vec<Vec<u8>> = binned.collect();
        let targets: Vec<f64> = rows.iter().flat_map(|row| target(row)).collect();
        let training =
            Training { binned: &binned, targets: &targets, width: targets.len() / rows.len() };
        let lottery = Lottery { seed, chance: (MAX_TREE_ROWS / rows.len().to_f64()).min(0.5) };
        let trees = workers.collect(TREES, |tree, _| {
            let taken = (0..rows.len()).filter(|&row| lottery.gives(tree, rows[row].run));
            training.grow(taken.collect(), &mut RandomStream::keyed([STREAM, seed, tree as u64]))
        })?;
        Ok(Self { rows, bins, trees, lottery })
    }

    /// Each tree spreads a weight of 1 over the leaf that the survey falls in.
    fn weights_by(&self, survey: &[Option<f64>], asked: impl Fn(usize) -> bool) -> Weights {
        let bins: Vec<u8> = self.bins.iter().zip(survey).map(|(bins, &x)| bins.bin(x)).collect();
        let mut weights = Vec::new();
        for (_, tree) in self.trees.iter().enumerate().filter(|&(tree, _)| asked(tree)) {
            let leaf = tree.leaf(&bins);
            weights.extend(leaf.iter().map(|&row| (row, 1.0 / leaf.len().to_f64())));
        }
        weights
    }

    pub fn weights(&self, survey: &[Option<f64>]) -> Weights {
        self.weights_by(survey, |_| true)
    }

    /// What `judge` makes of some of the rows, each weighed by the trees that never saw its run.
    pub fn held_out<T: Send>(
        &self,
        workers: &Workers,
        judge: impl Fn(&Row, Weights) -> T + Sync,
    ) -> Result<Vec<T>> {
        let (mut draws, mut chosen) =
            (RandomStream::keyed([STREAM, self.lottery.seed]), Vec::new());
        for model in 0..=self.rows.iter().map(|row| row.model).max().unwrap_or(0) {
            let mut rows: Vec<_> = self.rows.iter().filter(|row| row.model == model).collect();
            draws.choose(&mut rows, MAX_HELD_OUT);
            chosen.extend(rows);
        }
        workers.collect(chosen.len(), |k, _| {
            let row = chosen[k];
            judge(row, self.weights_by(&row.measures, |tree| !self.lottery.gives(tree, row.run)))
        })
    }
}

/// The bin of a share from 0 to 1, among so many equal ones.
pub fn part_of(share: f64, parts: usize) -> usize {
    cast::floor(share * parts.to_f64()).min(parts - 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_held_out_row_gets_no_weight_from_its_own_run() {
        // The statistic names the run, so a tree that had seen the run would find it.
        let row = |k: usize| {
            let (run, truths) = (k / 6, vec![(k / 6).to_f64()]);
            Row { run, model: 0, look: k % 6, truths, measures: vec![Some(run.to_f64())] }
        };
        let rows: Vec<Row> = (0..300).map(row).collect();
        let (rows, workers) = (Vec::from_iter(&rows), Workers { threads: 2, progress: &|_| {} });
        let forest = Forest::grow(&rows, |row| row.truths.clone(), 1, &workers).unwrap();
        let runs_off = |own: usize, weights: Weights| {
            let off = |&(row, weight): &(usize, f64)| (rows[row].run.abs_diff(own), weight);
            let (off, weights): (Vec<_>, Vec<_>) = weights.iter().map(off).unzip();
            let sum: f64 = off.iter().zip(&weights).map(|(off, w)| off.to_f64() * w).sum();
            (off.into_iter().min().unwrap(), sum / weights.iter().sum::<f64>())
        };
        assert_eq!(runs_off(20, forest.weights(&rows[120].measures)).0, 0);
        let found = forest.held_out(&workers, |row, weights| runs_off(row.run, weights)).unwrap();
        assert!(found.len() == 300 && found.iter().all(|&(least, mean)| least == 1 && mean < 12.0));
    }
}
