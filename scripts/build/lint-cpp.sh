#!/usr/bin/env bash
# Checks the format of all C++, and lints the firmware at every level. Needs clang-format and cppcheck.
# With --fix it formats instead. The toolchain tests compile every sketch with warnings as errors.
set -euo pipefail
cd "$(dirname "$0")/../.."

mapfile -t sources < <(find src docs test -path test/fixtures/cases -prune -o \( -name '*.ino' -o -path 'src/*.h' \) -print)
[ "${1:-}" != --fix ] || exec clang-format -i "${sources[@]}"
clang-format --dry-run --Werror "${sources[@]}"
mapfile -t sketches < <(find src docs test -path test/fixtures/cases -prune -o -name '*.ino' -print)
cppcheck --quiet --error-exitcode=1 --enable=warning,portability --inline-suppr --language=c++ --std=c++11 \
  --platform=avr8 --suppress=missingInclude --suppress=uninitMemberVarPrivate '-DISR(vector)=void vector()' -DDEBUG_LEVEL=1 "${sketches[@]}"
