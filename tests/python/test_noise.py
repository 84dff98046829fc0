"""Noisy circuits against Aer, and solves on an imperfect quantum computer."""

import json
import shlex
import sys
from pathlib import Path

import numpy as np
import pytest
import qipm as package
from qiskit import QuantumCircuit, qasm2
from qiskit_aer import AerSimulator
from qiskit_aer.noise import NoiseModel, depolarizing_error
from scipy.stats import chisquare

ROOT = Path(__file__).resolve().parents[2]
AER = shlex.join([sys.executable, str(ROOT / "engines/aer.py")])
HYPERBOLA, MAXCUT = ROOT / "examples/hyperbola.dat-s", ROOT / "examples/maxcut.dat-s"
ARITIES = {"h": 1, "t": 1, "x": 1, "sdg": 1, "ry": 1, "rz": 1, "cx": 2, "cz": 2, "ccx": 3}

pytestmark = pytest.mark.filterwarnings("ignore::qipm.QipmWarning")


def random_circuit(rng, qubits=4, gates=12):
    circuit = QuantumCircuit(qubits)
    for name in rng.choice(list(ARITIES), gates):
        angles = [rng.uniform(0, 3)] if name.startswith("r") else []
        getattr(circuit, name)(*angles, *rng.permutation(qubits)[: ARITIES[name]].tolist())
    return circuit


def aers_probabilities(circuit, error):
    noise, single = NoiseModel(), depolarizing_error(error, 1)
    for name, arity in ARITIES.items():
        channel = single
        for _ in range(arity - 1):
            channel = channel.tensor(single)
        noise.add_all_qubit_quantum_error(channel, name)
    circuit = circuit.copy()
    circuit.save_density_matrix()
    result = AerSimulator(method="density_matrix", noise_model=noise).run(circuit).result()
    return result.data()["density_matrix"].probabilities()


def agreement(counts, probabilities):
    """The p-value of the counts, with the rare outcomes taken together."""
    found = np.zeros(len(probabilities))
    for outcome, count in counts.items():
        found[int(outcome, 2)] = count
    expected = probabilities * found.sum()
    is_common = expected > max(10, expected.min())
    grouped = ([*it[is_common], it[~is_common].sum()] for it in (found, expected))
    return chisquare(*grouped).pvalue


@pytest.mark.parametrize("seed, error", list(enumerate([0.003, 0.01, 0.02, 0.05, 0.1, 0.3])))
def test_noisy_shots_have_the_distribution_of_aers_density_matrix(seed, error):
    rng = np.random.default_rng(seed)
    block, circuit = random_circuit(rng), random_circuit(rng, gates=6)
    nested = circuit.compose(block.to_gate()).compose(block.to_gate(), [2, 0, 3, 1])
    flat = circuit.compose(block).compose(block, [2, 0, 3, 1])
    counts = package.simulate(qasm2.dumps(nested), shots=40_000, gate_error=error, seed=seed).counts
    assert agreement(counts, aers_probabilities(flat, error)) > 1e-4
    # The other convention, in which the error is the chance of a Pauli, would be noticed.
    assert seed == 5 or agreement(counts, aers_probabilities(flat, error * 4 / 3)) < 1e-4


def test_noise_does_not_depend_on_the_threads_and_reaches_an_engine():
    circuit = random_circuit(np.random.default_rng(3), qubits=3, gates=5)
    options = {"shots": 2000, "gate_error": 0.01}
    one, two = (package.simulate(circuit, threads=it, **options) for it in (1, 2))
    assert one.to_dict() == two.to_dict() and 0 < one.faulty_shots < 400
    outside = package.simulate(circuit, engine=AER, **options)
    assert outside.faulty_shots == one.faulty_shots
    assert agreement(outside.counts, aers_probabilities(circuit, 0.01)) > 1e-4


def test_a_conditional_gate_fails_only_when_it_runs_and_a_global_phase_never():
    text = 'OPENQASM 3; include "stdgates.inc"; qubit[2] q; bit a; bit b; gphase(1);\n'
    text += "a = measure q[0]; if (a) x q[1]; b = measure q[1];"
    assert package.simulate(text, shots=100, gate_error=1).counts == {"0 0": 100}
    with pytest.raises(package.InputError, match="only our own simulator"):
        package.simulate(text, shots=100, gate_error=0.1, engine=AER)


@pytest.mark.parametrize(
    "call, words",
    [
        (lambda: package.simulate("qreg q[1];", gate_error=0.1), "shots"),
        (lambda: package.simulate("qreg q[1];", gate_error=2, shots=1), "between"),
        (lambda: package.solve(MAXCUT, qram_error=0.1, backend="exact"), "quantum back end"),
        (lambda: package.solve(MAXCUT, gate_error=0.1, qram="oracle"), "no gates"),
        (lambda: package.solve(MAXCUT, angle_bits=0), "from 1 to 64"),
    ],
)
def test_noise_that_cannot_apply_is_refused(call, words):
    with pytest.raises(ValueError, match=words):
        call()


# This engine has `qipm simulate` run each file, and logs the gates that it finds in the text.
LOGGER = r"""
import collections, json, os, re, subprocess, sys, numpy as np
folder = sys.argv[1]
for line in sys.stdin:
    request, tallies = json.loads(line), {}
    def tally(body):
        total = collections.Counter()
        for name, calls in collections.Counter(re.findall(r"^ *(\w+)", body, re.M)).items():
            total.update({gate: calls * n for gate, n in tallies.get(name, {name: 1}).items()})
        return total
    *definitions, main = request["qasm"].split("}")
    for head, body in (definition.split("{") for definition in definitions):
        tallies[head.split("gate ")[-1].split()[0]] = tally(body)
    print(json.dumps(tally(main)), file=open(f"{folder}/log", "a"))
    open(f"{folder}/c.qasm", "w").write(request["qasm"])
    command = [os.environ["QIPM"], "simulate", f"{folder}/c.qasm", "--state", f"{folder}/s.npy"]
    subprocess.run(command, check=True, capture_output=True)
    state = np.load(f"{folder}/s.npy")[: request["ranges"][0][1]]
    sys.stdout.buffer.write(b"amplitudes %d\n" % len(state) + state.tobytes())
    sys.stdout.flush()
"""


def test_an_sdp_is_solved_in_clifford_t_and_the_bill_is_the_gates_that_ran(tmp_path):
    engine = shlex.join([sys.executable, "-c", LOGGER, str(tmp_path)])
    solution = package.solve(HYPERBOLA, gates="clifford-t", eps=1e-2, engine=engine)
    assert solution.status == "optimal" and solution.objective == pytest.approx(4, rel=0.03)
    assert "This table has modelled rotations" in solution.report("text")
    assert solution.simulated.substitutions == [] and solution.cost.exact
    # The first circuit is qipm's test of the engine.
    ran = [json.loads(line) for line in (tmp_path / "log").read_text().splitlines()[1:]]
    shots = [run.shots for line in solution.trace for run in line.bill.runs]
    t_gates = sum(n * (it["t"] + it["tdg"]) for n, it in zip(shots, ran, strict=True))
    assert (t_gates, 0, 0) == (
        solution.cost.t_total,
        solution.cost.rotations,
        solution.cost.toffoli,
    )
    assert set().union(*ran) <= {"h", "s", "sdg", "t", "tdg", "x", "y", "z", "cx", "qreg"}


def rounds(**options):
    """The read-outs of eight solves, which are infinite if one falls short."""
    options |= {"eps": 1e-3, "without": "adapted-basis"}
    problem = package.generate("lp", 6, seed=1)
    solves = [package.solve(problem, seed=seed, **options) for seed in range(8)]
    spent = sum(line.rounds for solution in solves for line in solution.trace)
    return spent if all(it.status == "optimal" for it in solves) else np.inf


@pytest.mark.parametrize("backend", ["gate", "model"])
def test_the_budgeted_angles_are_as_good_as_exact_ones_and_far_coarser_ones_are_not(backend):
    exact = rounds(backend=backend)
    assert rounds(backend=backend, angle_bits="budgeted") == pytest.approx(exact, rel=0.2)
    assert rounds(backend=backend, angle_bits=4) > 1.2 * exact


def test_a_qram_of_words_leaves_the_states_of_its_stand_in():
    options = {"backend": "gate", "eps": 0.1, "angle_bits": 7, "angles": "rotations"}
    words, stand_in = (package.solve(HYPERBOLA, qram=it, **options) for it in ("unary", "oracle"))
    assert words.objective == pytest.approx(stand_in.objective, abs=1e-9)
    assert words.cost.qram_queries == stand_in.cost.qram_queries


NOISES = [{"qram_error": it} for it in (1e-4, 3e-3, 0.02, 1)]
NOISES += [{"gate_error": it} for it in (1e-6, 3e-4, 1)] + [{"angle_bits": it} for it in (1, 3)]


@pytest.mark.parametrize("noise", NOISES, ids=str)
@pytest.mark.parametrize("backend", ["gate", "block", "model"])
def test_under_any_noise_the_iterates_are_feasible_and_the_answer_is_honest(backend, noise):
    """The start is feasible, so the trace shows any infeasibility that the noise brings."""
    c = np.array([[2.0, 1.0], [1.0, 3.0]])
    problem, start = package.Problem(c, [np.eye(2)], [1]), (np.eye(2) / 2, [-2], c + 2 * np.eye(2))
    solution = package.solve(problem, start=start, backend=backend, eps=1e-3, **noise)
    assert all(max(line.dimacs[:4]) < 1e-12 for line in solution.trace)
    assert solution.status in ("optimal", "stalled")
    if solution.status == "optimal":
        assert solution.objective == pytest.approx(np.linalg.eigvalsh(c)[0], abs=5e-3)
    if backend != "gate" and solution.iterations and "angle_bits" not in noise:
        assert any(it.startswith("noise:") for it in solution.simulated.substitutions)
    assert (solution.status == "stalled") >= (
        1 in (noise.get("qram_error"), noise.get("gate_error"))
    )


def test_a_noisy_solve_goes_on_from_its_checkpoint_only_with_the_same_noise(tmp_path):
    def interrupt(progress):
        if progress.done == 1:
            raise KeyboardInterrupt

    options = {"backend": "model", "qram_error": 1e-12, "preset": "paper", "eps": 0.1}
    with pytest.raises(KeyboardInterrupt):
        package.solve(HYPERBOLA, progress=interrupt, checkpoint=tmp_path / "c.json", **options)
    resumed = package.solve(HYPERBOLA, resume=tmp_path / "c.json", **options)
    assert resumed.to_dict() == package.solve(HYPERBOLA, **options).to_dict()
    with pytest.raises(package.InputError, match="angle_bits null, not 40"):
        package.solve(HYPERBOLA, resume=tmp_path / "c.json", angle_bits=40, **options)


@pytest.fixture(scope="module")
def study():
    sys.path.insert(0, str(ROOT / "benches"))
    yield __import__("noise")
    sys.path.pop(0)


@pytest.mark.parametrize("kind", ["qram_error", "gate_error"])
def test_gate_and_model_have_their_thresholds_within_a_factor_of_3(study, kind):
    gate, model = (
        study.curve(package.Problem.read(HYPERBOLA), "feasible", backend, kind)
        for backend in ("gate", "model")
    )
    assert 1 / 3 < gate.threshold / model.threshold < 3
    # Both give up at 14 faults a shot, which would make any two models agree.
    assert gate.threshold * gate.sites < 14 / 3


def test_an_estimate_says_what_error_its_solve_stands():
    estimate = package.estimate(MAXCUT, eps=1e-3, without="adapted-basis")
    tolerated, clean = estimate.qram_error.tolerated, estimate.cost.qram_queries

    def growth(error):
        options = {"backend": "model", "eps": 1e-3, "without": "adapted-basis"}
        solves = [package.solve(MAXCUT, qram_error=error, seed=it, **options) for it in range(5)]
        spent = [it.cost.qram_queries if it.status == "optimal" else np.inf for it in solves]
        return np.median(spent) / clean

    assert growth(tolerated / 5) < 2 < growth(5 * tolerated)
    assert estimate.qram_error.expected > tolerated
    assert package.estimate(MAXCUT, eps=1e-3, qram="unary").qram_error.expected < tolerated
