// Shows the page that the server has opened, keeps the address bar up to date, and follows Back and Forward.

import {changePlace, repaintPlots} from "./screen.js"
import {isForgotten, visit, writeOwn} from "./storage.js"

// Browsers limit how often the address may change.
const MOST_CHANGES = 30
const CHANGES_WITHIN = 10000
const RETRY_WAIT = 350

const flags = document.documentElement.dataset

export class Address {
  #bar
  #place // the open page, or lesson
  #pendingMoves = 0 // presses of Back or Forward that the server has yet to follow
  #changeTimes = []
  #retryTimer

  constructor(bar) {
    this.#bar = bar
    addEventListener("popstate", () => {
      this.#pendingMoves += 1
      bar.outbox.send({name: "travel", value: location.search.slice(1)})
    })
  }

  /** Call this when the server has followed Back or Forward. */
  arrive() {
    this.#pendingMoves -= 1
    this.show()
  }

  showPage() {
    const {query, lesson, ...attributes} = this.#bar.model.page
    const [theme, previous] = [flags.theme, this.#place]
    function setFlags() {
      for (const [name, value] of Object.entries(attributes)) if (flags[name] !== value) flags[name] = value
    }
    this.#place = attributes.page === "learn" ? `learn/${lesson}` : attributes.page
    if (this.#place === previous) setFlags()
    else changePlace(this.#place, setFlags)
    if (flags.theme !== theme) repaintPlots()
    this.show(previous !== undefined && this.#place !== previous)
    const label = document.getElementById(flags.page).ariaLabel
    document.title = `${[this.#place.split("/")[1], label].filter(Boolean).join(" · ")} · wakecore`
  }

  show(isNewEntry = false) {
    const {query} = this.#bar.model.page
    const path = location.pathname + (query && `?${query}`)
    this.#bar.root.querySelector('[data-copied="link"]').value = location.origin + path
    clearTimeout(this.#retryTimer)
    // Until the stored work is restored, the address must keep the query that this work belongs to.
    if (this.#pendingMoves > 0 || flags.ready === undefined || isForgotten) return
    if (!isNewEntry && performance.now() - this.#changeTimes.at(-MOST_CHANGES) < CHANGES_WITHIN) {
      this.#retryTimer = setTimeout(() => this.show(), RETRY_WAIT)
    } else if (isNewEntry || query !== location.search.slice(1) || history.state?.visit !== visit) {
      this.#changeTimes = [...this.#changeTimes, performance.now()].slice(-MOST_CHANGES)
      history[isNewEntry ? "pushState" : "replaceState"]({visit}, "", path)
    }
    writeOwn("visit", {id: visit, query: location.search})
  }
}
