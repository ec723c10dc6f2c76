"""Prints a whole answer, and then a streamed one piece by piece. Usage: openai_client URL KEY"""

import sys

from openai import OpenAI
from openai.types.chat import ChatCompletionMessageParam

client = OpenAI(base_url=f"{sys.argv[1]}/v1", api_key=sys.argv[2], max_retries=0)
messages: list[ChatCompletionMessageParam] = [{"role": "user", "content": "Hello"}]

print(client.chat.completions.create(model="mock", messages=messages).choices[0].message.content)
for chunk in client.chat.completions.create(model="mock", messages=messages, stream=True):
    print(chunk.choices[0].delta.content)
