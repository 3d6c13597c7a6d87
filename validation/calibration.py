"""Whether calibrations recover a known truth, follow real counts, and see two weeks ahead.

Name the parts to run only those: `python -m validation.calibration truth real nhs ahead`.
"""

import argparse
import datetime
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

import ctsim
from ctsim.cores import core_count
from ctsim.interface.files import LocalDataset
from ctsim.studies.evaluation import evaluate_all
from ctsim.studies.local import LocalRunner
from ctsim.studies.simulators import Scenario
from validation.data import real_file
from validation.report import save, table, verdict

OUTSIDE = ("work", "school", "community", "transport")
START = datetime.date(2020, 8, 10)
RUN_IN, WEEKS, RUN_OUT = 28, 14, 28
WEEKDAYS = np.array([1.15, 1.15, 1.1, 1.1, 1.05, 0.8, 0.65])
NO_APP = {"app": {"adoption": 0}}

ENGLAND = {"population": {"represents": 56_550_000}, "outbreak": {"initial_immunity": 0.06}}
AUTUMN = {"from_date": "2020-09-03", "to_date": "2020-12-30"}
REAL = {
    "England": ("england_cases.csv", {}, 56_550_000, AUTUMN),
    "Italy": ("italy.csv", {}, 59_640_000, AUTUMN),
    "United Kingdom": ("uk.csv", {}, 67_080_000, AUTUMN),
    "Zurich": (
        "swiss_cantons.csv",
        {"region": "ZH"},
        1_540_000,
        {"from_date": "2020-03-02", "to_date": "2020-04-26"},
    ),
}
# From Wymant et al., Nature 594, 408.
NHS_UPTAKE, NHS_CONSENT, NHS_WARNINGS, NHS_POSITIVE = 0.28, 0.72, 4.2, 0.06
NHS_CASES_SEEN = 1_892_000
NHS_AVERTED = {
    "their model": (284_000, 108_000, 450_000),
    "their statistics": (594_000, 317_000, 914_000),
}


def arms_of(request, *arms):
    """Only these arms: the one with no measures would take most of the time."""
    files = LocalDataset()
    scenario = files.parse(Scenario, request)
    return evaluate_all([scenario], LocalRunner(files.load, core_count()), arms)[0]


def counts_of(file, **options):
    path = real_file(f"surveillance/{file}")
    return path and ctsim.read_dataset(path, kind="surveillance", **options)


def true_epidemic(number):
    """A region of its own, in which contacts wander from week to week and an app is launched."""
    draw = np.random.default_rng([2020, number])
    launch = START + datetime.timedelta(RUN_IN + 7 * int(draw.integers(1, 5)))
    told = {
        "population": {"represents": 400_000},
        **NO_APP,
        "phases": [
            {"from_date": launch, "set": {"app.adoption": round(draw.uniform(0.3, 0.7), 2)}}
        ],
    }
    # It is drawn back to a level at which the epidemic neither dies nor burns out.
    level, phases = 0.0, []
    for week in range((RUN_IN + RUN_OUT) // 7 + WEEKS):
        level = 0.8 * level + draw.normal(0, 0.15)
        scale = round(min(0.36 * np.exp(level), 1), 3)
        phases.append(
            {"from_day": 7 * week, "set": {f"contacts.scale.{each}": scale for each in OUTSIDE}}
        )
    whole = told | {
        "population": {"size": 400_000, "seed": 100 + number % 2},
        "outbreak": {"initial_infections": 800},
        "phases": [*told["phases"], *phases],
        "start_date": START,
        "days": RUN_IN + 7 * WEEKS + RUN_OUT,
        "seed": 1000 + number,
        "replicates": 1,
    }
    run, counted = arms_of(whole, "scenario", "without_app"), slice(RUN_IN, RUN_IN + 7 * WEEKS)
    ours, theirs = (run.counted(arm) for arm in ("scenario", "without_app"))
    cases = ours["new_confirmed"][0, counted]
    offspring, infections = (
        ours[name][0, counted].reshape(-1, 7).sum(1) for name in ("offspring", "new_infections")
    )
    noise = np.repeat(draw.lognormal(0, 0.05, WEEKS), 7) * draw.lognormal(0, 0.1, 7 * WEEKS)
    reported = np.round(cases * np.tile(WEEKDAYS, WEEKS) * noise).astype(int)
    return (
        told,
        reported,
        theirs["new_confirmed"][0, counted].sum() - cases.sum(),
        offspring / infections,
    )


def known_truth(members, epidemics):
    held, weeks_held, ratios, widths = [], [], [], []
    for number in range(epidemics):
        told, reported, averted, numbers = true_epidemic(number)
        dates = [START + datetime.timedelta(RUN_IN + day) for day in range(len(reported))]
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "counts.csv"
            path.write_text("date,cases\n" + "".join(map("{},{}\n".format, dates, reported)))
            request = {"dataset": path, "scenario": told, "members": members, "to_date": dates[-1]}
            fitted = ctsim.calibrate(request)
        run = arms_of({"calibration": fitted}, "scenario", "without_app")
        ours = run.efficacy.against["without_app"].averted["confirmed"]
        band = fitted.results["reproduction_number"]
        held.append(ours.q05 <= averted <= ours.q95)
        weeks_held += list((band["q05"] <= numbers) & (numbers <= band["q95"]))
        ratios.append(ours.value / averted)
        widths.append((ours.q95 - ours.q05) / ours.value)
        print(
            f"{number:2}: {reported.sum():7,} cases, {averted:6,} averted; "
            f"we say {ours.value:6,.0f} ({ours.q05:,.0f} to {ours.q95:,.0f}); "
            + fitted.results["verdict"],
            flush=True,
        )
    share = np.mean(weeks_held)
    rows = [
        [
            "The range holds the true cases averted",
            f"{sum(held)} of {epidemics}",
            "16 of 20",
            verdict(np.mean(held) >= 0.8),
        ],
        [
            "The range holds the true weekly R",
            f"{share:.0%} of weeks",
            "80%",
            verdict(share >= 0.8),
        ],
        ["Our cases averted ÷ the true ones, median", f"{np.median(ratios):.2f}", "", ""],
        ["The range's width ÷ our figure, median", f"{np.median(widths):.2f}", "", ""],
    ]
    table("calibration truth", ["Check", "Result", "Needed", "Verdict"], rows)


def real_counts(members):
    rows, panels = [], []
    for place, (file, options, people, window) in REAL.items():
        if not (dataset := counts_of(file, **options)):
            return
        scenario = {"population": {"represents": people}, **NO_APP}
        request = {"dataset": dataset, "scenario": scenario, "members": members, **window}
        results = ctsim.calibrate(request).results
        for series, fit in results["fit"].items():
            error, noise = fit["median_error"], fit["noise"]
            weeks = f"{results['from_date']} to {results['to_date']}"
            figures = [f"{share:.1%}" for share in (error, noise)] + [f"{fit['coverage']:.0%}"]
            rows.append([place, series, weeks, *figures, verdict(error < max(0.08, noise))])
            panels.append((f"{place}: {series}", fit))
    header = ["Place", "Series", "Weeks", "Median error", "Own noise", "Weeks in range", "Verdict"]
    table("calibration real", header, rows)
    figure, axes = plt.subplots(2, (len(panels) + 1) // 2, figsize=(11, 5))
    for each, (title, fit) in zip(axes.flat, panels, strict=False):
        dates = np.array(fit["dates"], dtype="datetime64[D]")
        low, middle, high, counts = (
            np.array(fit[name], float) for name in ("q05", "q50", "q95", "observed")
        )
        each.fill_between(dates, low, high, alpha=0.25, linewidth=0)
        each.plot(dates, middle)
        each.plot(dates, counts, "k.")
        each.set(title=title, ylim=0, xticks=dates[[0, -1]])
    for unused in axes.flat[len(panels) :]:
        unused.remove()
    save(figure, "calibration-real")


def nhs_app(members):
    if not (dataset := counts_of("england_cases.csv")):
        return
    town = ctsim.evaluate({"replicates": 1, "days": 1}).summary["model"]["population"]
    launch = {"app.adoption": round(NHS_UPTAKE / town["smartphone_share"], 3)}
    scenario = ENGLAND | {
        "app": {"adoption": 0, "upload_share": NHS_CONSENT, "compliance": 0.61},
        "phases": [{"from_date": "2020-09-24", "set": launch}],
    }
    rows = []
    for label, doubt in {"inputs as given": None, "typical doubt": "typical"}.items():
        request = {
            "dataset": dataset,
            "scenario": scenario | {"uncertain": doubt},
            "members": members,
        }
        fitted = ctsim.calibrate(request | AUTUMN | {"to_date": "2020-12-31"})
        run = arms_of(
            {"calibration": fitted, "outcomes_from": "2020-10-08"}, "scenario", "without_app"
        )
        averted = run.efficacy.against["without_app"].averted["confirmed"]
        seen, tallies = run.totals["scenario"]["confirmed"].mean(), run.counted("scenario")
        warnings = tallies["app_warnings"].sum()
        facts = [
            f"{warnings / tallies['app_reports'].sum():.1f}",
            f"{tallies['warned_infected'].sum() / warnings:.1%}",
        ]
        rows.append(
            [f"ctsim, {label}", *_averted(seen, averted.value, averted.q05, averted.q95), *facts]
        )
    facts = [NHS_WARNINGS, f"{NHS_POSITIVE:.0%}"]
    rows += [
        [f"Wymant et al., {how}", *_averted(NHS_CASES_SEEN, *ends), *facts]
        for how, ends in NHS_AVERTED.items()
    ]
    header = [
        "",
        "Cases seen",
        "Cases averted",
        "For each case seen",
        "Warnings a report",
        "Warned who are infected",
    ]
    table("calibration nhs", header, rows)


def _averted(seen, value, low, high):
    counts = [f"{round(count, -3):,.0f}" for count in (seen, value, low, high)]
    return [
        counts[0],
        "{} ({} to {})".format(*counts[1:]),
        f"{value / seen:.2f} ({low / seen:.2f} to {high / seen:.2f})",
    ]


def interval_score(low, high, count):
    """Gneiting and Raftery's, for a 90% range, on the logs. Less is better."""
    low, high, count = np.log([max(low, 1), max(high, 1), count])
    return high - low + 20 * (max(low - count, 0) + max(count - high, 0))


def ahead(members):
    """Every third Wednesday is a cut-off, and the eight weeks before it are fitted."""
    held, scores, plain_held, plain_scores = [], [], [], []
    for place in ("England", "Italy"):
        file, options, people, _ = REAL[place]
        if not (dataset := counts_of(file, **options)):
            return
        cases = dataset.profile["series"]["cases"]
        scenario = {"population": {"represents": people, "size": 400_000}, **NO_APP}
        for cut in range(8):
            last = datetime.date(2020, 10, 14) + datetime.timedelta(21 * cut)
            end = cases["dates"].index(last.isoformat()) + 1
            weekly = np.reshape(cases["counts"][end - 26 * 7 : end + 14], (-1, 7)).sum(axis=1)
            window = {"from_date": last - datetime.timedelta(55), "to_date": last}
            request = {"dataset": dataset, "scenario": scenario, "members": members, **window}
            fitted = ctsim.calibrate(request | {"series": ["cases"]})
            run = arms_of({"calibration": fitted, "days_ahead": 14}, "scenario")
            future = run.counted("scenario")["new_confirmed"][:, -14:].reshape(-1, 2, 7).sum(axis=2)
            for step, count in enumerate(weekly[-2:], 1):
                ours = np.quantile(future[:, step - 1], [0.05, 0.95]) * people / run.fit.people
                # Its range is that of its own past errors, either way.
                changes = np.log(weekly[step:-2] / weekly[: -2 - step])
                plain = weekly[-3] * np.exp(np.quantile([*changes, *-changes], [0.05, 0.95]))
                for (low, high), hits, marks in (
                    (ours, held, scores),
                    (plain, plain_held, plain_scores),
                ):
                    hits.append(low <= count <= high)
                    marks.append(interval_score(low, high, count))
            print(place, last, held[-2:], np.round(scores[-2:], 2), flush=True)
    share = np.mean(held)
    rows = [
        ["ctsim", f"{share:.0%} of {len(held)}", f"{np.mean(scores):.2f}", verdict(share >= 0.75)],
        [
            "Next week is like this one",
            f"{np.mean(plain_held):.0%}",
            f"{np.mean(plain_scores):.2f}",
            "",
        ],
    ]
    table(
        "calibration ahead",
        ["Forecast", "Weeks in the 90% range", "Interval score", "At least 75%"],
        rows,
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["truth", "real", "nhs", "ahead"])
    parser.add_argument("--members", type=int, default=100)
    parser.add_argument("--epidemics", type=int, default=20)
    given = parser.parse_args()
    parts = {"real": real_counts, "nhs": nhs_app, "ahead": ahead}
    parts["truth"] = lambda members: known_truth(members, given.epidemics)
    for part in given.parts:
        parts[part](given.members)
