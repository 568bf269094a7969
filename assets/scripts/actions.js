// What sliders, menus, checkboxes, file pickers and buttons do. Each first commits any typed text.

import {clearPastErrors, notifyStoppedBy, refusalsOnScreen, setError} from "./errors.js"
import {copy, notify, notifyDisconnected} from "./messages.js"
import {enqueue, isConnected, newestRequest, withdraw} from "./queue.js"
import {discardRefused, finishTyping, isTyping, retryRefused} from "./typing.js"
import {upload} from "./uploads.js"
import {showValue, sliderValue} from "./values.js"

let heldSlider = null // under the pointer, or under a repeating key
let wasDragged = false
let approvedButton = null // a button of the page's own script, while its delayed click is delivered

export const isHeld = (control) => control === heldSlider
export const isDragging = () => Boolean(heldSlider?.isConnected)

/** Call this before any action of the user. It returns false, and says why, if the action cannot be done. */
export function beginAction(block, name) {
  finishTyping()
  if (isConnected()) {
    clearPastErrors(block, name)
    return true
  }
  notifyDisconnected()
  block.drawSoon() // which puts the control back
  return false
}

/** Show or clear the error of a control, once the server has answered it. */
function takeAnswer(block, control, error) {
  setError(block, control.dataset.name, error)
  if (!error && control.dataset.resets !== undefined) discardRefused()
}

function sendValue(block, control, value, dragging = false) {
  const {name} = control.dataset
  if (!beginAction(block, name)) return
  // Of the steps that a slider makes while the server is busy, only the newest matters.
  if (control.type === "range" && newestRequest()?.control === control) withdraw(newestRequest())
  function answered(error) {
    takeAnswer(block, control, error)
    if (!error && !dragging) retryRefused()
  }
  enqueue({block, name, control, message: () => ({name, value, dragging}), answered})
}

function sendSlider(block, slider) {
  const value = sliderValue(slider)
  wasDragged = slider === heldSlider
  sendValue(block, slider, value, wasDragged)
  for (const control of block.find("name", slider.dataset.name)) showValue(control, value)
}

function releaseSlider(block) {
  const slider = heldSlider
  if (!block.root.contains(slider)) return
  heldSlider = null
  if (wasDragged) sendSlider(block, slider)
  else block.drawSoon()
  wasDragged = false
}

const worksAlways = ({dataset}) => dataset.always !== undefined || dataset.resets !== undefined

/** Whether a refused value stops this button. If one does, lead the user to its box. */
function isStoppedByRefusal(button) {
  const [refusal] = worksAlways(button) ? [] : refusalsOnScreen()
  if (!refusal) return false
  notifyStoppedBy(refusal)
  if (!isTyping() && !isDragging()) {
    refusal.box.focus()
    refusal.box.select()
  }
  return true
}

/** Queue a press. It is checked only when its turn comes, since text typed before it may enable or disable it. */
function press(block, button) {
  const {name} = button.dataset
  const isDoubleClick = newestRequest()?.control === button
  if (!beginAction(block, name) || isDoubleClick) return
  const [box] = block.find("submits", name)
  const typed = box?.value

  function message() {
    if (isStoppedByRefusal(button)) return null
    block.draw()
    const isOffered = block.find("name", name).some(({value}) => value === button.value)
    const reason = isOffered ? block.disabled[name] : "Nothing was done: that choice is no longer offered."
    if (reason === undefined) return {name, value: box ? typed.trim() || box.placeholder : button.value, pressed: true}
    if (reason) notify(reason, "info")
    return null
  }

  function answered(error) {
    takeAnswer(block, button, error)
    if (error) return
    if (box && box.value === typed) box.value = ""
    button.closest("[popover][data-closes]")?.hidePopover()
  }

  const isReady = () => worksAlways(button) || !block.busy
  enqueue({block, name, control: button, isReady, message, answered})
}

/** Delay a button that acts in the browser, such as Copy, until the server has answered all earlier actions. */
function pressLocal(block, button, event) {
  const isCopy = button.dataset.copy !== undefined
  if (button === approvedButton || worksAlways(button) || (!isCopy && !isConnected())) return
  event.stopImmediatePropagation()
  if (!beginAction(block)) return

  async function actWithoutMessage() {
    // Wait for a later task, since a button cannot be clicked again from within its own click.
    await new Promise((resolve) => setTimeout(resolve))
    if (isStoppedByRefusal(button)) return null
    if (isCopy) {
      copy(block.find("copied", button.dataset.copy)[0])
    } else {
      approvedButton = button
      button.click()
      approvedButton = null
    }
    return null
  }

  enqueue({block, message: actWithoutMessage})
}

export function listenForActions(block) {
  const on = (type, listener, options) => block.root.addEventListener(type, listener, options)

  on("pointerdown", ({target}) => {
    if (target.type === "range" && !target.disabled) heldSlider = target
  })
  on("keydown", ({target, repeat}) => {
    if (target.type === "range" && repeat) heldSlider = target
  })
  for (const type of ["pointerup", "pointercancel", "keyup"]) on(type, () => releaseSlider(block))
  on("focusout", ({target}) => {
    target.classList.remove("used")
    if (target === heldSlider) releaseSlider(block)
  })
  on("input", ({target}) => {
    target.classList.add("used") // which hides its tooltip
    if (target.type === "range") sendSlider(block, target)
  })
  on("change", ({target}) => {
    const {name} = target.dataset
    if (!name || target.type === "text") return
    if (target.type === "range") {
      releaseSlider(block)
    } else if (target.type === "file") {
      const answered = (error) => takeAnswer(block, target, error)
      if (beginAction(block, name)) upload(block, name, [...target.files], answered)
      target.value = ""
    } else {
      sendValue(block, target, target.type === "checkbox" ? target.checked : target.value)
    }
  })
  on(
    "click",
    (event) => {
      const button = event.target.closest("button")
      if (button?.dataset.name) press(block, button)
      else if (button?.matches("[data-copy], [data-local]")) pressLocal(block, button, event)
    },
    {capture: true},
  )
}
