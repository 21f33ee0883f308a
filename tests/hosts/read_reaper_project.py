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
    for element in track.find("FXCHAIN"):
        if getattr(element, "tag", None) == "CLAP":
            assert element.find("CFG") is not None, "Reaper saves this line for every CLAP plugin"
            state = b"".join(base64.b64decode(line) for line in element.find("STATE"))
            found.append({"id": element.attrib[1], "state": list(state), "envelopes": []})
        elif getattr(element, "tag", None) == "PARMENV":
            index, parameter = map(int, element.attrib[0].split(":"))
            points = [{"time_s": float(point[1]), "value": float(point[2])} for point in element.findall("PT")]
            found[-1]["envelopes"].append({"index": index, "id": parameter, "points": points})
    return found


def messages(track: rpp.Element) -> list[dict]:
    """Each MIDI event's ticks since the last, and its three bytes."""
    events = track.findall(".//E")
    return [{"ticks": int(event[1]), "message": [int(byte, 16) for byte in event[2:5]]} for event in events]


def describe(track: rpp.Element) -> dict:
    return {"channels": int(track.find("NCHAN")[1]), "effects": effects(track), "midi": messages(track)}


print(json.dumps([describe(track) for track in project.findall("TRACK")]))
