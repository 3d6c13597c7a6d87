"""How long the comparison and the optimization of `examples/` take, on a service of two workers."""

import json

from benchmarks.measure import ROOT, medians, report
from benchmarks.service import job_seconds, settled_service

# Each with its most seconds, and how often it is run.
EXAMPLES = {
    "comparisons": ("four-options.comparison.json", 10, 5),
    "optimizations": ("protect-intensive-care.optimization.json", 90, 1),
}


def processor_seconds(processes):
    return sum(sum(process.cpu_times()[:2]) for process in processes)


def on_a_new_service(kind, request):
    with settled_service(2) as (client, children):
        before = processor_seconds(children)
        return job_seconds(client, kind, request), processor_seconds(children) - before


def main():
    for kind, (file, target, rounds) in EXAMPLES.items():
        request = json.loads((ROOT / "examples" / file).read_text())
        elapsed, used = medians([on_a_new_service(kind, request) for _ in range(rounds)])
        report(f"examples/{file}", elapsed, "s", at_most=target)
        report("  processor time of the workers and the queue", used, "s")


if __name__ == "__main__":
    main()
