"""Reading Dash components as the browser is sent them."""


class Tree:
    tree = ()

    def find(self, **props):
        """The props of every component that has these ones. Write aria_label for aria-label."""
        wanted = {name.replace("_", "-"): value for name, value in props.items()}.items()
        return [found for found in walk(self.tree) if wanted <= found.items()]

    def members(self, family):
        """The props of the controls that have a pattern-matching id of this type, by their names."""
        ids = ((props.get("id"), props) for props in walk(self.tree))
        return {id["name"]: props for id, props in ids if isinstance(id, dict) and id["type"] == family}

    def text(self, id=None):
        return _text([props.get("children") for props in self.find(id=id)] if id else self.tree, id)


def walk(node):
    if isinstance(node, list):
        for child in node:
            yield from walk(child)
    elif isinstance(node, dict):
        yield node["props"]
        yield from walk(node["props"].get("children"))


def _text(node, id=None):
    assert node or id is None, f"Nothing has the id {id}"
    if isinstance(node, list):
        return "".join(map(_text, node))
    return _text(node["props"].get("children")) if isinstance(node, dict) else str(node or "")


def as_files(files):
    """From paths, or from a dict of names and their text or bytes."""
    files = files if isinstance(files, dict) else {path.name: path.read_bytes() for path in files}
    return [(name, data.encode() if isinstance(data, str) else data) for name, data in files.items()]
