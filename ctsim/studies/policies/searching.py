"""An optimization's plan: rounds of trials where a surrogate points, and then a confirmation."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ctsim.estimates import Estimate
from ctsim.progress import Checkpoint
from ctsim.scenarios.model import DatasetLoader
from ctsim.schema import Notice
from ctsim.studies import varying
from ctsim.studies.evaluation import Evaluation, evaluate_all
from ctsim.studies.goals import Goal
from ctsim.studies.policies.evidence import (
    MARGINS,
    Evidence,
    Place,
    Proposed,
    Round,
    first_places,
    rounds_of,
)
from ctsim.studies.policies.figures import arms_in, policy_result
from ctsim.studies.policies.gauge import Gauge
from ctsim.studies.policies.levers import Levers
from ctsim.studies.policies.optimizations import Best, Optimization, OptimizationResults, Trial
from ctsim.studies.policies.trials import Trials
from ctsim.studies.runner import Runner
from ctsim.studies.work import Work

# Of the budget, about so much at most is kept for confirming.
_CONFIRMING_SHARE = 0.2


class Proposal(Work):
    """Where to look next, or with no round what to confirm. It is work of its own, so that a plan
    that is run again fits no surrogate again, and cannot come to other places."""

    evidence: Evidence
    round: Round | None

    def run(self, load: DatasetLoader, checkpoint: Checkpoint) -> bytes:
        from ctsim.studies.policies import surrogate  # scikit-learn is slow to import.

        if self.round is None:
            return surrogate.shortlist(self.evidence).model_dump_json().encode()
        return surrogate.next_places(self.evidence, self.round).model_dump_json().encode()


class _Confirmed(NamedTuple):
    best: Best
    run: Evaluation
    # What the goal is held against, with its interval.
    judged: Estimate


def find_best(request: Optimization, runner: Runner) -> tuple[OptimizationResults, list[Notice]]:
    goal, levers = request.goal, Levers(request)
    trials = Trials(request, levers.middle, runner)
    budget = request.most_epidemics // len(request.arms)
    attempts = min(max(int(_CONFIRMING_SHARE * budget / trials.confirming), 1), len(MARGINS) + 1)
    tried, shortlist = _search(
        request, levers, trials, budget - attempts * trials.confirming, runner
    )
    confirmed: list[_Confirmed] = []
    for place in _at_most(attempts, shortlist.places):
        confirmed.append(_confirm(request, levers.values(place), trials.confirming, runner))
        if _meets(goal, confirmed[-1].best.metric):
            break
    best, run, judged = max(confirmed, key=lambda each: _slack(goal, each.best.metric))
    is_found = _meets(goal, best.metric)
    results = OptimizationResults(
        verdict="found" if is_found else "met_nowhere",
        best=best,
        frontier=frontier_of(goal, tried),
        evaluated=tried,
        cost_unit=run.scenario.costs.unit,
        simulations=trials.epidemics + len(confirmed) * trials.confirming * len(request.arms),
        calibration=run.fit.description.get("calibration"),
    )
    warnings = [*run.warnings(), *request.cautions(best.values, run.scenario)]
    # A first choice with its margin rests on all the trials, not on the confirmation alone.
    if not (is_found and shortlist.has_margin and len(confirmed) == 1):
        warnings += _narrow(goal, judged)
    return results, [*warnings, *(() if is_found else _unconfirmed(tried))]


def _search(
    request: Optimization, levers: Levers, trials: Trials, budget: int, runner: Runner
) -> tuple[list[Trial], Proposed]:
    """The trials, and the shortlist that they come to."""
    goal, seed = request.goal, request.scenario.seed
    # The search's members are a sample too, however often each is run.
    judged_on = 1 / (1 / trials.confirming + 1 / trials.searching)
    gauge = Gauge(goal, seed, trials.confirming)
    evidence = Evidence(
        steps=levers.steps,
        seen=[],
        goal_size=abs(goal.slack(0)),
        judged_on=judged_on,
        quota=gauge.quota,
        seed=seed,
    )
    tried: list[Trial] = []

    def proposed(this: Round | None) -> Proposed:
        (output,) = runner.outputs([Proposal(evidence=evidence, round=this)])
        return Proposed.model_validate_json(output)

    for number, this in enumerate(rounds_of(budget, len(levers.steps), trials.searching)):
        places = proposed(this).places if tried else first_places(levers.steps, this.places, seed)
        policies = [levers.values(place) for place in places]
        runs = trials.run(policies, this.members)
        metrics = [arms.figure(goal.metric, goal.against) for arms in runs]
        gauge.learn_from(metrics)
        for place, values, arms, figure in zip(places, policies, runs, metrics, strict=True):
            seen, metric = gauge.read(place, figure, arms.figure(request.minimize))
            evidence.seen.append(seen)
            figures = {"metric": metric, "cost": seen.cost, "meets_goal": _meets(goal, metric)}
            tried.append(Trial(values=values, replicates=this.members, round=number, **figures))
    return tried, proposed(None)


def frontier_of(goal: Goal, tried: Sequence[Trial]) -> list[Trial]:
    defined = [trial for trial in tried if trial.metric is not None and trial.cost is not None]
    frontier: list[Trial] = []
    for trial in sorted(defined, key=lambda trial: (trial.cost, -_slack(goal, trial.metric))):
        if not frontier or _slack(goal, trial.metric) > _slack(goal, frontier[-1].metric):
            frontier.append(trial)
    return frontier


def _at_most(count: int, shortlist: list[Place]) -> list[Place]:
    """The cheapest, and the safest if there is room for a second: only its miss is a verdict."""
    if count == 1 or len(shortlist) <= count:
        return shortlist[:count]
    return [*shortlist[: count - 1], shortlist[-1]]


def _confirm(
    request: Optimization, values: dict[str, float], members: int, runner: Runner
) -> _Confirmed:
    goal = request.goal
    scenario = request.at(values).changed(name=varying.label(values), replicates=members)
    (run,) = evaluate_all([scenario], runner, request.arms)
    figure = arms_in(run).figure(goal.metric, goal.against)
    judged = figure.pooled if goal.confidence is None else goal.figure_of(figure.by_member)
    best = Best(
        **dict(policy_result(values, scenario, run)),
        metric=judged.value,
        cost=arms_in(run).figure(request.minimize).pooled.value,
        share_meeting_goal=float(np.mean([goal.slack(own) >= 0 for own in figure.by_member])),
        replicates=members,
    )
    return _Confirmed(best, run, judged)


def _narrow(goal: Goal, judged: Estimate) -> Iterator[Notice]:
    ends = [_meets(goal, end) for end in (judged.low, judged.high) if end is not None]
    if judged.value is not None and len(set(ends)) != 1:
        yield Notice(
            code="narrow_margin" if _meets(goal, judged.value) else "verdict_within_noise",
            detail=f"Under the best policy `{goal.metric}` cannot be told from the goal, so "
            "another seed could give another verdict. Raise `scenario.replicates`.",
        )


def _unconfirmed(tried: Sequence[Trial]) -> Iterator[Notice]:
    if met := sum(trial.meets_goal for trial in tried):
        yield Notice(
            code="not_confirmed",
            detail=f"{met:,} of the {len(tried):,} trials met the goal, but no policy that was run "
            "on new members did. They may have been lucky. Raise `budget` to be sure.",
        )


def _slack(goal: Goal, metric: float | None) -> float:
    return -math.inf if metric is None else goal.slack(metric)


def _meets(goal: Goal, metric: float | None) -> bool:
    return _slack(goal, metric) >= 0
