"""The three analyses of an app's own data."""

import re
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from ctsim.reports import drawing
from ctsim.reports.account import Account
from ctsim.reports.parts import Chart, Table
from ctsim.reports.words.figures import Ranged, about, cell, day_of, listed, percent, plain
from ctsim.reports.words.sources import ELMOKASHFI
from ctsim.scenarios.catalogue import SHARE
from ctsim.schema import Document

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_SYSTEMS = {"ios": "iOS", "android": "Android"}
_CLASSES = {"PC": "Any length", "RRC": "5 minutes or more", "PRC": "15 minutes or more"}
_COUNTS = {"devices": "Phones", "pairs": "Pairs", "contacts": "Contacts"}
_PAIR_SHARES = {
    "one_off_share": "Pairs who met on one day only",
    "naive_share": "… with no contact in common",
    "time_limited_share": "… for under an hour",
    "random_share": "Strangers, a lower bound",
    "random_share_upper": "Strangers, the high estimate",
}
_ROLLOUT_SHARES = {
    "adoption": "Uptake: people with the app, of everybody",
    "coverage": "Cases given a code",
    "effective_coverage": "Cases who reported through the app",
    "upload_share": "Codes that were entered",
    "notified_positivity": "Positive tests among those warned and tested",
    "notified_positive_share": "People warned who tested positive",
}
_PER_CODE = {
    "notified_per_code": "People warned per code entered",
    "calls_per_code": "Hotline calls per code entered",
}
_ROLLOUT_EFFICACIES = {
    "tracing_efficacy": "Contacts traced, if every case with the app gets a code",
    "tracing_efficacy_from_cases": "Contacts traced, by the cases who reported",
}


class _Analysis(Account):
    route = "analyses"

    @classmethod
    def answers(cls, request: Document) -> bool:
        return request.get("kind") == cls.marker

    def sources(self) -> Iterator[str]:
        yield f"The method follows {ELMOKASHFI}, who studied Norway's app."


class DetectionAccount(_Analysis):
    marker = "detection"

    def question(self) -> str:
        return "How well do phones notice each other?"

    def headline(self) -> str:
        if (traced := self.results["centralized_efficacy"]) is None:
            return "The data lack some pairs of phones, so the share of contacts traced is unknown."
        return (
            f"If everybody had the app, it would know of {percent(traced)} of contacts, provided "
            "that either phone's record is enough."
        )

    def details(self) -> Iterator[str]:
        for pair, chance in self.results["detection"].items():
            if chance["value"] is not None:
                one, other = map(_SYSTEMS.get, pair.split("_"))
                share = Ranged.of(chance).text(SHARE)
                yield f"An {one} phone notices an {other} phone in {share} of their meetings."

    def caveats(self) -> Iterator[str]:
        yield "Ranges are 95% intervals."
        yield "If two phones tend to fail together, these figures are too high."

    def chart(self) -> Chart:
        figure, (axes,) = drawing.panels()
        days = self.results["by_day"]
        places = _places_of(axes, days)
        for pair in self.results["detection"]:
            chances = (day["detection"][pair] for day in days)
            drawing.estimates(axes, places, chances, _noticing(pair))
        caption = "The chance by day, for each pair of systems. Bands are 95% intervals."
        return _chart(figure, "Chance that one phone notices another", caption)

    def tables(self) -> Iterator[Table]:
        chances = self.results["detection"].items()
        rows = [[_noticing(pair), cell(chance, SHARE)] for pair, chance in chances]
        yield Table("Over all days, with 95% intervals", ["Phones", "Chance"], rows)


class ContactsAccount(_Analysis):
    marker = "contacts"

    def question(self) -> str:
        return "How many contacts are between strangers, whom manual tracing would miss?"

    def headline(self) -> str:
        close = self.results["classes"]["PRC"]
        pairs = "of the pairs who were close for 15 minutes or more"
        if not close["pairs"]:
            return "Nobody in these data was close to another for 15 minutes or more."
        if close["random_share"] is None:
            return (
                f"These data are too few to tell strangers apart, but "
                f"{percent(close['one_off_share'])} {pairs} met on one day only."
            )
        return (
            f"At least {percent(close['random_share'])} {pairs} were strangers, and it may be "
            f"{percent(close['random_share_upper'])} or more."
        )

    def details(self) -> Iterator[str]:
        classes = self.results["classes"]
        if (share := classes["PC"]["random_share"]) is not None:
            yield f"Of the pairs who met at all, at least {percent(share)} were strangers."
        groups = classes["PRC"].get("random_share_by_contacts") or ()
        shares = [
            f"{percent(group['random_share']['mean'])} for users who met {group['at_least']} "
            "or more people"
            for group in groups
            if group["random_share"]
        ]
        if shares:
            yield (
                "Among those whom a user met for 15 minutes or more, strangers are at least "
                f"{listed(shares)}."
            )

    def caveats(self) -> Iterator[str]:
        yield (
            "Nobody says who their strangers are: that is inferred from who met whom. A pair with "
            "no contact in common is taken to know each other, so the figure is a lower bound."
        )

    def chart(self) -> Chart:
        figure, (axes,) = drawing.panels()
        for name, figures in self.results["classes"].items():
            days = _places_of(axes, figures["by_day"])
            shares = [day["random_share"] for day in figures["by_day"]]
            drawing.line(axes, days, shares, label=_CLASSES[name], marker=".")
        caption = (
            "Strangers among each day's contacts. These shares are lower than those of pairs, "
            "since people who know each other meet on many days."
        )
        return _chart(figure, "Share of contacts with strangers, a lower bound", caption)

    def tables(self) -> Iterator[Table]:
        classes: list[Document] = list(self.results["classes"].values())
        rows = [
            [title, *(f"{each[name]:,}" for each in classes)] for name, title in _COUNTS.items()
        ]
        per_day = (plain(each["contacts_per_device_day"]) for each in classes)
        rows.append(["Contacts per phone and day", *per_day])
        for name, title in _PAIR_SHARES.items():
            rows.append([title, *(_share(each[name]) for each in classes)])
        for groups in zip(
            *(each.get("random_share_by_contacts") or () for each in classes), strict=False
        ):
            title = (
                f"Strangers of users with {groups[0]['at_least']} or more contacts, a lower bound"
            )
            rows.append(
                [title, *(_share((each["random_share"] or {}).get("mean")) for each in groups)]
            )
        accuracies = (_share((each["classifier"] or {}).get("accuracy")) for each in classes)
        rows.append(["The classifier's accuracy, against inferred labels", *accuracies])
        header = ["Figure", *(f"{title} ({name})" for name, title in _CLASSES.items())]
        yield Table("By the length of a contact", header, rows)


class RolloutAccount(_Analysis):
    marker = "rollout"

    def question(self) -> str:
        return "How far does the app reach?"

    def headline(self) -> str:
        return next(self._sentences())

    def details(self) -> list[str]:
        return list(self._sentences())[1:]

    def caveats(self) -> Iterator[str]:
        yield "These are ratios of the published counts, and are no better than those."
        if any(self.results["overall"][name] is not None for name in _ROLLOUT_EFFICACIES):
            yield (
                "The share of contacts traced was not counted. It follows from those ratios, if "
                f"people mix evenly, the app is {self.request['architecture']}, and phones notice "
                "each other as often as was assumed."
            )

    def chart(self) -> Chart:
        figure, (axes,) = drawing.panels()
        periods = self.results["periods"]
        starts = drawing.calendar(axes, [period["start"] for period in periods])
        shares = self._known(_ROLLOUT_SHARES)
        for name, title in (shares or self._known(_PER_CODE)).items():
            drawing.line(axes, starts, [each[name] for each in periods], label=title, marker=".")
        caption = "Each period's figures, at its first date."
        return _chart(figure, "The app's reach over time", caption, SHARE if shares else "")

    def tables(self) -> Iterator[Table]:
        overall, periods = self.results["overall"], self.results["periods"]
        titles = self._known(_ROLLOUT_SHARES | _ROLLOUT_EFFICACIES)
        rows = [[title, _share(overall[name])] for name, title in titles.items()]
        rows += [
            [title, cell({"value": overall[name]}, "")]
            for name, title in self._known(_PER_CODE).items()
        ]
        title = f"From {day_of(periods[0]['start'])} to {day_of(periods[-1]['end'])}"
        yield Table(title, ["Figure", "Overall"], rows)

    def _known(self, titles: dict[str, str]) -> dict[str, str]:
        overall = self.results["overall"]
        return {name: title for name, title in titles.items() if overall.get(name) is not None}

    def _sentences(self) -> Iterator[str]:
        overall = self.results["overall"]
        measured = overall["tracing_efficacy_from_cases"]
        for value, sentence in [
            (measured, "The app traces about {} of the contacts of confirmed cases."),
            (
                overall["tracing_efficacy"] if measured is None else None,
                "The app traces about {} of contacts, if every case who has it gets a code.",
            ),
            (overall["adoption"], "At the latest count, {} of all people had the app."),
            (overall["effective_coverage"], "Of all confirmed cases, {} reported through the app."),
            (overall["coverage"], "Of all confirmed cases, {} were given a code to report with."),
            (overall["upload_share"], "Of the codes given out, {} were entered in the app."),
            (overall.get("notified_positivity"), "Of those warned and tested, {} were positive."),
            (overall.get("notified_positive_share"), "Of all who were warned, {} tested positive."),
        ]:
            if value is not None:
                yield sentence.format(percent(value))
        if (warned := overall.get("notified_per_code")) is not None:
            yield f"The app warned {about(warned)} people for each case who reported through it."
        if (calls := overall["calls_per_code"]) is not None:
            yield f"The hotline had {about(calls)} calls for each code entered."


def _noticing(pair: str) -> str:
    return " notices ".join(_SYSTEMS[system] for system in pair.split("_"))


def _share(value: float | None) -> str:
    return "-" if value is None else f"{value:.1%}"


def _places_of(axes: "Axes", days: Sequence[Document]) -> Any:
    """Makes the horizontal axis one of these days: of their dates, if those have a year."""
    dates = [day["date"] for day in days]
    if dates and all(re.fullmatch(r"\d{4}-\d\d-\d\d", date or "") for date in dates):
        return drawing.calendar(axes, dates)
    axes.set_xlabel("Day")
    axes.locator_params(axis="x", integer=True)
    return [day["day"] for day in days]


def _chart(figure: "Figure", title: str, caption: str, unit: str = SHARE) -> Chart:
    (axes,) = figure.axes
    drawing.title(axes, title)
    drawing.in_unit(axes.yaxis, unit)
    axes.set_ylim(bottom=0)
    drawing.legend(figure)
    return Chart(figure, caption)
