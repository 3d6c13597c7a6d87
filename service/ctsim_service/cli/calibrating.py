"""`ctsim calibrate`: from a file of counts to what the app averted, in one line."""

import json
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from ctsim.errors import CtsimError
from ctsim_service.cli.options import AsJson, Cores, Elsewhere, check_one_place


def calibrate(
    file: Annotated[Path, Argument(help="A file of cases, admissions or deaths.")],
    represents: Annotated[int, Option(metavar="PEOPLE", help="How many live in the region.")],
    from_date: Annotated[
        str | None, Option("--from", metavar="DATE", help="The first day to fit.")
    ] = None,
    to_date: Annotated[str | None, Option("--to", metavar="DATE", help="The last.")] = None,
    launch: Annotated[
        str | None,
        Option(
            metavar="DATE=ADOPTION",
            help="When the app came, and the share of smartphone owners with it: 2020-09-24=0.4.",
        ),
    ] = None,
    rollout: Annotated[
        Path | None, Option(metavar="FILE", help="The app's users and uploads, by day or week.")
    ] = None,
    settings: Annotated[
        list[str] | None,
        Option("--set", metavar="FIELD=VALUE", help="What else held: app.compliance=0.6."),
    ] = None,
    reading: Annotated[
        list[str] | None,
        Option("--read", metavar="OPTION=VALUE", help="How to read the counts: region=ZH."),
    ] = None,
    as_json: AsJson = False,
    out: Annotated[
        Path | None,
        Option(metavar="DIR", help="Write the fit here, and what was averted in DIR/averted."),
    ] = None,
    server: Elsewhere = None,
    cores: Cores = None,
) -> None:
    """Fit epidemics to your counts, and say what your app averted."""
    import ctsim
    from ctsim_service.cli import display, output, request_files

    check_one_place(server, cores)
    scenario: dict[str, Any] = {"population": {"represents": represents}}
    request: dict[str, Any] = {"from_date": from_date, "to_date": to_date, "scenario": scenario}
    request_files.apply_settings(request, "calibrations", [*_launching(launch), *(settings or [])])
    engine: Any = ctsim.connect(server) if server else ctsim
    options = dict(map(request_files.split_setting, reading or []))
    request["dataset"] = engine.read_dataset(file, **{**options, "kind": "surveillance"})
    request["rollout"] = rollout and engine.read_dataset(rollout, kind="rollout")
    if out:
        output.prepare(out / "averted")
    where = {} if server else {"cores": cores}
    with display.progress_bar() as progress:
        fitted = engine.calibrate(request, progress=progress, **where)
    display.print_warnings(fitted.warnings)
    if not as_json:
        display.print_answer("calibrations", fitted)
    if out:
        output.write(out, "calibrations", fitted)
    with display.progress_bar() as progress:
        history = engine.evaluate({"calibration": fitted}, progress=progress, **where)
    if as_json:
        answers = {"summary": history.summary, "efficacy": history.efficacy}
        print(json.dumps({"calibration": fitted.results, **answers}, indent=2))
    else:
        display.print_answer("scenarios", history)
    if out:
        output.write(out / "averted", "scenarios", history)


def _launching(launch: str | None) -> list[str]:
    """The settings that `--launch` stands for."""
    if launch is None:
        return []
    date, _, adoption = launch.partition("=")
    try:
        phase = {"from_date": date.strip(), "set": {"app.adoption": float(adoption)}}
    except ValueError:
        raise CtsimError("Write --launch as DATE=ADOPTION, as in 2020-09-24=0.4.") from None
    return ["app.adoption=0", f"phases={json.dumps([phase])}"]
