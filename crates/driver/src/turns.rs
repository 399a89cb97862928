//! The order in which a sweep's jobs are handed out.

/// The settings take turns, so a sweep that is cut short has equally many chains of each.
pub(crate) struct Turns {
    stages: Vec<Stage>,
    len: u64,
}

/// Turns in which the same settings still want chains.
struct Stage {
    first_turn: u64,
    first_chain: u64,
    settings: Vec<usize>,
}

impl Turns {
    /// `chains` says how many each setting wants.
    pub(crate) fn new(chains: &[u64]) -> Self {
        let mut order: Vec<usize> = (0..chains.len()).collect();
        let (mut stages, mut len, mut first_chain) = (Vec::new(), 0u64, 0);
        loop {
            order.retain(|&setting| chains[setting] > first_chain);
            let Some(end) = order.iter().map(|&setting| chains[setting]).min() else {
                return Self { stages, len };
            };
            stages.push(Stage { first_turn: len, first_chain, settings: order.clone() });
            len = len.saturating_add((end - first_chain).saturating_mul(order.len() as u64));
            first_chain = end;
        }
    }

    /// The setting and the chain of a turn, unless that is past the last.
    pub(crate) fn get(&self, turn: u64) -> Option<(usize, u64)> {
        let stage = self.stages.iter().rfind(|stage| stage.first_turn <= turn);
        let stage = stage.filter(|_| turn < self.len)?;
        let (turn, settings) = (turn - stage.first_turn, stage.settings.len() as u64);
        Some((stage.settings[(turn % settings) as usize], stage.first_chain + turn / settings))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn settings_drop_out_when_they_have_their_chains() {
        let turns = Turns::new(&[2, 3, 0, 1]);
        let order: Vec<_> = (0..).map_while(|turn| turns.get(turn)).collect();
        assert_eq!(order, [(0, 0), (1, 0), (3, 0), (0, 1), (1, 1), (1, 2)]);
    }
}
