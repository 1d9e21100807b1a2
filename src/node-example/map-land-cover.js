// Usage: SIDECAR_RS_TOKEN=... node map-land-cover.js HOST:PORT IMAGE SAMPLES CLASS_FIELD OUTPUT [CERTIFICATE]
import { createHash } from "node:crypto";
import { createReadStream, readFileSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import grpc from "@grpc/grpc-js";
import loader from "@grpc/proto-loader";

const [address, image, samples, classField, output, certificate] = process.argv.slice(2);
const includeDirs = [fileURLToPath(new URL("../../protos", import.meta.url))];
const api = grpc.loadPackageDefinition(loader.loadSync("sidecar_rs/v1/sidecar.proto", { includeDirs })).sidecar_rs.v1;

// A certificate may be left out only for a server on this computer.
const isLocal = !certificate && /^(127\.0\.0\.1|localhost):/.test(address);
const credentials = isLocal ? grpc.credentials.createInsecure() : grpc.credentials.createSsl(certificate ? readFileSync(certificate) : null);
const client = new api.SidecarService(address, credentials, { "grpc.enable_http_proxy": 0 });
const token = grpc.Metadata.fromHttp2Headers({ authorization: `Bearer ${process.env.SIDECAR_RS_TOKEN}` });
const call = (method, request) => promisify(client[method].bind(client))(request, token);
const { workspace } = await call("createWorkspace", {});

async function upload(path) {
  let offset = 0;
  for await (const data of createReadStream(path, { highWaterMark: 1 << 20 })) {
    const sha256 = createHash("sha256").update(data).digest();
    await call("upload", { workspace, name: basename(path), chunk: { offset, data, sha256 } });
    offset += data.length;
  }
  return basename(path);
}

try {
  const values = { input: await upload(image), samples: await upload(samples), "class-field": classField, output: "result.tif" };
  const request = { tool: "map-land-cover", workspace, arguments: Object.entries(values).map(([name, value]) => ({ name, values: [value] })) };
  for await (const event of client.run(request, token)) {
    if (event.warning) console.error(event.warning);
    if (event.result) console.log(`Overall accuracy: ${JSON.parse(event.result.json).overall_accuracy}`);
  }
  const pieces = await client.download({ workspace, name: "result.tif" }, token).toArray();
  writeFileSync(output, Buffer.concat(pieces.map((piece) => piece.chunk.data)));
} finally {
  await call("deleteWorkspace", { workspace });
  client.close();
}
