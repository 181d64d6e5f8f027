// Makes docs/images/demo.png: the demo's page at the repair that follows the door shutting.
// npm run build && node --import ./register.mjs scripts/readme-picture.ts
