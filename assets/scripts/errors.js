// The errors with which the server has answered the user's actions, until their causes are gone.
//
// An error shows in its control's own place if it has one, or else at the foot of the window. An error with a
// `box` is a refusal: that box still shows the text that was refused.

import {dismiss, notify} from "./messages.js"

let errors = []

export const errorOf = (block, name) => errors.find((error) => error.block === block && error.name === name)
export const refusals = () => errors.filter(({box}) => box)
export const refusalsOnScreen = () => refusals().filter(({box}) => box.checkVisibility())

/** Replace a control's error by the server's answer, which is "" after a success. */
export function setError(block, name, text, box = null) {
  clearError(block, name)
  if (!text) return
  const hasPlace = block.find("error", name).length > 0
  const message = hasPlace ? null : notify(text, box ? "error refusal" : "error")
  errors.push({block, name, text, box, message, valueInUse: JSON.stringify(block.values[name])})
}

/** Say that a button did nothing because of this refusal. The message goes when the refusal does. */
export function notifyStoppedBy(refusal) {
  const reason = refusal.text.replace(/\.$/, "")
  refusal.message = notify(`Nothing was done: ${reason}. Correct the marked box, or press Esc in it.`, "error")
}

export function clearError(block, name) {
  clearErrors((error) => error.block === block && error.name === name)
}

export function clearErrors(shouldGo) {
  const gone = errors.filter(shouldGo)
  errors = errors.filter((error) => !gone.includes(error))
  for (const {block, message} of gone) {
    message?.remove()
    block.drawSoon()
  }
}

/** An error about an earlier action goes when the user moves on. A refusal stays, since its text does. */
export function clearPastErrors(block, name) {
  // The control's own error waits for the answer, or it would flicker during a drag.
  clearErrors((error) => !error.box && !(error.block === block && error.name === name))
  dismiss(".error:not(.refusal)")
}

/** Drop a block's refusals whose box has gone, is disabled, or has been given another value. */
export function clearOutdatedRefusals(block, isBeingEdited) {
  const isOutdated = ({box, name, valueInUse}) =>
    !block.root.contains(box) ||
    name in block.disabled ||
    (JSON.stringify(block.values[name]) !== valueInUse && !isBeingEdited(box))
  clearErrors((error) => error.block === block && error.box && isOutdated(error))
}
