"""Compare the default load steps with 100 equal ones, on random excavations."""

import argparse
import multiprocessing
import os
from concurrent.futures import ProcessPoolExecutor
from itertools import repeat

import numpy as np

import spont
from verification.random_excavations import Table, excavation
from verification.random_soils import with_advanced_soils

_NOTABLE = 0.2  # of a quantity's largest value in any phase; a share of a smaller one says little


def quantities(tables: Table, steps: int | None) -> dict[tuple[str, str], float]:
    """Give the wall's moment and movement and the supports' forces, in each converged phase."""
    found = {}
    for phase in spont.run(spont.Model(**tables, solver={"steps": steps})).phases[1:]:
        if phase.status == "converged":
            wall = phase.plates["wall"]
            own = {"moment": wall.M_abs_max, "movement": wall.ux_abs_max}
            own |= {name: abs(support.force) for name, support in phase.supports.items()}
            found |= {(phase.name, name): value for name, value in own.items()}
    return found


def largest_difference(seed: int, hardening: bool = False) -> tuple[float, str]:
    """Give it as a share of the value with equal steps, and say where it is."""
    tables = with_advanced_soils(excavation(seed), seed) if hardening else excavation(seed)
    tables["phases"][-1]["safety"] = False
    # Soil that hardens often takes 100 steps by default, which would leave nothing to compare.
    usual, fine = quantities(tables, None), quantities(tables, 200 if hardening else 100)
    found = [(0.0, f"{seed}: no phase converged")]
    for (phase, name), value in fine.items():
        largest = max(other for (_, own), other in fine.items() if own == name)
        if value > _NOTABLE * largest:
            share = abs(usual.get((phase, name), np.inf) / value - 1)
            found.append((share, f"{seed}: {name} in {phase} differs by {share:.1%}"))
    return max(found)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m verification.load_steps", description=__doc__)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=50)
    parser.add_argument("--hardening", action="store_true", help="advanced soils, and 200 steps")
    options = parser.parse_args()
    os.environ["SPONT_THREADS"] = "1"  # each core has a process
    seeds, shares = range(options.first, options.first + options.count), []
    with ProcessPoolExecutor(mp_context=multiprocessing.get_context("spawn")) as pool:
        for share, words in pool.map(largest_difference, seeds, repeat(options.hardening)):
            shares.append(share)
            print(words, flush=True)
    within = sum(share <= 0.03 for share in shares)
    spread = f"median {np.median(shares):.1%}, worst {max(shares):.1%}"
    print(f"\n{within} of {len(shares)} are within 3%; {spread}")


if __name__ == "__main__":
    main()
