// The balancing rig: an accelerometer on each bearing, a tacho and a motor.
#define RIG_NAME "balancing"

// Pin, name, unit, units in one volt, volts at zero. These are the figures of an ADXL335 on 3.3 V.
#define RIG_ANALOGUE_RATE 2000  // readings a second of each input; at most 4000 in all
#define RIG_ANALOGUE(INPUT)                     \
    INPUT(A0, "bearing_a", "m/s^2", 29.7, 1.65) \
    INPUT(A1, "bearing_b", "m/s^2", 29.7, 1.65)

#define RIG_TACHO "tacho"  // on D8: one pulse a revolution
#define RIG_MOTOR "motor"  // on D3: PWM, low is off

// The motor is cut above this speed, in rpm. Set it to what YOUR rotor can safely do with its masses on.
#define RIG_SPEED_LIMIT 2000
