"""qipm's circuits, as the command `$QIPM` exports them."""

import json
import os
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import prices
from cases import ERROR, Case
from result import Result

ROTATIONS = ["--qram", "multiplexor"]
WORDS = ["--qram", "select-swap", "--angles", "gradient"]
CHOICE = ["--minimize", "t-count"]
# A circuit of this many qubits is simulated, on the first column of its block.
MOST_SIMULATED = 21


def qipm(*arguments: object) -> Any:
    command = [os.environ["QIPM"], *map(str, arguments), "--json"]
    return json.loads(subprocess.check_output(command))


def request(case: Case, folder: Path) -> list[object]:
    kinds: dict[str, list[object]] = {
        "inverse": ["inverse"],
        "evolution": ["evolution", "--time", case.time],
    }
    if case.name in ("pauli", "evolution"):
        lines = (f"{value} {word}\n" for word, value in case.terms.items())
        (folder / "terms.txt").write_text("".join(lines))
        data = ["--pauli", folder / "terms.txt"]
    else:
        np.save(folder / "matrix.npy", case.matrix)
        data = ["--matrix", folder / "matrix.npy"]
    return [*kinds.get(case.name, ["block"]), *data, "--eps", ERROR, "--uncompute", "measured"]


def check(case: Case, manifest: Any, circuit: Path) -> str:
    promised = np.array(manifest["matrix"]) + 1j * np.array(manifest.get("matrix_imag", 0))
    assert case.error(promised) < 1e-10, "the manifest holds another matrix"
    if manifest["qubits"] > MOST_SIMULATED:
        return "not simulated"
    qipm("simulate", circuit, "--state", state := circuit.with_suffix(".npy"))
    column = manifest["alpha"] * np.load(state)[manifest["outputs"]]
    assert np.linalg.norm(column - case.target[:, 0]) <= manifest["error"] + 1e-10
    return "simulated on one vector"


def method(manifest: Any) -> str:
    choice = manifest.get("choices", [{"construction": "frobenius"}])[0]
    formula, degree = choice.get("product_formula"), manifest["degree"]
    if formula:
        return f"product formula of order {formula['order']}, {formula['steps']} steps"
    return f"{choice['construction']}, {manifest['options']['qram']}" + (
        f", degree {degree}" if degree else ""
    )


def results(case: Case) -> Iterator[Result]:
    """The compiler's choice, and the constructions with and without a classical decomposition."""
    fixed = ["pauli"] if case.name in ("pauli", "evolution") else ["frobenius", "svd"]
    fixed += ["sparse", "mu"] if case.name == "sparse" else []
    seen = set()
    with tempfile.TemporaryDirectory() as temporary:
        circuit, source = Path(temporary) / "circuit.qasm", request(case, Path(temporary))
        for qram in (ROTATIONS, WORDS):
            for flags in (CHOICE, *(["--construction", name] for name in fixed)):
                manifest = qipm("export", *source, *qram, *flags, "-o", circuit)
                alpha, cost, name = manifest["alpha"], manifest["cost"], method(manifest)
                error = manifest["error"] + alpha * manifest["synthesis_error"]
                assert error <= ERROR * (1 + 1e-9)
                if name not in seen:
                    seen.add(name)
                    note = check(case, manifest, circuit) + "; its choice" * (flags == CHOICE)
                    counts = prices.gates(cost["gate_counts"]), cost["t_total"], cost["qubits"]
                    yield Result("qipm", name, alpha, *counts, error, note)
