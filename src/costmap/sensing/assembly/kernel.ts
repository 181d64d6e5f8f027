// AssemblyScript, which `npm run build:kernel` compiles to WebAssembly and to JavaScript. It keeps `SensingKernel`'s contract.
export { longestRangeMetres, readCloud, readScan, setFan } from "./beams";
export { findHits } from "./hits";
export { drop, fillCells, freeEmptied, updateMarks } from "./marking";
export { blockCount, discard, freeBlockCount, gather, markCount } from "./marks";
export { traceCloud, traceScan } from "./seen-space";
export { setBand, setGrid, setLayer, setPlace, setRanges, setRotation } from "./state";
