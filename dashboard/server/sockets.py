"""Makes a page's WebSocket send each message at once, and in one piece."""

import asyncio
from contextlib import suppress

from bokeh.protocol.message import Message
from bokeh.server.views.ws import WSHandler
from panel.io.document import dispatch_tornado
from tornado.websocket import WebSocketClosedError


def send_without_delay(socket: WSHandler) -> None:
    """Set up a page's socket so that no message waits, either in TCP or in Panel.

    Bokeh writes a message frame by frame, and locks the socket meanwhile. Panel 1.9 then puts the page's
    changes aside, and can forget the last of them until the page next changes. A finished fit would then
    never show. If all frames are written together, no lock is needed, and nothing is put aside.
    """

    async def send_message(message: Message) -> None:
        with suppress(WebSocketClosedError):
            await asyncio.gather(*dispatch_tornado(socket.connection, msg=message))

    socket.send_message = send_message
    socket.set_nodelay(True)  # A redraw is many small frames, and TCP would hold the last back for 40 ms.
