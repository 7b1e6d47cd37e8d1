// The dynamometer: a load cell in place of the spring balance, a tacho and a motor.
#define RIG_NAME "dynamometer"

// An HX711: DT pin, SCK pin (from D4 to D7), name, the cell's capacity in N, and its output in mV/V.
// These are the figures of a 5 kg cell. A second cell gets a second line.
#define RIG_HX711_RATE 10  // 10 as most modules are sold; 80 if the RATE pin is wired high
#define RIG_HX711(CELL) \
    CELL(D4, D5, "spring_balance", 49.03, 1.0)

// To measure the motor's input too, take the slashes off the next two lines. Each input has a pin, name,
// unit, units in one volt and volts at zero: here a divider of 47k over 10k, and a 5 A ACS712.
// #define RIG_ANALOGUE_RATE 500
// #define RIG_ANALOGUE(INPUT) INPUT(A0, "voltage", "V", 5.7, 0) INPUT(A1, "current", "A", 5.405, 2.5)

#define RIG_TACHO "tacho"  // on D8: one pulse a revolution
#define RIG_MOTOR "motor"  // on D3: PWM, low is off

// The motor is cut above this speed, in rpm. Set it to what YOUR rig can safely do.
#define RIG_SPEED_LIMIT 1800
