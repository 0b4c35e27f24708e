"""One name for each country, whatever its spelling or code."""

from functools import cache

import iso3166

from wagerigidity.data.tables.names import words

_SHORT = {
    "GBR": "UK",
    "USA": "US",
    "KOR": "South Korea",
    "PRK": "North Korea",
    "RUS": "Russia",
    "COD": "DR Congo",
    "VGB": "British Virgin Islands",
}
_ALSO = {
    "unitedkingdom": "UK", "greatbritain": "UK", "britain": "UK", "unitedstates": "US", "el": "Greece",
    "thenetherlands": "Netherlands", "holland": "Netherlands", "czechrepublic": "Czechia", "turkey": "Türkiye",
    "korea": "South Korea", "korearep": "South Korea", "slovakrepublic": "Slovakia", "westgermany": "Germany",
}  # fmt: skip


@cache
def country_names() -> dict[str, str]:
    """The name used here for each spelling and ISO code."""
    names: dict[str, str] = {}
    for country in iso3166.countries:
        name = _SHORT.get(country.alpha3) or country.name.split(",")[0]
        codes = (name, country.name, country.alpha2, country.alpha3, country.numeric, country.numeric.lstrip("0"))
        names |= dict.fromkeys(("".join(words(code)) for code in codes), name)
    return names | _ALSO


def country_name(text: str) -> str:
    """The usual name of a country. An unknown one is kept as written."""
    return country_names().get("".join(words(text)), text)
