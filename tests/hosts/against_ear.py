"""Field's deliveries beside the EBU's renderer, and their files as libsndfile reads them. Takes the command's path."""

import pathlib
import struct
import subprocess
import sys
import tempfile

import numpy as np
import soundfile
from ear.core import bs2051, geom, hoa, point_source

RATE_HZ = 48000
AZIMUTHS_DEGREES = [0, 12, 30, 70, 90, 120, 150, 180, -160, -110, -45, -20]
# Each azimuth has an impulse of its own, this long after the last.
STEP_FRAMES = 4800
# The EBU's layout, its name for each of Field's outputs, and the file's channel mask.
LAYOUTS = {
    "Stereo": ("0+2+0", ["M+030", "M-030"], 0x3),
    "5.1": ("0+5+0", ["M+030", "M-030", "M+000", None, "M+110", "M-110"], 0x3F),
    "7.1": ("0+7+0", ["M+030", "M-030", "M+000", None, "M+135", "M-135", "M+090", "M-090"], 0x63F),
}


def render(*arguments: str) -> subprocess.CompletedProcess:
    command = [sys.argv[1], "render", "field", "--scene", "scene.toml", *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


def gains_and_mask(delivery: str) -> tuple[np.ndarray, int]:
    """Each azimuth's gains, which are the sums of its impulse responses."""
    render("--set", f"Delivery={delivery}", "-o", "out.wav").check_returncode()
    outputs, _ = soundfile.read(folder / "out.wav")
    responses = outputs[: len(AZIMUTHS_DEGREES) * STEP_FRAMES].reshape(len(AZIMUTHS_DEGREES), STEP_FRAMES, -1)
    header = (folder / "out.wav").read_bytes()[:200]
    (mask,) = struct.unpack_from("<I", header, header.index(b"fmt ") + 28)
    return responses.sum(axis=1) / 0.5, mask


def check_panning(delivery: str, layout_name: str, names: list[str | None], expected_mask: int) -> None:
    layout = bs2051.get_layout(layout_name).without_lfe
    panner = point_source.configure(layout)
    all_gains, mask = gains_and_mask(delivery)
    assert mask == expected_mask, f"{delivery} has the mask {mask:#x}"
    for azimuth, gains in zip(AZIMUTHS_DEGREES, all_gains):
        by_name = dict(zip(layout.channel_names, panner.handle(geom.cart(azimuth, 0, 1))))
        expected = np.array([by_name.get(name, 0) for name in names])
        # The EBU's stereo is quieter behind, and Field's has constant power.
        expected /= np.linalg.norm(expected)
        assert np.abs(gains - expected).max() < 1e-4, f"{delivery} at {azimuth}: {gains} for {expected}"


def check_ambix() -> None:
    all_gains, mask = gains_and_mask("AmbiX")
    assert mask == 0
    for azimuth, gains in zip(AZIMUTHS_DEGREES, all_gains):
        expected = hoa.sph_harm(*hoa.from_acn(np.arange(16)), np.radians(azimuth), 0.0, hoa.norm_SN3D)
        assert np.abs(gains - expected).max() < 1e-4, f"AmbiX at {azimuth}: {gains} for {expected}"


def check_flac() -> None:
    for setting, mask in [("Delivery=5.1", b"=0x003F"), ("Speakers=6", b"=0x0000")]:
        for name, options in [("out.flac", []), ("out.wav", ["--bits", "24"])]:
            render("--set", setting, "-o", name, *options).check_returncode()
        flac, wav = (soundfile.read(folder / name, dtype="int32")[0] for name in ["out.flac", "out.wav"])
        assert soundfile.info(folder / "out.flac").format == "FLAC" and np.array_equal(flac, wav)
        assert b"WAVEFORMATEXTENSIBLE_CHANNEL_MASK" + mask in (folder / "out.flac").read_bytes()
    before = (folder / "out.flac").read_bytes()
    assert "at most 8 channels, not 24" in render("-o", "out.flac").stderr
    assert "16 or 24 bits" in render("--set", "Delivery=Stereo", "--bits", "float", "-o", "out.flac").stderr
    assert (folder / "out.flac").read_bytes() == before


with tempfile.TemporaryDirectory() as name:
    folder = pathlib.Path(name)
    soundfile.write(folder / "impulse.wav", np.r_[np.zeros(100), 0.5], RATE_HZ, "FLOAT")
    scene = f"length = {len(AZIMUTHS_DEGREES) * STEP_FRAMES / RATE_HZ}\n"
    for step, azimuth in enumerate(np.radians(AZIMUTHS_DEGREES)):
        scene += f"[[sound]]\nfile = 'impulse.wav'\nstart = {step * STEP_FRAMES / RATE_HZ}\n"
        scene += f"position = [{-np.sin(azimuth):.7f}, {np.cos(azimuth):.7f}]\n"
    (folder / "scene.toml").write_text(scene)
    for delivery, layout in LAYOUTS.items():
        check_panning(delivery, *layout)
    check_ambix()
    check_flac()
