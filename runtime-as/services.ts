/** Messages to the host's services. A message is a row of fields, each a 32-bit size and that many bytes. */
import { call_service, take_reply } from "./aria_host_1";
import { allocateArray, arrayBytes } from "./arrays";
import { ARRAY_ITEMS, EMPTY_ARRAY_ADDRESS, KIND_BYTES } from "./layout";
import { flush } from "./output";
import { textBytes, textStart } from "./strings/text";
import { Bytes, Int, Text } from "./values";

/** Gives the offset of the next field. */
export function putField(message: Bytes, offset: Int, text: Text): Int {
  const field = message + ARRAY_ITEMS + usize(offset);
  store<u32>(field, textBytes(text));
  memory.copy(field + 4, textStart(text), textBytes(text));
  return offset + 4 + i64(textBytes(text));
}

/** Allocates the reply, which is empty if the service is not available. */
export function callService(request: Bytes): Bytes {
  flush(); // The service may take long.
  const size = call_service(request + ARRAY_ITEMS, arrayBytes(request));
  if (size < 0) return EMPTY_ARRAY_ADDRESS;
  const reply = allocateArray(KIND_BYTES, u64(size));
  take_reply(reply + ARRAY_ITEMS);
  return reply;
}
