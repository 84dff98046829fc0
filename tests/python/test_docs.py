"""The examples of each page run, the output that it shows is real, and its links lead somewhere.

test_docs_commands.py covers the commands that are not qipm's own.
"""

import json
import math
import os
import re
import subprocess
import tomllib
from pathlib import Path

import manual
import nbformat
import pytest
from manual import PAGES, ROOT, blocks, read, shell_lines
from nbclient import NotebookClient

# On these pages, a block of text is what the code before it prints, with ⋮ for omitted lines.
WITH_OUTPUT = [page for page in PAGES if page == "README.md" or "tutorial" in page]
WITH_CODE = [page for page in PAGES if {"sh", "python"} & dict(blocks(read(page))).keys()]


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    monkeypatch.chdir(manual.copy_checkout(tmp_path))
    monkeypatch.setenv("QDK_PYTHON_TELEMETRY", "none")
    return tmp_path


def is_own(line):
    """Whether a line is a command of qipm's that needs no program from outside .venv."""
    return line.startswith("qipm ") and "mpirun" not in line


def is_excerpt(shown, printed):
    lines = (line.rstrip() for line in printed.splitlines())
    return all(line in lines for line in shown.splitlines() if line.strip() not in ("", "⋮"))


@pytest.mark.parametrize("page", WITH_CODE)
def test_the_examples_of_a_page_run_in_order_and_print_what_it_shows(page, checkout, capsys):
    names, printed = {}, ""
    for language, block in blocks(read(page)):
        if language == "sh":
            printed = "".join(manual.run(it, checkout) for it in shell_lines(block) if is_own(it))
        elif language == "python":
            exec(block, names)
            printed = capsys.readouterr().out
        elif language == "text" and page in WITH_OUTPUT:
            assert is_excerpt(block, printed), f"{page} shows\n{block}\nof the output\n{printed}"


def test_an_excerpt_has_only_printed_lines_in_their_order():
    assert is_excerpt("a\n  ⋮\nc\n", "a\nb\nc\n")
    assert not is_excerpt("c\na\n", "a\nb\nc\n")
    assert not is_excerpt("a 1\n", "a 12\n")


@pytest.mark.system
def test_the_commands_that_use_mpi_run_on_the_engine_of_the_tests(checkout):
    from test_engines import quest

    scripts = [block for page in PAGES for kind, block in blocks(read(page)) if kind == "sh"]
    lines = [line for line in shell_lines("".join(scripts)) if line.startswith("qipm ")]
    commands = [line for line in lines if not is_own(line)]
    assert commands
    for command in commands:
        manual.run(re.sub(r'"mpirun .*/qipm-quest"', f'"{quest()}"', command), checkout)


@pytest.mark.parametrize("page", PAGES)
def test_every_block_is_in_a_language_that_is_checked(page):
    for language, block in blocks(read(page)):
        if language == "rust":
            assert f'include_str!("../{page}")' in read("src/lib.rs"), "it is no doc test"
        elif language == "toml":
            features = tomllib.loads(block)["dependencies"]["qipm"]["features"]
            assert set(features) <= tomllib.loads(read("Cargo.toml"))["features"].keys()
        elif language == "json":
            json.loads(block)
        else:
            assert language in ("sh", "python", "text"), block


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda it: it.stem)
def test_a_notebook_runs_and_its_results_display_themselves(path, tmp_path):
    notebook = nbformat.read(path, as_version=4)
    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("text/html" in output.get("data", {}) for output in outputs)
    assert not any("Warning" in output.get("text", "") for output in outputs)


@pytest.mark.parametrize("page", PAGES)
def test_the_links_of_a_page_lead_to_files_and_headings(page):
    for link in manual.links(read(page)):
        name, _, anchor = link.partition("#")
        target = (ROOT / page).parent / name if name else ROOT / page
        assert target.exists(), link
        assert not anchor or anchor in manual.anchors(target.read_text()), link


def test_the_readme_lists_every_page():
    listed = manual.links(read("README.md"))
    assert [page for page in PAGES if page.startswith("docs/") and page not in listed] == []


def test_the_recipe_for_qdk_finds_our_machine_or_refuses(qipm, checkout):
    page = blocks(read("docs/hardware.md"))
    (recipe,) = [block for language, block in page if language == "python"]
    (command,) = [it for _, block in page for it in shell_lines(block) if "> estimate.json" in it]
    manual.run(command, checkout)
    exec(recipe, names := {})
    machine = json.loads((checkout / "estimate.json").read_text())["physical"]
    ours = machine["physical_qubits"], machine["runtime_seconds"]
    assert ours == pytest.approx((names["best"].qubits, names["best"].runtime / 1e9), rel=0.02)

    estimate = qipm("estimate", "--n", 100, "--kappa", 1e4)
    (checkout / "estimate.json").write_text(json.dumps(estimate))
    with pytest.raises(AssertionError, match="overflow"):
        exec(recipe, {})


def run_example(name, *arguments):
    program = Path(os.environ["QIPM"]).parent / "examples" / name
    return subprocess.check_output([program, *arguments], cwd=ROOT, text=True)


def numbers_after(label, text):
    return [float(word) for word in re.findall(r"-?\d+\.?\d*", text.split(label)[1])]


def test_every_rust_example_is_run_here():
    tests = Path(__file__).read_text()
    examples = [path.stem for path in ROOT.glob("examples/*.rs")]
    assert [name for name in examples if f'run_example("{name}"' not in tests] == []


def test_the_example_of_grover_finds_its_item():
    # Three rounds among 16 items.
    chance = math.sin(7 * math.asin(1 / 4)) ** 2
    assert numbers_after("probability", run_example("grover"))[0] == pytest.approx(chance, abs=1e-3)


def test_the_example_of_a_solve_finds_the_optimum_under_both_presets():
    objectives = re.findall(r"objective ([\d.]+),", run_example("solve"))
    assert [float(it) for it in objectives] == pytest.approx([4, 4], abs=1e-4)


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
