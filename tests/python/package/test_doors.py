"""Python and the command are two doors to the same jobs."""

import doctest
import inspect
import json
import os
import pkgutil
import re
import shlex
import signal
import subprocess
import sys
import typing
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest
import qipm as package

ROOT = Path(__file__).resolve().parents[3]
INSTALLED_COMMAND = Path(sys.executable).with_name("qipm")
MATRIX, VECTOR, SDP = "examples/matrix.csv", "examples/vector.csv", "examples/hyperbola.dat-s"
DEFINITE, ISING, QASM = "examples/laplacian.csv", "examples/ising.txt", "circuits/block.qasm"

pytestmark = pytest.mark.filterwarnings("ignore::qipm.QipmWarning")

# Each call is a job, its positional arguments and its keywords.
CALLS = [
    ("solve", [SDP], {"backend": "gate", "eps": 1e-3, "seed": 5}),
    ("solve", ["examples/workshop.mps"], {"backend": "exact", "direction": "hkm"}),
    ("solve", ["examples/distance.cbf"], {"backend": "model", "without": ["eigenbasis"]}),
    ("solve", [SDP], {"backend": "model", "eps": 1e-2, "minimize": "t-count", "qram": "unary"}),
    ("solve", [SDP], {"backend": "block", "preset": "hybrid", "method": "infeasible"}),
    ("solve", [SDP], {"backend": "model", "gates": "clifford-t", "gate_error": 1e-9}),
    ("solve", [SDP], {"backend": "block", "angle_bits": "budgeted", "qram_error": 1e-4}),
    ("estimate", [], {"n": 100, "kappa": 1e4, "qram": "select-swap", "swap_bits": 3}),
    ("estimate", [], {"n": [4, 8], "kappa": 10, "preset": ["best", "paper"], "eps": 1e-3}),
    ("estimate", [], {"n": 4, "kappa": 10, "case": "bound"}),
    ("estimate", [], {"n": 8, "lp": True, "kappa": 9, "iterations": 7, "qram_latency": 1e-6}),
    ("estimate", [], {"cones": "psd:3x2,soc:9", "kappa": 10, "machines": 4, "protect": "circuit"}),
    ("estimate", [], {"n": 4, "kappa": 10, "hardware": "examples/hardware.json"}),
    ("estimate", [SDP], {"eps": 1e-2, "seeds": 2, "architecture": ["beverland", "litinski"]}),
    ("estimate", [], {"trace": "tests/format1/trace.best.jsonl"}),
    ("estimate", [], {"counts": "examples/counts.json", "error_budget": 0.01}),
    ("estimate", [], {"routine": "inverse", "n": 64, "kappa": 30, "construction": "mu"}),
    ("estimate", [], {"routine": "evolution", "pauli": ISING, "time": 2, "minimize": "t-count"}),
    ("estimate", [], {"routine": "qsvt", "n": 8, "function": "cos", "time": 3, "complex": True}),
    (
        "estimate",
        ["inv(A) * B"],
        {"routine": "formula", "n": 3, "kappa": 5, "matrix": {"B": MATRIX}},
    ),
    ("export", ["state"], {"vector": VECTOR, "qasm": 3}),
    ("export", ["block"], {"matrix": MATRIX, "construction": "mu", "q": 1, "flat": True}),
    ("export", ["sym-kron"], {"left": MATRIX, "right": DEFINITE, "optimise": True}),
    ("export", ["inverse"], {"matrix": MATRIX, "eps": 1e-2, "qram": "select-swap"}),
    ("export", ["power"], {"matrix": DEFINITE, "exponent": 2}),
    ("export", ["combination"], {"matrix": [MATRIX, DEFINITE, MATRIX], "weights": VECTOR}),
    ("export", ["formula", "A*A' + 2*B"], {"matrix": {"A": MATRIX, "B": DEFINITE, "C": MATRIX}}),
    ("export", ["formula", "A*A"], {"matrix": {"A": MATRIX}, "construction": {"A": "svd"}}),
    ("export", ["qsvt"], {"matrix": DEFINITE, "chebyshev": VECTOR}),
    ("export", ["evolution"], {"pauli": ISING, "time": 0.5, "minimize": "t-count", "eps": 0.01}),
    ("export", ["orthogonal"], {"matrix": "circuits/inputs/orthogonal.csv"}),
    ("export", ["reflection"], {"matrix": "circuits/inputs/rows.csv", "gates": "clifford-t"}),
    ("export", ["newton", SDP], {"iteration": 1}),
    ("export", ["step", SDP], {"eps": 0.1, "uncompute": "measured"}),
    ("export", ["linear-solve"], {"matrix": MATRIX, "vector": VECTOR, "eps": 0.1}),
    ("export", ["qram"], {"vector": "circuits/inputs/table.csv", "qram": "unary"}),
    ("export", ["tomography"], {"vector": VECTOR, "tomography": "sampling"}),
    ("phases", [], {"kappa": 5, "eps": 1e-3, "convention": "pennylane"}),
    ("phases", [], {"function": "gaussian", "centre": 0.2, "width": 0.5}),
    ("phases", [], {"chebyshev": VECTOR}),
    ("simulate", [QASM], {"shots": 100, "seed": 3, "method": "sparse"}),
    ("simulate", [QASM], {"precision": "single"}),
    ("simulate", [QASM], {"shots": 50, "gate_error": 1e-3}),
    ("count", [QASM], {"hardware": "examples/hardware.json", "synthesis_error": 1e-5}),
    ("draw", [QASM], {"depth": 1, "width": 70, "limit": 30}),
    ("generate", ["portfolio"], {"n": 3, "m": 8, "seed": 2}),
]


def flags(keywords):
    for name, value in keywords.items():
        flag = "--" + name.replace("_", "-")
        if isinstance(value, dict):
            yield from (word for pair in value.items() for word in (flag, "=".join(pair)))
        elif isinstance(value, list):
            yield from [flag, *value] if name == "matrix" else [flag, ",".join(map(str, value))]
        else:
            yield from [flag] if value is True else [flag, value]


@pytest.mark.parametrize("job, arguments, keywords", CALLS, ids=lambda it: str(it)[:40])
def test_to_dict_is_the_commands_json(qipm, tmp_path, monkeypatch, job, arguments, keywords):
    monkeypatch.chdir(ROOT)
    if job in ("export", "generate"):
        keywords = {**keywords, "output": tmp_path / "out.txt"}
    printed = qipm(job, *arguments, *flags(keywords))
    written = {path: path.read_text() for path in tmp_path.iterdir()}
    for path in written:
        path.unlink()
    assert getattr(package, job)(*arguments, **keywords).to_dict() == printed
    assert {path: path.read_text() for path in tmp_path.iterdir()} == written


def command_help(*words):
    return subprocess.check_output([os.environ["QIPM"], *words, "--help"], text=True)


def test_every_job_and_every_kind_of_export_is_compared(export_kinds):
    jobs = set(re.findall(r"^  ([a-z]+) ", command_help(), re.MULTILINE))
    assert {job for job, _, _ in CALLS} == jobs - {"completions", "man", "help"}
    assert {arguments[0] for job, arguments, _ in CALLS if job == "export"} == export_kinds


@pytest.mark.parametrize("job", sorted({job for job, _, _ in CALLS}))
def test_every_flag_is_a_typed_keyword(job, export_kinds):
    helps = [command_help(job, kind) for kind in export_kinds] if job == "export" else []
    text = "".join(helps) or command_help(job)
    found = re.findall(r"^ +(?:-\w, )?--([a-z-]+)(?: <.*)?$", text, re.MULTILINE)
    function = getattr(package, job)
    parameters = inspect.signature(function).parameters
    options = parameters["options"].annotation
    options = eval(options, function.__globals__) if isinstance(options, str) else options
    keywords = {*parameters, *typing.get_args(options)[0].__annotations__}
    assert {flag.replace("-", "_") for flag in found} - keywords <= {"json", "csv", "help"}
    assert "seed" in found


def test_arrays_give_the_same_circuit_as_their_files(monkeypatch):
    monkeypatch.chdir(ROOT)
    matrix, vector = np.loadtxt(MATRIX, delimiter=","), np.loadtxt(VECTOR)
    exports = [
        package.export("linear-solve", matrix=a, vector=b, eps=0.1)
        for a, b in [(MATRIX, VECTOR), (matrix, vector), (np.asfortranarray(matrix), list(vector))]
    ]
    assert len({(export.to_qasm(), export.to_json()) for export in exports}) == 1


def test_a_solve_and_an_estimate_write_the_commands_files(qipm, tmp_path, monkeypatch):
    monkeypatch.chdir(ROOT)
    outputs = {"solution": "s.sol", "trace": "t.jsonl", "report": "r.txt"}

    def files(folder):
        (tmp_path / folder).mkdir()
        return {keyword: tmp_path / folder / name for keyword, name in outputs.items()}

    theirs, ours = files("command"), files("python")
    qipm("solve", SDP, "--backend", "model", *flags(theirs))
    solution = package.solve(SDP, backend="model", **ours)
    for keyword in outputs:
        assert theirs[keyword].read_text().startswith(ours[keyword].read_text().rstrip()), keyword
    assert package.estimate(solution).cost == qipm("estimate", "--trace", theirs["trace"])["cost"]

    for words in "--n 8 --kappa 50", "--n 4,8 --kappa 10,20", SDP, "--routine block --n 9":
        stored = package.Estimate.from_json(json.dumps(qipm("estimate", *words.split())))
        command = [os.environ["QIPM"], "estimate", *words.split()]
        assert stored.to_csv() == subprocess.check_output([*command, "--csv"], text=True)
        assert subprocess.check_output(command, text=True).startswith(str(stored).rstrip())


def test_the_wheel_installs_the_command(qipm, tmp_path):
    words = ["estimate", "--n", "4", "--kappa", "10", "--report", str(tmp_path / "r.md")]
    printed = subprocess.check_output([INSTALLED_COMMAND, *words, "--json"])
    assert shlex.join(["qipm", *words]) in (tmp_path / "r.md").read_text()
    assert json.loads(printed) == qipm(*words)
    for words in ["solve", "missing.mps"], ["solve", "--no-such-flag"]:
        assert subprocess.run([INSTALLED_COMMAND, *words], capture_output=True).returncode == 2


def test_the_installed_command_leaves_a_checkpoint_when_it_is_terminated(tmp_path):
    package.generate("maxcut", 8, output=tmp_path / "p.dat-s")
    words = [INSTALLED_COMMAND, "solve", "p.dat-s", "--backend", "model", "--preset", "paper"]
    with subprocess.Popen(words, cwd=tmp_path, stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        process.send_signal(signal.SIGTERM)
        process.communicate()
    assert process.returncode == 1
    assert (tmp_path / "p.checkpoint.json").exists()


def test_importing_the_package_imports_nothing_that_starts_threads():
    script = "import sys, qipm.__main__; assert 'numpy' not in sys.modules"
    subprocess.run([sys.executable, "-c", script], check=True)


def test_the_stubs_describe_the_module(tmp_path):
    settings = ["--mypy-config-file", ROOT / "pyproject.toml"]
    command = [sys.executable, "-m", "mypy.stubtest", "qipm", *settings]
    checked = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert checked.returncode == 0, checked.stdout


def test_the_declared_fields_of_results_are_in_their_documents(monkeypatch):
    monkeypatch.chdir(ROOT)
    estimate = package.estimate(n=4, kappa=10)
    results = [package.solve(SDP), package.count(QASM), package.simulate(QASM), package.draw(QASM)]
    results += [package.export("state", vector=VECTOR), package.phases(3, 0.1)]
    for result in [*results, estimate, estimate.cost, estimate.physical]:
        declared = set(type(result).__annotations__) - {"points"}
        assert [name for name in declared if not hasattr(result, name)] == []
    assert (type(estimate.cost), type(estimate.physical)) == (package.Cost, package.Physical)


def test_all_that_is_public_has_a_docstring_and_the_examples_in_them_run():
    for name in package.__all__:
        public = getattr(package, name)
        members = [it for own, it in vars(public).items() if not own.startswith("_")]
        assert all(it.__doc__ for it in [public, *members] if it is not None), name
    runner, names = (
        doctest.DocTestRunner(),
        [it.name for it in pkgutil.iter_modules(package.__path__)],
    )
    modules = [package, *(import_module(f"qipm.{name}") for name in names if name != "_native")]
    for module in modules:
        for test in doctest.DocTestFinder().find(module, globs=vars(module).copy()):
            runner.run(test)
    assert runner.failures == 0 < runner.tries
