"""Run the cases and print their table: `python -m verification [NAME ...] [--write-docs]`."""

import argparse
import math
import sys
import traceback
from pathlib import Path

from verification import page
from verification.catalogue import all_cases
from verification.reference import between

_PAGE = Path(__file__).parent.parent / "docs" / "verification.md"


def main() -> int:
    cases = all_cases()
    parser = argparse.ArgumentParser(prog="python -m verification", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(cases))
    parser.add_argument("--write-docs", action="store_true", help="update docs/verification.md")
    options = parser.parse_args()
    if unknown := set(options.names) - cases.keys():
        parser.error(f"there is no case named {', '.join(sorted(unknown))}")
    sys.stdout.reconfigure(errors="replace")
    sections, faults = {}, []
    for case in (cases[name] for name in options.names or cases):
        try:
            rows = list(case.compare())
        except Exception as error:  # one broken case must not cost the results of the others
            traceback.print_exc()
            rows = [between(f"The case stopped with {type(error).__name__}", math.nan, 0, 0, "")]
        file = case.compare.__module__.replace(".", "/")
        faults += [f"{file}.py, {case.name}: {fault}" for fault in case.faults(rows)]
        own = sections[case.title] = page.sections(case, rows)
        print(own.tests + own.comparisons, end="", flush=True)
    print("", page.counts(sections.values()), *faults, sep="\n")
    if options.write_docs:
        titles = [case.title for case in cases.values()]
        text = page.updated(_PAGE.read_text(encoding="utf-8"), titles, sections)
        _PAGE.write_text(text, encoding="utf-8")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
