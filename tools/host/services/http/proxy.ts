/** The proxy variables: `HTTP_PROXY`, `HTTPS_PROXY`, `ALL_PROXY` and `NO_PROXY`, each in upper or else lower case. */
import { BlockList, isIP } from "node:net";
import type { System } from "../../wasi/system.js";

/** Throws if the variable names no HTTP proxy, since going round a proxy that was asked for could leak the request. */
export function proxyFor(url: URL, env: System["env"]): URL | undefined {
  const variable = (name: string): string | undefined => env[name] || env[name.toLowerCase()] || undefined;
  // Under CGI, a client's `Proxy` header arrives as HTTP_PROXY.
  const plainProxy = env.REQUEST_METHOD === undefined ? variable("HTTP_PROXY") : undefined;
  const setting = (url.protocol === "https:" ? variable("HTTPS_PROXY") : plainProxy) ?? variable("ALL_PROXY");
  const exceptions = variable("NO_PROXY")?.split(",") ?? [];
  if (setting === undefined || exceptions.some((entry) => covers(entry.trim(), hostOf(url)))) return undefined;
  const proxy = new URL(setting.includes("://") ? setting : `http://${setting}`);
  if (!/^https?:$/.test(proxy.protocol)) throw new TypeError(`unsupported proxy scheme ${proxy.protocol}`);
  return proxy;
}

/** Without the brackets of an IPv6 address. */
export function hostOf(url: URL): string {
  return url.hostname.replace(/^\[(.*)\]$/, "$1");
}

/** An entry is `*`, a domain with its subdomains, an address, or a network such as `127.0.0.0/8`. */
function covers(entry: string, host: string): boolean {
  if (entry === "*") return true;
  const version = isIP(host);
  if (version === 0) return entry !== "" && `.${host}`.endsWith(`.${entry.replace(/^\./, "").toLowerCase()}`);
  const [family, width] = version === 4 ? (["ipv4", 32] as const) : (["ipv6", 128] as const);
  const [address, bits = String(width)] = entry.split("/");
  if (isIP(address) !== version || !/^\d+$/.test(bits) || Number(bits) > width) return false;
  const network = new BlockList();
  network.addSubnet(address, Number(bits), family);
  return network.check(host, family);
}
