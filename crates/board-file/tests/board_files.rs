//! Board files: what is written, the forms that are read, and what is refused.

mod common;

use std::io::{self, Read};

use common::{assert_all_read_as, assert_all_refused, board, files_of, four, read, written};
use queens_board_file::{Base, BoardFileError, Format, ReadOptions, read_board, write_board};
use queens_core::{Queens, Shape};

#[test]
fn writes_the_three_formats() {
    assert_eq!(written(&four(), Format::Board).unwrap(), ".Q..\n...Q\nQ...\n..Q.\n");
    assert_eq!(written(&four(), Format::Columns).unwrap(), "1\n3\n0\n2\n");
    assert_eq!(written(&four(), Format::Csv).unwrap(), "0,1\n1,3\n2,0\n3,2\n");
}

#[test]
fn a_format_refuses_what_it_cannot_hold() {
    let cube = Queens::new(Shape::Cube, 1, vec![[0; 3]]).unwrap();
    let partial = board(4, &[[0, 1]]);
    for (queens, format) in
        [(&cube, Format::Board), (&cube, Format::Columns), (&partial, Format::Columns)]
    {
        assert_eq!(written(queens, format).unwrap_err().kind(), io::ErrorKind::InvalidInput);
    }
}

#[test]
fn a_full_disk_is_reported() {
    let error = write_board(&four(), Format::Csv, &mut [0; 5][..]).unwrap_err();
    assert_eq!(error.kind(), io::ErrorKind::WriteZero);
}

#[test]
fn parses_flag_values() {
    assert_eq!(" CSV".parse(), Ok(Format::Csv));
    assert!("grid".parse::<Format>().unwrap_err().contains("board, columns, csv"));
    assert_eq!("1".parse(), Ok(Base::One));
    assert!("2".parse::<Base>().unwrap_err().contains("0 or 1"));
}

#[test]
fn reads_lists_of_columns() {
    let files = [
        "1 3 0 2",
        "2,4,1,3,\n",
        "1\r3\r0\r2\r",
        "1.0e+00\n3.0e+00\n0.0e+00\n2.0e+00\n",
        "# a comment\n\n1\n3 # another\n\n0\n2\n\nSolved in 3 s\n",
        "N = 4\n1\n3\n0\n2\n",
        "4 queens\n1\n3\n0\n2\n",
        "Solution (4)\n1\n3\n0\n2\n",
        "x\n1\n3\n0\n2\n",
        "column\n\"1\"\n\"3\"\n\"0\"\n\"2\"\n",
        "row\n2\n0\n3\n1\n",
        "name,col\nAda,1\nBob,3\nCy,0\nDi,2\n",
        "q1,q2,q3,q4\n1,3,0,2\n",
        "Solution: 1 3 0 2\n",
        "[ 2 4 1 3 ]",
        "[2;4;1;3]",
        "[\n  1,\n  3,\n  0,\n  2\n]\n",
        "queens = (1, 3, 0, 2)",
        "c(2, 4, 1, 3)",
        "array([1, 3,\n       0, 2], dtype=int32)",
        "[np.int64(1), np.int64(3), np.int64(0), np.int64(2)]",
        "[[1], [3], [0], [2]]",
        r#"{"N": 4, "columns": [1, 3, 0, 2], "seeds": [7]}"#,
    ];
    assert_all_read_as(&four(), "", &files);
}

#[test]
fn reads_lists_of_coordinates() {
    let files = [
        "3 2\n0 1\n2 0\n1 3\n",
        "0,\t1\n1,\t3\n2,\t0\n3,\t2\n",
        "1,1\n2,3\n3,0\n4,2\n",
        "sep=;\r\nRow;Column\r\n1;2\r\n2;4\r\n3;1\r\n4;3\r\n;\r\n",
        "0,0;1,0\n1,0;3,0\n2,0;0,0\n3,0;2,0\n",
        "\"0,1\"\n\"1,3\"\n\"2,0\"\n\"3,2\"\n",
        "My board,\n,\ncol,row\n1,0\n3,1\n0,2\n2,3\n",
        "Seed,7\nrow,col\n0,1\n1,3\n2,0\n3,2\n",
        "# col row\n1 0\n3 1\n0 2\n2 3\n",
        "Column (1-based),Row (1-based)\n2,1\n4,2\n1,3\n3,4\n",
        "x,y\n0,1\n1,3\n2,0\n3,2\n",
        ",row,col\n0,3,2\n1,0,1\n2,2,0\n3,1,3\n",
        ",0,1\n0,3,2\n1,0,1\n2,2,0\n3,1,3\n",
        ",0\n0,1\n1,3\n2,0\n3,2\n",
        "   col  row\n0    2    3\n1    1    0\n2    0    2\n3    3    1\n",
        "id,note,row,col,cost\na,\"one, two\",0,1,0.5\nb,,1,3,\nc,x;y,2,0,7\nd,(old),3,2,-1\n",
        "| row | col |\n|----:|:----|\n| 0 | 1 |\n| 1 | 3 |\n| 2 | 0 |\n| 3 | 2 |\n",
        "0,1 1,3 2,0 3,2",
        "[1 2; 2 4; 3 1; 4 3]",
        "[1 2\n 2 4\n 3 1\n 4 3]",
        "{0: 1, 1: 3, 2: 0, 3: 2}",
        "[(0, 1), (1, 3), (2, 0), (3, 2)]",
        "Queens\n1. (0, 1)\n2. (1, 3)\n# half\n3. (2, 0)\n4. (3, 2)\n",
        "array([[0, 1],\n       [1, 3],\n       [2, 0],\n       [3, 2]])",
        "[array([0, 1]), array([1, 3]), array([2, 0]), array([3, 2])]",
        "Row 1: column 2\nRow 2: column 4\nRow 3: column 1\nRow 4: column 3\n",
        r#"[{"col":1,"row":0},{"row":1,"col":3},{"row":2,"col":0},{"row":3,"col":2}]"#,
        r#"{"0": 1, "1": 3, "2": 0, "3": 2}"#,
        "b4 d3 A2 Qc1",
    ];
    assert_all_read_as(&four(), "", &files);
}

#[test]
fn reads_grids() {
    let files = [
        "Four queens\n----\n.q..\n...q\n\nq...\n..q.\nDone in 3 s\n",
        "- X - -\n- - - X\nX - - -\n- - X -\n",
        "XQXX\nXXXQ\nQXXX\nXXQX\n",
        "_ ♛ _ _\n_ _ _ ♛\n♛ _ _ _\n_ _ ♛ _\n",
        ",Q,,\n,,,Q\nQ,,,\n,,Q,\n,,,\n",
        ",Q,,,\n,,,Q,\nQ,,,,\n,,Q,,\n",
        "\tQ\t\t\n\t\t\tQ\nQ\t\t\t\n\t\tQ\t\n",
        ".,Q,.,.,\n.,.,.,Q,\nQ,.,.,.,\n.,.,Q,.,\n",
        "+-+-+-+-+\n| |Q| | |\n| | | |Q|\n|Q| | | |\n| | |Q| |\n+-+-+-+-+\n",
        "4 . Q . .\n3 . . . Q\n2 Q . . .\n1 . . Q .\n  a b c d\n",
        "  0 1 2 3\n0 . Q . .\n1 . . . Q\n2 Q . . .\n3 . . Q .\n",
        "0100\n0001\n1000\n0010\n",
        "0.0 1.0 0.0 0.0\n0.0 0.0 0.0 1.0\n1.0 0.0 0.0 0.0\n0.0 0.0 1.0 0.0\n",
        ",0,1,2,3\n0,0,1,0,0\n1,0,0,0,1\n2,1,0,0,0\n3,0,0,1,0\n",
        "[[0. 1. 0. 0.]\n [0. 0. 0. 1.]\n [1. 0. 0. 0.]\n [0. 0. 1. 0.]]",
        "[0 1 0 0; 0 0 0 1; 1 0 0 0; 0 0 1 0]",
        r#"[".Q..", "...Q", "Q...", "..Q."]"#,
        "[['.','Q','.','.'],['.','.','.','Q'],['Q','.','.','.'],['.','.','Q','.']]",
    ];
    assert_all_read_as(&four(), "", &files);
}

#[test]
fn a_grid_shows_the_size_of_a_partial_board() {
    let files = ["...\n..Q\n...\n", ",,\n,,Q\n,,\n", "---\n--Q\n---\n", "0 0 0\n0 0 1\n0 0 0\n"];
    assert_all_read_as(&board(3, &[[1, 2]]), "board", &files);
}

#[test]
fn reads_pins() {
    let files = ["4,1", "row,col\n4,1\n", "(4, 1)", "[[4, 1]]", r#"{"col": 1, "row": 4}"#, "b4"];
    assert_all_read_as(&board(8, &[[4, 1]]), "pins 8 board base=0", &files);
    assert_all_read_as(&board(8, &[[3, 0]]), "pins 8 board base=1", &["4,1"]);
    assert_all_read_as(&board(8, &[[7, 0]]), "pins 8 board", &["8,1", "7,0"]);
    let empty = ["", "\n", "# none yet\n", "row,col\n", "[]", r#"{"pins": []}"#];
    assert_all_read_as(&board(8, &[]), "pins 8 board", &empty);
}

#[test]
fn the_json_of_solve_counts_from_zero_whatever_the_flag() {
    let file = r#"{"n":4,"status":"best","problem":"board","queens":[[1,2]]}"#;
    assert_all_read_as(&board(4, &[[1, 2]]), "base=1", &[file]);
}

#[test]
fn reads_a_title_in_a_legacy_code_page() {
    assert_eq!(read(b"L\xf6sung f\xfcr vier Damen\n1\n3\n0\n2\n", ""), Ok(four()));
}

#[test]
fn damage_is_refused_with_its_line() {
    assert_all_refused(&[
        ("0,1\n1,32,0\n3,2\n", "", "line 2: `1,32,0` has 3 fields"),
        ("row,col\n0,1\n1,32,0\n3,2\n", "", "line 3: `1,32,0` has more fields"),
        ("row,col\n0,1\n1,\n2,0\n", "4", "line 3: a number is missing"),
        ("row,col\n0,0,0\n0,1,1\n1,0,1\n1,1,0\n", "", "line 2: `0,0,0` does not fit the header"),
        ("0,0,0\n0,1,1\n1,0,1\n0,1,1\n", "", "lines 2 and 4 name the same cell"),
        (".Q..\n...Q\nQ..\n..Q.\n", "", "line 3: `Q..` is short"),
        (".Q..\n..?Q\nQ...\n..Q.\n", "", "line 2: `?`"),
        (".Q..\n...Q\nQ...\n", "", "line 3: the grid"),
        ("0 1 0 0\n0 0 0 2\n1 0 0 0\n0 0 1 0\n", "", "line 2: `2`"),
        ("1\r\n3\r\n0.5\r\n2\r\n", "", "line 3: `0.5` is not a whole number"),
        ("1\r-3\r0\r2\r", "", "line 2: `-3` is negative"),
        ("1\n3\n0\n99999999999\n", "", "line 4: `99999999999` is too large"),
        ("1\n9\n0\n2\n", "", "line 2: `9` is outside"),
        ("2\n1.000\n3\n", "", "line 2: `1.000` may mean thousands"),
        ("3x\n1\n0\n2\n", "", "line 1: `3x`"),
        ("NaN\n1\n0\n2\n", "", "line 1: `NaN`"),
        ("1\n#N/A\n0\n2\n", "", "line 2: `#N/A`"),
        ("1\n0\n2\noops\n", "", "line 4: `oops`"),
        ("O,1\n1,3\n2,0\n", "4", "line 1: `O`"),
        ("0,x\n1,3\n2,0\n", "4", "line 1: `x`"),
        ("0,1\nsecond board\n1,0\n", "", "line 2"),
        (",0\n1,2\n2,1\n", "", "line 1 has 1"),
        ("0,1 1,3\n2,0 3,2x\n", "4", "line 2"),
        ("1,,0,2", "", "line 1: a number is missing"),
        ("[1, 3,\n x, 2]", "", "line 2: cannot read `x`"),
        ("[[0, 1],\n [1, 3],\n [2, 0]", "4", "line 1: this `[` is never closed"),
        ("(0, 1)\n1, 3\n(2, 0)\n", "4", "line 2: `1, 3` lacks the brackets"),
        ("(0, x)\n(1, 3)\n(2, 0)\n", "4", "line 1"),
        ("[1, 3, 0, 2]\n[2, 0, 3, 1]\n", "", "keep one board"),
        ("{\"n\": 4,\n\"queens\": [[0, 1]", "", "line 2: the JSON is damaged"),
        ("{\"n\": 4, \"status\": \"solved\"}", "", "no single list of queens"),
        ("1\n\0\n", "", "line 2: a zero byte"),
        ("", "", "no queens"),
        ("four, one\n", "pins 8", "line 1"),
    ]);
}

#[test]
fn ambiguity_names_what_settles_it() {
    assert_all_refused(&[
        ("4,1\n", "pins 8 board", "‹base=0› or ‹base=1›"),
        ("1,3\n2,5\n", "8", "‹base=0› or ‹base=1›"),
        ("0,1\n1,3\n2,0\n", "", "‹size=N›"),
        ("0,0\n0,1\n1,0\n", "", "‹size=N›"),
        ("0,0,0\n1,2,0\n0,1,1\n", "", "‹size=N›"),
        ("0,0,0\n0,0,1\n0,1,0\n", "", "‹board› or ‹cube›"),
        ("0,0,1\n1,1,3\n2,2,0\n3,3,2\n", "4", "‹cube›"),
        ("0,0,1\n1,0,0\n0,1,0\n", "3", "‹board› or ‹cube›"),
        ("x,y\n0,1\n", "pins 8 board", "`row` and `col`"),
    ]);
}

#[test]
fn a_file_may_not_contradict_the_command() {
    assert_all_refused(&[
        ("1 3 0 2", "8", "4 columns, but N = 8"),
        ("Q.\n..\n", "8", "N = 2, not N = 8"),
        ("n = 5\n1 3 0 2", "", "4 columns, but N = 5"),
        (r#"{"n": 4, "queens": [[0, 1]]}"#, "8", "N = 4, not N = 8"),
        ("0,0\n0,1\n1,0\n", "2", "too many"),
        ("0,1\n8,3\n", "pins 8", "line 2: `8,3` is outside"),
        ("1 3 0 2", "base=1", "‹base=0›"),
        ("2 4 1 3", "base=0", "`4` is outside"),
        ("0,1\n1,0\n", "cube", "drop ‹cube›"),
        ("0,0,0\n0,1,1\n", "2 board", "pass ‹cube›"),
    ]);
}

#[test]
fn endless_input_is_refused_within_its_first_mebibytes() {
    for byte in [0, b'y', b'\n'] {
        let mut source = io::repeat(byte).take(4 << 20);
        let result = read_board(&mut source, &ReadOptions::default());
        assert!(matches!(result, Err(BoardFileError::Invalid(_))));
        assert!(source.limit() > 0);
    }
}

#[test]
fn sizes_past_the_limits_are_refused() {
    assert_all_refused(&[
        (r#"{"n": 4000000000, "queens": [[0, 1]]}"#, "", "at most"),
        ("x,y,z\n0,0,0\n", "201", "at most N = 200"),
        (&"title\n".repeat(2000), "", "1000 lines"),
        (&"[".repeat(100), "", "16 deep"),
    ]);
}

#[test]
fn a_long_list_is_read_back() {
    let n = 300_000;
    let queens = Queens::from_columns((0..n).map(|row| row * 7 % n).collect()).unwrap();
    for file in files_of(&queens) {
        assert!(read(file, "") == Ok(queens.clone()));
    }
}
