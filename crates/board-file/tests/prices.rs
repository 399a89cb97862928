//! Files of prices, as people and their programs write them.

use queens_board_file::{Base, read_prices};
use queens_core::Shape::{self, Board, Cube};

fn read(text: &str, shape: Shape, n: usize) -> Result<Vec<u32>, String> {
    let reading = read_prices(text.as_bytes(), shape, n, None).map_err(|why| why.to_string())?;
    Ok(reading.prices.values().to_vec())
}

#[test]
fn every_form_of_a_board_gives_the_same_prices() {
    let files = [
        "0,3,7\n2,1,40\n",
        "\u{feff}row;col;price\r\n0;3;7,0\r\n2;1;40,0\r\n;;\r\n",
        "Prices for the contest\n\nprice\tcol\trow\n7\t3\t0\n40\t1\t2\nMade by hand\n",
        "# col row price\n3.000e+00 0.000e+00 7.000e+00\n1.000e+00 2.000e+00 4.000e+01\n",
        ",row,col,price\n5,0,3,7.0\n9,2,1,40.0\n",
        ",0,1,2\n0,0,3,7\n1,2,1,40\n",
        "0,1,2\n0,1,0\n0,3,7\n2,1,40\n",
        "\"row\" \"col\" \"toll\"\n\"1\" 0 3 7\n\"2\" 2 1 40\n",
        "| row | col | cost | note |\n|---|---|---|---|\n| 0 | 3 | 7 | edge |\n| 2 | 1 | 40 | |\n",
        "row,col,price\n1,4,7\n3,2,40\n4,1,0\n1,1,0\n",
        "[(0, 3, 7), (2, 1, 40)]",
        "A sparse matrix of prices by row and column\n0,3,7\n2,1,40\n",
        "0 0 0 7\n0 0 0 0\n0 40 0 0\n0 0 0 0\n",
        "4\n0.000 0.000 0.000 7.000\n0.0 0.0 0.0 0.0\n0.0 40.000 0.0 0.0\n0.0 0.0 0.0 0.0\n",
        "0,1,2,3\n0,0,0,7\n0,0,0,0\n0,40,0,0\n0,0,0,0\n",
        ",0,1,2,3\n0,0,0,0,7\n1,0,0,0,0\n2,0,40,0,0\n3,0,0,0,0\n",
        "row,0,1,2,3\n0,0,0,0,7\n1,0,0,0,0\n2,0,40,0,0\n3,0,0,0,0\n",
        "\"\",\"V1\",\"V2\",\"V3\",\"V4\"\n\"1\",0,0,0,7\n\"2\",0,0,0,0\n\"3\",0,40,0,0\n\"4\",0,0,0,0\n",
        ",a,b,c,d\na,0,0,0,7\nb,0,0,0,0\nc,0,40,0,0\nd,0,0,0,0\n",
        "array([[ 0.,  0.,  0.,  7.],\n [0., 0., 0., 0.],\n [0., 40., 0., 0.],\n [0., 0., 0., 0.]])",
    ];
    let expected = vec![0, 0, 0, 7, 0, 0, 0, 0, 0, 40, 0, 0, 0, 0, 0, 0];
    for file in files {
        assert_eq!(read(file, Board, 4), Ok(expected.clone()), "{file}");
    }
}

#[test]
fn a_cube_runs_by_x_then_y_then_z() {
    for file in [
        "x,y,z,price\n0,0,1,5\n1,0,0,9\n",
        "z,y,x,price\n1,0,0,5\n0,0,1,9\n",
        "0 5\n0 0\n\n# x = 1\n9 0\n0 0\n",
        "0,5,0,0\n9,0,0,0\n",
        "[[[0, 5], [0, 0]], [[9, 0], [0, 0]]]",
    ] {
        assert_eq!(read(file, Cube, 2), Ok(vec![0, 5, 0, 0, 9, 0, 0, 0]), "{file}");
    }
}

#[test]
fn rows_with_two_readings_need_a_word() {
    let rows = "0,0,5\n1,2,6\n2,1,7\n";
    assert!(read(rows, Board, 3).unwrap_err().contains("a matrix or a list"));
    assert_eq!(read(&format!("# matrix\n{rows}"), Board, 3), Ok(vec![0, 0, 5, 1, 2, 6, 2, 1, 7]));
    let list = read(&format!("row,col,price\n{rows}"), Board, 3);
    assert_eq!(list, Ok(vec![5, 0, 0, 0, 0, 6, 0, 7, 0]));
    let sixteen: String = (0..16).map(|at| format!("{},{},0,1\n", at / 4, at % 4)).collect();
    assert!(read(&sixteen, Cube, 4).unwrap_err().contains("`x,y,z,price`"));
}

#[test]
fn a_fault_is_named_with_its_line() {
    for (file, fault) in [
        ("0,0,1\n1,1,-2\n", "line 2: the price `-2` is negative"),
        ("0,0,1\n\n1,1,2.5\n", "line 3: the price `2.5` is not a whole number; scale"),
        ("0;0;1\n1;1;2,5\n", "line 2: the price `2,5` is not a whole number"),
        ("0,0,1\n1,1,99999999999999999999\n", "line 2: the price `99999999999999999999` is too"),
        ("0,0,nan\n", "line 1: the price `nan` is not a number"),
        ("0,0,1\n1,1,2.000\n", "line 2: `2.000` may have decimals or thousands"),
        ("0,0,1\n1,1,\"2,000\"\n", "line 2: `2,000` may have decimals or thousands"),
        ("row,col,price\n0,0,1\n1,1,\n", "line 3: a price is missing"),
        ("row,col,price\n0,0,1\n1,1,2,5\n", "line 3: `1,1,2,5` has more fields"),
        ("1,1,1\n4,2,1\n", "line 2: 4,2 is outside a board of N = 4"),
        ("0,0,1\n-1,2,1\n", "line 2: `-1,2,1` is off the board"),
        ("2,2,1\n0,0,1\n2,2,1\n", "line 3: this cell has a price already, from line 1"),
        ("0,x,y\n1,1,1\n", "line 1: `x` is not a number"),
        ("0,0,1\n1,1\n2,2,2\n", "line 2: `1,1` has 2 fields, not 3"),
        ("0,1,2,5\n1,1,2,5\n", "line 1: the file has 2 rows of 4 fields"),
        ("1 1 1 1\n1 1 1 1\n1 1 1\n1 1 1 1\n", "line 3: `1 1 1` has 3 fields, not 4"),
        ("x,y,z,price\n0,0,0,1\n", "line 1: these are the cells of a cube"),
        ("x,y,price\n0,1,1\n", "line 1: `x` and `y` do not say which is the row"),
        ("price,a,b\n1,2,3\n", "line 1: the order of the fields is unclear"),
        ("row,col,price\n", "there are no prices"),
    ] {
        let refusal = read(file, Board, 4).expect_err(file);
        assert!(refusal.starts_with(fault), "{file}: {refusal}");
    }
}

#[test]
fn a_base_that_is_given_holds() {
    let reading = read_prices("1,2,3\n".as_bytes(), Board, 2, Some(Base::One)).unwrap();
    assert_eq!(reading.prices.values(), [0, 3, 0, 0]);
}
