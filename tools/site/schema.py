"""The site file's JSON Schema, for editors."""

from typing import Any

from .model import SiteFile


def site_schema() -> dict[str, Any]:
    schema = SiteFile.model_json_schema()
    definitions = schema["$defs"]
    text = {"type": "string"}
    leaves = {
        "wheels": [{"$ref": "#/$defs/Head"}, definitions["Head"]["properties"]["pins"]["anyOf"][0]],
        "inputs": [{"$ref": "#/$defs/Input"}, text],
        "outputs": [text],
    }
    # An editor sees dotted keys as nested tables, and short forms before they are expanded.
    for key, forms in leaves.items():
        tree = {"$ref": f"#/$defs/{key}"}
        definitions[key] = {"type": "object", "additionalProperties": {"anyOf": [*forms, tree]}}
        table = definitions["Controller"]["properties"][key]
        table["additionalProperties"] = definitions[key]["additionalProperties"]
    for side in ("side_a", "side_b"):
        definitions["StationTrack"]["properties"][side]["anyOf"].append(text)
    del definitions["Controller"]["required"]  # `like` may bring any key
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema}
