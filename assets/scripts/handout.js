// Prints the open lesson as a handout, in place of the page. The browser's own Print gives the one without answers.

let worksheet = null
let withAnswers = false
let printed = [] // the elements that stand on the page while it is printed

// The page's own layout fills one window, and would cut the handout off after its first sheet.
const PAGE_STYLE = `
  @page { margin: 18mm 20mm; }
  @media screen { #handout { display: none; } }
  @media print {
    html, body { display: block !important; height: auto !important; overflow: visible !important; background: #fff !important; color-scheme: light !important; }
    body > :not(#handout) { display: none !important; }
  }`

export function offerHandout(element) {
  worksheet = element
}

export function printHandout(answers) {
  withAnswers = answers
  print()
}

function removeHandout() {
  for (const element of printed) element.remove()
  printed = []
}

addEventListener("beforeprint", () => {
  removeHandout()
  if (!worksheet?.isConnected || !worksheet.checkVisibility()) return
  const host = Object.assign(document.createElement("div"), {id: "handout"})
  const content = document.importNode(worksheet.querySelector("template").content, true)
  for (const other of content.querySelectorAll(withAnswers ? ".unanswered" : ".key")) other.remove()
  host.attachShadow({mode: "open"}).append(content)
  printed = [host, Object.assign(document.createElement("style"), {textContent: PAGE_STYLE})]
  document.body.append(...printed)
})

addEventListener("afterprint", () => {
  removeHandout()
  withAnswers = false
})
