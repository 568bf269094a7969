// Finds the stop of a control that a user's value means. A control is {name, label, stops, start}.

import {nearestIndex} from "./values.js"

export const numericStops = ({stops}) => stops.filter((stop) => typeof stop === "number")

export function isInRange(control, number) {
  const stops = numericStops(control)
  return stops[0] <= number && number <= stops.at(-1)
}

/** Return the index of the stop, and whether it is exactly the value. Throws if the value is refused. */
export function findStop(control, value) {
  const {label, stops} = control
  const text = String(value).trim()
  const exact = stops.indexOf(["", "auto", "none"].includes(text.toLowerCase()) ? null : value)
  if (exact >= 0) return {index: exact, isExact: true}

  const numbers = numericStops(control)
  if (!numbers.length) throw new Error(`${label} must be one of ${stops.join(", ")} on this page`)
  const number = Number(text.replace("−", "-").replace(",", "."))
  if (!text || !Number.isFinite(number)) throw new Error(`${label} must be a number, got '${text.slice(0, 40)}'`)
  if (!isInRange(control, number)) throw new Error(`${label} must lie between ${numbers[0]} and ${numbers.at(-1)}, got ${number}`)
  const index = nearestIndex(numbers, number)
  return {index, isExact: numbers[index] === number}
}
