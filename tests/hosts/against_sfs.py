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
TURNS = np.pi / 2 + 2 * np.pi * np.arange(24) / 24
SPEAKERS_M = 1.5 * np.c_[np.cos(TURNS), np.sin(TURNS), np.zeros(24)]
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


with tempfile.TemporaryDirectory() as name:
    for kind in ["Point", "Plane"]:
        excess_db = []
        for source_m in np.array([[0, 3, 0], [1.3, 1.6, 0], [-4, 2.5, 0], [6, -7.5, 0]]):
            outputs = responses(pathlib.Path(name), kind, source_m)
            heading = -source_m / np.linalg.norm(source_m)
            for hz in [200, 300, 400]:
                omega, wavenumber = 2 * np.pi * hz, 2 * np.pi * hz / 343
                if kind == "Point":
                    drive, playing, _ = sfs.fd.wfs.point_25d(omega, SPEAKERS_M, -SPEAKERS_M / 1.5, source_m, c=343)
                    distances_m = np.linalg.norm(DISC_M - source_m, axis=1)
                    ideal = np.exp(-1j * wavenumber * distances_m) / distances_m
                else:
                    drive, playing, _ = sfs.fd.wfs.plane_25d(omega, SPEAKERS_M, -SPEAKERS_M / 1.5, heading, c=343)
                    ideal = np.exp(-1j * wavenumber * DISC_M @ heading)
                ours = np.exp(-1j * omega * np.arange(len(outputs)) / RATE_HZ) @ outputs
                excess_db.append(error_db(ours, ideal, wavenumber) - error_db(drive * playing, ideal, wavenumber))
        assert max(excess_db) < 0.05, f"{kind}: {excess_db}"
