import ctsim
from ctsim.examples.telemetry import Town
from tests.library.reports.reading import edited, text_of, told
from tests.samples import ROLLOUT


def test_strangers_are_a_lower_bound_wherever_they_are_shown(tmp_path):
    Town(phones=300).recording().write_csv(path := tmp_path / "telemetry.csv")
    answer = ctsim.analyse({"kind": "contacts", "dataset": path})
    shares = {"classes.PRC.random_share": 0.051, "classes.PRC.random_share_upper": 0.204}
    answer = edited(answer, "results", shares)
    assert "At least 5.1% of the pairs who were close for 15 minutes" in told(answer)
    assert "Strangers, a lower bound" in text_of(answer.report())
    assert "a lower bound" in answer.plot().axes[0].get_title("left")
    assert "An iOS phone notices" in told(ctsim.analyse({"kind": "detection", "dataset": path}))


def test_a_rollout_tells_the_figures_that_it_has(tmp_path):
    (path := tmp_path / "rollout.csv").write_text(ROLLOUT)
    answer = ctsim.analyse({"kind": "rollout", "dataset": path})
    assert answer.findings()["headline"] == "Of all confirmed cases, 11% reported through the app."
    answer = edited(answer, "results", {"overall.notified_positivity": 0.15})
    assert "Of those warned and tested, 15% were positive." in told(answer)
    assert "Hotline" not in text_of(answer.report())


def test_a_rollout_with_no_shares_draws_its_ratios(tmp_path):
    (path := tmp_path / "rollout.csv").write_text(
        "date,codes_entered,notified\n2020-10-01,10,30\n2020-10-02,20,50\n"
    )
    answer = ctsim.analyse({"kind": "rollout", "dataset": path})
    assert [list(line.get_ydata()) for line in answer.plot().axes[0].lines] == [[3, 2.5]]
    assert "<code>adoption</code> needs" in answer.report()
    assert "was not counted" not in told(answer)
    assert "was not counted" in told(edited(answer, "results", {"overall.tracing_efficacy": 0.1}))
