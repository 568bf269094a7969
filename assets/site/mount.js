// Puts a Block on a static page, where a function in the browser answers its messages in place of a server.

import {Block} from "./block.js"
import {sheet, notify} from "./messages.js"

const NEEDS_SERVER = "That needs the live dashboard, which this saved page cannot open. Run wakecore-dashboard to use it."

/** Return a Block, with the element that holds it as `host`. `handle(message, block)` throws to refuse. */
export function mount(html, handle) {
  const block = new Block(html, async (message) => {
    let error = ""
    try {
      await handle(message, block)
    } catch (refusal) {
      error = refusal.message
    }
    block.receive({done: message.name, error})
  })
  // A shadow root for each block, as Panel gives it, so that the same style sheet has the same effect.
  block.host = document.createElement("div")
  block.host.attachShadow({mode: "open"}).append(block.root)
  block.host.shadowRoot.adoptedStyleSheets.push(sheet)
  disableLiveOnly(block)
  return block
}

function disableLiveOnly(block) {
  for (const control of block.root.querySelectorAll('[data-live-only], a[href^="?"]')) {
    control.classList.remove("primary")
    control.removeAttribute("data-name")
    control.removeAttribute("href")
    control.style.whiteSpace = "normal"
    control.append(" (live dashboard only)")
    Object.assign(control, {ariaDisabled: "true", title: NEEDS_SERVER, onclick: () => notify(NEEDS_SERVER, "info")})
  }
}
