"""Every kind of export loads in other toolchains, and in ours, and keeps its promise there."""

import json
import re
from collections import Counter
from functools import cache
from pathlib import Path

import numpy as np
import pytest
import toolchains
from cirq.contrib.qasm_import import circuit_from_qasm
from pytket.qasm import circuit_from_qasm_str
from qiskit import QuantumCircuit, qasm2, qasm3
from qiskit_aer import AerSimulator

ROOT = Path(__file__).resolve().parents[2]
ROUNDING = 1e-9

INPUTS = {"pair": "0.6\n-0.8", "square": "1,0.3\n-0.2,0.8", "table": "3\n0\n2\n1"}
INPUTS["definite"] = "1,0.2\n0.2,0.8"
INPUTS["hermitian"] = "1,0.2-0.5j\n0.2+0.5j,-0.4"
INPUTS["long"] = "\n".join(str(entry * 37 % 61) for entry in range(16))

BLOCKS = {
    "state": "state --vector examples/vector.csv",
    "block": "block --matrix examples/matrix.csv",
    "sym-kron": "sym-kron --left {square} --right {square}",
    "inverse": "inverse --matrix {square} --eps 1e-3",
    "power": "power --matrix {definite} --exponent 0.5 --eps 0.05",
    "combination": "combination --matrix {square} {definite} --weights {pair}",
    "formula": "formula [A*B.T,0;I,2i*A'] --matrix A={square} --matrix B={hermitian}",
    "svd": "block --matrix {hermitian} --construction svd",
    "qsvt": "qsvt --matrix {hermitian} --chebyshev {pair}",
    "evolution": "evolution --pauli examples/ising.txt --time 0.3 --eps 1e-2",
    "orthogonal": "orthogonal --matrix circuits/inputs/orthogonal.csv",
    "reflection": "reflection --matrix circuits/inputs/rows.csv",
    "newton": "newton examples/hyperbola.dat-s --iteration 1",
    "step": "step examples/hyperbola.dat-s --eps 0.05",
    "linear-solve": "linear-solve --matrix {square} --vector {pair} --eps 1e-2",
    "qram": "qram --vector {table} --qram unary",
    "sign-test": "tomography --vector {pair} --tomography sampling",
    "clifford-t": "block --matrix {square} --gates clifford-t --eps 1e-3",
}
COHERENT = "tomography --vector {pair} --eps 0.5"
WIDE_QRAM = "qram --vector {long} --qram bucket-brigade"
MEASURING = "qram --vector {long} --qram unary --uncompute measured"

IMPORTERS = {
    "qiskit-2": (toolchains.qiskit_2, ""),
    "qiskit-3": (toolchains.qiskit_3, "--qasm 3"),
    "cirq": (toolchains.cirq_2, ""),
    "pytket": (toolchains.pytket_2, ""),
    "pennylane": (toolchains.pennylane_2, "--flat"),
}


def promised(manifest):
    return np.array(manifest["matrix"]) + 1j * np.array(manifest.get("matrix_imag", 0))


@pytest.fixture(scope="module")
def export(qipm, tmp_path_factory):
    """Exports once for each command, and gives the file and its manifest."""
    folder = tmp_path_factory.mktemp("inputs")
    for name, text in INPUTS.items():
        (folder / name).write_text(text)

    @cache
    def run(command):
        path = tmp_path_factory.mktemp("export") / "circuit.qasm"
        words = [
            word.format(**{name: folder / name for name in INPUTS}) for word in command.split()
        ]
        qipm("export", *words, "-o", path)
        return path, json.loads(path.with_suffix(".json").read_text())

    return run


def imported(export, command, importer, flags):
    path, manifest = export(f"{command} {flags}".strip())
    starts = {register["name"]: register["start"] for register in manifest["registers"]}
    return importer(path.read_text(), starts), manifest


def assert_block(gates, manifest):
    states = toolchains.dense_states(gates, manifest["qubits"], manifest["inputs"])
    block = manifest["alpha"] * states[manifest["outputs"]]
    assert np.linalg.norm(block - promised(manifest), 2) <= manifest["error"] + ROUNDING


def test_every_kind_is_tried(export_kinds):
    assert {command.split()[0] for command in BLOCKS.values()} == export_kinds


@pytest.mark.parametrize("toolchain", IMPORTERS)
@pytest.mark.parametrize("kind", BLOCKS)
def test_an_export_gives_its_block(export, kind, toolchain):
    assert_block(*imported(export, BLOCKS[kind], *IMPORTERS[toolchain]))


def test_pennylane_reverses_a_definitions_qubits_as_the_docs_warn():
    source = 'OPENQASM 2.0; include "qelib1.inc"; gate g a, b { x a; } qreg q[2]; g q[0], q[1];'
    assert toolchains.image(toolchains.qiskit_2(source, {}), 0) == 0b01
    assert toolchains.image(toolchains.pennylane_2(source, {}), 0) == 0b10


@pytest.mark.parametrize("toolchain", IMPORTERS)
def test_a_wide_qram_reads_each_word(export, toolchain):
    gates, manifest = imported(export, WIDE_QRAM, *IMPORTERS[toolchain])
    gates, words = list(gates), map(int, INPUTS["long"].split())
    assert manifest["qubits"] > 30
    images = [toolchains.image(gates, address) for address in manifest["inputs"]]
    assert images == manifest["outputs"] == [word << 4 | at for at, word in enumerate(words)]


@pytest.mark.parametrize("toolchain", IMPORTERS)
def test_coherent_tomography_gives_its_distribution(export, toolchain):
    gates, manifest = imported(export, COHERENT, *IMPORTERS[toolchain])
    rule, vector = manifest["readout"], np.array(manifest["vector"])
    bits, grid_qubits = rule["bits"], rule["bits"] * rule["entries"]
    # The grid is lowest, then the reference; a run succeeds if all above them are 0.
    outcomes = np.arange(2 ** (grid_qubits + 1))
    state = toolchains.dense_states(gates, manifest["qubits"], [0])
    chances = np.abs(state[outcomes, 0]) ** 2

    bins = outcomes[:, None] >> bits * np.arange(rule["entries"]) & 2**bits - 1
    bins = np.where(bins > 2 ** (bits - 1), bins - 2**bits, bins)
    signs = 1 - 2 * (outcomes >> grid_qubits)
    estimates = signs[:, None] * (bins - rule["shift"]) / rule["resolution"]
    close = np.linalg.norm(estimates - vector, axis=1) <= manifest["error"]
    assert chances.sum() == pytest.approx(rule["success_probability"], abs=0.05)
    assert chances[close].sum() / chances.sum() > 0.9


def test_a_file_that_measures_loads_with_its_conditions(export):
    path, manifest = export(MEASURING)
    source, measurements = path.read_text(), manifest["cost"]["measurements"]
    in_cirq = circuit_from_qasm(source).all_operations()
    assert sum(bool(gate.classical_controls) for gate in in_cirq) == source.count("\nif") > 0
    in_pytket = Counter(gate.op.type.name for gate in circuit_from_qasm_str(source))
    assert (in_pytket["Measure"], in_pytket["Conditional"]) == (measurements, source.count("\nif"))

    three = export(f"{MEASURING} --qasm 3")[0].read_text()
    for circuit in qasm2.loads(source, strict=True), qasm3.loads(three):
        # In superposition, where a missing correction would show as a wrong sign.
        run = QuantumCircuit(*circuit.qregs, *circuit.cregs)
        run.h(range(4))
        run.compose(circuit.decompose(re.findall(r"^gate (\w+)", source, re.M), 9), inplace=True)
        run.save_amplitudes(manifest["outputs"])
        result = AerSimulator(method="statevector").run(run, shots=1, seed_simulator=1).result()
        assert np.abs(result.data()["amplitudes"] - 1 / 4).max() < ROUNDING


@pytest.mark.parametrize("flags", ["", "--flat"])
@pytest.mark.parametrize("command", [*BLOCKS.values(), COHERENT, WIDE_QRAM, MEASURING])
def test_our_reader_finds_the_manifests_cost(qipm, export, command, flags):
    path, manifest = export(f"{command} {flags}".strip())
    cost = qipm("count", path, "--synthesis-error", manifest["synthesis_error"])["cost"]
    # Depths are bounds that take a call as one block, and a flat file has no calls.
    for field in cost.keys() - ({"t_depth", "rotation_depth"} if flags else set()):
        assert cost[field] == manifest["cost"][field], field


@pytest.mark.parametrize("kind", BLOCKS)
def test_our_reader_finds_the_same_state(qipm, export, kind):
    path, manifest = export(BLOCKS[kind])
    qipm("simulate", path, "--state", path.with_suffix(".npy"))
    ours, (gates, _) = (
        np.load(path.with_suffix(".npy")),
        imported(export, BLOCKS[kind], *IMPORTERS["qiskit-2"]),
    )
    assert (
        np.linalg.norm(ours - toolchains.dense_states(gates, manifest["qubits"], [0])[:, 0]) < 1e-10
    )
    column = promised(manifest)[:, manifest["inputs"].index(0)]
    error = np.linalg.norm(manifest["alpha"] * ours[manifest["outputs"]] - column)
    assert error <= manifest["error"] + ROUNDING


def test_a_file_grows_with_degree_plus_table_size(qipm, tmp_path):
    def lines_for_each_degree(order):
        noise = np.random.default_rng(0).normal(size=(order, order))
        np.savetxt(tmp_path / "a.txt", np.eye(order) + noise / order / 4)
        sizes = []
        for eps in 1e-2, 1e-8:
            flags = ["--matrix", tmp_path / "a.txt", "--eps", eps, "-o", tmp_path / "a.qasm"]
            degree = qipm("export", "inverse", *flags)["degree"]
            sizes.append([degree, (tmp_path / "a.qasm").read_text().count("\n")])
        degrees, lines = np.diff(sizes, axis=0)[0]
        return lines / degrees

    # The table has 4 entries, and then 256.
    assert lines_for_each_degree(16) <= lines_for_each_degree(2) < 10


def test_the_docs_name_the_versions_that_are_tested():
    page = (ROOT / "docs/interop.md").read_text()
    pins = (ROOT / "tests/python/requirements.txt").read_text().split()
    named = re.findall(r"`([\w-]+==[\d.]+)`", page)
    assert len(named) >= 6 and set(named) <= set(pins)
