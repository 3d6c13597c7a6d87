"""A refusal must reach a client that is still sending the body.

If it asked for `Connection: close`, as nginx and urllib do, uvicorn closes as the answer ends. The
client's next write then fails, and it sees a broken pipe or a 502 in place of the answer.
"""

import asyncio
from contextlib import suppress

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_MOST_SECONDS = 30


class Lingering:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or not _closes(scope):
            await self._app(scope, receive, send)
            return
        is_sending, is_refused = True, False

        async def receive_noting_the_end() -> Message:
            nonlocal is_sending
            message = await receive()
            is_sending = message.get("more_body", False)
            return message

        async def send_and_linger(message: Message) -> None:
            nonlocal is_refused
            if message["type"] == "http.response.start":
                is_refused = message["status"] >= 400
            elif is_refused and is_sending and not message.get("more_body"):
                await send({**message, "more_body": True})
                with suppress(TimeoutError):
                    async with asyncio.timeout(_MOST_SECONDS):
                        while is_sending:
                            await receive_noting_the_end()
                message = {"type": "http.response.body"}
            await send(message)

        await self._app(scope, receive_noting_the_end, send_and_linger)


def _closes(scope: Scope) -> bool:
    asked = Headers(scope=scope).get("connection", "")
    return scope["http_version"] == "1.0" or "close" in asked.lower()
