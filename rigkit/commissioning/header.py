"""The sketch's rig.h for an experiment: the sensors of its rig file, on the kinds of part that suit them."""

from rigkit.experiments.catalogue import Setup
from rigkit.experiments.shaft import RPM
from rigkit.sim.catalogue import build

# For each unit, a usual analogue part: its units in one volt, its volts at zero, and what it is.
_PARTS = {
    "m/s^2": (29.7, 1.65, "an ADXL335 on 3.3 V"),
    "N": (40, 2.5, "a bridge amplifier that gives 2.5 V for 100 N"),
    "m": (0.001, 2.5, "a probe that gives 1 V for 1 mm"),
    "rad": (0.1, 2.5, "an angle sensor that gives 1 V for 0.1 rad"),
    "rad/s": (3.49, 2.5, "a rate gyro that gives 5 mV for 1 deg/s"),
    "V": (11, 0, "a divider of 100k over 10k, for up to 55 V"),
    "A": (15.15, 2.5, "a 30 A ACS712"),
}
_TACHOGENERATOR = (50, 0, "a tachogenerator that gives 1 V for 50 rad/s")
# What the firmware can do: conversions a second, and the range of its speed limit in rpm.
_CONVERSIONS, _LOWEST_LIMIT = 4000, 600


def header_for(setup: Setup) -> str:
    """The simulated rig says what each channel measures and how fast, and whether it is an HX711's."""
    rig = setup.rig
    wanted = {getattr(rig.sensors.get(role), "channel", None) or role for role in rig.roles}
    groups = build(f"sim://{setup.experiment.simulated_rig}")[0].plant.groups
    used = [(group, sensor) for group in groups for sensor in group.sensors if sensor.name in wanted]
    cells = [sensor for group, sensor in used if group.own_clock]
    inputs = [sensor for group, sensor in used if not group.own_clock]
    lines = [
        f"// What is wired to the board. Each name is a channel in {setup.name}.toml.",
        "// Take a sensor that you do not have out of both files.",
        f'#define RIG_NAME "{setup.name}"',
    ]
    if [sensor.unit for sensor in inputs] == ["m/s^2"] and not rig.motor:
        lines += [
            "\n// An ADXL345, with its Z axis along the motion: SDA to A4, SCL to A5, INT1 to D2.",
            "#define RIG_ADXL345_RATE 400  // 100, 200 or 400 readings a second",
            f'#define RIG_ADXL345(AXIS) AXIS(Z, "{inputs[0].name}")',
            "\n// For an analogue one on A0, delete those two lines and take the slashes off the last below.",
            "// The numbers are the units in one volt and the volts at zero, here of an ADXL335 on 3.3 V.",
            f'// #define RIG_ANALOGUE(INPUT) INPUT(A0, "{inputs[0].name}", "m/s^2", 29.7, 1.65)',
        ]
    elif inputs:
        fastest = max(group.rate for group, _ in used if not group.own_clock)
        parts = [_TACHOGENERATOR if s.name.endswith("speed") else _PARTS[s.unit] for s in inputs]
        entries = [
            f'INPUT(A{pin}, "{sensor.name}", "{sensor.unit}", {gain:g}, {zero:g}) /* {what} */'
            for pin, (sensor, (gain, zero, what)) in enumerate(zip(inputs, parts, strict=True))
        ]
        lines += [
            "\n// Pin, name, unit, units in one volt, volts at zero. PUT YOUR OWN SENSORS' FIGURES HERE.",
            f"#define RIG_ANALOGUE_RATE {min(int(fastest), _CONVERSIONS // len(inputs))}"
            f"  // readings a second of each input; at most {_CONVERSIONS} in all",
            " \\\n    ".join(["#define RIG_ANALOGUE(INPUT)", *entries]),
        ]
    if cells:
        entries = [
            f'CELL(D{4 + 2 * n}, D{5 + 2 * n}, "{cell.name}", 49.03, 1.0) /* a 5 kg cell */'
            for n, cell in enumerate(cells)
        ]
        lines += [
            "\n// HX711s: DT pin, SCK pin, name, capacity in N, mV/V. PUT YOUR OWN CELLS' FIGURES HERE.",
            "#define RIG_HX711_RATE 10  // 10 as most modules are sold; 80 if the RATE pin is wired high",
            " \\\n    ".join(["#define RIG_HX711(CELL)", *entries]),
        ]
    if rig.motor:
        lines += [
            f'\n#define RIG_TACHO "{rig.tacho.channel}"  // on D8: one pulse a revolution',
            f'#define RIG_MOTOR "{rig.motor.output}"  // on D3: PWM, low is off; 10k from D3 to GND',
            "\n// The motor is cut above this speed, in rpm. Set it to what YOUR rig can safely do.",
            "// This is no substitute for a guard and an emergency stop.",
            f"#define RIG_SPEED_LIMIT {max(round(rig.motor.speed_limit.value * RPM), _LOWEST_LIMIT)}",
        ]
    return "\n".join(lines) + "\n"
