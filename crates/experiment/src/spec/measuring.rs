//! The settings that measure: `measure`, `betas` and `snapshots`.

use queens_core::{Betas, Method, Setting};

use super::reader::Reader;
use crate::error::{Result, usage};
use crate::options::values::named;

/// Every rung holds a state, and exchanges must carry it past all the others.
const MAX_REQUIRED_RUNGS: usize = 1000;

/// The values of `betas` are the parts of one list, so that a file or Python can give it as a list.
/// Returns its standard spelling, if it is given.
pub(super) fn read_betas(reader: &mut Reader<'_>) -> Result<Option<String>> {
    let betas = Betas::union(&reader.all("betas", named)?);
    match betas.ascending().len() {
        0 => Ok(None),
        1..=MAX_REQUIRED_RUNGS => Ok(Some(betas.to_string())),
        rungs => Err(usage!(
            "‹betas› asks for {rungs} rungs, and a ladder takes {MAX_REQUIRED_RUNGS}; `thermo` gives \
             any temperature between them"
        )),
    }
}

/// Beside tempering, `measure` is for the ladders alone.
pub(super) fn takes_measure(grid: &[Setting]) -> impl Fn(&Setting) -> bool + use<> {
    let has_ladders = grid.iter().any(|setting| setting.method == Method::Tempering);
    move |setting| !has_ladders || setting.method == Method::Tempering
}

/// Refuses to measure a chain that has no equilibrium.
pub(super) fn check(setting: &Setting) -> Result<()> {
    if !setting.measure || setting.measures() {
        return Ok(());
    }
    Err(match setting.accept.is_thermal() {
        true => usage!(
            "‹measure› does not apply to a chain under ‹schedule› {}; it needs a constant temperature, \
             such as constant:3, or ‹method=tempering›",
            setting.schedule.to_string().split(':').next().unwrap_or_default()
        ),
        false => usage!("‹measure› needs a temperature, and ‹accept={}› has none", setting.accept),
    })
}

/// The bytes that the snapshots of one chain take, if a state takes so many for each queen.
pub(super) fn snapshot_bytes(setting: &Setting, per_queen: f64, per_row: f64) -> f64 {
    let rows = setting.snapshots as f64 * setting.betas.ascending().len().max(1) as f64;
    rows * (per_row + per_queen * setting.puzzle().queens() as f64)
}
