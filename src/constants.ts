/** The constants of RobotZero's `config.h`, under the same names, with the 2024 release's values. */

export type CType = 'uint8_t' | 'uint16_t' | 'int16_t' | 'float';

/** The Arduino core numbers A0 to A7 from here. */
export const A0 = 14;

const u8 = (value: number) => ({ type: 'uint8_t' as CType, value });
const u16 = (value: number) => ({ type: 'uint16_t' as CType, value });
const i16 = (value: number) => ({ type: 'int16_t' as CType, value });
const f32 = (value: number) => ({ type: 'float' as CType, value });

export const CONSTANT_TABLE = {
  DEBUG_LEVEL: u8(0),
  DEBUG_LAPS_MODE1: u8(5),
  DEBUG_LAPS_MODE2: u8(3),

  SAMPLE_RATE_STRAIGHT: u16(50),
  SAMPLE_RATE_CURVE: u16(20),
  LOG_BUFFER_SIZE: u8(64),

  FLASH_LOG_START: u16(0x1000),
  FLASH_PAGE_SIZE: u16(256),
  FLASH_CONTROL_BYTE: u16(0x0800),
  FLASH_LOG_READY: u8(0xaa),

  LED_SLOW_BLINK: u16(1000),
  LED_FAST_BLINK: u16(300),
  LED_PATTERN_SWITCH: u16(3000),

  PIN_START_BUTTON: u8(11),
  PIN_STATUS_LED: u8(13),
  PIN_MOTOR_LEFT_FWD: u8(7),
  PIN_MOTOR_LEFT_REV: u8(4),
  PIN_MOTOR_LEFT_PWM: u8(3),
  PIN_MOTOR_RIGHT_FWD: u8(8),
  PIN_MOTOR_RIGHT_REV: u8(9),
  PIN_MOTOR_RIGHT_PWM: u8(10),
  PIN_MARKER_LEFT: u8(A0 + 7),
  PIN_LINE_LEFT_EDGE: u8(A0 + 6),
  PIN_LINE_LEFT_MID: u8(A0 + 5),
  PIN_LINE_CENTER_LEFT: u8(A0 + 4),
  PIN_LINE_CENTER_RIGHT: u8(A0 + 3),
  PIN_LINE_RIGHT_MID: u8(A0 + 2),
  PIN_LINE_RIGHT_EDGE: u8(A0 + 1),
  PIN_MARKER_RIGHT: u8(A0),

  SPEED_STOP: u8(0),
  SPEED_STARTUP: u8(80),
  SPEED_TURN: u8(100),
  SPEED_BRAKE: u8(120),
  SPEED_CRUISE: u8(140),
  SPEED_SLOW: u8(160),
  SPEED_FAST: u8(180),
  SPEED_BOOST: u8(200),
  SPEED_MAX: u8(220),
  BASE_FAST: u8(115),
  BASE_SLOW: u8(115),

  ACCELERATION_STEP: u8(25),
  BRAKE_STEP: u8(60),
  TURN_SPEED: u8(120),
  TURN_THRESHOLD: u8(45),
  STRAIGHT_THRESHOLD: u8(20),
  BOOST_DURATION: u8(10),
  BOOST_INCREMENT: u8(20),

  K_PROPORTIONAL_DEFAULT: f32(5),
  K_INTEGRAL_DEFAULT: f32(0),
  K_DERIVATIVE_DEFAULT: f32(600),
  FILTER_COEFFICIENT_DEFAULT: f32(0.6),
  POSICION_IDEAL_DEFAULT: i16(0),

  NUM_SENSORES: u8(6),
  SENSOR_MIN_VALUE: i16(0),
  SENSOR_MAX_VALUE: i16(1023),
  SENSOR_THRESHOLD: i16(120),
  MARKER_DETECTION_THRESHOLD: i16(180),
  SENSOR_WEIGHT_S1: f32(-2.5),
  SENSOR_WEIGHT_S2: f32(-1.2),
  SENSOR_WEIGHT_S3: f32(-0.6),
  SENSOR_WEIGHT_S4: f32(0.6),
  SENSOR_WEIGHT_S5: f32(1.2),
  SENSOR_WEIGHT_S6: f32(2.5),

  SETUP_DELAY: u16(600),
  CALIBRATION_SAMPLES: u16(400),
  CALIBRATION_DELAY: u16(30),
  STOP_DELAY: u16(300),
  DEBOUNCE_DELAY: u16(50),
  MARKER_READ_INTERVAL: u16(2),

  FINISH_MARKS_PER_LAP: u8(1),
  LINE_IS_BLACK: u8(0),
  DERIVATIVE_KEEPS_FRACTION: u8(0),
  TRACE_OUTPUT: u8(0),
  AUTO_MARKER_THRESHOLD: u8(0),
  LOST_LINE_STOP_MS: u16(0),
  STOP_ON_BUTTON: u8(0),
  GAP_HOLD_MM: u16(0),

  LEARNS_COURSE: u8(0),
  SAFE_SPEED_MM_S: u16(850),
  RACE_SPEED_MM_S: u16(3000),
  RACE_BEND_MM_S2: u16(5000),
  RACE_BRAKING_MM_S2: u16(4500),
  RACE_ACCELERATION_MM_S2: u16(5000),
  RACE_CUT_MM: u16(40),
  RACE_LEAD_MM: u16(120),
  RACE_TRAIL_MM: u16(0),
  ROBOT_TOP_SPEED_MM_S: u16(2060),
  ROBOT_FRICTION_DUTY: u8(15),
  ROBOT_LAG_MS: u16(80),
  ROBOT_TURN_LAG_MS: u16(52),
  ROBOT_TRACK_WIDTH_MM: u16(130),
  ROBOT_ARRAY_AHEAD_MM: u16(90),
};

export type ConstantName = keyof typeof CONSTANT_TABLE;
export type Constants = Record<ConstantName, number>;

export const CONSTANT_NAMES = Object.keys(CONSTANT_TABLE) as ConstantName[];

/** These count only with the first of them. */
export const LEARNING_CONSTANTS = CONSTANT_NAMES.slice(CONSTANT_NAMES.indexOf('LEARNS_COURSE'));

/** The original has no code that reads these. */
export const ADDED_CONSTANTS: readonly ConstantName[] = [
  'K_INTEGRAL_DEFAULT',
  ...CONSTANT_NAMES.slice(CONSTANT_NAMES.indexOf('FINISH_MARKS_PER_LAP')),
];

/** Within these, the arithmetic of learning fits the chip's integers. */
export const LEARNING_RANGES = {
  LEARNS_COURSE: [0, 1],
  SAFE_SPEED_MM_S: [100, 6000],
  RACE_SPEED_MM_S: [100, 6000],
  RACE_BEND_MM_S2: [100, 30000],
  RACE_BRAKING_MM_S2: [100, 20000],
  RACE_ACCELERATION_MM_S2: [100, 20000],
  RACE_CUT_MM: [0, 500],
  RACE_LEAD_MM: [0, 500],
  RACE_TRAIL_MM: [0, 500],
  ROBOT_TOP_SPEED_MM_S: [200, 6000],
  ROBOT_FRICTION_DUTY: [0, 100],
  ROBOT_LAG_MS: [10, 2000],
  ROBOT_TURN_LAG_MS: [10, 2000],
  ROBOT_TRACK_WIDTH_MM: [30, 500],
  ROBOT_ARRAY_AHEAD_MM: [10, 250],
} satisfies Partial<Record<ConstantName, [number, number]>>;

export const LINE_SENSOR_COUNT = 6;
export const ADC_MAX = 1023;
export const PWM_MAX = 255;

/** Left to right. */
export const LINE_PINS = [
  'PIN_LINE_LEFT_EDGE',
  'PIN_LINE_LEFT_MID',
  'PIN_LINE_CENTER_LEFT',
  'PIN_LINE_CENTER_RIGHT',
  'PIN_LINE_RIGHT_MID',
  'PIN_LINE_RIGHT_EDGE',
] as const;

export const SENSOR_WEIGHTS = [
  'SENSOR_WEIGHT_S1',
  'SENSOR_WEIGHT_S2',
  'SENSOR_WEIGHT_S3',
  'SENSOR_WEIGHT_S4',
  'SENSOR_WEIGHT_S5',
  'SENSOR_WEIGHT_S6',
] as const;
