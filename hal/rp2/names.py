"""Many names in one string. Each would otherwise take 40 bytes of the heap."""

from array import array


class Names:
    """It can be read like the list that it takes the place of, and empties."""

    def __init__(self, names: list[str]) -> None:
        self._starts = array("H", range(len(names) + 1))
        for place, name in enumerate(names):
            self._starts[place + 1] = self._starts[place] + len(name) + 1
        names.insert(0, "")
        names.append("")
        self._text = "\n".join(names)
        names.clear()

    def __len__(self) -> int:
        return len(self._starts) - 1

    def __getitem__(self, place: int) -> str:
        return self._text[self._starts[place] + 1 : self._starts[place + 1]]

    def index(self, name: str) -> int:
        return self._text.count("\n", 0, self._text.index("\n" + name + "\n"))
