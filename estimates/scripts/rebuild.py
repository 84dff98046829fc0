"""Rebuilds the reference reports of estimates/.

python estimates/scripts/rebuild.py
"""

from pathlib import Path

from common import ESTIMATES, Qipm

GRID = "--n 10,100,1e3,1e4,1e5,1e6 --kappa 1e2,1e4,1e6,1e8"

# For each name, the flags and the formats. Each sweep also gets a CSV file.
SWEEPS = {
    "best": (GRID, ["md", "svg"]),
    "hybrid": (f"{GRID} --preset hybrid", ["md"]),
    "paper": (f"{GRID} --preset paper", ["md", "svg"]),
    "best-lp": (f"{GRID} --lp", ["md"]),
    "paper-lp": (f"{GRID} --lp --preset paper", ["md"]),
    "best-bucket-brigade": (f"{GRID} --qram bucket-brigade", ["md"]),
}
SINGLE = {"example": ("--n 100 --kappa 100", ["html", "md", "tex", "dot"])}


def build(qipm: Qipm, root: Path) -> None:
    """Writes the reports into root/estimates."""
    (root / "estimates").mkdir(exist_ok=True)
    for name, (flags, formats) in (SWEEPS | SINGLE).items():
        reports = [f"--report=estimates/{name}.{suffix}" for suffix in formats]
        table = qipm.text("estimate", *flags.split(), "--csv", *reports, cwd=root)
        if name in SWEEPS:
            (root / f"estimates/{name}.csv").write_text(table, "utf-8")


if __name__ == "__main__":
    build(Qipm(), ESTIMATES.parent)
