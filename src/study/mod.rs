//! Many runs: sweeps and their statistics, the null-model test, inference, and the paper's claims.

pub mod anova;
pub mod claims;
pub mod estimate;
pub mod folder;
pub mod gather;
pub mod infer;
pub mod joint;
pub mod journal;
pub mod memory;
pub mod neighbours;
pub mod neutrality;
pub mod null_test;
pub mod plan;
pub mod reproduction;
pub mod series;
pub mod shard;
pub mod slurm;
pub mod summary;
pub mod surveyor;
pub mod sweep;
pub mod verdict;
pub mod workers;
mod workspace;
