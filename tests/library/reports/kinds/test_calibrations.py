import numpy as np
import pytest

import ctsim
from tests.library.reports.reading import edited, estimate, text_of, told
from tests.library.studies.calibration.outbreaks import IN_FORCE, true_counts, write_counts

SAME = "This assumes that people would have behaved the same without the app."


def calibrated(folder, cases):
    request = {"dataset": write_counts(folder / "counts.csv", cases=cases), "scenario": IN_FORCE}
    return ctsim.calibrate(request | {"members": 4, "to_date": "2020-11-30"})


@pytest.fixture(scope="module")
def poor(tmp_path_factory):
    zigzag = np.repeat([1.4, 0.6] * 5, 7)
    return calibrated(tmp_path_factory.mktemp("poor"), true_counts("new_confirmed") * zigzag)


@pytest.fixture(scope="module")
def history(poor):
    return ctsim.evaluate({"calibration": poor})


def test_a_poor_fit_is_said_first_in_all_that_is_built_on_it(poor, history):
    assert poor.findings()["headline"].startswith("The fit is poor, so do not rely on anything")
    assert "spread fastest" not in told(poor)
    swept = ctsim.sweep({"scenario": {"calibration": poor}, "vary": {"app.compliance": [0.5]}})
    for built in (history, swept):
        headline = built.findings()["headline"]
        assert headline.startswith(
            "Do not rely on this: the model fits the reported counts poorly."
        )
        assert headline.endswith(f"{SAME} This takes the inputs as exact.")
        assert "no measures" not in told(built)
    assert "The fit that this is built on" in text_of(history.report())


def test_a_fit_with_a_range_on_an_input_is_not_called_exact(poor):
    doubted = {"calibration": poor, "uncertain": {"app.compliance": [0.5, 0.9]}}
    swept = ctsim.sweep({"scenario": doubted, "vary": {"app.window_days": [5]}})
    for built in (ctsim.evaluate(doubted), swept):
        assert built.findings()["headline"].endswith(SAME)


def test_a_good_fit_gives_its_error_and_draws_the_counts(poor):
    good = edited(poor, "results", {"verdict": "good", "fit.cases.median_error": 0.0412})
    assert "The fit is good: in a usual week the model misses the cases by 4.1%." in told(good)
    assert "spread fastest in the week of" in told(good)
    assert (
        list(good.plot().axes[0].lines[-1].get_ydata()) == good.results["fit"]["cases"]["observed"]
    )


def test_history_is_told_as_past_and_a_change_to_it_as_supposed(history):
    figure = estimate(284_312, 27e4, 30e4, 108_220, 451_009)
    history = edited(history, "efficacy", {"against.without_app.averted.confirmed": figure})
    assert (
        "From 22 September 2020 to 30 November 2020, the app averted about 280,000 confirmed "
        "cases (110,000 to 450,000)"
    ) in told(history)
    assert (
        history.findings()["question"] == "What did the app avert in a region of 2,000,000 people?"
    )
    changed = edited(history, "request", {"app": {"compliance": 1}})
    assert "the app would have averted about 280,000" in told(changed)
    assert "with the share of those warned who isolate at 100%?" in told(changed)
    assert "the app would avert about" in told(edited(history, "request", {"days_ahead": 14}))
