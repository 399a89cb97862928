//! What the integration tests share.
#![allow(dead_code)]

pub(crate) mod brute;
#[path = "../../src/simd/test_paths.rs"]
pub(crate) mod vector_paths;

use std::sync::Arc;

use queens_core::{
    Accept, Blocked, Method, Piece, Prices, Puzzle, Queens, Quota, Setting, Shape, Simd, Space,
    Start, Variation,
};

pub(crate) fn pins(n: usize, cells: &[[u32; 2]]) -> Option<Arc<Queens>> {
    let cells = cells.iter().map(|&[row, column]| [row, column, 0]).collect();
    Some(Arc::new(Queens::new(Shape::Board, n, cells).unwrap()))
}

/// The solutions that hold the pins, by the plainest backtracking, up to `limit` of them.
pub(crate) fn brute_force(n: u32, pins: &[[u32; 2]], limit: u64) -> u64 {
    fn extend(n: u32, pins: &[[u32; 2]], columns: &mut Vec<u32>, limit: u64) -> u64 {
        let row = columns.len() as u32;
        let mut found = u64::from(row == n);
        for column in (0..n).filter(|_| row < n) {
            let attacks =
                |r: u32, c: u32| r == row || c == column || r.abs_diff(row) == c.abs_diff(column);
            let is_free = (0..).zip(&*columns).all(|(r, &c)| !attacks(r, c))
                && pins.iter().all(|&[r, c]| [r, c] == [row, column] || !attacks(r, c));
            if is_free && found < limit {
                columns.push(column);
                found += extend(n, pins, columns, limit - found);
                columns.pop();
            }
        }
        found
    }
    extend(n, pins, &mut Vec::new(), limit)
}

pub(crate) fn setting(
    shape: Shape,
    n: usize,
    method: Method,
    change: impl FnOnce(&mut Setting),
) -> Setting {
    let mut setting = Setting::new(shape, n, method);
    change(&mut setting);
    setting
}

/// A puzzle with other rules. With `prices`, those run from 0 to 4.
pub(crate) fn varied(
    shape: Shape,
    n: usize,
    (piece, wrap, queens): (Piece, bool, Quota),
    prices: bool,
) -> Puzzle {
    let mut variation = Variation::default();
    (variation.piece, variation.wrap, variation.queens) = (piece, wrap, queens);
    let priced =
        || brute::cells_of(shape, n).into_iter().map(|[x, y, z]| ([x, y, z], (x * y + z) % 5));
    variation.prices = prices.then(|| Prices::new(shape, n, priced()).unwrap().into());
    Puzzle::new(shape, n).with_variation(variation)
}

/// Chains with every kind of step loop, none of which finds a solution soon.
pub(crate) fn chains() -> Vec<Setting> {
    let board = |schedule: &str, accept| {
        setting(Shape::Board, 2000, Method::Metropolis, |s| {
            (s.schedule, s.accept) = (schedule.parse().unwrap(), accept)
        })
    };
    let cube = |space, accept, torus, shuffle| {
        setting(Shape::Cube, 9, Method::Metropolis, |s| {
            (s.space, s.accept, s.torus, s.shuffle) = (space, accept, torus, shuffle)
        })
    };
    let varied = |shape, n, rules| Setting::of(&varied(shape, n, rules, true), Method::Metropolis);
    vec![
        varied(Shape::Board, 60, (Piece::Superqueen, true, Quota::Usual)),
        varied(Shape::Board, 20, (Piece::Semiqueen, false, Quota::Exactly(25))),
        varied(Shape::Cube, 7, (Piece::Queen, false, Quota::Exactly(40))),
        board("constant:3", Accept::Metropolis),
        board("log", Accept::Metropolis),
        board("geometric:t0=auto,alpha=0.9998", Accept::HeatBath),
        board("reheat:t0=2,alpha=0.999,patience=700,gamma=0.4", Accept::Metropolis),
        board("table:10=1,3000=6,9000=2", Accept::Metropolis),
        board("log", Accept::Greedy),
        cube(Space::Free, Accept::Metropolis, false, 0.0),
        cube(Space::Free, Accept::HeatBath, true, 0.0),
        cube(Space::Heights, Accept::Metropolis, false, 0.05),
        cube(Space::Heights, Accept::HeatBath, true, 0.05),
        cube(Space::Columns, Accept::Always, false, 0.05),
    ]
}

/// A board with a fifth of its cells open.
fn blocked(n: usize, method: Method) -> Setting {
    let cells = (0..n as u32 * n as u32)
        .filter(|at| at.wrapping_mul(2_654_435_761).wrapping_pow(3) >> 16 & 0xff > 50);
    let cells = cells.map(|at| [at / n as u32, at % n as u32]);
    setting(Shape::Board, n, method, |s| {
        s.blocked = Some(Arc::new(Blocked::new(n, cells).unwrap()))
    })
}

/// Searches by all the other methods.
pub(crate) fn other_searches() -> Vec<Setting> {
    let varied = |shape, n, rules, prices, method| {
        let mut setting = Setting::of(&varied(shape, n, rules, prices), method);
        (setting.start, setting.measure) = (Start::Random, method == Method::Tempering);
        setting
    };
    vec![
        varied(Shape::Board, 41, (Piece::Queen, true, Quota::Usual), false, Method::Auto),
        varied(
            Shape::Board,
            41,
            (Piece::Superqueen, true, Quota::Exactly(40)),
            false,
            Method::Exact,
        ),
        varied(
            Shape::Board,
            12,
            (Piece::Queen, false, Quota::Exactly(12)),
            false,
            Method::Tempering,
        ),
        varied(Shape::Cube, 4, (Piece::Queen, true, Quota::Usual), true, Method::Auto),
        varied(Shape::Cube, 5, (Piece::Queen, false, Quota::Exactly(14)), false, Method::Auto),
        varied(Shape::Cube, 5, (Piece::Queen, false, Quota::Most), false, Method::Auto),
        varied(Shape::Board, 47, (Piece::Queen, true, Quota::Most), false, Method::Auto),
        Setting::new(Shape::Board, 3000, Method::Auto),
        setting(Shape::Board, 9, Method::Auto, |s| {
            s.pins = pins(9, &[[0, 0], [1, 2], [2, 4], [3, 1], [4, 8]])
        }),
        Setting::new(Shape::Board, 100, Method::Exact),
        blocked(40, Method::Auto),
        blocked(30, Method::Metropolis),
        blocked(30, Method::MinConflicts),
        setting(Shape::Board, 30, Method::Tempering, |s| s.blocked = blocked(30, s.method).blocked),
        Setting::new(Shape::Board, 3, Method::MinConflicts),
        Setting::new(Shape::Board, 60, Method::Tempering),
        setting(Shape::Board, 20, Method::Tempering, |s| s.measure = true),
        setting(Shape::Board, 50, Method::MinConflicts, |s| s.start = Start::Random),
        Setting::new(Shape::Cube, 4, Method::Tempering),
        Setting::new(Shape::Cube, 4, Method::Auto),
        Setting::new(Shape::Cube, 12, Method::Auto),
        setting(Shape::Cube, 17, Method::Auto, |s| s.start = Start::Random),
        setting(Shape::Cube, 11, Method::Auto, |s| s.start = Start::Random),
    ]
}
