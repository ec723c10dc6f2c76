"""A FastAPI app that has paths of the same names as Doorward's own."""

import os

from anyio import Path
from fastapi import FastAPI, Request
from fastapi.responses import FileResponse, PlainTextResponse

app = FastAPI(default_response_class=PlainTextResponse)


@app.get("/items/")
@app.get("/health")
@app.get("/ready")
@app.get("/metrics")
@app.get("/auth/me")
@app.get("/auth/login")
@app.post("/auth/login")
def name() -> str:
    return os.environ["APP_NAME"]


@app.put("/file")
async def upload(request: Request) -> None:
    await Path("file").write_bytes(await request.body())


@app.get("/file")
def download() -> FileResponse:
    return FileResponse("file")
