// What all blocks of a window share: the style sheet, the messages at its foot, downloads and the clipboard.

export const sheet = new CSSStyleSheet()
const MOST_MESSAGES = 3

// In a shadow root, because the window may be a user's own app with styles of its own.
const messages = Object.assign(document.createElement("div"), {id: "messages", role: "status"})
{
  const host = document.body.appendChild(document.createElement("div"))
  host.style.position = "absolute"
  host.attachShadow({mode: "open"}).append(messages)
  host.shadowRoot.adoptedStyleSheets.push(sheet)
}

export function dismiss(selector) {
  for (const message of messages.querySelectorAll(selector)) message.remove()
}

/** Show a message, and return its element. A warning stays until it is dismissed; others give way to the next. */
export function notify(text, kind) {
  dismiss(".message:not(.warning)")
  if ([...messages.children].some((other) => other.firstChild.textContent === text)) return null
  if (messages.children.length === MOST_MESSAGES) messages.firstChild.remove()
  const message = Object.assign(document.createElement("p"), {className: `message ${kind}`})
  message.innerHTML = '<span></span><button type="button" aria-label="Dismiss">×</button>'
  message.firstChild.textContent = text
  message.lastChild.onclick = () => message.remove()
  messages.append(message)
  if (kind === "info") setTimeout(() => message.remove(), 6000)
  return message
}

export function notifyDisconnected() {
  notify("That was not done, because the connection to the server is lost.", "error")
}

export function save(name, content) {
  const link = Object.assign(document.createElement("a"), {download: name})
  link.href = URL.createObjectURL(new Blob([content]))
  link.click()
  setTimeout(() => URL.revokeObjectURL(link.href), 60000)
  dismiss(".busy, .info")
}

export async function copy(field) {
  if (!field.value) return notify("There is nothing to copy yet. Close this menu, and open it again.", "error")
  field.select()
  // A page that is served over plain http, as in a classroom, has no navigator.clipboard.
  const copied = await navigator.clipboard?.writeText(field.value).then(() => true, () => false)
  if (copied || document.execCommand("copy")) notify("Copied.", "info")
  else notify("The text is selected: copy it with Ctrl+C.", "info")
}
