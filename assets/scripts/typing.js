// Text boxes. Typed text is committed (sent to the server) by Enter, by leaving the box, or by any other action.

import {clearError, clearPastErrors, errorOf, refusals, refusalsOnScreen, setError} from "./errors.js"
import {notifyDisconnected} from "./messages.js"
import {isPatching} from "./patch.js"
import {enqueue, enqueueFirst, isConnected, isPending} from "./queue.js"
import {boxText} from "./values.js"

const uncommitted = new Map() // box → block, in the order of typing
let active = null // {block, box} of the box with the focus, until the user turns to another control

export const isTyping = () => Boolean(active?.box.isConnected)
export const isBeingEdited = (box) => box === active?.box || uncommitted.has(box)

/** Commit all typed text, because the user has turned to another control. */
export function finishTyping() {
  active?.block.drawSoon()
  active = null
  for (const box of [...uncommitted.keys()]) commit(box)
}

/** A text may have been refused because of another value, so try it again when a value has changed. */
export function retryRefused(except) {
  const waiting = refusalsOnScreen().filter(
    ({block, name, box}) => box !== except && !uncommitted.has(box) && !isPending(block, name),
  )
  enqueueFirst(...waiting.map(({block, box}) => commitRequest(block, box, {isRetry: true})))
}

/** Put back the value in use in each box that shows a refused text, unless the user is correcting it. */
export function discardRefused() {
  for (const {block, box} of refusals()) {
    if (!uncommitted.has(box) && !isPending(block, box.dataset.name)) revert(block, box)
  }
}

function commit(box) {
  if (!uncommitted.has(box)) return
  if (!isConnected()) return notifyDisconnected()
  const block = uncommitted.get(box)
  uncommitted.delete(box)
  clearPastErrors(block, box.dataset.name)
  if (box.isConnected) enqueue(commitRequest(block, box))
}

function commitRequest(block, box, {isRetry = false} = {}) {
  const {name} = box.dataset
  const value = box.value.trim()
  function answered(error) {
    if (!isRetry || error !== errorOf(block, name)?.text) setError(block, name, error, box)
    if (!error && !isRetry) retryRefused(box)
  }
  return {block, name, message: () => ({name, value}), answered}
}

function revert(block, box) {
  uncommitted.delete(box)
  clearError(block, box.dataset.name)
  box.value = box.dataset.submits ? "" : boxText(block.values[box.dataset.name])
}

export function listenForTyping(block) {
  function on(type, listener) {
    block.root.addEventListener(type, (event) => {
      const box = event.target
      if (box.type === "text" && box.dataset.name && !isPatching()) listener(box, event)
    })
  }

  on("focusin", (box) => {
    active = {block, box}
    if (box.dataset.submits) box.select()
  })
  on("input", (box) => {
    active = {block, box}
    if (box.dataset.submits) clearError(block, box.dataset.submits)
    else uncommitted.set(box, block)
  })
  on("keydown", (box, {key, isComposing}) => {
    if (isComposing) return
    if (key === "Escape") revert(block, box)
    if (key !== "Enter") return
    if (box.dataset.submits) return block.find("name", box.dataset.submits)[0].click()
    // The value in use may have changed while the box had the focus. Enter means the one that it shows.
    const {name} = box.dataset
    if (!isPending(block, name) && box.value !== boxText(block.values[name])) uncommitted.set(box, block)
    commit(box)
  })
  on("focusout", (box) => {
    // When only the window loses the focus, the box stays the active element, and the user may type on.
    if (box.getRootNode().activeElement !== box) finishTyping()
  })
}
