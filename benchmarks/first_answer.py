"""How long one waits for `{}`: on a warm service, and on a machine that has never run ctsim."""

import os
import signal
import subprocess
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import httpx

from benchmarks.measure import ROOT, medians, report
from benchmarks.service import job_seconds, settled_service
from benchmarks.service_process import ended, environment, free_port, wait_until_up

ROUNDS = 7


def waits(client, request):
    """The seconds from the post to the first estimate, and to the whole answer."""
    start = time.perf_counter()
    job = client.post("/v1/scenarios", json=request).raise_for_status().json()
    efficacy = f"{job['links']['self']}/efficacy"
    while (answer := client.get(efficacy, params={"partial": True})).status_code == 409:
        time.sleep(0.05)
    answer.raise_for_status()
    first = time.perf_counter() - start
    client.get(ended(client, job)["links"]["efficacy"]).raise_for_status()
    return first, time.perf_counter() - start


def report_waits(title, runs):
    first, whole = medians(runs)
    report(f"{title}: the first estimate", first, "s", at_most=0.5)
    report("  the whole answer", whole, "s", at_most=2.5)


def on_a_warm_service():
    with settled_service(2) as (client, _):
        report_waits("The first {} of a service", [waits(client, {})])
        seeds = [{"seed": seed} for seed in range(1, ROUNDS + 1)]
        report_waits("{} with another seed", [waits(client, each) for each in seeds])
        slid = [{"app": {"adoption": 0.4 + step / 20}} for step in range(ROUNDS)]
        report_waits("{} with another adoption", [waits(client, each) for each in slid])


def on_a_fresh_machine():
    """A clone of the last commit, with no environment, no downloads and no kernels."""
    with tempfile.TemporaryDirectory() as folder:
        clone, port = Path(folder) / "ctsim", free_port()
        subprocess.run(["git", "clone", "--quiet", ROOT, clone], check=True)
        settings = environment(port=port, workers=2, log_level="error", cache_dir=clone / "kernels")
        settings |= {"UV_NO_CACHE": "1", "PIP_NO_CACHE_DIR": "1"}
        settings.pop("PYTHONDONTWRITEBYTECODE", None)  # A fresh machine has Python's defaults.
        start = time.perf_counter()
        command = ["make", "--silent", "run", "ARGS="]  # Or it would get those of `make bench`.
        make = subprocess.Popen(command, cwd=clone, env=settings, start_new_session=True)
        try:
            url = f"http://127.0.0.1:{port}"
            with httpx.Client(base_url=url, timeout=120, trust_env=False) as client:
                wait_until_up(client, make, seconds=600)
                ready = time.perf_counter() - start
                answering = job_seconds(client, "scenarios", {})
        finally:
            with suppress(ProcessLookupError):
                os.killpg(make.pid, signal.SIGTERM)
            make.wait()
    report("On a fresh machine: from /readyz to the first answer", answering, "s", at_most=8)
    report("  from make run", ready + answering, "s", at_most=40)


def main():
    on_a_warm_service()
    on_a_fresh_machine()


if __name__ == "__main__":
    main()
