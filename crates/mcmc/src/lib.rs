//! Markov chains on any problem.
