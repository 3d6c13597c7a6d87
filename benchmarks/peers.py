"""One replicate against Covasim and epiworldpy: one core, the same people, days and share infected.

Each peer is installed in an environment of its own, and this module is imported there too. So it
imports no simulator at the top. Building the population is not timed, for any of them.
"""

import subprocess
import sys
import time
from functools import partial
from pathlib import Path

from benchmarks.measure import (
    ROOT,
    in_fresh_process,
    in_turns,
    medians,
    report_ratio,
    report_replicate,
)

PEOPLE, FIRST_CASES, DAYS = 92_423, 15, 180
PEERS = {"covasim": "4.0.1", "epiworldpy": "0.17.0.post2"}
ROUNDS = 5

# These were chosen so that each peer infects about as many as we do.
COVASIM_BETA = 0.012
# epiworldpy's links are all active every day. It gets as many as a person in our town has, and
# then only as many as a person meets in a day.
EPIWORLD_RATE_BY_LINKS = {38: 0.00382, 10: 0.0156}


def ours():
    from ctsim.population.model import MODEL
    from ctsim.population.request import PopulationScenario
    from ctsim.progress import carry_on

    scenario = PopulationScenario(
        population={"size": PEOPLE}, outbreak={"initial_infections": FIRST_CASES}, days=DAYS
    )
    replicates = MODEL.simulate(scenario, MODEL.fit(scenario, None, carry_on), range(101), None)
    next(replicates)
    return medians(_timed(lambda: next(replicates)["infections"]) for _ in range(100))


def covasim(beta):
    """With testing and tracing, and without the waning immunity that costs it most."""
    import covasim as cv

    def prepared(people):
        sim = cv.Sim(
            pop_size=people,
            pop_type="hybrid",
            pop_infected=FIRST_CASES,
            n_days=DAYS,
            beta=beta,
            use_waning=False,
            rescale=False,
            verbose=0,
            interventions=[
                cv.test_prob(symp_prob=0.1),
                cv.contact_tracing(trace_probs={"h": 0.9, "s": 0.04, "w": 0.04, "c": 0.04}),
            ],
        )
        sim.initialize()
        return sim

    prepared(1000).run()  # Compiles its kernels.
    sim = prepared(PEOPLE)
    return _timed(lambda: sim.run().results["cum_infections"][-1])


def epiworld(links, rate):
    """A plain SEIR with no measures, in whichever of its modes is the fastest."""
    from epiworldpy import epimodels

    model = epimodels.ModelSEIR(
        name="SEIR",
        prevalence=FIRST_CASES / PEOPLE,
        transmission_rate=rate,
        incubation_days=2.9,
        recovery_rate=1 / 7,
    )
    model.agents_bernoulli(PEOPLE, links / (PEOPLE - 1))
    model.verbose_off()

    def infections():
        return PEOPLE - model.run(DAYS, 1).get_db().get_today_total()["counts"][0]

    runs = []
    for mode in ("auto", "push", "pull"):
        for set_queuing in (model.queuing_on, model.queuing_off):
            model.set_transmission_mode(mode)
            set_queuing()
            runs.append(_timed(infections))
    return min(runs)


def _timed(infections):
    """The processor's seconds, and the share infected."""
    start = time.process_time()
    count = infections()
    return time.process_time() - start, float(count) / PEOPLE


def _installed(peer):
    """The Python of the peer's environment."""
    uv, folder = Path(sys.executable).with_name("uv"), ROOT / ".peers" / peer
    python = folder / "bin" / "python"
    if not python.exists():
        subprocess.run([uv, "venv", "--quiet", "--python", sys.executable, folder], check=True)
    install = [uv, "pip", "install", "--quiet", "--python", python, f"{peer}=={PEERS[peer]}"]
    subprocess.run(install, check=True)
    return python


def _compare(title, peer, target, function, *arguments):
    theirs = partial(in_fresh_process, function, *arguments, cores=1, python=_installed(peer))
    own_runs, peer_runs = in_turns([partial(in_fresh_process, ours, cores=1), theirs], ROUNDS)
    own_times = report_replicate("ctsim with tracing", own_runs)
    peer_times = report_replicate(f"{peer} {PEERS[peer]} {title}", peer_runs)
    report_ratio("  ctsim is faster by", peer_times, own_times, at_least=target)


def main():
    _compare("with tracing", "covasim", 1200, covasim, COVASIM_BETA)
    for links, rate in EPIWORLD_RATE_BY_LINKS.items():
        _compare(f"SEIR, {links} links a person", "epiworldpy", 100, epiworld, links, rate)


if __name__ == "__main__":
    main()
