#pragma once

#include "globals.h"

const long BAUD_RATE = 115200;

#if TRACE_OUTPUT
// Arduino's Serial takes 10 microseconds a byte, which a trace cannot afford, and this half of that. They share an
// interrupt, so a sketch with TRACE_OUTPUT must print to serialPort and not to Serial.
class LeanSerial : public Print {
 public:
  void begin(long baud) {
    UCSR0A = _BV(U2X0);
    UBRR0 = (F_CPU / 4 / baud - 1) / 2;
    UCSR0B = _BV(TXEN0);
  }

  size_t write(uint8_t byte) override {
    queue(byte);
    return 1;
  }

  __attribute__((always_inline)) void queue(uint8_t byte) {
    uint8_t next = (head + 1) % sizeof(buffer);
    while (next == tail) {}
    buffer[head] = byte;
    head = next;
    UCSR0B = _BV(TXEN0) | _BV(UDRIE0);
  }

  __attribute__((always_inline)) void sendNext() {
    uint8_t at = tail;
    if (at != head) {
      UDR0 = buffer[at];
      tail = at = (at + 1) % sizeof(buffer);
    }
    if (at == head) UCSR0B = _BV(TXEN0);
  }

 private:
  volatile uint8_t head = 0, tail = 0;
  volatile uint8_t buffer[64];
} serialPort;

ISR(USART_UDRE_vect) { serialPort.sendNext(); }
#elif DEBUG_LEVEL > 0
HardwareSerial &serialPort = Serial;
#endif

#if DEBUG_LEVEL > 0
void printLine(const __FlashStringHelper *text) { serialPort.println(text); }

void printStatus(int error, int correction) {
  serialPort.print(F("Base: "));
  serialPort.print(currentSpeed);
  serialPort.print(F(" Error: "));
  serialPort.print(error);
  serialPort.print(F(" Correction: "));
  serialPort.println(correction);
}
#else
void printLine(const __FlashStringHelper *) {}
#endif
