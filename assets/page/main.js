// Ties the other modules to the top bar's block, through which they reach the server, and to the page's buttons.

import {Address} from "./address.js"
import * as connection from "./connection.js"
import {startRestoring} from "./screen.js"
import * as storage from "./storage.js"

const flags = document.documentElement.dataset
let bar // the top bar's block, once it is drawn
let address
let isSaveDue = false

const warn = (text) => bar.notify(text, "warning")
const greet = () => bar.outbox.upload("restore", [storage.greeting()])

/** Ask the server for a scenario file. Without a connection, make one from storage, which may hold less. */
function save() {
  isSaveDue = !connection.isLost()
  if (isSaveDue) {
    bar.outbox.send({name: "save", value: ""})
    connection.ping()
    return
  }
  bar.save("scenario.json", storage.scenarioFile())
  const whose = flags.exported ? ` Its scenario is the sidebar’s, and not ${flags.exported}.` : ""
  bar.notify(`Saved without the server, from what this tab keeps.${whose}`, whose ? "warning" : "info")
}

const actions = {
  save,
  forget: storage.forget,
  retry: () => connection.retry(),
  drawer: (button) => (button.ariaExpanded = String(button.ariaExpanded !== "true")),
  skip: () => document.querySelector("main").focus(),
}

function onClick(event) {
  const control = event.target.closest("[data-local]")
  if (!control) return
  event.preventDefault()
  control.closest("[popover]")?.hidePopover()
  actions[control.dataset.local](control)
}

function onReady() {
  const wasForgotten = history.state?.forgotten
  flags.ready = ""
  storage.remember({failedStarts: 0, forgotten: false})
  storage.adoptEntries(warn)
  address.show()
  startRestoring()
  if (wasForgotten) bar.notify("Everything is forgotten: pins, data, fit, ranges and progress.", "info")
}

function onMessage(message) {
  connection.hear()
  if (message.keep) storage.keep(message, warn)
  if (message.done === "save") isSaveDue = false
  if (message.done === "restore" && message.error) setTimeout(greet, connection.jittered(connection.WAIT_WHEN_FULL))
  // The address that goes with these messages may follow them in the same patch.
  if (message.ready) queueMicrotask(onReady)
  if (message.done === "travel") queueMicrotask(() => address.arrive())
}

function onConnectionChanged(isConnected) {
  bar.setConnected(isConnected)
  if (!isConnected && isSaveDue) save()
}

function connect() {
  address = new Address(bar)
  bar.root.addEventListener("click", onClick)
  bar.model.on("msg:custom", onMessage)
  bar.view.model.document.on_event("connection_lost", () => connection.lose({closed: true}))
  connection.watch({ping: () => bar.model.send_msg({ping: true}), changed: onConnectionChanged})
  greet()
}

document.addEventListener("click", onClick)
// Panel may draw the block again, and then forgets who watched its properties.
addEventListener("wakecore-bar", ({detail}) => {
  bar ??= detail
  if (!address) connect()
  detail.model.on("page", () => address.showPage())
  address.showPage()
})
if (storage.isReturning) flags.returning = ""
