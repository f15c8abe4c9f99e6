"""Run every built-in protocol whole, from its start to its report, with the simulated patient.

python -m benchmarks.every_protocol PATH/TO/ideomotor

Give it the command of an installed wheel before a release. It takes too long for the tests.
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.parts import sized

OPTIONS = "--patient P1 --affected left --rig simulated --fast --display none --seed 1 --data data"


def main(command: str) -> int:
    failed = 0
    with tempfile.TemporaryDirectory() as folder:

        def call(*arguments: str) -> subprocess.CompletedProcess[str]:
            return subprocess.run([command, *arguments], cwd=folder, capture_output=True, text=True)

        listed = call("protocols")
        if listed.returncode:
            sys.exit(listed.stderr)
        # In this order, `basketball` gives the assessment that the later days rest on.
        for name in sized([line.split()[0] for line in listed.stdout.splitlines()], ["demo"]):
            began, done = time.monotonic(), call("run", name, *OPTIONS.split())
            if done.returncode:
                failed += 1
                print(f"{name}: FAILED\n{done.stderr[-2000:]}", flush=True)
                continue
            results = Path(done.stdout.splitlines()[-1], "results.json").read_text("utf-8")
            summary = " ".join(json.loads(results)["summary"])
            print(f"{name} ({time.monotonic() - began:.0f} s): {summary}", flush=True)
    return int(bool(failed))


if __name__ == "__main__":
    sys.exit(main(str(Path(sys.argv[1]).absolute())))
