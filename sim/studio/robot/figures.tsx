import { useMemo } from 'preact/hooks';
import { InputError } from '../../input-error.js';
import { ROBOT_FIGURES, type RobotFigure } from '../../robot/figures.js';
import { readRobotJson } from '../../robot/robot-json.js';
import { NumberField } from '../fields.js';
import { Card, Hint } from '../parts.js';
import { robotJsonOf } from '../project.js';
import { Studio } from '../studio.js';

type Label = [label: string, hint?: string];

/** The first group is what a ruler, kitchen scales and the shop's page give. */
const GROUPS: Record<string, Partial<Record<RobotFigure, Label>>> = {
  'Measure these': {
    massKg: ['Mass', 'With its battery.'],
    trackWidthMm: ['Wheel spacing', 'Between the middles of the tyres.'],
    wheelDiameterMm: ['Wheel diameter'],
    arrayAheadMm: ['Sensors ahead', 'Of the axle.'],
    sensorPitchMm: ['Sensor spacing'],
    markerAheadMm: ['Markers ahead'],
    markerSideMm: ['Markers aside', 'From the middle.'],
    batteryVolts: ['Battery'],
    motorFreeSpeedRpm: ['Motor speed', 'At the wheel. A timed lap finds it.'],
    tyreGrip: ['Tyre grip', 'Height over base, of a board tilted until the locked wheels slide.'],
  },
  'Motors and battery': {
    gearRatio: ['Gear ratio'],
    motorRatedVolts: ['Rated voltage'],
    motorFreeCurrentAmps: ['Free current'],
    motorStallTorqueNm: ['Stall torque'],
    motorStallCurrentAmps: ['Stall current'],
    motorInductanceHenries: ['Inductance'],
    rotorInertiaKgM2: ['Rotor inertia'],
    backlashDeg: ['Backlash'],
    driverOhms: ['Driver resistance'],
    driverDropVolts: ['Driver drop'],
    batteryOhms: ['Battery resistance'],
    logicVolts: ['Logic voltage'],
  },
  Body: {
    gyrationRadiusMm: ['Radius of gyration'],
    wheelInertiaKgM2: ['Wheel inertia'],
    tyreSlipStiffness: ['Slip stiffness'],
    skidAheadMm: ['Skid ahead'],
    centreOfMassAheadMm: ['Centre of mass ahead'],
    centreOfMassHeightMm: ['Centre of mass height'],
    skidFriction: ['Skid friction'],
    downforceNewtons: ['Downforce'],
  },
  Sensors: {
    sensorSpotMm: ['Spot size'],
    whiteReading: ['Reading on white'],
    blackReading: ['Reading on black'],
    noiseCounts: ['Noise'],
    sensorSpread: ['Spread between sensors'],
    rcWhiteMicros: ['RC time on white'],
    rcBlackMicros: ['RC time on black'],
  },
};
const UNIT_SIGNS: Record<string, string> = { ohm: 'Ω', deg: '°', us: 'µs', 'kg m^2': 'kg m²', kg: 'g' };

export function FigureFields({ studio }: { studio: Studio }) {
  const { base, robot: own } = studio.project.value;
  const robot = studio.robot.value;
  const shippedRobot = useMemo(() => readRobotJson(robotJsonOf({ base, robot: {} }), base), [base]);
  const fieldOf = ([figure, [label, hint]]: [RobotFigure, Label]) => {
    const [least, most, unit] = ROBOT_FIGURES[figure];
    const factor = unit === 'kg' ? 1000 : 1;
    const range = robot.ranges[figure];
    const status =
      !(figure in own) || (range && robot[figure] === shippedRobot[figure]) ? 'assumed' : range ? 'fitted' : 'measured';
    const set = (value?: number) => {
      const others = <Value,>(all: Record<string, Value>) =>
        Object.fromEntries(Object.entries(all).filter(([key]) => key !== figure));
      studio.change({
        robot: { ...others(own), ...(value !== undefined && { [figure]: value }), ranges: others(robot.ranges) },
      });
    };
    const onChange = (typed: number) => {
      if (typed < least * factor || typed > most * factor)
        throw new InputError(`Give from ${least * factor} to ${most * factor}.`);
      set(typed / factor);
    };
    // A file gives readings the way up that its own sensors do.
    const value = factor * Number(studio.robotJson.value[figure] ?? robot[figure]);
    return (
      <NumberField
        key={figure}
        {...{ label, value, onChange }}
        unit={unit && (UNIT_SIGNS[unit] ?? unit)}
        kind={status}
        onClear={set}
        hint={
          <>
            <b>{status}</b>
            {(status === 'fitted' || hint) && ' · '}
            {status === 'fitted' ? `${range?.map((end) => Number((end * factor).toPrecision(3))).join(' to ')}` : hint}
          </>
        }
      />
    );
  };
  const [[first, usual], ...rest] = Object.entries(GROUPS).map(
    ([title, labels]) =>
      [title, <div class="fields">{(Object.entries(labels) as [RobotFigure, Label][]).map(fieldOf)}</div>] as const,
  );
  return (
    <Card title={first}>
      {usual}
      <Hint>What you type counts as measured, and a fit leaves it alone. Empty a field to have it assumed again.</Hint>
      {rest.map(([title, fields]) => (
        <details>
          <summary>{title}</summary>
          {fields}
        </details>
      ))}
    </Card>
  );
}
