import json

import pytest

import wagerigidity as wr
from wagerigidity.cli import main


def run(capsys, *args):
    assert main([str(arg) for arg in args]) == 0
    return capsys.readouterr().out


def test_fit_prints_the_agreed_json(capsys, psid):
    found = json.loads(run(capsys, "fit", "--example", "psid", "--json"))
    assert found["pooled"]["nominal"] == psid.nominal.to_dict() and found["warnings"] == psid.warnings
    assert found["error"].keys() >= {"share_error_free", "probability", "shape"}
    first = found["years"][0]
    assert (first["year"], first["count"], first["observed_zero_share"]) == (1977, 489, pytest.approx(33 / 489))
    assert len(first["corrected"]) == 76 and first["corrected"][25] == first["corrected_zero_share"]
    assert first["real"].keys() == {"estimate", "low", "high"}


@pytest.mark.usefixtures("no_verdicts")
def test_simulate_moments_fit(capsys, tmp_path, write):
    panel, moments = tmp_path / "p.csv.gz", tmp_path / "m.json"
    run(
        capsys,
        "simulate",
        "-o",
        panel,
        "--workers",
        30_000,
        "--years",
        3,
        "--nominal",
        0.8,
        "--expected-inflation",
        3,
        "--error-scale",
        0.05,
    )
    assert "fewer than 5 workers" in run(capsys, "moments", panel, "-o", moments)
    typed = run(capsys, "fit", panel, "--inflation", "3", "--json")
    assert typed == run(
        capsys, "fit", moments, "--inflation", write("Year;CPI inflation\n2002;3,0\n2003;3,0\n"), "--json"
    )
    found = json.loads(typed)
    assert found["simulated"] and found["pooled"]["nominal"]["estimate"] == pytest.approx(0.8, abs=0.05)


@pytest.mark.usefixtures("no_verdicts")
def test_reading_flags_and_groups(capsys, small_panel, write):
    panel = small_panel.assign(sex=small_panel.worker.astype(int).map(lambda n: "x" if n == 1 else "fm"[n % 2]))
    path = write(panel.rename(columns={"wage": "w1"}).to_csv(index=False, sep=";", decimal=","))
    options = ["--column", "wage=w1", "--decimal", "comma", "--by", "sex", "--inflation", "2002: 2, 2003: 2.5, 2004: 3"]
    groups = json.loads(run(capsys, "fit", path, *options, "--method", "uncorrected", "--lock", "real=0.2", "--json"))[
        "groups"
    ]
    women = wr.fit(
        panel[panel.sex == "f"],
        inflation={2002: 0.02, 2003: 0.025, 2004: 0.03},
        method="uncorrected",
        locks={"real": 0.2},
    )
    assert groups["f"]["pooled"]["nominal"] == women.nominal.to_dict()
    assert "No year has the 30" in groups["x"]["problem"]


@pytest.mark.parametrize(
    ("args", "message"),
    [
        ("fit", "Give a file or an example"),
        ("fit nowhere.csv", "Cannot open nowhere.csv"),
        ("fit --example psid --inflation 250", "outside the model's range"),
        ("fit --example psid --inflation 1,2,3", "not understood"),
        ("fit --example psid --lock nominal", "NAME=VALUE"),
        ("fit --example mars", "no example"),
        ("simulate -o out.csv --nominal 50", "between 0 and 1"),
        ("simulate -o no/such/folder/out.csv --workers 5", "Check the path"),
        ("moments a.csv -o a.csv", "overwrite"),
        ("serve --port 70000", "no port"),
    ],
)
def test_bad_input_exits_2_with_one_message(capsys, args, message):
    assert main(args.split()) == 2
    out, err = capsys.readouterr()
    assert not out and message in err and err.count("\n") == 1
