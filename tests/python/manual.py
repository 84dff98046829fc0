"""Reads the pages of the manual, and runs their commands in a copy of the checkout."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PATTERNS = ["*.md", "docs/*.md", "*/README.md", "estimates/*/README.md", "estimates/validation.md"]
PAGES = sorted(
    {
        str(path.relative_to(ROOT))
        for pattern in PATTERNS
        for path in ROOT.glob(pattern)
        if not path.parent.name.startswith(".")
    }
)

FENCE = re.compile(r"^( *)```(\w*)\n(.*?)^\1```", re.MULTILINE | re.DOTALL)
PROGRAMS = {"bash", "cargo", "maturin", "mpirun", "pip", "pytest", "python", "python3", "sh", "uv"}


def read(page):
    return (ROOT / page).read_text()


def blocks(text):
    """The language and the content of each fenced block."""
    return [(language, content) for _, language, content in FENCE.findall(text)]


def prose(text):
    return FENCE.sub("", text)


def spans(text):
    """What stands in backticks outside the blocks."""
    return [" ".join(span.split()) for span in re.findall(r"`([^`]+)`", prose(text))]


def shell_lines(block):
    """The commands of a block. `cargo run` stands for the binary that is being tested."""
    lines = (line.strip() for line in block.replace("\\\n", " ").splitlines())
    commands = (line for line in lines if line and not line.startswith("#"))
    return [re.sub(r"^cargo run --release --(?= )", "qipm", line) for line in commands]


def bare(command):
    """The words of a command, without its comment and the variables that it sets."""
    return re.sub(r"^([A-Z_]+=\S+ )+|\s+#.*", "", command).split()


def is_script(word):
    path = ROOT / word
    if Path(word).is_absolute() or len(word) > 200 or not path.is_file():
        return False
    return os.access(path, os.X_OK) or (path.suffix == ".py" and "__main__" in path.read_text())


def looks_like_a_command(text):
    words = bare(text)
    return bool(words) and ((words[0] in PROGRAMS and len(words) > 1) or is_script(words[0]))


def outside_commands(text):
    """The commands that running a page's `qipm` lines would leave out, wherever they stand."""
    found = [span for span in spans(text) if looks_like_a_command(span)]
    for language, block in blocks(text):
        for line in shell_lines(block):
            is_qipm = line.startswith("qipm ")
            if language == "sh" and not is_qipm:
                found.append(line)
            if language == "text" and (is_qipm and " --" in line or looks_like_a_command(line)):
                found.append(line)
    return [" ".join(bare(command)) for command in found]


def anchors(text):
    """The names that GitHub gives to the headings."""
    headings = re.findall(r"^#+ (.*)", prose(text), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(text):
    return re.findall(r"\]\((?!https?:)([^)]+)\)", re.sub(r"`[^`]*`", "", prose(text)))


def copy_checkout(folder):
    """Copies what the docs refer to, with the tested binary in place of a release build."""
    for name in ["benches", "circuits", "estimates/scripts", "examples", "src/estimate"]:
        shutil.copytree(ROOT / name, folder / name)
    (folder / "engines").symlink_to(ROOT / "engines")
    (folder / "target/release").mkdir(parents=True)
    (folder / "target/release/qipm").symlink_to(Path(os.environ["QIPM"]).resolve())
    return folder


def run(command, folder):
    """What a command prints. It must succeed, unless its comment names another exit code."""
    path = [folder / "target/release", Path(sys.executable).parent, os.environ["PATH"]]
    environment = os.environ | {"PATH": os.pathsep.join(map(str, path)), "PYTHON": sys.executable}
    shell = ["bash", "-o", "pipefail", "-c", command]
    result = subprocess.run(shell, cwd=folder, env=environment, capture_output=True, text=True)
    stated = re.search(r"#.* exits with (\d)", command)
    assert result.returncode == (int(stated[1]) if stated else 0), f"{command}: {result.stderr}"
    return result.stdout
