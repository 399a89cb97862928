"""The command line of scripts/results."""

import argparse

from . import counts, cube, lattice_gas, steps, variations

PARTS = {
    "counts": counts.publish_estimates,
    "large-counts": counts.publish_large,
    "classroom": counts.publish_classroom,
    "steps": steps.publish,
    "lattice-gas": lattice_gas.publish,
    "cube-annealing": cube.publish_annealing,
    "cube-options": cube.publish_options,
    "cube-lowest": cube.publish_lowest,
    "torus": variations.publish_torus,
    "most": variations.publish_most,
    "contests": variations.publish_contests,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/results")
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    wanted = parser.parse_args().parts or list(PARTS)
    if unknown := set(wanted) - set(PARTS):
        parser.error(f"unknown part {unknown.pop()}; choose from {', '.join(PARTS)}")
    for part in wanted:
        PARTS[part]()


main()
