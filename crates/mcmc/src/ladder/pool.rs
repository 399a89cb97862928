//! From many independent ladders to means with standard errors.

use super::rung::Rung;
use super::sums::Sums;

/// The rungs of independent ladders of one [`Layout`](crate::Layout), in constant memory. The
/// order in which they are added changes nothing.
#[derive(Clone, Debug, Default)]
pub struct RungPool(Vec<RungSums>);

/// The averages at one temperature, over all the ladders.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PooledRung {
    /// The means.
    pub rung: Rung,
    /// How many ladders they come from.
    pub ladders: u64,
    /// The standard error of ln Z. Like the other errors, it is `None` for a single ladder.
    pub ln_z_error: Option<f64>,
    /// The standard error of the mean energy.
    pub mean_energy_error: Option<f64>,
    /// The standard error of the heat capacity.
    pub heat_capacity_error: Option<f64>,
}

#[derive(Clone, Debug, Default)]
struct RungSums {
    beta: f64,
    ln_z: Sums,
    mean_energy: Sums,
    heat_capacity: Sums,
    accept_rate: Sums,
    swap_rate: Sums,
}

impl RungPool {
    /// Adds the rungs of one ladder, hottest first.
    pub fn add(&mut self, ladder: &[Rung]) {
        self.0.resize_with(self.0.len().max(ladder.len()), RungSums::default);
        for (sums, rung) in self.0.iter_mut().zip(ladder) {
            sums.beta = rung.beta;
            sums.ln_z.add(rung.ln_z);
            sums.mean_energy.add(rung.mean_energy);
            sums.heat_capacity.add(rung.heat_capacity);
            sums.accept_rate.add(rung.accept_rate);
            sums.swap_rate.add(rung.swap_rate);
        }
    }

    /// The pooled rungs, hottest first.
    pub fn rungs(&self) -> Vec<PooledRung> {
        self.0.iter().map(RungSums::pooled).collect()
    }
}

impl RungSums {
    fn pooled(&self) -> PooledRung {
        let mean = |sums: Sums| sums.mean().unwrap_or(f64::NAN);
        PooledRung {
            rung: Rung {
                beta: self.beta,
                ln_z: mean(self.ln_z),
                mean_energy: mean(self.mean_energy),
                heat_capacity: mean(self.heat_capacity),
                accept_rate: mean(self.accept_rate),
                swap_rate: self.swap_rate.mean(),
            },
            ladders: self.accept_rate.count,
            ln_z_error: self.ln_z.std_error(),
            mean_energy_error: self.mean_energy.std_error(),
            heat_capacity_error: self.heat_capacity.std_error(),
        }
    }
}
