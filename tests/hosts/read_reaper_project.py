"""Prints a Reaper project's tracks as JSON, as the `rpp` package reads them. Takes its path."""

import base64
import json
import sys

import rpp

with open(sys.argv[1], encoding="utf-8") as file:
    project = rpp.load(file)
assert project.tag == "REAPER_PROJECT" and project.find("MASTER_NCH")[1] == "24"
assert project.find(".//FILE") is None, "it needs no audio files"


def effects(track: rpp.Element) -> list[dict]:
    found = []
    for part in track.find("FXCHAIN"):
        if getattr(part, "tag", None) == "CLAP":
            assert part.find("CFG") is not None, "Reaper saves this line for every CLAP plugin"
            state = b"".join(base64.b64decode(line) for line in part.find("STATE"))
            found.append({"id": part.attrib[1], "state": list(state), "envelopes": []})
        elif getattr(part, "tag", None) == "PARMENV":
            index, parameter = map(int, part.attrib[0].split(":"))
            points = [[float(point[1]), float(point[2])] for point in part.findall("PT")]
            found[-1]["envelopes"].append({"index": index, "id": parameter, "points": points})
    return found


def messages(track: rpp.Element) -> list[list[int]]:
    """Each MIDI event's ticks since the last, and its three bytes."""
    return [[int(event[1]), *(int(byte, 16) for byte in event[2:5])] for event in track.findall(".//E")]


tracks = project.findall("TRACK")
print(json.dumps([{"channels": int(t.find("NCHAN")[1]), "effects": effects(t), "midi": messages(t)} for t in tracks]))
