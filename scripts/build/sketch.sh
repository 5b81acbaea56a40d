#!/usr/bin/env bash
# Builds a sketch for the Nano with the Arduino tools, as `sim --sketch` does.
# Usage: sketch.sh SKETCH.ino|FOLDER OUT.hex [more compiler flags]
# F_CPU sets the clock in Hz. ARDUINO_LIBRARIES names a folder of libraries, and ARDUINO_AVR arduino-builder's core.
here=$(dirname "${BASH_SOURCE[0]}")
# An installed package has no launcher, and needs none.
[ -f "$here/launch.js" ] && entry=$here/launch.js || entry=$here/../../dist/build-sketch.js
INIT_CWD=$PWD exec node "$entry" build-sketch "$@"
