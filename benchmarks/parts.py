"""Running a benchmark that has named parts and reads the public recordings."""

import argparse
import os
import time
from pathlib import Path

from threadpoolctl import threadpool_limits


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
    if "IDEOMOTOR_TEST_DATA" not in os.environ:
        parser.error("set IDEOMOTOR_TEST_DATA to the folder that holds eegmmidb")
    with threadpool_limits(1):
        for name in names:
            known[name](Path(os.environ["IDEOMOTOR_TEST_DATA"]))
