//! Rates in a binary tree of sums.

/// Each sum is made anew from its two parts, so no rounding builds up, and the tree depends on
/// its leaves alone. It starts as zeros, so the system gives memory only to what is reached.
#[derive(Debug)]
pub struct SumTree {
    /// The root is node 1, and the leaves are the second half.
    nodes: Vec<f64>,
}

impl SumTree {
    pub fn new(leaves: usize) -> Self {
        Self { nodes: vec![0.0; 2 * leaves.next_power_of_two()] }
    }

    pub fn total(&self) -> f64 {
        self.nodes[1]
    }

    pub fn set(&mut self, leaf: usize, rate: f64) {
        let (mut node, mut sum) = (self.nodes.len() / 2 + leaf, rate);
        while node > 0 {
            self.nodes[node] = sum;
            sum += self.nodes[node ^ 1];
            node /= 2;
        }
    }

    /// The leaf at a `point` below the total, and how far into it the point lies. Rounding never
    /// leads to a leaf of rate 0.
    pub fn find(&self, mut point: f64) -> (usize, f64) {
        let (first_leaf, mut node) = (self.nodes.len() / 2, 1);
        while node < first_leaf {
            node *= 2;
            if point >= self.nodes[node] && self.nodes[node + 1] > 0.0 {
                point -= self.nodes[node];
                node += 1;
            }
        }
        (node - first_leaf, point)
    }
}
