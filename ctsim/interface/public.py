"""The library's functions. Each takes the service's request, and gives the service's answer."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from pydantic import BaseModel
from threadpoolctl import threadpool_limits

from ctsim.cores import core_count
from ctsim.efficacy import growth as growth_formulas
from ctsim.efficacy import tracing as tracing_formula
from ctsim.efficacy.request import GrowthMapRequest, GrowthRequest, TracingRequest
from ctsim.errors import CtsimError
from ctsim.interface.answers import (
    Answer,
    CalibrationAnswer,
    ScenarioAnswer,
    as_document,
    as_documents,
)
from ctsim.interface.files import Dataset, LocalDataset, read_dataset
from ctsim.population.request import PopulationScenario
from ctsim.progress import Progress, carry_on
from ctsim.proximity.request.scenario import ProximityScenario
from ctsim.schema import Document, Notice, parse
from ctsim.studies.calibration import plan as calibration
from ctsim.studies.calibration.request import Calibration
from ctsim.studies.evaluation import evaluate_scenario
from ctsim.studies.local import LocalRunner
from ctsim.studies.policies.comparisons import PolicyComparison
from ctsim.studies.policies.optimizations import Optimization
from ctsim.studies.policies.ranking import compare_options
from ctsim.studies.policies.searching import find_best
from ctsim.studies.search import find_threshold
from ctsim.studies.simulators import Scenario
from ctsim.studies.sweeps import Sweep, run_sweep
from ctsim.studies.thresholds import Threshold
from ctsim.telemetry.request import AnalysisRequest

__all__ = ["Dataset", "PopulationScenario", "ProximityScenario", "read_dataset"]

Given = Mapping[str, Any] | BaseModel

_FILES = ("dataset", "calibration")


def evaluate(
    request: Given, *, cores: int | None = None, progress: Progress | None = None
) -> ScenarioAnswer:
    """Run a scenario, on all cores unless `cores` says otherwise.

    `progress(done, total)` is called with counts of replicates; raising from it cancels the run.
    A `dataset` is a file's path, or what `read_dataset` returned.
    """
    dataset = LocalDataset()
    scenario = dataset.parse(Scenario, request)
    evaluation = evaluate_scenario(scenario, _runner(dataset, cores, progress))
    return ScenarioAnswer(
        request=dataset.as_given(scenario),
        warnings=dataset.warnings + as_documents(evaluation.warnings()),
        summary=as_document(evaluation.summary()),
        curves=as_document(evaluation.curves()),
        efficacy=as_document(evaluation.efficacy),
        replicates=as_document(evaluation.replicates()),
    )


def sweep(request: Given, *, cores: int | None = None, progress: Progress | None = None) -> Answer:
    """Run a scenario at every combination of `vary`. `progress` counts points."""
    dataset = LocalDataset()
    parsed = dataset.parse(Sweep, request)
    list(parsed.scenarios())  # Every point is checked before any is run.
    return _answer(dataset, parsed, *run_sweep(parsed, _runner(dataset, cores, progress)))


def threshold(
    request: Given, *, cores: int | None = None, progress: Progress | None = None
) -> Answer:
    """Find the value of `parameter` at which `goal` is just met. `progress` counts values."""
    dataset = LocalDataset()
    parsed = dataset.parse(Threshold, request)
    return _answer(dataset, parsed, *find_threshold(parsed, _runner(dataset, cores, progress)))


def calibrate(
    request: Given, *, cores: int | None = None, progress: Progress | None = None
) -> CalibrationAnswer:
    """Fit an ensemble of epidemics to a file of counts. `progress` counts members."""
    dataset = LocalDataset()
    parsed = dataset.parse(Calibration, request)
    with threadpool_limits(1, "blas"):  # Else each thread would undo the limit of the others.
        results, calibrated = calibration.calibrate(parsed, _runner(dataset, cores, progress))
    warnings = dataset.warnings + as_documents([*calibrated.warnings, *calibrated.fit.warnings])
    return CalibrationAnswer(
        dataset.as_given(parsed), warnings, as_document(results), _calibrated=calibrated
    )


def compare(
    request: Given, *, cores: int | None = None, progress: Progress | None = None
) -> Answer:
    """Run named `options` on the same members, and rank and price them. The answer has `curves`.

    `progress` counts epidemics.
    """
    dataset = LocalDataset()
    parsed = dataset.parse(PolicyComparison, request)
    results, curves, warnings = compare_options(parsed, _runner(dataset, cores, progress))
    answer = replace(_answer(dataset, parsed, results, warnings), curves=as_document(curves))
    _name_as_given(answer, answer.results["options"])
    return answer


def optimize(
    request: Given, *, cores: int | None = None, progress: Progress | None = None
) -> Answer:
    """Find the values of `levers` that meet `goal` at the least cost.

    `progress` counts epidemics, of the budget. A search often leaves some of it unspent.
    """
    dataset = LocalDataset()
    parsed = dataset.parse(Optimization, request)
    runner = _runner(dataset, cores, _over_rounds(progress or carry_on, parsed.most_epidemics))
    answer = _answer(dataset, parsed, *find_best(parsed, runner))
    _name_as_given(answer, [answer.results["best"]])
    return answer


def analyse(request: Given, *, progress: Progress | None = None) -> Answer:
    """Analyse an app's own data. A path is read as whichever kind of dataset it turns out to be."""
    from ctsim.telemetry import analysis  # scikit-learn is slow to import.

    dataset = LocalDataset()
    parsed = dataset.parse(AnalysisRequest, request)
    arrays = dataset.load(parsed.dataset)
    return _answer(dataset, parsed, *analysis.analyse(parsed, arrays, progress or carry_on))


def tracing(request: Given) -> Document:
    """The share of contacts that an app traces."""
    return as_document(tracing_formula.tracing(parse(TracingRequest, request)))


def growth(request: Given) -> Document:
    """The growth rate, the effective R and the critical uptake."""
    return as_document(growth_formulas.growth(parse(GrowthRequest, request)))


def growth_map(request: Given) -> Document:
    """The growth rate at every uptake on iOS and on Android."""
    return as_document(growth_formulas.growth_map(parse(GrowthMapRequest, request)))


def _runner(dataset: LocalDataset, cores: int | None, progress: Progress | None) -> LocalRunner:
    if cores is not None and cores < 1:
        raise CtsimError("`cores` must be at least 1.")
    return LocalRunner(dataset.load, cores or core_count(), progress or carry_on)


def _over_rounds(progress: Progress, total: int) -> Progress:
    """One count for a plan whose every round counts from 0."""
    earlier = 0

    def report(done: int, in_round: int) -> None:
        nonlocal earlier
        progress(min(earlier + done, total), total)
        earlier += done if done == in_round else 0

    return report


def _name_as_given(answer: Answer, policies: list[Document]) -> None:
    """A policy's scenario must name its file as the request did, to be run again."""
    given = answer.request["scenario"]
    for policy in policies:
        policy["scenario"] |= {name: given[name] for name in _FILES if name in given}


def _answer(
    dataset: LocalDataset, request: BaseModel, results: BaseModel, warnings: list[Notice]
) -> Answer:
    notices = dataset.warnings + as_documents(warnings)
    return Answer(dataset.as_given(request), notices, as_document(results))
