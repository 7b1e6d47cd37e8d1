"""TOML files that people type: read tolerantly, checked strictly, with quantities as text."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, TypeVar

from pydantic import BaseModel, ConfigDict, PlainValidator, ValidationError, ValidationInfo, model_validator

from rigkit import units
from rigkit.errors import InputError, suggest
from rigkit.tomlfile.tolerant import parse_toml as parse_toml
from rigkit.uncertainty import Measured

# In SI. A shaft's second moment of area is about 1e-11, and its modulus 2e11.
_LARGEST = 1e18


class Section(BaseModel):
    """A table of settings. A key that it does not know is an error, since it is probably misspelt."""

    model_config = ConfigDict(frozen=True, extra="forbid", validate_default=True, allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, given: Any) -> Any:
        known = [field.alias or name for name, field in cls.model_fields.items()]
        for key in given if isinstance(given, Mapping) else ():
            if key not in known:
                raise InputError(f"there is no setting {key!r}. {suggest(str(key), known)}")
        return given


def quantity(
    kind: units.Kind, sign: Literal["positive", "not negative", "any"] = "positive"
) -> PlainValidator:
    """For `Annotated[Measured, ...]`: text such as "2.50 ± 0.01 kg", read into SI."""

    def read(given: Any, info: ValidationInfo) -> Measured:
        name = str(info.field_name)
        if isinstance(given, bool) or not isinstance(given, str | int | float):
            raise InputError(f'write it as text with a unit, such as "2.5 {kind.unit}".')
        try:
            value = units.parse(given, kind, name)
        except InputError as error:
            raise InputError(str(error).removeprefix(f"{name}: ")) from None
        if (sign == "positive" and value.value <= 0) or (sign == "not negative" and value.value < 0):
            raise InputError(f"{given!r} must be {'above zero' if sign == 'positive' else 'zero or more'}.")
        if any(size and not 1 / _LARGEST < abs(size) < _LARGEST for size in (value.value, value.u)):
            raise InputError(f"{given!r} is beyond any real rig: check its unit.")
        return Measured.of(value.value, value.u, value.unit, name.replace("_", " "))

    return PlainValidator(read)


Number = Annotated[Measured, quantity(units.NUMBER)]
Share = Annotated[Measured, quantity(units.NUMBER, "not negative")]
Mass = Annotated[Measured, quantity(units.MASS)]
Length = Annotated[Measured, quantity(units.LENGTH)]
Position = Annotated[Measured, quantity(units.LENGTH, "any")]
Duration = Annotated[Measured, quantity(units.TIME)]
Angle = Annotated[Measured, quantity(units.ANGLE, "any")]
Load = Annotated[Measured, quantity(units.LOAD, "not negative")]
ShaftSpeed = Annotated[Measured, quantity(units.SHAFT_SPEED)]

Model = TypeVar("Model", bound=BaseModel)


def validate(model: type[Model], tables: Mapping[str, Any], source: str) -> Model:
    """`tables` as a `model`, or an InputError that names the first setting at fault."""
    try:
        return model.model_validate(tables)
    except ValidationError as error:
        first = error.errors()[0]
        where = "".join(f" no. {key + 1}" if isinstance(key, int) else f".{key}" for key in first["loc"])
        if first["type"] == "missing":
            raise InputError(f"{source}: {where[1:]} is missing.") from None
        problem = first["msg"].removeprefix("Value error, ").replace("Input should", "it should")
        raise InputError(
            ": ".join(filter(None, (source, where[1:], problem.rstrip(".") + "."))).replace("?.", "?")
        ) from None
