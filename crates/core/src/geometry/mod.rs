//! Cells, queens, sets of lines, and the vector kernels that work on them.

pub(crate) mod bits;
mod blocked;
mod queens;
pub(crate) mod simd;

pub use blocked::Blocked;
pub(crate) use blocked::energy_with;
pub use queens::{Cell, Queens, Shape};
pub use simd::Simd;

pub(crate) fn ln_factorial(n: usize) -> f64 {
    (2..=n).map(|factor| (factor as f64).ln()).sum()
}
