"""What we write follows schemas/, and what format 1 wrote (tests/format1) still opens.

The samples are never rewritten. A new format gets a new folder beside them.
"""

import json
import shlex
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator
from referencing import Registry, Resource

ROOT = Path(__file__).resolve().parents[2]
SAMPLES = ROOT / "tests/format1"
# Release 0.1 wrote these too, on problems that it treated differently.
CHECKPOINTS = ROOT / "tests/checkpoints-0.1"
PROBLEM = "examples/hyperbola.dat-s"
# A sample is named for its schema, and was printed by its command with --json.
COMMANDS = {
    "solve": f"solve {PROBLEM} --backend gate --eps 1e-2 --minimize queries",
    "solve.exact": "solve examples/workshop.mps --backend exact",
    "manifest": f"export step {PROBLEM} --eps 0.1 --optimise -o OUT/step.qasm",
    "manifest.tomography": "export tomography --vector examples/vector.csv -o OUT/read.qasm",
    "estimate": "estimate --n 4 --kappa 10",
    "estimate.problem": f"estimate {PROBLEM} --eps 1e-2",
    "estimate.sweep": "estimate --n 4,8 --kappa 10",
    "estimate.routine": "estimate --routine block --n 4",
    "estimate.counts": "estimate --counts examples/counts.json",
    "count": "count circuits/block.qasm",
    "simulate": "simulate circuits/block.qasm --shots 10",
    "phases": "phases --kappa 3 --eps 0.1",
}
# Their keys are data, and not fields.
MAPS = {"gate_counts", "counts", "iterations_by_backend", "variables", "duals"}
TRACES = sorted(path.name for path in SAMPLES.glob("*.jsonl"))


def validate(document, name):
    schemas = {path.name: json.loads(path.read_text()) for path in (ROOT / "schemas").iterdir()}
    resources = [(file, Resource.from_contents(schema)) for file, schema in schemas.items()]
    schema = schemas[f"{name.split('.')[0]}.schema.json"]
    Draft202012Validator(schema, registry=Registry().with_resources(resources)).validate(document)


def fields(value, path=()):
    if isinstance(value, list):
        return {path}.union(*(fields(item, path) for item in value))
    if not isinstance(value, dict) or (path and path[-1] in MAPS):
        return {path}
    # A tree's depth is data too.
    steps = {key: () if key == "children" else (key,) for key in value}
    return {path}.union(*(fields(item, path + steps[key]) for key, item in value.items()))


def lines(path):
    return [json.loads(line) for line in path.read_text().splitlines()]


@pytest.mark.parametrize("name", COMMANDS)
def test_a_document_follows_its_schema_and_keeps_every_field(qipm, tmp_path, name):
    document = qipm(*(word.replace("OUT", str(tmp_path)) for word in shlex.split(COMMANDS[name])))
    sample = json.loads((SAMPLES / f"{name}.json").read_text())
    validate(document, name)
    validate(sample, name)
    assert fields(sample) | {("warnings",)} <= fields(document)


@pytest.mark.parametrize(
    "name, command",
    [
        ("function-phases", "phases --function step --gap 0.5 --eps 0.1"),
        ("manifest", "export formula 2i*H --pauli H=examples/ising.txt --minimize qubits -o OUT"),
        ("estimate", "estimate --routine formula A*B --n 4 --complex --minimize queries"),
    ],
)
def test_a_document_of_an_expression_follows_its_schema(qipm, tmp_path, name, command):
    validate(qipm(*command.replace("OUT", str(tmp_path / "circuit.qasm")).split()), name)


def test_a_trace_follows_its_schema_and_keeps_every_field(qipm, tmp_path):
    qipm("solve", PROBLEM, "--backend", "model", "--trace", tmp_path / "trace.jsonl")
    written, stored = lines(tmp_path / "trace.jsonl"), lines(SAMPLES / "trace.best.jsonl")
    for line in written + stored:
        validate(line, "trace")
    assert set(stored[0]) | {"warnings"} <= set(written[0])


@pytest.mark.parametrize("name", TRACES)
def test_a_stored_trace_is_counted_whole(qipm, name):
    estimate, stored = qipm("estimate", "--trace", SAMPLES / name), lines(SAMPLES / name)
    assert estimate["iterations"] == len(stored)
    assert estimate["cost"]["circuit_runs"] == sum(line["cost"]["circuit_runs"] for line in stored)


def test_stored_hardware_counts_and_estimates_open(qipm):
    stored = json.loads((SAMPLES / "estimate.json").read_text())
    again = qipm("estimate", "--counts", SAMPLES / "estimate.json")
    assert again["logical_counts"] == stored["logical_counts"]
    hardware = SAMPLES / "hardware.json"
    machine = qipm("estimate", "--counts", SAMPLES / "estimate.json", "--hardware", hardware)
    assert json.loads(hardware.read_text()).items() <= machine["physical"]["hardware"].items()


def test_a_stored_checkpoint_resumes(qipm):
    flags = ["--preset", "paper", "--backend", "model", "--eps", "1e-2"]
    result = qipm("solve", PROBLEM, *flags, "--resume", SAMPLES / "checkpoint.json")
    assert (result["status"], result["warnings"]) == ("optimal", [])


@pytest.mark.parametrize("name", ["far_bound", "far_bound.infeasible"])
def test_a_checkpoint_resumes_although_its_problem_is_now_presolved_differently(
    qipm, tmp_path, name
):
    checkpoint, trace = CHECKPOINTS / f"{name}.json", tmp_path / "trace.jsonl"
    saved = json.loads(checkpoint.read_text())
    flags = ["--backend", "model", "--method", saved["options"]["method"], "--trace", trace]
    result = qipm("solve", CHECKPOINTS / "far_bound.mps", *flags, "--resume", checkpoint)
    assert result["objective"] == pytest.approx(-13, rel=1e-5)
    assert "presolved this problem differently" in result["warnings"][-1]
    earlier = [step["work"]["cost"] for step in saved["content"]["driver"]["iterations"]]
    assert [line["cost"] for line in lines(trace)[: len(earlier)]] == earlier


def test_a_checkpoint_resumes_although_it_lists_a_technique_that_did_not_run(qipm, tmp_path):
    problem, checkpoint = tmp_path / "p.dat-s", CHECKPOINTS / "many_constraints.json"
    assert "adapted-basis" in json.loads(checkpoint.read_text())["options"]["techniques"]
    qipm("generate", "random", "--n", 18, "--m", 165, "-o", problem)
    for flags, warnings in [([], 1), (["--preset", "hybrid"], 0)]:
        result = qipm("solve", problem, "--backend", "exact", *flags, "--resume", checkpoint)
        assert (result["status"], len(result["warnings"])) == ("optimal", warnings)
        assert result["options"]["preset"] == "hybrid"
        assert not {"adapted-basis", "reflection"} & set(result["options"]["techniques"])


def test_a_checkpoint_resumes_although_the_other_side_of_its_program_is_now_converted(qipm):
    problem, checkpoint = CHECKPOINTS / "free_matrix.cbf", CHECKPOINTS / "free_matrix.json"
    result = qipm("solve", problem, "--backend", "model", "--resume", checkpoint)
    # The unbroken solve of release 0.1 made as many queries.
    assert (result["iterations"], result["cost"]["qram_queries"]) == (8, 151_808)
    assert result["objective"] == pytest.approx(-1.5, abs=1e-5)
    assert result["variables"]["x1"] == pytest.approx(-0.5, abs=1e-3)
