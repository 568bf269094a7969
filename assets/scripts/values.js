// Shows a value in a control, and converts between a slider's position and its value.

const POSITIONS = 200 // of a slider that is not linear

const SCALES = {
  log: {
    value: (t, low, high) => low * (high / low) ** t,
    fraction: (v, low, high) => Math.log(v / low) / Math.log(high / low),
  },
  cubic: {
    value: (t, low, high) => low + (high - low) * t ** 3,
    fraction: (v, low, high) => Math.cbrt((v - low) / (high - low)),
  },
}

/** A slider of a static page has one position for each of its `stops`, the values that were solved ahead. */
export function snapSlider(slider, stops) {
  slider.stops = stops
  Object.assign(slider, {min: 0, max: stops.length - 1, step: 1})
}

export function nearestIndex(stops, value) {
  const distances = stops.map((stop) => Math.abs(stop - value))
  return distances.indexOf(Math.min(...distances))
}

export function sliderValue(slider) {
  const {scale, low, high} = slider.dataset
  if (slider.stops) return slider.stops[slider.valueAsNumber]
  if (!(scale in SCALES)) return slider.valueAsNumber
  return Number(SCALES[scale].value(slider.value / POSITIONS, +low, +high).toPrecision(3))
}

function showOnSlider(slider, value) {
  const {scale, low, high} = slider.dataset
  if (slider.stops) {
    slider.value = nearestIndex(slider.stops, value)
  } else if (sliderValue(slider) !== value) {
    slider.value = scale in SCALES ? POSITIONS * SCALES[scale].fraction(value, +low, +high) : value
  }
  if (slider.ariaValueText !== String(value)) slider.ariaValueText = value
}

function shortened(value) {
  if (typeof value !== "number" || String(value).length <= 8) return value
  return Number(value.toPrecision(Math.abs(value) < 1e-3 ? 3 : 4))
}

/** The text that a box shows for a value. It is empty for {automatic: number}, which shows as a placeholder. */
export function boxText(value) {
  return value?.automatic === undefined ? String(shortened(value) ?? "") : ""
}

export function showValue(control, value) {
  const automatic = value?.automatic
  if (control.type === "range") {
    showOnSlider(control, automatic ?? value)
  } else if (control.type === "checkbox") {
    control.checked = value === true
  } else if (control.type === "radio") {
    control.checked = control.value === value
  } else if (control.tagName === "SELECT") {
    showInMenu(control, value)
  } else if (control.tagName === "BUTTON") {
    control.setAttribute("aria-pressed", control.value === (automatic === undefined ? value : "auto"))
  } else if (control.type === "text") {
    showInBox(control, value)
  }
}

function showInMenu(menu, value) {
  const isOpen = CSS.supports("selector(:open)") && menu.matches(":open")
  const option = [...menu.options].some((each) => each.value === value) ? value : ""
  if (!isOpen && (menu.value !== option || option === "")) menu.value = option
}

function showInBox(box, value) {
  if (box.value !== boxText(value)) box.value = boxText(value)
  if (value?.automatic !== undefined) box.placeholder = value.automatic
  if (typeof value === "number" && shortened(value) !== value) box.title = `Exactly ${value}`
  else if (box.title.startsWith("Exactly ")) box.title = ""
}
