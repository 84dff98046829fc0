"""Every script and outside command that the docs show is run, here or elsewhere in CI.

A command that fits none of the tables below fails the test, wherever on a page it stands.
"""

import os
import re
import subprocess
import tomllib

import manual
import pytest
from manual import PAGES, ROOT, outside_commands, read

COMMANDS = sorted({command for page in PAGES for command in outside_commands(read(page))})

# These run here as the docs write them, with arguments added that make them take seconds.
QUICK = {
    "benches/circuits.py": "--quick",
    # Qrisp, and the parts of Qualtran that this needs, are not among the packages of the tests.
    "benches/encodings/run": "--cases pauli --tools qipm pennylane estimator",
    "benches/estimates.py": "--quick",
    "benches/growth.py": "--quick",
    "benches/noise.py": "--quick",
    "benches/phases.py": "--quick",
    "benches/reading.py": "--quick",
    "benches/savings.py": "--quick",
    "estimates/scripts/fit.py": "--quick",
    "estimates/scripts/validate.py": "--quick",
}

# For how a command begins, the file that runs it or its like, and the words with which it does.
ELSEWHERE = {
    ".ci/run": (".ci/run", "tests/run --all"),
    "tests/run": (".ci/run", "tests/run --all"),
    "cargo test": ("tests/run", "cargo test --locked --workspace"),
    "pytest": ("tests/run", ".venv/bin/pytest"),
    # CI builds the same targets, in the profile of the tests.
    "cargo install --path .": ("tests/run", "cargo test --locked --workspace"),
    "cargo build --release --examples --manifest-path engines/quest/Cargo.toml": (
        "tests/python/test_engines.py",
        '"cargo", "build", "--examples"',
    ),
    # pip would call maturin too. The extras and the other packages are checked below.
    "pip install": ("tests/run", "maturin build"),
    "pip wheel": ("tests/run", "maturin build"),
    "benches/exact.py": ("tests/python/test_exact_benchmark.py", "exact"),
    "benches/simulation/run": ("tests/python/test_simulation_benchmark.py", "simulation"),
    "circuits/rebuild.py": ("tests/python/test_gallery.py", '"rebuild.py", "--check"'),
    "engines/aer.py": ("tests/python/test_engines.py", "engines/aer.py"),
    "estimates/scripts/rebuild.py": ("tests/python/test_estimates.py", 'script("rebuild")'),
    "estimates/scripts/sdplib.py": ("tests/python/test_estimates.py", 'script("sdplib")'),
}

# Fuzzing needs an instrumented build of its own, which takes minutes. CI only compiles the targets.
ONLY_COMPILED = {"fuzz/run": (".ci/run", 'RUSTC_WRAPPER="$PWD/instrument" cargo clippy')}


def entry(table, command):
    words = re.sub(r"^(python3?|taskset -c \S+) ", "", command) + " "
    return next((value for start, value in table.items() if words.startswith(f"{start} ")), None)


def arguments_of(start):
    """The words other than flags that follow `start` in any command."""
    rests = (command.removeprefix(start) for command in COMMANDS if command.startswith(start))
    return {word.strip('"') for rest in rests for word in rest.split() if word[0] != "-"}


@pytest.mark.parametrize("command", [it for it in COMMANDS if not entry(QUICK, it)])
def test_another_part_of_ci_covers_a_command(command):
    found = entry(ELSEWHERE | ONLY_COMPILED, command)
    assert found, "nothing runs this command of the docs"
    file, words = found
    assert words in read(file)


@pytest.mark.parametrize(
    "command",
    [
        pytest.param(command, marks=[pytest.mark.shared] * ("SDPLIB" in command))
        for command in COMMANDS
        if entry(QUICK, command)
    ],
)
def test_a_script_runs_on_small_sizes_and_changes_no_file(command, tmp_path):
    def files():
        paths = (path for path in tmp_path.rglob("*") if "__pycache__" not in path.parts)
        return {path: path.stat().st_mtime_ns for path in paths if path.is_file()}

    manual.copy_checkout(tmp_path)
    before = files()
    sdplib = f"SDPLIB='{ROOT.parent}/shared/data/sdplib'"
    assert manual.run(f"{sdplib}; {command} {entry(QUICK, command)}", tmp_path).strip()
    assert files() == before


def test_commands_are_found_in_blocks_in_backticks_and_behind_variables():
    page = (
        "Run `A=1 python new.py` or `fuzz/run 5`, but not `python` or `qipm solve`.\n"
        "```sh\nqipm solve a\nmake \\\n  all  # everything\n```\n"
        "```text\nqipm solve b --json\n```\n"
    )
    found = outside_commands(page)
    assert found == ["python new.py", "fuzz/run 5", "make all", "qipm solve b --json"]
    assert [it for it in found if entry(QUICK | ELSEWHERE, it)] == []


def test_what_pip_is_told_to_install_is_installed_for_the_tests():
    extras = tomllib.loads(read("pyproject.toml"))["project"]["optional-dependencies"]
    pins = "".join(path.read_text() for path in ROOT.glob("tests/python/requirements*.txt"))
    words = arguments_of("pip install")
    named = {name for word in words if word[0] == "." for name in re.findall(r"\w+", word)}
    packages = [it for name in named for it in extras[name]] + [it for it in words if it[0] != "."]
    pinned = re.findall(r"^([\w-]+)==", pins, re.MULTILINE)
    assert [it for it in packages if re.split("[>=]", it)[0] not in pinned] == []


def test_the_tests_that_the_docs_select_exist():
    sources = "".join(path.read_text() for path in ROOT.glob("src/**/*.rs"))
    for name in arguments_of("cargo test") - {"NAME"}:
        assert re.search(rf"(fn|mod) {name.removesuffix('::')}", sources), name
    for file in arguments_of("pytest"):
        assert (ROOT / file).is_file()


def test_every_flag_that_the_docs_name_is_one_of_qipm_or_of_a_script():
    known = subprocess.check_output([os.environ["QIPM"], "completions", "bash"], text=True)
    for folder in ("benches", "estimates/scripts"):
        known += "".join(path.read_text() for path in (ROOT / folder).rglob("*.py"))
    flags = set(re.findall(r"--[a-z][a-z-]*", known))
    for page in PAGES:
        spans = [it for it in manual.spans(read(page)) if not manual.looks_like_a_command(it)]
        assert set(re.findall(r"(?<!\S)--[a-z][a-z-]*", " ".join(spans))) <= flags, page
