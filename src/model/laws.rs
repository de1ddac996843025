//! The two birth laws, and the bound on them that the engine relies on.
//!
//! A law may be anything that never falls as a density rises, and that is zero where nobody is
//! in reach. The tests below fail if a changed law breaks that, or outgrows [`ceiling`].

use super::parameters::Parameters;

/// The kernel-weighted densities of females and males around an empty patch.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Densities {
    pub females: f64,
    pub males: f64,
}

/// The rate of sexual births at an empty patch.
#[inline]
pub fn sexual(_: &Parameters, around: Densities) -> f64 {
    2.0 * lesser(around.females, around.males)
}

/// The rate of asexual births at an empty patch.
#[inline]
pub fn asexual(parameters: &Parameters, around: Densities) -> f64 {
    parameters.asexual_rate * (around.females + around.males)
}

/// Whether [`asexual`] is proportional to the sum of the densities. The engine can then clone a
/// neighbour without finding a density. Set it to `false` for any other law.
pub const CLONING_IS_LINEAR: bool = true;

/// A bound on both laws together, given the most that each density, and their sum, can be.
pub fn ceiling(parameters: &Parameters, most: Densities, together: f64) -> f64 {
    // Sex does best on an even split; cloning does not care how the sum is split.
    let even = Densities {
        females: most.females.min(together / 2.0),
        males: most.males.min(together / 2.0),
    };
    let females = most.females.min(together);
    let males = most.males.min(together - females);
    sexual(parameters, even) + asexual(parameters, Densities { females, males })
}

/// `f64::min` without its costly care for NaN.
#[inline]
fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Every pair of densities in tenths, up to a sum of 1.
    fn grid() -> impl Iterator<Item = Densities> {
        let tenths =
            |f: u8, m: u8| Densities { females: f64::from(f) / 10.0, males: f64::from(m) / 10.0 };
        (0..=10).flat_map(move |f| (0..=10 - f).map(move |m| tenths(f, m)))
    }

    fn settings() -> [Parameters; 4] {
        [0.0, 0.02, 1.0, 50.0]
            .map(|asexual_rate| Parameters { asexual_rate, ..Parameters::default() })
    }

    #[test]
    fn laws_rise_from_zero_with_density() {
        for p in settings() {
            for low in grid() {
                for high in grid().filter(|d| d.females >= low.females && d.males >= low.males) {
                    assert!(sexual(&p, low) <= sexual(&p, high));
                    assert!(asexual(&p, low) <= asexual(&p, high));
                }
            }
            let nobody = grid().next().unwrap();
            assert_eq!((sexual(&p, nobody), asexual(&p, nobody)), (0.0, 0.0));
        }
    }

    #[test]
    fn cloning_is_linear_if_it_is_said_to_be() {
        for (p, around) in settings().into_iter().flat_map(|p| grid().map(move |d| (p, d))) {
            let linear = asexual(&p, Densities { females: 1.0, males: 0.0 })
                * (around.females + around.males);
            assert!(!CLONING_IS_LINEAR || (asexual(&p, around) - linear).abs() < 1e-12);
        }
    }

    #[test]
    fn the_ceiling_holds() {
        for (p, real) in settings().into_iter().flat_map(|p| grid().map(move |d| (p, d))) {
            let rate = sexual(&p, real) + asexual(&p, real);
            for spare in grid() {
                let most = Densities {
                    females: real.females + spare.females,
                    males: real.males + spare.males,
                };
                for slack in [0.0, 0.1, 0.5] {
                    let bound = ceiling(&p, most, real.females + real.males + slack);
                    assert!(rate <= bound * (1.0 + 1e-12), "{real:?} under {most:?}");
                }
            }
        }
    }
}
