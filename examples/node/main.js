// Fits a path, prints its points as they arrive, and predicts two rows.

import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

import grpc from "@grpc/grpc-js";
import loader from "@grpc/proto-loader";

const definition = loader.loadSync("grouppath/v1/service.proto", {
  includeDirs: [fileURLToPath(new URL("../../proto", import.meta.url))],
  defaults: true,
  enums: String,
});
const { GroupPathService } = grpc.loadPackageDefinition(definition).grouppath.v1;
const address = process.argv[2] ?? "127.0.0.1:50051";
const client = new GroupPathService(address, grpc.credentials.createInsecure());

const events = client.fit({
  data: {
    x: { rows: 6, columns: 2, values: [1, 5, 2, 4, 5, 1, 4, 2, 5, 5, 4, 6] },
    labels: ["red", "red", "green", "green", "blue", "blue"],
  },
  options: { nLambda: 10, lambdaMinRatio: 0.05 },
});
let job;
for await (const event of events) {
  if (event.point) {
    const { lambda, selectedFeatures, gap } = event.point;
    console.log(`lambda ${lambda.toFixed(6)}  features ${selectedFeatures}  gap ${gap.toExponential(1)}`);
  }
  job = event.job ?? job;
}
if (job.state !== "FIT_STATE_SUCCEEDED") {
  throw new Error(`${job.state} ${job.error?.message ?? ""}`);
}

const predict = promisify(client.predict).bind(client);
const reply = await predict({ model: job.id, x: { rows: 2, columns: 2, values: [1, 4, 5, 6] } });
for (const label of reply.labels) {
  console.log("predicted", label);
}
client.close();
