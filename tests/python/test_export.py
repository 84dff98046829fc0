"""Each manifest's matrix is recomputed with numpy, and each file is checked against it."""

import runpy
import sys
from unittest import mock

import numpy as np
import pytest
from qiskit import qasm2
from qiskit.quantum_info import SparsePauliOp
from scipy.linalg import block_diag, cosm, expm, fractional_matrix_power, signm

RNG = np.random.default_rng(2)
VECTOR = np.array([0.5, -2.0, 0.0, 1.0, 3.0])
WIDE = np.vstack([RNG.normal(size=(2, 5)), np.zeros(5)])
LEFT, RIGHT = RNG.normal(size=(2, 3, 3))
SQUARE = LEFT + 3 * np.eye(3)
SMALL = LEFT[:2, :2]
DEFINITE = LEFT @ LEFT.T + 2 * np.eye(3)
RHS = np.array([1.0, -1.0, 2.0])
ORTHOGONAL = np.linalg.qr(RNG.normal(size=(5, 5))).Q
# One row is a coordinate, and the others form two groups with disjoint supports.
SPARSE_ROWS = block_diag([[2.0]], RNG.normal(size=(2, 4)), RNG.normal(size=(1, 3)))
DENSE_ROWS = RNG.normal(size=(5, 7))
COMPLEX = SQUARE + 1j * RIGHT
HERMITIAN = (COMPLEX + COMPLEX.conj().T) / 4 - 1.5 * np.eye(3)
UNITARY = np.linalg.qr(COMPLEX).Q
TALL = RNG.normal(size=(3, 2)) + 2 * np.eye(3, 2)
BAND = 4 * np.eye(5) - np.eye(5, k=1) + np.eye(5, k=-1) / 2
PAULIS = [("XY", 0.7), ("ZI", -0.2), ("YY", 0.05), ("IX", 0.4), ("ZZ", -0.9)]
PAULI_TEXT = "".join(f"{weight} {string}\n" for string, weight in PAULIS)
HAMILTONIAN = SparsePauliOp.from_list(PAULIS).to_matrix()
SERIES = np.array([0.3, -0.5, 0.2, 0.1])
PROBLEM = "examples/hyperbola.dat-s"
EPS = 1e-3


def svec(matrix):
    order = len(matrix)
    return np.array(
        [
            matrix[i, j] * (1 if i == j else np.sqrt(2))
            for j in range(order)
            for i in range(j, order)
        ]
    )


def smat(entries, order):
    matrix = np.zeros((order, order))
    matrix[np.triu_indices(order)] = entries
    return (matrix + matrix.T) / np.where(np.eye(order), 2, np.sqrt(2))


def sym_kron(left, right):
    order = len(left)
    basis = [smat(unit, order) for unit in np.eye(order * (order + 1) // 2)]
    return np.array([svec(right @ u @ left.T + left @ u @ right.T) / 2 for u in basis]).T


def unit_column(vector):
    return (vector / np.linalg.norm(vector))[:, None]


def reflection(rows):
    return np.eye(rows.shape[1]) - 2 * np.linalg.pinv(rows) @ rows


CASES = {
    "orthogonal": ("orthogonal", {"matrix": ORTHOGONAL}, [], ORTHOGONAL),
    "rounded orthogonal": ("orthogonal", {"matrix": ORTHOGONAL.round(5)}, [], ORTHOGONAL.round(5)),
    "sparse reflection": ("reflection", {"matrix": SPARSE_ROWS}, [], reflection(SPARSE_ROWS)),
    "dense reflection": ("reflection", {"matrix": DENSE_ROWS}, [], reflection(DENSE_ROWS)),
    "state": ("state", {"vector": VECTOR}, [], VECTOR[:, None]),
    "block": ("block", {"matrix": WIDE}, [], WIDE),
    "sym-kron": ("sym-kron", {"left": LEFT, "right": RIGHT}, [], sym_kron(LEFT, RIGHT)),
    "inverse": ("inverse", {"matrix": SQUARE}, [], np.linalg.inv(SQUARE)),
    "small inverse": ("inverse", {"matrix": SQUARE / 1e3}, [], np.linalg.inv(SQUARE / 1e3)),
    "qram": ("qram", {"vector": np.array([3, 0, 5])}, ["--qram", "unary"], np.eye(3)),
    **{
        f"block by {construction}": (
            "block",
            {"matrix": WIDE},
            ["--construction", construction],
            WIDE,
        )
        for construction in ["mu", "sparse"]
    },
    "pre-rotated block": ("block", {"matrix": SMALL}, ["--construction", "pre-rotated"], SMALL),
    "the paper's sym-kron": (
        "sym-kron",
        {"left": LEFT, "right": RIGHT},
        ["--construction", "paper"],
        sym_kron(LEFT, RIGHT),
    ),
    **{
        f"power {exponent}": (
            "power",
            {"matrix": DEFINITE},
            ["--exponent", exponent],
            fractional_matrix_power(DEFINITE, exponent),
        )
        for exponent in [-0.5, 1.5]
    },
    "combination": (
        "combination",
        {"matrix": [LEFT, RIGHT, SQUARE], "weights": RHS},
        [],
        LEFT - RIGHT + 2 * SQUARE,
    ),
    **{
        f"linear-solve by {solver}": (
            "linear-solve",
            {"matrix": SQUARE, "vector": RHS},
            ["--solver", solver],
            unit_column(np.linalg.solve(SQUARE, RHS)),
        )
        for solver in ["kernel", "qsvt"]
    },
}

# Complex data, other constructions, and the kinds that are expressions.
GENERAL = {
    "complex state": ("state", {"vector": COMPLEX[0]}, [], COMPLEX[:1].T),
    "unitary": ("orthogonal", {"matrix": UNITARY}, [], UNITARY),
    "complex reflection": (
        "reflection",
        {"matrix": COMPLEX[:2]},
        [],
        reflection(COMPLEX[:2].conj()),
    ),
    **{
        f"complex block by {name}": (
            "block",
            {"matrix": COMPLEX[:2]},
            ["--construction", name],
            COMPLEX[:2],
        )
        for name in ["frobenius", "mu", "sparse", "svd", "pauli"]
    },
    "block by svd": ("block", {"matrix": WIDE}, ["--construction", "svd"], WIDE),
    "block of strings": ("block", {"pauli": PAULI_TEXT}, [], HAMILTONIAN),
    "complex sym-kron": (
        "sym-kron",
        {"left": COMPLEX, "right": RIGHT},
        [],
        sym_kron(SQUARE, RIGHT) + 1j * sym_kron(RIGHT, RIGHT),
    ),
    "complex combination": (
        "combination",
        {"matrix": [LEFT, COMPLEX], "weights": np.array([2j, -1])},
        [],
        2j * LEFT - COMPLEX,
    ),
    "complex power": (
        "power",
        {"matrix": HERMITIAN + 4 * np.eye(3)},
        ["--exponent", -0.5, "--construction", "svd"],
        fractional_matrix_power(HERMITIAN + 4 * np.eye(3), -0.5),
    ),
    "complex inverse": ("inverse", {"matrix": COMPLEX}, [], np.linalg.inv(COMPLEX)),
    "sparse inverse": (
        "inverse",
        {"matrix": BAND[:3, :3]},
        ["--construction", "sparse"],
        np.linalg.inv(BAND[:3, :3]),
    ),
    "rectangular inverse": ("inverse", {"matrix": TALL}, [], np.linalg.pinv(TALL)),
    **{
        name: (
            "linear-solve",
            {"matrix": matrix, "vector": vector},
            flags,
            unit_column(np.linalg.pinv(matrix) @ vector),
        )
        for name, matrix, vector, flags in [
            ("complex solve", COMPLEX, UNITARY[0], []),
            ("solve by svd", SQUARE, RHS, ["--construction", "svd"]),
            ("least squares", TALL, RHS, []),
            ("least norm", TALL.T, UNITARY[0, :2], ["--minimize", "t-count"]),
        ]
    },
    "formula": (
        "formula",
        {"A=": SQUARE, "B=": COMPLEX, "C=": SMALL, "D=": SMALL.T},
        ["A*B + 2*symkron(C, D)"],
        SQUARE @ COMPLEX + 2 * sym_kron(SMALL, SMALL.T),
    ),
    "formula of blocks": (
        "formula",
        {"A=": TALL, "B=": COMPLEX[:2]},
        ["[kron(A, A'), 0; 0, inv(B*A + 9*I)]", "--minimize", "qubits"],
        block_diag(np.kron(TALL, TALL.T), np.linalg.inv(COMPLEX[:2] @ TALL + 9 * np.eye(2))),
    ),
    "polynomial": (
        "qsvt",
        {"matrix": HERMITIAN, "chebyshev": SERIES},
        [],
        sum(
            coefficient * np.linalg.matrix_power(HERMITIAN, power)
            for power, coefficient in enumerate(np.polynomial.chebyshev.cheb2poly(SERIES))
        ),
    ),
    **{
        name: ("qsvt", {"matrix": HERMITIAN}, ["--function", name, *flags], matrix)
        for name, flags, matrix in [
            ("sign", [], signm(HERMITIAN)),
            ("exp", ["--rate", -1], expm(-HERMITIAN)),
            ("cos", ["--time", 2], cosm(2 * HERMITIAN)),
        ]
    },
    "evolution": ("evolution", {"matrix": HERMITIAN}, ["--time", 2], expm(-2j * HERMITIAN)),
    "product formula": (
        "evolution",
        {"pauli": PAULI_TEXT},
        ["--time", 2, "--minimize", "qubits"],
        expm(-2j * HAMILTONIAN),
    ),
    "evolution of strings": (
        "evolution",
        {"pauli": PAULI_TEXT},
        ["--time", -1.5],
        expm(1.5j * HAMILTONIAN),
    ),
}
CASES |= GENERAL
NEWTON_FLAGS = {
    "best": [],
    "assembled": ["--encoding", "assembled"],
    **{
        direction: ["--preset", "paper", "--steps", "long", "--encoding", "factored"]
        + ["--direction", direction]
        for direction in ["nt", "hkm", "aho"]
    },
}


@pytest.fixture
def export(qipm, tmp_path):
    def run(kind, inputs, flags, eps=EPS):
        """An input is an array, a list of them or a text. `A=` names a formula's matrix."""
        for flag, values in inputs.items():
            for index, value in enumerate(values if isinstance(values, list) else [values]):
                path = tmp_path / f"{flag.rstrip('=')}{index}.npy"
                if isinstance(value, str):
                    path.write_text(value)
                else:
                    np.save(path, value)
                flags = [*flags, f"--matrix={flag}{path}" if "=" in flag else f"--{flag}={path}"]
        return qipm("export", kind, *flags, "--eps", eps, "-o", tmp_path / "circuit.qasm")

    return run


def assert_promises(manifest, matrix):
    promised = np.array(manifest["matrix"]) + 1j * np.array(manifest.get("matrix_imag", 0))
    assert ("matrix_imag" in manifest) == np.iscomplex(matrix).any()
    np.testing.assert_allclose(promised, matrix, atol=1e-9 * np.abs(matrix).max())
    assert manifest["error"] <= EPS * min(1, np.linalg.norm(matrix, 2))


@pytest.mark.parametrize("case", CASES)
def test_the_manifest_holds_the_matrix_that_was_asked_for(export, case):
    *request, matrix = CASES[case]
    assert_promises(export(*request), matrix)


class System:
    """A manifest's Newton system, rebuilt from its iterate and its basis."""

    def __init__(self, manifest):
        self.fields = manifest["system"]
        self.orders = []
        for block in self.fields["blocks"]:
            self.orders += [block["dense"]] if "dense" in block else [1] * block["diagonal"]
        self.x, self.s = self.pair(self.fields["iterate"])
        self.target = self.fields["target_gap"] * np.eye(len(self.x))
        self.basis = [self.pair(step) for step in self.fields["basis"]]

    def pair(self, point):
        ends = np.cumsum([order * (order + 1) // 2 for order in self.orders])
        parts = [np.split(point[name], ends[:-1]) for name in "xs"]
        return [block_diag(*map(smat, part, self.orders)) for part in parts]

    def svec(self, matrix):
        ends = np.cumsum(self.orders)
        blocks = [slice(end - order, end) for end, order in zip(ends, self.orders, strict=True)]
        return np.concatenate([svec(matrix[block, block]) for block in blocks])

    def scaling(self, direction):
        root = fractional_matrix_power(self.x, 0.5)
        w = root @ fractional_matrix_power(root @ self.s @ root, -0.5) @ root
        power = {"nt": (w, -0.5), "hkm": (self.s, 0.5), "aho": (self.s, 0)}[direction]
        return fractional_matrix_power(*power).real

    def symmetrised(self, product, direction):
        p = self.scaling(direction)
        scaled = p @ product @ np.linalg.inv(p)
        return self.svec(scaled + scaled.T) / 2

    def matrix(self, direction):
        columns = [self.symmetrised(dx @ self.s + self.x @ ds, direction) for dx, ds in self.basis]
        return np.array(columns).T

    def rhs(self, direction):
        dx, ds = self.pair(self.fields["offset"])
        product = self.x @ self.s + dx @ self.s + self.x @ ds + (self.fields["curvature"] or 0)
        return self.symmetrised(self.target - product, direction)


@pytest.mark.parametrize("direction", ["nt", "hkm", "aho"])
def test_the_papers_newton_matrix_follows_from_the_iterate(export, direction):
    manifest = export("newton", {}, [PROBLEM, "--iteration", 2, *NEWTON_FLAGS[direction]])
    assert_promises(manifest, System(manifest).matrix(direction))


def test_the_newton_matrix_of_hybrid_is_the_scaled_one_in_a_rotated_frame(export):
    manifest = export("newton", {}, [PROBLEM, "--iteration", 2, "--preset=hybrid"])
    system, ours = System(manifest), np.array(manifest["matrix"])
    p = system.scaling("nt")
    q = np.linalg.inv(p)
    scaled = np.array([system.svec(p @ dx @ p + q @ ds @ q) for dx, ds in system.basis]).T
    np.testing.assert_allclose(ours.T @ ours, scaled.T @ scaled, atol=1e-8)


def test_the_newton_matrix_of_best_is_the_nt_equation_with_rows_of_unit_length(export):
    manifest = export("newton", {}, [PROBLEM, "--iteration", 2])
    system, ours = System(manifest), np.array(manifest["matrix"])
    rho = np.linalg.norm(system.x) / np.linalg.norm(system.s)
    unknowns = np.array([system.svec(dx + rho * ds) for dx, ds in system.basis])
    np.testing.assert_allclose(unknowns, np.eye(len(ours)), atol=1e-10)

    w = np.linalg.matrix_power(system.scaling("nt"), -2)
    equation = np.array([system.svec(dx + w @ ds @ w) for dx, ds in system.basis]).T
    # The unknowns are svec's unit vectors, so this is the matrix of W ⊗ₛ W over ρ.
    h = np.array([system.svec(w @ (dx + rho * ds) @ w) for dx, ds in system.basis]).T / rho
    gram = equation.T @ np.linalg.solve(np.eye(len(h)) + h @ h, equation)
    np.testing.assert_allclose(ours.T @ ours, gram, atol=1e-8)
    assert manifest["alpha"] == 1


@pytest.mark.parametrize("flags", NEWTON_FLAGS)
def test_a_step_solves_the_newton_equations(export, flags):
    manifest = export("step", {}, [PROBLEM, "--iteration", 1, *NEWTON_FLAGS[flags]])
    system, direction = System(manifest), manifest["options"]["direction"]
    solution = np.linalg.solve(system.matrix(direction), system.rhs(direction))
    assert_promises(manifest, unit_column(solution))


def test_the_curvature_is_a_multiple_of_the_last_steps_product(export):
    first, second = (System(export("newton", {}, [PROBLEM, "--iteration", k])) for k in (0, 1))
    assert first.fields["curvature"] is None
    product, guess = (second.x - first.x) @ (second.s - first.s), second.fields["curvature"]
    np.testing.assert_allclose(
        guess / np.linalg.norm(guess), product / np.linalg.norm(product), atol=1e-9
    )


def assert_accepted(shared, tmp_path):
    """Runs the check in this process, which has Qiskit loaded already."""
    with mock.patch.object(sys, "argv", ["check_export.py", tmp_path / "circuit.qasm"]):
        assert runpy.run_path(str(shared / "check_export.py"))["main"]() == 0


OPTIMISED = [*(case for case in CASES if case not in GENERAL), "complex state", "evolution"]


@pytest.mark.parametrize(
    "case, optimised", [(case, False) for case in CASES] + [(case, True) for case in OPTIMISED]
)
def test_the_independent_check_accepts_each_kind(export, shared, tmp_path, case, optimised):
    kind, inputs, flags, _ = CASES[case]
    export(kind, inputs, [*flags, "--optimise"] if optimised else flags)
    assert_accepted(shared, tmp_path)


@pytest.mark.parametrize(
    "kind, flags", [("newton", "best"), ("newton", "nt"), ("step", "best"), ("step", "assembled")]
)
def test_the_independent_check_accepts_newton_circuits(export, shared, tmp_path, kind, flags):
    problem = shared / "data/small/sdpa_example1.dat-s"
    export(kind, {}, [problem, "--iteration", 1, *NEWTON_FLAGS[flags]], eps=1e-2)
    assert_accepted(shared, tmp_path)


CLIFFORD_T = {"x", "y", "z", "h", "s", "sdg", "t", "tdg", "cx"}
SYNTHESISED = {
    "multiplexor": ("block", {"matrix": SQUARE}, []),
    "optimised": ("sym-kron", {"left": SMALL, "right": SMALL.T}, ["--optimise"]),
    "qsvt": ("inverse", {"matrix": SMALL + 4 * np.eye(2)}, []),
    "complex": ("formula", {"A=": COMPLEX[:2, :2]}, ["exp(0.3i)*A/4"]),
    "alias": ("block", {"pauli": "0.5 X\n-0.2 Y\n0.3 Z"}, ["--qram", "unary"]),
    "unary": ("state", {"vector": VECTOR / 4}, ["--qram", "unary"]),
    "bucket brigade": ("qram", {"vector": np.array([3, 0, 5])}, ["--qram", "bucket-brigade"]),
    "gradient": ("state", {"vector": RHS[:2] / 2}, ["--qram", "unary", "--angles", "gradient"]),
}


@pytest.mark.parametrize("case", SYNTHESISED)
def test_a_clifford_t_file_has_the_t_gates_counted_and_keeps_its_promise(
    export, shared, tmp_path, case
):
    kind, inputs, flags = SYNTHESISED[case]
    # Words of few bits keep the circuit narrow enough for a dense state.
    eps = {"unary": 0.05, "gradient": 0.25, "alias": 0.25}.get(case, 1e-2)
    manifest = export(kind, inputs, [*flags, "--gates", "clifford-t", "--flat"], eps=eps)
    circuit, cost = qasm2.load(tmp_path / "circuit.qasm", strict=True), manifest["cost"]
    tally = circuit.count_ops()
    assert set(tally) <= CLIFFORD_T
    assert tally["t"] + tally["tdg"] == cost["t_gates"] == cost["t_total"]
    assert circuit.depth(lambda gate: gate.name in ("t", "tdg")) <= cost["t_depth"]
    assert cost["exact"] and manifest["error"] <= eps
    assert_accepted(shared, tmp_path)
