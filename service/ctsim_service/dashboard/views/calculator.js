// The calculator: formulas that answer as the sliders move.

import { growthMap } from "../charts/growth-map.js";
import { address, addressKeeper, objectIn } from "../core/address.js";
import { oneAtATime, post } from "../core/api.js";
import { withoutDefaults } from "../core/defaults.js";
import { fill, h } from "../core/dom.js";
import { number, percent } from "../core/format.js";
import { isObject, same } from "../core/objects.js";
import { fieldAt, requestFields } from "../core/schema.js";
import { Draft } from "../forms/draft.js";
import { clearFaults, generalFault, showProblem, showUnreadable } from "../forms/faults.js";
import { schemaField } from "../forms/fields.js";
import { more } from "../forms/more.js";
import { slider, steps } from "../forms/slider.js";
import { card, figures, heading, note } from "../parts/page.js";
import { commandBox, csvButton, curl, takeaway } from "../parts/takeaway.js";

const SLIDERS = [
  { path: "uptake.ios", label: "Uptake on iOS" },
  { path: "uptake.android", label: "Uptake on Android" },
  { path: "ios_share", label: "People on iOS" },
  { path: "delay_hours", label: "Delay to isolation", unit: "h", stops: steps(0, 96, 1) },
  { path: "reproduction_number", label: "Reproduction number R", stops: steps(0.5, 5, 0.1) },
];
const LEDE =
  "Can isolation and an app stop the growth? These are formulas, so they answer at once.";
const ROUTE = "/v1/efficacy";

export async function calculatorView({ query, signal }) {
  const keepAddress = addressKeeper();
  const fields = requestFields("GrowthRequest");
  const draft = new Draft(fields, withUptakeBySystem(fields, objectIn(query, "request")));
  const request = () => withoutDefaults(fields, draft.given);
  const form = h(
    "form.card",
    { onsubmit: (event) => event.preventDefault() },
    h(
      "div.sliders.stacked",
      SLIDERS.map((one) => slider(draft, one)),
    ),
    schemaField(draft, fieldAt(fields, "architecture")),
    more(draft, ["uptake", "architecture", ...SLIDERS.map(({ path }) => path)]),
    generalFault(),
  );
  const map = growthMap((uptake) => {
    for (const [system, share] of Object.entries(uptake)) {
      const whole = Math.round(100 * Math.min(Math.max(share, 0), 1));
      draft.set(fieldAt(fields, `uptake.${system}`), whole / 100);
    }
  });
  const [verdict, numbers, command] = [h("p.sentence", { role: "status" }), h("div"), commandBox()];
  const explanation = note(
    "Uptake is the share of all people with the app. The line is zero growth, and the dot is " +
      "your uptake. Click the map to move it.",
  );
  const answer = h("div.answer", card(null, verdict, map.element, explanation), numbers);
  let mapped = {};

  async function calculate() {
    const asked = request();
    const { uptake, ...rest } = asked;
    const { ios_share, detection, architecture, upload_share, manual_efficacy } = asked;
    command.show(curl(`${ROUTE}/growth`, { json: asked }));
    clearFaults(form);
    answer.classList.add("is-stale");
    if (showUnreadable(form, { focus: false })) return;
    const growth = await post(`${ROUTE}/growth`, asked, signal);
    const traced = { uptake, ios_share, detection, architecture, upload_share, manual_efficacy };
    const [tracing, grid] = await Promise.all([
      post(`${ROUTE}/tracing`, traced, signal),
      same(rest, mapped.rest) ? mapped.grid : post(`${ROUTE}/growth-map`, rest, signal),
    ]);
    mapped = { rest, grid };
    const usual = fieldAt(fields, "uptake").fallback;
    map.show(grid, { ios: usual, android: usual, ...uptake });
    fill(verdict, verdictOf(growth));
    fill(numbers, figuresOf(growth, tracing));
    answer.classList.remove("is-stale");
  }

  const update = oneAtATime(() =>
    calculate().catch((error) => signal.aborted || showProblem(form, error, { focus: false })),
  );
  draft.onChange(() => {
    keepAddress(address("/calculator", { request: request() }));
    update();
  });
  // Text that cannot be read changes no value, but leaves the answer behind.
  form.addEventListener("input", ({ target }) => target.validity.customError && update());
  await update();
  return [
    heading("Calculator", { lede: LEDE }),
    h("div.with-controls", form, answer),
    takeaway(command, csvButton("Growth map", `${ROUTE}/growth-map`, "growth-map", request)),
  ];
}

function withUptakeBySystem(fields, given) {
  const uptake = given.uptake ?? fieldAt(fields, "uptake").fallback;
  return { ...given, uptake: isObject(uptake) ? uptake : { ios: uptake, android: uptake } };
}

function verdictOf({ controlled, doubling_days, halving_days, critical_uptake }) {
  const days = halving_days ?? doubling_days;
  const pace =
    days !== null && `: infections ${controlled ? "halve" : "double"} every ${number(days)} days`;
  const trend = days === null ? "holds steady" : controlled ? "shrinks" : "grows";
  let needed = ["Control takes an uptake of ", h("strong", percent(critical_uptake)), "."];
  if (critical_uptake === null) needed = "No uptake is enough to control it.";
  if (critical_uptake === 0) needed = "It is controlled even without the app.";
  return ["The epidemic ", h("strong", trend), pace, ". ", needed];
}

function figuresOf(growth, tracing) {
  const hasTracers = tracing.combined !== tracing.digital;
  return figures(
    ["Contacts that the app traces", percent(tracing.digital)],
    hasTracers && [
      "With manual tracing",
      percent(tracing.combined),
      `The app adds ${percent(tracing.added_to_manual)}`,
    ],
    ["Effective R", growth.effective_reproduction_number.toFixed(2)],
    ["Growth rate", [number(growth.growth_rate), " ", h("small", "a day")]],
  );
}
