// Puts recorded data and scales into a Bokeh figure, as LivePlot.draw does on the server.

import {isZoomed} from "./plots.js"

/** Rebuild a figure from its JSON. It has no data, and is not on the screen until `embed` is called. */
export function newFigure(json) {
  const page = Bokeh.require("document").Document.from_json(json)
  const [plot] = page.roots()
  return {plot, embed: (element) => Bokeh.embed.add_document_standalone(page, element)}
}

export function setData(plot, layer, columns) {
  plot.renderers.find(({name}) => name === layer).data_source.data = columns
}

export function setScales(plot, {x, y, colours, tooltips}) {
  setAxis(plot.x_range, plot.below[0], x)
  setAxis(plot.y_range, plot.left[0], y)
  if (colours) plot.right[0].color_mapper.setv({...colours, palette: colours.palette.split(" ")})
  if (tooltips) plot.toolbar.tools.find(({type}) => type === "HoverTool").tooltips = tooltips
}

function setAxis(range, axis, {start, end, ticks}) {
  const keepsZoom = isZoomed(range) && range.start < end && range.end > start
  range.setv({reset_start: start, reset_end: end, ...(keepsZoom ? {} : {start, end})})
  if (!ticks.length) return
  axis.ticker.ticks = ticks.map(([place]) => place)
  axis.major_label_overrides = new Map(ticks)
}

export function unzoom(plot) {
  for (const range of [plot.x_range, plot.y_range]) range.setv({start: range.reset_start, end: range.reset_end})
}
