"""The arguments that the benchmarks of this folder share."""

import argparse


def parser(description: str | None) -> argparse.ArgumentParser:
    """Takes the binary to measure, and --quick."""
    made = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    made.add_argument("qipm", help="the binary to measure")
    made.add_argument("--quick", action="store_true", help="try small sizes, and judge no time")
    return made
