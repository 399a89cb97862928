//! The tables of a run, by name.

/// A table of a run, which is a folder of Parquet files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Table {
    /// The recorded steps of each chain.
    Traces,
    /// The best queens of each chain.
    Boards,
    /// The temperatures of each job that has several.
    Ladders,
    /// What each ladder could tell of its own equilibrium.
    Diagnostics,
    /// The pieces of exact counts.
    Pieces,
    /// The independent estimates of counts.
    Replicas,
    /// The finished chains.
    Chains,
    /// The result for each size and method of a count.
    Counts,
    /// The result for each setting of a sweep.
    Summary,
    /// The temperatures of each setting, averaged over its jobs.
    Rungs,
    /// The round trips of each ladder.
    Trips,
    /// How often each rung of each measuring job sampled each energy.
    Histograms,
    /// How those rungs were sampled, and the binning analysis of their energies.
    Binning,
    /// Evenly spaced states of each chain.
    Snapshots,
    /// The number of states at each energy, for each setting with histograms.
    DensityOfStates,
}

impl Table {
    /// The tables that grow by parts, in the order in which one part's files are put in place.
    pub(crate) const GROWING: [Self; 11] = [
        Self::Traces,
        Self::Boards,
        Self::Snapshots,
        Self::Ladders,
        Self::Diagnostics,
        Self::Trips,
        Self::Histograms,
        Self::Binning,
        Self::Pieces,
        Self::Replicas,
        Self::Chains,
    ];
    /// Every finished job has one row in one of these.
    pub(crate) const OF_JOBS: [Self; 3] = [Self::Pieces, Self::Replicas, Self::Chains];
    /// The tables that are one file, derived from the others.
    pub(crate) const SUMMARIES: [Self; 4] =
        [Self::Counts, Self::Summary, Self::Rungs, Self::DensityOfStates];

    /// Every table.
    pub fn all() -> impl Iterator<Item = Self> {
        Self::GROWING.into_iter().chain(Self::SUMMARIES)
    }

    /// Whether a row holds a whole state, and so may be huge.
    pub(crate) fn has_states(self) -> bool {
        matches!(self, Self::Boards | Self::Snapshots)
    }

    /// The name of its folder.
    pub fn name(self) -> &'static str {
        match self {
            Self::Traces => "traces",
            Self::Boards => "boards",
            Self::Ladders => "ladders",
            Self::Diagnostics => "diagnostics",
            Self::Trips => "trips",
            Self::Pieces => "pieces",
            Self::Replicas => "replicas",
            Self::Chains => "chains",
            Self::Counts => "counts",
            Self::Summary => "summary",
            Self::Rungs => "rungs",
            Self::Histograms => "histograms",
            Self::Binning => "binning",
            Self::Snapshots => "snapshots",
            Self::DensityOfStates => "density_of_states",
        }
    }
}
