"""Physical constants. Importing them from SciPy would double the time of a small run."""

# CODATA 2022, by the names and in the SI units of scipy.constants, to which the tests hold them.
CODATA = {
    "Bohr radius": 5.29177210544e-11,
    "atomic unit of time": 2.4188843265864e-17,
    "electron g factor": -2.00231930436092,
    "electron mass in u": 0.0005485799090441,
    "electron-proton mass ratio": 0.0005446170214889,
    "fine-structure constant": 0.0072973525643,
    "hartree-hertz relationship": 6579683920499900.0,
    "hartree-inverse meter relationship": 21947463.136314,
}

ALPHA = CODATA["fine-structure constant"]
G_S = -CODATA["electron g factor"]
HARTREE_IN_MHZ = CODATA["hartree-hertz relationship"] / 1e6
FEMTOMETRE = 1e-15 / CODATA["Bohr radius"]  # in bohr
