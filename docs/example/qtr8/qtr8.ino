// A cautious PD follower for the shipped robot "qtr8": eight analog sensors and a TB6612, on a black line.
// Sweep it over the line while the LED is on, put it down, and press the button.

#define SPEED 70
const float KP = 0.03;
float kd = 0.2;

const uint8_t EMITTER_PIN = 2, STANDBY_PIN = 4, BUTTON_PIN = 12;
const uint8_t LEFT_MOTOR_PINS[] = {7, 8, 5}, RIGHT_MOTOR_PINS[] = {9, 10, 6};
const unsigned long CALIBRATION_MS = 1500;

int whitest[8], blackest[8];
int position;

void setup() {
  for (uint8_t pin = STANDBY_PIN; pin <= 10; pin++) pinMode(pin, OUTPUT);
  pinMode(EMITTER_PIN, OUTPUT);
  pinMode(LED_BUILTIN, OUTPUT);
  pinMode(BUTTON_PIN, INPUT_PULLUP);
  digitalWrite(EMITTER_PIN, HIGH);
  digitalWrite(STANDBY_PIN, HIGH);

  digitalWrite(LED_BUILTIN, HIGH);
  for (int &reading : whitest) reading = 1023;
  while (millis() < CALIBRATION_MS) {
    for (uint8_t sensor = 0; sensor < 8; sensor++) {
      int reading = analogRead(A0 + sensor);
      whitest[sensor] = min(whitest[sensor], reading);
      blackest[sensor] = max(blackest[sensor], reading);
    }
  }
  digitalWrite(LED_BUILTIN, LOW);
  while (digitalRead(BUTTON_PIN) == HIGH) {}
}

void loop() {
  int previous = position;
  readPosition();
  int turn = constrain(KP * position + kd * (position - previous), -510, 510);
  drive(LEFT_MOTOR_PINS, SPEED + turn);
  drive(RIGHT_MOTOR_PINS, SPEED - turn);
}

// From -3500 at the left to 3500 at the right. With no line in sight it stays as it was.
void readPosition() {
  long total = 0, moment = 0;
  for (uint8_t sensor = 0; sensor < 8; sensor++) {
    long level = map(analogRead(A0 + sensor), whitest[sensor], blackest[sensor], 0, 1000);
    if (level < 50) continue;
    total += level;
    moment += level * (1000 * sensor - 3500);
  }
  if (total > 200) position = moment / total;
}

// The pins are the motor's forward, reverse and PWM inputs.
void drive(const uint8_t *pins, int power) {
  digitalWrite(pins[0], power >= 0);
  digitalWrite(pins[1], power < 0);
  analogWrite(pins[2], min(abs(power), 255));
}
