import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { decodeLog, describeEventData } from '../../../sim/log/decode.js';
import { decodeImage } from '../../../sim/log/image.js';
import { downloadLog } from '../../../sim/log/download.js';
import { Flash } from '../../../sim/board/flash.js';
import { range } from '../../../sim/numbers.js';
import { Simulation } from '../../../sim/run/simulation.js';
import { CircularBuffer } from '../../../src/logging/circular-buffer.js';
import { FlashManager } from '../../../src/logging/flash-manager.js';
import { readPageTag } from '../../../src/logging/page.js';
import { RECORD_BYTES, RecordKind } from '../../../src/logging/records.js';
import { Led } from '../../../src/drivers/led.js';
import { benchRig, LINE } from '../../support/bench-rig.js';
import { loggedRun } from '../../support/logs.js';
import { scenarioOf, settingsOf } from '../../support/scenarios.js';

function stop({ mark, loop }) {
  mark('right');
  mark('right');
  loop(200);
}

test('five laps of the oval fit, in full pages, with nothing dropped', () => {
  const { result, image } = loggedRun();
  const log = decodeLog(image);
  expect(result.flash).toMatchObject({ controlByte: 0xaa, dropped: 0, samples: log.samples.length, maxErases: 1 });
  expect(log).toMatchObject({
    ready: true,
    finished: true,
    damage: [],
    header: { mode: 1, plannedLaps: 5, speed: 140, kp: 4, kd: 500, alpha: 0.5 },
  });
  expect(log.header.calibration).toEqual(Array(6).fill(expect.closeTo(840, -2.2)));
  expect(log.samples.length / result.flash.pages).toBeGreaterThan(15.5);
  expect(log.laps).toHaveLength(5);
  log.laps.forEach((lap, index) => expect(lap.durationMs / 1000).toBeCloseTo(result.laps[index].seconds, 1));
  expect(log.samples.some((sample) => sample.left < 0 || sample.right < 0)).toBe(true);
});

test('a flash operation stalls the loop for its 4.5 ms', () => {
  const { max } = loggedRun().result.loopMicros;
  expect(max).toBeGreaterThan(4500 + 1200);
  expect(max).toBeLessThan(7000);
});

test('all nine types of event are logged', () => {
  const rig = benchRig({ debug: 1, laps: 1 });
  rig.mark('left');
  rig.loop(50, LINE.none);
  rig.loop(200);
  stop(rig);
  expect([...new Set(decodeLog(rig.board.flash.bytes).events.map(({ type }) => type))].sort()).toEqual([
    1, 2, 3, 4, 5, 6, 7, 8, 9,
  ]);
});

test('samples come quicker in a curve, writes wait for a straight, and refusals are counted', () => {
  const rig = benchRig({ debug: 1, laps: 1 });
  rig.loop();
  const { flash } = rig.board;
  const operations = flash.operations;
  rig.loop(1000, LINE.right90);
  expect(flash.operations).toBe(operations);
  expect(rig.firmware.logger.dropped).toBe(100 - 64);
  rig.loop(500);
  stop(rig);
  const { samples, warnings } = decodeLog(flash.bytes);
  expect([samples[1].timeMs - samples[0].timeMs, samples.at(-1).timeMs - samples.at(-2).timeMs]).toEqual([20, 50]);
  expect(warnings).toEqual(['The robot reports 36 records dropped.']);
});

test('when flash is full, logging stops, what is stored stays, and the user is told', () => {
  const { result, image } = loggedRun({ set: { FLASH_LOG_START: 0x7800 } });
  expect(result).toMatchObject({ outcome: 'finished', flash: { full: true, pages: 8, controlByte: 0xaa } });
  expect(result.warnings.join()).toContain('Flash is full');
  expect(result.flash.dropped).toBeGreaterThan(loggedRun().result.flash.samples - result.flash.samples);
  const log = decodeLog(image);
  expect(log.samples).toEqual(decodeLog(loggedRun().image).samples.slice(0, log.samples.length));
  expect(log.samples.length).toBeGreaterThan(100);
  expect(log.damage).toEqual([]);
});

test('a page that does not verify keeps the log from being marked ready', () => {
  const simulation = new Simulation(scenarioOf({ debug: 1, laps: 1 }));
  const { flash } = simulation;
  const program = flash.program.bind(flash);
  flash.program = (address, data) => program(address, address === 0x1300 ? data.with(40, data[40] ^ 0xff) : data);
  expect(simulation.run().flash).toMatchObject({ controlByte: 0xff, pages: 3 });
});

test('a short run over a longer one shows none of the old pages', () => {
  const first = loggedRun();
  const { image, result } = loggedRun({ laps: 1 }, downloadLog(first.image, first.scenario).image);
  const log = decodeLog(image);
  expect([log.ready, log.laps.length, log.samples.length, log.damage]).toEqual([true, 1, result.flash.samples, []]);
});

test('with power cut at any flash operation, the log is never falsely ready and no verified page is lost', () => {
  const options = { debug: 2, laps: 1 };
  const old = loggedRun({ debug: 1, laps: 2 });
  const flashImage = downloadLog(old.image, old.scenario).image;
  const whole = loggedRun(options, flashImage);
  const { samples } = decodeLog(whole.image);
  const cutAt = (operation, bytesDone) => {
    const simulation = new Simulation(whole.scenario, { flashImage });
    const { flash } = simulation;
    for (const method of ['erase', 'program']) {
      const carryOut = flash[method].bind(flash);
      flash[method] = (address, data) => {
        const before = flash.bytes.slice();
        carryOut(address, data);
        if (flash.operations <= operation) return;
        // The operation got only so far into its page.
        flash.bytes.set(before.subarray(address + bytesDone), address + bytesDone);
        throw new Error('power cut');
      };
    }
    expect(() => simulation.run()).toThrow('power cut');
    return { log: decodeImage(flash.bytes), stored: simulation.board.firmware.logger.flash };
  };
  for (let operation = 0; operation < whole.simulation.flash.operations; operation++) {
    const property = fc.property(fc.integer({ min: 0, max: 128 }), (bytesDone) => {
      const { log, stored } = cutAt(operation, bytesDone);
      if (log.ready) expect(log.samples).toEqual(samples);
      if (stored.pagesWritten === 0) return;
      expect(log.header.mode).toBe(2);
      expect(log.samples.length).toBeGreaterThanOrEqual(stored.samplesStored);
      expect(log.samples).toEqual(samples.slice(0, log.samples.length));
    });
    fc.assert(property, { numRuns: 3, seed: operation });
  }
});

test('the LED blinks slowly, then fast, while the log is sent', () => {
  const changes = [];
  let nowMs = 0;
  const led = new Led({ digitalWrite: () => changes.push(nowMs) }, settingsOf().effective);
  for (; nowMs < 4000; nowMs++) led.showTransferPattern(nowMs);
  expect(changes).toEqual([0, 1000, 2000, 3300, 3600, 3900]);
});

test("a lap's record has its curves, its largest and mean error, and its top speed; and the header has the contrast", () => {
  const rig = benchRig({ debug: 1, laps: 1 });
  rig.loop(50, LINE.left90);
  rig.loop(400);
  rig.mark('right');
  for (const line of [LINE.right90, LINE.left90]) {
    rig.loop(50, line);
    rig.loop(445);
  }
  rig.mark('right');
  rig.loop(200);
  const { laps, header, samples } = decodeLog(rig.board.flash.bytes);
  const maxDeviation = Math.max(...samples.map(({ error }) => Math.abs(error)));
  // A tenth of its thousand loops are in the two curves.
  expect([laps, header.calibration[0]]).toMatchObject([
    [{ durationMs: 2000, curves: 2, maxDeviation, meanDeviation: expect.closeTo(maxDeviation / 10, 0) }],
    1000,
  ]);
  expect(laps[0].maxSpeed).toBeGreaterThanOrEqual(140);
});

test('with a goal mark, the stretch from the goal to the start belongs to no lap', () => {
  const rig = benchRig({ debug: 1, laps: 2, set: { FINISH_MARKS_PER_LAP: 2 } });
  for (const loops of [100, 490, 90, 740]) {
    rig.loop(loops);
    rig.mark('right');
  }
  rig.loop(200);
  expect(decodeLog(rig.board.flash.bytes).laps.map(({ durationMs }) => durationMs)).toEqual([1000, 1500]);
});

test('a stop for a lost line is logged, even with the events full, and a usual stop logs no error', () => {
  const errorsOf = (rig) =>
    decodeLog(rig.board.flash.bytes)
      .events.filter(({ name }) => name === 'error')
      .map(describeEventData);
  const [lost, usual] = [0, 1].map(() => benchRig({ debug: 1, laps: 1, set: { LOST_LINE_STOP_MS: 500 } }));
  for (let toggle = 0; toggle < 20; toggle++) {
    lost.loop(5, LINE.right90, 'left');
    lost.loop(5, LINE.right90);
  }
  lost.loop(400, LINE.none);
  stop(usual);
  expect([errorsOf(lost), errorsOf(usual)]).toEqual([
    expect.arrayContaining(['stopped, with the line out of sight']),
    [],
  ]);
});

describe('the pages', () => {
  function managerOf(flash = new Flash()) {
    const hal = {
      flashRead: (at) => flash.bytes[at],
      flashErase: (at) => flash.erase(at),
      flashWrite: (at, data) => flash.program(at, data),
      spend() {},
    };
    const buffers = [1, 64, 16, 5].map((capacity, kind) => new CircularBuffer(capacity, RECORD_BYTES[kind]));
    const manager = new FlashManager(hal, settingsOf({ debug: 1 }).effective, buffers);
    manager.beginLog();
    const push = (kind, count) => range(count).forEach(() => buffers[kind].push(new Uint8Array(RECORD_BYTES[kind])));
    return { manager, push, flash, tagAt: (page) => readPageTag(flash.bytes.subarray(0x1000 + 256 * page)) };
  }

  test.each([
    [RecordKind.Sample, Math.ceil((256 - 18) / RECORD_BYTES[RecordKind.Sample])],
    [RecordKind.Event, 12],
  ])(
    'one is begun when records of kind %i fill it, or three quarters of their buffer, and is then seen through',
    (kind, count) => {
      const { manager, push } = managerOf();
      const work = [count - 1, 1].map((more) => (push(kind, more), manager.hasWork()));
      expect([...work, ...range(4).map(() => (manager.step(false), manager.hasWork()))]).toEqual([
        false,
        true,
        true,
        true,
        true,
        false,
      ]);
    },
  );

  test('only the last says that the run ended, the next run has the next number, and a tag with one wrong bit is none', () => {
    const first = managerOf();
    first.push(RecordKind.Sample, 30);
    first.manager.flush(true);
    expect([0, 1].map(first.tagAt)).toMatchObject([{ endsRun: false, runId: 0 }, { endsRun: true }]);
    const second = managerOf(first.flash);
    second.push(RecordKind.Sample, 1);
    second.manager.flush(false);
    first.flash.bytes[0x1100 + 8] ^= 1;
    expect([0, 1].map(first.tagAt)).toMatchObject([{ endsRun: false, runId: 1 }, null]);
  });
});
