// A backend in a process of its own, so that it can be killed. It prints the path of each request as it
// arrives, and answers with its port a moment later. With HOLD set, it never answers under /hold/.
import http from 'node:http';

const { PORT, HOLD } = process.env;

http
  .createServer((request, response) => {
    console.log(request.url);
    if (HOLD && request.url?.startsWith('/hold/')) return;
    request.resume().on('end', () => setTimeout(() => response.end(PORT), 10));
  })
  .listen(Number(PORT), '127.0.0.1');
