// The one queue through which all blocks of a page reach the server. One request is under way at a time, so
// the server hears of the user's actions in the order in which they happened.
//
// A request has these fields:
//   block, name   the control that it concerns
//   control       optional: that control's element, by which a repeated action is recognised
//   message()     gives the message to send, or null to send none. It is called when the request's turn comes.
//   answered(e)   optional: is called with the server's error text, which is "" after a success
//   isReady()     optional: while this is false, later requests overtake this one

const waiting = []
let current = null
let connected = true

export const isConnected = () => connected
export const isIdle = () => current === null && waiting.length === 0
export const newestRequest = () => waiting.at(-1) ?? current

/** Whether the server has yet to answer something that the user did with this control. */
export function isPending(block, name) {
  return [current, ...waiting].some((request) => request?.block === block && request.name === name)
}

export function enqueue(request) {
  waiting.push(request)
  advance()
}

export function enqueueFirst(...requests) {
  waiting.unshift(...requests)
  advance()
}

/** Take back a request, unless it is already under way. */
export function withdraw(request) {
  if (waiting.includes(request)) waiting.splice(waiting.indexOf(request), 1)
}

export function setConnected(value) {
  connected = value
  advance()
}

/** Start the next request that is ready, unless one is under way. */
export async function advance() {
  if (current || !connected) return
  const request = waiting.find((each) => each.isReady?.() ?? true)
  if (!request) return
  withdraw(request)
  current = request
  try {
    const message = await request.message()
    const answer = message && (await request.block.ask(message))
    if (answer) request.answered?.(answer.error)
  } finally {
    current = null
    request.block.drawSoon()
    advance()
  }
}
