// Lets the tests drive `ctrace dap` with Microsoft's own test client. Each line of stdin is a
// request, and each line of stdout a response or an event.
import { createInterface } from 'node:readline';
import support from '@vscode/debugadapter-testsupport';

const EVENTS = [
  'initialized',
  'stopped',
  'output',
  'breakpoint',
  'terminated',
  'progressStart',
  'progressUpdate',
  'progressEnd',
];
const pass = (message) => console.log(JSON.stringify(message));
const client = new support.DebugClient(process.argv[2], 'dap', 'ctrace');

await client.start();
for (const name of EVENTS) client.on(name, pass);
for await (const line of createInterface({ input: process.stdin })) {
  const { id, command, args } = JSON.parse(line);
  client.customRequest(command, args).then(
    (response) => pass({ id, body: response.body ?? {} }),
    (error) => pass({ id, refusal: error.message }),
  );
}
await client.stop();
