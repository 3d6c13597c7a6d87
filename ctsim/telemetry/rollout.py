"""A deployed app's uptake, the cases who report through it, and the efficacy that follows."""

from typing import Any

import numpy as np

from ctsim.arrays import Array, Arrays
from ctsim.errors import DataError
from ctsim.schema import Notice
from ctsim.telemetry.request import RolloutRequest
from ctsim.telemetry.results import RolloutFigures, RolloutPeriod, RolloutResults

_RATIOS = {
    "coverage": ("codes_issued", "cases"),
    "effective_coverage": ("codes_entered", "cases"),
    "upload_share": ("codes_entered", "codes_issued"),
    "calls_per_code": ("calls", "codes_entered"),
}
# Few agencies publish these, so their absence brings no warning.
_OF_THE_NOTIFIED = {
    "notified_per_code": ("notified", "codes_entered"),
    "notified_positivity": ("notified_positive", "notified_tested"),
    "notified_positive_share": ("notified_positive", "notified"),
}
_NEEDS = {
    "adoption": "`active_apps` or `downloads`, and a `population` in the dataset or the request",
    **{name: f"`{top}` and `{bottom}`" for name, (top, bottom) in _RATIOS.items()},
}
_SHARES = ("adoption", "coverage", "effective_coverage", "upload_share")


def analyse_rollout(request: RolloutRequest, arrays: Arrays) -> tuple[RolloutResults, list[Notice]]:
    starts, ends = arrays["start"], arrays["end"]

    def column(name: str) -> Array:
        return arrays[name] if name in arrays else np.full(len(starts), np.nan)

    active = column("active_apps")
    users = np.where(np.isnan(active), column("downloads"), active)
    population = request.population or _filled(column("population"))
    by_period = {"adoption": _ratio(users, np.asarray(population))}
    overall = {}
    for name, columns in (_RATIOS | _OF_THE_NOTIFIED).items():
        top, bottom = map(column, columns)
        both = ~np.isnan(top + bottom)
        by_period[name] = _ratio(top, bottom)
        overall[name] = float(_ratio(top[both].sum(), bottom[both].sum()))

    systems = np.array([request.ios_share, 1 - request.ios_share])
    recorded = float(systems @ request.recording_chances() @ systems)
    sources = np.where(np.isnan(active), "downloads", "active_apps").tolist()
    periods = [
        RolloutPeriod(
            **_figures({name: by_period[name][row] for name in by_period}, sources[row], recorded),
            start=str(starts[row]),
            end=str(ends[row]),
        )
        for row in range(len(starts))
    ]
    adoptions = [(each.adoption, each.adoption_from) for each in periods if each.adoption_from]
    adoption, source = adoptions[-1] if adoptions else (None, None)
    overall["adoption"] = np.nan if adoption is None else adoption
    figures = RolloutFigures(**_figures(overall, source, recorded))
    return RolloutResults(overall=figures, periods=periods), _notices(figures)


def _ratio(top: Array, bottom: Array) -> Array:
    with np.errstate(all="ignore"):
        ratio = top / bottom
    return np.where(np.isfinite(ratio), ratio, np.nan)


def _filled(population: Array) -> Array:
    """A population holds until the next one, and the first also holds before it."""
    given = np.flatnonzero(~np.isnan(population))
    if not len(given):
        return population
    latest = np.searchsorted(given, np.arange(len(population)), side="right") - 1
    return population[given[np.maximum(latest, 0)]]


def _figures(ratios: dict[str, float], source: str | None, recorded: float) -> dict[str, Any]:
    """`recorded` is the chance that a meeting of two users is known."""
    # A code may be entered in a later period than it was issued in, so a share can pass 1.
    adoption, _, reporting, uploading = np.minimum([ratios[name] for name in _SHARES], 1)
    figures = ratios | {
        "tracing_efficacy": uploading * adoption**2 * recorded,
        "tracing_efficacy_from_cases": reporting * adoption * recorded,
    }
    return {
        **{name: None if np.isnan(value) else float(value) for name, value in figures.items()},
        "adoption_from": None if np.isnan(adoption) else source,
    }


def _notices(overall: RolloutFigures) -> list[Notice]:
    missing = [name for name in _NEEDS if getattr(overall, name) is None]
    needs = " ".join(f"`{name}` needs {_NEEDS[name]}." for name in missing)
    if all(getattr(overall, name) is None for name in (*_NEEDS, *_OF_THE_NOTIFIED)):
        raise DataError(f"No figure can be computed from this dataset. {needs}")
    notices = {}
    if missing:
        notices["figures_missing"] = f"Some figures are null, as are those built on them. {needs}"
    if overall.adoption_from == "downloads":
        notices["adoption_from_downloads"] = (
            "The uptake comes from downloads, which also count reinstalled and abandoned apps. "
            "It and the tracing efficacy are too high. Add `active_apps` if you have them."
        )
    shares = (*_SHARES, "notified_positivity", "notified_positive_share")
    if above := [f"`{name}`" for name in shares if (getattr(overall, name) or 0) > 1]:
        notices["share_above_one"] = (
            f"Above 1 overall: {', '.join(above)}. Check the columns' units, and that counts are "
            "for each period and not running totals. The tracing efficacy takes 1 instead."
        )
    return [Notice(code=code, detail=detail) for code, detail in notices.items()]
