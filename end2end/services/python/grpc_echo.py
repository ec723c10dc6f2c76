"""A gRPC echo service and its client. Usage: grpc_echo serve PORT | grpc_echo call PORT KEY"""

import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import grpc


def describe_caller(_request: bytes, context: grpc.ServicerContext) -> bytes:
    metadata = dict(context.invocation_metadata())
    return f"tenant {metadata.get('x-tenant-id')!s}, key {metadata.get('x-api-key')!s}".encode()


def echo(requests: Iterator[bytes], context: grpc.ServicerContext) -> Iterator[bytes]:
    yield from requests
    # After the first message, a status can only travel in the trailers.
    context.abort(grpc.StatusCode.OUT_OF_RANGE, "no more")


def serve(address: str) -> None:
    methods: dict[str, grpc.RpcMethodHandler[bytes, bytes]] = {
        "Caller": grpc.unary_unary_rpc_method_handler(describe_caller),
        "Echo": grpc.stream_stream_rpc_method_handler(echo),
    }
    server = grpc.server(ThreadPoolExecutor(), [grpc.method_handlers_generic_handler("test.Echo", methods)])
    server.add_insecure_port(address)
    server.start()
    server.wait_for_termination()


def call(address: str, key: str) -> None:
    """Prints each answer, and then the status that ended the calls."""
    metadata = (("x-api-key", key),)
    with grpc.insecure_channel(address) as channel:
        unary: grpc.UnaryUnaryMultiCallable[bytes, bytes] = channel.unary_unary("/test.Echo/Caller")
        stream: grpc.StreamStreamMultiCallable[bytes, bytes] = channel.stream_stream("/test.Echo/Echo")
        try:
            print(unary(b"", metadata=metadata).decode())
            for answer in stream(iter([b"one", b"two"]), metadata=metadata):
                print(answer.decode())
        except grpc.RpcError as error:
            print(error.code().name)


if sys.argv[1] == "serve":
    serve(f"127.0.0.1:{sys.argv[2]}")
else:
    call(f"127.0.0.1:{sys.argv[2]}", sys.argv[3])
