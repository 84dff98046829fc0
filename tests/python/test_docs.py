"""Every `qipm` command in the docs runs, and every link between them leads somewhere."""

import json
import math
import os
import re
import subprocess
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

ROOT = Path(__file__).resolve().parents[2]
PAGES = ["README.md", *sorted(f"docs/{page.name}" for page in (ROOT / "docs").glob("*.md"))]


def commands(page):
    blocks = re.findall(r"^```sh\n(.*?)^```", (ROOT / page).read_text(), re.MULTILINE | re.DOTALL)
    lines = "".join(blocks).replace("\\\n", " ").splitlines()
    lines = [re.sub(r"^cargo run --release --(?= )", "qipm", line) for line in lines]
    # test_engines.py runs the engines, which need programs of their own.
    return [line for line in lines if line.startswith("qipm ") and "--engine" not in line]


def python_blocks(page):
    return re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_examples_of_the_python_package_run_in_order(page, tmp_path, monkeypatch):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    blocks = [block for block in python_blocks(page) if "qdk" not in block]
    exec("".join(blocks), names := {})
    assert "qipm" in names


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda it: it.stem)
def test_a_notebook_runs_and_its_results_display_themselves(path, tmp_path):
    notebook = nbformat.read(path, as_version=4)
    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("text/html" in output.get("data", {}) for output in outputs)
    assert not any("Warning" in output.get("text", "") for output in outputs)


@pytest.mark.parametrize("page", [page for page in PAGES if commands(page)])
def test_the_commands_of_a_page_run_in_order(page, tmp_path):
    assert len(run_commands(page, tmp_path)) == len(commands(page))


def run_commands(page, tmp_path):
    """Returns what each command prints, once it has succeeded."""
    printed = []
    for folder in ["examples", "circuits"]:
        (tmp_path / folder).symlink_to(ROOT / folder)
    path = f"{Path(os.environ['QIPM']).parent}{os.pathsep}{os.environ['PATH']}"
    for command in commands(page):
        shell = ["bash", "-o", "pipefail", "-c", command]
        environment = {**os.environ, "PATH": path}
        result = subprocess.run(shell, cwd=tmp_path, env=environment, capture_output=True)
        assert result.returncode == 0, f"{command}: {result.stderr.decode()}"
        printed.append(result.stdout.decode())
    return printed


def test_the_tutorial_shows_real_output_and_its_check_passes(tmp_path, monkeypatch):
    page = (ROOT / "docs/tutorial.md").read_text()
    blocks = dict(re.findall(r"```(text|python)\n(.*?)```", page, re.DOTALL))
    assert blocks["text"] in run_commands("docs/tutorial.md", tmp_path)
    monkeypatch.chdir(tmp_path)
    exec(blocks["python"], {})


@pytest.mark.parametrize("page", PAGES)
def test_the_links_of_a_page_lead_to_files(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", (ROOT / page).read_text(), flags=re.DOTALL)
    for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", prose):
        assert (ROOT / page).parent.joinpath(target).exists(), target


def test_the_readme_shows_real_output():
    readme = (ROOT / "README.md").read_text()
    command = [os.environ["QIPM"], *commands("README.md")[0].split()[1:]]
    printed = subprocess.check_output(command, cwd=ROOT, text=True).splitlines()
    shown = re.search(r"```text\n(.*?)```", readme, re.DOTALL)[1].splitlines()
    assert shown
    assert [line for line in shown if line not in printed and line.strip() != "⋮"] == []


def test_the_recipe_for_qdk_finds_our_machine_or_refuses(qipm, tmp_path, monkeypatch):
    (recipe,) = [block for block in python_blocks("README.md") if "qdk" in block]
    (command,) = [line for line in commands("README.md") if line.endswith("> estimate.json")]
    estimate = qipm(*command.split(" --json")[0].split()[1:])
    (tmp_path / "estimate.json").write_text(json.dumps(estimate))
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("QDK_PYTHON_TELEMETRY", "none")
    exec(recipe, names := {})
    ours = estimate["physical"]["physical_qubits"], estimate["physical"]["runtime_seconds"]
    assert ours == pytest.approx((names["best"].qubits, names["best"].runtime / 1e9), rel=0.02)

    estimate = qipm("estimate", "--n", 100, "--kappa", 1e4)
    (tmp_path / "estimate.json").write_text(json.dumps(estimate))
    with pytest.raises(AssertionError, match="overflow"):
        exec(recipe, {})


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text()
    assert [page for page in PAGES[1:] if f"({page})" not in readme] == []


def run_example(name, *arguments):
    program = Path(os.environ["QIPM"]).parent / "examples" / name
    return subprocess.check_output([program, *arguments], cwd=ROOT, text=True)


def numbers_after(label, text):
    return [float(word) for word in re.findall(r"-?\d+\.?\d*", text.split(label)[1])]


def test_the_example_in_memory_finds_the_known_cut_and_writes_its_report(tmp_path):
    printed = run_example("in_memory", tmp_path / "page.html")
    # The optimal vectors lie in a plane, with neighbours 4π/5 apart.
    cosine = math.cos(4 * math.pi / 5)
    optimum = 5 * (1 - cosine) / 2
    assert numbers_after("optimal:", printed)[0] == pytest.approx(optimum, abs=2e-3)
    # At a gap of ε = 1e-4, a point may lie √ε from the optimal one.
    assert numbers_after("X =", printed)[:2] == pytest.approx([1, cosine], abs=1e-2)
    assert numbers_after("y =", printed)[:5] == pytest.approx([-optimum / 5] * 5, abs=1e-2)
    assert numbers_after("select-swap:", printed)[0] > numbers_after("free QRAM:", printed)[0]
    assert "qram select-swap" in (tmp_path / "page.html").read_text()


def test_the_example_of_a_linear_solver_agrees_with_the_exact_back_end(qipm):
    printed = run_example("linear_solver")
    exact = qipm("solve", "examples/maxcut.dat-s", "--backend", "exact")
    assert printed.startswith("optimal after")
    assert numbers_after("objective", printed)[0] == pytest.approx(exact["objective"], abs=1e-4)
