#!/usr/bin/env bash
# Builds a sketch for the Nano as the Arduino IDE would. Needs Debian's gcc-avr, avr-libc and arduino-core-avr.
# Usage: sketch.sh SKETCH.ino OUT.hex
set -euo pipefail

arduino=${ARDUINO_AVR:-/usr/share/arduino/hardware/arduino/avr}
core=$arduino/cores/arduino
objects=$(mktemp -d)
trap 'rm -rf "$objects"' EXIT

flags=(-mmcu=atmega328p -Os -ffunction-sections -fdata-sections -DF_CPU=16000000L -DARDUINO=10807 -DARDUINO_ARCH_AVR
  -I"$core" -I"$arduino/variants/eightanaloginputs"
  # The core uses this macro, which this compiler's float.h leaves out of C++.
  -DDECIMAL_DIG=__DECIMAL_DIG__)
cpp=(avr-g++ "${flags[@]}" -std=gnu++11 -fno-exceptions -fno-threadsafe-statics)

for source in "$core"/*.c; do avr-gcc "${flags[@]}" -c "$source" -o "$objects/$(basename "$source").o"; done
for source in "$core"/*.cpp; do "${cpp[@]}" -w -c "$source" -o "$objects/$(basename "$source").o"; done
avr-ar rcs "$objects/core.a" "$objects"/*.o
"${cpp[@]}" -Wall -x c++ "$1" -x none "$objects/core.a" -Wl,--gc-sections -lm -o "$objects/sketch.elf"
avr-objcopy -O ihex -R .eeprom "$objects/sketch.elf" "$2"
