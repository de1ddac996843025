//! A forest for each locus, as the nodes and edges of one tree sequence.

use crate::base::cast;
use crate::observers::{Gene, Genealogy};

const NO_NODE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
pub struct Node {
    pub gene: Gene,
    /// How long before the end.
    pub age: f64,
}

/// The child has its genes at the loci `left..right`, from 0, from the parent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Edge {
    pub parent: u32,
    pub child: u32,
    pub left: u32,
    pub right: u32,
}

pub struct Graph {
    /// The samples come first, and then their ancestors from the youngest up.
    pub nodes: Vec<Node>,
    /// By the parent's age, and then by parent, child and locus, as tskit requires.
    pub edges: Vec<Edge>,
}

impl Graph {
    pub fn of(genealogy: &Genealogy, end: f64) -> Self {
        let mut kept = vec![false; 2 * genealogy.members.len()];
        for branch in genealogy.forests.iter().flatten() {
            kept[branch.gene as usize] = true;
        }
        let samples = genealogy.sampled.iter().flat_map(|member| [2 * member, 2 * member + 1]);
        let youngest_first = (0..cast::to_u32(kept.len())).rev();
        let (mut nodes, mut numbers) = (Vec::new(), vec![NO_NODE; kept.len()]);
        for gene in samples.chain(youngest_first) {
            if kept[gene as usize] && numbers[gene as usize] == NO_NODE {
                numbers[gene as usize] = cast::to_u32(nodes.len());
                nodes.push(Node { gene, age: end - genealogy.members[gene as usize / 2].time });
            }
        }
        let mut edges = Vec::new();
        for (left, forest) in (0..).zip(&genealogy.forests) {
            edges.extend(forest.iter().filter_map(|branch| {
                let (parent, child) = (branch.parent()? as usize, branch.gene as usize);
                Some(Edge { parent: numbers[parent], child: numbers[child], left, right: left + 1 })
            }));
        }
        edges.sort_unstable();
        join_neighbours(&mut edges);
        // A founder that is sampled at time 0 is as old as its sample, which tskit forbids.
        for edge in &edges {
            let least = nodes[edge.child as usize].age.next_up();
            let parent = &mut nodes[edge.parent as usize];
            parent.age = parent.age.max(least);
        }
        let age = |edge: &Edge| nodes[edge.parent as usize].age;
        edges.sort_by(|a, b| age(a).total_cmp(&age(b)));
        Self { nodes, edges }
    }

    /// The order in which a walk along the loci meets the edges, and that in which it leaves them.
    pub fn indexes(&self) -> [Vec<u32>; 2] {
        let mut insertion: Vec<u32> = (0..cast::to_u32(self.edges.len())).collect();
        let mut removal: Vec<u32> = insertion.iter().rev().copied().collect();
        insertion.sort_by_key(|&edge| self.edges[edge as usize].left);
        removal.sort_by_key(|&edge| self.edges[edge as usize].right);
        [insertion, removal]
    }
}

/// Makes one edge of those that join the same two nodes at neighbouring loci.
fn join_neighbours(sorted: &mut Vec<Edge>) {
    sorted.dedup_by(|next, edge| {
        let joins = (edge.parent, edge.child, edge.right) == (next.parent, next.child, next.left);
        if joins {
            edge.right = next.right;
        }
        joins
    });
}
