"""One folder a method. `catalog` lists their records. Their commands stand here, so that `--help` loads none."""

# The words of each command, the name of its solver or designer, and what it does.
COMMANDS = (
    ("lines", "lines", "Find a material from two or more measured lines of different lengths."),
    ("efficiency", "efficiency", "Find an antenna's efficiency by the Wheeler cap method."),
    (
        "patch simulate",
        "Patch fields",
        "Solve a patch's fields: S11, efficiency, directivity and where the power goes.",
    ),
    ("patch fit", "patch fit", "Find a patch's materials from its S11 and efficiency."),
    ("design line", "Line", "The width of a 50 Ω line, or the impedance and ε_eff of a given width."),
    ("design lines", "Line pair", "Lengths for a line measurement, and the uncertainty to expect."),
    (
        "design patch",
        "Patch",
        "An inset-fed or probe-fed patch, matched with the field solver, with its cutting pattern.",
    ),
)
COMMAND_GROUPS = {
    "patch": "Simulate a patch antenna, or find its materials.",
    "design": "Dimensions for lines and patches.",
}
