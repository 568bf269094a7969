// Files go to the server in pieces, so that none meets the limit on the size of a message.

import {notify} from "./messages.js"
import {enqueue} from "./queue.js"

const PIECE_BYTES = 768 * 1024
const newestUploads = new WeakMap() // block → the pieces that it has yet to send

/** `answered` is called with the server's error text, or with "" once all files have been accepted. */
export function upload(block, name, files, answered) {
  const pieces = piecesOf(files)
  newestUploads.set(block, pieces)

  async function message() {
    if (newestUploads.get(block) !== pieces) return null
    const {blob, ...piece} = pieces.shift()
    try {
      return {name, ...piece, chunk: await base64(blob)}
    } catch {
      notify("The browser could not read that file.", "error")
      return null
    }
  }

  // Each piece joins the end of the queue, so that the controls keep working during a long upload.
  function sendNext(error) {
    if (error || !pieces.length) answered(error)
    else enqueue({block, name, message, answered: sendNext})
  }

  if (pieces.length) sendNext("")
}

function piecesOf(files) {
  const size = files.reduce((total, file) => total + file.size, 0)
  const pieces = files.flatMap((file) =>
    Array.from({length: Math.max(1, Math.ceil(file.size / PIECE_BYTES))}, (_, index) => ({
      file: index === 0 ? file.name : null,
      blob: file.slice(index * PIECE_BYTES, (index + 1) * PIECE_BYTES),
    })),
  )
  return pieces.map((piece, index) => ({...piece, size, first: index === 0, last: index === pieces.length - 1}))
}

async function base64(blob) {
  const reader = new FileReader()
  await new Promise((resolve, reject) => {
    Object.assign(reader, {onload: resolve, onerror: reject}).readAsDataURL(blob)
  })
  return reader.result.split("base64,")[1] ?? ""
}
