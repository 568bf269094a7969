// The browser's half of dashboard/widgets/block.py: HTML with controls, and parts that the server fills.
//
// A Block knows nothing of Panel. Its owner (see panel.js) gives it a function that posts a message, and calls
// `update` and `receive` with what comes back. Each posted message must be answered by {done: name, error: text}.

import {isDragging, isHeld, listenForActions} from "./actions.js"
import {clearErrors, clearOutdatedRefusals, errorOf} from "./errors.js"
import {notify, save} from "./messages.js"
import {patch} from "./patch.js"
import {advance, isPending} from "./queue.js"
import {scrollToTop} from "./scrolling.js"
import {isBeingEdited, isTyping, listenForTyping} from "./typing.js"
import {showValue} from "./values.js"
import {Worksheet} from "./worksheet.js"

const CLICKABLE = "button, summary, a, .button, .check, .segmented"

const undrawn = new Set() // the blocks that have changed since they were last drawn
let isClicking = false
let hasClicked = false

export class Block {
  parts = {}
  values = {}
  disabled = {}
  busy = false
  root = Object.assign(document.createElement("div"), {className: "block"})
  #post
  #answer = null // resolves the promise of the message that is under way
  #isRemoved = false
  #shownHtml = new WeakMap()
  #worksheet = null // of a block that holds a lesson

  constructor(html, post) {
    this.#post = post
    this.root.innerHTML = html
    this.root.addEventListener("pointerdown", ({target, button}) => {
      if (button === 0 && target.closest(CLICKABLE)) isClicking = true
    })
    this.root.addEventListener("click", () => (hasClicked = true))
    listenForTyping(this)
    listenForActions(this)
    const lesson = this.root.querySelector("[data-worksheet]")
    if (lesson) this.#worksheet = new Worksheet(this, lesson)
    reveal(this.root.querySelector("[data-reveal]"))
  }

  /** The elements whose data attribute has this value: find("part", "status"). */
  find(attribute, value) {
    return [...this.root.querySelectorAll(`[data-${attribute}="${CSS.escape(value)}"]`)]
  }

  /** Take new `parts`, `values`, `disabled` or `busy` from the server. */
  update(changes) {
    Object.assign(this, changes)
    this.drawSoon()
    queueMicrotask(advance) // a press may have waited for `busy` to end
  }

  /** Take a message from the server. */
  receive(message) {
    if (message.download) save(message.download, message.content)
    if (message.notify) notify(message.notify, message.kind)
    if ("done" in message) this.#answer?.(message)
  }

  /** Post a message. The promise gives the answer, or null if none can come. */
  ask(message) {
    if (this.#isRemoved) return null
    return new Promise((resolve) => {
      this.#answer = resolve
      this.#post(message)
    })
  }

  /** Stop waiting for the answer to the message that is under way. */
  giveUp() {
    this.#answer?.(null)
  }

  remove() {
    this.#isRemoved = true
    this.update({busy: false})
    this.giveUp()
    clearErrors(({block}) => block === this)
  }

  /** Draw once all changes of the present update have arrived. */
  drawSoon() {
    undrawn.add(this)
    queueMicrotask(drawChanged)
  }

  draw() {
    // Nothing may move between mouse down and up, or the click would miss its button.
    if (isClicking) {
      undrawn.add(this)
      return
    }
    this.#drawParts(this.root)
    this.#worksheet?.draw()
    clearOutdatedRefusals(this, isBeingEdited)
    undrawn.delete(this)
    for (const control of this.root.querySelectorAll("[data-name]")) this.#drawControl(control)
    for (const place of this.root.querySelectorAll("[data-error], [data-reason]")) {
      const {error, reason} = place.dataset
      const text = (error ? errorOf(this, error)?.text : this.disabled[reason]) ?? ""
      if (place.textContent !== text) place.textContent = text
    }
  }

  #drawParts(parent) {
    for (const place of parent.querySelectorAll("[data-part]")) {
      const html = this.parts[place.dataset.part]
      if (html === undefined || html === this.#shownHtml.get(place)) continue
      this.#shownHtml.set(place, html)
      const wasRevealed = place.querySelector("[data-reveal]")
      patch(place, html)
      this.#drawParts(place)
      if (!wasRevealed) reveal(place.querySelector("[data-reveal]"))
    }
  }

  #drawControl(control) {
    const {name} = control.dataset
    const reason = this.disabled[name]
    if (control.tagName === "BUTTON") {
      // A really disabled button would swallow the click that commits the text which enables it.
      setAttribute(control, "aria-disabled", reason === undefined ? null : "true")
      if (reason || control.hasReasonAsTitle) setAttribute(control, "title", reason)
      control.hasReasonAsTitle = Boolean(reason)
    } else {
      control.toggleAttribute("disabled", reason !== undefined)
    }

    const error = errorOf(this, name)
    const isRefused = error?.box === control
    setAttribute(control, "aria-invalid", isRefused ? "true" : null)
    const belongsToUser = isRefused || isBeingEdited(control) || isHeld(control) || isPending(this, name)
    if (control.dataset.submits) setAttribute(control, "placeholder", this.values[name] ?? control.placeholder)
    else if (!belongsToUser && name in this.values) showValue(control, this.values[name])
  }
}

function setAttribute(element, name, value) {
  if (value === null || value === undefined) element.removeAttribute(name)
  else if (element.getAttribute(name) !== value) element.setAttribute(name, value)
}

function drawChanged() {
  for (const block of [...undrawn]) block.draw()
}

/** Lead the user to what their click has brought, unless they have since turned to another control. */
function reveal(element) {
  if (!element || !hasClicked) return
  // The text under it may come in the same update.
  requestAnimationFrame(() => {
    if (isTyping() || isDragging() || isClicking) return
    element.focus({preventScroll: true})
    scrollToTop(element)
  })
}

function endClick() {
  if (!isClicking) return
  // In a later task, since the click follows the release of the pointer.
  setTimeout(() => {
    isClicking = false
    drawChanged()
  })
}

for (const type of ["pointerup", "pointercancel", "contextmenu"]) addEventListener(type, endClick, {capture: true})
addEventListener("blur", endClick)
