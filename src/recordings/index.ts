/**
 * Reading and writing bags. Import from `wayfront/recordings`.
 * @module recordings
 */
export { InputError } from "../common/input-error.js";
export { decode as decodeMessage, encode as encodeMessage } from "../messages/codec.js";
export { createMcap, type RecordingWriter, type TopicToWrite } from "./mcap/writer.js";
export { openRecording } from "./open-recording.js";
export type { MessageFilter, RecordedMessage, RecordedTopic, Recording, RecordingFormat } from "./types.js";
