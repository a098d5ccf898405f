"""What the server answers. No request names a file: pages come from the package's templates."""

import asyncio

from starlette.applications import Starlette
from starlette.requests import Request
from starlette.responses import (
    HTMLResponse,
    JSONResponse,
    PlainTextResponse,
    Response,
    StreamingResponse,
)
from starlette.routing import Mount, Route

from distsched.board.plans.fitting import for_writing
from distsched.board.screen.screen import Screen
from distsched.board.screen.words import in_plain_words
from distsched.board.web.bulletin import Bulletin
from distsched.board.work.wish import Wish
from distsched.board.work.worker import Worker
from distsched.model.errors import InputError
from distsched.writing import WRITERS

DOWNLOADS = {"work-lists.xlsx": ".xlsx", "report.html": ".html"}


def application(token: str, worker: Worker, screen: Screen, bulletin: Bulletin) -> Starlette:
    def page(_: Request) -> Response:
        return HTMLResponse(screen.page)

    def script(_: Request) -> Response:
        return Response(screen.script, media_type="text/javascript")

    async def events(_: Request) -> Response:
        return StreamingResponse(bulletin.follow(), media_type="text/event-stream")

    def order(request: Request) -> Response:
        wish = Wish(request.query_params)
        return JSONResponse(screen.order(wish.text("job"), wish.number("step") or 0))

    def download(request: Request) -> Response:
        name = request.url.path.rpartition("/")[2]
        headers = {"Content-Disposition": f'attachment; filename="{name}"'}
        content = WRITERS[DOWNLOADS[name]](for_writing(screen.current().plan))
        return Response(content, headers=headers, media_type="application/octet-stream")

    async def act(request: Request) -> Response:
        try:
            fields = await request.json()
        except (ValueError, RecursionError):
            fields = None
        if not isinstance(fields, dict):
            raise InputError("The request is no JSON object.")
        reply = await asyncio.wrap_future(worker.submit(Wish(fields)))
        if "refusal" in reply:
            reply = {"refusal": in_plain_words(reply["refusal"])}
        return JSONResponse(reply)

    def refuse(_: Request, error: Exception) -> Response:
        return PlainTextResponse(str(error), 400)

    routes = [Route("/", page), Route("/board.js", script), Route("/events", events)]
    routes += [Route("/order", order), Route("/act", act, methods=["POST"])]
    routes += [Route(f"/{name}", download) for name in DOWNLOADS]
    mount = Mount(f"/{token}", routes=routes)
    return Starlette(routes=[mount], exception_handlers={InputError: refuse})
