"""`python -m benchmarks [GROUP]...` prints a table; all groups take over an hour."""

import argparse
from importlib import import_module

from footbridge.parallel.launcher import one_thread_each

GROUPS = (
    *("real", "accuracy", "whole", "first_run", "streams"),
    *("stepping", "growth", "ranks", "sweep"),
)

parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
parser.add_argument("groups", nargs="*", metavar="GROUP", choices=GROUPS, help=", ".join(GROUPS))
chosen = parser.parse_args().groups or GROUPS
one_thread_each()
print("| Figure | Measured | Target |\n|---|---|---|")
for group in chosen:
    for what, value, target in import_module(f"benchmarks.{group}").measure():
        print(f"| {what} | {value:.3g} | {target} |", flush=True)
