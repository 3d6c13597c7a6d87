"""Whether an optimization is as cheap as a full sweep's best, and holds with another seed."""

import argparse
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from itertools import product
from multiprocessing import get_context
from typing import NamedTuple

import numpy as np
from scipy.stats import binom

from ctsim.cores import core_count
from ctsim.schema import parse
from ctsim.studies.evaluation import evaluate_all
from ctsim.studies.local import LocalRunner
from ctsim.studies.policies.figures import arms_in
from ctsim.studies.policies.optimizations import Optimization
from ctsim.studies.policies.searching import find_best
from validation.report import table, verdict

GRID = 15
SWEEPS = 20
MEMBERS = 100
GLIMPSE = 12
# A point is run no further once its misses would be this unlikely, if it just met the goal.
HOPELESS = 1e-3
NEW_SEEDS = 1000

WORK_AND_SCHOOLS = {"contacts.scale.work": [0.2, 1], "contacts.scale.school": [0, 1]}
APP_AND_WORK = {"app.adoption": [0, 0.8], "contacts.scale.work": [0, 1]}


class Case(NamedTuple):
    title: str
    levers: dict
    goal: dict
    searches: int
    people: int = 10_000

    def request(self, seed, members=MEMBERS):
        town = {"population": {"size": self.people}, "hospital": {"icu_beds_per_1000": 0.8}}
        scenario = town | {"seed": seed, "replicates": members}
        return parse(Optimization, {"scenario": scenario, "levers": self.levers, "goal": self.goal})


CASES = [
    Case(
        "Work and schools; intensive care under 0.5 per 1,000, nine times in ten",
        WORK_AND_SCHOOLS,
        {"metric": "peak_icu_per_1000", "at_most": 0.5, "confidence": 0.9},
        searches=20,
    ),
    Case(
        "The app and work; no day over 0.8 beds per 1,000, nine times in ten",
        APP_AND_WORK,
        {"metric": "days_over_icu_capacity", "at_most": 0, "confidence": 0.9},
        searches=10,
    ),
    Case(
        "The app and work; a mean attack rate under 30%",
        APP_AND_WORK,
        {"metric": "attack_rate", "at_most": 0.3},
        searches=5,
    ),
]


class Run(NamedTuple):
    met: bool
    cost: float
    missed: int


class Swept(NamedTuple):
    # The least cost of each seed's sweep, and how often those winners hold with the other seeds.
    costs: np.ndarray
    held: float
    # Of the cheapest point that holds with nine seeds in ten.
    steady_cost: float


@cache
def runner():
    """One for each process, so that the town is fitted once, and no point is run twice."""
    return LocalRunner(load=None, cores=1)


def run_of(request, values):
    (run,) = evaluate_all([request.at(values)], runner(), ("scenario",))
    goal, arms = request.goal, arms_in(run)
    figure = arms.figure(goal.metric)
    metric = goal.figure_of(figure.by_member) if goal.confidence else figure.pooled
    missed = sum(goal.slack(own) < 0 for own in figure.by_member)
    return Run(goal.slack(metric.value) >= 0, arms.figure(request.minimize).pooled.value, missed)


def is_hopeless(case, missed, members):
    return binom.sf(missed - 1, members, 1 - case.goal.get("confidence", 0.5)) < HOPELESS


def sweep(case):
    """The grid with each seed, from its cheapest point until no dearer one could win."""
    axes = [np.linspace(*ends, GRID).tolist() for ends in case.levers.values()]
    grid = [dict(zip(case.levers, values, strict=True)) for values in product(*axes)]
    glimpse, requests = case.request(0, GLIMPSE), [case.request(seed) for seed in range(SWEEPS)]
    glimpsed = sorted(((run_of(glimpse, at), at) for at in grid), key=lambda pair: pair[0].cost)
    costs = []  # By point and seed, and infinite where the goal is missed.
    for values in (at for run, at in glimpsed if not is_hopeless(case, run.missed, GLIMPSE)):
        first = run_of(requests[0], values)
        if is_hopeless(case, first.missed, MEMBERS):
            continue
        runs = [first, *(run_of(request, values) for request in requests[1:])]
        costs.append([run.cost if run.met else np.inf for run in runs])
        met = np.isfinite(costs)
        if met.any(axis=0).all() and (steady := met.mean(axis=1) >= 0.9).any():
            with_others = (met.sum(axis=1)[np.argmin(costs, axis=0)] - 1) / (SWEEPS - 1)
            steady_cost = np.median(costs[steady.argmax()])
            return Swept(np.min(costs, axis=0), with_others.mean(), steady_cost)
    raise ValueError(f"No point of the grid meets the goal steadily: {case.title}")


def sweeps(cases):
    return {case.title: sweep(case) for case in cases}


def search(case, seed):
    """The answer's cost, the epidemics that it took, and whether it holds with a new seed."""
    results, _ = find_best(case.request(seed), runner())
    again = run_of(case.request(NEW_SEEDS + seed), results.best.values)
    return results.best.cost, results.simulations, results.verdict == "found" and again.met


def row_of(case, swept, found):
    costs, epidemics, held = np.array(found).T
    spent = epidemics.max() / (GRID**2 * MEMBERS)

    def against(yardstick):
        least, middle, most = np.quantile(costs / yardstick, [0, 0.5, 1])
        return f"{middle:.3f} ({least:.3f} to {most:.3f}): {verdict(middle <= 1.05)}"

    return [
        case.title,
        against(swept.costs[: len(found)]),
        against(swept.steady_cost),
        f"{spent:.0%}: {verdict(spent <= 0.2)}",
        f"{held.sum():.0f} of {len(found)}: {verdict(held.mean() >= 0.9)}",
        f"{swept.held:.0%}",
    ]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--people", type=int, default=CASES[0].people)
    parser.add_argument("--searches", type=int, choices=range(1, SWEEPS + 1), help="of each goal")
    parser.add_argument("--cores", type=int, default=core_count())
    options = parser.parse_args()
    cases = [
        case._replace(people=options.people, searches=options.searches or case.searches)
        for case in CASES
    ]
    with ProcessPoolExecutor(options.cores, get_context("spawn")) as pool:
        grids = [
            pool.submit(sweeps, [case for case in cases if case.levers == levers])
            for levers in (WORK_AND_SCHOOLS, APP_AND_WORK)
        ]
        found = [pool.map(search, [case] * case.searches, range(SWEEPS)) for case in cases]
        swept = {title: each for grid in grids for title, each in grid.result().items()}
        rows = [
            row_of(case, swept[case.title], list(own))
            for case, own in zip(cases, found, strict=True)
        ]
    header = [
        f"Levers and goal, with {options.people:,} people",
        "Our cost ÷ the sweep's best: median (range), up to 1.05",
        "÷ the sweep's best that holds with 18 seeds of 20",
        "Epidemics ÷ the sweep's, up to 20%",
        "Ours holds with a new seed, 9 in 10",
        "The sweep's best does",
    ]
    table("policies", header, rows)


if __name__ == "__main__":
    main()
