// node check-objects.mjs NODE_MODULES OBJECTS.json: prints each way in which Kubernetes objects break their published schemas.
import { readFileSync } from "node:fs";

const [modules, file] = process.argv.slice(2);

// The published validators let unknown fields pass, but never read them. So whatever they leave unread is misspelled.
function watch(value, path, unread) {
  if (value === null || typeof value !== "object") return value;
  const copy = Array.isArray(value) ? [] : {};
  for (const [key, item] of Object.entries(value)) {
    unread.add(`${path}.${key}`);
    copy[key] = watch(item, `${path}.${key}`, unread);
  }
  return new Proxy(copy, { get: (target, key) => (unread.delete(`${path}.${String(key)}`), target[key]) });
}

for (const object of JSON.parse(readFileSync(file, "utf8"))) {
  const models = object.apiVersion.startsWith("monitoring.") ? "@kubernetes-models/prometheus-operator" : "kubernetes-models";
  const model = (await import(`${modules}/${models}/${object.apiVersion}/${object.kind}.js`))[object.kind];
  const unread = new Set();
  try {
    model.prototype.validate.call(watch(object, object.kind, unread));
  } catch (error) {
    console.log(`${object.kind}: ${error.message}`);
  }
  unread.forEach((path) => console.log(`${path} is not in the schema`));
}
