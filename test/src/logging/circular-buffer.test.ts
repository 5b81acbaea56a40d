import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CircularBuffer } from '../../../src/logging/circular-buffer.js';

test('it behaves as a plain queue that refuses records when full', () => {
  const pushOrPop = fc.option(fc.uint8Array({ minLength: 3, maxLength: 3 }), { freq: 3 });
  fc.assert(
    fc.property(
      fc.integer({ min: 1, max: 8 }),
      fc.array(pushOrPop, { maxLength: 100, size: 'max' }),
      (capacity, operations) => {
        const buffer = new CircularBuffer(capacity, 3);
        const queue = [];
        let refused = 0;
        for (const record of operations) {
          if (record) {
            expect(buffer.push(record)).toBe(queue.length < capacity);
            if (queue.length < capacity) queue.push(record);
            else refused++;
          } else {
            const popped = new Uint8Array(3);
            expect(buffer.popInto(popped, 0) ? popped : undefined).toEqual(queue.shift());
          }
          expect([buffer.count, buffer.refused]).toEqual([queue.length, refused]);
        }
      },
    ),
  );
});
