// Keeps a student's work in this browser: for each lesson its `attempt`, and the `controls` of each step.

import {notify} from "./messages.js"

// Several sites may share one host, as on GitHub Pages, so the key names the site's folder.
const keyOf = (lesson) => `wakecore-site-1 ${new URL(".", location.href).pathname} ${lesson}`
let hasWarned = false

export function readWork(lesson) {
  try {
    return {controls: {}, ...JSON.parse(localStorage.getItem(keyOf(lesson)))}
  } catch {
    return {controls: {}}
  }
}

/** Keep these entries and leave the others, so that a slider in a second tab cannot undo answers. */
export function keepWork(lesson, changes) {
  try {
    localStorage.setItem(keyOf(lesson), JSON.stringify({...readWork(lesson), ...changes}))
  } catch {
    if (!hasWarned) notify("This browser does not let the page keep your answers. Save them before you leave it.", "warning")
    hasWarned = true
  }
}
