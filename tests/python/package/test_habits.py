"""Python's habits: arrays, exceptions, warnings, pickles, tables, threads and Ctrl-C."""

import multiprocessing
import pickle
import signal
import threading
import warnings
from pathlib import Path

import numpy as np
import pytest
import qipm
import scipy.linalg
import scipy.sparse
from qipm import BlockEncoding, Problem
from scipy.optimize import linprog

EXAMPLES = Path(__file__).resolve().parents[3] / "examples"
SDP = EXAMPLES / "maxcut.dat-s"
RNG = np.random.default_rng(0)
A, B = RNG.normal(size=(3, 3)), RNG.normal(size=(3, 3)) + 1j * RNG.normal(size=(3, 3))
H = B + B.conj().T


@pytest.mark.parametrize("form", [np.array, scipy.sparse.csr_array, scipy.sparse.coo_matrix])
@pytest.mark.parametrize("maximize", [False, True])
def test_a_problem_from_arrays_finds_the_extreme_eigenvalue_of_its_blocks(form, maximize):
    dense, diagonal, sign = A + A.T, np.array([0.5, -0.25]), -1 if maximize else 1
    trace = [form(np.eye(3)), np.ones(2)]
    problem = Problem([form(dense), diagonal], [trace], [1], maximize=maximize, offset=10)
    solution = qipm.solve(problem, backend="exact", eps=1e-9)
    whole = sign * scipy.linalg.block_diag(dense, np.diag(diagonal))
    values, vectors = np.linalg.eigh(whole)
    assert solution.objective == pytest.approx(sign * values[0] + 10)
    x, s = (scipy.linalg.block_diag(it[0], np.diag(it[1])) for it in (solution.x, solution.s))
    np.testing.assert_allclose(x, np.outer(vectors[:, 0], vectors[:, 0]), atol=1e-4)
    np.testing.assert_allclose(solution.y[0] * np.eye(5) + s, whole, atol=1e-7)


def test_a_linear_program_has_the_values_and_the_duals_of_highs_in_either_form():
    a, c = RNG.normal(size=(3, 7)), RNG.uniform(1, 2, 7)
    b = a @ RNG.uniform(size=7)
    theirs = linprog(c, A_eq=a, b_eq=b)
    conic = Problem.conic(c, a, -b, [("zero", 3)], variables=[("nonnegative", 7)])
    for problem in conic, Problem.parse(conic.to_cbf()), Problem(c, scipy.sparse.csr_array(a), b):
        ours = qipm.solve(problem, backend="exact", eps=1e-9)
        np.testing.assert_allclose(np.ravel(ours.x), theirs.x, atol=1e-6)
        np.testing.assert_allclose(ours.y, theirs.eqlin.marginals, atol=1e-6)
        np.testing.assert_allclose(np.ravel(ours.s), theirs.lower.marginals, atol=1e-6)


def test_a_solve_starts_from_arrays():
    problem = Problem(np.diag([1.0, 2.0]) + 0.5, [np.eye(2)], [1])
    start = np.eye(2) / 2, [-1], np.diag([2.0, 3.0]) + 0.5
    solution = qipm.solve(problem, backend="model", start=start)
    assert solution.objective == pytest.approx(2 - np.sqrt(0.5), abs=1e-5)
    assert solution.options.start is not None


EXPRESSIONS = {
    "sum": (lambda a, b, h: (a @ b + 2 * a - b / 4).T, (A @ B + 2 * A - B / 4).T),
    "arrays": (lambda a, b, h: B @ a - (A - b) * np.float32(2), B @ A - (A - B) * 2),
    "adjoint": (
        lambda a, b, h: sum([b.adjoint(), -b.conj(), 1j * a**2]),
        B.conj().T - B.conj() + 1j * A @ A,
    ),
    "kron": (lambda a, b, h: a.kron([1, 2]), np.kron(A, [[1], [2]])),
    "inverse": (lambda a, b, h: b.inverse(eps=1e-3), np.linalg.inv(B)),
    "pinv": (lambda a, b, h: BlockEncoding.of(A[:2]).pseudo_inverse(1e-3), np.linalg.pinv(A[:2])),
    "evolution": (lambda a, b, h: h.evolution(0.3), scipy.linalg.expm(-0.3j * H)),
    "cos": (lambda a, b, h: h.function("cos", time=0.5), scipy.linalg.cosm(H / 2)),
    "chebyshev": (lambda a, b, h: h.chebyshev([1, 2]), np.eye(3) + 2 * H),
    "blocks": (
        lambda a, b, h: BlockEncoding.blocks([[a, None], [B, h]]),
        np.block([[A, 0 * A], [B, H]]),
    ),
    "parse": (lambda a, b, h: BlockEncoding.parse("P*Q + I", P=a, Q=B), A @ B + np.eye(3)),
    "goal": (lambda a, b, h: (a @ b).minimize("t-count"), A @ B),
    "sparse": (
        lambda a, b, h: BlockEncoding.of(scipy.sparse.dia_array(A), construction="sparse"),
        A,
    ),
    "paulis": (
        lambda a, b, h: BlockEncoding.of_paulis({"X": 2, "Y": 1}),
        [[0, 2 - 1j], [2 + 1j, 0]],
    ),
}


@pytest.mark.parametrize("name", EXPRESSIONS)
def test_an_expression_and_its_pickle_hold_numpys_matrix(name):
    write, expected = EXPRESSIONS[name]
    u = write(*map(BlockEncoding.of, [A, B, H]))
    assert np.linalg.norm(u.simulate_block() - expected, 2) <= u.error + 1e-10
    assert u.cost().t_total == u.export().cost.t_total
    again = pickle.loads(pickle.dumps(u))
    assert (type(again), again.to_qasm()) == (BlockEncoding, u.to_qasm())


def test_a_shape_is_counted_but_not_written():
    u = BlockEncoding.of_shape(2**20, kappa=1e6, name="A").inverse(1e-9)
    expected = qipm.estimate(
        "inv(A)", routine="formula", n=2**20, kappa=1e6, eps=1e-9, qram="unary"
    )
    assert u.estimate(qram="unary").cost == expected.cost
    assert u.cost().t_total > 2**63
    with pytest.raises(qipm.OutOfReachError, match="shape"):
        u.to_qasm()


def test_results_pickle_whole(tmp_path):
    solution = qipm.solve(SDP, backend="model")
    export = qipm.export("block", matrix=A)
    simulation = qipm.simulate(export)
    results = [solution, export, simulation, qipm.estimate(SDP), qipm.count(export)]
    results += [qipm.draw(export), qipm.phases(4, 0.1), qipm.generate("lp", 4)]
    copies = pickle.loads(pickle.dumps(results))
    for result, copy in zip(results, copies, strict=True):
        assert (copy.to_dict(), str(copy)) == (result.to_dict(), str(result))
    assert copies[0]._repr_html_() == solution._repr_html_()
    assert copies[0].to_pandas().equals(solution.to_pandas())
    np.testing.assert_array_equal(copies[0].x, solution.x)
    np.testing.assert_array_equal(copies[2].state, simulation.state)
    assert copies[-1].to_sdpa() == results[-1].to_sdpa()

    path = tmp_path / "p.dat-s"
    results[-1].write(path)
    pickled = pickle.dumps(Problem.read(path))
    assert pickle.loads(pickled).order == 4
    qipm.generate("lp", 5, output=path)
    with pytest.raises(qipm.InputError, match="changed"):
        pickle.loads(pickled)


def test_a_sweep_keeps_every_digit_in_pandas():
    sweep = qipm.estimate(n=np.array([4, 1000]), kappa=1e6, preset=["best", "paper"])
    frame = sweep.to_pandas()
    assert frame["t_total"].tolist() == [point.cost.t_total for point in sweep.points]
    assert max(frame["t_total"]) > 2**64 and frame["n"].dtype == np.int64
    assert list(frame.columns) == sweep.to_csv().splitlines()[0].split(",")
    assert frame["exact"].dtype == bool


def test_the_iterations_add_up_to_the_bill_in_pandas():
    solution = qipm.solve(SDP, backend="model")
    assert solution.to_pandas()["cost.qram_queries"].sum() == solution.cost.qram_queries


def test_a_fault_in_a_file_has_its_place_and_a_missing_file_is_an_os_error(tmp_path):
    path = tmp_path / "p.dat-s"
    with pytest.raises(FileNotFoundError, match="p.dat-s"):
        qipm.solve(path)
    path.write_text("1\n1\n2\n1.0\n0 1 1 x 2\n")
    with pytest.raises(qipm.ParseError, match="p.dat-s: line 5") as raised:
        qipm.solve(path)
    error = pickle.loads(pickle.dumps(raised.value))
    assert (Path(error.path), error.line, error.column) == (path, 5, 7)


@pytest.mark.parametrize(
    "call, kind, words",
    [
        (lambda: qipm.solve(SDP, backend="gates"), ValueError, "one of auto"),
        (lambda: qipm.solve(SDP, esp=1), TypeError, "no keyword `esp`"),
        (lambda: qipm.solve(SDP, eps="small"), TypeError, "`eps` must be a real number"),
        (lambda: qipm.solve(SDP, solution=SDP), qipm.InputError, "overwrite an input"),
        (lambda: qipm.estimate(SDP, n=3), TypeError, "of a problem .* no keyword `n`"),
        (lambda: qipm.estimate(n=2.5, kappa=2), qipm.InputError, "whole number"),
        (lambda: qipm.export("block", matrix=A, qram="oracle"), qipm.OutOfReachError, "oracle"),
        (lambda: Problem([[1, 2], [0, 1]], [np.eye(2)], [1]), qipm.InputError, "not symmetric"),
        (lambda: Problem(H, [np.eye(3)], [1]), qipm.InputError, "must be real"),
        (lambda: Problem(np.eye(2), [np.eye(3)], [1]), qipm.InputError, "orders"),
        (lambda: Problem.conic([1], [[1]], [0], [("zero", 2)]), qipm.InputError, "cones have 2"),
        (lambda: BlockEncoding.of(A) * BlockEncoding.of(A), TypeError, "`@`"),
        (lambda: BlockEncoding.of(A) + 1, TypeError, "identity"),
        (lambda: BlockEncoding.of([[1, None]]), TypeError, "numbers"),
        (lambda: BlockEncoding.of(np.ma.masked_less(A, 0)), qipm.InputError, "masked"),
        (lambda: BlockEncoding.of(scipy.sparse.eye(10**6)), qipm.OutOfReachError, "limit"),
    ],
)
def test_a_mistake_is_named(call, kind, words):
    with pytest.raises(kind, match=words):
        call()


def test_a_manifest_does_not_replace_a_file_of_the_users(tmp_path):
    (tmp_path / "u.json").write_text("[1]")
    with pytest.raises(qipm.InputError, match="no manifest"):
        qipm.export("block", matrix=A, output=tmp_path / "u.qasm")
    assert [path.name for path in tmp_path.iterdir()] == ["u.json"]


def test_a_warning_points_at_the_caller_and_is_listed():
    with pytest.warns(qipm.QipmWarning, match="only 1 of the 3 machines") as caught:
        estimate = qipm.estimate(routine="block", n=4, machines=3)
    assert caught[0].filename == __file__
    assert estimate.warnings == [str(caught[0].message)]
    with warnings.catch_warnings(action="error"):
        assert "overflow" in qipm.estimate(n=100, kappa=1e4).warnings[0]
        with pytest.raises(qipm.QipmWarning):
            qipm.estimate(routine="block", n=4, machines=3)


def test_progress_is_heard_shown_or_silent(capsys):
    heard = []
    solution = qipm.solve(SDP, backend="model", progress=heard.append)
    assert [it.done for it in heard] == list(range(solution.iterations + 1))
    assert capsys.readouterr() == ("", "")
    qipm.solve(SDP, backend="model", progress=True, verbose=True)
    printed = capsys.readouterr()
    assert (
        "iterations" in printed.err
        and len(printed.out.strip().splitlines()) == solution.iterations + 1
    )


def test_ctrl_c_leaves_a_solve_that_goes_on_to_the_same_answer(tmp_path):
    def interrupt(progress):
        if progress.done == 2:
            signal.raise_signal(signal.SIGINT)

    options = {"backend": "model", "preset": "paper", "eps": 0.05}
    with pytest.raises(KeyboardInterrupt) as raised:
        qipm.solve(SDP, progress=interrupt, checkpoint=tmp_path / "saved.json", **options)
    assert raised.value.solution.status == "limit"
    whole = qipm.solve(SDP, **options).to_dict()
    for saved in raised.value.solution, tmp_path / "saved.json":
        assert qipm.solve(SDP, resume=saved, **options).to_dict() == whole


def test_another_thread_runs_during_long_work_and_its_signal_stops_it():
    """The circuit would take hours, and the signal comes only if the GIL is released."""
    text = "OPENQASM 3; qubit[20] q; gate g a, b { U(1, 2, 3) a; ctrl @ U(1, 2, 3) a, b; }"
    text += "gate h a, b, c, d, e, f, i { g a, b; g c, d; g e, f; g i, a; g b, c; g d, e; }"
    text += "U(1, 0, 0) q; pow(1000000) @ h q[0], q[3], q[6], q[9], q[12], q[15], q[19];"
    sender = threading.Timer(0.2, signal.pthread_kill, [threading.get_ident(), signal.SIGINT])
    with pytest.raises(KeyboardInterrupt), warnings.catch_warnings(action="ignore"):
        sender.start()
        qipm.simulate(text)


def t_gates(n):
    return qipm.estimate(n=[n, n + 1], kappa=10).points[0].cost.t_total


@pytest.mark.filterwarnings("ignore:This process .* is multi-threaded")
def test_a_forked_process_can_run_jobs_after_its_parent_has():
    expected = [t_gates(4), t_gates(5)]
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(t_gates, [4, 5]).get(timeout=600) == expected


def test_a_users_name_stays_text_in_a_notebook():
    name = '"><script>'
    solution = qipm.solve(Problem(np.eye(2), [np.eye(2)], [1], name=name), backend="exact")
    shown = [solution, BlockEncoding.of(A, name=name), BlockEncoding.of(A, name=name).export()]
    assert all("<script" not in it._repr_html_() for it in shown)
    assert "script&gt;" in solution._repr_html_()
