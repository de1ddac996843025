//! When the markers may have merged clones, or split them. This is quick at any size.

use super::diversity::Frequencies;
use super::repeats;
use crate::base::cast::ToF64;
use crate::base::number::{self, counted};
use crate::base::text::quoted;
use crate::survey::Survey;
use crate::survey::locus::Locus;

/// The highest chance of like siblings that Waits et al. (2001) accept.
const SIBLINGS_ALIKE: f64 = 0.01;
/// The share of individuals that may be false members of clones without a warning.
const FALSE_REPEATS: f64 = 0.05;
/// Frequencies are taken from about this many genotypes.
const GENOTYPES_SAMPLED: usize = 2000;
/// The search for split clones ends after this many comparisons of two calls.
const SEARCH_BUDGET: usize = 10_000_000;

pub fn of(survey: &Survey) -> Vec<String> {
    if survey.loci.is_empty() {
        return Vec::new();
    }
    let genotypes = survey.one_of_each(&survey.pooled());
    let split = survey.merging.is_none().then(|| split_clones(survey, &genotypes)).flatten();
    [too_few_loci(survey, &genotypes), false_clones(survey), split].into_iter().flatten().collect()
}

/// Whether much of what passes for clones may be siblings that the loci cannot tell apart.
pub fn clones_are_in_doubt(survey: &Survey) -> bool {
    let has_clones = !survey.loci.is_empty() && survey.genotypes < survey.individuals();
    let are_too_few = || too_few_loci(survey, &survey.one_of_each(&survey.pooled())).is_some();
    has_clones && (false_clones(survey).is_some() || are_too_few())
}

/// A site can have lost its alleles, as at an advancing front, though the survey has many.
fn false_clones(survey: &Survey) -> Option<String> {
    let share = repeats::explained_by_sex(survey) / survey.individuals().to_f64();
    (share >= FALSE_REPEATS).then(|| {
        format!(
            "clones may be siblings: about {} of the individuals repeat a genotype that sex alone \
             would repeat as often, from the alleles of their site",
            number::percent(share, 1.0)
        )
    })
}

/// The chance that two full siblings are alike at a locus. Polyploids are taken as diploid.
pub fn siblings_alike(locus: &Locus, genotypes: &[usize]) -> f64 {
    let frequencies = Frequencies::of(locus, genotypes);
    let squares: f64 = frequencies.shares().map(|(_, p)| p * p).sum();
    let fourths: f64 = frequencies.shares().map(|(_, p)| p * p * p * p).sum();
    match locus.ploidy() {
        _ if frequencies.copies == 0 => 1.0,
        1 => 0.5 + 0.5 * squares,
        _ => 0.25 + 0.5 * squares + 0.5 * squares * squares - 0.25 * fourths,
    }
}

fn too_few_loci(survey: &Survey, genotypes: &[usize]) -> Option<String> {
    let step = genotypes.len().div_ceil(GENOTYPES_SAMPLED).max(1);
    let sample: Vec<usize> = genotypes.iter().copied().step_by(step).collect();
    let alike = survey.loci.iter().try_fold(1.0, |so_far, locus| {
        Some(so_far * siblings_alike(locus, &sample)).filter(|&alike| alike > SIBLINGS_ALIKE)
    })?;
    Some(format!(
        "the loci are too few to tell clones from siblings: two full siblings are alike at {} \
         with a chance of {}, which should be below {SIBLINGS_ALIKE}",
        counted(survey.loci.len(), "locus"),
        number::plain(number::rounded(alike, 2))
    ))
}

/// Whether two individuals agree wherever both are typed, and that is at least half of the loci.
fn agree(survey: &Survey, (a, b): (usize, usize), budget: &mut usize) -> bool {
    let mut compared = 0;
    for locus in &survey.loci {
        *budget = budget.saturating_sub(1);
        match (locus.typed(a), locus.typed(b)) {
            (Some(first), Some(second)) if first != second => return false,
            (Some(_), Some(_)) => compared += 1,
            _ => {}
        }
    }
    2 * compared >= survey.loci.len()
}

fn split_clones(survey: &Survey, genotypes: &[usize]) -> Option<String> {
    let is_incomplete = |&a: &usize| survey.loci.iter().any(|locus| locus.typed(a).is_none());
    let (mut budget, mut found) = (SEARCH_BUDGET, Vec::new());
    for a in genotypes.iter().copied().filter(is_incomplete) {
        let mut others = genotypes.iter().map(|&b| (a, b)).filter(|&(_, b)| b != a);
        found.extend(others.find(|&pair| agree(survey, pair, &mut budget)));
        if budget == 0 {
            break;
        }
    }
    let &(a, b) = found.first()?;
    Some(format!(
        "missing data probably split a clone: {}{} with missing alleles would otherwise be like \
         another, as {} is like {} (--merge 0 joins them)",
        if budget == 0 { "at least " } else { "" },
        counted(found.len(), "genotype"),
        quoted(&survey.name_of(a)),
        quoted(&survey.name_of(b))
    ))
}
