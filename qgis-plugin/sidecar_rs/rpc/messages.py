"""The messages of protos/sidecar_rs/v1 that the plugin uses. A test compares them with the protos."""
from typing import Dict, Tuple

from .codec import Field, Schema

API_REVISION = 1
SERVICE = "sidecar_rs.v1.SidecarService"
SESSION_SERVICE = "sidecar_rs.v1.SessionService"

_WORKSPACE: Schema = {1: Field("workspace", str)}
_FILE: Schema = {**_WORKSPACE, 2: Field("name", str)}
_CHUNK: Schema = {1: Field("offset", int), 2: Field("data", bytes), 3: Field("sha256", bytes)}
_ARGUMENT: Schema = {1: Field("name", str), 2: Field("values", str, repeated=True)}
_OUTPUT: Schema = {1: Field("parameter", str), 2: Field("files", str, repeated=True)}
_BOX: Schema = {1: Field("left", float), 2: Field("top", float), 3: Field("right", float), 4: Field("bottom", float)}
_EVENT: Schema = {
    1: Field("progress", {1: Field("fraction", float), 2: Field("stage", str)}),
    2: Field("log", str),
    3: Field("warning", str),
    4: Field("heartbeat", {}),
    5: Field("result", {1: Field("json", str), 2: Field("outputs", _OUTPUT, repeated=True)}),
    6: Field("queue_position", int),
}

_SESSION: Schema = {1: Field("session", str)}
_POINT: Schema = {1: Field("x", float), 2: Field("y", float)}
_VIEW: Schema = {1: Field("xmin", float), 2: Field("ymin", float), 3: Field("xmax", float), 4: Field("ymax", float)}
_IN_VIEW: Schema = {**_SESSION, 2: Field("view", _VIEW)}
_PICTURE: Schema = {
    1: Field("width", int), 2: Field("height", int), 3: Field("channels", int), 4: Field("pixels", bytes),
    5: Field("upper_left", _POINT), 6: Field("upper_right", _POINT), 7: Field("lower_left", _POINT), 8: Field("step", int),
}
_STRETCHED_BAND: Schema = {1: Field("number", int), 2: Field("low", float), 3: Field("high", float)}
_COMPOSITE: Schema = {1: Field("title", str), 2: Field("bands", _STRETCHED_BAND, repeated=True)}
_SAMPLE: Schema = {1: Field("id", int), 2: Field("class_name", str), 3: Field("wkt", str)}
_PLACE: Schema = {1: Field("point", _POINT), 2: Field("reason", str)}

# Each method's request and response.
SESSION_METHODS: Dict[str, Tuple[Schema, Schema]] = {
    "OpenSession": (
        {1: Field("arguments", _ARGUMENT, repeated=True), 2: Field("workspace", str)},
        {
            **_SESSION, 2: Field("recipe", str), 3: Field("composites", _COMPOSITE, repeated=True),
            4: Field("warnings", str, repeated=True), 5: Field("dates", str, repeated=True), 6: Field("bands", str, repeated=True),
            7: Field("colourings", str, repeated=True)}),
    "CloseSession": (_SESSION, {}),
    "UpdateSamples": ({**_SESSION, 2: Field("samples", _SAMPLE, repeated=True)}, {}),
    "PreviewMap": (_IN_VIEW, {1: Field("picture", _PICTURE), 2: Field("classes", str, repeated=True)}),
    "JudgeSamples": (_SESSION, {1: Field("json", str)}),
    "SuggestPlaces": ({**_SESSION, 2: Field("count", int)}, {1: Field("places", _PLACE, repeated=True)}),
    "GrowRegion": ({**_SESSION, 2: Field("point", _POINT), 3: Field("tolerance", float)}, {1: Field("wkt", str), 2: Field("pixels", int)}),
    "PreviewComponents": (_IN_VIEW, {1: Field("picture", _PICTURE)}),
    "PreviewTarget": (
        {**_IN_VIEW, 3: Field("points", _POINT, repeated=True), 4: Field("method", str), 5: Field("spectrum", str)},
        {1: Field("picture", _PICTURE), 2: Field("low", float), 3: Field("high", float), 4: Field("json", str)}),
    "PreviewColours": ({**_IN_VIEW, 3: Field("colouring", str), 4: Field("step", int)}, {1: Field("picture", _PICTURE)}),
    "GetProfile": ({**_SESSION, 2: Field("point", _POINT)}, {1: Field("json", str)}),
    "ScatterSamples": ({**_SESSION, 2: Field("x", str), 3: Field("y", str)}, {1: Field("json", str)}),
    "ListSpectra": (_SESSION, {1: Field("json", str)}),
    "SuggestColour": ({1: Field("class_name", str), 2: Field("taken", str, repeated=True)}, {1: Field("colour", str)}),
}

METHODS: Dict[str, Tuple[Schema, Schema]] = {
    **SESSION_METHODS,
    "Handshake": ({1: Field("api_revision", int)}, {1: Field("version", str), 2: Field("api_revision", int)}),
    "Run": ({1: Field("tool", str), 2: Field("arguments", _ARGUMENT, repeated=True), 3: Field("workspace", str)}, _EVENT),
    "PlanCrop": ({1: Field("parameters", str, repeated=True), 2: Field("used", _BOX)}, {1: Field("needed", _BOX)}),
    "CreateWorkspace": ({}, _WORKSPACE),
    "DeleteWorkspace": (_WORKSPACE, {}),
    "OfferFile": ({**_FILE, 3: Field("size", int), 4: Field("sha256", bytes)}, {1: Field("offset", int)}),
    "Upload": ({**_FILE, 3: Field("chunk", _CHUNK)}, {1: Field("size", int)}),
    "Download": (_FILE, {1: Field("chunk", _CHUNK), 2: Field("size", int)}),
}
