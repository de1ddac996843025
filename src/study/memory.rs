//! What a run takes of memory, and what the machine has free.

use std::fs;
use std::path::Path;

use crate::base::allocation;
use crate::base::cast::{self, ToF64};
use crate::base::files::MEGABYTE;
use crate::model::intervention::Intervention;
use crate::model::parameters::{Method, Parameters};
use crate::model::scenario::Scenario;
use crate::survey::genotyping::Genotyping;

/// A generous guess at the most that one run takes.
pub fn of_run(scenario: &Scenario) -> u64 {
    let coast = scenario.coast();
    let is_uneven = !scenario.stretches.is_empty()
        || scenario.interventions.iter().any(|one| matches!(one, Intervention::Introduction(_)));
    let bytes = |p: Parameters| {
        // Beyond the paper's laws, empty patches are listed for sex and for cloning apart.
        let two_lists = is_uneven
            || p.gamete_scale.is_some()
            || p.edge_fertility < 1.0
            || p.clone_variation > 0.0;
        let scales = [Some(p.dispersal_scale), p.gamete_scale].into_iter().flatten();
        let kernels: f64 = scales.map(|scale| coast.lap().to_f64().min(10.0 * scale)).sum();
        let each_patch = match p.method {
            Method::Direct => 100.0,
            Method::Thinning if two_lists => 32.0,
            Method::Thinning => 24.0,
        };
        coast.patches().to_f64() * each_patch + 12.0 * kernels
    };
    // A table of a scenario takes most while its file is parsed.
    let tables = (scenario.stretches.len() + scenario.interventions.len()) as u64;
    let most = scenario.parameter_states().map(bytes).fold(bytes(scenario.parameters), f64::max);
    cast::round(most) + 2500 * tables + 5 * MEGABYTE
}

/// What the genes of a run take, beside the run itself.
pub fn of_genes(genotyping: Option<&Genotyping>, patches: usize) -> u64 {
    genotyping.map_or(0, |genotyping| 4 * genotyping.markers.len() as u64 * patches as u64)
}

fn number_after(path: &Path, label: &str) -> Option<u64> {
    fs::read_to_string(path).ok()?.split_once(label)?.1.split_whitespace().next()?.parse().ok()
}

/// The tightest memory limit on the control groups that `/proc/self/cgroup` lists, or on any
/// group above them. Slurm sets it on the job, a few levels above the task.
fn group_limit(groups: &str, mounted: &Path) -> Option<u64> {
    let limit = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
        let (root, file) = if controllers.is_empty() {
            (mounted.to_owned(), "memory.max")
        } else if controllers.split(',').any(|name| name == "memory") {
            (mounted.join("memory"), "memory.limit_in_bytes")
        } else {
            return None;
        };
        let levels = Path::new(group).ancestors();
        levels.filter_map(|level| number_after(&root.join(level).join(file), "")).min()
    };
    groups.lines().filter_map(limit).min()
}

/// What the system, any control group and `ulimit` leave free; 4 GB where that cannot be learnt.
fn available_memory() -> u64 {
    let kilobytes = number_after(Path::new("/proc/meminfo"), "MemAvailable:");
    let free = kilobytes.map_or(4000 * MEGABYTE, |kilobytes| kilobytes * 1024);
    let groups = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let limits = [group_limit(&groups, Path::new("/sys/fs/cgroup")), allocation::limit()];
    limits.into_iter().flatten().fold(free, u64::min)
}

/// How many runs of this size fit in four fifths of the free memory.
pub fn threads_that_fit(memory_a_run: u64) -> usize {
    cast::to_usize(available_memory() / 5 * 4 / memory_a_run).max(1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_jobs_memory_limit_is_found_in_both_versions_of_control_groups() {
        let mounted = tempfile::tempdir().unwrap();
        for (file, limit) in [
            ("memory/memory.limit_in_bytes", "9223372036854771712\n"),
            ("memory/slurm/job_7/memory.limit_in_bytes", "2000\n"),
            ("memory/slurm/job_8/memory.limit_in_bytes", "1000\n"),
            ("slurm/job_7/memory.max", "3000\n"),
            ("slurm/job_7/step_0/memory.max", "max\n"),
        ] {
            let path = mounted.path().join(file);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, limit).unwrap();
        }
        let limit = |groups| group_limit(groups, mounted.path());
        assert_eq!(limit("5:cpu:/slurm/job_8\n4:memory:/slurm/job_7/step_0\n0::/\n"), Some(2000));
        assert_eq!(limit("0::/slurm/job_7/step_0\n"), Some(3000));
        assert_eq!(limit("0::/\n"), None);
    }
}
