"""A project's contents: frozen documents in named collections, read by snapshots and changed by edits."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import wraps
from typing import Any, Generic, Literal, TypeVar, cast

from pydantic import ValidationError

from depotrcm.base.errors import InputError
from depotrcm.base.inputs import Frozen, UnknownKey

_D = TypeVar("_D", bound=Frozen)
_T = TypeVar("_T")


@dataclass(frozen=True)
class Collection(Generic[_D]):
    """A kind of document. Its name and its model's fields are part of the file format."""

    name: str
    model: type[_D]


@dataclass(eq=False, slots=True)
class Stored:
    """A document as JSON, and as a value once somebody has asked for it."""

    text: str
    value: Frozen | None = None


Contents = Mapping[str, Mapping[str, Stored]]
Changes = dict[tuple[str, str], Stored | None]
_EMPTY: Mapping[str, Stored] = {}


class _Documents(Mapping[str, _D]):
    def __init__(self, collection: Collection[_D], stored: Mapping[str, Stored]) -> None:
        self._collection, self._stored = collection, stored

    def __getitem__(self, key: str) -> _D:
        stored = self._stored[key]
        if stored.value is None:
            try:
                stored.value = self._collection.model.model_validate_json(stored.text)
            except ValidationError as error:
                if _has_unknown_field(error):
                    raise InputError(
                        f"The project's {self._collection.name} were written by a newer release of Depot RCM, "
                        "and have been left untouched. Install that release to open it."
                    ) from error
                raise InputError(
                    f"The project is damaged: {key} among its {self._collection.name} cannot be read. Open a backup."
                ) from error
        return cast(_D, stored.value)

    def __iter__(self) -> Iterator[str]:
        return iter(self._stored)

    def __len__(self) -> int:
        return len(self._stored)


def _has_unknown_field(error: ValidationError) -> bool:
    return any(
        problem["type"] == "extra_forbidden" or isinstance(problem.get("ctx", {}).get("error"), UnknownKey)
        for problem in error.errors()
    )


class Snapshot:
    """The project at one moment. It never changes, so background work may read it freely."""

    def __init__(self, contents: Contents, memo: dict[object, Any] | None = None) -> None:
        self.contents = contents
        self._memo = {} if memo is None else memo

    def __getitem__(self, collection: Collection[_D]) -> Mapping[str, _D]:
        return _Documents(collection, self.contents.get(collection.name, _EMPTY))

    def after(self, changes: Changes) -> "Snapshot":
        """Return the snapshot that `changes` lead to. It shares every collection that they leave alone."""
        if not changes:
            return self
        touched = {name: dict(self.contents.get(name, _EMPTY)) for name in {name for name, _ in changes}}
        for (name, key), stored in changes.items():
            if stored is None:
                touched[name].pop(key, None)
            elif key not in touched[name] or touched[name][key].text != stored.text:
                touched[name][key] = stored
        return Snapshot({**self.contents, **touched}, self._memo)

    def same(self, other: "Snapshot | None", *collections: Collection[Any]) -> bool:
        """Tell whether nothing in `collections` was touched between the two snapshots."""
        return other is not None and all(
            self.contents.get(c.name) is other.contents.get(c.name) for c in collections
        )


@dataclass(frozen=True, eq=False)
class Identical:
    """Equal only to another of the very same value. It lets `derived` follow a value that is slow to compare."""

    value: object

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Identical) and other.value is self.value

    def __hash__(self) -> int:
        return id(self.value)


def derived(
    *sources: Collection[Any], also: Callable[[Snapshot], object] = lambda _: None
) -> Callable[[Callable[[Snapshot], _T]], Callable[[Snapshot], _T]]:
    """Remember a function of a snapshot until one of its `sources` is changed, or `also` gives another value."""

    def decorate(compute: Callable[[Snapshot], _T]) -> Callable[[Snapshot], _T]:
        @wraps(compute)
        def remembered(snapshot: Snapshot) -> _T:
            read = [snapshot.contents.get(source.name, _EMPTY) for source in sources]
            state = read, also(snapshot)
            # Equal documents are enough, so what is worked out for an edit still holds once it is applied.
            earlier, value = snapshot._memo.get(compute, (None, None))
            if state != earlier:
                value = compute(snapshot)
            snapshot._memo[compute] = state, value
            return cast(_T, value)

        return remembered

    return decorate


class Edit:
    """Changes that are stored, and undone, as one. Building an edit changes nothing, so any thread may.

    Undo reverses a step. It passes over a result, which can be computed again, and over what is permanent.
    """

    def __init__(self, label: str, nature: Literal["step", "result", "permanent"] = "step") -> None:
        self.label, self.nature = label, nature
        self.changes: Changes = {}

    def put(self, collection: Collection[_D], key: str, document: _D) -> "Edit":
        self.changes[collection.name, key] = Stored(document.model_dump_json(), document)
        return self

    def delete(self, collection: Collection[Any], key: str) -> "Edit":
        self.changes[collection.name, key] = None
        return self

    def include(self, other: "Edit") -> "Edit":
        self.changes.update(other.changes)
        return self
