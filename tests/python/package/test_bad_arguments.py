"""Whatever a user passes, the outcome is a result or an ordinary exception."""

import contextlib
import inspect
import typing
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import qipm
import scipy.sparse
from qipm import BlockEncoding, Problem

SDP = Path(__file__).resolve().parents[3] / "examples/hyperbola.dat-s"
A = np.array([[2.0, 1.0], [1.0, 3.0]])
BELL = 'include "qelib1.inc"; qreg q[2]; h q[0]; cx q[0], q[1];'

NUMBERS = [
    0,
    -1,
    1,
    2.5,
    1e-320,
    1e308,
    2**64 - 1,
    10**400,
    np.nan,
    np.inf,
    1j,
    True,
    Fraction(1, 3),
]
TEXTS = ["", "no such thing", "\0", "\ud800", b"bytes", Path("missing/file")]
COLLECTIONS = [[], [[]], [0], [[1, 2], [3]], [None], {}, {"A": 1}, (1, 2, 3), [("zero", 2**63)]]
ARRAYS = [
    np.zeros((2, 2)),
    np.full((2, 2), np.nan),
    np.full((2, 2), 1e308),
    np.full((2, 2), 5e-324),
    np.ones((2, 2)),
    np.ones((3, 1)),
    np.ones((2, 2, 2)),
    np.ones((0, 2)),
    np.array([["a"]]),
    np.broadcast_to(1.0, (10**6, 10**6)),
    scipy.sparse.coo_array((10**9, 10**9)),
]
BAD = [*NUMBERS, *TEXTS, *COLLECTIONS, *ARRAYS, None, object()]
ORDINARY = TypeError, ValueError, OSError, OverflowError, ZeroDivisionError

U = BlockEncoding.of(A)
# Each is a function, and a good call whose arguments are then replaced one at a time.
CALLS = [
    (qipm.solve, {"problem": SDP, "backend": "model", "eps": 0.5, "max_iterations": 2}),
    (qipm.estimate, {"n": 2, "kappa": 2, "eps": 0.5}),
    (qipm.estimate, {"routine": "inverse", "n": 2, "kappa": 2}),
    (qipm.estimate, {"routine": "qsvt", "matrix": A, "function": "gaussian"}),
    (qipm.estimate, {"counts": {"numQubits": 2, "tCount": 5}}),
    (qipm.phases, {"kappa": 2, "eps": 0.5}),
    (qipm.phases, {"function": "step", "gap": 0.5, "eps": 0.1}),
    (qipm.simulate, {"circuit": BELL, "shots": 2}),
    (qipm.count, {"circuit": BELL}),
    (qipm.draw, {"circuit": BELL}),
    (qipm.generate, {"family": "random", "n": 2}),
    (Problem, {"C": A, "A": [A], "b": [1]}),
    (Problem.conic, {"c": [1, 1], "A": A, "b": [1, 1], "cones": [("nonnegative", 2)]}),
    (Problem.parse, {"text": SDP.read_text()}),
    (Problem.read, {"path": SDP}),
    (qipm.Estimate.from_json, {"text": qipm.estimate(n=2, kappa=2).to_json()}),
    (BlockEncoding.of, {"matrix": A, "construction": "mu"}),
    (BlockEncoding.of_paulis, {"terms": {"X": 1}}),
    (BlockEncoding.of_shape, {"rows": 2}),
    (BlockEncoding.identity, {"order": 2}),
    (BlockEncoding.blocks, {"rows": [[A, None], [None, A]]}),
    (U.__matmul__, {"other": A}),
    (U.__mul__, {"factor": 2}),
    (U.sym_kron, {"other": A}),
    (U.power, {"exponent": 0.5, "eps": 0.1}),
    (U.chebyshev, {"coefficients": [1, 2]}),
    (U.evolution, {"time": 1}),
    (U.cost, {}),
    (qipm.simulate(BELL).amplitude, {"basis_state": 0}),
]
EXPORTS = {
    "state": {"vector": [1, 2]},
    "qram": {"vector": [1, 2]},
    "tomography": {"vector": [1, 2], "tomography": "sampling"},
    "orthogonal": {"matrix": np.eye(2)},
    "reflection": {"matrix": [[1, 2]]},
    "sym-kron": {"left": A, "right": A},
    "combination": {"matrix": [A, A], "weights": [1, 2]},
    "power": {"matrix": A, "exponent": 2},
    "linear-solve": {"matrix": A, "vector": [1, 2], "eps": 0.5},
    "formula": {"formula": "A", "matrix": {"A": A}, "construction": "svd"},
    "newton": {"problem": SDP, "iteration": 0},
}

pytestmark = pytest.mark.filterwarnings("ignore")


def keywords_of(function):
    parameters = dict(inspect.signature(function).parameters)
    if "options" in parameters:
        options = parameters.pop("options").annotation
        options = eval(options, function.__globals__) if isinstance(options, str) else options
        parameters |= typing.get_args(options)[0].__annotations__
    # An engine is a command, and these are not for running.
    return parameters.keys() - {"engine"}


def try_each(function, good, names):
    function(**good)
    for name in names:
        for value in BAD:
            try:
                with contextlib.suppress(*ORDINARY):
                    result = function(**{**good, name: value})
                    str(result), isinstance(result, BlockEncoding) and result.cost()
            except BaseException as error:
                error.add_note(f"with {name}={value!r:.80}")
                raise


@pytest.mark.parametrize("function, good", CALLS, ids=lambda it: getattr(it, "__name__", ""))
def test_no_argument_gives_a_panic(function, good, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    try_each(function, good, sorted(keywords_of(function)))


@pytest.mark.parametrize("kind", EXPORTS)
def test_no_data_of_an_export_give_a_panic(kind, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = keywords_of(qipm.export) - {"kind", "source"} if kind == "state" else EXPORTS[kind]
    try_each(lambda **keywords: qipm.export(kind, **keywords), EXPORTS[kind], sorted(names))


def test_deep_nesting_overflows_no_stack():
    u = U
    with pytest.raises(qipm.OutOfReachError, match="nested"):
        for _ in range(10**6):
            u = u @ U + U
    with pytest.raises(qipm.ParseError):
        BlockEncoding.parse("(" * 10**6 + "A", A=A)
    for depth in 1000, 100_000:
        text = "gate g0 a { U(1, 2, 3) a; }\n"
        text += "".join(f"gate g{level + 1} a {{ g{level} a; }}\n" for level in range(depth - 1))
        circuit = qipm.Circuit(f"{text}qreg q[1]; g{depth - 1} q[0];")
        for job in qipm.count, qipm.simulate, qipm.draw, qipm.Circuit.to_qiskit:
            with contextlib.nullcontext() if depth == 1000 else pytest.raises(qipm.ParseError):
                job(circuit)
