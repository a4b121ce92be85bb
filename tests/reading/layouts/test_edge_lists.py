import csv
import io

import networkx as nx
import pytest
from hypothesis import HealthCheck, example, given, settings
from hypothesis import strategies as st

CLEAN = "from,to,weight\nAnn,Bo,1.5\nBo,Zoë,2\nZoë,Ann,3\n"
TRIO = "Ann-Bo:1.5 Ann-Zoë:3 Bo-Zoë:2"
BODY = CLEAN.partition("\n")[2]

SAME = {
    "clean": CLEAN,
    "no header": BODY,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16, unmarked": CLEAN.encode("utf-16-le"),
    "windows": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "old mac": CLEAN.replace("\n", "\r").encode("mac_roman"),
    "separate accents": CLEAN.replace("ë", "e\u0308", 1),
    "decimal comma": CLEAN.replace(",", ";").replace(".", ","),
    "decimal comma, no header": BODY.replace(",", ";").replace(".", ","),
    "decimal comma, spaces": BODY.replace(",", " ").replace(".", ","),
    "bars": CLEAN.replace(",", "|"),
    "aligned by spaces": "  " + CLEAN.replace(",", "   "),
    "aligned by tabs": "from\tto\tweight\nAnn\t\tBo\t1.5\nBo\tZoë\t\t2\nZoë\tAnn\t3\n",
    "padding": CLEAN.replace(",", " ,\xa0"),
    "padded quotes": CLEAN.replace("Ann,", '"Ann" , '),
    "capitals": "FROM,TO,WEIGHT\n" + BODY,
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "title": "Flock 3,,\n,,\n" + CLEAN,
    "title, no header": "Who fed with whom, winter\n\n" + BODY,
    "title, spaces": "My bird network\n" + CLEAN.replace(",", " "),
    "title, unusual header": "Flock 3\n\nchaser,chased,bouts\n" + BODY,
    "export details": "Exported:,2020-01-01\nSite,Wytham\n" + CLEAN,
    "two rows of headings": "Birds,,Data\nleft,right,score\n" + BODY,
    "comments": "# made in R, by me\n% sym\n" + CLEAN + "#the end\n",
    "units": "from,to,weight\n,,(min)\n" + BODY,
    "total": CLEAN + "Total,,6.5\n",
    "footnote": CLEAN + "\nSource: my notebook\n",
    "empty rows and columns": ",,,,\n" + "".join(f",{r},\n\n" for r in CLEAN.splitlines()),
    "two files joined": CLEAN.replace("Bo,Zoë", "from,to,weight\nBo,Zoë"),
    "reversed columns": "weight,to,from\n1.5,Bo,Ann\n2,Zoë,Bo\n3,Ann,Zoë\n",
    "write.csv": '"","V1","V2","V3"\n"1","Ann","Bo",1.5\n"2","Bo","Zoë",2\n"3","Zoë","Ann",3\n',
    "write.table": '"a" "b" "w"\n"1" "Ann" "Bo" 1.5\n"5" "Bo" "Zoë" 2\n"3" "Zoë" "Ann" 3\n',
    "write.table, bare": "from to weight\n1 Ann Bo 1.5\n2 Bo Zoë 2\n3 Zoë Ann 3\n",
    "row numbers, no header": "1,Ann,Bo,1.5\n2,Bo,Zoë,2\n3,Zoë,Ann,3\n",
    "gephi": "Source,Target,Type,Id,Label,Weight\nAnn,Bo,Undirected,0,,1.5\n"
    "Bo,Zoë,Undirected,1,,2\nZoë,Ann,Undirected,2,,3\n",
    "networkx": "Ann Bo {'weight': 1.5}\nBo Zoë {'weight': 2}\nZoë Ann {'weight': 3, 'a': 1}\n",
    "pairs among others": "day,ID1,sex1,ID2,sex2,SRI\n0,Ann,F,Bo,M,1.5\n0,Bo,M,Zoë,F,2\n"
    "1,Zoë,F,Ann,F,3\n",
    "both directions": CLEAN + "Bo,Ann,1.5\nZoë,Bo,2\nAnn,Zoë,3\n",
}


@pytest.mark.parametrize("content", SAME.values(), ids=SAME)
def test_a_file_gives_the_clean_files_result(links, content):
    assert links(content) == TRIO


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("Ann,Bo\n", "Ann-Bo"),
        ("Ann,Bo\nBo,Cy\n", "Ann-Bo Bo-Cy"),
        ("A,B\nA,C\nA,D\n", "A-B A-C A-D"),
        ("1.0 2.0\n1.0 3.0\n1.0 4.0\n", "1.0-2.0 1.0-3.0 1.0-4.0"),
        ("Flock 3\nA,B\nB,C\nC,A\n", "A-B A-C B-C"),
        ("A,B\nC,D\n", "A-B C-D"),
        ("M1,F1\nM2,F2\nF2,M3\n", "F1-M1 F2-M2 F2-M3"),
        ("bird1,bird2\nbird3,bird4\nbird4,bird5\n", "bird1-bird2 bird3-bird4 bird4-bird5"),
        ("bird1,bird2\nAnn,Bo\nCy,Di\n", "Ann-Bo Cy-Di"),
        ("left,right\nM1,F1\nF1,M2\n", "F1-M1 F1-M2"),
        ("ID1,ID2\nID083,ID007\nID007,ID120\n", "ID007-ID083 ID007-ID120"),
        ("lemur1,lemur2\nM1,F1\nF1,M2\n", "F1-M1 F1-M2"),
        ("A,B,weight\nA,C,2\nC,B,1\n", "A-C:2 B-C"),
        ("bouts,chased,chaser\n2,A,C\n1,C,B\n", "A-C:2 B-C"),
        ("from,to\nA,B\n#C,D\n#checked, by me\nB,１\nA,1\n", "1-A 1-B A-B"),
        ("#from,to\n#A,#B\n#B,#C\n", "#A-#B #B-#C"),
        ("1 2\n1 3\n2 3\n", "1-2 1-3 2-3"),
        ("0,1\nA,B\nB,C\n", "A-B B-C"),
        ("x,y,w\nA,B,50%\nB,C,1\n", "A-B:0.5 B-C"),
        ("cow,calf\nA,B\nB,C\n", "A-B B-C"),
        ("thief,victim,won\nA,B,0\n", "A-B"),
        ("actor,receiver,winner,loser\nA,B,B,A\n", "A-B"),
        ("3 3 2\n1 2\n2 3\n", "1-2 2-3"),
        ("| i | j |\n|---|---|\n| A | B |\n| B | C |\n", "A-B B-C"),
        ("1 2\n2 3\n3 1\n", "1-2 1-3 2-3"),
        ("0 1\n0 2\n1 2\n2 3\n", "0-1 0-2 1-2 2-3"),
        ("1 2 1\n2 3 2\n3 4 1\n4 1 3\n", "1-2 1-4:3 2-3:2 3-4"),
        ("1 2 0.5\n2 3 2\n", "1-2:0.5 2-3:2"),
        ("1 2\n2 3 4\n3 1\n3 4\n", "1-2:4 1-3:4 2-3:4 3-4:4"),
        ("from,to\n1,2\n2,1\n", "1-2"),
        ("from,to,weight\n1,2,1\n2,3,1\n3,1,1\n", "1-2 1-3 2-3"),
        ("V1,V2\n1,2\n2,3\n3,4\n", "1-2 2-3 3-4"),
        (",source,target\n0,1,2\n1,2,0\n2,0,1\n", "0-1 0-2 1-2"),
        ("animal,neighbour\n0,1\n2,\n", "0-1 2"),
        ("Cy\nAnn Bo\nBo Di\nDi Ann\n", "Ann-Bo Ann-Di Bo-Di Cy"),
        ('"focal","partner"\n"Ann","Bo"\n"Cy",NA\n', "Ann-Bo Cy"),
        ("from,to\nAnn,Sum\nSum,\n", "Ann-Sum"),
        ("from,to,weight\nAnn,Bo,1\nSum,Bo,2\n", "Ann-Bo Bo-Sum:2"),
        ("from,to\n#12,#7\n#7,#3\n", "#3-#7 #7-#12"),
        ("#12 #7\n#7 #3\n#3 #1\n", "#1-#3 #3-#7 #7-#12"),
        ("Big Al,Wee Jo\nWee Jo,Old Tom\n", "Big Al-Wee Jo Old Tom-Wee Jo"),
        ('"Al, Big" "Jo"\n"Jo" "Tom, Old"\n', "Al, Big-Jo Jo-Tom, Old"),
        ("id1,id2,together\nA,B,TRUE\nA,C,FALSE\n", "A-B C"),
        ("from,to,day\nA,B,0\nA,C,1\n", "A-B A-C"),
        ("from;to;weight\nA;B;1.234,5\nA;C;1 000\n", "A-B:1234.5 A-C:1000"),
        ('from,to,weight\nA,B,"1,234.5"\nA,C,1e-3\n', "A-B:1234.5 A-C:0.001"),
    ],
)
def test_ordinary_lists_need_no_option(links, content, expected):
    assert links(content) == expected


def test_a_name_is_text_whatever_it_looks_like(read):
    names = [
        "NA",
        "007",
        "7",
        "1.0",
        "1",
        "1e3",
        "TRUE",
        "nan",
        "None",
        "=1+1",
        "<b>",
        "aNn",
        "Ann",
    ]
    graph = read("from,to\n" + "".join(f"{name},hub\n" for name in names))
    assert set(graph["hub"]) == set(names)
    notes = " ".join(graph.graph["notes"])
    assert all(each in notes for each in ("'007 / 7'", "'1 / 1.0'", "'Ann / aNn'", "'NA'"))


@pytest.mark.parametrize(
    ("content", "asked", "options", "expected"),
    [
        ("Ann,Bo\nCy,Dot\nDot,Eve\n", "--no-header", {"header": False}, "Ann-Bo Cy-Dot Dot-Eve"),
        ("1 2 1\n2 3 1\n3 1 2\n", "--layout edges", {"layout": "edges"}, "1-2 1-3:2 2-3"),
        ("1 2\n2 3\n", "--layout edges", {"layout": "edges"}, "1-2 2-3"),
        ("20 1 2\n40 2 3\n60 3 1\n80 1 2\n", "Which columns", {"columns": [2, 3]}, "1-2:2 1-3 2-3"),
        ("g1,A\ng1,B\ng2,B\ng2,C\n", "--layout sightings", {"layout": "sightings"}, "A-B B-C"),
        ("A B C\nB D\n", "group-lists", {"layout": "group-lists"}, "A-B A-C B-C B-D"),
        ("1 2 3\n2 3\n3 4\n4\n", "--layout", {"layout": "neighbour-lists"}, "1-2 1-3 2-3 3-4"),
        ("A B C\nB D\n", "neighbour-lists", {"layout": "neighbour-lists"}, "A-B A-C B-D"),
        ("from;to;n\nA;B;2.140\nB;C;3\n", "--decimal", {"decimal": "comma"}, "A-B:2140 B-C:3"),
        ("thief,victim,hit\nA,B,0\n", "'hit'", {"weight_column": "none"}, "A-B"),
        ("trip,whale\n1,1\n1,2\n2,2\n2,3\n", "sightings", {"layout": "sightings"}, "1-2 2-3"),
        ("focal,nn1,nn2\nA,B,C\n", "neighbour-lists", {"layout": "neighbour-lists"}, "A-B A-C"),
        ("from;to;weight\nA;B;1,234\n", "--decimal comma", {"decimal": "comma"}, "A-B:1.234"),
        (
            "id1,id2,near,far\nA,B,2,1\nA,C,0,3\n",
            "'near', 'far'",
            {"weight_column": "Near"},
            "A-B:2 C",
        ),
        (
            "tank,low,high\nx,A,B\ny,B,A\n",
            "'tank': 'x', 'y' .2 different",
            {"columns": ["low", "high"], "within": "tank"},
            "x:A-x:B y:A-y:B",
        ),
        ("from,to\n김수,박민\n".encode("cp949"), "--encoding", {"encoding": "cp949"}, "김수-박민"),
    ],
)
def test_a_doubt_names_the_option_that_settles_it(settle, content, asked, options, expected):
    assert settle(content, asked, **options) == expected


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", {}, "empty"),
        ("from,to\n", {}, "no data"),
        ("Ann\nBo\nAnn\n", {}, "only one column"),
        (b"\x1f\x8b\x08\0\0\0\0\0\x02\x03", {}, "neither text nor"),
        ('{"nodes": [1, 2]}', {}, "JSON"),
        (CLEAN + "Ann,Cy,about 3\n", {}, "Line 5, column 'weight', has 'about 3'"),
        (CLEAN + "Ann,Cy,inf\n", {}, "Line 5.*finite"),
        (CLEAN + "Ann,Cy,0,5\n", {}, "Line 5 has 4 cells"),
        (CLEAN + '"Ann,Cy,1\nBo,Cy,1\n', {}, "Line 5 has a quotation mark"),
        (CLEAN.encode() + "Zoë,Cy,1\n".encode("cp1252"), {}, "Line 5 is not in UTF-8"),
        (CLEAN, {"columns": ["from", "too"]}, "no column 'too'. Give one of 'from', 'to'"),
        (CLEAN, {"columns": [1, 1], "layout": "edges"}, "two different columns"),
        (CLEAN, {"layout": "edge"}, "Did you mean 'edges'"),
        (CLEAN, {"layout": "matrix"}, "no matrix"),
        (CLEAN, {"encoding": "klingon"}, "unknown"),
        (CLEAN, {"sheet": 1}, "does not apply"),
        (CLEAN, {"min_weight": 4}, "the largest is 3"),
        (CLEAN, {"min_weight": -1}, "min_weight must be"),
    ],
)
def test_a_fault_is_refused_with_its_cause(read, content, options, message):
    with pytest.raises(ValueError, match=message):
        read(content, **options)


@pytest.mark.parametrize(("name", "encoding"), [("Маша", "cp1251"), ("さくら", "cp932")])
def test_a_code_page_is_used_when_it_alone_is_plausible(read, name, encoding):
    graph = read(f"from,to\nBo,{name}\n".encode(encoding))
    assert name in graph
    assert encoding in graph.graph["notes"][0]


MESSY = "from,to,weight\nA,A,1\nA,B,1\nB,A,2\nA,C,0\nB,D,NA\nB,E,-1\nB,F,5\n"


def test_everything_dropped_or_merged_is_reported(read, links):
    assert links(MESSY) == "A-B:3 B-D:4 B-F:5 C E"
    notes = " ".join(read(MESSY, weighted=True).graph["notes"])
    for said in (
        *("1 self-loop", "1 negative weight", "1 repeated record", "missing from 1 record"),
        *("2 pairs of zero weight", "given 4, the median", "2 animals with no links: 'C', 'E'"),
    ):
        assert said in notes


def test_weights_filter_after_merging_and_are_kept_only_on_request(read, links):
    assert links(MESSY, min_weight=3) == "A-B:3 B-F:5 C D E"
    assert links(MESSY, weight_column="none") == "A-B:2 A-C B-D B-E B-F"
    assert type(read(MESSY)) is nx.Graph
    assert not any(data for *_, data in read(MESSY).edges(data=True))


def test_letter_case_matters_only_in_codes(links, read):
    content = "from,to\nANN,Bo\nAnn,Cy\nBo,Ann\n"
    assert links(content) == "Ann-Bo:2 Ann-Cy"
    assert "Merged 'ANN'" in str(read(content).graph["notes"])
    assert links(content, ignore_case=False) == "ANN-Bo Ann-Bo Ann-Cy"
    rings = "from,to\nRb,rGb\nrB,rgb\nRb,rgb\n"
    assert (len(read(rings)), len(read(rings, ignore_case=True))) == (4, 2)
    assert len(read(",Ann,ANN\nAnn,0,1\nANN,1,0\n")) == 2


NAMES = st.text("aZ07.,;|e-é'\"=<$", min_size=1, max_size=4)


@example([("0", "0"), (";", "0")], ",")
@example([("0", ";"), (";", "0")], ",")
@given(st.lists(st.tuples(NAMES, NAMES), min_size=1, max_size=8), st.sampled_from(",;\t"))
@settings(
    derandomize=True, deadline=None, suppress_health_check=[HealthCheck.function_scoped_fixture]
)
def test_any_names_survive_a_round_trip(read, pairs, separator):
    text = io.StringIO()
    rows = [("from", "to"), ("Ann", "Bo"), *pairs]
    csv.writer(text, delimiter=separator).writerows(rows)
    graph = read(text.getvalue())
    assert set(graph) == {name for pair in rows[1:] for name in pair}
    assert {*map(frozenset, graph.edges)} == {frozenset(p) for p in rows[1:] if p[0] != p[1]}


def test_a_line_of_sizes_is_not_taken_for_a_link(links):
    content = "4 3\n1 2\n2 3\n1 4\n"
    with pytest.raises(ValueError, match="--header"):
        links(content)
    assert links(content, header=True, weighted=False) == "1-2 1-4 2-3"


@pytest.mark.parametrize("hub", [*"fmntuy", *"FMNTUY"])
def test_a_letter_that_could_be_a_flag_may_name_the_centre_of_a_star(read, hub):
    graph = read(f"from,to\n{hub},a\n{hub},b\n{hub},x\n")
    assert set(graph[hub]) == {"a", "b", "x"}
