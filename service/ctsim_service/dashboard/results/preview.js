// A scenario's answer as it comes in: the curves and the effects of the simulations done so far.

import { Problem, get, oneAtATime, pause } from "../core/api.js";
import { fill, h } from "../core/dom.js";
import { note } from "../parts/page.js";
import { armsOf, usesApp } from "./arms.js";
import { epidemicChart } from "./curves.js";
import { effectFigures, hasDoubt } from "./effects.js";

// The service pools what is done anew for each answer.
const REST_MILLISECONDS = 400;
// Two for each of three arms, below which it has nothing to pool.
const FEWEST_DONE = 6;

export function preview({ request, links }, signal) {
  const element = h("div.stack");
  const series = `new_infections,new_confirmed,${request.model === "proximity" ? "symptomatic" : "new_clinical"}`;
  const hasApp = Boolean(request.calibration) || usesApp(request);
  const baseline = hasApp ? "the same measures without the app" : "no measures";

  async function draw() {
    const paths = [
      `${links.curves}?partial=true&series=${series}`,
      `${links.efficacy}?partial=true`,
    ];
    const [curves, { against }] = await Promise.all(paths.map((path) => get(path, signal)));
    // The chart is not drawn anew under somebody who is reading it by keyboard.
    if (element.contains(document.activeElement)) return;
    fill(
      element,
      epidemicChart(armsOf(curves, hasApp, request), { dates: curves.dates, scenario: request }),
      effectFigures(against[hasApp ? "without_app" : "no_measures"], {
        isInDoubt: hasDoubt(request),
      }),
      note(`So far, against ${baseline}. The figures will settle as more simulations come in.`),
    );
  }

  const isOver = () => element.hasChildNodes() && !element.isConnected;
  const redraw = oneAtATime(async () => {
    if (signal.aborted || isOver()) return;
    try {
      await draw();
    } catch (error) {
      // The whole answer will say what is wrong, if anything is.
      if (!(error instanceof Problem || signal.aborted)) throw error;
    }
    await pause(REST_MILLISECONDS);
  });
  return { element, update: ({ progress }) => progress.done >= FEWEST_DONE && redraw() };
}
