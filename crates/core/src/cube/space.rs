//! The three state spaces of the cube, by name.

use queens_mcmc::named;

named! {
    /// The states that a chain in the cube can visit, and how it moves between them.
    #[non_exhaustive]
    pub enum Space: "space" {
        /// Any N² cells. A queen moves to an empty cell.
        Free,
        /// One height for each (x, y). A queen gets a new height.
        Heights,
        /// Heights that form a permutation for each y. Two of one y are swapped.
        Columns,
    }
}
