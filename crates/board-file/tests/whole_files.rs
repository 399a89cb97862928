//! All of a file is accounted for: other programs' output, sizes, blocked cells, several boards.

mod common;

use common::{assert_all_read_as, assert_all_refused, board, four, options, read};
use queens_board_file::{
    Base, BoardReading, Form, check_length, read_blocked, read_boards, read_instance,
};
use queens_core::{Queens, Shape};

#[track_caller]
fn all(file: &str, words: &str) -> Vec<BoardReading> {
    read_boards(file.as_bytes(), &options(words))
        .unwrap_or_else(|error| panic!("{file:?}: {error}"))
}

fn columns(columns: &[u32]) -> Queens {
    Queens::from_columns(columns.to_vec()).unwrap()
}

#[test]
fn reads_what_other_programs_write() {
    let files = [
        "clingo version 5.7.1\nReading from q.lp\nSolving...\nAnswer: 1 (Time: 0.001s)\n\
         queen(3,1) queen(1,2) queen(4,3) queen(2,4)\nSATISFIABLE\n\nModels       : 1+\n\
         Time         : 0.002s (Solving: 0.00s 1st Model: 0.00s Unsat: 0.00s)\n",
        "#const n=4.\nrow(1..4). % the rows\nq(1,2). q(2,4).\nq(3,1).\nq(4,3). free(1,1).\n",
        "{at(0,1), at(1,3), at(2,0), at(3,2)}",
        "dame(1,2) dame(2,4) dame(3,1) dame(4,3)",
        r#"{"Call": [{"Witnesses": [{"Value": ["q(1,2)", "q(2,4)", "q(3,1)", "q(4,3)"]}]}]}"#,
        "Running queens.mzn\nn = 4;\nq = [2, 4, 1, 3];\n----------\n% time elapsed: 0.1 s\n",
        "rows = array1d(0..3, [1, 3, 0, 2]);\n----------\n==========\n",
        "q = [0: 1, 1: 3, 2: 0, 3: 2];\n----------\n",
        "b = array2d(1..4, 1..4, [0, 1, 0, 0, 0, 0, 0, 1, 1, 0, 0, 0, 0, 0, 1, 0]);",
        "b = \n[| false,  true, false, false\n | false, false, false,  true\n \
         |  true, false, false, false\n | false, false,  true, false\n |];\n----------\n",
        "{\n  \"q\" : [2, 4, 1, 3]\n}\n----------\n",
        "language ESSENCE' 1.0\n$ 12 nodes\nletting queens = [2, 4, 1, 3;int(1..4)]\n",
        "language Essence 1.3\n\nletting q be function(1 --> 2, 2 --> 4, 3 --> 1, 4 --> 3)\n",
        "letting n be 4\nletting init be [[0, 1], [1, 3],\n[2, 0], [3, 2]]\n",
        "1Q2/3Q/Q3/2Q1",
        "[Event \"Four\"]\n[FEN \"1q2/3q/q3/2q1 b - - 0 1\"]\n",
        "FEN: 1Q11/111Q/Q111/11Q1",
        "> solve(4)\n[1] 2 4\n[3] 1\n[4] 3\n",
        "[1] \"Solution\"\n[1] 2 4 1 3\n",
        "[1] \". Q . .\"\n[1] \". . . Q\"\n[1] \"Q . . .\"\n[1] \". . Q .\"\n",
        "     row col\n[1,]   3   1\n[2,]   1   2\n[3,]   4   3\n[4,]   2   4\n",
        "  [,1] [,2] [,3]\n[1,] 0 1 0\n[2,] 0 0 0\n[3,] 1 0 0\n[4,] 0 0 1\n  [,4]\n[1,] 0\n[2,] 1\n[3,] 0\n[4,] 0",
        r#"{"base": 1.0, "n": 4.0, "queens": [[1, 2], [2, 4], [3, 1], [4, 3]], "blocked": []}"#,
        r#"{"col": [1, 3, 0, 2], "row": [0, 1, 2, 3]}"#,
        r#"{"row":{"0":3,"1":1,"2":2,"3":0},"col":{"0":2,"1":3,"2":0,"3":1}}"#,
        "Result\n{\"solution\": {\"n\": 4, \"columns\": [1, 3, 0, 2]}}",
        "q =\n\n     2     4     1     3\n",
        "2413",
        "1302\n",
        "s SATISFIABLE\nv <instantiation> <list> q[] </list> <values> 1 3 0 2 </values> </instantiation>",
        "c 4 vars, 0.2 s\nv <instantiation id='sol1'>\nv <list>x[][]</list>\nv <values>\n\
         v 0 1 0 0 0 0 0 1\nv 1 0 0 0 0 0 1 0\nv </values>\nv </instantiation>\nd 2 3 1 0\n",
        "s SATISFIABLE\nv 1 3 0 2\n",
        "# column order\n0 1\n1 3\n2 0\n3 2\n",
        "queen(1,2;2,4; 3,1). queen(4,3).",
        "queen_rows = [1, 2, 3, 4];\nqueen_cols = [2, 4, 1, 3];\n",
        ".Q.....QQ.....Q.",
    ];
    assert_all_read_as(&four(), "", &files);
}

#[test]
fn reads_grids_in_any_two_marks() {
    let files = [
        "# Q # #\n# # # Q\nQ # # #\n# # Q #\n",
        "# four queens\n#Q##\n###Q\nQ###\n##Q#\n",
        "□ ■ □ □\n□ □ □ ■\n■ □ □ □\n□ □ ■ □\n",
        "■□■■\n■■■□\n□■■■\n■■□■\n",
        "⬜️♛⬜️⬛️\n⬛️⬜️⬛️♛\n♛⬛️⬜️⬛️\n⬛️⬜️♛⬜️\n",
        ". # . .\n. . . #\n# . . .\n. . # .\n",
        "o x o o\no o o x\nx o o o\no o x o\n",
        "* X * *\n* * * X\nX * * *\n* * X *\n",
        "######\n#.Q..#\n#...Q#\n#Q...#\n#..Q.#\n######\n",
        "blocked: none\n.Q..\n...Q\nQ...\n..Q.\n[INFO] run 3 (0.5 s)\n",
        "####\n.Q..\n...Q\nQ...\n..Q.\n####\n",
        "# . . Q .\n.Q..\n...Q\nQ...\n..Q.\n",
        "# Q . . .\n1\n3\n0\n2\n",
        "xQ..\n..xQ\nQ...\n..Q#\n",
    ];
    assert_all_read_as(&four(), "", &files);
    let pins = ["Q###\n####\n####\n####\n", "Qxxx\nxx..\nx.x.\nx..x\n", "♛■□■\n■□■□\n□■□■\n■□■□\n"];
    assert_all_read_as(&board(4, &[[0, 0]]), "pins 4", &pins);
}

#[test]
fn a_first_line_may_be_the_size_or_a_header() {
    let files = [
        "4\n1 3 0 2\n",
        "4\n[1, 3, 0, 2]\n",
        "4\n2413\n",
        "4\n2\n4\n1\n3\n",
        "4\n0 1\n1 3\n2 0\n3 2\n",
        "4 4\n1 2\n2 4\n3 1\n4 3\n",
        "4 4\n.Q..\n...Q\nQ...\n..Q.\n",
        "0\n1\n3\n0\n2\n",
        "0,1\n0,1\n1,3\n2,0\n3,2\n",
        "0,1\n1,2\n2,4\n3,1\n4,3\n",
        "0,1,2,3\n0,1,0,0\n0,0,0,1\n1,0,0,0\n0,0,1,0\n",
    ];
    assert_all_read_as(&four(), "", &files);
    assert_all_read_as(&four(), "4", &files);
    assert_all_read_as(
        &board(8, &[[0, 1], [5, 2]]),
        "pins 8",
        &[
            "8 2\n0 1\n5 2\n",
            "8\n0 1\n5 2\n",
            "2\n0 1\n5 2\n",
            "8\n2\n0 1\n5 2\n",
            "8 8 2\n0 1\n5 2",
        ],
    );
    assert_all_read_as(&board(8, &[[5, 2]]), "pins 8 base=1", &["1\n6 3\n", "0,1\n6,3\n"]);
    assert_all_refused(&[
        ("3\n0 1\n5 2\n", "pins 8", "`3` is neither the size, N = 8, nor the number of cells"),
        ("2\n1 1\n5 2\n", "pins 8", "line 2: `1 1` may count from 0 or from 1"),
    ]);
    let note = |file| all(file, "pins 8").remove(0).note;
    assert!(note("0,1\n5,2\n").is_some_and(|note| note.starts_with("line 1 is a cell")));
    assert_eq!(note("row,col\n0,1\n5,2\n"), None);
}

#[test]
fn two_readings_are_both_named_with_what_chooses() {
    let sized = "4 4\n0 1\n1 3\n2 0\n3 2\n";
    let headed = "0,1,2,3\n1,3,0,2\n";
    let layers = "Q...\n.Q..\n..Q.\n...Q\n\n.Q..\n..Q.\n...Q\nQ...\n\n\
                  ..Q.\n...Q\nQ...\n.Q..\n\n...Q\nQ...\n.Q..\n..Q.\n";
    let rows = "1 3 0 2\n2 0 3 1\n1 3 0 2\n2 0 3 1\n";
    assert_all_refused(&[
        (sized, "", "a queen of N = 5, or the size above N = 4; pass ‹size=5› or ‹size=4›"),
        ("8\n0\n4\n7\n5\n2\n6\n1\n3\n", "", "‹size=9› or ‹size=8›"),
        (headed, "", "a board or a header; pass ‹header=false› or ‹header=true›"),
        (layers, "", "boards, or the layers of a cube; pass ‹board› or ‹cube›"),
        (rows, "", "4 boards, or the heights of a cube; pass ‹board› or ‹cube›"),
        ("8 8\n1 2\n", "pins 8", "a queen or the size"),
    ]);
    assert_eq!(read(sized, "4"), Ok(four()));
    assert_eq!(read(sized, "5"), Ok(columns(&[1, 3, 0, 2, 4])));
    assert_eq!(read(headed, "header"), Ok(four()));
    assert_eq!(all(headed, "no-header").len(), 2);
    for file in [layers, rows] {
        assert_eq!(all(file, "board").len(), 4);
        assert!(read(file, "cube").is_ok_and(|cube| cube.shape() == Shape::Cube && cube.is_full()));
    }
}

#[test]
fn the_columns_format_is_read_back_with_a_note_where_it_could_start_with_a_size() {
    let [found] = &all("4\n1\n3\n0\n2\n", "")[..] else { panic!() };
    assert_eq!(found.queens, columns(&[4, 1, 3, 0, 2]));
    assert!(found.note.as_ref().is_some_and(|note| note.contains("‹size=4›")));
}

#[test]
fn reads_several_boards() {
    let files = [
        "1 3 0 2\n2 0 3 1\n",
        "1\n3\n0\n2\n\n2\n0\n3\n1\n",
        "1\n3\n0\n2\n2\n0\n3\n1\n",
        "2413\n3142\n",
        "Solution 1: 1 3 0 2\nSolution 2: 2 0 3 1\n",
        "1 3 0 2\nand then: 2 0 3 1\n",
        "[(0, 1), (1, 3), (2, 0), (3, 2)]\n[(0, 2), (1, 0), (2, 3), (3, 1)]\n",
        "solutions = [[[0, 1], [1, 3], [2, 0], [3, 2]], [[0, 2], [1, 0], [2, 3], [3, 1]]]",
        "board,row,col\n1,0,1\n1,1,3\n1,2,0\n1,3,2\n2,0,2\n2,1,0\n2,2,3\n2,3,1\n",
        ".Q..\n...Q\nQ...\n..Q.\n..Q.\nQ...\n...Q\n.Q..\n",
        "#Q##\n###Q\nQ###\n##Q#\n# the mirror image\n##Q#\nQ###\n###Q\n#Q##\n",
        "b4 d3 a2 c1\nc4 a3 d2 b1\n",
        "[[1]]\n[1] 2 4 1 3\n\n[[2]]\n[1] 3 1 4 2\n",
        r#"{"n": 4, "solutions": [{"q": [1, 3, 0, 2]}, {"q": [2, 0, 3, 1]}]}"#,
    ];
    for file in files {
        let boards: Vec<_> = all(file, "").into_iter().map(|found| found.queens).collect();
        assert_eq!(boards, [four(), columns(&[2, 0, 3, 1])], "{file:?}");
    }
    let sizes = all("N = 4\n1 3 0 2\n\nN = 5\n0 2 4 1 3\n", "");
    assert_eq!(
        sizes.iter().map(|found| (found.queens.n(), found.line)).collect::<Vec<_>>(),
        [(4, 2), (5, 5)]
    );
    assert_all_read_as(&four(), "", &["Columns: 1 3 0 2\n.Q..\n...Q\nQ...\n..Q.\n"]);
}

#[test]
fn says_which_form_and_base_it_read() {
    for (file, form, bases) in [
        (".Q..\n...Q\nQ...\n..Q.\n", Form::Grid, &[][..]),
        ("2 4 1 3", Form::Columns, &[Base::One]),
        ("1,1\n2,3\n3,0\n4,2\n", Form::Coordinates, &[Base::One, Base::Zero]),
        ("q = array1d(0..3, [1, 3, 0, 2]);", Form::MiniZinc, &[Base::Zero]),
        ("1 2 3 4\n2 3 4 1\n3 4 1 2\n4 1 2 3\n", Form::Heights, &[Base::One]),
    ] {
        let found = &all(file, "")[0];
        assert_eq!((found.form, &found.bases[..]), (form, bases));
    }
}

#[test]
fn a_stated_size_is_checked() {
    let titles = [
        "N=10",
        "# n: 10",
        "Board size: 10",
        "A 10x10 board",
        "Board of 10 × 10",
        "The 10-queens problem",
        "Solution for N = 10 (seed 3)",
    ];
    for title in titles {
        assert_all_refused(&[
            (&format!("{title}\n0,1\n"), "pins 8", "line 1: the file says N = 10, not N = 8"),
            (&format!("1 3 0 2\n{title}\n"), "", "N = 10"),
        ]);
    }
    assert_all_refused(&[
        ("letting n = 10\nletting init = [[0, 0]]", "pins 8", "the file says N = 10, not N = 8"),
        ("n(10). queen(1,1).", "pins 8", "N = 10"),
        ("n = 10;\ninit = [| 0, 0 | 1, 2 |];", "pins 8", "N = 10"),
        ("10\n1 3 0 2\n", "", "4 columns, but N = 10"),
        ("8 queens\n1 3 0 2\n", "", "says 8 queens"),
        ("q = array1d(1..5, [2, 4, 1, 3]);", "", "calls for 5 values"),
    ]);
    assert_all_read_as(
        &four(),
        "",
        &["Population size: 100\n1 3 0 2\nrun on 12/10/2024 at 09:15:30\n"],
    );
}

/// The pin (0, 0), and the blocked cells (1, 3) and (3, 2).
const INSTANCES: [&str; 13] = [
    "Q o o o\no o o X\no o o o\no o X o\n",
    "board(4). rows(1..4). queen(1,1). block(2,4). block(4,3). block(2,4).",
    "N = 4; pin_r = [1]; pin_c = [1]; blocked_rows = [2, 4]; blocked_cols = [4, 3];",
    r#"{"side": 4, "row": [0], "col": [0], "blockedCols": [3, 2], "blockedRows": [1, 3]}"#,
    "N = 4\nFixed:\n1\n0 0\nBlocked:\n3\n1 3\n3 2\n1 3\n",
    "Q...\n...X\n....\n..X.\n",
    "Q . . .\n. . . #\n. . . .\n. . # .\n",
    "n(4). queen(1,1).\nblock(2,4). block(4,3).\n",
    r#"{"n": 4, "queens": [[0, 0]], "blocked": [[1, 3], [3, 2]]}"#,
    "letting n = 4\nletting init = [[0, 0]]\nletting blocks = [[2, 4],\n[4, 3]]\n",
    "n = 4;\npins = [| 1, 1 |];\nforbidden = [| 2, 4 | 4, 3 |];\n",
    "N = 4\nQueens:\n0,0\nBlocked cells:\n1,3\n3,2\n",
    "n = 4\nblocked = [(1, 3), (3, 2)]\npins = [(0, 0)]\n",
];

#[test]
fn blocked_cells_are_never_taken_for_queens() {
    let unclear = [
        "row,col,kind\n0,0,queen\n1,3,blocked\n",
        "These squares are forbidden\n1,3\n0,2\n",
        "....\n...X\n....\n..X.\n",
        "X...\n.X..\n..X.\n...X\n",
        "block(2,3).",
        "# blocked\n1,2\n",
    ];
    for file in INSTANCES.into_iter().chain(unclear) {
        assert_all_refused(&[(file, "pins 4 board", "blocked cells")]);
    }
    assert_all_refused(&[
        ("wall(1,4).", "pins 4", "`wall(1,4)` has no known meaning"),
        (r#"{"queens": [[0, 0]], "taboo": [[1, 3]]}"#, "pins 4", "`taboo` may list more cells"),
    ]);
}

fn instance(file: &str) -> Result<(Queens, Vec<[u32; 3]>), String> {
    let found = read_instance(file.as_bytes(), &options("")).map_err(|error| error.to_string())?;
    Ok((found.queens, found.blocked))
}

#[test]
fn an_instance_has_its_size_pins_and_blocked_cells() {
    for file in INSTANCES {
        assert_eq!(
            instance(file),
            Ok((board(4, &[[0, 0]]), vec![[1, 3, 0], [3, 2, 0]])),
            "{file:?}"
        );
    }
    for file in [
        "n(4). block(2,3).",
        "n = 4; blocked = [| 2, 3 |];",
        "letting n = 4\nletting blocks = [[2, 3]]",
        "....\n..B.\n....\n....\n",
    ] {
        assert_eq!(instance(file), Ok((board(4, &[]), vec![[1, 2, 0]])), "{file:?}");
    }
    assert_eq!(
        instance("letting n =  6\nletting init =  [[1, 2]]"),
        Ok((board(6, &[[1, 2]]), vec![]))
    );
    assert_eq!(instance("XXX\nXXX\nXXX\n").map(|found| found.1.len()), Ok(9));
    let diagonals = "n =  4\nnumdiags =  2\ndiags =  [[1, 1], [1, 0], [3, 0]]\n";
    let cells = vec![[0, 1, 0], [0, 2, 0], [1, 0, 0], [1, 3, 0]];
    assert_eq!(instance(diagonals), Ok((board(4, &[]), cells)));
    assert_all_refused(&[(diagonals, "pins 4", "blocked cells")]);
    for (file, words) in [
        ("n(4). q(1,2). block(1,2). row(1..4).", "the pin 1,2 is on a blocked cell"),
        ("letting n = 4\nletting blocks = [[1, 1],\n[5, 1]]", "line 3: `5, 1` is outside"),
        ("block(1,2).", "no size"),
        (r#"{"n": 4, "blocked": [[1, 2]]}"#, "‹base=0› or ‹base=1›"),
        ("n = 4; blocked_rows = [1, 4];", "`blocked_rows` may list more cells"),
        ("n = 4; blocked_rows = [1, 4]; blocked_cols = [2];", "have 2 and 1 numbers"),
        ("8 2\n0 2\n4 3\n", "could be pins or blocked cells"),
        ("N = 8\nrow,col\n0,2\n", "could be pins or blocked cells"),
        ("*.**\n****\n****\n****\n", "`*` is read as a blocked cell, which makes 15"),
        ("1 0 1 1\n1 1 1 1\n1 1 1 1\n1 1 1 1\n", "`1` is read as a pin, which makes 15 pins"),
        ("n = 4\nnumdiags = 1\ndiags = [[7, 0]]", "line 3: `7` with kind 0 is no diagonal"),
    ] {
        assert!(instance(file).is_err_and(|error| error.contains(words)), "{:?}", instance(file));
    }
}

#[test]
fn a_file_of_blocked_cells_needs_no_name_for_them() {
    let blocked =
        |file: &str| read_blocked(file.as_bytes(), 4, None).map_err(|error| error.to_string());
    for file in [
        "0,1\n3,2\n",
        "3,2\n0,1\n3,2\n",
        "blocked_col,blocked_row\n1,0\n2,3\n",
        ",0,1\n0,0,1\n1,3,2\n",
        "# the blocked cells of run 3\nrow,col\n1,2\n4,3\n",
        "Blocked:\n.#..\n....\n....\n..#.\n",
        ".X..\n....\n....\n..X.\n",
        "0 1 0 0\n0 0 0 0\n0 0 0 0\n0 0 1 0\n",
        "block(1,2). block(4,3).",
        r#"{"blocked": [[0, 1], [3, 2]]}"#,
    ] {
        assert_eq!(blocked(file), Ok(vec![[0, 1, 0], [3, 2, 0]]), "{file:?}");
    }
    assert_eq!(blocked("0,1\n0,0\n1,1\n2,2\n3,3\n").map(|cells| cells.len()), Ok(5));
    for file in INSTANCES.into_iter().chain(["queen(1,4)."]) {
        assert!(blocked(file).is_err_and(|error| error.contains("‹instance›")), "{file:?}");
    }
}

#[test]
fn a_list_of_columns_is_no_partial_board_unless_zero_marks_the_gaps() {
    let gaps = "q = [3, 0, 0, 0, 1, 0, 0, 0];";
    assert_all_read_as(&board(8, &[[0, 2], [4, 0]]), "pins 8 base=1", &[gaps]);
    assert_all_read_as(&board(8, &[[0, 2], [4, 0]]), "pins 8", &[&gaps.replace('0', "_")]);
    assert_all_refused(&[
        (gaps, "pins 8", "if 0 marks a row without a queen, pass ‹base=1›"),
        ("8 0 0 0 1 0 0 0", "pins 8", "‹base=1› if 0 marks a row"),
        ("5 1 2 2 4", "pins 5", "a size or pairs"),
    ]);
}

#[test]
fn a_header_that_is_partly_understood_is_never_a_title() {
    let headers =
        ["colIndex,rowIndex", "pin_col,pin_row", "QueenCol;QueenRow", "# cell column,cell row"];
    let files = headers.map(|header| format!("{header}\n2,0\n3,4\n"));
    let pins = board(8, &[[0, 2], [4, 3]]);
    assert_all_read_as(&pins, "pins 8", &files.each_ref().map(String::as_str));
    assert_all_read_as(
        &pins,
        "pins 8",
        &["i,row,col\n0,0,2\n1,4,3\n", "my_row,my_col\n0,2\n4,3\n"],
    );
    assert_all_refused(&[
        ("start_col,start_row\n2,0\n3,4\n", "pins 8", "name the fields `row` and `col`"),
        ("# column line\n# again\n2 0\n3 4\n", "pins 8", "header `column line` on line 1"),
        ("<list> q[1] q[0] q[2] q[3] </list> <values> 3 1 0 2 </values>", "", "out of order"),
    ]);
}

#[test]
fn a_truncated_cube_lacks_queens() {
    let cube = |queens: u32| -> String {
        (0..queens).map(|at| format!("{},{},{}\n", at / 12, at % 12, at * 5 % 12)).collect()
    };
    for (queens, words) in [(100, ""), (100, "cube"), (90, ""), (143, ""), (100, "12")] {
        let error = read(cube(queens), words).unwrap_err();
        let lacks = format!("lacks queens: it has {queens}");
        assert!(error.contains(&lacks) && error.contains("has 144"), "{error}");
    }
}

#[test]
fn a_file_without_queens_is_refused() {
    let files = [
        "....\n....\n....\n....\n",
        "■□■□■\n□■□■□\n■□■□■\n□■□■□\n■□■□■\n",
        "0 0 0 0\n0 0 0 0\n0 0 0 0\n0 0 0 0\n",
        "8/8/8/8/8/8/8/8 w - - 0 1",
        "letting n = 8\nletting init = []\n",
        r#"{"n": 8, "queens": []}"#,
        "Answer: 1\nq(1,2) q(2,4) q(3,1) q(4,3)\nAnswer: 2\n\nSATISFIABLE\n",
        ".Q..\n...Q\nQ...\n..Q.\n\n....\n....\n....\n....\n",
    ];
    assert_all_refused(&files.map(|file| (file, "", "no queens")));
}

#[test]
fn what_is_not_understood_is_refused_with_its_line() {
    assert_all_refused(&[
        ("Q # # #\n# # Q #\n# ? # Q\n# Q # #\n", "", "line "),
        ("[1] 2 4\n[4] 3\n", "", "line 2: `[4] 3` is numbered 4, not 3"),
        ("q(1,2).\nq(2,4).\nq3,1).\nq(4,3).\n", "", "line 3"),
        ("q(1,2) q(2,4) q(3,1) q(4,", "", "line 1: `q(4,` is not a fact"),
        ("1Q2/3Q/Q2K/2Q1", "", "`K` is not a queen"),
        ("1Q2/3Q/Q3/2Q1\n2Q1/Q3/3Q/1Q1\n", "", "line 2: the rank `1Q1` has 3 cells"),
        ("letting n = 4\n0,0\nletting init = [[1, 2]]", "pins 4", "line 1"),
        ("0,0\nand also 1 2\n", "pins 4", "line 2"),
        ("1 3 0 2\n\n2 0 3 9\n", "", "line 3"),
        ("Solution 1\n.Q..\n...Q\nQ...\n..Q.\nSolution 2\n..Q.\nQ..\n...Q\n.Q..\n", "", "line 8"),
        (r#"{"queens": [1, 3, 0, 2], "solution": [2, 0, 3, 1]}"#, "", "different boards"),
        (r#"{"queens": [1, 3, 0, 2], "queens": [2, 0, 3, 1]}"#, "", "comes twice"),
    ]);
}

#[test]
fn the_length_alone_can_refuse_a_file() {
    assert!(check_length(2 << 30).is_ok());
    assert!(check_length((2 << 30) + 1).unwrap_err().to_string().contains("2 GiB"));
}
