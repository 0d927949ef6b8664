"""A visitor to the real server, who sends the requests that Dash's renderer would."""

import base64
import json
import secrets
import urllib.request

from tests.support.components import Tree, as_files
from tests.support.server import ROOT

PAGES = ROOT / "components" / "pages"


def _key(id):
    return id if isinstance(id, str) else json.dumps(id, sort_keys=True, separators=(",", ":"))


class RemoteVisitor(Tree):
    def __init__(self, url, key=None, review="", page="review"):
        self.url, self.clicks, self.years = url, 0, []
        drawers = ("draw", "draw_yield", "draw_profile", "draw_history") if page == "review" else ("draw",)
        module = next(PAGES.rglob(f"{page}_page.py")).relative_to(ROOT).with_suffix("")
        self.slots = [{"type": "slot", "name": ".".join([*module.parts, name])} for name in drawers]
        with urllib.request.urlopen(f"{url}_dash-dependencies") as response:
            self.callbacks = [one for one in json.load(response) if not one["clientside_function"]]
        self.visit = {
            "key": key or secrets.token_hex(16),
            "tab": secrets.token_hex(16),
            "review": review,
            "options": {},
        }
        self.props = {"visit": {"data": self.visit}} | {_key(id): {"id": id} for id in self.slots}
        self.set("visit", "data", self.visit)

    def set(self, id, prop, value, **more):
        """Change a control, run its callback, and draw again if that asks for it."""
        self.props.setdefault(_key(id), {}).update({prop: value, **more})
        pattern = id if isinstance(id, str) else _key(id | {"name": ["ALL" if id in self.years else "MATCH"]})
        (callback,) = (one for one in self.callbacks if {"id": pattern, "property": prop} in one["inputs"])
        body = {part: [self._argument(one, id) for one in callback[part]] for part in ("inputs", "state")}
        body |= {"output": callback["output"], "changedPropIds": [f"{_key(id)}.{prop}"]}
        if not callback["no_output"]:
            name, _, part = callback["output"].rpartition(".")
            body["outputs"] = {"id": name, "property": part}
        return self._take(self._post(body))

    def _argument(self, dependency, trigger):
        name, prop = dependency["id"], dependency["property"]
        members = self.slots if '"slot"' in name else self.years if '"year"' in name else []
        ids = members if '"ALL"' in name else [trigger if '"MATCH"' in name else name]
        arguments = [
            {"id": id, "property": prop, "value": self.props.get(_key(id), {}).get(prop)} for id in ids
        ]
        return arguments if '"ALL"' in name else arguments[0]

    def _post(self, body):
        headers = {"Content-Type": "application/json"}
        request = urllib.request.Request(
            f"{self.url}_dash-update-component", json.dumps(body).encode(), headers
        )
        with urllib.request.urlopen(request, timeout=120) as response:
            return json.loads(response.read() or "{}")

    def _take(self, answer):
        changes = answer.get("response", {}) | answer.get("sideUpdate", {})
        patch = changes.pop("visit", None)
        if result := changes.pop("result", {}).get("data"):
            changes = self._shown(result, changes)
        for name, props in changes.items():
            self.props.setdefault(name, {}).update(props)
        for step in patch["data"]["operations"] if patch else ():
            place = self.visit["options"] if len(step["location"]) > 1 else self.visit
            place[step["location"][-1]] = step["params"]["value"]
        return self.set("visit", "data", self.visit) if patch else self

    def _shown(self, result, changes):
        """This visitor keeps no digests of slots, so it is sent whole cards, never a figure alone."""
        for place, part in result["parts"].items():
            id, _, prop = place.rpartition(".")
            kind, _, name = id.partition(":")
            if prop != "data-digest":
                changes.setdefault(_key({"type": kind, "name": name}) if name else id, {})[prop] = part
        if chips := result["controls"].get("years"):
            self.years = [chip["props"]["id"] for chip in chips["children"]]
            changes |= {_key(chip["props"]["id"]): chip["props"] for chip in chips["children"]}
        return changes | result["controls"]

    def click(self, id):
        return self.set(id, "n_clicks", 1)

    def choose(self, id, value, prop="value"):
        """In the rail."""
        self.clicks += 1
        self.props.setdefault("rail", {})["n_clicks"] = self.clicks
        return self.set(id, prop, value)

    def toggle_year(self, year):
        return self.choose({"type": "year", "name": str(year)}, not self.is_used(year), "checked")

    def is_used(self, year):
        return self.props[_key({"type": "year", "name": str(year)})]["checked"]

    def type(self, path, text):
        return self.set({"type": "setting", "name": f"{path}|"}, "value", str(text))

    def poll(self):
        return self.set("fit-poll", "n_intervals", 1)

    def upload(self, files):
        names, contents = zip(*as_files(files), strict=True)
        urls = [f"data:,{base64.b64encode(content).decode()}" for content in contents]
        return self.set({"type": "files", "name": "data"}, "contents", urls, filename=names)

    @property
    def fitting(self):
        return not self.props["fit-poll"]["disabled"]

    @property
    def refused(self):
        return "error" in self.props.get("notice", {}).get("className", "")

    @property
    def tree(self):
        return [{"props": {"id": name, **props}} for name, props in self.props.items()]
