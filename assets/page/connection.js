// Notices a lost connection, waits until a server answers, and then loads the page again with all that is kept.

import {carryUnkept, remember} from "./storage.js"

const PING_EVERY = 15000
const SILENCE = 12000 // after a ping, until the connection counts as lost; after a sleep it never closes
const RETRY_TIMEOUT = 6000
const FIRST_WAIT = 600
const LONGEST_WAIT = 3000
const START_WAIT = 90000
export const WAIT_WHEN_FULL = 7000

const flags = document.documentElement.dataset
const failedStarts = Number(history.state?.failedStarts) || 0
let server = null // {ping(), changed(isConnected)}, once the page has reached one
let isClosed = false
let silence, nextRetry

/** Vary a wait at random, so that a whole class does not come back in the same instant. */
export const jittered = (milliseconds) => milliseconds * (0.5 + Math.random())
export const isLost = () => flags.lost !== undefined

export function watch(reached) {
  server = reached
  hear()
}

/** Call this at every message from the server. */
export function hear() {
  silence = clearTimeout(silence)
  if (isClosed || !isLost()) return
  clearTimeout(nextRetry)
  showLost(false)
}

export function lose({closed}) {
  isClosed ||= closed
  if (isLost()) return
  showLost(true)
  // A server that gives out pages but no connections must not be asked in a tight loop.
  retryAfter(flags.ready === undefined ? Math.min(FIRST_WAIT * 3 ** failedStarts, START_WAIT) : FIRST_WAIT)
}

/** Check the connection now. */
export function ping() {
  if (isLost()) return retryAfter(FIRST_WAIT)
  if (flags.ready === undefined || silence) return
  silence = setTimeout(lose, SILENCE, {closed: false})
  server.ping()
}

/** Reload if a server answers at the page's own address, which works through any proxy and path prefix. */
export async function retry(waited = FIRST_WAIT) {
  const answer = await fetch(location.href, {cache: "no-store", signal: AbortSignal.timeout(RETRY_TIMEOUT)}).catch(() => null)
  if (!isLost()) return
  if (answer?.ok) return reload()
  flags.lost = answer?.status === 503 ? "full" : ""
  retryAfter(flags.lost ? WAIT_WHEN_FULL : Math.min(1.5 * waited, LONGEST_WAIT))
}

function retryAfter(wait) {
  clearTimeout(nextRetry)
  nextRetry = setTimeout(retry, jittered(wait), wait)
}

function showLost(lost) {
  if (lost) flags.lost = ""
  else delete flags.lost
  document.querySelector("aside").inert = lost
  server?.changed(!lost)
}

function reload() {
  remember({failedStarts: flags.ready === undefined ? failedStarts + 1 : 0})
  carryUnkept()
  location.reload()
}

setInterval(() => isLost() || ping(), PING_EVERY)
addEventListener("online", ping)
document.addEventListener("visibilitychange", () => document.hidden || ping())
// A page that Back restores from memory has no connection any more.
addEventListener("pageshow", ({persisted}) => persisted && reload())
// Bokeh reports a failure to connect only as a rejected promise.
addEventListener("unhandledrejection", () => window.Bokeh?.documents.length || lose({closed: true}))
setTimeout(() => server || lose({closed: false}), START_WAIT)
