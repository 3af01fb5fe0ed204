"""A JSON Schema of the scenario, made from the declarations, so that editors can complete and check it.

It knows keys, choices and the ranges of bare numbers. Units and files are left to `littoral check`.
"""

import inspect
import json
from collections.abc import Iterable, Mapping
from datetime import datetime
from types import UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from littoral.core.declarations import Process
from littoral.core.footprint_settings import Footprint
from littoral.core.parameters import Description, Parameters
from littoral.core.quantities import ORGANIC_MATTER, QUANTITIES
from littoral.core.units import needs_unit
from littoral.domains.basin.tide import Tide
from littoral.readers.options import FileSource
from littoral.readers.sources import ConstantSource, MonthlySource, ProfileSource
from littoral.scenario.catalogue import groups_within, purpose
from littoral.scenario.registry import DOMAINS, domain_class, process_class, process_types
from littoral.scenario.schema import Sections

Schema = dict[str, Any]
_WITH_UNIT = {"type": "string", "pattern": r"^\s*[-+]?\.?\d"}
_SOURCE = {"$ref": "#/definitions/source"}
_SIMPLE = {bool: "boolean", int: "integer", float: "number", str: "string", datetime: "string", type(None): "null"}


def schema_text() -> str:
    return json.dumps(_Builder().scenario(), indent=1) + "\n"


class _Builder:
    def __init__(self) -> None:
        self._definitions: dict[str, Schema] = {}

    def scenario(self) -> Schema:
        groups: list[type[Parameters]] = [ConstantSource, MonthlySource, ProfileSource, FileSource]
        sources = [{"type": "number"}, _WITH_UNIT, *map(self._reference, groups)]
        self._definitions["source"] = {"anyOf": sources}
        quantities = {
            name: {"description": f"{it.meaning} ({it.unit})", "allOf": [_SOURCE]} for name, it in QUANTITIES.items()
        }
        quantities |= {name: {"description": meaning, "allOf": [_SOURCE]} for name, meaning in ORGANIC_MATTER.items()}
        water = {"type": ["object", "null"], "properties": quantities}
        domains = {name: domain_class(name) for name in DOMAINS}
        outputs = dict.fromkeys(domain.output_model for domain in domains.values())
        special: dict[str, Schema] = {
            "domain": self._by_type(domains),
            "processes": {
                "additionalProperties": self._by_type({name: process_class(name) for name in process_types()})
            },
            "forcing": {**water, "additionalProperties": False},
            "initial": {**water, "additionalProperties": _SOURCE},  # a process's own tracers too
            "output": {"anyOf": [self._reference(model) for model in outputs]},
        }
        root = self._group(Sections, special)
        return {
            "$schema": "http://json-schema.org/draft-07/schema#",
            "title": "Littoral scenario",
            **root,
            "definitions": self._definitions,
        }

    def _by_type(self, models: Mapping[str, type[Parameters]]) -> Schema:
        cases = [
            {"if": {"properties": {"type": {"const": name}}, "required": ["type"]}, "then": self._reference(model)}
            for name, model in models.items()
        ]
        return {"type": "object", "properties": {"type": {"enum": list(models)}}, "required": ["type"], "allOf": cases}

    def _reference(self, model: type[Parameters]) -> Schema:
        name = f"{model.__module__}.{model.__name__}".removeprefix("littoral.")
        if name not in self._definitions:
            self._definitions[name] = {}  # a group may contain itself
            self._definitions[name] = self._group(model, {})
        return {"$ref": f"#/definitions/{name}"}

    def _group(self, model: type[Parameters], special: Mapping[str, Schema]) -> Schema:
        properties: dict[str, Schema] = {"type": {}} if issubclass(model, Process) else {}
        required = []
        for name, about in model.descriptions().items():
            field = model.model_fields[name]
            shape = special.get(name) or self._setting(field.annotation, field.default, about)
            properties[name] = {
                "description": about.meaning + f" ({about.unit})" * (about.unit not in (None, "1")),
                **shape,
            }
            if isinstance(field.default, bool | int | float | str):
                properties[name]["default"] = (
                    field.default if shape != _WITH_UNIT else f"{field.default:g} {about.unit}"
                )
            # Other programs list a group's keys among the rest.
            nested = [it for group in groups_within(field.annotation) for it in _aliases(group.descriptions().values())]
            properties |= {alias: {"description": f"another name for {name}"} for alias in (*about.aliases, *nested)}
            required += [name] * (field.is_required() and not nested and not about.aliases)
        # A tide lists its constituents beside its keys.
        group = {"properties": properties, "required": required, "additionalProperties": model is Tide}
        return {"description": purpose(model), **({} if _has_short_form(model) else {"type": "object"}), **group}

    def _setting(self, annotation: Any, default: Any, about: Description) -> Schema:
        if about.unit is not None and about.limits is not None:
            number = {"type": "number", "minimum": about.limits[0], "maximum": about.limits[1]}
            value = _WITH_UNIT if needs_unit(about.unit) else {"anyOf": [number, _WITH_UNIT]}
            return _one_or_many(value) if "list" in str(annotation) or "tuple" in str(annotation) else value
        if annotation is Any and isinstance(default, Parameters):
            return {"anyOf": [self._reference(type(default)), _SOURCE]}
        return {"allOf": [_SOURCE]} if annotation is Any and "(a source" in about.meaning else self._option(annotation)

    def _option(self, annotation: Any) -> Schema:
        origin, arguments = get_origin(annotation), get_args(annotation)
        if origin is Literal:
            return {"enum": list(arguments)}
        if origin in (Union, UnionType):
            return {"anyOf": [self._option(argument) for argument in arguments]}
        if origin is dict:
            named = {"type": ["object", "null"], "additionalProperties": self._option(arguments[1])}
            # Footprints may be asked for by their names alone.
            return {"anyOf": [named, _one_or_many({"type": "string"})]} if arguments[1] is Footprint else named
        if origin is list:
            # An item that is a group may have a short form, as a harvest has its date.
            return _one_or_many(
                {"anyOf": [self._option(arguments[0]), *[{"type": "string"}] * bool(groups_within(annotation))]}
            )
        if inspect.isclass(annotation) and issubclass(annotation, Parameters):
            return {"allOf": [self._reference(annotation)]}
        if origin is Annotated and arguments[0] is not str:  # annotated text also takes numbers
            return self._option(arguments[0])
        return {"type": _SIMPLE[annotation]} if origin is None and annotation in _SIMPLE else {}


def _has_short_form(model: type[Parameters]) -> bool:
    """Whether it rewrites what it is given before validating it, as a station does with a bare pair of numbers."""
    validators = model.__pydantic_decorators__.model_validators
    return sum(validator.info.mode == "before" for validator in validators.values()) > 1 and model is not Sections


def _one_or_many(item: Schema) -> Schema:
    return {"anyOf": [item, {"type": "array", "items": item}]}


def _aliases(descriptions: Iterable[Description]) -> list[str]:
    return [alias for about in descriptions for alias in about.aliases]
