"""Reads ringwrack's files with tskit, msprime and Biopython: python3 tests/readers.py BINARY"""

import csv
import io
import json
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

import msprime  # type: ignore[import-untyped]
import tskit  # type: ignore[import-untyped]
from Bio.PopGen import GenePop

BUSY = Path(__file__).parent / "support/busy.toml"
STORED = Path(__file__).parent / "stored/1.1.0"

Row = dict[str, str]


def sample(flags: str, scenario: Path = BUSY) -> str:
    command = [sys.argv[1], "sample", str(scenario), *flags.split()]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def traced(flags: str, scenario: Path = BUSY) -> tuple[list[Row], tskit.TreeSequence]:
    with tempfile.TemporaryDirectory() as folder:
        text = sample(f"{flags} --format csv --trees {folder}/genes.trees", scenario)
        return list(csv.DictReader(io.StringIO(text))), tskit.load(f"{folder}/genes.trees")


def check_samples(rows: list[Row], trees: tskit.TreeSequence, end: float) -> None:
    assert list(trees.samples()) == list(range(2 * len(rows)))
    for row, individual in zip(rows, trees.individuals(), strict=True):
        assert list(individual.nodes) == [2 * individual.id, 2 * individual.id + 1]
        assert list(individual.location) == [float(row["patch"])]
        assert individual.time == end - float(row["time"])
        assert {key: str(value) for key, value in individual.metadata.items()} == {
            key: row[key] for key in ("site", "sex", "origin", "genotype")
        }


def check_simplified(trees: tskit.TreeSequence) -> None:
    """tskit finds nothing to take away, and sorts and indexes the edges as they stand."""
    again = trees.simplify(keep_input_roots=True).dump_tables()
    again.edges.squash()
    assert (len(again.nodes), len(again.edges)) == (trees.num_nodes, trees.num_edges)
    tables = trees.dump_tables()
    tables.sort()
    tables.build_index()
    assert tables.edges == trees.tables.edges
    assert list(tables.indexes.edge_insertion_order) == list(trees.indexes_edge_insertion_order)
    assert list(tables.indexes.edge_removal_order) == list(trees.indexes_edge_removal_order)


def every_gene_has_the_allele_of_its_root() -> None:
    rows, trees = traced("--at 0,3,40,200 --loci 9 --alleles 200 --mutation-rate 0")
    assert len(rows) > 200 and trees.sequence_length == 9
    check_samples(rows, trees, 200)
    check_simplified(trees)
    root_ages = set()
    for locus in range(9):
        tree = trees.at(locus)
        for root in tree.roots:
            root_ages.add(round(tree.time(root), 6))
            allele = trees.node(root).metadata["alleles"][locus]
            for node in tree.samples(root):
                assert int(rows[node // 2][f"L{locus + 1}_{node % 2 + 1}"]) == allele
    assert root_ages == {200, 197}, "the founders and the introduced"


def small_cases_load() -> None:
    for flags, end in [("--at 0 --sites 1", 0), ("--at 1 --positions 550", 1), ("--at 90", 90)]:
        rows, trees = traced(flags)
        assert trees.sequence_length == 1
        check_samples(rows, trees, end)
        check_simplified(trees)


def the_provenance_repeats_the_run() -> None:
    rows, trees = traced("--at 7.5,50 --loci 2 --seed 9 --sites 3")
    record = json.loads(trees.provenance(0).record)
    tskit.validate_provenance(record)
    parameters = record["parameters"]
    assert parameters["seed"] == trees.metadata["seed"] == 9
    with tempfile.TemporaryDirectory() as folder:
        scenario = Path(folder) / "again.toml"
        scenario.write_text(parameters["scenario"])
        times = ",".join(map(str, parameters["at"]))
        assert traced(f"--at {times}", scenario) == (rows, trees)


def a_stored_genealogy_is_still_the_same() -> None:
    stored = tskit.load(STORED / "coast.trees")
    assert stored.metadata == {"version": 1, "seed": 7, "end": 50}
    rows, trees = traced("--at 20,50", STORED / "coast.toml")
    check_samples(rows, stored, 50)
    stored.tables.assert_equals(trees.tables, ignore_provenance=True)


def msprime_goes_on_from_the_roots() -> None:
    _, trees = traced("--at 20,50 --loci 3")
    assert trees.first().num_roots > 1
    warnings.simplefilter("ignore", msprime.TimeUnitsMismatchWarning)
    whole = msprime.sim_ancestry(initial_state=trees, population_size=50, random_seed=1)
    assert all(tree.num_roots == 1 for tree in whole.trees())
    assert msprime.sim_mutations(whole, rate=0.1, random_seed=1).num_mutations > 0


def biopython_reads_genepop() -> None:
    flags = "--at 100 --loci 9 --format"
    rows = list(csv.DictReader(io.StringIO(sample(f"{flags} csv"))))
    record = GenePop.read(io.StringIO(sample(f"{flags} genepop")))
    assert record.loci_list == [f"L{k}" for k in range(1, 10)]
    assert [name.strip() for name in record.pop_list] == ["1", "2", "3", "4"]
    everyone = [individual for site in record.populations for individual in site]
    for row, (name, calls) in zip(rows, everyone, strict=True):
        assert name.strip() == row["site"]
        assert calls == [(int(row[f"L{k}_1"]), int(row[f"L{k}_2"])) for k in range(1, 10)]


if __name__ == "__main__":
    for test in (
        every_gene_has_the_allele_of_its_root,
        small_cases_load,
        the_provenance_repeats_the_run,
        a_stored_genealogy_is_still_the_same,
        msprime_goes_on_from_the_roots,
        biopython_reads_genepop,
    ):
        test()
        print(f"{test.__name__} ... ok")
