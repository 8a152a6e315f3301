// The timeline view.

import { blank } from "./chart.js";

/** @import {Overview} from "./types.js" */

/** @param {Overview} run */
export async function drawTimeline(run) {
  blank("lanes", `There are no lanes for ${run.title} yet.`);
}
