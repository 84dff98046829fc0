#!/usr/bin/env python3
"""Rebuilds the gallery in this folder, or with --check lists the files that are stale."""

import argparse
import json
import math
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

GALLERY = Path(__file__).resolve().parent
ROOT = GALLERY.parent
NUMBER = re.compile(r"(-?\d+\.\d+(?:e[-+]?\d+)?|-?\d+e[-+]?\d+)")
# Processors and maths libraries differ in the last digits.
TOLERANCE = 1e-9


class Entry(NamedTuple):
    name: str
    about: str
    export: str
    depth: int
    pictured_gates: int = 100


ENTRIES = [
    Entry(
        "state",
        "Prepares a vector as a state, by one multiplexed rotation for each qubit.",
        "state --vector examples/vector.csv",
        depth=1,
    ),
    Entry(
        "block",
        "Block-encodes a matrix, with α its Frobenius norm.",
        "block --matrix examples/matrix.csv",
        depth=0,
    ),
    Entry(
        "sym-kron",
        "Block-encodes the symmetric Kronecker product of two matrices.",
        "sym-kron --left circuits/inputs/left.csv --right circuits/inputs/right.csv",
        depth=0,
    ),
    Entry(
        "inverse",
        "Block-encodes the inverse of a matrix, by QSVT.",
        "inverse --matrix circuits/inputs/left.csv --eps 0.1",
        depth=0,
    ),
    Entry(
        "power",
        "Block-encodes the square root of a positive definite matrix, by QSVT.",
        "power --matrix circuits/inputs/definite.csv --exponent 0.5 --eps 0.1",
        depth=1,
        pictured_gates=10,
    ),
    Entry(
        "combination",
        "Block-encodes a weighted sum of two matrices.",
        "combination --matrix circuits/inputs/left.csv circuits/inputs/right.csv"
        " --weights circuits/inputs/pair.csv",
        depth=0,
    ),
    Entry(
        "formula",
        "Block-encodes an expression in a real and a complex matrix.",
        "formula A@B-I/2 --matrix A=circuits/inputs/left.csv"
        " --matrix B=circuits/inputs/hermitian.csv",
        depth=1,
    ),
    Entry(
        "svd",
        "Block-encodes a matrix with α its spectral norm, from its singular vectors.",
        "block --matrix examples/matrix.csv --construction svd",
        depth=0,
    ),
    Entry(
        "pauli",
        "Block-encodes a sum of Pauli strings, with α the sum of their weights.",
        "block --pauli examples/ising.txt",
        depth=1,
    ),
    Entry(
        "qsvt",
        "Block-encodes the cosine of a complex Hermitian matrix.",
        "qsvt --matrix circuits/inputs/hermitian.csv --function cos --time 2 --eps 0.1",
        depth=0,
    ),
    Entry(
        "evolution",
        "Evolves a state under an Ising Hamiltonian, with α near 1.",
        "evolution --pauli examples/ising.txt --time 0.25 --eps 0.1",
        depth=0,
    ),
    Entry(
        "orthogonal",
        "Applies an orthogonal matrix exactly, by a cosine–sine decomposition.",
        "orthogonal --matrix circuits/inputs/orthogonal.csv",
        depth=1,
    ),
    Entry(
        "reflection",
        "Reflects exactly about the span of two rows, by two Householder reflections.",
        "reflection --matrix circuits/inputs/rows.csv",
        depth=1,
    ),
    Entry(
        "linear-solve",
        "Leaves the solution of a linear system in the data register.",
        "linear-solve --matrix circuits/inputs/left.csv --vector circuits/inputs/pair.csv"
        " --eps 0.1",
        depth=1,
        pictured_gates=10,
    ),
    Entry(
        "newton",
        "Block-encodes the Newton matrix of an SDP, at its second iteration.",
        "newton examples/hyperbola.dat-s --iteration 1",
        depth=1,
    ),
    Entry(
        "step",
        "Solves that Newton system.",
        "step examples/hyperbola.dat-s --iteration 1 --eps 0.1",
        depth=1,
        pictured_gates=10,
    ),
    Entry(
        "tomography",
        "Reads a state out coherently: measuring the grid gives every entry at once.",
        "tomography --vector circuits/inputs/pair.csv --eps 0.5",
        depth=0,
    ),
    Entry(
        "qram",
        "Looks a word up in a table, and undoes each temporary AND by a measurement.",
        "qram --vector circuits/inputs/table.csv --qram unary --uncompute measured",
        depth=0,
    ),
    Entry(
        "clifford-t",
        "Prepares a state with Clifford and T gates alone.",
        "state --vector circuits/inputs/pair.csv --gates clifford-t --eps 0.1",
        depth=9,
    ),
]

INTRODUCTION = """# Gallery

One small circuit of each kind, as OpenQASM 2 with its manifest and a picture.
[docs/interop.md](../docs/interop.md) shows how to load them in other toolchains.

`python3 circuits/rebuild.py` writes this folder, and the tests fail when it is stale.
"""


def commands(entry: Entry) -> list[str]:
    stem = f"circuits/{entry.name}"
    return [
        f"export {entry.export} -o {stem}.qasm",
        f"draw {stem}.qasm --depth {entry.depth} --limit {entry.pictured_gates} -o {stem}.svg",
    ]


def section(entry: Entry, folder: Path) -> str:
    name, manifest = entry.name, json.loads((folder / f"{entry.name}.json").read_text())
    gates = sum(manifest["cost"]["gate_counts"].values())
    shell = "\n".join(f"qipm {command}" for command in commands(entry))
    return (
        f"\n## {name}\n\n{entry.about}\n"
        f"Qubits: {manifest['qubits']}. Operations: {gates}. "
        f"Files: [{name}.qasm]({name}.qasm), [{name}.json]({name}.json).\n\n"
        f"```sh\n{shell}\n```\n\n![The circuit `{name}`]({name}.svg)\n"
    )


def build(qipm: list[str]) -> dict[str, str]:
    """The content of each file of the gallery."""
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        for entry in ENTRIES:
            for command in commands(entry):
                stem = f"circuits/{entry.name}."
                words = [w.replace(stem, f"{folder / entry.name}.") for w in command.split()]
                subprocess.run([*qipm, *words], cwd=ROOT, check=True, stdout=subprocess.DEVNULL)
        files = {path.name: path.read_text(encoding="utf-8") for path in folder.iterdir()}
        page = INTRODUCTION + "".join(section(entry, folder) for entry in ENTRIES)
    return {**files, "README.md": page}


def is_same(old: str, new: str) -> bool:
    """Whether two texts differ at most by rounding in their decimals."""
    old_parts, new_parts = NUMBER.split(old), NUMBER.split(new)
    return old_parts[::2] == new_parts[::2] and all(
        math.isclose(float(a), float(b), rel_tol=TOLERANCE, abs_tol=TOLERANCE)
        for a, b in zip(old_parts[1::2], new_parts[1::2], strict=True)
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true", help="change nothing; exit 1 if stale")
    check = parser.parse_args().check
    qipm = [os.environ["QIPM"]] if "QIPM" in os.environ else ["cargo", "run", "--quiet", "--"]

    fresh = build(qipm)
    kept = [path for path in GALLERY.iterdir() if path.suffix in {".qasm", ".json", ".svg", ".md"}]
    found = {path.name: path.read_text(encoding="utf-8") for path in kept}
    stale = [
        name
        for name in sorted(fresh | found)
        if not is_same(found.get(name, ""), fresh.get(name, ""))
    ]
    for name in stale:
        print(f"circuits/{name}", "is stale" if check else "is rebuilt")
        if check:
            continue
        if name in fresh:
            (GALLERY / name).write_text(fresh[name], encoding="utf-8")
        else:
            (GALLERY / name).unlink()
    return 1 if check and stale else 0


if __name__ == "__main__":
    sys.exit(main())
