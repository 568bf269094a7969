// Notices a lost connection, waits until a server answers, and then loads the page again with all that is kept.

const PING_EVERY = 15000
const SILENCE = 12000 // after a ping; a connection that a sleeping laptop left behind never closes
const KNOCK_WAIT = 6000
const FIRST_WAIT = 600
const LONGEST_WAIT = 3000
const WAIT_WHEN_FULL = 7000
const START_WAIT = 90000

let isClosed = false
let silence, retry
let failedStarts = Number(history.state?.failedStarts) || 0

/** Spread out, so that a room does not come back in the same instant. */
const jittered = (milliseconds) => milliseconds * (0.5 + Math.random())

function showLost(lost) {
  if (lost) page.lost = ""
  else delete page.lost
  document.querySelector("aside").inert = lost
  bar?.setConnected(!lost)
}

function lose({closed}) {
  isClosed ||= closed
  if (page.lost !== undefined) return
  showLost(true)
  // A server that gives out pages but no connections must not be asked in a tight loop.
  knockAfter(Math.min(FIRST_WAIT * 3 ** failedStarts, START_WAIT))
}

function knockAfter(wait) {
  clearTimeout(retry)
  retry = setTimeout(knock, jittered(wait), wait)
}

/** The page's own address leads through any proxy and path prefix, to whichever server is there now. */
async function knock(waited = FIRST_WAIT) {
  const answer = await fetch(location.href, {cache: "no-store", signal: AbortSignal.timeout(KNOCK_WAIT)}).catch(() => null)
  if (page.lost === undefined) return
  if (answer?.ok) return comeBack()
  page.lost = answer?.status === 503 ? "full" : ""
  knockAfter(page.lost ? WAIT_WHEN_FULL : Math.min(1.5 * waited, LONGEST_WAIT))
}

function comeBack() {
  remember({failedStarts: page.ready === undefined ? failedStarts + 1 : 0})
  carryUnkept()
  location.reload()
}

function ping() {
  if (page.lost !== undefined) return knockAfter(FIRST_WAIT)
  if (page.ready === undefined || silence) return
  silence = setTimeout(lose, SILENCE, {closed: false})
  bar.model.send_msg({ping: true})
}

function hear() {
  silence = clearTimeout(silence)
  if (isClosed) return
  clearTimeout(retry)
  showLost(false)
}

setInterval(() => page.lost === undefined && ping(), PING_EVERY)
addEventListener("online", ping)
document.addEventListener("visibilitychange", () => document.hidden || ping())
// A page that the browser had put aside has no connection any more.
addEventListener("pageshow", ({persisted}) => persisted && comeBack())
// This is how Bokeh fails to connect.
addEventListener("unhandledrejection", () => window.Bokeh?.documents.length || lose({closed: true}))
setTimeout(() => bar || lose({closed: false}), START_WAIT)
