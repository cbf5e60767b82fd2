#!/usr/bin/env node
/** The entry point of the `eigenband` command. */

import "./program.ts";
