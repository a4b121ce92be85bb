import pytest

EXPECTED = "A-B:2 A-C B-C D"
BY_GROUP = "1,1,0,0\n1,1,1,0\n0,0,0,1\n"
PLAIN = {
    "long": "group,id\n1,A\n1,B\n2,A\n2,B\n2,C\n3,D\n",
    "long, reversed": "Bird,Flock ID\nA,x\nB,x\nA,y\nB,y\nC,y\nC,y\nD,\n",
    "long, with more": '"","Sighting.ID","Date","Whale.ID"\n"1",7,d1,"A"\n"2",7,d1,"B"\n'
    '"3",8,d1,"A"\n"4",8,d1,"B"\n"5",8,d1,"C"\n"6",NA,d2,"D"\n',
    "numbered daily": "day,group,id\n1,1,A\n1,1,B\n2,1,A\n2,1,B\n2,1,C\n2,2,D\n",
    "numbered daily, any heading": "Fecha,group,id\n1/5/24,1,A\n1/5/24,1,B\n2/5/24,1,A\n"
    "2/5/24,1,B\n2/5/24,1,C\n2/5/24,2,D\n",
    "numbered daily, with times": "when,group,id\n1/5/24 9:00,1,A\n1/5/24 9:01,1,B\n"
    "2/5/24 9:00,1,A\n2/5/24 9:00,1,B\n2/5/24 9:02,1,C\n3/5/24 9:00,1,D\n",
    "birthdays": "group,id,born\n1,A,1/5/20\n1,B,2/5/20\n2,A,1/5/20\n2,B,2/5/20\n2,C,\n3,D,\n",
    "wide, with a counter": "date,visit,A,B,C,D\nMon,1,1,1,0,0\nMon,2,1,1,1,0\nTue,1,0,0,0,1\n",
    "wide, with more": "scan,A,B,C,D,size,rain\n1,1,1,0,0,2,yes\n2,1,1,1,0,3,no\n3,0,0,0,1,1,no\n",
    "wide": "group,A,B,C,D\n1,1,1,0,0\n2,1,1,1,0\n3,0,0,0,1\n",
    "wide, ticks": "date,site,A,B,C,D\nMon,1,x,x,,\nTue,1,x,x,x,\nWed,1,,,,x\n",
    "wide, by animal": ",flock1,flock2,flock3\nA,1,1,0\nB,1,1,0\nC,0,1,0\nD,0,0,1\n",
    "members in a cell": "group,members\n1,A;B\n2,A; B; C\n3,D\n",
}


@pytest.mark.parametrize("content", PLAIN.values(), ids=PLAIN)
def test_sightings_with_telling_headings_need_no_option(links, content):
    assert links(content) == EXPECTED


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("A,B,C,D\n" + BY_GROUP, {"layout": "group-by-animal"}),
        (",A,B,C,D\n1,1,1,0,0\n2,1,1,1,0\n3,0,0,0,1\n", {"layout": "group-by-animal"}),
        ("A,B,C,D\n" + BY_GROUP + "0,0,0,1\n", {"layout": "group-by-animal"}),
        (",1,2,3\nA,1,1,0\nB,1,1,0\nC,0,1,0\nD,0,0,1\n", {"layout": "animal-by-group"}),
        ("id,1,2,3\nA,1,1,0\nB,1,1,0\nC,0,1,0\nD,0,0,1\n", {"layout": "animal-by-group"}),
        ("A,1,1,0\nB,1,1,0\nC,0,1,0\nD,0,0,1\n", {"layout": "animal-by-group"}),
        (",p,q,r\nA,2,5,0\nB,1,3,0\nC,0,1,0\nD,0,0,4\n", {"layout": "animal-by-group"}),
        ("Date,ID\nMon,A B\nTue,A B C\nWed,D\n", {"layout": "group-lists"}),
        (
            "time,group,id\n1,t,A\n1,t,B\n2,t,A\n2,t,B\n2,t,C\n3,t,D\n",
            {"layout": "sightings", "columns": ["time", "group", "id"]},
        ),
        ("A,B\nA,B,C\nD\n", {"layout": "group-lists"}),
        ("id1,id2,id3\nA,B,\nA,B,C\nD,,\n", {"layout": "group-lists"}),
        (
            "site,group,id\n1,1,A\n1,1,B\n2,1,A\n2,1,B\n2,1,C\n2,2,D\n",
            {"layout": "sightings", "columns": ["site", "group", "id"]},
        ),
    ],
)
def test_other_sightings_ask_for_the_layout(settle, content, options):
    assert settle(content, "--layout", **options) == EXPECTED


def test_a_bare_table_numbers_its_animals(links):
    assert links(BY_GROUP, layout="group-by-animal") == "1-2:2 1-3 2-3 4"


def test_numbered_animals_may_head_the_columns(links):
    for content in "11,12,13,14\n" + BY_GROUP, "day,11,12,13,14\n1,1,1,0,0\n1,1,1,1,0\n2,0,0,0,1\n":
        assert links(content, layout="group-by-animal") == "11-12:2 11-13 12-13 14"


def test_numbered_groups_and_animals_are_not_a_matrix(settle):
    content = ",1,2,3,4\n1,1,1,0,0\n2,1,1,1,0\n3,0,0,0,1\n"
    assert settle(content, "do not all match", layout="group-by-animal") == "1-2:2 1-3 2-3 4"


@pytest.mark.parametrize(
    "content", ["id,group,age\nA,1,3\nB,1,4\nC,2,5\n", "name,food_rate\nA,1\nB,2\n"]
)
def test_a_table_of_traits_is_not_taken_for_a_network(read, content):
    with pytest.raises(ValueError, match="Which columns"):
        read(content)


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("group,id\n1,Ann\n1,ANN\n1,Bo\n2,Ann\n", {}),
        ("group,members\n1,Ann;ANN;Bo\n2,Ann\n", {}),
        ("group,ANN,Ann,Bo\n1,1,1,1\n2,0,1,0\n", {"ignore_case": True}),
    ],
)
def test_an_animal_spelt_twice_in_a_group_counts_once(links, content, options):
    assert links(content, **options) == "Ann-Bo"
