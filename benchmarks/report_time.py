"""The time of the Dingersjö report as a share of its analysis, and its size.

python benchmarks/report_time.py
"""

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

CASE = Path(__file__).resolve().parent.parent / "cases" / "dingersjo.toml"
REPEATS = 3


def seconds(*arguments: str | Path) -> float:
    started = time.perf_counter()
    subprocess.run([sys.executable, "-m", "spont", *arguments], check=True, capture_output=True)
    return time.perf_counter() - started


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        pairs = [
            (seconds("run", CASE, "--out", folder, "--fresh"), seconds("report", folder))
            for _ in range(REPEATS)
        ]
        size = Path(folder, "report.html").stat().st_size
    analysis, report = map(statistics.median, zip(*pairs, strict=True))
    print(f"Analysis {analysis:.1f} s, report {report:.1f} s: {report / analysis:.2f} of it.")
    print(f"The report is {size / 1e6:.1f} MB.")


if __name__ == "__main__":
    main()
