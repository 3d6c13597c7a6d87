"""Runs every script, or those named: `make bench ARGS="peers load"`."""

import subprocess
import sys

SCRIPTS = [
    "peers",
    "population",
    "proximity",
    "growth",
    "reader",
    "service",
    "first_answer",
    "members",
    "calibration",
    "policies",
    "load",
    "sharing",
    "cluster",
    "national_app",
]

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(SCRIPTS):
        sys.exit(f"There is no {unknown.pop()}. Choose from {', '.join(SCRIPTS)}.")
    for name in sys.argv[1:] or SCRIPTS:
        print(f"\n== {name}", flush=True)
        subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], check=True)
