"""The population model against Moreno López et al. (2021), and an independent implementation."""

import numpy as np

import ctsim
from ctsim.population.town.census import france
from validation import moreno_lopez_plots as plots
from validation.report import table, verdict

SURVEY = {"household": 1.28, "work": 4.06, "school": 1.98, "community": 2.38}
TOWN_SEEDS = range(4)
# By transmission rate: R as published, and from the independent implementation.
NUMBERS = {0.1: (1.47, 1.37), 0.15: (2.05, 1.96), 0.2: (2.61, 2.50), 0.25: (3.09, 3.01)}
ADOPTIONS = (0, 0.3, 0.9)
# By R: the published per cent at each adoption and the points allowed, then the independent ones.
PEAK_REDUCTIONS = {
    2.6: (((27, 35, 66), 7), ((23, 31, 65), 4)),
    1.7: (((36, 45, 89), 8), ((35, 44, 85), 7)),
}
ICU_LIMIT = 0.4


def value(holder, name):
    return holder["outcomes"][name]["value"]


def sweep(vary, **scenario):
    """A sweep's rows by their point."""
    rows = ctsim.sweep({"scenario": scenario, "vary": vary}).results["rows"]
    return {tuple(row["point"].values()): row for row in rows}


def town():
    def described(seed):
        request = {"population": {"seed": seed}, "disease": {"transmission_rate": 0.1}}
        return ctsim.evaluate(request | {"replicates": 1, "days": 1}).summary["model"]["population"]

    towns = [described(seed) for seed in TOWN_SEEDS]

    def mean(name):
        return 100 * np.mean([one[name] for one in towns])

    def contacts(setting):
        return np.mean([one["daily_contacts"][setting] for one in towns])

    census = np.array(france()["age_pyramid"]["shares"])
    census = 100 * np.r_[census[:15], census[15:].sum()] / census.sum()
    gap = max(np.abs(100 * np.array([*one["pyramid"].values()]) - census).max() for one in towns)
    modes = sorted({int(np.argmax(one["daily_contacts_distribution"])) for one in towns})
    regular, owners = mean("regular_contact_share"), mean("smartphone_share")
    rows = [
        ("Largest gap to the age pyramid, points", "up to 0.3", f"{gap:.2f}", gap <= 0.3),
        *(
            (
                f"Daily contacts: {setting}",
                f"{target} ± 7%",
                f"{contacts(setting):.2f}",
                abs(contacts(setting) / target - 1) <= 0.07,
            )
            for setting, target in (SURVEY | {"transport": 0.29}).items()
        ),
        ("Commonest number of contacts in a day", 3, ", ".join(map(str, modes)), modes == [3]),
        (
            "Contacts on links active over 95% of days",
            "35 ± 2%",
            f"{regular:.1f}%",
            33 <= regular <= 37,
        ),
        ("People with a smartphone", "64 to 67%", f"{owners:.1f}%", 64 <= owners <= 67),
    ]
    rows = [[*row, verdict(met)] for *row, met in rows]
    table("moreno-lopez-town", ["Quantity", "Target", "Ours", "Verdict"], rows)


def compared(label, ours, published, independent, digits=0):
    """A row. A target is None, or a figure and how far from it we may be."""
    cells = [label, f"{ours:.{digits}f}"]
    for target in (published, independent):
        if target is None:
            cells.append("")
        else:
            figure, allowed = target
            met = verdict(abs(ours - figure) <= allowed)
            cells.append(f"{figure:g} ± {round(allowed, max(digits, 1)):g}: {met}")
    return cells


def within(share, figure):
    return figure, share * figure


def transmission_rows(answers, replicates):
    for rate, (published, independent) in NUMBERS.items():
        request = {"disease": {"transmission_rate": rate}, "replicates": 1, "days": 1}
        number = ctsim.evaluate(request).summary["model"]["reproduction_number"]
        targets = within(0.05, published), within(0.05, independent)
        yield compared(f"R at β = {rate}", number, *targets, digits=2)
    fast = {"disease": {"reproduction_number": 3.1}, "app": {"adoption": 0}}
    arm = ctsim.evaluate(fast | {"replicates": replicates}).summary["arms"]
    days = value(arm["no_measures"], "generation_time_days")
    yield compared("R = 3.1: generation time, days", days, within(0.05, 6), None, 2)
    free = answers[2.6, 0.3].summary["arms"]["no_measures"]
    for label, name, figure, digits in (
        ("generation time, days", "generation_time_days", 5.9, 1),
        ("attack rate with no measures", "attack_rate", 0.46, 3),
        ("peak incidence with no measures", "peak_incidence", 7.6, 1),
    ):
        yield compared(f"R = 2.6: {label}", value(free, name), None, within(0.05, figure), digits)


def reduction_rows(answers):
    def reduction(number, adoption, name):
        if adoption:
            return (
                100
                * answers[number, adoption].efficacy["against"]["no_measures"][
                    {"peak_incidence": "peak_reduction", "attack_rate": "attack_rate_reduction"}[
                        name
                    ]
                ]["value"]
            )
        arms = answers[number, 0.3].summary["arms"]
        return 100 * (1 - value(arms["without_app"], name) / value(arms["no_measures"], name))

    for number, sources in PEAK_REDUCTIONS.items():
        for place, adoption in enumerate(ADOPTIONS):
            label = f"R = {number}, adoption {adoption}: peak reduction, %"
            targets = [(figures[place], points) for figures, points in sources]
            yield compared(label, reduction(number, adoption, "peak_incidence"), *targets, 1)
    for adoption, figure in zip(ADOPTIONS, (14, 17, 35), strict=True):
        label = f"R = 2.6, adoption {adoption}: attack rate reduction, %"
        yield compared(label, reduction(2.6, adoption, "attack_rate"), None, (figure, 4), 1)


def load_rows(load):
    def where(point):
        return f"80% detection, R = {point[0]}, adoption {point[1]}"

    contacts = {(2.6, 0): (1.5, 1.6), (2.6, 0.9): (7.5, 7.1), (1.7, 0.9): (10, 9.8)}
    for point, (published, independent) in contacts.items():
        told, isolated = (
            value(load[point], name) for name in ("notifications_per_case", "contacts_per_case")
        )
        yield compared(f"{where(point)}: notified per case", told, within(0.1, published), None, 2)
        yield compared(
            f"{where(point)}: isolated per case", isolated, None, within(0.1, independent), 2
        )
    needless = {(2.6, 0): (61, 50), (2.6, 0.9): (84, 79), (1.7, 0): (61, 55), (1.7, 0.9): (84, 85)}
    for point, (published, independent) in needless.items():
        of_days = 100 * value(load[point], "uninfected_isolation_day_share")
        label = f"{where(point)}: isolation days not infected, %"
        yield compared(label, of_days, (published, 5), None, 1)
        of_terms = 100 * value(load[point], "unnecessary_isolation_share")
        label = f"{where(point)}: isolations begun not infected, %"
        yield compared(label, of_terms, None, (independent, 4), 1)
    for point in ((2.6, 0), (2.6, 0.9)):
        ours = value(load[point], "peak_isolated_per_1000")
        label = f"{where(point)}: most isolated at once, per 1,000"
        yield compared(label, ours, within(0.2, 50), (82.5, 12.5))


def icu_question(replicates):
    """The adoption that keeps the peak under the limit, with R and with the paper's own rate."""
    rate = float(np.interp(1.7, [published for published, _ in NUMBERS.values()], [*NUMBERS]))
    readings = {
        "R = 1.7": {"reproduction_number": 1.7},
        f"β = {rate:.3f}, the paper's for R = 1.7": {"transmission_rate": rate},
        "R = 1.6": {"reproduction_number": 1.6},
    }
    rows = []
    for label, disease in readings.items():
        scenario = {"disease": disease, "replicates": replicates}
        owners = ctsim.evaluate(scenario | {"replicates": 1, "days": 1}).summary["model"]
        owners = owners["population"]["smartphone_share"]
        goal = {"metric": "peak_of_mean_incidence", "at_most": ICU_LIMIT}
        request = {"scenario": scenario, "parameter": "app.adoption", "goal": goal}
        found = ctsim.threshold(request).results["threshold"]
        answer = ctsim.evaluate(scenario | {"app": {"adoption": 0.3 / owners}})
        peaks = answer.summary["arms"]
        everybody = "{:.0%} ({:.0%} to {:.0%})".format(*(owners * end for end in found.values()))
        rows.append(
            [
                label,
                f"{answer.summary['model']['reproduction_number']:.2f}",
                f"{found['value']:.2f}",
                everybody,
                verdict(abs(owners * found["value"] - 0.3) <= 0.05),
                f"{value(peaks['no_measures'], 'peak_of_mean_incidence'):.2f}",
                f"{value(peaks['scenario'], 'peak_of_mean_incidence'):.2f}",
                f"{value(peaks['scenario'], 'peak_incidence'):.2f}",
            ]
        )
    header = ["Transmission", "Our R", "`app.adoption` needed", "Uptake", "30 ± 5%"]
    header += [
        "Peak with no measures",
        "Peak at 30% of everybody",
        "Mean of the runs' own peaks there",
    ]
    table("moreno-lopez-icu", header, rows)


def notified(replicates):
    """By adoption: the cases by how many contacts they notify, at R = 2.6."""
    request = {"testing": {"clinical_detection": 0.8}, "replicates": max(replicates // 10, 2)}
    arms = ctsim.evaluate(request | {"app": {"adoption": 0.9}}).summary["arms"]
    return {
        adoption: arms[arm]["breakdowns"]["cases_by_notifications"]
        for adoption, arm in ((0, "without_app"), (0.9, "scenario"))
    }


def main(replicates=200):
    town()
    answers = {
        (number, adoption): ctsim.evaluate(
            {
                "disease": {"reproduction_number": number},
                "app": {"adoption": adoption},
                "replicates": replicates,
            }
        )
        for number in PEAK_REDUCTIONS
        for adoption in ADOPTIONS[1:]
    }
    vary = {"disease.reproduction_number": [*PEAK_REDUCTIONS], "app.adoption": [0, 0.3, 0.6, 0.9]}
    load = sweep(vary, replicates=replicates, testing={"clinical_detection": 0.8})
    rows = [*transmission_rows(answers, replicates), *reduction_rows(answers), *load_rows(load)]
    table("moreno-lopez-figures", ["Quantity", "Ours", "Published", "Independent"], rows)
    icu_question(replicates)
    plots.incidence(answers, ICU_LIMIT)
    plots.reductions(answers)
    plots.isolation_load(load, notified(replicates))
    plots.maps(lambda vary: sweep(vary, replicates=max(replicates // 10, 2)))


if __name__ == "__main__":
    main()
