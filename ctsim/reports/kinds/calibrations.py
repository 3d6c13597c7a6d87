"""A calibration: whether the fitted epidemics follow the counts, and what they say of them."""

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING

from ctsim.reports import drawing, fitted
from ctsim.reports.account import Account
from ctsim.reports.fitted import SERIES
from ctsim.reports.parts import Chart, Section, Table
from ctsim.reports.words import caveats
from ctsim.reports.words.figures import Ranged, cell, day_of, listed, percent
from ctsim.reports.words.inputs import input_at
from ctsim.reports.words.setting import Setting
from ctsim.schema import Document

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ADJUSTED = {"level": ("Factor on the scenario's {}", ""), "delay_days": ("Delay of {}", "days")}


class CalibrationAccount(Account):
    route, marker = "calibrations", "members"

    @cached_property
    def setting(self) -> Setting:
        return Setting(self.results["scenario"])

    def question(self) -> str:
        first, last = (day_of(self.results[end]) for end in ("from_date", "to_date"))
        counts = listed(SERIES[name] for name in self._fit)
        reported = f"{counts} reported {self.setting.place}"
        return f"Can the model follow the {reported}, from {first} to {last}?"

    def headline(self) -> str:
        misses = listed(
            f"the {SERIES[name]} by {percent(series['median_error'])}"
            for name, series in self._fit.items()
        )
        if self.results["verdict"] == "good":
            return f"The fit is good: in a usual week the model misses {misses}."
        return (
            "The fit is poor, so do not rely on anything built on it. In a usual week the model "
            f"misses {misses}."
        )

    def details(self) -> Iterator[str]:
        within = listed(
            f"the {SERIES[name]} in {series['coverage']:.0%}" for name, series in self._fit.items()
        )
        yield f"The fitted range holds {within} of weeks."
        if self.results["verdict"] != "good":
            yield (
                "An analyst should look for backlogs and gaps in the counts, state sudden changes "
                "in testing or contacts, or fit a shorter period."
            )
            return
        by_week = self.results["reproduction_number"]
        weeks = [place for place, number in enumerate(by_week["q50"]) if number is not None]
        if weeks:
            fastest, slowest = (pick(weeks, key=by_week["q50"].__getitem__) for pick in (max, min))
            yield (
                f"The infection spread fastest in {self._spread_in(fastest)}, and slowest in "
                f"{self._spread_in(slowest)}."
            )
        if self.setting.has_app:
            yield f"The fit includes {self.setting.app.rstrip(',')}."

    def caveats(self) -> Iterator[str]:
        yield (
            f"{self.results['members']:,} epidemics were fitted, and each range holds 90% of them. "
            "Many different assumptions can fit the same counts, so a good fit proves none."
        )
        yield caveats.TESTING_CHANGES
        yield (
            "Whatever is built on this assumes that people would have behaved the same without "
            "the app."
        )

    def chart(self) -> Chart:
        return fitted.chart(self._fit)

    def tables(self) -> Iterator[Table]:
        yield fitted.table(self._fit)
        rows = []
        for path, found in self.results["parameters"].items():
            title, unit = self._parameter(path)
            figures = (cell(_as_estimate(found[when]), unit) for when in ("before", "after"))
            rows.append([f"{title}, {unit}" if unit == "days" else title, *figures])
        title = "What the counts told: medians, with the range of 9 in 10 fitted epidemics"
        yield Table(title, ["Parameter", "Before the fit", "After the fit"], rows)

    def sections(self) -> Iterator[Section]:
        caption = (
            "R by the week of infection, and the fitted factor that stands for all that the "
            "scenario does not list. Bands hold 9 in 10 fitted epidemics."
        )
        yield Section("The fit", [Chart(self._transmission(), caption), *self.tables()])

    def _transmission(self) -> "Figure":
        figure, panels = drawing.panels(2, height=3)
        titles = {
            "reproduction_number": "Reproduction number",
            "transmission_factor": "Factor on transmission outside the home",
        }
        for axes, (name, title) in zip(panels, titles.items(), strict=True):
            fitted.band(axes, self.results[name])
            axes.axhline(1, color="black", lw=0.8)
            drawing.title(axes, title)
        return figure

    @property
    def _fit(self) -> Document:
        return self.results["fit"]

    def _spread_in(self, week: int) -> str:
        by_week = self.results["reproduction_number"]
        number = Ranged(*(by_week[name][week] for name in ("q50", "q05", "q95")))
        start = day_of(by_week["dates"][week])
        return f"the week of {start}, when a case infected {number.text('others')}"

    def _parameter(self, path: str) -> tuple[str, str]:
        series, _, adjusted = path.partition(".")
        if series in SERIES:
            title, unit = _ADJUSTED[adjusted]
            return title.format(SERIES[series]), unit
        field = input_at(path, self.setting.scenario)
        return field.title, field.unit


def _as_estimate(spread: Document | None) -> Document | None:
    return spread and {"value": spread["q50"], "low": spread["q05"], "high": spread["q95"]}
