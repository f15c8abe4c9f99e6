"""What the benchmarks share: their tiny size, named parts, the public recordings and tables."""

import argparse
import os
import sys
import time
from itertools import islice
from pathlib import Path

from threadpoolctl import threadpool_limits

# A tiny run only shows that the benchmark works. Its figures mean nothing.
TINY = os.environ.get("IDEOMOTOR_TINY_BENCHMARKS") == "1"
NO_DATA = "Set IDEOMOTOR_TEST_DATA to the public recordings (docs/development/testing.md)."


def sized(full, tiny):
    return tiny if TINY else full


def few(items, count=1):
    """All of them, or in a tiny run the first."""
    return list(islice(items, count)) if TINY else items


def public_data():
    return Path(os.environ.get("IDEOMOTOR_TEST_DATA") or sys.exit(NO_DATA))


def heading(title, *columns):
    print(f"\n{title}\n{'':28}" + "".join(f"{column:>12}" for column in columns))


def row(name, values, form=".3f"):
    print(f"{name:28}" + "".join(f"{value:12{form}}" for value in values), flush=True)


def timed(call, *arguments, clock=time.process_time, **options):
    """The seconds that a call takes, and its result."""
    start = clock()
    result = call(*arguments, **options)
    return clock() - start, result


def run(description, *parts):
    """Call the parts that the command line names, or all, with the folder of the recordings."""
    known = {part.__name__: part for part in parts}
    parser = argparse.ArgumentParser(description=description.splitlines()[0])
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of: {', '.join(known)}")
    names = parser.parse_args().parts or list(known)
    if unknown := set(names) - set(known):
        parser.error(f"there is no part {', '.join(unknown)}; choose from {', '.join(known)}")
    with threadpool_limits(1):
        for name in names:
            known[name](public_data())
