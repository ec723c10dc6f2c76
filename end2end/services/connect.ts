import { setTimeout as sleep } from 'node:timers/promises';
import { create, toBinary } from '@bufbuild/protobuf';
import { fileDesc, serviceDesc } from '@bufbuild/protobuf/codegenv2';
import { base64Encode } from '@bufbuild/protobuf/wire';
import { FileDescriptorProtoSchema, type UInt32ValueSchema, file_google_protobuf_wrappers } from '@bufbuild/protobuf/wkt';
import type { ConnectRouter } from '@connectrpc/connect';
import { connectNodeAdapter } from '@connectrpc/connect-node';
import { type HttpServer, serveHttp } from '../support/http.ts';

const NUMBER = '.google.protobuf.UInt32Value';

// What a code generator would make of a .proto file.
const proto = create(FileDescriptorProtoSchema, {
  name: 'counter.proto',
  package: 'test',
  syntax: 'proto3',
  service: [{ name: 'Counter', method: [{ name: 'Count', inputType: NUMBER, outputType: NUMBER, serverStreaming: true }] }],
});
const file = fileDesc(base64Encode(toBinary(FileDescriptorProtoSchema, proto)), [file_google_protobuf_wrappers]);

/** `count` streams 1, 2, 3 and so on without end. Its request is the pause between them, in milliseconds. */
export const Counter = serviceDesc<{
  count: { methodKind: 'server_streaming'; input: typeof UInt32ValueSchema; output: typeof UInt32ValueSchema };
}>(file, 0);

/** Serves `Counter` over Connect and gRPC-Web. */
export function startCounter(): Promise<HttpServer> {
  const routes = (router: ConnectRouter) =>
    router.service(Counter, {
      async *count(pause, { signal }) {
        for (let value = 1; ; value++) {
          yield { value };
          await sleep(pause.value, undefined, { signal });
        }
      },
    });
  return serveHttp(connectNodeAdapter({ routes }));
}
