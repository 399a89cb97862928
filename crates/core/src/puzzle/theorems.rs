//! What is proved of every puzzle of a kind: where there is no solution, and how many queens fit.

use serde::{Deserialize, Serialize};

use super::{Piece, Puzzle, Quota, Shape};

/// How an instance was shown to have no solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, strum::Display)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Refutation {
    /// Two pins attack each other.
    Pins,
    /// By line costs, which make a [`Proof`](crate::Proof).
    Costs,
    /// An exhaustive search found none.
    Search,
    /// There are more queens than lines of one family.
    Pigeonhole,
    /// A torus has a solution only if N is coprime to 6 (Pólya, 1918).
    Polya,
    /// A torus has a solution for semiqueens only if N is odd (Euler, 1779).
    Euler,
    /// A torus whose N is a multiple of 3 or 4 holds at most N − 2 queens (Monsky, Amer. Math.
    /// Monthly 96, 258, 1989).
    Monsky,
}

impl Refutation {
    /// Why there is no solution, as a clause.
    pub fn reason(self) -> &'static str {
        match self {
            Self::Pins => "two pins attack each other",
            Self::Costs => "line costs prove it",
            Self::Search => "an exhaustive search found none",
            Self::Pigeonhole => "by the pigeonhole principle, some of so many queens share a line",
            Self::Polya => "by Pólya's theorem, a torus has one only where N is coprime to 6",
            Self::Euler => "by Euler's theorem, a torus has one for semiqueens only where N is odd",
            Self::Monsky => {
                "by Monsky's theorem, a torus holds at most N − 2 queens where 3 or 4 divides N"
            }
        }
    }
}

impl Puzzle {
    /// The theorem by which this many queens cannot stand without an attack, if there is one.
    pub fn obstruction(&self) -> Option<Refutation> {
        let queens = (self.variation.queens != Quota::Most).then(|| self.queens())?;
        self.bounds().find(|&(most, _)| queens > most).map(|(_, theorem)| theorem)
    }

    /// Whether a theorem or its pins leave it no solution.
    pub(crate) fn is_ruled_out(&self) -> bool {
        self.obstruction().is_some() || self.conflicting_pins().is_some()
    }

    /// No more queens than this can stand without an attack.
    pub(crate) fn most_by_theorem(&self) -> usize {
        self.bounds().map(|(most, _)| most).min().unwrap_or(0)
    }

    /// Each theorem with its bound, the weakest first. Every plane of a cube is a board.
    fn bounds(&self) -> impl Iterator<Item = (usize, Refutation)> {
        let (n, wrap) = (self.n, self.variation.wrap);
        let planes = if self.shape == Shape::Cube { n } else { 1 };
        let divides = |factor| wrap && n.is_multiple_of(factor);
        let has_both_diagonals = self.variation.piece != Piece::Semiqueen;
        let theorems = [
            (true, 0, Refutation::Pigeonhole),
            (has_both_diagonals && (divides(2) || divides(3)), 1, Refutation::Polya),
            (!has_both_diagonals && divides(2), 1, Refutation::Euler),
            (has_both_diagonals && (divides(3) || divides(4)), 2, Refutation::Monsky),
        ];
        let holding = theorems.into_iter().filter(|theorem| theorem.0);
        holding.map(move |(_, fewer, theorem)| (planes * (n - fewer), theorem))
    }
}
