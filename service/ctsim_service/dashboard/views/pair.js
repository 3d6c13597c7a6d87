// One scenario against another.

import { BLUE, ORANGE } from "../charts/colours.js";
import { address, addressKeeper } from "../core/address.js";
import { get } from "../core/api.js";
import { h } from "../core/dom.js";
import { same, valueAt } from "../core/objects.js";
import { leaves, scenarioFields } from "../core/schema.js";
import { addressOf, titleOf } from "../core/titles.js";
import { input } from "../core/words.js";
import { card, heading, note, warnings } from "../parts/page.js";
import { outcomesTable, table } from "../parts/tables.js";
import { commandBox, csvButton, curl, takeaway } from "../parts/takeaway.js";
import { epidemicChart } from "../results/curves.js";
import { effectFigures } from "../results/effects.js";

export async function pairView({ parts: [id, otherId], query, signal }) {
  const keepAddress = addressKeeper();
  const efficacy = `/v1/scenarios/${id}/efficacy?reference=${otherId}`;
  const { against } = await get(efficacy, signal);
  const sides = await Promise.all([
    side("A", id, BLUE, signal),
    side("B", otherId, ORANGE, signal),
  ]);
  const keepCurve = (curve) =>
    keepAddress(address(`/scenarios/${id}/against/${otherId}`, { curve }), { now: true });
  const notices = sides.flatMap(({ letter, job }) =>
    job.warnings.map(({ detail }) => ({ detail: `In ${letter}: ${detail}` })),
  );
  return [
    heading("Two scenarios compared", {
      facts: sides.map(({ job, label }) => h("a", { href: addressOf(job) }, label)),
      actions: h("a.button", { href: `#/scenarios/${otherId}/against/${id}` }, "Swap A and B"),
    }),
    warnings(notices),
    card(
      "A against B",
      effectFigures(against.reference),
      note("The ranges are 95% intervals of the mean effect."),
      epidemicChart(sides, {
        dates: sharedDates(sides),
        chosen: query.get("curve"),
        onChoice: keepCurve,
      }),
    ),
    card("What differs", differences(sides), note(pairing(against.reference))),
    card("All outcomes", outcomesTable(sides.map((one) => ({ ...one, label: one.letter })))),
    takeaway(
      commandBox(curl(efficacy)),
      csvButton("Efficacy", efficacy, `efficacy-${id}-${otherId}`),
    ),
  ];
}

async function side(letter, id, colour, signal) {
  const paths = ["", "/summary", "/curves?arm=scenario"].map(
    (part) => `/v1/scenarios/${id}${part}`,
  );
  const [job, summary, curves] = await Promise.all(paths.map((path) => get(path, signal)));
  const label = `${letter}: ${titleOf(job)}`;
  const { dates, arms } = curves;
  return { ...summary.arms.scenario, letter, label, colour, job, dates, curves: arms.scenario };
}

function sharedDates([{ dates: ours }, { dates: theirs }]) {
  if (!ours || ours[0] !== theirs?.[0]) return undefined;
  return ours.length > theirs.length ? ours : theirs;
}

const pairing = ({ paired }) =>
  paired
    ? "The two share their random numbers, which narrows the intervals."
    : "The two do not share their random numbers. The same seed would narrow the intervals.";

function differences(sides) {
  const fields = scenarioFields(sides[0].job.request.model);
  const rows = leaves(fields).flatMap(({ path }) => {
    const values = sides.map(({ job }) => valueAt(job.request, path) ?? null);
    const { label, format } = input(fields, path);
    return path === "name" || same(...values) ? [] : [[label, ...values.map(format)]];
  });
  return rows.length
    ? table("Inputs that differ", ["Input", "A", "B"], rows)
    : h("p", "Their inputs are the same.");
}
