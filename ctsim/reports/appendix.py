"""The parts that end every report: the assumptions, the warnings and the sources."""

from collections.abc import Iterator

from ctsim.reports import fitted
from ctsim.reports.account import Account
from ctsim.reports.parts import Section, Table
from ctsim.reports.words.figures import capital
from ctsim.reports.words.inputs import changed_from_default, input_at, phase_in_words
from ctsim.reports.words.setting import Setting
from ctsim.schema import Document

# What these hold is told elsewhere in a report.
_TOLD_APART = ("name", "calibration", "phases", "uncertain")


def sections(account: Account) -> Iterator[Section]:
    if fit := account.setting.calibration.get("fit"):
        yield Section("The fit that this is built on", [fitted.chart(fit), fitted.table(fit)])
    if account.setting.scenario:
        yield Section("Assumptions", list(_assumptions(account.setting)))
    rows = [[warning["code"], warning["detail"]] for warning in account.warnings]
    warnings = Table("", ["Code", "Warning"], rows, labels=2, has_code=True)
    yield Section("Warnings", [warnings if rows else "None."])
    yield Section("Sources", list(account.sources()))


def _assumptions(setting: Setting) -> Iterator[str | Table]:
    scenario = setting.scenario
    rows = [
        [field.title, field.path, field.value(value), field.value(default)]
        for field, value, default in changed_from_default(scenario)
        if field.path.partition(".")[0] not in _TOLD_APART and field.path not in setting.varied
    ]
    if rows:
        header = ["Assumption", "Field", "Here", "Default"]
        yield Table("What differs from the default", header, rows, len(header))
    yield (
        "All else is as in the calibration."
        if setting.is_fitted and "days" not in scenario
        else f"{'All else' if rows else 'Everything'} is as by default."
    )
    if isinstance(ranges := scenario.get("uncertain"), dict) and ranges:
        rows = [_range(path, ends, scenario) for path, ends in ranges.items()]
        header = ["Input", "Field", "Lowest", "Most likely", "Highest"]
        yield Table("What is taken as uncertain", header, rows, 2)
    if phases := scenario.get("phases"):
        rows = [[capital(phase_in_words(phase, scenario))] for phase in phases]
        yield Table("", ["What changes over time"], rows)


def _range(path: str, ends: Document | list[float], scenario: Document) -> list[str]:
    field = input_at(path, scenario)
    ends = ends if isinstance(ends, dict) else dict(zip(("low", "high"), ends, strict=True))
    values = (ends.get(name) for name in ("low", "likely", "high"))
    shown = ("any" if each is None else field.value(each) for each in values)
    return [field.title, path, *shown]
