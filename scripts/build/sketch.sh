#!/usr/bin/env bash
# Builds a sketch for the Nano much as the Arduino IDE would. Needs Debian's gcc-avr, avr-libc and arduino-core-avr.
# Usage: sketch.sh SKETCH.ino|FOLDER OUT.hex [more compiler flags]
# F_CPU sets the clock in Hz. ARDUINO_LIBRARIES names a folder of libraries besides the core's own.
set -euo pipefail
shopt -s nullglob

if [ $# -lt 2 ] || [ ! -e "$1" ]; then
  echo "Usage: sketch.sh SKETCH.ino|FOLDER OUT.hex [more compiler flags]" >&2
  exit 2
fi
sketch=$1 hex=$2
shift 2
arduino=${ARDUINO_AVR:-/usr/share/arduino/hardware/arduino/avr}
core=$arduino/cores/arduino
objects=$(mktemp -d)
trap 'rm -rf "$objects"' EXIT

flags=(-mmcu=atmega328p -Os -ffunction-sections -fdata-sections -DF_CPU="${F_CPU:-16000000}L" -DARDUINO=10807
  -DARDUINO_ARCH_AVR -DARDUINO_AVR_NANO -I"$core" -I"$arduino/variants/eightanaloginputs"
  # The core uses this macro, which this compiler's float.h leaves out of C++.
  -DDECIMAL_DIG=__DECIMAL_DIG__)
cpp=(-std=gnu++11 -fno-exceptions -fno-threadsafe-statics)

# compile FOLDER-FOR-OBJECTS SOURCE [flags]
compile() {
  local object
  object=$(mktemp "$1/XXXXXX.o")
  case $2 in
    *.cpp) avr-g++ "${flags[@]}" "${cpp[@]}" "${@:3}" -c "$2" -o "$object" ;;
    *) avr-gcc "${flags[@]}" "${@:3}" -c "$2" -o "$object" ;;
  esac
}

# The core takes longer than any sketch, and a search builds hundreds of those.
cache=${XDG_CACHE_HOME:-${HOME:-/tmp}/.cache}/robotzero-sim
archive=$cache/core-$({ avr-gcc --version; echo "${flags[@]}"; cat "$core"/*.*; } | cksum | cut -d' ' -f1).a
if [ ! -f "$archive" ]; then
  mkdir -p "$objects/core"
  for source in "$core"/*.{c,cpp,S}; do compile "$objects/core" "$source" -w; done
  avr-ar rcs "$objects/core.a" "$objects"/core/*.o
  { mkdir -p "$cache" && cp "$objects/core.a" "$archive.$$" && mv "$archive.$$" "$archive"; } 2>/dev/null || archive=$objects/core.a
fi

# As in the IDE, the folder's own .ino comes first, and the others follow it in one file.
inos=("$sketch") sources=() folder=$(dirname "$sketch")
if [ -d "$sketch" ]; then
  folder=$sketch inos=()
  main=$folder/$(basename "$(cd "$folder" && pwd)").ino
  [ ! -f "$main" ] || inos=("$main")
  for ino in "$folder"/*.ino; do [ "$ino" = "$main" ] || inos+=("$ino"); done
  sources=("$folder"/*.{c,cpp,S})
  [ ! -d "$folder/src" ] || mapfile -d '' -O "${#sources[@]}" sources < <(find "$folder/src" -regex '.*\.\(c\|cpp\|S\)' -print0 | sort -z)
fi
node "$(dirname "${BASH_SOURCE[0]}")/join-sketch.js" "${inos[@]}" >"$objects/sketch.cpp"

libraries=()
for library in "$arduino"/libraries/* ${ARDUINO_LIBRARIES:+"$ARDUINO_LIBRARIES"/*}; do
  [ ! -d "$library/src" ] || library=$library/src
  for header in "$library"/*.h; do
    grep -qsE "include *[<\"]$(basename "$header")" "${inos[@]}" "${sources[@]}" "$folder"/*.h || continue
    flags+=(-I"$library")
    libraries+=("$library"/*.{c,cpp} "$library"/utility/*.{c,cpp})
    break
  done
done

# Numbered folders keep the order of the link, and so the bytes of the program, the same from build to build.
count=100
for source in "$objects/sketch.cpp" "${sources[@]}"; do
  mkdir "$objects/$((++count))" && compile "$objects/$count" "$source" -iquote "$folder" -Wall "$@"
done
for source in "${libraries[@]}"; do mkdir "$objects/$((++count))" && compile "$objects/$count" "$source" -w; done
avr-gcc "${flags[@]}" "$@" "$objects"/[0-9]*/*.o "$archive" -Wl,--gc-sections -lm -o "$objects/sketch.elf"
avr-objcopy -O ihex -R .eeprom "$objects/sketch.elf" "$hex"
avr-size "$objects/sketch.elf" | awk 'NR == 2 { printf "Flash %d bytes, RAM %d bytes\n", $1 + $2, $2 + $3 }'
