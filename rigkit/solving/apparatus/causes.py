"""Why the usual apparatus of each topic departs from its theory."""

ALWAYS = (
    "A constant or a column's unit is not that of the apparatus, or the readings are less sure than stated."
)
BY_TOPIC = {
    "friction": (
        "The friction coefficient is not the one given: --fit friction_coefficient estimates it.",
        "Pulleys and cords take some effort even with no load, and starting takes more than sliding.",
    ),
    "clutches": (
        "The friction coefficient changes with wear, heat and oil: --fit friction_coefficient estimates it.",
        "Friction in the splines and the weight of the plates change the force on the faces.",
    ),
    "brakes": (
        "The friction coefficient changes with heat and speed: --fit friction_coefficient estimates it.",
        "The lever's own weight and friction at its pivot are not in the theory.",
    ),
    "dynamometers": ("The tare or the hanger was not allowed for, or the speed had not settled.",),
    "vehicles": ("Rotating parts, wind and the time to apply the brakes are not in the theory.",),
    "balancing": ("The bare rotor has unbalance of its own, or the angles run the other way.",),
    "engines": ("The frame moves, and the connecting rods' mass is shared only approximately.",),
    "vibration": (
        "Springs, clamps and sensors add mass and flexibility.",
        "Real damping is partly dry friction, which is not proportional to velocity.",
    ),
    "shafts": (
        "Real supports are neither perfect pins nor perfect clamps, and their give lowers each frequency.",
    ),
    "gyroscopes": (
        "Friction in the gimbals slows the precession, and the arm may not balance with no load.",
        "The motor's armature adds to the disc's inertia: --fit inertia estimates the whole.",
    ),
    "mechanisms": ("The links have weight, and the joints have friction and play.",),
    "drives": ("Belts creep and stiffen, and bearings and teeth take some of the torque.",),
    "governors": (
        "Friction holds the sleeve, so it reads fast when rising and slow when falling.",
        "The arms and links have weight, which acts as extra load on the sleeve.",
    ),
}
