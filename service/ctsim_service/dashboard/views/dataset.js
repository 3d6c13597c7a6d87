// A dataset: what it holds, how it was read, and what can be run on it.

import { histogram } from "../charts/lines.js";
import { address, objectIn } from "../core/address.js";
import { get, post } from "../core/api.js";
import { shortRequest } from "../core/defaults.js";
import { h } from "../core/dom.js";
import { count, number, percent } from "../core/format.js";
import { ANALYSIS_SCHEMAS, requestFields } from "../core/schema.js";
import { addressOf } from "../core/titles.js";
import { ANALYSIS_KINDS, spelled } from "../core/words.js";
import { Draft } from "../forms/draft.js";
import { actingForm, generalFault } from "../forms/faults.js";
import { more } from "../forms/more.js";
import { jobPage } from "../parts/job.js";
import { card, columns, figures, note, sentence } from "../parts/page.js";
import { table } from "../parts/tables.js";
import { QUESTIONS } from "../questions/questions.js";
import { placeFrom, profilePicture } from "../uploads/pictures.js";
import { readerQuestions, regionMenu } from "../uploads/questions.js";
import { canReadAgain, readAgain } from "../uploads/sending.js";

const ANALYSES = {
  proximity: ["contacts"],
  daily_contacts: ["detection", "contacts"],
  detection_counts: ["detection"],
  rollout: ["rollout"],
};
const PURPOSES = {
  detection: "The chance that iOS and Android phones notice each other.",
  contacts: "The share of contacts that manual tracing would miss.",
  rollout: "Uptake, the cases who report, and the share of contacts traced.",
};
const DISTRIBUTIONS = {
  contacts_per_person_day: ["How busy people are", "Contacts per person and day", "People"],
  duration_minutes: ["How long meetings last", "Duration in minutes", "Meetings"],
  rssi: ["Signal strength", "Signal in dBm", "Contacts"],
  distance_m: ["Distance", "Distance in metres", "Contacts"],
};

export function datasetView(context) {
  const again = (job) => async (options) => {
    location.replace(addressOf(await readAgain(job, options, context.signal)));
  };
  const afterFailure = (job) => canReadAgain(job) && readerQuestions(job.error, again(job));

  async function result(job) {
    const profile = await get(job.links.profile, context.signal);
    const regions = canReadAgain(job) && regionMenu(profile, again(job));
    if (profile.kind in ANALYSES) return measurements(job, profile, regions, context);
    return [
      card(
        "What was read",
        regions,
        profilePicture(profile),
        h("div.actions", nextStep(job, profile)),
      ),
      readingCard(profile),
    ];
  }
  return jobPage("datasets", context, result, { afterFailure });
}

function nextStep(job, profile) {
  const link = (kind, changes, text) => {
    const request = { ...QUESTIONS[kind].start, ...changes };
    return h("a.button.primary", { href: address(`/new/${kind}`, { request }) }, text);
  };
  return profile.kind === "surveillance"
    ? link("calibrations", { dataset: job.id }, "Fit the model to these counts")
    : link("scenarios", { population: placeFrom(profile) }, "Use this place in a scenario");
}

function measurements(job, profile, regions, context) {
  const analyses = ANALYSES[profile.kind].map((kind) => analysisForm(kind, job.id, context));
  return [
    card(null, sentence(summaryOf(profile)), regions, figuresOf(profile)),
    columns(profile.kind === "proximity" && scenarioCard(job.id), analyses),
    columns(distributionCards(profile), readingCard(profile)),
  ];
}

function summaryOf({ kind, people, days, periods, contacts, first_date, last_date }) {
  if (kind === "rollout" || kind === "detection_counts") {
    const length = kind === "rollout" ? count(periods, "period") : count(days, "day");
    return ["Figures for ", h("strong", length), `, from ${first_date} to ${last_date}.`];
  }
  const who = kind === "proximity" ? count(people, "person", "people") : count(people, "phone");
  return [
    h("strong", who),
    " over ",
    h("strong", count(days, "day")),
    `, with ${count(contacts, "contact")}.`,
  ];
}

function figuresOf(profile) {
  const { systems, recurring_share, step_seconds, days_with_data, totals, latest } = profile;
  const named = (values, detail) =>
    Object.entries(values ?? {}).map(([name, value]) => [spelled(name), number(value), detail]);
  return figures(
    days_with_data != null && ["Days with data", number(days_with_data)],
    step_seconds != null && ["Time between scans", [number(step_seconds), " ", h("small", "s")]],
    profile.activity_cv != null && [
      "Variation in activity",
      number(profile.activity_cv),
      "Standard deviation over mean",
    ],
    recurring_share != null && [
      "Close contacts met again",
      percent(recurring_share),
      "In the next week",
    ],
    systems && ["Phones on iOS", number(systems.ios)],
    systems && ["Phones on Android", number(systems.android)],
    ...named(totals, "Total"),
    ...named(latest, "Latest"),
  );
}

function distributionCards(profile) {
  return Object.entries(DISTRIBUTIONS).map(([name, [title, across, counted]]) => {
    if (!profile[name]) return null;
    const { mean, median, max, histogram: ranges } = profile[name];
    const widths = new Set(
      ranges.counts.map((_, i) => number(ranges.edges[i + 1] - ranges.edges[i])),
    );
    const summary = `Median ${number(median)}, mean ${number(mean)}, highest ${number(max)}.`;
    return card(
      title,
      histogram(ranges, across, counted),
      note(summary, widths.size > 1 && " The ranges differ in width."),
    );
  });
}

function readingCard({ read_as, rows, skipped, missing = {} }) {
  const counted = (prefix, counts) =>
    Object.entries(counts)
      .filter(([, amount]) => amount)
      .map(([name, amount]) => [`${prefix}: ${name.replaceAll("_", " ")}`, number(amount)]);
  const choices = Object.entries(read_as)
    .filter(([, value]) => value !== null)
    .map(([name, value]) => [spelled(name), [value].flat().join(", ")]);
  const facts = [
    ...choices,
    ["Rows", number(rows)],
    ...counted("Rows left out", skipped),
    ...counted("Missing", missing),
  ];
  return card("How it was read", table("How it was read", null, facts));
}

function scenarioCard(dataset) {
  const href = address("/new/scenarios", { request: { model: "proximity", dataset } });
  return h(
    "section.card.task",
    h("h2", "What would an app do here?"),
    h("p.muted", "An epidemic on these very contacts, five minutes at a time."),
    h("div.submit", h("a.button.primary", { href }, "Set up a scenario")),
  );
}

function analysisForm(kind, dataset, { query, signal }) {
  const earlier = objectIn(query, "request");
  const isRerun = earlier.kind === kind;
  const draft = new Draft(requestFields(ANALYSIS_SCHEMAS[kind]), {
    ...(isRerun && earlier),
    kind,
    dataset,
  });
  const options = more(draft, ["kind", "dataset"], "Options");
  options.open = isRerun;
  async function run() {
    const job = await post("/v1/analyses", await shortRequest("analyses", draft.given), signal);
    location.hash = addressOf(job);
  }
  return actingForm("form.card.task", run, [
    h("h2", ANALYSIS_KINDS[kind]),
    h("p.muted", PURPOSES[kind]),
    options,
    h(
      "div.submit",
      generalFault(),
      h("button.primary", `Analyse ${kind === "rollout" ? "the rollout" : kind}`),
    ),
  ]);
}
