// What belongs to the whole window: messages, downloads, the clipboard, the theme and the address.

function sentence(text) {
  // A parameter's or a file's name keeps its case.
  const opened = /^(cannot|unknown|there|that|the|at|a|an|no|it|give)\s/.test(text)
  return (opened ? text[0].toUpperCase() + text.slice(1) : text) + (/[.?!]$/.test(text) ? "" : ".")
}

function tell(text, kind) {
  const messages = document.getElementById("messages")
  const message = document.getElementById("message").content.firstElementChild.cloneNode(true)
  message.classList.add(kind)
  message.querySelector("span").textContent = sentence(text)
  message.querySelector("button").onclick = () => message.remove()
  messages.replaceChildren(message)
  if (kind === "info") setTimeout(() => message.remove(), 6000)
}

function save(name, content) {
  const link = Object.assign(document.createElement("a"), {download: name})
  link.href = URL.createObjectURL(new Blob([content]))
  link.click()
  setTimeout(() => URL.revokeObjectURL(link.href), 60000)
}

async function copy(field) {
  field.select()
  // A classroom's plain http has no clipboard interface.
  const copied = await navigator.clipboard?.writeText(field.value).then(() => true, () => false)
  if (copied || document.execCommand("copy")) tell("Copied.", "info")
  else tell("The text is selected: copy it with Ctrl+C.", "info")
}

function repaintPlots() {
  for (const view of Bokeh.index.all_views()) {
    if (view.repainted) view.request_repaint()
  }
}
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", repaintPlots)

function reveal(element) {
  if (!element?.isConnected) return
  // The text under it may come in the same update.
  requestAnimationFrame(() => {
    element.focus({preventScroll: true})
    element.scrollIntoView({block: "start", behavior: "smooth"})
  })
}

const scrolled = new Map()
let openPlace

/** Each page, and each lesson, keeps its own position. */
function goTo(next, show) {
  const main = document.querySelector("main")
  const moving = next !== openPlace
  if (moving) scrolled.set(openPlace, main.scrollTop)
  show()
  if (moving) main.scrollTop = scrolled.get((openPlace = next)) ?? 0
}

function showOnPage({query, warning, lesson, ...attributes}) {
  const {dataset} = document.documentElement
  const theme = dataset.theme
  goTo(attributes.page === "learn" ? `learn/${lesson}` : attributes.page, () => {
    for (const [name, value] of Object.entries(attributes)) {
      if (dataset[name] !== value) dataset[name] = value
    }
  })
  if (dataset.theme !== theme) repaintPlots()
  if (query !== undefined && query !== location.search.slice(1)) {
    history.replaceState(null, "", location.pathname + (query && "?" + query))
  }
}
