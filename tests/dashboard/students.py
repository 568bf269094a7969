"""A student who speaks Bokeh's protocol as the page does, but draws nothing, and so costs little."""

import asyncio
import json
import re
import time
from base64 import b64encode
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from urllib.error import HTTPError
from urllib.request import Request, urlopen

from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import websocket_connect

PATIENCE = {"connect_timeout": 120, "request_timeout": 120}
SILENT_SECONDS = 90
_KEEP = '["keep",'


def acted(coroutine):
    """In a thread of its own, since Playwright may have left a loop running in this one."""
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(asyncio.run, asyncio.wait_for(coroutine, 240)).result()


def answer(url, **headers):
    """The status and the text of a GET."""
    try:
        page = urlopen(Request(url, headers=headers), timeout=120)
    except HTTPError as refusal:
        page = refusal
    with page:
        return page.status, page.read().decode()


class Student:
    def __init__(self, url, query=""):
        self.url, self.query, self.numbers = url, query, count()
        self.kept, self.last_sent = {}, "nothing"

    async def open(self):
        """Through to the pulled document."""
        return await self.connect(await self.token())

    async def token(self):
        page = await AsyncHTTPClient(max_clients=500).fetch(f"{self.url}?{self.query}", **PATIENCE)
        return re.search(r'"token":"(.*?)"', page.body.decode())[1]

    async def connect(self, token, **headers):
        address = self.url.replace("http", "ws", 1).rstrip("/") + "/ws"
        request = HTTPRequest(address, headers=headers, **PATIENCE)
        self.socket = await websocket_connect(request, subprotocols=["bokeh", token])
        self.socket.protocol.set_nodelay(True)  # as browsers do
        await self.receive()
        await self.send("PULL-DOC-REQ", {})
        self.document = await self.receive()
        roots = json.loads(self.document)["doc"]["roots"]
        self.roots = {root["attributes"].get("name"): root["id"] for root in roots}
        await self.send_event("document_ready", [])
        while await self.receive() != "{}":  # the receipt
            pass
        return self

    async def greet(self):
        """What a browser does once it has drawn the page: it hands over the work that it has kept."""
        kept = json.dumps({"returning": bool(self.kept), "entries": self.kept}).encode()
        chunk = b64encode(kept).decode()
        await self.ask(
            "toolbar", name="restore", file="kept", chunk=chunk, size=len(kept), first=True, last=True
        )
        return self

    async def move(self, name, value):
        """The seconds until the whole answer, with its plots, has arrived."""
        start = time.perf_counter()
        if '"image"' not in await self.ask("sidebar", name=name, value=value):
            raise RuntimeError(f"{name}={value} was not drawn")
        return time.perf_counter() - start

    async def ask(self, block, **message):
        data = {"type": "map", "entries": list(message.items())}
        await self.send_event("data_event", [["model", {"id": self.roots[block]}], ["data", data]])
        while '"done"' not in (reply := await self.receive()):
            pass
        if '["error",""]' not in reply:
            raise RuntimeError(f"{message['name']} failed: {reply[-300:]}")
        if (start := reply.find(_KEEP)) >= 0:
            self.kept |= dict(json.JSONDecoder().raw_decode(reply, start + len(_KEEP))[0]["entries"])
        return reply

    async def leave(self):
        self.socket.close()
        async with asyncio.timeout(SILENT_SECONDS):
            while await self.socket.read_message() is not None:
                pass
        await asyncio.sleep(0.05)  # the server answers the goodbye first, and then frees the place

    async def send_event(self, name, entries):
        event = {"type": "event", "name": name, "values": {"type": "map", "entries": entries}}
        await self.send(
            "PATCH-DOC", {"events": [{"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": event}]}
        )

    async def send(self, kind, content):
        self.last_sent = f"{kind} {str(content)[-200:]}"
        for piece in ({"msgid": str(next(self.numbers)), "msgtype": kind}, {}, content):
            await self.socket.write_message(json.dumps(piece))

    async def receive(self):
        """Return the next message's content. Raises TimeoutError if the server stays silent."""
        try:
            async with asyncio.timeout(SILENT_SECONDS):
                header, _, content = [await self._frame() for _ in range(3)]
                for _ in range(2 * json.loads(header).get("num_buffers", 0)):
                    await self._frame()
        except TimeoutError:
            raise TimeoutError(f"no message for {SILENT_SECONDS} s. {self.describe()}") from None
        return content

    def describe(self):
        return f"The page ?{self.query} last sent {self.last_sent}."

    async def _frame(self):
        if (frame := await self.socket.read_message()) is None:
            raise ConnectionError(f"the server closed the socket, with code {self.socket.close_code}")
        return frame
