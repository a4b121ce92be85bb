import io

import numpy as np
import pytest

LABELLED = {
    "full": ",A,B,C,D\nA,0,2,0,1\nB,2,0,3,0\nC,0,3,0,0\nD,1,0,0,0\n",
    "corner": "id,A,B,C,D\nA,,2,0,1\nB,2,,3,0\nC,0,3,,0\nD,1,0,0,\n",
    "dashes": "\tA\tB\tC\tD\nA\t-\t2\t0\t1\nB\t2\t-\t3\t0\nC\t0\t3\t-\t0\nD\t1\t0\t0\t-\n",
    "crosses": ",A,B,C,D\nA,X,2,,1\nB,2,X,3,\nC,,3,X,\nD,1,,,X\n",
    "write.table": '"A" "B" "C" "D"\n"A" NA 2 0 1\n"B" 2 NA 3 0\n"C" 0 3 NA 0\n"D" 1 0 0 NA\n',
    "no corner": "A\tB\tC\tD\nA\t0\t2\t0\t1\nB\t2\t0\t3\t0\nC\t0\t3\t0\t0\nD\t1\t0\t0\t0\n",
    "row numbers too": ",id,A,B,C,D\n1,A,0,2,0,1\n2,B,2,0,3,0\n3,C,0,3,0,0\n4,D,1,0,0,0\n",
    "row numbers only": ",A,B,C,D\n1,0,2,0,1\n2,2,0,3,0\n3,0,3,0,0\n4,1,0,0,0\n",
    "shuffled": ",D,A,C,B\nB,0,2,3,0\nA,1,0,0,2\nD,0,1,0,0\nC,0,0,0,3\n",
    "labels last": "D,C,B,A,\n1,0,2,0,A\n0,3,0,2,B\n0,0,3,0,C\n0,0,0,1,D\n",
    "letter case": ",a,b,c,d\nA,0,2,0,1\nB,2,0,3,0\nC,0,3,0,0\nD,1,0,0,0\n",
    "prefix": "From,TO A,TO B,TO C,TO D\nA,0,2,0,1\nB,2,0,3,0\nC,0,3,0,0\nD,1,0,0,0\n",
    "suffix": ",a_in,b_in,c_in,d_in\nA,0,2,0,1\nB,2,0,3,0\nC,0,3,0,0\nD,1,0,0,0\n",
    "lower": ",A,B,C,D\nA,,,,\nB,2,,,\nC,0,3,,\nD,1,0,0,\n",
    "upper": ",A,B,C,D\nA,NA,2,0,1\nB,NA,NA,3,0\nC,NA,NA,NA,0\nD,NA,NA,NA,NA\n",
    "ragged lower": ",A,B,C,D\nA\nB,2\nC,0,3\nD,1,0,0\n",
    "ragged upper": "  A B C D\nA 0 2 0 1\nB   0 3 0\nC     0 0\nD       0\n",
    "dist": "  A B C\nB 2\nC 0 3\nD 1 0 0\n",
    "socprog": "A 1.00\nB 2.00 1.00\nC 0.00 3.00 1.00\nD 1.00 0.00 0.00 1.00\n  A B C D\n",
    "top only": "A,B,C,D\n0,2,0,1\n2,0,3,0\n0,3,0,0\n1,0,0,0\n",
    "side only": "A,0,2,0,1\nB,2,0,3,0\nC,0,3,0,0\nD,1,0,0,0\n",
    "sums": ",A,B,C,D,Total\nA,0,2,0,1,3\nB,2,0,3,0,5\nC,0,3,0,0,3\nD,1,0,0,0,1\nTotal,3,5,3,1,12",
    "sex": ",sex,A,B,C,D\nA,F,0,2,0,1\nB,M,2,0,3,0\nC,F,0,3,0,0\nD,F,1,0,0,0\n",
    "title, offset": ",Flock\n\n,,A,B,C,D\n,A,0,2,0,1\n,B,2,0,3,0\n,C,0,3,0,0\n,D,1,0,0,0\n",
    "decimal comma": ";A;B;C;D\nA;0;2,0;0;1,0\nB;2,0;0;3,0;0\nC;0;3,0;0;0\nD;1,0;0;0;0\n",
    "asymmetric": ",A,B,C,D\nA,0,2,0,0\nB,1,0,3,0\nC,0,0,0,0\nD,1,0,0,0\n",
}
BARE = {
    "full": "0 2 0 1\n2 0 3 0\n0 3 0 0\n1 0 0 0\n",
    "title": "My flock\n0,2,0,1\n2,0,3,0\n0,3,0,0\n1,0,0,0\n",
    "empty diagonal": ",2,0,1\n2,,3,0\n0,3,,0\n1,0,0,\n",
    "NA diagonal": "NA 2 0 1\n2 NA 3 0\n0 3 NA 0\n1 0 0 NA\n",
    "lower": "0\n2 0\n0 3 0\n1 0 0 0\n",
    "lower, dashes": "-,,,\n2,-,,\n0,3,-,\n1,0,0,-\n",
    "upper": "1 2 0 1\n1 3 0\n1 0\n1\n",
    "upper, zeros": "0,2,0,1\n0,0,3,0\n0,0,0,0\n0,0,0,0\n",
    "numbered": ",1,2,3,4\n1,,2,0,1\n2,2,,3,0\n3,0,3,,0\n4,1,0,0,\n",
    "write.csv": ",V1,V2,V3,V4\n1,0,2,0,1\n2,2,0,3,0\n3,0,3,0,0\n4,1,0,0,0\n",
    "numbered on top": "1,2,3,4\n0,2,0,1\n2,0,3,0\n0,3,0,0\n1,0,0,0\n",
}


@pytest.mark.parametrize("content", LABELLED.values(), ids=LABELLED)
def test_labelled_matrices(links, content):
    assert links(content) == "A-B:2 A-D B-C:3"


@pytest.mark.parametrize("content", BARE.values(), ids=BARE)
def test_bare_matrices(links, content):
    assert links(content) == "1-2:2 1-4 2-3:3"


def test_labels_that_r_has_altered_still_match(links):
    content = '"","X007","Big.Al","NA."\n"007",0,1,0\n"Big Al",1,0,2\n"NA",0,2,0\n'
    assert links(content) == "007-Big Al Big Al-NA:2"


def test_animals_named_like_headings_do_not_make_an_edge_list(links):
    assert links(",bird1,bird2\nbird1,0,2\nbird2,2,0\n") == "bird1-bird2:2"


@pytest.mark.parametrize("size", [2, 3, 4, 5, 9])
@pytest.mark.parametrize("seed", range(4))
def test_what_numpy_saves_is_read_back(read, size, seed):
    upper = np.triu(np.random.default_rng(seed).random((size, size)), 1)
    text = io.StringIO()
    np.savetxt(text, upper + upper.T)
    graph = read(text.getvalue(), weighted=True)
    assert graph.size() == size * (size - 1) // 2
    assert all(w == upper[int(a) - 1, int(b) - 1] for a, b, w in graph.edges(data="weight"))


@pytest.mark.parametrize(
    ("content", "asked", "options", "expected"),
    [
        ("2\n0 3\n1 0 0\n", "--layout triangle", {"layout": "triangle"}, "1-2:2 1-4 2-3:3"),
        (",,,\n2,,,\n0,3,,\n1,0,0,\n", "triangle", {"layout": "triangle"}, "1-2:2 1-4 2-3:3"),
        (",2,0,1\n,,3,0\n,,,0\n,,,\n", "triangle", {"layout": "triangle"}, "1-2:2 1-4 2-3:3"),
        ("0 1 5\n1 0 3\n2 1 0\n", "--layout matrix", {"layout": "matrix"}, "1-2 1-3:5 2-3:3"),
        (",5,2,7\n5,,3,9\n2,3,,4\n7,9,4,\n", "--header", {"header": True}, "2-5:3 2-7:4 5-7:9"),
        (
            ",A,B,Cc\nA,0,1,2\nB,1,0,0\nC,2,0,0\n",
            "'C', 'Cc'",
            {"layout": "matrix"},
            "A-B A-C:2 A-Cc:2",
        ),
    ],
)
def test_a_doubt_names_the_option_that_settles_it(settle, content, asked, options, expected):
    assert settle(content, asked, **options) == expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (LABELLED["full"].replace("B,2,0,3,0", "B,2,3,0"), "Line 3 has 4 cells"),
        (LABELLED["full"].replace("B,2,0,3,0", "B,2,0,3,0,1"), "Line 3 has 6 cells"),
        (LABELLED["full"].replace("B,2,", "B,two,"), "Line 3 has 'two'"),
        (LABELLED["full"].replace("D,1,", "D,one,"), "Line 5 has 'one'"),
        (LABELLED["full"] + "A,0,1,1,1\n", "more than one row or column for 'A'"),
        ("0 2 0 1 3\n2 0 3 0 1\n0 3 0 0 2\n1 0 0 0 2\n", "--layout"),
        (LABELLED["full"] + "\n" + LABELLED["full"], "one matrix to a file"),
        ("0 .2 .5\n.2 0 .1\n", "--layout"),
    ],
)
def test_a_damaged_matrix_is_refused(read, content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("case", "said"),
    [("asymmetric", "differ for 3 pairs"), ("lower", "one triangle"), ("crosses", "for 3 pairs")],
)
def test_what_was_assumed_is_reported(read, case, said):
    assert said in " ".join(read(LABELLED[case]).graph["notes"])
