//! An `sbatch` script that spreads a sweep over an array of tasks.

use std::path::Path;

use super::plan::Plan;
use crate::base::error::{Result, refuse};
use crate::base::files::MEGABYTE;
use crate::base::text::shell_quote;

fn quoted_path(path: &Path) -> Result<String> {
    match std::path::absolute(path).ok().as_deref().and_then(Path::to_str) {
        Some(absolute) => Ok(shell_quote(absolute)),
        None => refuse!("{} cannot be written into a script; use a path in UTF-8", path.display()),
    }
}

/// The scenario stands in the script itself, so editing its file cannot disturb waiting tasks.
pub fn script(
    plan: &Plan,
    tasks: usize,
    threads: usize,
    program: &Path,
    folder: &Path,
) -> Result<String> {
    let (program, folder) = (quoted_path(program)?, quoted_path(folder)?);
    let megabytes =
        200 + (threads as u64 * plan.memory_a_run() * 5 / 4 + 8 * plan.runs() as u64) / MEGABYTE;
    let flag = |name: &str, value: &str| format!("  --{name} {} \\\n", shell_quote(value));
    let mut flags: Vec<String> = plan.axes.iter().map(|axis| flag("vary", &axis.spell())).collect();
    flags.push(flag("replicates", &plan.replicates.to_string()));
    flags.push(flag("seed", &plan.scenario.seed().to_string()));
    flags.push(flag("threads", &threads.to_string()));
    Ok(format!(
        "#!/bin/sh
#SBATCH --job-name=ringwrack
#SBATCH --array=1-{tasks}
#SBATCH --cpus-per-task={threads}

# A task that was cut off can be submitted again (sbatch --array=K): it does only what is missing.
# Each task needs up to {megabytes} MB.
# Add --mem={megabytes}M and --time where the cluster asks for them.

exec {program} sweep /dev/stdin \\
{}  --out {folder} \\
  --shard \"${{SLURM_ARRAY_TASK_ID:?submit this script with sbatch}}/{tasks}\" <<'SCENARIO'
{}SCENARIO
",
        flags.concat(),
        plan.scenario.to_toml()
    ))
}
