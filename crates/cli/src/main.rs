//! CLI.
fn main(){}