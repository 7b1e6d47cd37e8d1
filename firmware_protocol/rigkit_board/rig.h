// The vibration rig: one accelerometer on the mass.
#define RIG_NAME "vibration"

// An ADXL345: SDA to A4, SCL to A5, INT1 to D2. One line for each axis (X, Y or Z) to be sent.
#define RIG_ADXL345_RATE 400  // 100, 200 or 400 readings a second
#define RIG_ADXL345(AXIS) \
    AXIS(Z, "acceleration")

// For an analogue accelerometer on A0, delete the ADXL345 lines and take the slashes off the next two.
// The numbers are the units in one volt and the volts at zero, here of an ADXL335 on 3.3 V.
// #define RIG_ANALOGUE_RATE 1000
// #define RIG_ANALOGUE(INPUT) INPUT(A0, "acceleration", "m/s^2", 29.7, 1.65)
