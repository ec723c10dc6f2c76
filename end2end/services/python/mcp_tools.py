"""An MCP server with two tools, and its client. Usage: mcp_tools serve PORT | mcp_tools call URL KEY"""

import asyncio
import sys

import httpx2
from mcp import Client, MCPError
from mcp.client.streamable_http import streamable_http_client
from mcp.server import MCPServer

server = MCPServer("tools")


@server.tool()
def read() -> str:
    return "read"


@server.tool()
def erase() -> str:
    return "erased"


async def call(url: str, key: str) -> None:
    """Prints the result of each tool, up to the first error."""
    http = httpx2.AsyncClient(headers={"Authorization": f"Bearer {key}"})
    try:
        async with http, Client(streamable_http_client(url, http_client=http)) as client:
            for tool in "read", "erase":
                print((await client.call_tool(tool)).structured_content)
    except* MCPError as errors:
        error: BaseException = errors
        while isinstance(error, BaseExceptionGroup):
            error = error.exceptions[0]
        print(error)


if sys.argv[1] == "serve":
    server.run("streamable-http", host="127.0.0.1", port=int(sys.argv[2]))
else:
    asyncio.run(call(sys.argv[2], sys.argv[3]))
