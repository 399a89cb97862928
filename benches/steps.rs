//! The step loops under criterion, for comparing one commit with another.

use criterion::{Criterion, Throughput};
use queens_benches::{Textbook, chain_setting, walk, walk_baseline};
use queens_core::{Accept, Shape, Space};

const STEPS: u64 = 1_000_000;

fn main() {
    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    let mut group = criterion.benchmark_group("steps");
    group.throughput(Throughput::Elements(STEPS));
    for beta in [1.0, 7.0] {
        let setting = chain_setting(Shape::Board, 1000, beta);
        group.bench_function(format!("swap/beta={beta}"), |bencher| {
            bencher.iter(|| walk(&setting, STEPS))
        });
        group.bench_function(format!("textbook/beta={beta}"), |bencher| {
            bencher.iter(|| walk_baseline::<Textbook>(1000, beta, STEPS));
        });
    }
    for space in [Space::Free, Space::Heights, Space::Columns] {
        for accept in [Accept::Metropolis, Accept::HeatBath] {
            let mut setting = chain_setting(Shape::Cube, 16, 2.0);
            (setting.space, setting.accept) = (space, accept);
            group.bench_function(format!("cube/{space}/{accept}"), |bencher| {
                bencher.iter(|| walk(&setting, STEPS))
            });
        }
    }
    group.finish();
    criterion.final_summary();
}
