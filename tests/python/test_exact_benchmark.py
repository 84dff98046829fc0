"""`exact` against CSDP and SDPLIB's published optima, through its benchmark. No time is judged."""

import csv
import os
import subprocess
import sys

import pytest
from manual import ROOT

# These have no interior, or are badly conditioned, and each takes a fraction of a second.
HARD = ("gpp100", "gpp124-1", "qap7", "hinf2", "hinf3", "control3", "truss7")


@pytest.mark.system
def test_the_benchmark_finds_the_answers_of_csdp_on_every_family(shared):
    script = [sys.executable, ROOT / "benches" / "exact.py", os.environ["QIPM"]]
    run = subprocess.run(
        [*script, shared / "data" / "sdplib", "--quick"], capture_output=True, text=True
    )
    assert run.returncode == 0, run.stdout + run.stderr
    rows = [line.split(" | ") for line in run.stdout.splitlines() if line.startswith("| ")]
    statuses = {row[0][2:]: row[1] for row in rows if row[0] != "| Problem"}
    assert len(statuses) == 14
    assert statuses.pop("infd1") == "dual infeasible"
    assert statuses.pop("infp1") == "primal infeasible"
    assert set(statuses.values()) == {"optimal"}


@pytest.mark.parametrize("name", HARD)
def test_a_hard_problem_reaches_its_published_optimum_in_few_steps(qipm, shared, name):
    folder = shared / "data" / "sdplib-more"
    with open(folder / "published.csv") as table:
        published = {row["problem"]: row["published_objective"] for row in csv.DictReader(table)}
    summary = qipm("solve", folder / f"{name}.dat-s", "--backend=exact", "--eps=1e-6")
    digits, exponent = published[name].lstrip("-").split("e")
    last_place = 10.0 ** (int(exponent) + 2 - len(digits))
    assert summary["objective"] == pytest.approx(float(published[name]), abs=last_place, rel=1e-5)
    assert [stage["predictor_corrector"] for stage in summary["stages"]] == [True]
    # The embedding needs twice as many or more on each of them.
    assert summary["iterations"] <= 25
