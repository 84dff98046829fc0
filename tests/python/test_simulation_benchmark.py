"""The benchmark of the simulator runs on small sizes, and notices a wrong state."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the benchmark needs Linux")


def quick_run(*arguments, qipm=None):
    environment = os.environ | {"PYTHON": sys.executable, "QIPM": str(qipm or os.environ["QIPM"])}
    command = [ROOT / "benches/simulation/run", "--quick", *arguments]
    return subprocess.run(command, env=environment, capture_output=True, text=True)


def test_every_peer_finishes_and_agrees_with_our_states():
    result = quick_run()
    assert result.returncode == 0, result.stderr
    tables = result.stdout.split("###")[1:]
    assert len(tables) == 8
    # A table has a header and a rule, and a peer that was stopped has `>` before its time.
    assert all(table.count("\n|") > 2 and ">" not in table for table in tables)


def test_a_state_with_one_wrong_gate_fails_the_benchmark(tmp_path):
    spoiler = tmp_path / "qipm"
    spoiler.write_text(
        "#!/bin/sh\n"
        'if [ "$3" = --state ]; then echo "ry(1e-6) data[0];" >> "$2"; fi\n'
        f'exec "{os.environ["QIPM"]}" "$@"\n'
    )
    spoiler.chmod(0o755)
    result = quick_run("--table", "wide", qipm=spoiler)
    assert result.returncode == 1
    assert "qblaze is 5.0e-07 from qipm's state" in result.stderr
