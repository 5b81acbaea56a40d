/** Pieces of line, and the nodes at which their ends meet. */
import { range } from '../../numbers.js';
import { directionTo, distanceBetween, type Point } from '../geometry.js';
import { polylineLength } from './polyline.js';

export interface Strand {
  points: Point[];
  length: number;
  ends: [End, End];
}

export interface End {
  strand: Strand;
  node: End[];
}

export const otherEnd = (end: End): End => end.strand.ends[Number(end.strand.ends[0] === end)];
export const isLoop = ({ ends }: Strand): boolean => ends[0].node === ends[1].node;

/** A strand's points, beginning at this end. */
function pointsFrom(end: End): Point[] {
  return end.strand.ends[0] === end ? end.strand.points : end.strand.points.toReversed();
}

export function tipOf(end: End): Point {
  const { points, ends } = end.strand;
  return points[ends[0] === end ? 0 : points.length - 1];
}

/** The direction in which a strand leaves by this end, judged between two distances back from it. */
export function headingOut(end: End, near: number, far: number): number {
  const { points, ends } = end.strand;
  const back = (distance: number) => {
    const [first, step] = ends[0] === end ? [0, 1] : [points.length - 1, -1];
    let index = first;
    while (points[index + step] && distanceBetween(points[first], points[index]) < distance) index += step;
    return points[index];
  };
  return directionTo(back(far), back(Math.min(near, end.strand.length / 3)));
}

export class Network {
  readonly strands = new Set<Strand>();

  /** Ends within `touching` of each other meet. */
  constructor(lines: Point[][], touching: number) {
    const cells = new Map<string, End[][]>();
    const nodeAt = (point: Point, own?: End[]) => {
      const keys = range(3 * 3).map(
        (cell) =>
          `${Math.round(point.x / touching) + (cell % 3) - 1} ${Math.round(point.y / touching) + Math.floor(cell / 3) - 1}`,
      );
      const known = keys
        .flatMap((key) => cells.get(key) ?? [])
        .find((node) => node !== own && distanceBetween(tipOf(node[0]), point) <= touching);
      if (known) return known;
      const node: End[] = [];
      cells.set(keys[4], [...(cells.get(keys[4]) ?? []), node]);
      return node;
    };
    for (const points of lines) {
      const strand = this.add(points, [], []);
      const isSpeck = strand.length < 4 * touching;
      for (const end of strand.ends) this.move(end, nodeAt(tipOf(end), isSpeck ? strand.ends[0].node : undefined));
    }
  }

  get ends(): End[] {
    return [...this.strands].flatMap(({ ends }) => ends);
  }

  get nodes(): End[][] {
    return [...new Set(this.ends.map(({ node }) => node))];
  }

  add(points: Point[], from: End[], to: End[]): Strand {
    const strand = { points, length: polylineLength(points) } as Strand;
    strand.ends = [
      { strand, node: from },
      { strand, node: to },
    ];
    for (const end of strand.ends) end.node.push(end);
    this.strands.add(strand);
    return strand;
  }

  remove(strand: Strand): void {
    for (const end of strand.ends) this.move(end, []);
    this.strands.delete(strand);
  }

  move(end: End, node: End[]): void {
    end.node.splice(end.node.indexOf(end), 1);
    node.push(end);
    end.node = node;
  }

  /** Takes this much off an end, or a third of the strand if that is less. */
  trim(end: End, distance: number): void {
    const { strand } = end;
    const tip = tipOf(end);
    const points = pointsFrom(end);
    const kept = points.slice(
      Math.min(
        points.length - 2,
        Math.max(
          0,
          points.findIndex((point) => distanceBetween(point, tip) >= Math.min(distance, strand.length / 3)),
        ),
      ),
    );
    strand.points = strand.ends[0] === end ? kept : kept.reverse();
    strand.length = polylineLength(strand.points);
  }

  /** Wherever just two strands meet, makes one of them. */
  joinThrough(nodes = this.nodes): void {
    for (const node of nodes) {
      const [first, second] = node;
      if (node.length !== 2 || first.strand === second.strand) continue;
      const [from, to] = [otherEnd(first), otherEnd(second)];
      const [before, after] = [pointsFrom(from), pointsFrom(second)];
      this.add(
        before.concat(distanceBetween(tipOf(first), tipOf(second)) === 0 ? after.slice(1) : after),
        from.node,
        to.node,
      );
      this.remove(first.strand);
      this.remove(second.strand);
    }
  }
}
