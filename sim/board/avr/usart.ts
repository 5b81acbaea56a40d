import { interruptAt, type Alarm, type Processor } from './processor.js';

const [UCSRA, UCSRB, UCSRC, UBRR, UDR] = [0xc0, 0xc1, 0xc2, 0xc4, 0xc6];
const [UDRE, OVERRUN, U2X, MPCM] = [0x20, 0x08, 0x02, 0x01];
const [RXEN, TXEN] = [0x10, 0x08];
const RECEIVE_BUFFER_BYTES = 2;

/** The serial port, buffered both ways as the chip's is. avr8js's drops a received byte whenever the program prints. */
export class Usart {
  private readonly receiveComplete = { ...interruptAt(0x24, UCSRA, UCSRB, 7), constant: true };
  private readonly dataEmpty = { ...interruptAt(0x26, UCSRA, UCSRB, 5), constant: true };
  private readonly transmitComplete = interruptAt(0x28, UCSRA, UCSRB, 6);
  private readonly received: number[] = [];
  private readonly arriving: number[] = [];
  private readonly sendAlarm: Alarm;
  private readonly receiveAlarm: Alarm;

  constructor(
    private readonly cpu: Processor,
    onByte: (byte: number) => void,
  ) {
    const { data } = cpu;
    data[UCSRA] = UDRE;
    data[UCSRC] = 0x06;
    this.sendAlarm = cpu.newAlarm((atCycle) => {
      if (data[UCSRA] & UDRE) return cpu.setInterruptFlag(this.transmitComplete);
      cpu.setInterruptFlag(this.dataEmpty);
      cpu.setAlarm(this.sendAlarm, atCycle + this.frameCycles);
    });
    this.receiveAlarm = cpu.newAlarm((atCycle) => this.receive(atCycle));
    cpu.onWrite(UCSRA, (value, oldValue) => {
      data[UCSRA] = (oldValue & ~(U2X | MPCM)) | (value & (U2X | MPCM));
      cpu.clearInterruptByFlag(this.transmitComplete, value);
    });
    cpu.onWrite(UCSRB, (value) => {
      data[UCSRB] = value;
      cpu.updateInterruptEnable(this.receiveComplete, value);
      cpu.updateInterruptEnable(this.dataEmpty, value);
      cpu.updateInterruptEnable(this.transmitComplete, value);
    });
    cpu.onWrite(UDR, (byte) => {
      if (!(data[UCSRB] & TXEN && data[UCSRA] & UDRE)) return;
      onByte(byte);
      if (this.sendAlarm.dueCycle === Infinity) cpu.setAlarm(this.sendAlarm, cpu.cycles + this.frameCycles);
      else cpu.clearInterrupt(this.dataEmpty);
    });
    cpu.readHooks[UDR] = () => {
      if (this.received.length <= 1) cpu.clearInterrupt(this.receiveComplete);
      data[UCSRA] &= ~OVERRUN;
      return this.received.shift() ?? 0;
    };
  }

  /** The bytes arrive at whatever rate the program has set. False if its receiver is off, so that they are lost. */
  type(bytes: number[]): boolean {
    if (!(this.cpu.data[UCSRB] & RXEN)) return false;
    if (this.arriving.length === 0) this.cpu.setAlarm(this.receiveAlarm, this.cpu.cycles + this.frameCycles);
    this.arriving.push(...bytes);
    return true;
  }

  private get frameCycles(): number {
    const { data } = this.cpu;
    const format = data[UCSRC];
    const bits = 1 + (5 + ((format >> 1) & 3)) + ((format >> 5) & 1) + 1 + ((format >> 3) & 1);
    return bits * ((data[UBRR] | (data[UBRR + 1] << 8)) + 1) * (data[UCSRA] & U2X ? 8 : 16);
  }

  private receive(atCycle: number): void {
    const [byte] = this.arriving.splice(0, 1);
    if (this.received.length < RECEIVE_BUFFER_BYTES) this.received.push(byte);
    else this.cpu.data[UCSRA] |= OVERRUN;
    this.cpu.setInterruptFlag(this.receiveComplete);
    if (this.arriving.length > 0) this.cpu.setAlarm(this.receiveAlarm, atCycle + this.frameCycles);
  }
}
