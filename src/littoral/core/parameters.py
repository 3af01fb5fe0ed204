"""Settings stated once, with unit, default, range, meaning and source: the origin of validation and of the docs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cache
from typing import Annotated, Any, ClassVar, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, field_validator, model_validator

from littoral.core.dates import to_moment
from littoral.core.errors import InputError, suggest
from littoral.core.faults import together
from littoral.core.units import split_value, to_number

REQUIRED: Any = ...


@dataclass(frozen=True)
class Description:
    """What is known of one setting besides its default. An option, which is not a number, has no unit."""

    meaning: str
    unit: str | None = None
    limits: tuple[float, float] | None = None
    source: str = ""
    aliases: Mapping[str, str] = field(default_factory=dict)  # another program's name, and the unit it implies


def parameter(
    default: Any,
    unit: str,
    meaning: str,
    limits: tuple[float, float],
    *,
    source: str = "",
    aliases: Sequence[str] | Mapping[str, str] = (),
) -> Any:
    """Declare a number. Give `...` as the default if users must state it, or None if they may leave it out.

    `limits` are inclusive. An alias is another program's name for it; a bare number under an alias takes the unit
    mapped to that alias, or else `unit`.
    """
    implied = dict(aliases) if isinstance(aliases, Mapping) else dict.fromkeys(aliases, unit)
    return _field(default, Description(meaning, unit, limits, source, implied))


def option(default: Any, meaning: str, *, source: str = "", aliases: Sequence[str] = ()) -> Any:
    """Declare a setting that is not a number: a switch, a choice, a date or a group of settings."""
    return _field(default, Description(meaning, source=source, aliases=dict.fromkeys(aliases, "")))


def _field(default: Any, description: Description) -> Any:
    declared: Any = Field(default, description=description.meaning)
    declared.metadata.append(description)
    return declared


def as_list(value: object) -> object:
    return value if isinstance(value, list | tuple) else [value]


Moment = Annotated[datetime, BeforeValidator(to_moment)]


class Parameters(BaseModel):
    """A group of settings. Keys are matched whatever their letter case, and an unknown key is an error."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, defer_build=True, arbitrary_types_allowed=True, coerce_numbers_to_str=True
    )

    # Named sets of values that replace the defaults, chosen by the option that `set_chosen_by` names.
    parameter_sets: ClassVar[Mapping[str, Mapping[str, Any]]] = {}
    set_chosen_by: ClassVar[str] = "parameter_set"
    # Keys that users may expect here, such as another program's, each with what to write in its place.
    refused_keys: ClassVar[Mapping[str, str]] = {}

    @classmethod
    def descriptions(cls) -> dict[str, Description]:
        return _descriptions(cls)

    @classmethod
    def parse(cls, data: object) -> Self:
        """Validate what a user wrote, raising one InputError for all its faults."""
        try:
            return cls.model_validate(data)
        except ValidationError as error:
            raise _input_errors(error.errors()) from None

    def resolved(self) -> dict[str, Any]:
        """Every setting, defaults included, in a form that `parse` reads back."""
        values = ((name, getattr(self, name), about.unit) for name, about in self.descriptions().items())
        return {name: _plain(value, unit) for name, value, unit in values if value is not None}

    @model_validator(mode="before")
    @classmethod
    def _resolve_keys(cls, data: Any) -> Any:
        if not isinstance(data, Mapping):
            return data
        given: dict[str, Any] = {}
        faults = []
        for key, value in data.items():
            try:
                name, value = cls._resolve_key(str(key), value)
                if name in given:
                    raise InputError(f"'{name}' is given twice, under two names", "Keep one of them.", key=str(key))
                given[name] = value
            except InputError as error:
                faults.append(error)
        if faults:
            raise together([*faults, *cls._faults_of_values(given)])
        given = {name: _match_choice(cls.model_fields[name].annotation, value) for name, value in given.items()}
        return {**cls.parameter_sets.get(str(given.get(cls.set_chosen_by)), {}), **given}

    @classmethod
    def _faults_of_values(cls, given: dict[str, Any]) -> list[InputError]:
        """Beside an unknown key. What is missing, or wrong with the group as a whole, may only follow from that."""
        try:
            cls.model_validate(given)
        except ValidationError as error:
            if own := [it for it in error.errors() if it["loc"] and it["loc"][0] in given]:
                return _input_errors(own).each
        return []

    @classmethod
    def _resolve_key(cls, key: str, value: Any) -> tuple[str, Any]:
        spellings = _spellings(cls)
        for refused, remedy in cls.refused_keys.items():
            if key.lower() == refused.lower():
                raise InputError("this key is not used here", remedy, key=key)
        if key.lower() not in spellings:
            # Between braces, whatever follows a comma is read as another key.
            comma = " If it is part of the value before it, quote that value, or use a decimal point." * (value is None)
            raise InputError("unknown key", suggest(key, cls.model_fields) + comma, key=key)
        name, implied_unit = spellings[key.lower()]
        is_bare = isinstance(value, int | float) and not isinstance(value, bool)
        return name, f"{value} {implied_unit}" if implied_unit and is_bare else value

    @field_validator("*", mode="before")
    @classmethod
    def _convert(cls, value: Any, info: Any) -> Any:
        about = cls.descriptions()[info.field_name]
        if about.unit is None or value is None:
            return value
        if isinstance(value, list | tuple):
            return [_checked(item, about.unit, about.limits) for item in value]
        return _checked(value, about.unit, about.limits)


def by_own_names(model: type[Parameters], given: Mapping[str, Any]) -> dict[str, Any]:
    """What a user wrote, under the model's own names for the keys. Nothing is checked, and unknown keys stay."""
    spellings = _spellings(model)
    return {spellings.get(key.lower(), (key,))[0]: value for key, value in given.items()}


@cache
def _descriptions(model: type[Parameters]) -> dict[str, Description]:
    return {
        name: next((item for item in info.metadata if isinstance(item, Description)), Description(""))
        for name, info in model.model_fields.items()
    }


@cache
def _spellings(model: type[Parameters]) -> dict[str, tuple[str, str]]:
    described = model.descriptions()
    aliases = {alias.lower(): (name, unit) for name in described for alias, unit in described[name].aliases.items()}
    return aliases | {name.lower(): (name, "") for name in described}


def _match_choice(annotation: Any, value: Any) -> Any:
    """The choice among a Literal's that the value spells, in any letter case."""
    for choice in getattr(annotation, "__args__", ()):
        if isinstance(choice, str) and isinstance(value, str | int) and choice.lower() == str(value).lower():
            return choice
        if (nested := _match_choice(choice, value)) is not value:
            return nested
    return value


def _checked(value: object, unit: str, limits: tuple[float, float] | None) -> float:
    number = to_number(value, unit)
    if limits and not limits[0] <= number <= limits[1]:
        suffix = "" if unit == "1" else f" {unit}"
        shown = value if split_value(value)[1] else f"{value}{suffix}"
        raise InputError(f"{shown} is out of range", f"Give a value from {limits[0]:g} to {limits[1]:g}{suffix}.")
    return number


def _plain(value: Any, unit: str | None) -> Any:
    if isinstance(value, Parameters):
        return value.resolved()
    if isinstance(value, Mapping):
        return {key: _plain(item, unit) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item, unit) for item in value]
    if isinstance(value, date):
        return value.isoformat()
    return value if unit in (None, "1") else f"{value!r} {unit}"


def _input_errors(faults: list[Any]) -> InputError:
    found: list[InputError] = []
    for index, fault in enumerate(faults):
        # A value that fits no member of a union is reported once for each of them.
        is_repeat = any(earlier["loc"][:1] == fault["loc"][:1] for earlier in faults[:index])
        if fault["type"] in ("value_error", "missing") or not is_repeat:
            found += _input_error(fault).each
    return together(found)


def _input_error(fault: Any) -> InputError:
    key = ".".join(str(part) for part in fault["loc"])
    cause = fault.get("ctx", {}).get("error")
    if isinstance(cause, InputError):
        cause.place_under(key)
        return cause
    if fault["type"] == "missing":
        return InputError("this key is required", "Add it with a value.", key=key)
    if fault["type"] == "literal_error":
        return InputError(f"'{fault['input']}' is not a choice", f"Choose {fault['ctx']['expected']}.", key=key)
    if fault["type"] in ("model_type", "dict_type"):
        return InputError(f"'{fault['input']}' is not a group of keys", "Write it as {key: value, ...}.", key=key)
    return InputError(f"'{fault['input']}' cannot be used here", f"{fault['msg']}.", key=key)
