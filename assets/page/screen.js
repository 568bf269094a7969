// The scroll position of each place, which is a page or a lesson, and the repainting of plots in a new theme.

import {readOwn, visit, writeOwn} from "./storage.js"

const RESTORE_WAIT = 30000

const main = document.querySelector("main")
const kept = readOwn("screen")
const screens = {...(kept?.visit === visit && kept.screens)} // by place
const unrestored = new Set(Object.keys(screens))
let openPlace
let isReady = false
let restoring

const plots = () => [...Bokeh.index.all_views()].filter((view) => view.repainted)

export function repaintPlots() {
  for (const view of plots()) view.request_repaint()
}

/** Call `show` to put another place on the screen, and scroll to where the user left it. */
export function changePlace(place, show) {
  noteScreen()
  endRestoring()
  show()
  openPlace = place
  main.scrollTop = screens[place]?.scroll ?? 0
  restoreScreen()
}

/** Call this once the tab's work is back. */
export function startRestoring() {
  isReady = true
  restoreScreen()
}

function noteScreen() {
  if (isReady && !restoring) screens[openPlace] = {scroll: main.scrollTop}
}

function endRestoring() {
  restoring = clearInterval(restoring)
}

/** A page may reach its height late, when its results are back. The user's first move ends the wait. */
function restoreScreen() {
  if (!isReady || !unrestored.delete(openPlace)) return
  const scroll = Number(screens[openPlace]?.scroll) || 0
  const zooms = {...screens[openPlace]?.zooms}
  const deadline = performance.now() + RESTORE_WAIT
  function apply() {
    main.scrollTop = scroll
    const isDone = applyZooms(zooms) && Math.abs(main.scrollTop - scroll) < 1
    if (isDone || performance.now() > deadline) endRestoring()
  }
  restoring = setInterval(apply, 200)
  apply()
}

/** Storage format 1 has its zooms here, by plot. The server keeps each once it is applied. Returns whether all are. */
function applyZooms(zooms) {
  for (const {model} of plots().filter(({el}) => el.checkVisibility())) {
    for (const [index, range] of [model.x_range, model.y_range].entries()) {
      const {start, end} = zooms[model.name]?.[index] ?? {}
      if (Number.isFinite(start) && Number.isFinite(end)) range.setv({start, end})
    }
    delete zooms[model.name]
  }
  return !Object.values(zooms).flat().some(Boolean)
}

for (const type of ["pointerdown", "keydown", "wheel"]) addEventListener(type, endRestoring, {capture: true, passive: true})
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", repaintPlots)
addEventListener("pagehide", () => {
  if (!isReady) return
  noteScreen()
  writeOwn("screen", {visit, screens})
})
