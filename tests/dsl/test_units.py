import pint
import pytest

from voorschrift_dsl.tree.units import KNOWN_UNITS, UnitError, parse_unit

REGISTRY = pint.UnitRegistry()
BASE = {"[length]": "m", "[mass]": "kg", "[time]": "s", "[temperature]": "K"}
IN_PINT = {name: name for name in KNOWN_UNITS if "EUR" not in name and name != "°C"} | {
    **{"h": "hour", "kNm": "kN*m", "kNm2/m": "kN*m**2/m", "Nmm": "N*mm", "kgf/cm2": "kgf/cm**2"},
    **{"mm^2": "mm**2", "kN/m²": "kN/m**2", "m+NAP": "m", "1/yr": "1/yr", "m3/m": "m**2", "µm": "um"},
    **{"1/°C": "1/delta_degC", "°C/m": "delta_degC/m"},
    **{"MPa^(1/2)": "MPa**0.5", "kN/(m*s)": "kN/m/s", "kN m": "kN*m", "m s-1": "m/s", "kN/m/m": "kPa"},
}


@pytest.mark.parametrize(("ours", "theirs"), IN_PINT.items())
def test_units_agree_with_pint(ours, theirs):
    unit, reference = parse_unit(ours), REGISTRY.Quantity(1.0, theirs).to_base_units()
    assert float(unit.scale) == pytest.approx(reference.magnitude, rel=1e-14)
    assert dict(unit.dimension) == {BASE[name]: power for name, power in reference.dimensionality.items()}


@pytest.mark.parametrize("text", ["kn", "kN/", "(m", "m)", "kN/m m", "m^", "2 m", "km^999"])
def test_unreadable_units_are_refused(text):
    with pytest.raises(UnitError):
        parse_unit(text)
