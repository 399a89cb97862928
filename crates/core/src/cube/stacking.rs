//! Mending the stacking faults of a slab of the torus.
//!
//! A slab often freezes into planes that are each perfect, but sit at the wrong heights. No move of
//! one queen can mend that. Sliding a whole plane round the torus can, and keeps the plane as it is.

use super::lines::{LineCounts, Site, at_height, height};

/// The search gives up after trying this many slides.
const MOST_TRIES: u32 = 1_000_000;

/// The slab with its planes slid so that no queens attack, if that can be done. It has one queen in
/// each pillar of its planes, in order.
pub(super) fn restacked(n: usize, slab: &[Site]) -> Option<Vec<Site>> {
    let planes: Vec<&[Site]> = slab.chunks(n).collect();
    let clashes: Vec<Vec<Vec<bool>>> = (0..planes.len())
        .map(|upper| {
            (0..upper).map(|lower| clashes(planes[lower], planes[upper], upper - lower)).collect()
        })
        .collect();
    let (mut slides, mut next) = (vec![0], 0);
    for _ in 0..MOST_TRIES {
        let Some(clashes) = clashes.get(slides.len()) else { break };
        if next == n {
            next = slides.pop().filter(|_| !slides.is_empty())? + 1;
        } else if clashes
            .iter()
            .zip(&slides)
            .any(|(clashes, slide)| clashes[(next + n - slide) % n])
        {
            next += 1;
        } else {
            slides.push(std::mem::take(&mut next));
        }
    }
    let slid = |(plane, slide): (&&[Site], usize)| {
        plane.iter().map(|&site| at_height(site, (height(site) + slide) % n)).collect::<Vec<_>>()
    };
    let sites: Vec<Site> = planes.iter().zip(slides).flat_map(slid).collect();
    (sites.len() == slab.len() && LineCounts::new(n, true, &sites).energy() == 0).then_some(sites)
}

/// For each slide of `upper` against `lower`, `gap` planes below it, whether any queens attack.
fn clashes(lower: &[Site], upper: &[Site], gap: usize) -> Vec<bool> {
    let n = lower.len();
    let (mut clashes, steps) = (vec![false; n], [0, gap, n - gap]);
    for (y, &site) in lower.iter().enumerate() {
        for across in steps {
            let other = height(upper[(y + across) % n]);
            steps.iter().for_each(|up| clashes[(height(site) + up + n - other) % n] = true);
        }
    }
    clashes
}

#[cfg(test)]
mod tests {
    use super::super::lines::pack;
    use super::*;

    #[test]
    fn slid_planes_are_put_back_and_a_damaged_one_is_not_hidden() {
        let (n, slides) = (13, [0, 5, 5, 1, 12, 0, 3, 3, 8]);
        let mut slab: Vec<Site> = (0..9 * n)
            .map(|at| pack([at / n, at % n, (2 * (at % n) + slides[at / n]) % n]))
            .collect();
        assert!(LineCounts::new(n, true, &slab).energy() > 0);
        assert!(restacked(n, &slab).is_some());
        slab[20] = at_height(slab[20], height(slab[21]));
        assert_eq!(restacked(n, &slab), None);
    }
}
