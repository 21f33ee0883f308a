"""Field's wavefronts beside those of the sfs toolbox, on the same circle. Takes the command's path.

Each is compared with the ideal wave over a disc 1 m across, after its best complex gain.
"""

import pathlib
import subprocess
import sys
import tempfile

import numpy as np
import sfs
from scipy.io import wavfile

RATE_HZ = 48000
SOUND_M_PER_S = 343
# Field's default circle. Speaker 1 is straight ahead, and each faces the centre.
RADIUS_M = 1.5
ANGLES = np.pi / 2 + 2 * np.pi * np.arange(24) / 24
SPEAKERS_M = RADIUS_M * np.c_[np.cos(ANGLES), np.sin(ANGLES), np.zeros(24)]
NORMALS = -SPEAKERS_M / RADIUS_M
AXIS_M = np.linspace(-0.5, 0.5, 21)
DISC_M = np.array([[x, y, 0] for x in AXIS_M for y in AXIS_M if np.hypot(x, y) <= 0.5])
PATHS_M = np.linalg.norm(DISC_M[:, None] - SPEAKERS_M, axis=2)


def error_db(drive: np.ndarray, ideal: np.ndarray, wavenumber: float) -> float:
    field = (np.exp(-1j * wavenumber * PATHS_M) / PATHS_M) @ drive
    field *= np.vdot(field, ideal) / np.vdot(field, field)
    return 20 * np.log10(np.linalg.norm(field - ideal) / np.linalg.norm(ideal))


def responses(folder: pathlib.Path, kind: str, source_m: np.ndarray) -> np.ndarray:
    wavfile.write(folder / "in.wav", RATE_HZ, (np.arange(2000) == 1000).astype(np.float32))
    settings = [f"Source 1 Type={kind}", f"Source 1 X={source_m[0]}", f"Source 1 Y={source_m[1]}"]
    command = [sys.argv[1], "render", "field", "in.wav", "-o", "out.wav"]
    subprocess.run(command + [f"--set={setting}" for setting in settings], cwd=folder, check=True)
    return wavfile.read(folder / "out.wav")[1]


def excess_error_db(outputs: np.ndarray, kind: str, source_m: np.ndarray, hz: float) -> float:
    """How much larger the error of Field's outputs is than that of sfs's driving function."""
    omega = 2 * np.pi * hz
    wavenumber = omega / SOUND_M_PER_S
    if kind == "Point":
        drive, playing, _ = sfs.fd.wfs.point_25d(omega, SPEAKERS_M, NORMALS, source_m, c=SOUND_M_PER_S)
        distances_m = np.linalg.norm(DISC_M - source_m, axis=1)
        ideal = np.exp(-1j * wavenumber * distances_m) / distances_m
    else:
        heading = -source_m / np.linalg.norm(source_m)
        drive, playing, _ = sfs.fd.wfs.plane_25d(omega, SPEAKERS_M, NORMALS, heading, c=SOUND_M_PER_S)
        ideal = np.exp(-1j * wavenumber * DISC_M @ heading)
    ours = np.exp(-1j * omega * np.arange(len(outputs)) / RATE_HZ) @ outputs
    return error_db(ours, ideal, wavenumber) - error_db(drive * playing, ideal, wavenumber)


with tempfile.TemporaryDirectory() as name:
    for kind in ["Point", "Plane"]:
        excess_db = []
        for source_m in np.array([[0, 3, 0], [1.3, 1.6, 0], [-4, 2.5, 0], [6, -7.5, 0]]):
            outputs = responses(pathlib.Path(name), kind, source_m)
            excess_db += [excess_error_db(outputs, kind, source_m, hz) for hz in [200, 300, 400]]
        assert max(excess_db) < 0.05, f"{kind}: {excess_db}"
