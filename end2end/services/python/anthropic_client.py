"""Prints a whole answer, and then a streamed one piece by piece. Usage: anthropic_client URL KEY"""

import sys

from anthropic import Anthropic
from anthropic.types import MessageParam

client = Anthropic(base_url=sys.argv[1], api_key=sys.argv[2], max_retries=0)
messages: list[MessageParam] = [{"role": "user", "content": "Hello"}]

for block in client.messages.create(model="mock", max_tokens=10, messages=messages).content:
    if block.type == "text":
        print(block.text)
for event in client.messages.create(model="mock", max_tokens=10, messages=messages, stream=True):
    if event.type == "content_block_delta" and event.delta.type == "text_delta":
        print(event.delta.text)
