// How far a deployed app reaches.

import { coloured, shareAxis, timeAxis } from "../charts/axes.js";
import { lines } from "../charts/lines.js";
import { number, percent } from "../core/format.js";
import { figures } from "../parts/page.js";
import { answerCard } from "../results/findings.js";

const ROLLOUT_SHARES = {
  adoption: "Uptake, of all people",
  coverage: "Cases given a code",
  effective_coverage: "Cases who entered one",
};

export function rollout({ overall, periods }, findings) {
  const isMeasured = overall.tracing_efficacy_from_cases !== null;
  const efficacy = isMeasured ? "tracing_efficacy_from_cases" : "tracing_efficacy";
  const series = Object.entries({ ...ROLLOUT_SHARES, [efficacy]: "Contacts traced" })
    .map(([name, label]) => ({ label, values: periods.map((period) => period[name]) }))
    .filter(({ values }) => values.some((value) => value !== null));
  const x = timeAxis(periods.map(({ end }, day) => ({ day, date: end })));
  const chart =
    series.length > 0 &&
    lines({
      x,
      y: shareAxis(series.length > 1 ? "Share" : series[0].label),
      series: coloured(series),
      size: "tall",
      dots: periods.length < 40,
    });
  const shares = { ...ROLLOUT_SHARES, upload_share: "Codes that were entered" };
  return [
    answerCard(findings, chart),
    figures(
      ...["coverage", "effective_coverage", "upload_share"]
        .filter((name) => overall[name] != null)
        .map((name) => [shares[name], percent(overall[name])]),
      overall.notified_per_code != null && [
        "People warned per code entered",
        number(overall.notified_per_code),
      ],
      overall.notified_positivity != null && [
        "Positive among the warned who were tested",
        percent(overall.notified_positivity),
      ],
      overall.notified_positive_share != null && [
        "Positive among all the warned",
        percent(overall.notified_positive_share),
      ],
      overall.calls_per_code !== null && ["Calls per code entered", number(overall.calls_per_code)],
    ),
  ];
}
