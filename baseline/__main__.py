"""Compare the results of the shipped cases with the recorded ones, or record them again."""

import argparse
import gzip
import json
import sys
from pathlib import Path

from baseline.snapshot import differences, snapshot

_RECORDED = Path(__file__).parent / "recorded"
_CASES = {path.stem: path for path in sorted(_RECORDED.parents[1].glob("cases/**/*.toml"))}


def main() -> int:
    """Return 1 if any result differs from its record."""
    parser = argparse.ArgumentParser(prog="python -m baseline", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(_CASES))
    parser.add_argument("--renew", action="store_true", help="accept the results of today")
    parser.add_argument("--tolerance", type=float, default=1e-8, help="relative (default 1e-8)")
    parser.add_argument("--show", type=int, default=10, help="differences to print for each case")
    options = parser.parse_args()
    if unknown := set(options.names) - _CASES.keys():
        parser.error(f"there is no case named {', '.join(sorted(unknown))}")
    changed = False
    for name in options.names or _CASES:
        file, now = _RECORDED / f"{name}.json.gz", snapshot(_CASES[name])
        recorded = json.loads(gzip.decompress(file.read_bytes())) if file.exists() else {}
        found = list(differences(recorded, now, options.tolerance))
        print(f"{name}: {len(found)} of {len(now)} values differ", flush=True)
        for line in found[: options.show]:
            print(f"  {line}")
        if options.renew:
            file.write_bytes(gzip.compress(json.dumps(now, indent=0).encode(), mtime=0))
        changed |= bool(found) and not options.renew
    return int(changed)


if __name__ == "__main__":
    sys.exit(main())
