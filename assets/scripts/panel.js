// Connects a Block to its Panel component, and so to the server. No other module knows how messages travel.

import {Block} from "./block.js"
import {setError} from "./errors.js"
import {save, sheet, notify, notifyDisconnected} from "./messages.js"
import {listenToPlot} from "./plots.js"
import {enqueue, isIdle, setConnected} from "./queue.js"
import {upload} from "./uploads.js"

const SERVER_STATE = ["parts", "values", "disabled", "busy"]
const blocks = new Map() // by view. Panel may render a view again, and its block then stays as it is.
const watchedDocuments = new WeakSet()

export function render({model, view}) {
  if (!sheet.cssRules.length) sheet.replaceSync(model.sheet)
  if (!view.shadow_el.adoptedStyleSheets.includes(sheet)) view.shadow_el.adoptedStyleSheets.push(sheet)
  const block = blocks.get(view) ?? newBlock(model, view)

  for (const name of SERVER_STATE) {
    const take = () => block.update({[name]: model[name]})
    model.on(name, take)
    take()
  }
  block.draw()
  fillSlots(block, model)
  view.on_child_render("slotted", () => {
    fillSlots(block, model)
    view.render_children()
  })
  if (model.page.query !== undefined) announceTopBar(block, model, view)
  return block.root
}

function newBlock(model, view) {
  const page = view.model.document
  // Panel drops the answer to whatever it hears before the page has loaded.
  const loaded = new Promise((resolve) => (page.is_idle ? resolve() : page.idle.connect(resolve)))
  const block = new Block(model.html, (message) => loaded.then(() => view.model.document && model.send_msg(message)))
  blocks.set(view, block)
  model.on("msg:custom", (message) => block.receive(message))
  view.removed.connect(() => {
    blocks.delete(view)
    block.remove()
  })
  view.isIdle = isIdle // for programs that drive the page

  for (const [family, bytes] of Object.entries(model.fonts)) document.fonts.add(new FontFace(family, bytes))
  for (const child of model.slotted) if (child.toolbar) listenToPlot(block, child)
  watchConnection(page)
  return block
}

function fillSlots(block, model) {
  model.get_child("slotted").forEach((child, index) => {
    const [slot] = block.find("slot", model.slot_names[index])
    if (child.parentNode !== slot) slot.replaceChildren(child)
  })
}

function watchConnection(page) {
  if (watchedDocuments.has(page)) return
  watchedDocuments.add(page)
  page.on_event("connection_lost", () => {
    setConnected(false)
    if (!isIdle()) notifyDisconnected()
  })
  page.on_event("client_reconnected", () => {
    for (const block of blocks.values()) block.giveUp()
    setConnected(true)
  })
}

/** The page's own scripts (assets/page) talk to the server through the top bar's block. */
function announceTopBar(block, model, view) {
  const answerTo = (name) => (error) => setError(block, name, error)
  const outbox = {
    send: (message) => enqueue({block, name: message.name, message: () => message, answered: answerTo(message.name)}),
    upload: (name, files) => upload(block, name, files, answerTo(name)),
  }
  const detail = {model, view, root: block.root, outbox, notify, save, setConnected}
  dispatchEvent(new CustomEvent("wakecore-bar", {detail}))
}
