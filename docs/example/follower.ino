// A small PD line follower for an Arduino Nano, wired like RobotZero.
// Press the button, sweep the robot over the line until the LED goes out, put it down, and press again.
// It drives one lap and stops at the second mark on its right.
#include <Arduino.h>

struct MotorPins {
  uint8_t forward, reverse, pwm;
};

const MotorPins LEFT_MOTOR = {7, 4, 3};
const MotorPins RIGHT_MOTOR = {8, 9, 10};
const uint8_t BUTTON_PIN = 11;
const uint8_t LED_PIN = 13;
const uint8_t LEFT_MARKER_PIN = A7;
const uint8_t RIGHT_MARKER_PIN = A0;
const uint8_t SENSOR_COUNT = 6;
const uint8_t SENSOR_PINS[SENSOR_COUNT] = {A6, A5, A4, A3, A2, A1};
const float SENSOR_WEIGHTS[SENSOR_COUNT] = {-2.5, -1.2, -0.6, 0.6, 1.2, 2.5};

const int SPEED = 150;
const float KP = 4;
const float KD_PER_LOOP = 90;
const float RATE_FILTER = 0.6;
const int LEAST_BRIGHTNESS = 120;
const int MARK_READING = 180;
const unsigned long CALIBRATION_MS = 2000;
const unsigned long RUN_OUT_MS = 200;

int whitest[SENSOR_COUNT];
int blackest[SENSOR_COUNT];
int position = 0;
float rate = 0;
uint8_t marksSeen = 0;
unsigned long lastMarkMs = 0;

void drive(const MotorPins &motor, int power) {
  digitalWrite(motor.forward, power >= 0);
  digitalWrite(motor.reverse, power < 0);
  analogWrite(motor.pwm, min(abs(power), 255));
}

void waitForButton() {
  while (digitalRead(BUTTON_PIN) == LOW) {}
  delay(20);
  while (digitalRead(BUTTON_PIN) == HIGH) {}
}

void calibrate() {
  for (uint8_t sensor = 0; sensor < SENSOR_COUNT; sensor++) whitest[sensor] = 1023;
  for (unsigned long startMs = millis(); millis() - startMs < CALIBRATION_MS;) {
    for (uint8_t sensor = 0; sensor < SENSOR_COUNT; sensor++) {
      int reading = analogRead(SENSOR_PINS[sensor]);
      whitest[sensor] = min(whitest[sensor], reading);
      blackest[sensor] = max(blackest[sensor], reading);
    }
  }
}

// -100 at the left, 100 at the right. With no line in sight, the side where it was last seen.
int readPosition() {
  int brightness = 0;
  float moment = 0;
  for (uint8_t sensor = 0; sensor < SENSOR_COUNT; sensor++) {
    int reading = analogRead(SENSOR_PINS[sensor]);
    int level = map(constrain(reading, whitest[sensor], blackest[sensor]), whitest[sensor], blackest[sensor], 100, 0);
    brightness += level;
    moment += SENSOR_WEIGHTS[sensor] * level;
  }
  if (brightness <= LEAST_BRIGHTNESS) return position < 0 ? -100 : 100;
  float exact = 100 * moment / brightness;
  return constrain(exact, -100, 100);
}

// A mark is paint that the right sensor saw and the left did not; both together is a crossing.
void watchMarkers() {
  static bool sawLeft = false, sawRight = false;
  bool left = analogRead(LEFT_MARKER_PIN) <= MARK_READING;
  bool right = analogRead(RIGHT_MARKER_PIN) <= MARK_READING;
  sawLeft |= left;
  sawRight |= right;
  if (left || right) return;
  if (sawRight && !sawLeft) {
    lastMarkMs = millis();
    Serial.print(F("Mark "));
    Serial.println(++marksSeen);
  }
  sawLeft = sawRight = false;
}

void setup() {
  const uint8_t outputs[] = {LEFT_MOTOR.forward,  LEFT_MOTOR.reverse, LEFT_MOTOR.pwm, RIGHT_MOTOR.forward,
                             RIGHT_MOTOR.reverse, RIGHT_MOTOR.pwm,    LED_PIN};
  for (uint8_t pin : outputs) pinMode(pin, OUTPUT);
  Serial.begin(115200);
  Serial.println(F("Ready"));
  waitForButton();
  digitalWrite(LED_PIN, HIGH);
  calibrate();
  digitalWrite(LED_PIN, LOW);
  waitForButton();
}

void loop() {
  if (marksSeen >= 2 && millis() - lastMarkMs > RUN_OUT_MS) {
    drive(LEFT_MOTOR, 0);
    drive(RIGHT_MOTOR, 0);
    return;
  }
  watchMarkers();
  int previous = position;
  position = readPosition();
  rate += RATE_FILTER * (position - previous - rate);
  float demand = KP * position + KD_PER_LOOP * rate;
  int correction = constrain(demand, -255, 255);
  drive(LEFT_MOTOR, SPEED + correction);
  drive(RIGHT_MOTOR, SPEED - correction);
}
