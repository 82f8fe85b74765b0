#!/usr/bin/env node
// This folder is CommonJS, and the command is one bundle, because Node's loader of ES modules is slow to start.
require("../dist/tools/bundle/main.cjs");
