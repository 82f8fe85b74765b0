import config from "./ava.config.js";

export default { ...config, files: ["tests/**/*.slow.js"], timeout: "15m" };
