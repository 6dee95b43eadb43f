"""Weights and quantities in files."""

from pathlib import Path

import pytest
from reading import read, short

from incremental_reach import InputError, ReachabilityIndex
from incremental_reach.cli import main

EDGE = "source,target\na,b\n"
BILL = "assembly,part,qty\nbike,wheel,2\nwheel,spoke,30\nwheel,spoke,2\nbike,bell,0.5\n"
PRICES = "part,price\nbike,100\nwheel,10\nspoke,0.10\nbell,3\n"


@pytest.mark.parametrize(
    "weights",
    [
        "vertex,weight\na,1234.5\nb,-2\n",
        "a,1234.5\nb,-2\nTotal,1232.5\n",
        "Weight;Vertex\n1234,5;a\n-2;b\n",
        "Sizes in KiB\n\nname;size\na;1.234,5\nb;\u22122,000\n",
        'vertex,weight\na,"1,234.5"\nb,-2.000\n',
        'vertex,weight\na,"1234,5"\nb,-2\n',
        "a 1234,5\nb -2,0\n",
        "a\t1\u00a0234,5\nb\t-2E+00\n",
        "id,node,weight\n1,a,1.2345e3\n2,b,-2\n",
        "package,installed_kib\na,1234.5\nb,-2\n",
        '{"vertex": "a", "weight": 1234.5}\n{"vertex": "b", "weight": -2}\n',
    ],
    ids=short,
)
def test_savings_of_a_weights_file(weights):
    assert read(EDGE, weights).totals() == {"a": 1232.5, "b": -2}


@pytest.mark.parametrize(
    ("weights", "evidence", "options", "total"),
    [
        ("a,1\n", "weights: there is no weight for 'b'", {"default_weight": 2}, 3),
        ("a,1\nb,#N/A\nc,\n", "no weight for 'b' and 1 more", {"default_weight": 5}, 6),
        ("a,1\nb,2\na,3\n", "line 3: 'a' has the weight 3 here, and 1", {"repeats": "add"}, 6),
        ("a,1\nb,2\na,1\n", "repeats='once'", {"repeats": "once"}, 3),
        ('a,"1,234"\nb,2\n', "decimal='.' for 1234", {"decimal": "."}, 1236),
        ("a;1.234\nb;2\n", "decimal=',' for 1234", {"decimal": ","}, 1236),
        ("a\t1.200\nb\t950\n", "decimal=',' for 1200", {"decimal": ","}, 2150),
        ("A,1\nb,2\n", "'A' has no edge, but could be 'a'", {"ignore_case": True}, 3),
        ("a,1\nb,2\nSum,4\n", "its 4 is not the sum 3", {"missing": "Sum"}, 3),
        ("1,a,9\n2,b,9\n", "can be read in 2 ways", {"weights_columns": (2, 1)}, 3),
    ],
    ids=short,
)
def test_a_question_about_weights(weights, evidence, options, total):
    with pytest.raises(InputError, match=evidence):
        read(EDGE, weights)
    assert read(EDGE, weights, **options).total("a") == total


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ("a,1\nb,heavy\n", "line 2.*'heavy' is not a finite number"),
        ("a,1\nb,1e999\n", "line 2.*'1e999'"),
        ("a,1\nb,1_000\n", "line 2.*'1_000'"),
        ("a;1,5\nb;2.5\n", "line 2.*decimal mark ','"),
        ("vertex,weight\na,1,5\nb,2\n", "line 2: .* 3 cell"),
        ("vertex,weight\nx,1\ny,2\n", "none of its names"),
    ],
)
def test_bad_weights(weights, message):
    with pytest.raises(InputError, match=message):
        read(EDGE, weights, default_weight=0)


def test_names_in_a_weights_file_that_no_edge_has():
    index = read('["e\u0301", "2"]\n', f"\xe9,1\n2.0,{2**60}\nlone,4\n")
    assert index.totals() == {"e\u0301": 2**60 + 1, "2": 2**60, "lone": 4}
    assert ReachabilityIndex.from_file(path="edges", weights={"e\u0301": 1, "2": 5}).total("2") == 5


def test_sums_belong_to_a_rows_own_id_and_an_empty_cell_adds_nothing():
    content = "parent,child,area,rain\n,1,2,0.5\n1.0,2,3,1\n1.0,3,4,\n"
    index = read(content, sum=["area", "rain"])
    assert (index.totals("area"), index.total("1", "rain")) == ({"1": 9, "2": 3, "3": 4}, 1.5)
    index = read("source,target\n1,2\n", "fee,tx,size\n5,1.0,6\n7,2.0,8\n", sum=["fee", "size"])
    assert (index.total("1", "fee"), index.total("1", "size"), len(index)) == (12, 14, 2)


def test_a_row_that_totals_a_summed_column_is_skipped_if_it_adds_up():
    rows = "id,parent_id,area\n1,,2\n2,1.0,3\n"
    assert read(rows + "Total,,5\n", sum="area").totals("area") == {"1": 2, "2": 5}
    with pytest.raises(InputError, match="its 6 is not the sum 5"):
        read(rows + "Total,,6\n", sum="area")


@pytest.mark.parametrize("options", [{"weights": PRICES}, {"sum": "qty", "default_weight": 0}])
def test_quantities_are_never_ignored_by_a_sum(options):
    assert read(BILL).count("bike") == 4
    with pytest.raises(InputError, match="quantity='qty'"):
        read(BILL, **options)


def test_quantities_of_a_repeated_edge_add_up():
    index = read(BILL, PRICES, quantity="qty")
    assert (index.quantity("wheel", "spoke"), index.total("bike")) == (32, 113.1)
    assert index.rollup("bike") == pytest.approx(127.9)
    with pytest.raises(InputError, match=r"line 6: the edge \('bike', 'seat'\) has no quantity"):
        read(BILL + "bike,seat,\n", quantity="qty")


@pytest.mark.parametrize(
    ("flags", "rows"),
    [
        ("", ["vertex,count,rollup", "bike,4,67.5"]),
        ("--weights prices", ["vertex,count,total,rollup", "bike,4,113.10,127.900"]),
        (
            "--weights prices --sum price --exclude-self",
            ["vertex,count,price,rollup_price", "bike,3,13.10,27.900"],
        ),
    ],
)
def test_the_command_prints_exact_rollups(capsys, flags, rows):
    Path("bill").write_text(BILL)
    Path("prices").write_text(PRICES)
    assert main(["count", "bill", "--quantity", "qty", "--top", "1", *flags.split()]) == 0
    assert capsys.readouterr().out.split() == rows
