//! What lists and samples ask of the default search first.

use queens_mcmc::{Invalid, Stream, require};

use crate::board::{BoardAuto, Decision, Instance, Opening};
use crate::engine::{Engine, ParallelFor};
use crate::{Method, Queens, Setting, Shape, Simd};

/// The instance of a setting whose method has no say. `None` if the pins attack each other.
pub(super) fn instance_of(setting: &Setting, verb: &str) -> Result<Option<Instance>, Invalid> {
    let most = Method::Metropolis.max_n(Shape::Board);
    require!(setting.shape == Shape::Board, "only a board's solutions can be {verb}, not a cube's");
    setting.shape.check_size(setting.n)?;
    require!(setting.n <= most, "solutions can be {verb} up to N = {most}, not {}", setting.n);
    setting.simd.check()?;
    setting.given().check()?;
    Ok(setting.given().instance().ok())
}

/// A solution, or `Some(None)` if there is none. Returns `None` as soon as `keep_going` says no.
pub(super) fn solution(
    instance: &Instance,
    simd: Simd,
    stream: &mut Stream,
    parallel_for: ParallelFor<'_>,
    keep_going: &dyn Fn() -> bool,
) -> Option<Option<Queens>> {
    let opening = Opening::Auto(BoardAuto::new(instance.clone(), None, stream.fork()).into());
    let mut search = Decision::new(instance.clone(), opening, simd, stream.fork());
    while !search.is_solved() && !search.is_refuted() {
        keep_going().then_some(())?;
        search.advance_in_parallel(1 << 22, parallel_for);
    }
    Some(search.is_solved().then(|| search.current()))
}
