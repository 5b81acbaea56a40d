import { SerialPort } from 'serialport';
import { InputError, printable } from '../../sim/input-error.js';

export interface PortInfo {
  port: string;
  description: string;
}

export async function listPorts(): Promise<PortInfo[]> {
  // On Linux the library asks udev, which a container or a small system may lack.
  const ports = await SerialPort.list().catch(() => []);
  return ports
    .filter(({ path, pnpId }) => pnpId || !/ttyS\d+$/.test(path))
    .map((port) => ({
      port: port.path,
      description: printable((port as { friendlyName?: string }).friendlyName ?? port.manufacturer ?? ''),
    }));
}

export async function openPort(path: string, baudRate: number): Promise<SerialPort> {
  const port = new SerialPort({ path, baudRate, autoOpen: false });
  const error = await new Promise<Error | null>((resolve) => port.open(resolve));
  if (!error) return port;
  throw new InputError(`${printable(path)}: ${describeOpenError(error.message, await listPorts())}`);
}

/** The library gives each system's own words, and no code. */
export function describeOpenError(message: string, ports: PortInfo[]): string {
  if (/no such file|not found/i.test(message)) {
    const others = ports.map(({ port }) => port).join(', ');
    return `there is no such port. ${others ? `These are there: ${others}.` : 'Plug the robot in, with a cable that carries data.'}`;
  }
  if (/lock|busy|access denied/i.test(message))
    return 'the port is busy. Close the Serial Monitor of the Arduino IDE, or whatever else has it open.';
  if (/permission denied/i.test(message)) return 'permission denied. Join the group that owns it, usually dialout.';
  return `it cannot be opened as a serial port (${printable(message)}).`;
}
