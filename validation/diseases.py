"""The presets' generation times, the growth that a fit reports, and Fraser et al. (2004)."""

import matplotlib.pyplot as plt
import numpy as np
from scipy.stats import spearmanr

import ctsim
from ctsim.population.request.known.diseases import DISEASES
from validation.report import COLOURS, save, table, verdict

FOUND = 0.9
ISOLATION = {
    "outbreak": {"initial_immunity": 0, "initial_infections": 100},
    "testing": {"clinical_detection": FOUND, "clinical_rate": 1, "subclinical_detection": 0},
    "isolation": {"household_compliance": 0, "household_risk": 0, "daily_dropout": 0},
    "app": {"adoption": 0},
}
TRACING = ISOLATION | {
    "isolation": ISOLATION["isolation"] | {"household_compliance": 0.9},
    "app": {"adoption": 0.6},
    "manual_tracing": {},
}
# Fraser et al.'s cases carry on until they are isolated. One R for all leaves only the timing.
THEIR_BASELINE = {"stay_home_share": 0, "sustained_reproduction_number": 2}


def run(disease, measures):
    # SARS's superspreaders are few, and so need many replicates. Measles needs few.
    replicates = 200 if disease["preset"] == "sars_2003" else 16
    answer = ctsim.evaluate({**measures, "disease": disease, "days": 150, "replicates": replicates})
    cut = answer.efficacy["against"]["no_measures"]["reproduction_number_reduction"]
    return answer.summary["model"], cut["value"]


def with_measures(disease):
    """The summary's model, and the cuts in R by isolation, and by tracing too."""
    (model, isolation), (_, tracing) = run(disease, ISOLATION), run(disease, TRACING)
    return model, isolation, tracing


def generation_times(as_they_are):
    rows = []
    for name, (model, *_) in as_they_are.items():
        ours, published = model["generation_time_days"], DISEASES[name].published_generation_time
        rows.append(
            [
                f"`{name}`",
                f"{model['sustained_reproduction_number']:.3g}",
                f"{model['doubling_days']:.1f}",
                f"{ours['mean']:.1f} ({ours['q05']} to {ours['q95']})",
                published.days,
                f"{ours['mean'] / published.days - 1:+.0%}",
                published.source,
            ]
        )
    header = ["Preset", "Sustained R", "Doubling, days", "Generation time, days (90% range)"]
    table("generation times", [*header, "Published", "Difference", "Source"], rows)


def fraser(panels):
    figure, axes = plt.subplots(1, 2, figsize=(11, 4), sharey=True)
    rows = []
    for axis, (title, results) in zip(axes, panels.items(), strict=True):
        shares = [model["share_before_or_without_symptoms"] for model, *_ in results.values()]
        isolation, tracing = np.array([cuts for _, *cuts in results.values()]).T
        axis.plot([0, 1], [FOUND, 0], ":", color="grey", label="Isolation at onset, in theory")
        axis.plot([], [], "o", color="grey", label="Isolation")
        axis.plot([], [], "^", color="grey", label="Isolation and tracing")
        for name, share, *cuts, colour in zip(
            results, shares, isolation, tracing, COLOURS, strict=False
        ):
            axis.plot([share, share], cuts, color=colour, label=name)
            for cut, marker in zip(cuts, "o^", strict=True):
                axis.plot(share, cut, marker, color=colour)
        axis.set(title=title, xlabel="Share of transmission before or without symptoms")
        axis.set(xlim=(0, 1.03), ylim=(-0.03, 1.03))
        for measures, cuts in (("Isolation", isolation), ("Isolation and tracing", tracing)):
            order = spearmanr(shares, cuts).statistic
            span = f"{cuts[np.argmin(shares)]:.0%} to {cuts[np.argmax(shares)]:.0%}"
            rows.append([title, measures, span, f"{order:.2f}", verdict(order < -0.7)])
    axes[0].set_ylabel("Cut in the early R")
    figure.legend(*axes[1].get_legend_handles_labels(), loc="outside right center")
    save(figure, "fraser")
    header = ["Presets", "Measures", "Cut in R, from the lowest share to the highest"]
    table("fraser", [*header, "Rank correlation", "Under −0.7"], rows)


def growth_of_the_curve():
    """In a town so large that hardly anybody is immune yet."""
    rows = []
    for disease, days in (({}, 30), ({"doubling_days": 7}, 50), ({"preset": "influenza_2009"}, 35)):
        start = {"initial_immunity": 0, "initial_infections": 5}
        scenario = {"population": {"size": 1_000_000}, "disease": disease, "outbreak": start}
        untested = {"clinical_detection": 0, "subclinical_detection": 0}
        answer = ctsim.evaluate(scenario | {"testing": untested, "days": days, "replicates": 200})
        daily = np.array(answer.curves["arms"]["no_measures"]["new_infections"]["mean"])
        window = np.arange(days // 2, days)
        seen = np.log(2) / np.polyfit(window, np.log(daily[window]), 1)[0]
        reported = answer.summary["model"]["doubling_days"]
        name = ", ".join(f"`{field}` = {value}" for field, value in disease.items()) or "Defaults"
        rows.append(
            [name, f"{reported:.2f}", f"{seen:.2f}", verdict(abs(seen / reported - 1) < 0.1)]
        )
    table("doubling", ["Disease", "Reported, days", "Of the mean curve", "Within 10%"], rows)


if __name__ == "__main__":
    as_they_are = {name: with_measures({"preset": name}) for name in DISEASES}
    generation_times(as_they_are)
    alike = {name: with_measures({"preset": name, **THEIR_BASELINE}) for name in DISEASES}
    fraser({"As they are": as_they_are, "At R = 2, with nobody staying home unasked": alike})
    growth_of_the_curve()
