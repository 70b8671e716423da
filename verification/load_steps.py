"""Compare the default load steps with 100 equal ones, on random excavations."""

import argparse
import multiprocessing
import os
from concurrent.futures import ProcessPoolExecutor

import numpy as np

import spont
from verification.random_excavations import excavation

_NOTABLE = 0.2  # of a quantity's largest value in any phase; a share of a smaller one says little


def quantities(seed: int, steps: int | None) -> dict[tuple[str, str], float]:
    """Give the wall's moment and movement and the supports' forces, in each converged phase."""
    tables = excavation(seed)
    tables["phases"][-1]["safety"] = False
    found = {}
    for phase in spont.run(spont.Model(**tables, solver={"steps": steps})).phases[1:]:
        if phase.status == "converged":
            wall = phase.plates["wall"]
            own = {"moment": wall.M_abs_max, "movement": wall.ux_abs_max}
            own |= {name: abs(support.force) for name, support in phase.supports.items()}
            found |= {(phase.name, name): value for name, value in own.items()}
    return found


def largest_difference(seed: int) -> tuple[float, str]:
    """Give it as a share of the value with 100 steps, and say where it is."""
    usual, fine = quantities(seed, None), quantities(seed, 100)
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
    options = parser.parse_args()
    os.environ["SPONT_THREADS"] = "1"  # each core has a process
    seeds, shares = range(options.first, options.first + options.count), []
    with ProcessPoolExecutor(mp_context=multiprocessing.get_context("spawn")) as pool:
        for share, words in pool.map(largest_difference, seeds):
            shares.append(share)
            print(words, flush=True)
    within = sum(share <= 0.03 for share in shares)
    spread = f"median {np.median(shares):.1%}, worst {max(shares):.1%}"
    print(f"\n{within} of {len(shares)} are within 3%; {spread}")


if __name__ == "__main__":
    main()
