"""Encodes five problems with every tool at equal error, and prints the costs as Markdown tables.

Fails if a circuit that it simulates is not the block-encoding that it should be.
"""

import argparse
import importlib
import math
from collections.abc import Callable

from cases import Case, cases
from result import Origin, Result

# Each module has a function `results`. Only the tools that are asked for need be installed.
TOOLS = {
    "qipm": "with_qipm",
    "pennylane": "with_pennylane",
    "estimator": "with_pennylane_estimator",
    "qrisp": "with_qrisp",
    "qualtran": "with_qualtran",
}
MARKS = {Origin.OWN: "", Origin.ASSISTED: " †", Origin.CLASSICAL: " ‡"}
LEGEND = """
† The tool has no such polynomial, so the benchmark supplies it.
‡ The function of the matrix is computed classically, so this is not ranked.
The peers' errors are measured before synthesis, and their rotations share the rest.
qipm's is its manifest's bound, with the share that the manifest sets aside for synthesis."""
Measure = Callable[[Result], float]
MEASURES: dict[str, Measure] = {
    "gates × α": lambda result: result.gates * result.alpha,
    "T × α": lambda result: math.inf if result.t_gates is None else result.t_gates * result.alpha,
}


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(title: str, *cells: str) -> None:
    print(f"\n### {title}\n")
    row(*cells)
    print("|---" * len(cells) + "|")


def whole(value: float | None) -> str:
    return "–" if value is None or math.isinf(value) else f"{value:,.0f}"


def detail(case: Case, result: Result) -> None:
    products = (whole(measure(result)) for measure in MEASURES.values())
    counts = f"{result.alpha:.4g}", whole(result.gates), whole(result.t_gates), *products
    method = result.method + MARKS[result.origin]
    row(case.name, result.tool, method, *counts, result.qubits, f"{result.error:.2e}", result.note)


def best(results: list[Result], measure: Measure) -> str:
    """The tool's own best, and its best with a supplied polynomial if that is lower."""
    own, assisted = (
        min((measure(result) for result in results if result.origin is origin), default=math.inf)
        for origin in (Origin.OWN, Origin.ASSISTED)
    )
    cell = whole(own) if any(result.origin is Origin.OWN for result in results) else "no routine"
    return cell + f" ({whole(assisted)}{MARKS[Origin.ASSISTED]})" * (assisted < own)


def main() -> None:
    problems = {case.name: case for case in cases()}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", nargs="+", choices=problems, default=list(problems))
    parser.add_argument("--tools", nargs="+", choices=TOOLS, default=list(TOOLS))
    arguments = parser.parse_args()

    columns = "α", "Gates", "T gates", *MEASURES, "Qubits", "Error", "Note"
    header("Every construction", "Case", "Tool", "Method", *columns)
    found: dict[str, list[Result]] = {name: [] for name in arguments.cases}
    for name in arguments.cases:
        for tool in arguments.tools:
            for result in importlib.import_module(TOOLS[tool]).results(problems[name]):
                detail(problems[name], result)
                found[name].append(result)

    tools = list(dict.fromkeys(result.tool for results in found.values() for result in results))
    for title, measure in MEASURES.items():
        header(f"The least {title}", "Case", *tools)
        for name, results in found.items():
            row(name, *(best([r for r in results if r.tool == tool], measure) for tool in tools))
    print(LEGEND)


if __name__ == "__main__":
    main()
