//! What a picture marks.

use queens_board_file::Picture;
use queens_core::{Blocked, Queens, Shape};

fn count(svg: &str, class: &str) -> usize {
    svg.matches(&format!("class=\"{class}\"")).count()
}

#[test]
fn marks_pins_blocked_cells_and_attacks() {
    // Rows 0 and 3 share a diagonal, and the queen of row 1 is on a blocked cell.
    let queens =
        Queens::new(Shape::Board, 5, vec![[0, 0, 0], [1, 2, 0], [3, 3, 0], [4, 1, 0]]).unwrap();
    let pins = Queens::new(Shape::Board, 5, vec![[4, 1, 0]]).unwrap();
    let blocked = Blocked::new(5, [[1, 2], [2, 2]]).unwrap();
    let svg = Picture::of(&queens).with_pins(Some(&pins)).with_blocked(Some(&blocked)).svg();
    let counts =
        ["queen", "queen attacked", "attack", "pin", "blocked"].map(|class| count(&svg, class));
    assert_eq!(counts, [1, 3, 1, 1, 2]);
    assert!(svg.contains(r#"class="pin" cx="1.5" cy="4.5""#));
}

#[test]
fn marks_attacks_in_a_cube() {
    let cube = Queens::new(Shape::Cube, 4, vec![[0, 0, 3], [2, 2, 1], [3, 1, 3]]).unwrap();
    let svg = Picture::of(&cube).svg();
    assert_eq!([count(&svg, "queen"), count(&svg, "queen attacked")], [1, 2]);
}

#[test]
fn a_huge_board_is_thinned_and_says_so() {
    let n = 100_001;
    let queens = Queens::from_columns((0..n).map(|row| 2 * row % n).collect()).unwrap();
    let blocked = Blocked::new(n as usize, (1..n).map(|row| [row, 0])).unwrap();
    let svg = Picture::of(&queens).with_blocked(Some(&blocked)).svg();
    assert!(svg.contains("one queen in 11 is drawn") && svg.len() < 1 << 20);
    assert_eq!(count(&svg, "blocked"), 128);
}

#[test]
fn a_caption_stays_text() {
    let queens = Queens::from_columns(vec![0]).unwrap();
    assert!(Picture::of(&queens).with_caption("<a> & b").svg().contains("&lt;a> &amp; b"));
}
