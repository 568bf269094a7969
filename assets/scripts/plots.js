// The browser's half of dashboard/widgets/live_plot.py: taps on a plot, and the list of plots to export.

import {beginAction} from "./actions.js"
import {setError} from "./errors.js"
import {advance, enqueue, withdraw} from "./queue.js"

// How long a tap waits for a second one, in ms. A zoomed plot waits for as long as the slowest double click.
const TAP_WAIT = 300
const TAP_WAIT_WHEN_ZOOMED = 500

export const isZoomed = (range) => range.start !== range.reset_start || range.end !== range.reset_end

/** Send a Bokeh plot's taps to its block, but not those of a double click, which resets the zoom instead. */
export function listenToPlot(block, plot) {
  const {tools} = plot.toolbar
  let newestTap = null

  plot.on_event("tap", ({x, y}) => {
    withdraw(newestTap)
    if (!plot.tags.includes("tappable") || !beginAction(block, "tap")) return
    let hasWaited = false
    newestTap = {
      block,
      name: "tap",
      isReady: () => hasWaited,
      message: () => ({name: "tap", value: `${x} ${y}`}),
      answered: (error) => setError(block, "tap", error),
    }
    enqueue(newestTap)
    setTimeout(() => {
      hasWaited = true
      advance()
    }, [plot.x_range, plot.y_range].some(isZoomed) ? TAP_WAIT_WHEN_ZOOMED : TAP_WAIT)
  })

  function onDoubleClick() {
    withdraw(newestTap)
    if (tools.some(({type}) => type === "BoxZoomTool")) plot.reset.emit()
  }
  // Bokeh's event covers a finger, and the browser's covers a double click that is too slow for Bokeh.
  plot.on_event("doubletap", onDoubleClick)
  block.find("slot", "plot")[0]?.addEventListener("dblclick", onDoubleClick)

  // A finger that drags over a plot means to scroll the page.
  if (matchMedia("(pointer: coarse)").matches) {
    for (const tool of tools) tool.active &&= tool.type !== "BoxZoomTool"
  }
}

function plotsOnScreen() {
  const figures = [...Bokeh.index.all_views()].flatMap((view) => [...(view.shadow_el?.querySelectorAll("figure.plot") ?? [])])
  const place = (figure) => figure.getBoundingClientRect()
  return figures
    .filter((figure) => figure.checkVisibility() && titleOf(figure).textContent)
    .sort((a, b) => Math.round((place(a).top - place(b).top) / 20) || place(a).left - place(b).left)
}

function titleOf(figure) {
  return figure.querySelector("figcaption > b")
}

function exportRow(figure) {
  const row = Object.assign(document.createElement("div"), {className: "row"})
  const title = Object.assign(document.createElement("span"), {className: "grow"})
  title.append(...titleOf(figure).cloneNode(true).childNodes)
  row.append(title)
  for (const own of figure.querySelectorAll('button[data-name="export"]')) {
    const button = Object.assign(document.createElement("button"), {type: "button", textContent: own.textContent})
    button.ariaLabel = `${title.textContent} as ${own.textContent}`
    button.onclick = () => own.click()
    row.append(button)
  }
  return row
}

// <plot-exports>, in a popover, lists the plots that are on the screen. Each of them exports itself.
customElements.get("plot-exports") ?? customElements.define("plot-exports", class extends HTMLElement {
  connectedCallback() {
    this.closest("[popover]").addEventListener("beforetoggle", this)
  }

  handleEvent({newState}) {
    if (newState !== "open") return
    const rows = plotsOnScreen().map(exportRow)
    this.replaceChildren(...(rows.length ? rows : ["This page shows no plot at present."]))
  }
})
